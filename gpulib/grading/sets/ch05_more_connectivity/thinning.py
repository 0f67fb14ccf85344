"""Choosing the few edges that matter."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib import generators, viz
from gpulib.grading.exercise import RACES, Case, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import PAST_ONE_BLOCK, Rng, graphs, ints, relabelled
from gpulib.grading.personal import connected, until
from gpulib.graph import Graph
from gpulib.verify.common import components, require, shaped


def _forests(g: Graph, k: int) -> list[int]:
    """Peel k breadth-first forests, taking roots and neighbours in increasing order."""
    forest = [-1] * g.m
    arcs = sorted(
        (*ends, e) for e, (u, v) in enumerate(g.edges.tolist()) for ends in [(u, v), (v, u)]
    )
    leaving: list[list[tuple[int, int]]] = [[] for _ in range(g.n)]
    for u, v, e in arcs:
        leaving[u].append((v, e))
    for turn in range(k):
        seen: set[int] = set()
        for root in range(g.n):
            queue = [] if root in seen else [root]
            seen.add(root)
            for u in queue:
                for v, e in leaving[u]:
                    if v not in seen and forest[e] == -1:
                        seen.add(v)
                        queue.append(v)
                        forest[e] = turn
    return forest


def _own_graph(rng: Rng) -> Inputs:
    """Draw a dense graph that loses three edges or more. On a circle, no edge hides another."""

    def suits(g: Graph) -> bool:
        return bool(g.degrees.min() >= 3 and g.degrees.max() <= 5 and _forests(g, 2).count(-1) >= 3)

    angle = np.arange(7) * 2 * np.pi / 7
    circle = np.column_stack([np.sin(angle), np.cos(angle)])
    edges = until(lambda: connected(rng, 7, 14), suits).edges
    return {"g": Graph.from_edges(edges[rng.permutation(14)], coordinates=circle)}


_LOWER = [(3, 5), (3, 6), (4, 5), (4, 6), (5, 6)]
FORESTS = HandExercise(
    id="certificate_by_hand",
    title="Peel two forests",
    points=2,
    statement="""
        Build a certificate for the biconnectivity of `g`. Forest 0 is a breadth-first forest of
        `g`, and forest 1 is a breadth-first forest of the edges that are left. Each search starts
        at the least vertex that its forest has not yet reached. It takes vertices from a queue,
        first in first out, and looks at their neighbours in increasing order.

        Give the forest of each edge, in the order that the edges are listed, or -1 if it is
        dropped.
        """,
    stub="""
        # forest: a list with 0, 1 or -1 for every edge
        certificate_by_hand = ...
        """,
    hints=(
        "Write down the queue. A vertex belongs to the first vertex in the queue that sees it.",
        "Vertex 0 has no edge left for forest 1, so the next search starts at vertex 1.",
    ),
    example={"g": generators.complete(4)},
    given={
        "g": Graph.from_edges(
            [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3), (1, 4), (1, 3), (2, 4), (2, 5), *_LOWER]
        )
    },
    vary=_own_graph,
    expected=lambda g: _forests(g, 2),
    returns=("forest",),
)


def _between_classes(rng: Rng) -> Iterator[Case]:
    found: list[tuple[str, Any]] = [("no edge", []), ("one edge", [(0, 0)])]
    found += [("a path whose middle edge is first", [(0, 0), (0, 1), (1, 0)])]
    for size in (2, 5, PAST_ONE_BLOCK):
        fan = [(0, i) for i in range(size)]
        found += [("a hub", fan), ("a hub", [(v, u) for u, v in fan])]
        found += [("a hub and one more edge", [*fan, (1, 0)])]
        found += [("a hub and one more edge", [(v, u) for u, v in [*fan, (1, 0)]])]
        found += [("two joined hubs", fan + [(i, 0) for i in range(1, size)])]
    for side, m in [(2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (3, 4), (4, 6), (30, 400)]:
        cells = rng.choice(side * side, m, replace=False)
        found.append(("random edges", np.column_stack(np.divmod(cells, side))))
    for label, edges in found:
        ends = ints(edges).reshape(-1, 2)
        side = int(ends.max(initial=0)) + 1
        left, right = rng.permutation(2 * side).reshape(2, side)
        yield label, {"u": ints(left[ends[:, 0]]), "v": ints(right[ends[:, 1]])}


def _first_disjoint(u: np.ndarray, v: np.ndarray) -> list[int]:
    found = np.argwhere((u[:, None] != u) & (v[:, None] != v))
    return found[0].tolist() if len(found) else [-1, -1]


def _check_disjoint(u: np.ndarray, v: np.ndarray, result: Any) -> None:
    i, j = shaped(result, 2, "chosen")
    if i == j == -1:
        a, b = _first_disjoint(u, v)
        require(a == -1, f"you found none, but edges {a} and {b} have no common end")
        return
    require(min(i, j) >= 0 and max(i, j) < len(u), f"{i} and {j} are not both edges, nor both -1")
    require(u[i] != u[j] and v[i] != v[j], f"edges {i} and {j} have a common end")


def _draw_classes(u: np.ndarray, v: np.ndarray) -> Any:
    g = Graph.from_edges(np.column_stack([u, v]), int(max(u.max(initial=0), v.max(initial=0))) + 1)
    return viz.draw_graph(g, vertex_states={"class of u": u, "class of v": v})


DISJOINT = KernelExercise(
    id="two_disjoint_edges",
    title="Two edges that no vertex can cut",
    points=3,
    statement="""
        Edge `i` joins vertex `u[i]` of one class to vertex `v[i]` of another. No vertex is in both
        classes, and no edge is repeated. The chapter keeps up to five of these edges, to be sure of
        having two with no common end. Two well-chosen edges would do.

        Return a buffer of two cells, with the numbers of any two edges that have no common end. If
        there are no such edges, both cells hold -1. There are `n` edges, and perhaps none. Use
        linear work and constant depth.
        """,
    stub="""
        def two_disjoint_edges(u, v):
            raise NotImplementedError
        """,
    hints=(
        "Compare every edge with edge 0. It touches neither end of edge 0, or the end in `u`, or "
        "the end in `v`. Let the threads race to leave one edge of each sort in a cell.",
        "If every edge touches edge 0, the answer may still exist. Can edges of the other two "
        "sorts have a common end? One last thread can decide.",
    ),
    example={"u": ints([0, 0, 1, 0]), "v": ints([2, 3, 3, 4])},
    cases=_between_classes,
    expected=_first_disjoint,
    verify=_check_disjoint,
    returns=("chosen",),
    budget={"work": "20 * n + 40", "depth": "40", "launches": "8"},
    draw=_draw_classes,
)


def _with_k(rng: Rng) -> Iterator[Case]:
    for label, g in graphs(rng):
        yield label, {"g": g, "k": int(rng.integers(1, 4))}
    for n, k in [(4, 1), (4, 2), (5, 2), (7, 3), (24, 9)]:
        yield "a complete graph", {"g": relabelled(generators.complete(n), rng), "k": k}


def _check_forests(g: Graph, k: int, result: Any) -> None:
    forest = shaped(result, g.m, "forest")
    require((forest >= -1) & (forest < k), f"each cell of forest should be from -1 to {k - 1}")
    for i in range(k):
        trees, tree = components(g.n, *g.edges[forest == i].T)
        require((forest == i).sum() == g.n - trees, f"forest {i} has a cycle")
        for u, v in g.edges[(forest > i) | (forest == -1)]:
            require(tree[u] == tree[v], f"forest {i} is not spanning: it could take edge {u}-{v}")


ONE_LAUNCH = KernelExercise(
    id="edge_certificate",
    title="A certificate with no search",
    points=5,
    statement="""
        Suppose that only *edges* can fail. Then the chapter's first guess is right, and any $k$
        spanning forests will do, each taken from the edges that the earlier ones left. A dropped
        edge has $k$ paths between its ends with no edge in common, so fewer than $k$ failures
        cannot part them.

        Return a buffer with the forest of each edge, from 0 to `k - 1`, or -1 if it is dropped. No
        forest may have a cycle, and each must join the ends of every edge that is dropped or in a
        later forest. Any such answer is accepted. The number of launches must not grow with `k`, so
        you have to build all the forests at once.

        `link(parent, a, b)` is chapter 4's union-find, in which a root points to itself. Called
        inside a kernel, it joins the trees of `a` and `b`. It returns -1 if they were one tree
        already, and otherwise the root that it hung under the other.
        """,
    stub="""
        from gpulib.primitives.union_find import find, link


        def edge_certificate(g, k):
            raise NotImplementedError
        """,
    hints=(
        "One buffer of `k * g.n` cells can hold `k` separate union-find structures.",
        "Give each edge a thread, which offers it to one forest after another. If a forest refuses "
        "the edge now, could it ever want it later?",
    ),
    example={"g": generators.complete(5), "k": 2},
    cases=_with_k,
    expected=_forests,
    verify=_check_forests,
    returns=("forest",),
    budget={"work": "25 * k * (n + m) + 10", "depth": "15 * k * log(n) + 40", "launches": "4"},
    allow=("find", "link"),
    benign=RACES,  # Halving a path in `find` may lose an update, harmlessly.
)
