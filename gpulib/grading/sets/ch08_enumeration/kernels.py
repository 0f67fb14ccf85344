"""Intersections put to new uses: queries, samples, updates and peeling."""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any

import numpy as np

from gpulib import generators
from gpulib.grading.exercise import Case, Deep, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, graphs, ints, relabelled, seed_from
from gpulib.graph import Graph

KITE = Graph.from_edges([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)])
ROWS = """
        The neighbours of $v$ are `g.neighbors[g.offsets[v]:g.offsets[v + 1]]`, in increasing order.
        """
EDGE_IDS = """Edge $e$ joins `g.src[e]` to `g.dst[e]`, and `g.edge_ids[i]` is the edge behind
        `g.neighbors[i]`.
        """


def _near(g: Graph) -> list[set[int]]:
    return [set(g.neighbors[g.offsets[v] : g.offsets[v + 1]].tolist()) for v in range(g.n)]


def _graphs(rng: Rng, least: int = 0) -> Iterator[tuple[str, Graph]]:
    """The usual small graphs, and some that are rich in triangles."""
    yield from ((label, g) for label, g in graphs(rng, least) if g.m < 100)
    for n, m in [(5, 8), (7, 14), (12, 34)]:
        yield "a dense graph", relabelled(generators.erdos_renyi(n, m, seed=seed_from(rng)), rng)
    spokes = [(0, v) for v in range(1, 261)]
    rim = [(v, v + 1) for v in range(1, 20)]
    yield "a hub with a few triangles", relabelled(Graph.from_edges(spokes + rim), rng)


def _many_triangles(rng: Rng) -> Graph:
    """Return a wide graph with small degrees: 160 triangles, joined in a row."""
    sides = [pair for v in range(0, 480, 3) for pair in combinations(range(v, v + 3), 2)]
    return relabelled(Graph.from_edges(sides + [(v - 1, v) for v in range(3, 480, 3)]), rng)


def _shorter(g: Graph, pairs: np.ndarray) -> dict[str, int]:
    lesser = g.degrees[pairs].min(axis=1)
    return {"total": int(lesser.sum()), "most": int(lesser.max(initial=0))}


def _queries(rng: Rng) -> Iterator[Case]:
    for label, g in _graphs(rng, least=2):
        pairs = [tuple(rng.permutation(g.n)[:2]) for _ in range(min(g.n, 20))]
        hub = int(g.degrees.argmax())
        pairs += [pair for v in range(min(g.n, 9)) if v != hub for pair in ((hub, v), (v, hub))]
        yield label, {"g": g, "u": ints(pairs)[:, 0].copy(), "v": ints(pairs)[:, 1].copy()}


def _mutual(g: Graph, u: np.ndarray, v: np.ndarray) -> list[int]:
    near = _near(g)
    return [len(near[a] & near[b]) for a, b in zip(u, v, strict=True)]


MUTUAL = KernelExercise(
    id="mutual_friends",
    title="Mutual friends",
    points=3,
    statement="""
        For each of $q$ queries, return the number of vertices that are neighbours of both `u[i]`
        and `v[i]`. The two are different vertices, and need not be joined.

        The graph is not oriented, and either vertex may be a hub. A query may cost only about the
        *smaller* of its two degrees, times a logarithm. In the budget, `total` is the sum of those
        smaller degrees, and `most` is the largest of them.
        """
    + ROWS,
    stub="""
        def mutual_friends(g, u, v):
            raise NotImplementedError
        """,
    hints=(
        "A merge may read the whole of the hub's row. Which intersection does not?",
        "Walk the shorter row, and write a `@device` function that searches the longer.",
    ),
    example={"g": KITE, "u": ints([0, 1, 0]), "v": ints([3, 2, 4])},
    cases=_queries,
    expected=_mutual,
    returns=("mutual",),
    measure=lambda g, u, v: {"q": len(u), **_shorter(g, np.column_stack([u, v]))},
    budget={
        "work": "24 * q + 3 * total * (log(n) + 3)",
        "depth": "24 + 3 * most * (log(n) + 3)",
        "launches": "3",
    },
)


def _tickets(rng: Rng) -> Iterator[Case]:
    for label, g in _graphs(rng, least=3):
        if wedges := int((g.degrees * (g.degrees - 1)).sum()):
            drawn = [0, wedges - 1, *rng.permutation(wedges)[:30]]
            yield label, {"g": g, "ticket": ints(drawn)}
    yield "many triangles", {"g": _many_triangles(rng), "ticket": ints(rng.integers(2000, size=90))}


def _closed(g: Graph, ticket: np.ndarray) -> list[int]:
    near = _near(g)
    wedges = [pair for around in near for pair in permutations(sorted(around), 2)]
    return [int(wedges[t][0] in near[wedges[t][1]]) for t in ticket]


WEDGES = KernelExercise(
    id="sample_wedges",
    title="Sample the wedges",
    points=4,
    statement="""
        To estimate the transitivity of a huge graph, it is enough to test some thousands of random
        wedges. The difficulty is to draw them uniformly without listing them all.

        Take a wedge to be a triple $(c, a, b)$, in which $a$ and $b$ are different neighbours of
        the centre $c$. So $c$ has $\\deg(c)(\\deg(c) - 1)$ of them. Number all the wedges from 0,
        in order of $c$, then of $a$, then of $b$. For each of the $q$ numbers in `ticket`, return 1
        if that wedge's $a$ and $b$ are joined, and 0 if not. The numbers fit in int32.
        """
    + ROWS,
    stub="""
        def sample_wedges(g, ticket):
            raise NotImplementedError
        """,
    hints=(
        "Scan the numbers of wedges, and find a ticket's centre by binary search. Beware of "
        "centres with no wedge, which repeat a prefix sum.",
        "Divide what is left of the ticket by deg(c) − 1. The quotient is the place of a in the "
        "row. The remainder is the place of b among the others.",
    ),
    example={"g": KITE, "ticket": ints([0, 3, 5, 19])},
    cases=_tickets,
    expected=_closed,
    returns=("closed",),
    measure=lambda ticket: {"q": len(ticket)},
    allow=("scan",),
    budget={
        "work": "40 * n + q * (4 * log(n) + 30) + 60",
        "depth": "16 * log(n) + 160",
        "launches": "8",
    },
)


def _updates(rng: Rng) -> Iterator[Case]:
    for label, g in _graphs(rng):
        yield label, {"g": g, "is_new": ints(rng.random(g.m) < 0.5)}
        if 2 < g.m < 16:
            yield f"{label}, all new", {"g": g, "is_new": ints([1] * g.m)}
    g = generators.complete(24)
    yield "one new edge in a clique", {"g": g, "is_new": ints(rng.permutation(g.m) == 0)}
    g = _many_triangles(rng)
    yield "many triangles", {"g": g, "is_new": ints(rng.random(g.m) < 0.2)}


def _gained(g: Graph, is_new: np.ndarray) -> int:
    near = _near(g)
    return len({frozenset((u, v, w)) for u, v in g.edges[is_new == 1] for w in near[u] & near[v]})


NEW_TRIANGLES = KernelExercise(
    id="new_triangles",
    title="Keep the count up to date",
    points=4,
    statement="""
        A batch of edges has just been added to a graph. `g` is the graph afterwards, and
        `is_new[e]` is 1 if edge $e$ is in the batch, or else 0. Return, as a Python number, how
        many triangles the graph has gained. A triangle may have one, two or three new edges.

        Counting afresh is too dear: only new edges may intersect lists. In the budget, `total` is
        the sum over the new edges of the smaller degree of their ends, and `most` is the largest
        term of that sum.
        """
    + ROWS
    + EDGE_IDS,
    stub="""
        def new_triangles(g, is_new):
            raise NotImplementedError
        """,
    hints=(
        "Start from your Mutual friends. How often is a triangle with two new edges seen?",
        "Give each triangle one owner, such as its new edge of least number.",
    ),
    example={"g": KITE, "is_new": ints([1, 1, 0, 0, 0, 1])},
    cases=_updates,
    expected=_gained,
    returns=("gained",),
    measure=lambda g, is_new: _shorter(g, g.edges[is_new == 1]),
    allow=("reduce",),
    budget={
        "work": "12 * m + 3 * total * (log(n) + 10) + 40",
        "depth": "3 * most * (log(n) + 8) + 8 * log(m) + 60",
        "launches": "5",
        "readbacks": "1",
    },
)


def _peeled(g: Graph, k: int) -> tuple[np.ndarray, int]:
    """Return the edges that stay, and the rounds taken if each removes all that it can."""
    alive, rounds = np.ones(g.m, bool), 1
    while True:
        near = _near(Graph.from_edges(g.edges[alive], g.n))
        weak = alive & (ints([len(near[u] & near[v]) for u, v in g.edges]) < k - 2)
        if not weak.any():
            return alive, rounds
        alive, rounds = alive & ~weak, rounds + 1


def _between_hubs(n: int) -> list[tuple[int, int]]:
    """Only the ends of this path lack triangles, so it unravels a vertex or two in each round."""
    fans = [(hub, v) for hub in (0, 1) for v in range(2, n)]
    return fans + [(v, v + 1) for v in range(2, n - 1)]


def _trusses(rng: Rng) -> Iterator[Case]:
    for label, g in _graphs(rng):
        yield label, {"g": g, "k": 4 if g.n in (6, 7, 12) else 3}
    strip = [(v - back, v) for v in range(4, 12) for back in (1, 2)]
    g = Graph.from_edges([*combinations(range(4), 2), *strip])
    yield "a clique with a strip of triangles", {"g": relabelled(g, rng), "k": 4}
    g = Graph.from_edges(_between_hubs(30))
    yield "a path between two hubs", {"g": relabelled(g, rng), "k": 4}
    g = Graph.from_edges([*combinations(range(6), 2), *combinations(range(5, 10), 2)])
    yield "cliques of six and five", {"g": relabelled(g, rng), "k": 6}


def _long_peeling(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    g = relabelled(Graph.from_edges([*_between_hubs(n), *combinations(range(n, n + 4), 2)]), rng)
    in_clique = (g.degrees[g.edges] == 3).all(axis=1)
    yield "a very long path between two hubs, and a clique", {"g": g, "k": 4}, ints(in_clique)


TRUSS = KernelExercise(
    id="peel_to_truss",
    title="Peel to a truss",
    points=5,
    statement="""
        The *$k$-truss* of a graph is the largest set of edges in which every edge lies in at least
        $k - 2$ triangles made of edges of the set. It picks out close groups. For $k \\ge 3$,
        return a buffer that holds 1 for each edge of the $k$-truss, and 0 for the others.

        Removing an edge can leave others with too few triangles, so work in rounds. In the budget,
        `rounds` is how many it takes if each removes every edge that has too few, counting the last
        round, which removes none. `total` is the sum over all edges of the smaller degree of their
        ends, and `most` is the largest term of that sum.
        """
    + ROWS
    + EDGE_IDS,
    stub="""
        def peel_to_truss(g, k):
            raise NotImplementedError
        """,
    hints=(
        "Leave the graph as it is, and keep a flag for each edge. A triangle counts only while "
        "both of its other edges are alive.",
        "Have any thread that removes an edge raise one shared flag, and read it back after each "
        "round.",
    ),
    example={"g": KITE, "k": 3},
    cases=_trusses,
    expected=lambda g, k: _peeled(g, k)[0].astype(int),
    returns=("alive",),
    deep=Deep(_long_peeling, compiled=1100, traced=64),
    measure=lambda g, k: {"rounds": _peeled(g, k)[1], **_shorter(g, g.edges)},
    budget={
        "work": "rounds * (24 * m + 3 * total * (log(n) + 6) + 10)",
        "depth": "rounds * (3 * most * (log(n) + 6) + 30)",
        "launches": "4 * rounds + 3",
        "readbacks": "rounds + 1",
    },
)
