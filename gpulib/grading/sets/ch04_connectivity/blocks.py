"""Aliases, cut vertices and blocks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib import generators, viz
from gpulib.connectivity.blocks import articulation_points, biconnected_components
from gpulib.grading.exercise import RACES, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, graphs, ints, relabelled
from gpulib.grading.personal import until
from gpulib.graph import Graph
from gpulib.verify.common import require, shaped


def _with_chords(parent: list[int], chords: list[tuple[int, int]]) -> Inputs:
    tree = [(above, v) for v, above in enumerate(parent) if above != -1]
    return {"g": Graph.from_edges(tree + chords, len(parent)), "parent": ints(parent)}


def _draw(g: Graph, parent: np.ndarray) -> Any:
    src, dst = g.edges.T
    states = {"non-tree edge": (parent[src] != dst) & (parent[dst] != src)}
    if not g.n:
        return viz.draw_graph(g)
    return viz.draw_graph(g, edge_states=states, parent=parent, title="g, with arrows to parents")


def _draw_levels(g: Graph, parent: np.ndarray) -> Any:
    chords = {"non-tree edge": range(g.n - 1, g.m)}
    return viz.draw_graph(g, viz.tree_layout(parent), edge_states=chords, title="g, root on top")


def _groups_and_cuts(g: Graph, parent: np.ndarray) -> tuple[list[int], list[int]]:
    links = nx.empty_graph(g.n)
    for a, b in g.edges[g.n - 1 :].tolist():
        while parent[a] != parent[b]:  # The vertices are numbered level by level.
            a, b = min(a, b), int(parent[max(a, b)])
        links.add_edge(a, b)
    cuts = np.flatnonzero(articulation_points(g, method="sequential")).tolist()
    return [min(nx.node_connected_component(links, v)) for v in range(g.n)], cuts


def _levels(rng: Rng) -> Inputs:
    """Number a tree level by level, and join six pairs of vertices that are drawn side by side."""
    parent, above = [-1], range(1)
    beside: list[tuple[int, int]] = []
    for width in [(3, 6, 4), (3, 5, 5), (4, 5, 4), (4, 6, 3)][rng.integers(4)]:
        level = range(len(parent), len(parent) + width)
        parent += sorted(rng.integers(above.start, above.stop, width).tolist())
        beside += pairwise(level)
        above = level
    return _with_chords(parent, [beside[k] for k in sorted(rng.permutation(len(beside))[:6])])


def _own_levels(rng: Rng) -> Inputs:
    """Draw a graph with cycles to climb, a group of three, and a group that escapes its parent."""

    def suits(inputs: Inputs) -> bool:
        g, parent = inputs["g"], inputs["parent"]
        (group, cuts), (a, b) = _groups_and_cuts(g, parent), g.edges[g.n - 1 :].T
        tops = {int(parent[v]) for v in range(g.n) if group[v] != v}
        return bool(
            (parent[a] != parent[b]).sum() >= 2
            and np.bincount(group).max() >= 3
            and 2 <= len(cuts) <= 4
            and tops - {0, *cuts}
        )

    return until(lambda: _levels(rng), suits)


ALIASES = HandExercise(
    id="aliases_by_hand",
    title="Group the bases",
    points=3,
    statement="""
        `parent` is a breadth-first tree of `g`. The *bases* of a non-tree edge are the two children
        of its lowest common ancestor that lie on its cycle. Each non-tree edge links its bases, and
        a *group* is a connected set of linked vertices. A vertex with no link, such as the root, is
        a group by itself.

        For each vertex from 0 to $n - 1$, give the least vertex of its group. Then give the cut
        vertices of `g`, in increasing order.
        """,
    stub="""
        # (group, cut_vertices): two lists
        aliases_by_hand = ...
        """,
    hints=(
        "The bases are the ends of the edge only if those are siblings. Otherwise, climb.",
        "A vertex w other than the root is a cut vertex if, for some group of its children, no "
        "edge leads from their subtrees out of the subtree of w. The root is one if its children "
        "form two groups or more.",
    ),
    example=_with_chords([-1, 0, 0, 1, 2, 2], [(3, 4)]),
    given=_with_chords(
        [-1, 0, 0, 0, 1, 1, 2, 3, 3, 3, 4, 4, 7, 8],
        [(4, 5), (5, 6), (2, 3), (10, 11), (12, 13), (8, 9)],
    ),
    vary=_own_levels,
    expected=_groups_and_cuts,
    returns=("group", "cut_vertices"),
    draw=_draw_levels,
)


def _triangles(count: int, hub: bool) -> Graph:
    """Triangles that all share one vertex, or that form a chain."""
    corners = [(0 if hub else v - 1, v, v + 1) for v in range(1, 2 * count, 2)]
    return Graph.from_edges([edge for a, b, c in corners for edge in ((a, b), (a, c), (b, c))])


def _spanned(g: Graph, rng: Rng) -> Inputs:
    """Root a random spanning forest, which need not be breadth-first."""
    weighted = nx.empty_graph(g.n)
    weighted.add_weighted_edges_from((u, v, rng.random()) for u, v in g.edges.tolist())
    forest = nx.minimum_spanning_tree(weighted)
    parent, depth = np.full(g.n, -1, np.int32), np.zeros(g.n, np.int32)
    for component in nx.connected_components(forest):
        for above, v in nx.bfs_edges(forest, int(rng.choice(sorted(component)))):
            parent[v], depth[v] = above, depth[above] + 1
    return {"g": g, "parent": parent, "depth": depth}


def _forests(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    found = list(graphs(rng))
    for count in (2, 2, 2, 3, 150):
        found.append(("triangles on a hub", relabelled(_triangles(count, True), rng)))
        found.append(("a chain of triangles", relabelled(_triangles(count, False), rng)))
    found += [("a square", generators.cycle(4))] * 4
    yield from ((label, _spanned(g, rng)) for label, g in found)


def _block_above(g: Graph, parent: np.ndarray) -> np.ndarray:
    label, block = biconnected_components(g, method="sequential"), np.full(g.n, -1, np.int32)
    for lower, upper in (g.edges.T, g.edges.T[::-1]):
        in_tree = parent[lower] == upper
        block[lower[in_tree]] = label[in_tree]
    return block


def _labelled(inputs: Inputs) -> Inputs:
    g, parent = inputs["g"], inputs["parent"]
    return {"g": g, "parent": parent, "block": _block_above(g, parent)}


def _pieces(g: Graph) -> list[int]:
    label = biconnected_components(g, method="sequential")
    return [len(set(label[(g.edges == v).any(axis=1)])) for v in range(g.n)]


PIECES = KernelExercise(
    id="count_pieces",
    title="How many pieces?",
    points=4,
    statement="""
        Some cut vertices matter more than others. For each vertex of a graph `g`, find how many
        pieces its component falls into when that vertex is removed. The answer is 0 for a vertex
        with no edge, and 2 or more for a cut vertex.

        You do not receive `g` itself. You receive a spanning forest `parent`, with -1 at the roots,
        and `block[v]`, the block (biconnected component) of the tree edge above `v`. Blocks have
        numbers from 0 to $n - 1$, and a root's cell holds -1. Return a buffer of counts. The depth
        must be constant.
        """,
    stub="""
        def count_pieces(parent, block):
            raise NotImplementedError
        """,
    hints=(
        "There is one piece for each block that holds the vertex: the block above it, if any, and "
        "those that have it as their top, which is the vertex of a block nearest the root.",
        "Several children of a top can be in one block. Let them all write down their block's top, "
        "and then give each block one thread.",
    ),
    example=_with_chords([-1, 0, 0, 2, 2, 2], [(1, 2), (3, 4)])
    | {"block": ints([-1, 0, 0, 1, 1, 2])},
    cases=lambda rng: ((label, _labelled(inputs)) for label, inputs in _forests(rng)),
    expected=_pieces,
    returns=("pieces",),
    budget={"work": "25 * n + 10", "depth": "30", "launches": "6"},
    draw=_draw,
)


def _with_ends(inputs: Inputs) -> Inputs:
    (src, dst), parent = inputs["g"].edges.T, inputs["parent"]
    outside = (parent[src] != dst) & (parent[dst] != src)
    return inputs | {"u": ints(src[outside]), "v": ints(dst[outside])}


def _cycle_lengths(parent: Any, depth: Any, u: Any, v: Any) -> dict[str, int]:
    lengths = []
    for a, b in zip(u, v, strict=True):
        lengths.append(1)
        while a != b:
            a, b = (parent[a], b) if depth[a] >= depth[b] else (a, parent[b])
            lengths[-1] += 1
    return {"total": sum(lengths), "longest": max(lengths, default=0)}


def _verify_blocks(g: Graph, parent: np.ndarray, result: Any) -> None:
    label, block = shaped(result, g.n, "label"), _block_above(g, parent)
    first_of_block: dict[int, int] = {}
    first_of_label: dict[int, int] = {}
    for v in np.flatnonzero(parent != -1).tolist():
        a, b = first_of_block.setdefault(block[v], v), first_of_label.setdefault(label[v], v)
        require(label[a] == label[v], f"the edges above {a} and {v} share a block but not a label")
        require(block[b] == block[v], f"the edges above {b} and {v} share a label but not a block")


ONE_WALK = KernelExercise(
    id="blocks_in_one_walk",
    title="Blocks without aliases",
    points=5,
    statement="""
        LCA-BiCC walks every cycle twice, in a breadth-first tree. Walk once, in any tree: all the
        tree edges of a fundamental cycle lie in one block, so the walk can join them by union-find
        as it goes, and the sets that result are the blocks.

        You receive a spanning forest of `g` as `parent` (-1 at the roots) and `depth`. Non-tree
        edge `c` joins `u[c]` to `v[c]`, and one end may be an ancestor of the other. Return a
        buffer with a label for each vertex, such that two labels are equal exactly when the tree
        edges above their vertices share a block. The labels of roots are ignored.

        `link(sets, a, b)` and `find(sets, a)` are the chapter's, and are called inside a kernel:
        `link` merges the sets of `a` and `b`, and `find` returns the root of the set of `a`.
        `sets = arange(n)` puts each vertex in a set of its own. In the budget, `total` is the sum
        of the lengths of the fundamental cycles, and `longest` is the greatest.
        """,
    stub="""
        from gpulib.primitives.union_find import find, link


        def blocks_in_one_walk(parent, depth, u, v):
            raise NotImplementedError
        """,
    hints=(
        "A vertex stands for the edge above it. So the LCA is the one vertex of the cycle that "
        "must not be joined.",
        "Join every vertex that a walker leaves to the deeper end of the non-tree edge. Why would "
        "the other end not do? Call `find` in a launch of its own, once all the links are made.",
    ),
    example=_with_ends(
        _with_chords([-1, 0, 0, 2, 3, 1], [(1, 2), (2, 4)]) | {"depth": ints([0, 1, 1, 2, 3, 2])}
    ),
    cases=lambda rng: ((label, _with_ends(inputs)) for label, inputs in _forests(rng)),
    expected=_block_above,
    verify=_verify_blocks,
    returns=("label",),
    measure=_cycle_lengths,
    allow=("find", "link"),
    benign=RACES,  # Two calls of `find` may both shorten one pointer, and either result will do.
    budget={
        "work": "40 * total + 20 * n + 20",
        "depth": "50 * longest + 20 * log(n) + 40",
        "launches": "5",
    },
    draw=_draw,
)
