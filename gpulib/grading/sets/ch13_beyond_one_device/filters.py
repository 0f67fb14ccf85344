"""Filtering: by hand for components, and afresh for two-colouring."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from gpulib import generators, viz
from gpulib.grading.exercise import HandExercise, Inputs, PythonExercise
from gpulib.grading.inputs import Rng, graphs, relabelled
from gpulib.grading.personal import until
from gpulib.graph import Graph
from gpulib.verify.common import require


def _forest_size(edges: np.ndarray) -> int:
    graph = nx.Graph(edges.tolist())
    return len(graph) - nx.number_connected_components(graph)


def _kept(g: Graph) -> tuple[list[int], ...]:
    return tuple([_forest_size(part) for part in np.split(g.edges, k)] for k in (4, 2, 1))


def _draw_pieces(g: Graph) -> Any:
    pieces = {f"piece {i}": part for i, part in enumerate(np.split(np.arange(g.m), 4))}
    return viz.draw_graph(g, edge_states=pieces)


def _own_pieces(rng: Rng) -> Inputs:
    """Draw pieces of a grid with diagonals, so that each round has an edge to drop."""
    places = np.array([(v % 4, -(v // 4)) for v in range(12)])

    def make() -> Graph:
        left = [(v, v + 1) for v in range(12) if v % 4 < 3] + [(v, v + 4) for v in range(8)]
        left += [(v, v + 5) if rng.random() < 0.5 else (v + 1, v + 4) for v in (0, 1, 2, 4, 5, 6)]
        edges, size = [], rng.integers(4, 6)
        for _ in range(4):
            away = np.abs(places[left].mean(axis=1) - places[rng.integers(12)]).sum(axis=1)
            nearest = np.argsort(away + rng.random(len(left)), kind="stable")[:size]
            edges += sorted(left[k] for k in nearest)
            left = [edge for edge in left if edge not in edges]
        return Graph.from_edges(edges, 12, coordinates=places)

    def suits(g: Graph) -> bool:
        first, second, third = map(sum, _kept(g))
        return g.m > first > second > third

    return {"g": until(make, suits)}


_PIECES = [
    [(0, 1), (1, 5), (4, 5), (0, 4)],
    [(0, 5), (2, 3), (3, 7), (2, 7)],
    [(1, 2), (5, 6), (6, 7), (8, 9)],
    [(2, 6), (2, 5), (4, 8), (5, 9)],
]

FILTER_BY_HAND = HandExercise(
    id="filter_by_hand",
    title="Run the filter",
    points=2,
    statement="""
        The edge list of `g` is cut into four equal pieces, in order. In the first round, each task
        keeps a spanning forest of one piece. In the second, one task does the same to the forests
        from pieces 0 and 1 together, and another to those from pieces 2 and 3. In the third, one
        task filters all that is left.

        Give the number of edges that each task keeps.
        """,
    stub="""
        # (first, second, third): lists of four, two and one numbers
        filter_by_hand = ...
        """,
    hints=(
        "A forest has one edge fewer than it has vertices, for each of its trees.",
        "It does not matter which forest an earlier task chose. Why not?",
    ),
    example={"g": Graph.from_edges([(0, 1), (1, 2), (0, 2), (2, 3)])},
    given={
        "g": Graph.from_edges(
            [edge for piece in _PIECES for edge in piece],
            coordinates=[(v % 4, -(v // 4)) for v in range(10)],
        )
    },
    expected=_kept,
    vary=_own_pieces,
    returns=("first", "second", "third"),
    draw=_draw_pieces,
)


def _pieces(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield from ((label, {"g": g}) for label, g in graphs(rng) if g.n < 100)
    for n in (5, 6, 9):
        yield "a cycle", {"g": relabelled(generators.cycle(n), rng)}
    for k in (2, 3, 6):
        across = [(u, v) for u in range(k) for v in range(k, 2 * k)]
        triangle = [(2 * k + i, 2 * k + (i + 1) % 3) for i in range(3)]
        twice = across + [(u + 2 * k, v + 2 * k) for u, v in across]
        for label, edges in [
            ("two components with no odd cycle", twice),
            ("many even cycles, and a triangle apart", across + triangle),
            ("many even cycles, and one edge that spoils them", [*across, (0, 1)]),
        ]:
            yield label, {"g": Graph.from_edges(edges)}
            yield label, {"g": relabelled(Graph.from_edges(edges), rng)}


def _enough(g: Graph) -> list[int]:
    """Delete each edge in turn, unless it is needed."""
    kept, wanted = list(range(g.m)), _summary(g.edges)
    for e in range(g.m):
        if _summary(g.edges[fewer := [other for other in kept if other != e]]) == wanted:
            kept = fewer
    return kept


def _summary(edges: np.ndarray) -> int | None:
    """Return the size of a spanning forest, or None if there is an odd cycle."""
    return _forest_size(edges) if nx.is_bipartite(nx.Graph(edges.tolist())) else None


def _verify_filter(g: Graph, result: Any) -> None:
    require(isinstance(result, list), "the result should be a list of edge numbers")
    for e in result:
        require(type(e) is int and 0 <= e < g.m, f"{e} is not the number of an edge")
    require(len(result) <= g.n, f"{len(result)} edges are kept, and only {g.n} may be")
    wanted, found = _summary(g.edges), _summary(g.edges[result])
    if wanted is None:
        require(found is None, "the piece cannot be two-coloured, but the edges kept can")
    require(
        found == wanted,
        "the edges kept leave apart two vertices that the piece joins, so an odd cycle through "
        "another piece could be missed",
    )


TWO_COLORS = PythonExercise(
    id="filter_odd_cycles",
    title="A filter for two colours",
    points=5,
    statement="""
        A graph is *bipartite* if its vertices can be given two colours so that every edge joins
        different ones. Design a filter that decides this for a graph that no worker can hold.

        `g` is one task's piece, on all $n$ vertices. Return a list of at most $n$ edge numbers
        (rows of `g.edges`) to keep. Whatever edges the other pieces hold, they must be bipartite
        together with those that you keep exactly when they are bipartite together with all of `g`.
        Any such list is accepted.
        """,
    stub="""
        def filter_odd_cycles(g):
            raise NotImplementedError
        """,
    hints=(
        "Colour a spanning forest. What does an edge between different colours tell the other "
        "tasks that the forest does not?",
        "An edge between equal colours closes an odd cycle. How many of those do you need?",
    ),
    example={"g": Graph.from_edges([(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)])},
    cases=_pieces,
    expected=_enough,
    verify=_verify_filter,
    returns=("kept",),
)
