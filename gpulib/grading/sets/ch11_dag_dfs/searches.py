"""The search itself, what its numbers say, and going level by level."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib.dags import dag_dfs
from gpulib.grading.exercise import Case, Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, ints, relabelled
from gpulib.grading.personal import renamed, until
from gpulib.grading.sets.ch11_dag_dfs.dags import dag, dags, level_count, levels, on_lattice, roots
from gpulib.graph import Graph

TWO_ROOTS = dag([(0, 1), (0, 2), (1, 2), (3, 2)], places=[(0, 0), (1, 1), (2, 0), (3.5, 0)])


def _searched(g: Graph) -> Inputs:
    return dict(vars(dag_dfs(g, method="sequential", backend="cpu")))


def _has_two_trees(g: Graph) -> bool:
    """Say whether there are two roots, neither of them vertex 0, and arcs of all three kinds."""
    if len(roots(g)) != 2 or 0 in roots(g) or not g.degrees[roots(g)].all():
        return False
    return len(set(_kinds(g, _searched(g)["parent"]).tolist())) == 3


SEARCH = HandExercise(
    id="dag_search_by_hand",
    title="Search a DAG",
    points=2,
    statement="""
        Search the DAG `g` depth first. Start from the vertices of in-degree zero in increasing
        order, and take each vertex's children in increasing order.

        Give each vertex's parent (-1 at a root), its preorder number and its postorder number.
        Both numberings start at 0, and carry on from one root to the next.
        """,
    stub="""
        # (parent, preorder, postorder): three lists, each with a cell for every vertex
        dag_search_by_hand = ...
        """,
    hints=(
        "Find the roots first. A vertex with an incoming arc is not one, even if it is vertex 0.",
        "Cell v holds the number that vertex v gets. It is not the vertex that gets the number v.",
    ),
    example={"g": TWO_ROOTS},
    given={
        "g": dag(
            [(2, 1), (2, 4), (5, 0), (5, 4), (1, 6), (1, 3), (4, 6), (0, 7), (3, 6), (4, 7)],
            places=[
                (1.5, -2),
                (1.5, 0.7),
                (0, 0),
                (3, 1.4),
                (1.5, -0.7),
                (0, -1.4),
                (4.5, 0),
                (3, -1.4),
            ],
        )
    },
    expected=lambda g: tuple(_searched(g).values()),
    vary=lambda rng: {"g": until(lambda: renamed(on_lattice(rng, 8, 10), rng), _has_two_trees)},
    returns=("parent", "preorder", "postorder"),
)


def _kinds(g: Graph, parent: np.ndarray) -> np.ndarray:
    def kind(u: int, v: int) -> int:
        above = parent[v]
        while above not in (-1, u):
            above = parent[above]
        return 0 if parent[v] == u else 1 if above == u else 2

    return ints([kind(u, v) for u, v in g.edges.tolist()])


def _with_search(g: Graph) -> Inputs:
    return {"g": g} | _searched(g)


def _long_shortcuts(rng: Rng) -> Iterator[Case]:
    yield from ((label, _with_search(g)) for label, g in dags(rng))
    arcs = [(v, v + 1) for v in range(99)] + [(0, v) for v in range(2, 100, 7)]
    yield "long shortcuts", _with_search(dag(arcs))


CLASSIFY = KernelExercise(
    id="classify_arcs",
    title="Classify the arcs",
    points=3,
    statement="""
        The DAG `g` has been searched depth first, giving `parent`, `preorder` and `postorder`. Edge
        $e$ is an arc from its *tail* `g.src[e]` to its *head* `g.dst[e]`. Return its kind:

        - 0 for a *tree arc*, by which the search first reached the head;
        - 1 for a *forward arc*, any other whose head is a descendant of its tail in the forest;
        - 2 for a *cross arc*, which is all the rest.

        The depth must be constant, so you cannot climb the tree.
        """,
    stub="""
        def classify_arcs(g, parent, preorder, postorder):
            raise NotImplementedError
        """,
    hints=(
        "A descendant is entered after its ancestor, and finished before it.",
        "In a DAG, one of those two comparisons comes out the same way for every arc.",
    ),
    example={
        "g": TWO_ROOTS,
        "parent": ints([-1, 0, 1, -1]),
        "preorder": ints([0, 1, 2, 3]),
        "postorder": ints([2, 1, 0, 3]),
    },
    cases=_long_shortcuts,
    expected=_kinds,
    returns=("kind",),
    budget={"work": "16 * m + 4 * n + 10", "depth": "20", "launches": "3"},
)


def _projects(rng: Rng) -> Iterator[Case]:
    bushy = relabelled(dag([((v - 1) // 4, v) for v in range(1, 341)]), rng)
    for label, g in [*dags(rng), ("a wide, shallow tree", bushy)]:
        yield label, {"g": g, "duration": ints(rng.integers(1, 20, g.n))}
    uneven = dag([(0, 1), (1, 3), (2, 3), (3, 4)])
    yield "a slow job early on", {"g": uneven, "duration": ints([1, 1, 9, 1, 1])}
    yield "quick jobs in a row", {"g": uneven, "duration": ints([3, 3, 1, 1, 1])}


def _long_project(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    order, duration, start = rng.permutation(n), ints(rng.integers(1, 20, n)), np.empty(n, int)
    start[order] = np.cumsum(duration[order]) - duration[order]
    yield "a very long path", {"g": dag(list(pairwise(order))), "duration": duration}, start


def _starts(g: Graph, duration: np.ndarray) -> np.ndarray:
    jobs, start = g.to_networkx(), np.zeros(g.n, np.int32)
    for v in nx.topological_sort(jobs):
        start[v] = max((start[u] + duration[u] for u in jobs.pred[v]), default=0)
    return start


def _widest(g: Graph) -> dict[str, int]:
    level = levels(g)
    return level_count(g) | {"D": int(sum(g.degrees[level == k].max() for k in set(level)))}


SCHEDULE = KernelExercise(
    id="earliest_starts",
    title="Schedule a build",
    points=5,
    statement="""
        Each vertex of the DAG `g` is a job, and job $v$ takes `duration[v]` seconds. An arc
        $u \\to v$ means that $v$ cannot start until $u$ has finished. There are as many machines as
        you like, and the clock starts at 0. Return the earliest time at which each job can start.

        The children of `u` are `g.neighbors[g.offsets[u]:g.offsets[u + 1]]`, and a thread may loop
        over them. A job's *level* is the number of arcs on the longest path to it. In the budget,
        `L` is the number of levels, and `D` is the largest out-degree of each level, summed over
        the levels. Your work must be linear, so you cannot look at every vertex in every round.
        """,
    stub="""
        def earliest_starts(g, duration):
            raise NotImplementedError
        """,
    hints=(
        "Count each job's incoming arcs. Keep a queue of the jobs whose count has reached zero, "
        "and give a thread to each job that joined it in the last round.",
        "A job tells each child when it will finish, with `atomic_max`, and takes one from the "
        "child's count. The thread that takes the last one queues the child.",
        "Read the length of the queue back once a round, with `.item()`.",
    ),
    example={"g": dag([(0, 1), (0, 2), (1, 3), (2, 3)]), "duration": ints([2, 5, 1, 4])},
    cases=_projects,
    expected=_starts,
    returns=("start",),
    measure=_widest,
    deep=Deep(_long_project, compiled=1100, traced=150),
    budget={
        "work": "24 * n + 12 * m + 20",
        "depth": "12 * D + 24 * L + 30",
        "launches": "2 * L + 10",
        "readbacks": "L + 2",
    },
)
