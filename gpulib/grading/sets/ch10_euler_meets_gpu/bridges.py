"""Low and high, and what the bridges that they find can tell us."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from gpulib import viz
from gpulib.grading.exercise import Case, Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, ints, long_path, trees
from gpulib.grading.personal import tree_in_preorder, until
from gpulib.grading.sets.ch10_euler_meets_gpu.trees import ancestors, pairs, route, toured
from gpulib.graph import Graph

Edges = list[tuple[int, int]]


def _extremes(parent: np.ndarray, non_tree: Edges) -> tuple[np.ndarray, np.ndarray]:
    preorder = toured(parent)["preorder"]
    reached: list[list[int]] = [[] for _ in parent]
    own = [(v, v) for v in range(len(parent))]
    for near, far in [*own, *non_tree, *((b, a) for a, b in non_tree)]:
        for top in ancestors(parent, near):
            reached[top].append(preorder[far])
    return ints([min(row) for row in reached]), ints([max(row) for row in reached])


def _below_bridges(parent: np.ndarray, non_tree: Edges) -> set[int]:
    """Return the lower ends of the tree edges that no fundamental cycle covers."""
    ends = set(np.flatnonzero(parent != -1).tolist())
    for a, b in non_tree:
        ends -= set(ancestors(parent, a)) ^ set(ancestors(parent, b))
    return ends


def _draw(parent: np.ndarray, non_tree: Edges) -> Any:
    branches = [(v, above) for v, above in enumerate(parent) if above != -1]
    graph = Graph.from_edges([*branches, *non_tree], len(parent))
    states = {"non-tree edge": range(len(branches), graph.m)}
    look: dict[str, Any] = {"edge_states": states, "colors": {"non-tree edge": "orange"}}
    return viz.draw_graph(graph, viz.tree_layout(parent), **look)


def _by_hand(parent: np.ndarray, non_tree: Edges) -> tuple[np.ndarray, np.ndarray, list[int]]:
    return *_extremes(parent, non_tree), sorted(_below_bridges(parent, non_tree))


def _own_network(rng: Rng) -> Inputs:
    """Draw a graph with bridges, and with subtrees from which only low or only high escapes."""

    def make() -> Inputs:
        parent = tree_in_preorder(rng, 11)
        depth = [len(ancestors(parent, v)) for v in range(11)]
        short = [  # These edges pass through no vertex in the picture.
            (a, b)
            for a, b in combinations(range(11), 2)
            if parent[b] != a
            and abs(depth[a] - depth[b]) <= 1
            and not {depth[a], depth[b]} <= set(depth[a + 1 : b])
        ]
        chosen = sorted(short[k] for k in rng.permutation(len(short))[:3])
        return {"parent": parent, "non_tree": chosen}

    def suits(made: Inputs) -> bool:
        low, high, bridges = _by_hand(**made)
        first, size = np.arange(11), toured(made["parent"])["size"]
        escapes = set(zip(low < first, high >= first + size, strict=True))
        return len(made["non_tree"]) == 3 and 2 <= len(bridges) <= 4 and len(escapes) == 4

    return until(make, suits)


LOW_HIGH = HandExercise(
    id="low_and_high_by_hand",
    title="Find bridges with low and high",
    points=2,
    statement="""
        A graph consists of the spanning tree `parent` and the edges `non_tree`. Each vertex is its
        own preorder number. Take the vertices of the subtree of $v$, together with those that a
        non-tree edge joins to that subtree: the least is the *low* of $v$, and the greatest its
        *high*.

        Give the low and the high of every vertex. Then list, in increasing order, the vertices
        whose edge to their parent is a bridge.
        """,
    stub="""
        # (low, high, below_bridges): three lists
        low_and_high_by_hand = ...
        """,
    hints=(
        "Start at the leaves. A vertex's low is the least of itself, its non-tree neighbours and "
        "its children's lows. A non-tree edge counts at both of its ends.",
        "The edge is a bridge when neither number leaves the subtree's range. The root has no edge "
        "above it.",
    ),
    example={"parent": ints([-1, 0, 1, 1, 0]), "non_tree": [(2, 3)]},
    given={
        "parent": ints([-1, 0, 1, 1, 3, 3, 0, 6, 7, 7, 6]),
        "non_tree": [(4, 5), (3, 7), (9, 10)],
    },
    expected=_by_hand,
    vary=_own_network,
    returns=("low", "high", "below_bridges"),
    draw=_draw,
)


def _network(parent: np.ndarray, non_tree: Edges, queries: Inputs) -> Inputs:
    tree, (low, high) = toured(parent), _extremes(parent, non_tree)
    ends = zip(queries["u"], queries["v"], strict=True)
    lca = ints([min(route(parent, a, b), key=tree["preorder"].__getitem__) for a, b in ends])
    return tree | {"non_tree": non_tree, "low": low, "high": high} | queries | {"lca": lca}


def _networks(rng: Rng) -> Iterator[Case]:
    for label, parent in trees(rng):
        n = len(parent)
        drawn = np.sort(rng.integers(n, size=(n // 4 + 1 if n < 50 else 1, 2))).tolist()
        kept = {(a, b) for a, b in drawn if a != b and parent[a] != b and parent[b] != a}
        yield label, _network(parent, sorted(kept), pairs(parent, rng))
    fork = ints([-1, 0, 0])
    yield "a triangle", _network(fork, [(1, 2)], pairs(fork, rng))
    yield "no query", _network(fork, [], {"u": ints([]), "v": ints([])})


def _crossed(parent: np.ndarray, non_tree: Edges, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    below = _below_bridges(parent, non_tree)
    used = (
        set(ancestors(parent, a)) ^ set(ancestors(parent, b)) for a, b in zip(u, v, strict=True)
    )
    return ints([len(lower_ends & below) for lower_ends in used])


def _many_bridges(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    order, parent = long_path(rng, n)
    depth, down = ints(np.argsort(order)), ints([n - 1, *rng.integers(n, size=7)])
    tree = {"parent": parent, "non_tree": [], "preorder": depth, "size": n - depth}
    extremes = {"low": depth, "high": ints(np.full(n, n - 1))}
    root = order[[0] * 8]
    yield "a very long path", tree | extremes | {"u": order[down], "v": root, "lca": root}, down


BETWEEN = KernelExercise(
    id="bridges_between",
    title="How many bridges lie between?",
    points=5,
    statement="""
        A connected graph of $n \\ge 1$ vertices has a rooted spanning tree. Each vertex comes with
        its `preorder` number (from 0), its subtree's `size`, and its `low` and `high`: the least
        and the greatest preorder number in the subtree, or one non-tree edge away from it. All four
        buffers are indexed by vertex, and a vertex need not be its own preorder number. There are
        $q$ queries: `u[i]` and `v[i]`, whose lowest common ancestor in the tree is `lca[i]`.

        Return, for each query, the number of edges whose failure alone would cut `u[i]` off from
        `v[i]`. The pictures show `parent` and `non_tree`, but your function gets neither.
        """,
    stub="""
        def bridges_between(preorder, size, low, high, u, v, lca):
            raise NotImplementedError
        """,
    hints=(
        "Those edges are the bridges on the tree path from u to v. If each vertex knew how many "
        "bridges lie between it and the root, a query would be like the formula for a distance.",
        "A bridge adds 1 to a whole subtree, which is a range in preorder. Add 1 where the range "
        "starts, subtract 1 just past its end, and scan. Several ranges can end at one place.",
        "`scan` returns one more sum than it has values, starting with 0.",
    ),
    example=_network(
        ints([-1, 0, 1, 1, 0]), [(2, 3)], {"u": ints([2, 2, 0]), "v": ints([3, 4, 3])}
    ),
    cases=_networks,
    expected=_crossed,
    returns=("count",),
    deep=Deep(_many_bridges, compiled=2100, traced=2100),
    allow=("scan", "gather", "scatter"),
    draw=_draw,
    measure=lambda u: {"q": len(u)},
    budget={"work": "50 * n + 20 * q + 60", "depth": "12 * log(n) + 120", "launches": "12"},
)
