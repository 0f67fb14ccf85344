"""Separation pairs: in a graph, in its SPQR tree and on an ear."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from gpulib import generators, viz
from gpulib.grading.exercise import Case, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import PAST_ONE_BLOCK, Rng, drawn_clearly, ints, relabelled
from gpulib.grading.personal import renamed, until
from gpulib.graph import Graph
from gpulib.triconnectivity.components import separation_pairs, triconnected_components
from gpulib.triconnectivity.splits import KINDS


def _describe(g: Graph) -> tuple[Any, ...]:
    parts = triconnected_components(g, method="sequential")
    sizes = [
        sorted(len(p.edges) + len(p.virtual_edges) for p in parts if p.kind == kind)
        for kind in KINDS
    ]
    return *sizes, len(parts.separation_pairs())


# Four cycles, a clique and a wheel. Each is without its edge 0-1, along which it is glued.
_PIECES = [
    *(list(pairwise([0, *range(2, size), 1])) for size in (3, 4, 5, 6)),
    [(0, 2), (0, 3), (1, 2), (1, 3), (2, 3)],
    [(1, 2), (2, 3), (0, 3), (0, 4), (1, 4), (2, 4), (3, 4)],
]


def _own_graph(rng: Rng) -> Inputs:
    """Draw a graph of 10 to 12 vertices with parts of all three kinds."""

    def glued() -> Graph:
        edges, n = [(0, 1)], 2
        for turn in range(rng.integers(4, 6)):
            piece, at = _PIECES[rng.integers(len(_PIECES))], rng.integers(len(edges))
            name = [*edges[at], *range(n, n + max(map(max, piece)) - 1)]
            edges += [(name[u], name[v]) for u, v in piece]
            n = name[-1] + 1
            if turn and rng.random() < 0.4:
                del edges[at]
        return Graph.from_edges(edges)

    def suits(g: Graph) -> bool:
        if not (10 <= g.n <= 12 and g.m <= 17):
            return False
        bonds, polygons, rigid, _ = _describe(g)
        return bool(bonds and len(polygons) >= 2 and rigid)

    return {"g": drawn_clearly(renamed(until(glued, suits), rng))}


_BEYOND = [(4, 6), (4, 7), (5, 6), (5, 7), (6, 8), (8, 9), (7, 9)]
PARTS = HandExercise(
    id="spqr_by_hand",
    title="Split a graph into its parts",
    points=3,
    statement="""
        Find the triconnected components of `g`. Split it at two vertices, giving each side at least
        two edges and a new virtual edge between those vertices, until every part is a *bond* (three
        or more edges on two vertices), a *polygon* (a cycle) or *rigid* (simple and triconnected).
        No two polygons may share a virtual edge, and nor may two bonds. The *size* of a part is its
        number of edges, real and virtual together.

        Give the sizes of the bonds, of the polygons and of the rigid parts, as three lists in
        increasing order. Then give the number of separation pairs of `g`: the pairs of vertices
        whose removal disconnects it.
        """,
    stub="""
        # (bonds, polygons, rigid, pairs): three lists of sizes, and a number
        spqr_by_hand = ...
        """,
    hints=(
        "Start with the paths of vertices of degree 2. Each leaves a virtual edge behind. Where "
        "that lies beside another edge, there is a bond.",
        "Count each virtual pair once, even at a bond, and add the diagonals of the polygons.",
    ),
    example={
        "g": Graph.from_edges([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (0, 4), (1, 4)])
    },
    given={
        "g": Graph.from_edges([(0, 1), (0, 2), (1, 2), (0, 3), (3, 4), (4, 5), (5, 1), *_BEYOND])
    },
    vary=_own_graph,
    expected=_describe,
    returns=("bonds", "polygons", "rigid", "pairs"),
)


def _glued(count: int, rng: Rng) -> Graph:
    """Glue cycles and cliques along edges, some of which are then deleted."""
    edges, n = [(0, 1)], 2
    for turn in range(count):
        rigid, at = rng.random() < 0.35, int(rng.integers(len(edges)))
        new = list(range(n, n + (2 if rigid else int(rng.integers(1, 4)))))
        path = [edges[at][0], *new, edges[at][1]]
        added = combinations(path, 2) if rigid else pairwise(path)
        edges += [edge for edge in added if edge != edges[at]]
        n += len(new)
        if turn and rng.random() < 0.5:
            del edges[at]
    return Graph.from_edges(edges)


def _as_arrays(g: Graph) -> Inputs:
    parts = triconnected_components(g, method="sequential")
    corners = ints([(p, v) for p, part in enumerate(parts) for v in part.vertices])
    return {
        "g": g,
        "n": g.n,
        "kind": ints([KINDS.index(kind) for kind in parts.kinds]),
        "parent": ints(parts.parent),
        "a": ints([-1, *parts.pairs[:, 0]]),
        "b": ints([-1, *parts.pairs[:, 1]]),
        "part": ints(corners[:, 0]),
        "vertex": ints(corners[:, 1]),
    }


def _spqr_trees(rng: Rng) -> Iterator[Case]:
    found = [("a cycle", generators.cycle(n)) for n in (3, 4, 5, PAST_ONE_BLOCK)]
    found += [("a complete graph", generators.complete(5)), ("a ladder", generators.grid(2, 40))]
    for paths in (3, 100):
        edges = [(end, 2 + i) for i in range(paths) for end in (0, 1)]
        found.append(("many paths between two hubs", Graph.from_edges(edges)))
    found += [("a random graph", _glued(count, rng)) for count in (2, 2, 3, 3, 4, 5, 7, 10, 70)]
    for label, g in found:
        yield label, _as_arrays(relabelled(g, rng))
    yield (
        "a bond at the root",
        _as_arrays(Graph.from_edges([(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)])),
    )


PARTNERS = KernelExercise(
    id="count_partners",
    title="Count the dangerous partners",
    points=4,
    statement="""
        Before a router is taken down, we want to know how many others would become cut vertices.
        Return a buffer that holds, for each of the `n` vertices, the number of separation pairs
        that it belongs to. You get the SPQR tree of a biconnected graph `g` with `m` edges, but not
        `g`.

        - `kind[p]` is 0 if part `p` is a bond, 1 if it is a polygon, and 2 if it is rigid.
        - Part `p` shares the virtual edge from `a[p]` to `b[p]` with part `parent[p]`. All three
          are -1 for part 0, the root.
        - `part` and `vertex` list the vertices of every part: `vertex[i]` is in part `part[i]`.

        Two vertices are a separation pair if a virtual edge joins them, or if they are *corners*
        (vertices) of one polygon and not neighbours on it. Several virtual edges name one pair only
        when they all belong to one bond, and that pair counts once. No two bonds share a virtual
        edge. There may be quadratically many pairs, but you have linear work and constant depth.
        """,
    stub="""
        def count_partners(n, kind, parent, a, b, part, vertex):
            raise NotImplementedError
        """,
    hints=(
        "Count the corners of each polygon first. With how many of them does one corner make a "
        "diagonal?",
        "All the tree edges at a bond name the same pair. Let the bond's own thread count it, or "
        "one of those edges. Take care when the bond is the root, and has no `a` and `b`.",
    ),
    example={
        "g": Graph.from_edges([(0, 2), (2, 3), (3, 1), (0, 1), (0, 4), (1, 4)]),
        "n": 5,
        "kind": ints([1, 0, 1]),
        "parent": ints([-1, 0, 1]),
        "a": ints([-1, 0, 0]),
        "b": ints([-1, 1, 1]),
        "part": ints([0, 0, 0, 0, 1, 1, 2, 2, 2]),
        "vertex": ints([0, 1, 3, 2, 0, 1, 0, 1, 4]),
    },
    cases=_spqr_trees,
    expected=lambda g: np.bincount(separation_pairs(g, method="sequential").ravel(), minlength=g.n),
    returns=("partners",),
    budget={"work": "40 * (n + m)", "depth": "50", "launches": "10"},
    draw=lambda g: viz.draw_graph(g),
)


def _ear(slots: int, stars: list[Any], stretches: Any) -> Inputs:
    legs = ints([(slot, s) for s, star in enumerate(stars) for slot in star]).reshape(-1, 2)
    ends = ints(stretches).reshape(-1, 2)
    columns = {"slot": legs[:, 0], "star": legs[:, 1], "a": ends[:, 0], "b": ends[:, 1]}
    return {"slots": slots, "stars": len(stars)} | {k: ints(v) for k, v in columns.items()}


def _ears(rng: Rng) -> Iterator[Case]:
    def stretches(slots: int, most: int) -> np.ndarray:
        return rng.permutation(np.column_stack(np.triu_indices(slots, 2)))[:most]

    yield "no star", _ear(3, [], [(0, 2)])
    yield "no stretch", _ear(3, [[0, 2]], [])
    for star in ([0, 2], [1, 3], [0, 1, 3], [0, 2, 3], [1]):
        yield "one star", _ear(4, [star], stretches(4, 3))
    for slots, count in [(5, 2), (5, 3), (6, 2), (7, 3), (9, 3), (12, 4), (40, 8)]:
        stars = [rng.choice(slots, rng.integers(2, 4), replace=False) for _ in range(count)]
        yield "random stars", _ear(slots, stars, stretches(slots, 30))
    yield "a hub", _ear(70, [rng.permutation(70)[:60]], [(0, 69), *stretches(70, 20)])
    long = 2 * PAST_ONE_BLOCK
    nested = [(i, long - 1 - i) for i in range(long // 2 - 1)]
    yield "a long ear with nested stars", _ear(long, nested, [*nested, *stretches(long, 40)])


def _cut_off(slot: np.ndarray, star: np.ndarray, a: np.ndarray, b: np.ndarray) -> list[int]:
    return [
        int(set(star[(x < slot) & (slot < y)]).isdisjoint(star[(slot < x) | (y < slot)]))
        for x, y in zip(a, b, strict=True)
    ]


def _draw_ear(slots: int, stars: int, slot: np.ndarray, star: np.ndarray) -> Any:
    edges = [(i, i + 1) for i in range(slots - 1)] + list(zip(slot, slots + star, strict=True))
    centres = [(slot[star == s].mean(), slots / 4 * (1 + s / stars)) for s in range(stars)]
    return viz.draw_graph(
        Graph.from_edges(edges, slots + stars),
        [(i, 0) for i in range(slots)] + centres,
        labels=slots <= 20 and [*range(slots), *(f"s{s}" for s in range(stars))],
        vertex_states={"star": range(slots, slots + stars)},
    )


STRETCHES = KernelExercise(
    id="flag_cut_stretches",
    title="Ask the ear graph",
    points=4,
    statement="""
        An ear has its vertices in slots 0 to `slots - 1`, and its stars are numbered 0 to
        `stars - 1`. Leg `i` attaches star `star[i]` at slot `slot[i]`. Stars may interlace, and
        several may have legs at one slot.

        Question `q` removes the slots `a[q]` and `b[q]`, where `a[q] + 2 <= b[q]`. The stretch
        between them is *cut off* unless some star has a leg strictly between them, and another leg
        below `a[q]` or above `b[q]`. Return a buffer with 1 for each question whose stretch is cut
        off, and 0 for the others. No thread has time to walk along a stretch.

        On the host, `minima_table(values)` prepares a buffer for range minima. In a kernel,
        `range_min(table, len(values), start, stop)` is then the least of `values[start:stop]`,
        which must not be empty. In the budget, `size` counts slots, stars, legs and questions
        together.
        """,
    stub="""
        from gpulib.primitives import minima_table, range_min


        def flag_cut_stretches(slots, stars, slot, star, a, b):
            raise NotImplementedError
        """,
    hints=(
        "Find the span of each star. Then find, for each slot, how far left and how far right the "
        "stars with a leg there can reach. Both steps have many threads writing to one cell.",
        "A maximum is the minimum of the negated values.",
    ),
    example=_ear(6, [[0, 2], [1, 3]], [(0, 2), (0, 3), (1, 4), (3, 5)]),
    cases=_ears,
    expected=_cut_off,
    returns=("is_cut_off",),
    measure=lambda slots, stars, slot, a: {"size": slots + stars + len(slot) + len(a)},
    budget={
        "work": "40 * size",
        "depth": "300 + 12 * log(slots)",
        "launches": "14 + 2 * log(slots)",
    },
    allow=("minima_table", "range_min"),
    draw=_draw_ear,
)
