"""Searches that go round by round."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib import generators, viz
from gpulib.grading.exercise import Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, binary_tree, graphs, ints
from gpulib.grading.personal import until
from gpulib.graph import Graph

UNLIMITED = 1000


def with_lengths(roads: dict[tuple[int, int], int]) -> Inputs:
    """Return a graph, and the length of each of its edges."""
    return {"g": Graph.from_edges(list(roads)), "length": ints(list(roads.values()))}


def draw_lengths(g: Graph, length: np.ndarray) -> Any:
    """Draw a graph with a number on each edge."""
    return viz.draw_graph(g, edge_labels=length if g.m <= 30 else None)


def _rounds(g: Graph, length: np.ndarray) -> tuple[list[int], list[int], int]:
    history = [np.where(np.arange(g.n) == 0, 0, np.inf)]
    while len(history) < 4 or not np.array_equal(history[-1], history[-2]):
        now = history[-1].copy()
        for tail, head in (g.edges.T, g.edges.T[::-1]):
            np.minimum.at(now, head, history[-1][tail] + length)
        history.append(now)
    two, three = (ints(np.where(np.isinf(row), -1, row)).tolist() for row in history[2:4])
    return two, three, sum(not np.array_equal(row, history[-1]) for row in history)


def _own_roads(rng: Rng) -> Inputs:
    """Draw a path of short edges and three long ones, so that first offers are later beaten."""
    skips = [(u, v) for u in range(7) for v in range(u + 2, min(u + 4, 7))]

    def drawn() -> Inputs:
        name = [0, *(1 + rng.permutation(6)).tolist()]
        roads = {(v, v + 1): int(rng.integers(1, 4)) for v in range(6)}
        roads |= {skips[k]: int(rng.integers(5, 10)) for k in rng.permutation(len(skips))[:3]}
        return with_lengths({(name[u], name[v]): length for (u, v), length in roads.items()})

    def suits(inputs: Inputs) -> bool:
        two, three, last = _rounds(**inputs)
        return last >= 5 and -1 in two and sum(a > b for a, b in zip(two, three, strict=True)) >= 2

    return until(drawn, suits)


ROUNDS = HandExercise(
    id="relaxation_by_hand",
    title="Round by round",
    points=2,
    statement="""
        Run Harish and Narayanan's search from vertex 0 of `g`, whose edge `e` has length
        `length[e]`. Before round 1, only vertex 0 has a distance. In each round, the vertices that
        have just improved offer each neighbour their own distance plus the length of the edge. Only
        then does each vertex accept its least offer, if that is an improvement. Vertex 0 makes the
        offers of round 1.

        Give every vertex's distance after round 2 and after round 3, with -1 for a vertex not yet
        reached. Then give the number of the last round in which some distance improves.
        """,
    stub="""
        # (after_two, after_three, last_round): two lists and a number
        relaxation_by_hand = ...
        """,
    hints=(
        "After k rounds, a vertex holds the length of its shortest path with at most k edges.",
        "A vertex offers the distance that it had when the round began, even if it is about to "
        "accept a better one.",
    ),
    example=with_lengths({(0, 1): 1, (1, 2): 1, (0, 2): 5, (2, 3): 1}),
    given=with_lengths(
        {(0, 1): 1, (1, 2): 2, (0, 2): 6, (2, 3): 1, (0, 3): 9, (3, 4): 2, (2, 5): 7, (4, 5): 1}
        | {(5, 6): 3}
    ),
    vary=_own_roads,
    expected=_rounds,
    returns=("after_two", "after_three", "last_round"),
    draw=draw_lengths,
)


def _widths(g: Graph, width: np.ndarray, sources: np.ndarray) -> np.ndarray:
    best = np.zeros((g.n, g.n), np.int32)
    for tail, head in (g.edges.T, g.edges.T[::-1]):
        best[tail, head] = width
    np.fill_diagonal(best, UNLIMITED)
    for v in range(g.n):  # Floyd and Warshall's recurrence.
        best = np.maximum(best, np.minimum(best[:, [v]], best[[v]]))
    return best[sources].ravel()


def _rounds_needed(g: Graph, width: np.ndarray, sources: np.ndarray) -> dict[str, int]:
    now, rounds = np.zeros((g.n, len(sources)), np.int32), 0
    now[sources, np.arange(len(sources))] = UNLIMITED
    while True:
        before, rounds = now.copy(), rounds + 1
        for tail, head in (g.edges.T, g.edges.T[::-1]):
            np.maximum.at(now, head, np.minimum(before[tail], width[:, None]))
        if np.array_equal(now, before):
            return {"k": len(sources), "rounds": rounds, "degree": int(g.degrees.max(initial=0))}


def _networks(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    found = [(label, g, min(g.n, 3)) for label, g in graphs(rng) if g.n <= 30]
    found += [("many sources", generators.grid(3, 4), 12), ("a hub", generators.star(130), 2)]
    for label, g, k in [*found, ("no source", generators.path(3), 0)]:
        width, sources = rng.integers(1, 20, g.m), rng.permutation(g.n)[:k]
        yield label, {"g": g, "width": ints(width), "sources": ints(sources)}
    width = ints(rng.integers(1, 20, 254))
    yield "a binary tree", {"g": binary_tree(255), "width": width, "sources": ints([0])}
    width = ints([UNLIMITED - 1, *rng.integers(500, UNLIMITED, 38)])
    yield "a long, wide road", {"g": generators.path(40), "width": width, "sources": ints([0])}


def _long_road(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, np.ndarray]]:
    width = ints(rng.integers(1, UNLIMITED, n - 1))
    inputs = {"g": generators.path(n), "width": width, "sources": ints([0])}
    yield "a very long road", inputs, np.minimum.accumulate(np.append(UNLIMITED, width))


def _draw_widths(g: Graph, width: np.ndarray) -> Any:
    return draw_lengths(g, width)


WIDEST = KernelExercise(
    id="widest_paths",
    title="The widest load",
    points=5,
    statement="""
        A haulier cares about narrow roads more than long ones. Edge `e` of the undirected graph `g`
        has a width, `width[e]`, which is an integer from 1 to 999. A path is as wide as its
        narrowest edge. Change Harish and Narayanan's search so that it finds the *widest* paths,
        from all $k$ `sources` in the same launches.

        Return a buffer of $kn$ integers, whose cell `i * n + v` is the greatest width of a path
        from `sources[i]` to `v`. It is 1000 if `v` is that source, and 0 if there is no path. In
        the budget, `rounds` is the number of rounds that the search takes, including the last,
        which improves nothing, and `degree` is the largest degree.
        """,
    stub="""
        def widest_paths(g, width, sources):
            raise NotImplementedError
        """,
    hints=(
        "Two operations change: the one that extends a path by an edge, and the one that chooses "
        "between offers.",
        "The thread of cell c has the vertex `c % n`. The arc at `g.neighbors[arc]` belongs to the "
        "edge `g.edge_ids[arc]`. Read one flag back in each round.",
    ),
    example={
        "g": Graph.from_edges([(0, 1), (1, 2), (0, 2), (2, 3)]),
        "width": ints([7, 5, 2, 9]),
        "sources": ints([0, 3]),
    },
    cases=_networks,
    deep=Deep(_long_road, 2100, 140),
    expected=_widths,
    returns=("widest",),
    measure=_rounds_needed,
    budget={
        "work": "20 * k * (n + m) * (rounds + 1) + 20",
        "depth": "(12 * degree + 40) * (rounds + 1)",
        "launches": "6 * rounds + 10",
        "readbacks": "2 * rounds + 2",
    },
    draw=_draw_widths,
)
