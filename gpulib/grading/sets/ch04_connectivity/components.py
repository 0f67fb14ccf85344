"""Hooking and pointer jumping."""

from collections.abc import Iterator

import numpy as np

from gpulib import generators
from gpulib.grading.exercise import Case, Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, forests, graphs, ints
from gpulib.grading.personal import connected, until
from gpulib.graph import Graph


def _root(parent: list[int] | np.ndarray, v: int) -> int:
    while parent[v] != v:
        v = parent[v]
    return int(v)


def _two_rounds(g: Graph) -> tuple[list[int], ...]:
    stars = [list(range(g.n))]
    for downward in (True, False):
        star, parent = stars[-1], stars[-1].copy()
        for u, v in g.edges[::-1].tolist():  # The first edge writes last.
            root, other = sorted((star[u], star[v]), reverse=downward)
            if root != other:
                parent[root] = other
        stars.append([_root(parent, v) for v in range(g.n)])
    return tuple(stars[1:])


def _own_graph(rng: Rng) -> Inputs:
    """Draw a graph whose pointers must jump, and whose edges' order matters."""

    def suits(g: Graph) -> bool:
        (one, two), edges = _two_rounds(g), g.edges.tolist()
        return (
            len(set(one)) == 4
            and len(set(two)) == 2
            and any(root != v and [root, v] not in edges for v, root in enumerate(one))
            and one != _two_rounds(Graph.from_edges(sorted(edges)))[0]
        )

    def shuffled() -> Graph:
        return Graph.from_edges(connected(rng, 10, 10).edges[rng.permutation(10)])

    return {"g": until(shuffled, suits)}


HOOKING = HandExercise(
    id="hooking_by_hand",
    title="Two rounds of hooking",
    points=2,
    statement="""
        A *star* is a tree whose vertices all point to its root, and every vertex of `g` starts as a
        star by itself. In a round, each edge between two stars offers itself to one of their roots:
        the larger in round 1, and the smaller in round 2. A root with several offers takes the edge
        that is listed first. All those roots then hook, at the same moment, under the root at the
        other end of their edge, and pointers jump until every tree is a star.

        Give the root of each vertex after round 1, and after round 2.
        """,
    stub="""
        # (after_one, after_two): two lists, each with a root for every vertex
        hooking_by_hand = ...
        """,
    hints=(
        "In round 1, a vertex hooks along the first listed edge that leads to a smaller vertex. "
        "That need not be its smallest neighbour.",
        "In round 2, compare the roots of an edge's ends, and not the ends themselves.",
    ),
    example={"g": Graph.from_edges([(2, 3), (0, 3), (0, 1)])},
    given={
        "g": Graph.from_edges(
            [(4, 7), (0, 7), (2, 4), (5, 8), (1, 5), (3, 6), (0, 9), (6, 9), (3, 8), (5, 7)]
        )
    },
    vary=_own_graph,
    expected=_two_rounds,
    returns=("after_one", "after_two"),
)


def _pointer_forests(rng: Rng) -> Iterator[Case]:
    yield "a tree with one long branch", {"parent": ints([0, 0, 0, 2])}
    for label, parent in forests(rng):
        yield label, {"parent": ints(np.where(parent == -1, np.arange(len(parent)), parent))}


def _in_star(parent: np.ndarray) -> list[int]:
    root = [_root(parent, v) for v in range(len(parent))]
    deep = {top for top, above in zip(root, parent, strict=True) if above != top}
    return [int(top not in deep) for top in root]


STARS = KernelExercise(
    id="flag_stars",
    title="Which trees are stars?",
    points=3,
    statement="""
        `parent` describes a forest in which a root points to itself. A tree is a *star* if all its
        vertices point to its root, so a root alone is a star. Some versions of Shiloach and
        Vishkin's algorithm must recognise the stars in every round.

        Return a buffer that holds 1 for each vertex of a star, and 0 for each vertex of any other
        tree. A tree may be deep, and the depth of your algorithm must be constant.
        """,
    stub="""
        def flag_stars(parent):
            raise NotImplementedError
        """,
    hints=(
        "A vertex whose parent and grandparent differ knows that its tree is no star. If the tree "
        "is no star, some such vertex has the root as its grandparent, and can tell it.",
        "That leaves the root's children, which can ask the root in a second launch. Take care "
        "that a deeper vertex does not forget what it knew.",
    ),
    example={"parent": ints([0, 0, 0, 2, 4, 4, 6])},
    cases=_pointer_forests,
    expected=_in_star,
    returns=("in_star",),
    budget={"work": "25 * n + 10", "depth": "30", "launches": "6"},
)


def _weighted(rng: Rng) -> Iterator[Case]:
    for label, g in graphs(rng):
        if g.n < 50 or label == "a hub":  # Many rounds on a large graph are slow to trace.
            yield label, {"g": g, "weight": ints(rng.permutation(3 * g.m)[: g.m])}
    path = generators.path(600)
    yield "a path with rising weights", {"g": path, "weight": ints(range(path.m))}
    ring = Graph.from_edges([(v, (v + 1) % 64) for v in range(64)])
    yield "a ring of heavy edges", {"g": ring, "weight": ints(range(10**6 - 63, 10**6 + 1))}
    ruler = [64 * (e & -e) + e for e in range(1, 65)]  # Each round only pairs the stars off.
    yield "a ring that takes six rounds", {"g": ring, "weight": ints(ruler)}


def _long_ring(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, np.ndarray]]:
    e, weight = np.arange(1, n + 1), np.empty(n, np.int32)
    weight[np.argsort(e & -e, kind="stable")] = e
    label = "a very long ring whose stars only pair off in each round"
    yield label, {"g": generators.cycle(n), "weight": weight}, ints(weight < n)


def _kruskal(g: Graph, weight: np.ndarray) -> np.ndarray:
    label, chosen = np.arange(g.n), np.zeros(g.m, np.int32)
    for e in np.argsort(weight):
        a, b = label[g.edges[e]]
        chosen[e] = a != b
        label[label == a] = b
    return chosen


LIGHTEST = KernelExercise(
    id="lightest_forest",
    title="Hook along the lightest edge",
    points=6,
    statement="""
        Edge `e` of `g` joins `g.src[e]` to `g.dst[e]` and has the weight `weight[e]`. The weights
        are distinct integers from 0 to $10^6$. Return a buffer with a cell for each edge: 1 if it
        is in the spanning forest of least total weight, and 0 if not.

        The lightest edge that leaves any set of vertices is in that forest. So change the chapter's
        hooking: in each round, let *every* star hook along the lightest edge that leaves it. This
        is Borůvka's algorithm, and it at least halves the number of unfinished stars each round.
        You must find a new way to keep the hooks from forming a cycle.
        """,
    stub="""
        def lightest_forest(g, weight):
            raise NotImplementedError
        """,
    hints=(
        "It now matters which offer wins. Find each star's least weight with `atomic_min`. In the "
        "next launch, an edge can see whether it is the winner at either end.",
        "Weights cannot rise along a chain of hooks, so the only possible cycle is two stars that "
        "choose the same edge. Let just one of them hook.",
        "Jump until nothing changes, reading one flag back after each launch.",
    ),
    example={
        "g": Graph.from_edges([(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)]),
        "weight": ints([1, 7, 2, 5, 9]),
    },
    cases=_weighted,
    deep=Deep(_long_ring, 2**19 + 9, 520),
    expected=_kruskal,
    returns=("chosen",),
    budget={
        "work": "40 * (n + m) * log(n) + 50",
        "depth": "6 * log(n) ** 2 + 50 * log(n) + 60",
        "launches": "2 * log(n) ** 2 + 12 * log(n) + 15",
        "readbacks": "log(n) ** 2 + 3 * log(n) + 5",
    },
)
