"""Eccentricities and the diameter."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib import generators
from gpulib.grading.exercise import Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, graphs, ints, relabelled
from gpulib.grading.personal import connected, until
from gpulib.graph import Graph

MAX_SOURCES = 30


def levels(g: Graph, source: int) -> np.ndarray:
    """Return each vertex's distance from the source, or -1."""
    found = nx.single_source_shortest_path_length(g.to_networkx(), int(source))
    return ints([found.get(v, -1) for v in range(g.n)])


def _eccentricities(g: Graph, sources: Any) -> np.ndarray:
    graph = g.to_networkx()
    return ints([max(nx.shortest_path_length(graph, int(s)).values()) for s in sources])


def _fringes(g: Graph, center: int) -> tuple[list[int], int]:
    level = levels(g, center)
    i = record = int(level.max())
    records, searches = [], 1
    while record < 2 * i:
        fringe = np.flatnonzero(level == i)
        record = max(record, int(_eccentricities(g, fringe).max()))
        records.append(record)
        i, searches = i - 1, searches + len(fringe)
    return records, searches


def _own_fringes(rng: Rng) -> Inputs:
    """Draw a graph in which an inner fringe beats the record of the outermost."""

    def make() -> Inputs:
        n = int(rng.integers(11, 17))
        return {"g": connected(rng, n, n + int(rng.integers(1, 3))), "center": int(rng.integers(n))}

    def suits(made: Inputs) -> bool:
        records, searches = _fringes(**made)
        return len(records) > 1 and records[0] < records[-1] and searches <= 8

    # A few answers are far commoner than the rest, so choose among different ones.
    drawn = [until(make, suits) for _ in range(12)]
    different = list({str(_fringes(**made)): made for made in drawn}.values())
    return different[rng.integers(len(different))]


FRINGES = HandExercise(
    id="fringes_by_hand",
    title="Close the bounds",
    points=2,
    statement="""
        Run iFUB on `g` from the vertex `center`. The *record* starts as that vertex's eccentricity.
        *Fringe* $i$ holds the vertices at distance $i$ from `center`. Take the fringes from the
        outermost inwards, and search from every vertex of each to find its eccentricity. After
        fringe $i$, the record is the largest eccentricity seen so far, and you stop if it is at
        least $2(i - 1)$.

        List the record after each fringe that you take. Then give the number of searches, counting
        the one from `center`.
        """,
    stub="""
        # (records, searches): a list and a number
        fringes_by_hand = ...
        """,
    hints=(
        "Write each vertex's distance from the centre beside it. Never stop in mid-fringe.",
        "The vertex farthest from the centre need not be an end of the longest shortest path.",
    ),
    example={"g": generators.path(4), "center": 0},
    given={
        "g": Graph.from_edges(
            [*pairwise([3, 2, 1, 0, 4, 5, 6]), *pairwise([0, 7, 8, 9, 10]), (1, 8), (4, 8)]
        ),
        "center": 0,
    },
    expected=_fringes,
    vary=_own_fringes,
    returns=("records", "searches"),
)


def _batches(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    found = [(label, g, min(g.n, 4)) for label, g in graphs(rng) if g.n <= 30]
    found += [("thirty sources", generators.grid(5, 7), MAX_SOURCES)]
    found += [("a hub", generators.star(260), 3), ("no source", generators.path(3), 0)]
    for label, g, k in found:
        yield label, {"g": g, "sources": ints(rng.permutation(g.n)[:k])}
    yield "a long path", {"g": generators.path(40), "sources": ints([0, 25])}
    bushy = Graph.from_edges([((v - 1) // 4, v) for v in range(1, 341)])
    yield "a wide, shallow tree", {"g": bushy, "sources": ints([rng.integers(1, 5), 0])}


def _long_search(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    g = relabelled(generators.path(n), rng)
    yield "a very long path", {"g": g, "sources": ints([g.degrees.argmin()])}, ints([n - 1])


def _batch_size(g: Graph, sources: np.ndarray) -> dict[str, int]:
    rounds = int(_eccentricities(g, sources).max(initial=0)) + 1
    return {"k": len(sources), "rounds": rounds, "degree": int(g.degrees.max(initial=0))}


BITS = KernelExercise(
    id="eccentricities_by_bits",
    title="Thirty searches in a word",
    points=4,
    statement="""
        The searches of a fringe all read the same arcs, so let them share the reading. You are
        given an undirected graph `g` and $k$ different `sources`, with $k$ at most 30. Give each
        vertex one integer, whose bit `i` says that the search from `sources[i]` has reached it. One
        pass over the arcs can then advance every search by a level.

        Return a buffer of $k$ integers: the distance from each source to the farthest vertex that
        it can reach. In the budget, `rounds` is one more than the largest answer, and `degree` is
        the largest degree.
        """,
    stub="""
        def eccentricities_by_bits(g, sources):
            raise NotImplementedError
        """,
    hints=(
        "A vertex's new word is the OR of its own and its neighbours' old words. Keep two buffers, "
        "or a bit may travel several edges in one round.",
        "A vertex that gains bit i in round r can write r to answer i. All who write there in that "
        "round write the same value, so no atomic is needed.",
    ),
    example={"g": generators.path(5), "sources": ints([0, 2, 3])},
    cases=_batches,
    expected=_eccentricities,
    returns=("eccentricity",),
    measure=_batch_size,
    deep=Deep(_long_search, compiled=1100, traced=110),
    budget={
        "work": "12 * (n + m) * rounds + 3 * k * n + 10 * (n + k) + 20",
        "depth": "(8 * degree + 6 * k + 30) * (rounds + 1)",
        "launches": "5 * rounds + 10",
        "readbacks": "2 * rounds + 2",
    },
)
