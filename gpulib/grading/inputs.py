"""The usual inputs for exercises: many tiny ones, the awkward ones, and a few past one block."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib import generators
from gpulib.graph import Graph

Rng = np.random.Generator
PAST_ONE_BLOCK = 257


def ints(values: object) -> np.ndarray:
    """Return values as an int32 array."""
    return np.array(values, np.int32)


def seed_from(rng: Rng) -> int:
    """Draw a seed for a graph generator."""
    return int(rng.integers(2**31))


def relabelled(g: Graph, rng: Rng) -> Graph:
    """Shuffle the vertex numbers, the order of the edges and the two ends of each."""
    edges = rng.permutation(rng.permutation(g.n)[g.edges])
    return Graph.from_edges(
        edges if g.directed else rng.permuted(edges, axis=1), g.n, None, g.directed
    )


def arrays(rng: Rng, least: int = 0) -> Iterator[tuple[str, np.ndarray]]:
    """Yield int32 arrays of `least` or more values between -999 and 999."""
    found: list[tuple[str, Any]] = [("an empty array", []), ("one element", [rng.integers(1, 9)])]
    found += [("a random array", rng.integers(-9, 10, n)) for n in (2, 2, 3, 3, 4, 5, 6, 7, 8, 13)]
    found += [("many duplicates", rng.integers(0, 3, n)) for n in (3, 5, 9, 33, 300)]
    found += [("equal values", np.full(n, rng.integers(1, 9))) for n in (2, 6, 70)]
    found += [("rising values", np.arange(11)), ("falling values", -np.arange(12))]
    sizes = (64, PAST_ONE_BLOCK, rng.integers(520, 700))
    found += [("a long random array", rng.integers(-999, 1000, n)) for n in sizes]
    yield from ((label, ints(values)) for label, values in found if len(values) >= least)


def graphs(rng: Rng, least: int = 0) -> Iterator[tuple[str, Graph]]:
    """Yield undirected graphs, some disconnected, of `least` or more vertices."""
    found = [
        ("the empty graph", Graph.from_edges([], 0)),
        ("one vertex", Graph.from_edges([], 1)),
        ("a graph with no edge", Graph.from_edges([], 3)),
        ("one edge", generators.path(2)),
        ("a short path", generators.path(3)),
        ("a triangle", generators.cycle(3)),
        ("a square", generators.cycle(4)),
        ("a small star", generators.star(5)),
        ("a complete graph", generators.complete(6)),
        ("a small grid", generators.grid(3, 3)),
        ("a grid", generators.grid(9, 11)),
        ("a hub", generators.star(PAST_ONE_BLOCK + 1)),
        ("a long path", generators.path(PAST_ONE_BLOCK + 20)),
    ]
    for n, m in [(4, 4), (5, 4), (6, 8), (7, 9), (8, 7), (10, 16), (30, 50), (300, 600)]:
        found.append(("a random graph", generators.erdos_renyi(n, m, seed=seed_from(rng))))
    yield from ((label, relabelled(g, rng)) for label, g in found if g.n >= least)


def trees(rng: Rng) -> Iterator[tuple[str, np.ndarray]]:
    """Yield rooted trees as parent arrays, with -1 at the root and vertices in random order."""
    found: list[tuple[str, list[int]]] = [("one vertex", [])]
    found += [("a path", list(range(n - 1))) for n in (2, 3, 4, 6, 10, 34)]
    found += [("a long path", list(range(PAST_ONE_BLOCK + int(rng.integers(10, 99)))))]
    found += [("a small star", [0, 0, 0]), ("a hub", [0] * PAST_ONE_BLOCK)]
    for n in (3, 4, 5, 6, 7, 9, 12, 40, 400):
        found.append(("a random tree", [int(rng.integers(v)) for v in range(1, n)]))
    for label, above in found:
        name = rng.permutation(len(above) + 1)
        parent = np.full(len(name), -1, np.int32)
        parent[name[1:]] = name[ints(above)]
        yield label, parent


def forests(rng: Rng) -> Iterator[tuple[str, np.ndarray]]:
    """Yield the parent arrays of `trees`, and of forests with no tree or with several."""
    yield "the empty forest", ints([])
    yield "roots alone", ints([-1, -1, -1])
    for label, parent in trees(rng):
        yield label, parent
        if label == "a random tree" and len(parent) > 4:
            yield "a random forest", ints(np.where(rng.random(len(parent)) < 0.2, -1, parent))


def long_path(rng: Rng, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the vertices of a path from the root down, and their parents."""
    order, parent = ints(rng.permutation(n)), np.full(n, -1, np.int32)
    parent[order[1:]] = order[:-1]
    return order, parent


def binary_tree(n: int) -> Graph:
    """Return a graph that is wide, shallow and of small degree. Its root is vertex 0."""
    return Graph.from_edges([((v - 1) // 2, v) for v in range(1, n)], n)


def drawn_clearly(g: Graph) -> Graph:
    """Give a small graph coordinates that keep each vertex away from the edges that pass it."""
    from gpulib import viz

    at = viz.graph_layout(g)
    room = 0.35 * np.linalg.norm(at[g.edges[:, 0]] - at[g.edges[:, 1]], axis=1).mean()
    pairs = [(v, a, b) for a, b in g.edges.tolist() for v in range(g.n) if v not in (a, b)]
    for v, a, b in pairs * 12:
        edge, towards = at[b] - at[a], at[v] - at[a]
        away = towards - edge * min(1, max(0, towards @ edge / (edge @ edge)))
        if 0 < (gap := np.hypot(*away)) < room:
            push = away * (room - gap) / gap / 2
            at[v] += push
            at[[a, b]] -= push / 2
    return Graph.from_edges(g.edges, g.n, coordinates=at)
