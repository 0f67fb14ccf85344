"""Euler tours, and what preorder numbers and subtree sizes can do."""

from collections.abc import Iterator

import numpy as np

from gpulib.grading.exercise import Case, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, ints, trees
from gpulib.grading.personal import connected, until
from gpulib.graph import Graph


def _walk(tree: Graph, root: int) -> tuple[list[int], list[int], list[int]]:
    around = [row.tolist() for row in np.split(tree.neighbors, tree.offsets[1:-1])]
    walk = [root, *around[root][:1]]
    while len(walk) <= 2 * tree.m:
        row = around[walk[-1]]
        walk.append(row[(row.index(walk[-2]) + 1) % len(row)])
    first = {v: walk.index(v) for v in dict.fromkeys(walk)}
    last = {v: i for i, v in enumerate(walk)}
    preorder = {v: k for k, v in enumerate(first)}
    everyone = range(tree.n)
    return walk, [preorder[v] for v in everyone], [(last[v] - first[v]) // 2 + 1 for v in everyone]


def _own_tree(rng: Rng) -> Inputs:
    """Draw a tree in which the tour visits some vertex's children out of increasing order."""

    def suits(inputs: Inputs) -> bool:
        tree, root = inputs["tree"], inputs["root"]
        preorder = np.array(_walk(tree, root)[1])
        rows = enumerate(np.split(tree.neighbors, tree.offsets[1:-1]))
        return any(0 < preorder[row].argmin() < len(row) - 1 for v, row in rows if v != root)

    return until(lambda: {"tree": connected(rng, 9, 8), "root": int(rng.integers(9))}, suits)


TOUR = HandExercise(
    id="tour_by_hand",
    title="Walk an Euler tour",
    points=2,
    statement="""
        List the neighbours of each vertex of `tree` in increasing order. The tour leaves `root` for
        its first neighbour. Whenever it arrives at $v$ from $u$, it leaves for the neighbour after
        $u$ in the list of $v$, going round to the first after the last. It stops when it has
        walked each edge in both directions.

        Give the $2n - 1$ vertices of the walk in order. Then give, for each vertex from 0 to
        $n - 1$, its preorder number (how many other vertices the walk reaches before it) and the
        size of its subtree.
        """,
    stub="""
        # (walk, preorder, size): three lists
        tour_by_hand = ...
        """,
    hints=(
        "The children of a vertex are not always visited in increasing order: the tour starts "
        "with the one that follows the parent in the list.",
        "If the first and last visits to v are k steps apart, its subtree has k/2 + 1 vertices.",
    ),
    example={"tree": Graph.from_edges([(0, 2), (1, 2), (2, 3)]), "root": 1},
    given={
        "tree": Graph.from_edges([(0, 5), (1, 4), (2, 6), (3, 5), (3, 6), (3, 4), (5, 7), (6, 8)]),
        "root": 4,
    },
    vary=_own_tree,
    expected=_walk,
    returns=("walk", "preorder", "size"),
)


def _rooted(parent: np.ndarray) -> Inputs:
    edges = [(v, above) for v, above in enumerate(parent) if above != -1]
    _, preorder, size = _walk(Graph.from_edges(edges, len(parent)), int(parent.argmin()))
    return {"parent": parent, "preorder": ints(preorder), "size": ints(size)}


def _climb(parent: np.ndarray, v: int) -> list[int]:
    path = [int(v)]
    while parent[path[-1]] != -1:
        path.append(int(parent[path[-1]]))
    return path


def _new_roots(rng: Rng) -> Iterator[Case]:
    for label, parent in trees(rng):
        tree = _rooted(parent)
        for root in {int(tree["preorder"].argmax()), int(rng.integers(len(parent)))}:
            yield label, tree | {"root": root}
        if 1 < len(parent) < 5:
            yield f"{label}, keeping its root", tree | {"root": int(parent.argmin())}


def _rerooted(parent: np.ndarray, root: int) -> tuple[np.ndarray, np.ndarray]:
    path, turned = _climb(parent, root), parent.copy()
    turned[path] = [-1, *path[:-1]]
    return turned, _rooted(turned)["size"]


REROOT = KernelExercise(
    id="move_root",
    title="Move the root",
    points=4,
    statement="""
        An Euler tour has rooted a tree of $n \\ge 1$ vertices, and left you `parent` (-1 at the
        root), `preorder` and the subtree sizes `size`. Now `root` is to be the root instead.
        Return the new parents and the new subtree sizes.

        There is no time for another tour, or to climb from the new root to the old. The depth
        must be constant.
        """,
    stub="""
        def move_root(parent, preorder, size, root):
            raise NotImplementedError
        """,
    hints=(
        "Only the new root and its ancestors change. The subtree of v holds the `size[v]` preorder "
        "numbers that start at `preorder[v]`, so v can tell at once whether it is one of them.",
        "An ancestor cannot find its child on that path, but the child knows its parent. Let the "
        "child write the parent's answers, and see that no other thread writes them afterwards.",
    ),
    example=_rooted(ints([-1, 0, 0, 1, 1])) | {"root": 3},
    cases=_new_roots,
    expected=_rerooted,
    returns=("new_parent", "new_size"),
    budget={"work": "30 * n + 20", "depth": "40", "launches": "6", "readbacks": "3"},
)


def _with_chords(parent: np.ndarray, pairs: list[tuple[int, int]]) -> Inputs:
    tops = []
    for u, v in pairs:
        above_v = set(_climb(parent, v))
        tops.append(next(w for w in _climb(parent, u) if w in above_v))
    ends = ints(pairs).reshape(-1, 2)
    return _rooted(parent) | {"u": ends[:, 0].copy(), "v": ends[:, 1].copy(), "lca": ints(tops)}


def _chords(rng: Rng) -> Iterator[Case]:
    for label, parent in trees(rng):
        n = len(parent)
        drawn = {(u, v) for u, v in rng.integers(n, size=(n + 2, 2)).tolist() if u != v}
        pairs = {min(u, v) * n + max(u, v): (u, v) for u, v in sorted(drawn)}
        kept = [(u, v) for u, v in pairs.values() if parent[u] != v and parent[v] != u]
        yield label, _with_chords(parent, kept)


def _covers(parent: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    cover = np.zeros(len(parent), np.int32)
    for a, b in zip(u, v, strict=True):
        cover[list(set(_climb(parent, a)) ^ set(_climb(parent, b)))] += 1
    return cover


COVER = KernelExercise(
    id="count_covers",
    title="Count the covering cycles",
    points=5,
    statement="""
        A spanning tree of $n \\ge 1$ vertices is given by its `preorder` numbers and subtree sizes
        `size`. There are $k$ non-tree edges: edge $e$ joins `u[e]` to `v[e]`, whose lowest common
        ancestor is `lca[e]`. With the tree path between its ends, it forms a fundamental cycle.

        Return, for each vertex, how many fundamental cycles use the edge to its parent; 0 for the
        root. Any other 0 marks a bridge, so that the graph has no ear decomposition. The cycles
        can be long, and you have neither the time nor `parent` to walk round them.
        """,
    stub="""
        def count_covers(preorder, size, u, v, lca):
            raise NotImplementedError
        """,
    hints=(
        "A cycle uses the edge above w exactly when one of its two ends lies in the subtree of w. "
        "Put small numbers at u, v and their LCA whose sum over a subtree is 1 in just that case.",
        "In preorder a subtree is a range, and the sum over a range is the difference of two "
        "prefix sums. `scan` returns n + 1 of them, starting with 0.",
    ),
    example=_with_chords(ints([-1, 0, 1, 1, 0, 4]), [(2, 3), (3, 4)]),
    cases=_chords,
    expected=_covers,
    returns=("cover",),
    allow=("scan", "gather", "scatter"),
    measure=lambda u: {"k": len(u)},
    budget={"work": "40 * n + 20 * k + 40", "depth": "12 * log(n) + 100", "launches": "12"},
)
