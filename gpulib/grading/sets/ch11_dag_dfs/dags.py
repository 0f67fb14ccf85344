"""The DAGs that this set uses, and plain facts about them."""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any

import networkx as nx
import numpy as np

from gpulib import generators
from gpulib.grading.inputs import PAST_ONE_BLOCK, Rng, relabelled, seed_from
from gpulib.graph import Graph


def dag(arcs: Any, n: int | None = None, places: Any = None) -> Graph:
    return Graph.from_edges(arcs, n, directed=True, coordinates=places)


def dags(rng: Rng) -> Iterator[tuple[str, Graph]]:
    """Yield DAGs whose vertices and edges are in random order."""
    spokes = range(1, PAST_ONE_BLOCK + 1)
    found = [
        ("the empty graph", dag([], 0)),
        ("roots alone", dag([], 3)),
        ("one arc", dag([(0, 1)])),
        ("two roots with one child", dag([(0, 2), (1, 2)])),
        *[("a shortcut", dag([(0, 1), (1, 2), (0, 2)]))] * 3,
        ("a diamond", dag([(0, 1), (0, 2), (1, 3), (2, 3)])),
        ("all forward arcs", dag(list(combinations(range(6), 2)))),
        ("a long path", dag([(v, v + 1) for v in range(60)])),
        ("a hub", dag([(0, v) for v in spokes])),
    ]
    for n, m in [(4, 4), (5, 6), (6, 9), (7, 9), (9, 16), (30, 70)]:
        edges = generators.erdos_renyi(n, m, seed=seed_from(rng)).edges
        found.append(("a random DAG", dag(np.sort(edges, axis=1), n)))
    yield from ((label, relabelled(g, rng)) for label, g in found)


def on_lattice(rng: Rng, n: int, m: int) -> Graph:
    """Return a DAG of up to 8 vertices whose arcs point rightwards, and do not cross."""
    cells = [divmod(k, 3) for k in range(1, n + 1)]
    arcs = [
        (u, v)
        for u, v in permutations(range(n), 2)
        if (cells[v][0] - cells[u][0], cells[v][1] - cells[u][1]) in [(1, 0), (0, 1), (1, -1)]
    ]
    places = [(column + row / 2, -0.8 * row) for column, row in cells]
    return dag([arcs[k] for k in rng.permutation(len(arcs))[:m]], n, places)


def roots(g: Graph) -> list[int]:
    return sorted(set(range(g.n)) - set(g.edges[:, 1].tolist()))


def children(g: Graph, v: int) -> list[int]:
    return g.neighbors[g.offsets[v] : g.offsets[v + 1]].tolist()


def levels(g: Graph) -> np.ndarray:
    """Return the arcs on the longest path to each vertex."""
    level = np.zeros(g.n, np.int32)
    for k, generation in enumerate(nx.topological_generations(g.to_networkx())):
        level[generation] = k
    return level


def path_counts(g: Graph) -> list[int]:
    """Return how many paths start at each vertex, as Python integers."""
    count = [1] * g.n
    for v in np.argsort(-levels(g)).tolist():
        count[v] += sum(count[w] for w in children(g, v))
    return count


def level_count(g: Graph) -> dict[str, int]:
    return {"L": int(levels(g).max(initial=-1)) + 1}
