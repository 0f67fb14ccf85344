"""PageRank, in the form that lets the rank of dangling vertices leak."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib.grading.exercise import Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, graphs, relabelled
from gpulib.graph import Graph


def _directed(arcs: Any, n: int | None = None) -> Graph:
    return Graph.from_edges(arcs, n, directed=True)


def _leaky(g: Graph, alpha: float, beta: float = 1) -> np.ndarray:
    system, (tail, head) = np.eye(g.n), g.edges.T
    system[head, tail] -= alpha / g.degrees[tail]
    return np.linalg.solve(system, np.full(g.n, float(beta)))


def _collapsed(g: Graph, last: int) -> tuple[float, float, float]:
    factor, extra, v = 1.0, 0.0, last
    while v != 0:
        (u,) = g.edges[g.edges[:, 1] == v, 0]
        factor, extra, v = factor / (2 * g.degrees[u]), extra + factor, u
    return float(factor), float(extra), float(_leaky(g, 0.5)[0])


def _own_chain(rng: Rng) -> Inputs:
    """Draw a chain from vertex 0 back to it, with vertices that it feeds and that feed it."""
    last, sinks, feeders = (int(rng.integers(*span)) for span in [(2, 6), (1, 3), (1, 3)])
    arcs, n = list(pairwise([*range(last + 1), 0])), last + 1 + sinks + feeders
    arcs += [(0, last + 1 + k) for k in range(sinks)]
    for v in range(n - feeders, n):
        arcs += [(v, 0), (v, last + 1 if rng.random() < 0.5 else v - 1)][: rng.integers(1, 3)]
    if rng.random() < 0.7:  # One more vertex both takes rank from vertex 0 and returns it.
        arcs += [(0, n), (n, 0), (n, last + 1)][: rng.integers(2, 4)]
    return {"g": _directed(arcs), "last": last}


CHAIN = HandExercise(
    id="chain_by_hand",
    title="Collapse a chain",
    points=2,
    statement=r"""
        To keep the arithmetic easy, let $\alpha = 1/2$ and $\beta = 1$. The leaky ranks of the
        directed graph `g` then satisfy

        $$y_v = 1 + \frac{1}{2} \sum_{u \to v} \frac{y_u}{\mathrm{out}(u)}.$$

        Here $\mathrm{out}(u)$ is the number of arcs that leave $u$. A chain leads from vertex 0 to
        the vertex `last`. Find the numbers `factor` and `extra` for which the rank of `last` is
        `factor` times $y_0$, plus `extra`. Then use them to find $y_0$. Write a fraction as a
        division, such as `2 / 3`: a rounded decimal is not accepted.
        """,
    stub="""
        # (factor, extra, y0): three numbers
        chain_by_hand = ...
        """,
    hints=(
        "Substitute one vertex at a time. Vertex 0 shares its rank among all its arcs, not only "
        "the one that starts the chain.",
        "Write every in-neighbour of vertex 0 in terms of y0. One equation in one unknown is left.",
    ),
    example={"g": _directed([(0, 1), (1, 2), (2, 0)]), "last": 2},
    given={"g": _directed([(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (5, 0)]), "last": 3},
    expected=_collapsed,
    vary=_own_chain,
    returns=("factor", "extra", "y0"),
)


def _acyclic_graphs(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    found = [(label, g) for label, g in graphs(rng) if g.n <= 30 or label == "a hub"]
    dags = [(label, _directed(np.sort(g.edges, axis=1), g.n)) for label, g in found]
    dags.append(("a short cut", _directed([(0, 1), (1, 2), (0, 2), (2, 3)])))
    dags.append(("a long path", _directed(list(pairwise(range(70))))))
    dags.append(("a wide, shallow tree", _directed([((v - 1) // 4, v) for v in range(1, 341)])))
    for label, g in dags:
        yield label, {"g": relabelled(g, rng), "alpha": float(rng.choice([0.5, 0.75, 0.85]))}


def _long_citation(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    order, rank, alpha = rng.permutation(n), np.empty(n), 0.999
    rank[order] = np.cumsum(alpha ** np.arange(n))
    yield "a very long path", {"g": _directed(list(pairwise(order))), "alpha": alpha}, rank


def _shape(g: Graph) -> dict[str, int]:
    levels = nx.dag_longest_path_length(g.to_networkx()) + 1
    return {"levels": levels, "degree": int(np.bincount(g.edges.ravel()).max(initial=0))}


ACYCLIC = KernelExercise(
    id="rank_acyclic",
    title="PageRank without iteration",
    points=5,
    statement=r"""
        Papers cite only older papers, so every strong component of a citation graph is one vertex.
        Taking the components in order then leaves nothing to iterate. For the directed acyclic
        graph `g`, return a buffer of floats that holds the leaky ranks with $\beta = 1$:

        $$y_v = 1 + \alpha \sum_{u \to v} \frac{y_u}{\mathrm{out}(u)}.$$

        `g.offsets` and `g.neighbors` list the arcs that leave each vertex, and arc `e` goes from
        `g.src[e]` to `g.dst[e]`. The work must be linear, so a round cannot afford to look at every
        vertex. In the budget, `levels` is the number of vertices on a longest path, and `degree`
        is the most arcs at one vertex, in and out together.
        `full(n, 1.0, float)` makes a buffer of floats.
        """,
    stub="""
        def rank_acyclic(g, alpha):
            raise NotImplementedError
        """,
    hints=(
        "Count the arcs into each vertex. A vertex is ready to push its rank when all of them have "
        "delivered. Keep the ready vertices in a queue, and launch once for each level.",
        "`atomic_add` returns the old value, so just one thread sees a count fall to zero. It "
        "queues that vertex for the next launch.",
    ),
    example={"g": _directed([(0, 1), (0, 2), (1, 2), (2, 3)]), "alpha": 0.5},
    cases=_acyclic_graphs,
    expected=lambda g, alpha: _leaky(g, alpha),
    returns=("rank",),
    measure=_shape,
    deep=Deep(_long_citation, compiled=1100, traced=150),
    budget={
        "work": "30 * (n + m) + 20",
        "depth": "(16 * degree + 30) * levels + 30",
        "launches": "4 * levels + 12",
        "readbacks": "2 * levels + 2",
    },
)
