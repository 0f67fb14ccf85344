"""Counting paths, and the weights that turn dictionary order into cost."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from gpulib.dags import dag_dfs
from gpulib.grading.exercise import Case, Deep, HandExercise, Inputs, KernelExercise, PythonExercise
from gpulib.grading.inputs import Rng, ints, relabelled
from gpulib.grading.personal import renamed, until
from gpulib.grading.sets.ch11_dag_dfs.dags import (
    children,
    dag,
    dags,
    levels,
    on_lattice,
    path_counts,
    roots,
)
from gpulib.graph import Graph

DIAMOND = dag([(0, 1), (0, 2), (1, 3), (2, 3)])


def _all_paths(g: Graph, path: list[int]) -> Iterator[list[int]]:
    yield path
    for v in children(g, path[-1]):
        yield from _all_paths(g, [*path, v])


def _counts_and_costs(g: Graph) -> tuple[list[int], list[int]]:
    ends = [path[-1] for path in _all_paths(g, [0])]
    return path_counts(g), [ends.index(v) for v in range(g.n)]


def _skips_costs(g: Graph) -> bool:
    return roots(g) == [0] and path_counts(g)[0] <= 16 and max(_counts_and_costs(g)[1]) > g.n


COSTS = HandExercise(
    id="path_costs_by_hand",
    title="Search by weights",
    points=2,
    statement="""
        Vertex 0 is the only root of the DAG `g`, and there is no extra root. The *count* of a
        vertex is the number of paths that start there, including the path with no arc. The arc
        $u \\to v$ weighs 1 plus the counts of those children of $u$ that are less than $v$.

        Give each vertex's count. Then give its cost: the least weight of a path to it from
        vertex 0, which itself costs 0.
        """,
    stub="""
        # (count, cost): two lists, each with a cell for every vertex
        path_costs_by_hand = ...
        """,
    hints=(
        "Work up from the vertices with no children, which count 1. A vertex that can be reached "
        "in two ways is counted twice.",
        "The costs rise in preorder, but they skip numbers.",
    ),
    example={"g": DIAMOND},
    given={
        "g": dag(
            [(0, 1), (0, 2), (0, 5), (1, 3), (1, 4), (2, 4), (3, 4), (4, 6), (2, 5)],
            places=[(0, 0), (1.5, 0.8), (1.5, -0.4), (3, 1.6), (3.6, 0), (1.5, -1.7), (5, 0)],
        )
    },
    expected=_counts_and_costs,
    vary=lambda rng: {
        "g": until(lambda: renamed(on_lattice(rng, 7, 9), rng, kept=1), _skips_costs)
    },
    returns=("count", "cost"),
)


def _ranked(g: Graph, path: list[int]) -> Inputs:
    count = path_counts(g)
    steps = pairwise(path)
    rank = sum(1 + sum(count[w] for w in children(g, u) if w < v) for u, v in steps)
    return {"g": g, "root": path[0], "rank": rank, "planted": lambda: path}


def _walks(rng: Rng) -> Iterator[Case]:
    for path in _all_paths(DIAMOND, [0]):
        yield "a diamond", _ranked(DIAMOND, path)
    dense = relabelled(dag(list(combinations(range(60), 2))), rng)
    for label, g in [*dags(rng), *[("too many paths to list", dense)] * 3]:
        if g.n:
            path = [int(np.argmax(path_counts(g)))]
            while (options := children(g, path[-1])) and (len(path) == 1 or rng.random() < 0.9):
                path.append(int(rng.choice(options)))
            yield label, _ranked(g, path)


UNRANK = PythonExercise(
    id="path_of_rank",
    title="From a cost back to its path",
    points=4,
    statement="""
        List all the paths that start at `root` in the DAG `g`, in dictionary order, with each path
        before its extensions. The first, of rank 0, is `[root]`. Return the path of the given
        `rank`, as a list of vertices. There is always one.

        There may be $2^{59}$ paths, so you cannot make the list. The children of `u` are
        `g.neighbors[g.offsets[u]:g.offsets[u + 1]]`, in increasing order. An arc may lead to a
        smaller vertex, and no path has more than 100 vertices.
        """,
    stub="""
        def path_of_rank(g, root, rank):
            raise NotImplementedError
        """,
    hints=(
        "First count the paths that start at each vertex, remembering each count once you have "
        "it. Use Python's integers: a float cannot tell such large ranks apart.",
        "At a vertex, rank 0 means stop. Otherwise take 1 off for the path that stops here, and "
        "skip whole children for as long as the rank is at least their count.",
    ),
    example=_ranked(DIAMOND, [0, 2]),
    cases=_walks,
    expected=lambda planted: planted(),
    returns=("path",),
)


def _prepared(g: Graph) -> Inputs:
    level = levels(g)
    return {"g": g, "count": ints(path_counts(g)), "level": level, "L": int(level.max()) + 1}


def _one_root(rng: Rng) -> Iterator[Case]:
    for label, g in dags(rng):
        if label != "a long path":
            arcs = [*g.edges.tolist(), *((g.n, root) for root in roots(g))]
            yield label, _prepared(relabelled(g if len(roots(g)) == 1 else dag(arcs, g.n + 1), rng))
    for arcs in ([(0, 1), (0, 2), (1, 2)], [(0, 1), (0, 2), (2, 1)]):
        yield "a shortcut", _prepared(dag(arcs))


def _mirrored(g: Graph) -> np.ndarray:
    parent = dag_dfs(dag(g.n - 1 - g.edges, g.n), method="sequential", backend="cpu").parent[::-1]
    return ints(np.where(parent == -1, -1, g.n - 1 - parent))


def _long_descent(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    shared = [(v - up, n + k) for k, v in enumerate(range(n - 1, 0, -8)) for up in (0, 1)]
    g = relabelled(dag([*pairwise(range(n)), *shared]), rng)
    yield "a very long path, with leaves that have two parents", _prepared(g), _mirrored(g)


MIRROR = KernelExercise(
    id="mirror_parents",
    title="Search from the right",
    points=6,
    statement="""
        The DAG `g` has exactly one root. Return the parents (-1 at the root) that a depth-first
        search finds when it takes each vertex's children in **decreasing** order.

        `count[v]` is the number of paths that start at $v$, and even the sum of those numbers over
        the heads of all arcs is below $2^{30}$. `level[v]` is the number of arcs on the longest
        path to $v$, and runs from 0 to `L` - 1. You may look at every arc in every round, but no
        thread may loop over the children of a hub.

        Cell `a` of `g.neighbors` is the head of an arc whose tail is `g.src[g.edge_ids[a]]`.
        """,
    stub="""
        def mirror_parents(g, count, level, L):
            raise NotImplementedError
        """,
    hints=(
        "Give the arcs weights under which the mirrored search's path is the cheapest. Which "
        "siblings does that search finish before it tries an arc?",
        "Gather the counts along `g.neighbors` and scan them. The arcs of u end at "
        "`g.offsets[u + 1]`, so any run of siblings is the difference of two sums.",
        "Relax the arcs that leave each level with `atomic_min`. Choose the parents in a launch of "
        "their own, once every cost is final.",
    ),
    example=_prepared(DIAMOND),
    cases=_one_root,
    expected=_mirrored,
    returns=("parent",),
    allow=("scan", "gather"),
    deep=Deep(_long_descent, compiled=1100, traced=110),
    budget={
        "work": "(8 * L + 80) * (n + m) + 60",
        "depth": "20 * L + 12 * log(n + m) + 120",
        "launches": "2 * L + 16",
    },
)
