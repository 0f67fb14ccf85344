"""Degree order and induced counts, on paper."""

import numpy as np

from gpulib.counting import graphlet_counts, list_triangles
from gpulib.grading.exercise import HandExercise, Inputs
from gpulib.grading.inputs import Rng
from gpulib.grading.personal import connected, until
from gpulib.graph import Graph


def _oriented(g: Graph) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(g.degrees, kind="stable")
    rank = np.argsort(order)
    groups = g.edges, list_triangles(g, method="sequential")
    length, found = (np.bincount(order[rank[x].min(axis=1)], minlength=g.n) for x in groups)
    return length, found


def _has_hub_and_tie(g: Graph) -> bool:
    first, second = g.degrees[g.edges].T
    return bool(g.degrees.max() >= 5 and (first == second).any() and _oriented(g)[1].sum() <= 5)


ORIENT = HandExercise(
    id="orient_by_hand",
    title="Point at the hubs",
    points=2,
    statement="""
        Order the vertices of `g` by increasing degree, and those of equal degree by increasing
        number. Turn each edge into an arc from the earlier of its ends to the later.

        Give `length[u]`, the number of arcs out of each vertex $u$. Then give `found[u]`, the
        number of triangles that the arcs out of $u$ find, when each arc $u \\to v$ looks for the
        vertices that both $u$ and $v$ point to.
        """,
    stub="""
        # (length, found): two lists, each with a number for every vertex
        orient_by_hand = ...
        """,
    hints=(
        "Write the degrees down first. The lengths must add up to the number of edges.",
        "A triangle is found once, at whichever of its vertices comes first in the order.",
    ),
    example={"g": Graph.from_edges([(0, 1), (0, 2), (1, 2), (0, 3)])},
    given={
        "g": Graph.from_edges(
            np.column_stack(([2, 2, 2, 2, 2, 0, 0, 1, 3, 4, 5], [0, 1, 3, 4, 5, 1, 3, 5, 4, 6, 6]))
        )
    },
    expected=_oriented,
    vary=lambda rng: {"g": until(lambda: connected(rng, 7, 11), _has_hub_and_tie)},
    returns=("length", "found"),
)

# Row i holds the copies of shape i in each of the six shapes.
_COPIES = np.array(
    [
        [1, 0, 4, 2, 6, 12],
        [0, 1, 0, 1, 2, 4],
        [0, 0, 1, 0, 1, 3],
        [0, 0, 0, 1, 4, 12],
        [0, 0, 0, 0, 1, 6],
        [0, 0, 0, 0, 0, 1],
    ]
)


def _induced(g: Graph) -> list[int]:
    return list(graphlet_counts(g, method="sequential").values())


def _own_copies(rng: Rng) -> Inputs:
    """Draw a graph that induces every shape but the clique."""

    def suits(g: Graph) -> bool:
        *sparse, cliques = _induced(g)
        return all(sparse) and not cliques

    g = until(lambda: connected(rng, int(rng.integers(7, 10)), int(rng.integers(10, 14))), suits)
    return {"g": g, "copies": (_COPIES @ _induced(g)).tolist()}


INDUCED = HandExercise(
    id="graphlets_by_hand",
    title="From copies to graphlets",
    points=3,
    statement="""
        A *copy* of a shape is a set of edges that form it, whether or not its four vertices have
        further edges among them. The list `copies` says how many the graph `g` has of six shapes:
        the path, the star, the cycle, the paw (a triangle with a tail), the diamond (a cycle with
        one chord) and the clique.

        How many sets of four vertices *induce* each shape, when all the edges among them count?
        Give the six numbers in the same order.
        """,
    stub="""
        # A list of six numbers
        graphlets_by_hand = ...
        """,
    hints=(
        "Start from the densest shape. How many copies of each other shape lie in one diamond?",
        "Subtract for the induced counts of the denser shapes, and not for their copies.",
    ),
    example={
        "g": Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (3, 4)]),
        "copies": [10, 3, 1, 5, 1, 0],
    },
    given={
        "g": Graph.from_edges(
            np.column_stack(([0, 0, 0, 0, 1, 2, 3, 4, 5, 2], [1, 2, 3, 4, 2, 3, 4, 5, 1, 6]))
        ),
        "copies": [38, 11, 3, 14, 2, 0],
    },
    expected=_induced,
    vary=_own_copies,
    returns=("induced",),
)
