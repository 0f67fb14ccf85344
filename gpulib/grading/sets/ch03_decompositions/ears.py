"""Finding, inspecting and using ear decompositions."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib import verify
from gpulib.ears.decomposition import ear_decomposition
from gpulib.grading.exercise import Case, HandExercise, Inputs, KernelExercise, PythonExercise
from gpulib.grading.inputs import Rng, drawn_clearly, ints
from gpulib.grading.personal import connected, until
from gpulib.graph import Graph
from gpulib.verify.common import require, shaped

Ears = list[list[int]]


def _own_graph(rng: Rng) -> Inputs:
    """Draw a biconnected planar graph with triangles, which invite a closed ear."""

    def suits(g: Graph) -> bool:
        h = g.to_networkx()
        return nx.is_biconnected(h) and sum(nx.triangles(h).values()) >= 6 and nx.is_planar(h)

    return {"g": drawn_clearly(until(lambda: connected(rng, 9, 13), suits))}


EARS = HandExercise(
    id="ears_by_hand",
    title="Find open ears",
    points=3,
    statement="""
        In an *open ear decomposition*, ear 0 is a single edge. Each later ear is a path whose two
        ends are different vertices of earlier ears, and whose inner vertices, if it has any, are
        new. Every edge lies on exactly one ear.

        Give the ear number of each edge of `g`, in the order in which the edges are listed. Any
        open ear decomposition will do.
        """,
    stub="""
        # ear: a list with a number for each edge
        ears_by_hand = ...
        """,
    hints=(
        "Ears 0 and 1 together form a cycle. There will be m − n + 2 ears in all.",
        "A cycle that touches the earlier ears at only one vertex is a closed ear. Leave by "
        "another way, and come back to its edges later.",
    ),
    example={"g": Graph.from_edges([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])},
    given={
        "g": Graph.from_edges(
            np.column_stack(
                ([0, 0, 0, 1, 2, 2, 3, 3, 4, 5, 5, 5, 6], [1, 2, 7, 2, 3, 4, 4, 5, 8, 6, 7, 8, 7])
            )
        )
    },
    vary=_own_graph,
    expected=lambda g: ear_decomposition(g, method="sequential").ear,
    verify=verify.ear_decomposition,
    returns=("ear",),
)


def _grown(rng: Rng, count: int, longest: int, closing: float, hub: bool) -> Ears:
    """Grow ears on the edge 0–1. `closing` is the chance that one is closed."""
    ears, n, edges = [[0, 1]], 2, {frozenset((0, 1))}
    while len(ears) < count:
        a, b = rng.choice(n, 2, replace=False).tolist()
        a, b = (0, b or 1) if hub else (a, b)
        b = a if rng.random() < closing else b
        least = 2 if a == b else int(frozenset((a, b)) in edges)
        inner = int(rng.integers(max(least, longest // 3), longest + 1))
        ears.append([a, *range(n, n + inner), b])
        edges |= set(map(frozenset, pairwise(ears[-1])))
        n += inner
    return ears


def _as_graph(ears: Ears, rng: Rng | None = None) -> Inputs:
    rows = np.array([(u, v, k) for k, ear in enumerate(ears) for u, v in pairwise(ear)])
    if rng:
        rows = rng.permutation(rows)
        rows[:, :2] = rng.permuted(rng.permutation(rows[:, :2].max() + 1)[rows[:, :2]], axis=1)
    return {"g": Graph.from_edges(rows[:, :2]), "ear": ints(rows[:, 2]), "count": len(ears)}


def _decompositions(rng: Rng) -> Iterator[Case]:
    yield "one edge", _as_graph([[0, 1]])
    for count in (2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 20, 150):
        yield "random ears", _as_graph(_grown(rng, count, 2, 0.4, False), rng)
    yield "ears on a hub", _as_graph(_grown(rng, 100, 2, 0.5, True), rng)
    yield "long ears", _as_graph(_grown(rng, 4, 200, 0.5, False), rng)


def _closed(g: Graph, ear: np.ndarray, count: int) -> list[int]:
    return [int(len(np.unique(g.edges[ear == k])) == (ear == k).sum()) for k in range(count)]


CLOSED = KernelExercise(
    id="flag_closed_ears",
    title="Spot the closed ears",
    points=5,
    statement="""
        Someone has cut `g` into `count` ears, and `ear[e]` is the number of the ear that holds the
        edge from `g.src[e]` to `g.dst[e]`. Ear 0 is one edge. Each later ear starts and ends on
        earlier ears, and its inner vertices are new. But some may be *closed*: they end at the
        vertex where they start.

        Return a buffer with a cell for each ear: 1 if it is closed and 0 if it is open. The edges
        come in no useful order, an ear may be long, and the depth must be constant.
        """,
    stub="""
        def flag_closed_ears(g, ear, count):
            raise NotImplementedError
        """,
    hints=(
        "A vertex is an inner vertex of the lowest-numbered ear that touches it, and an end of "
        "every other. `atomic_min` finds that ear.",
        "Now each edge can tell whether one of its vertices is an end of its ear. An ear is closed "
        "if its least end is also its greatest. Ear 0 needs care.",
    ),
    example=_as_graph([[0, 1], [0, 2, 1], [2, 3, 4, 2]]),
    cases=_decompositions,
    expected=_closed,
    returns=("closed",),
    budget={"work": "40 * m + 10 * n + 20", "depth": "50", "launches": "10"},
)


def _planted(rng: Rng, n: int, longest: int) -> Inputs:
    """Choose the order first, and then ears that each run one way through it."""
    name = rng.permutation(n)
    ears, placed, waiting = [[0, n - 1]], [0, n - 1], rng.permutation(range(1, n - 1)).tolist()
    while waiting:
        take = int(rng.integers(1, longest + 1))
        inner, waiting = sorted(waiting[:take]), waiting[take:]
        start = rng.choice([v for v in placed if v < inner[0]])
        ears.append([start, *inner, rng.choice([v for v in placed if v > inner[-1]])])
        placed += inner
        chord = sorted(rng.choice(placed, 2, replace=False))
        if rng.random() < 0.3 and all(tuple(chord) not in pairwise(ear) for ear in ears):
            ears.append(chord)
    turned = [ear[::-1] if k and rng.random() < 0.5 else ear for k, ear in enumerate(ears)]
    return _with_order([name[ear].tolist() for ear in turned], name.tolist())


def _with_order(ears: Ears, order: list[int]) -> Inputs:
    return {"g": _as_graph(ears)["g"], "n": len(order), "ears": ears, "planted": lambda: order}


def _orderable(rng: Rng) -> Iterator[Case]:
    yield "one edge", _planted(rng, 2, 1)
    for n in (3, 4, 4, 5, 5, 6, 6, 7, 8, 10, 14, 40, 300):
        yield "random ears", _planted(rng, n, 2)
    yield "long ears", _planted(rng, 300, 150)


def _verify_order(g: Graph, ears: Ears, result: Any) -> None:
    order = shaped(result, g.n, "order")
    require(np.sort(order) == np.arange(g.n), "order should list each vertex once")
    s, t = ears[0]
    require(order[0] == s and order[-1] == t, f"order should start with {s} and end with {t}")
    place = np.argsort(order)
    for side, ends in (("earlier", np.max), ("later", np.min)):
        served = np.isin(np.arange(g.n), [place[s if side == "earlier" else t]])
        served[ends(place[g.edges], axis=1)] = True
        require(served.all(), f"vertex {order[served.argmin()]} has no {side} neighbour")


ORDER = PythonExercise(
    id="st_order",
    title="From ears to an st-order",
    points=5,
    statement="""
        An *st-order* lists the vertices of a graph with $s$ first and $t$ last, so that every other
        vertex has both an earlier neighbour and a later one. Following earlier neighbours from any
        vertex leads to $s$, following later ones leads to $t$, and the two routes never meet, which
        is why networks use such orders to survive a failure.

        You receive the number of vertices `n`, and an open ear decomposition `ears` of a graph `g`.
        Each ear is a list of its vertices, from either end to the other, and `ears[0]` is
        `[s, t]`. Return any st-order as a list. Quadratic time is fine.
        """,
    stub="""
        def st_order(n, ears):
            raise NotImplementedError
        """,
    hints=(
        "Start with `[s, t]`, and keep an st-order of the ears taken so far. Inserting vertices "
        "never takes an earlier or a later neighbour away from an old one.",
        "The two ends of the next ear are already in the list, and they differ. Which way round "
        "must its inner vertices go between them?",
    ),
    example=_with_order([[0, 1], [1, 2, 0], [2, 4, 3, 0]], [0, 3, 4, 2, 1]),
    cases=_orderable,
    expected=lambda planted: planted(),
    verify=_verify_order,
    returns=("order",),
)
