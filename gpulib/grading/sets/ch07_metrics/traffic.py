"""Brandes's two passes, for vertices and for edges."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib import generators
from gpulib.grading.exercise import Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, graphs, ints
from gpulib.grading.personal import connected, until
from gpulib.grading.sets.ch07_metrics.searches import levels
from gpulib.graph import Graph


def _shortest_paths(g: Graph, source: int) -> list[list[list[int]]]:
    """List the shortest paths to each vertex, one by one."""
    found = dict(nx.single_source_all_shortest_paths(g.to_networkx(), source))
    return [found.get(v, []) for v in range(g.n)]


def _passes(g: Graph) -> tuple[list[int], list[float]]:
    routes, through = _shortest_paths(g, 0), np.zeros(g.n)
    for paths in routes:
        for path in paths:
            through[path[1:-1]] += 1 / len(paths)
    return [len(paths) for paths in routes], through.tolist()


def _shares_unevenly(g: Graph) -> bool:
    """Say whether an edge lies within a level, and some load is split into unequal parts."""
    level, paths = levels(g, 0), _passes(g)[0]
    steps = [sorted(edge, key=level.__getitem__) for edge in g.edges.tolist()]
    shares = {(v, paths[u]) for u, v in steps if level[u] < level[v]}
    flat = any(level[u] == level[v] for u, v in steps)
    return flat and len(shares) >= g.n and max(paths) <= 4


BRANDES = HandExercise(
    id="brandes_by_hand",
    title="Count forwards, share backwards",
    points=3,
    statement="""
        Run Brandes's two passes on `g` from vertex 0. For each vertex, give the number of shortest
        paths to it from 0, and its *dependency*: the traffic that passes through it when 0 sends
        one parcel to every other vertex, split equally among the shortest paths.

        A parcel does not pass through its own ends, so vertex 0 has dependency 0. You may write a
        fraction as a division, such as `2 / 3`.
        """,
    stub="""
        # (paths, dependency): two lists
        brandes_by_hand = ...
        """,
    hints=(
        "An edge within a level is on no shortest path from 0.",
        "A vertex divides its load, which is 1 plus its dependency, among its neighbours one level "
        "up, in proportion to their path counts.",
    ),
    example={"g": Graph.from_edges([(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)])},
    given={
        "g": Graph.from_edges(
            [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, 4), (3, 5), (4, 5), (5, 6), (5, 7)]
        )
    },
    expected=_passes,
    vary=lambda rng: {
        "g": until(lambda: connected(rng, 8, int(rng.integers(10, 12))), _shares_unevenly)
    },
    returns=("paths", "dependency"),
)


def _searched(g: Graph, source: int) -> Inputs:
    level, paths = levels(g, source), np.array([len(p) for p in _shortest_paths(g, source)], float)
    return {"g": g, "level": level, "paths": paths, "deepest": int(level.max())}


def _searches(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    found = [(label, g) for label, g in graphs(rng, 1) if g.n <= 30 or label == "a hub"]
    for label, g in found:
        yield label, _searched(g, int(rng.integers(g.n)))
    yield "a grid from its corner", _searched(generators.grid(4, 5), 0)


def _edge_traffic(g: Graph, level: np.ndarray) -> np.ndarray:
    edge = {frozenset(ends): e for e, ends in enumerate(g.edges.tolist())}
    traffic = np.zeros(g.m)
    for paths in _shortest_paths(g, int(np.argmax(level == 0))):
        for path in paths:
            for ends in pairwise(path):
                traffic[edge[frozenset(ends)]] += 1 / len(paths)
    return traffic


def _long_street(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    order = rng.permutation(n)
    g, level = Graph.from_edges(list(pairwise(order))), ints(np.argsort(order))
    inputs = {"g": g, "level": level, "paths": np.ones(n), "deepest": n - 1}
    yield "a very long path", inputs, np.arange(n - 1.0, 0, -1)


EDGES = KernelExercise(
    id="edge_traffic",
    title="The traffic on each street",
    points=4,
    statement="""
        A city widens streets, not junctions, so it wants the betweenness of *edges*. One source of
        the undirected graph `g` sends a parcel to every vertex that it can reach, split equally
        among the shortest paths. The forward pass is done: `level[v]` is the distance to `v`, or -1
        if there is no path, `paths[v]` is the number of shortest paths, and `deepest` is the
        largest level.

        Return a buffer of $m$ floats: the traffic on each edge, counting the first and last edges
        of a path too. Edge `e` joins `g.src[e]` and `g.dst[e]`, in no particular order. A hub may
        have hundreds of edges, so no thread may loop over a vertex's neighbours.
        `zeros(n, float)` makes a buffer of floats.
        """,
    stub="""
        def edge_traffic(g, level, paths, deepest):
            raise NotImplementedError
        """,
    hints=(
        "Each term of the sum for a vertex's dependency is the traffic on one edge.",
        "Launch a thread for each edge, once for each level, from the deepest up. Several edges "
        "may add to the same vertex at once.",
    ),
    example=_searched(Graph.from_edges([(0, 1), (2, 0), (1, 3), (3, 2), (3, 4), (1, 2)]), 0),
    cases=_searches,
    expected=_edge_traffic,
    returns=("traffic",),
    deep=Deep(_long_street, compiled=1100, traced=110),
    budget={
        "work": "20 * (n + m) * (deepest + 1) + 20",
        "depth": "30 * (deepest + 1)",
        "launches": "3 * deepest + 6",
    },
)
