"""Inlabels, and ancestors without a walk."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib.grading.exercise import Case, Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import PAST_ONE_BLOCK, Rng, forests, ints, long_path, trees
from gpulib.grading.personal import tree_in_preorder, until
from gpulib.grading.sets.ch10_euler_meets_gpu.trees import ancestors, pairs, route, toured


def _labels(parent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    tree = toured(parent)
    inlabel = [
        max(range(before + 1, before + size + 1), key=lambda x: x & -x)
        for before, size in zip(tree["preorder"], tree["size"], strict=True)
    ]
    bits = [{inlabel[w] & -inlabel[w] for w in ancestors(parent, v)} for v in range(len(parent))]
    return ints(inlabel), ints([sum(met) for met in bits])


def _ascendants_differ(parent: np.ndarray) -> bool:
    return bool(np.not_equal(*_labels(parent)).sum() >= 3)


INLABELS = HandExercise(
    id="inlabels_by_hand",
    title="Label a tree",
    points=2,
    statement="""
        The vertices of the tree `parent` are already in preorder. Vertex $v$ has the number
        $v + 1$, and there is no extra root. The *height* of a number is the count of zeros at the
        end of it in binary.

        Give each vertex's inlabel: the number of greatest height in its subtree. Then give each
        vertex's ascendant: the integer that has bit $k$ set when the vertex or one of its ancestors
        has an inlabel of height $k$.
        """,
    stub="""
        # (inlabel, ascendant): two lists, each with a cell for every vertex
        inlabels_by_hand = ...
        """,
    hints=(
        "Write each vertex's number beside it first. A subtree is then a range of numbers. Look in "
        "it for a multiple of 8, failing that of 4, and failing that of 2.",
        "Work down from the root. A vertex's ascendant is its parent's, with the lowest set bit of "
        "its own inlabel switched on. It need not equal the inlabel.",
    ),
    example={"parent": ints([-1, 0, 1, 0, 3])},
    given={"parent": ints([-1, 0, 1, 0, 3, 4, 4, 6, 6, 8, 3, 10, 10])},
    expected=_labels,
    vary=lambda rng: {
        "parent": until(
            lambda: tree_in_preorder(rng, int(rng.integers(12, 15))), _ascendants_differ
        )
    },
    returns=("inlabel", "ascendant"),
)


def _nodes(rng: Rng) -> Iterator[Case]:
    yield "no query", {"a": ints([]), "b": ints([])}
    for a, b in [(1, 1), (1, 3), (2, 3), (3, 2), (4, 5), (7, 4), (6, 6), (3, 5), (9, 8)]:
        yield "one query", {"a": ints([a]), "b": ints([b])}
    for bits, count in [(3, 4), (4, 8), (5, 40), (10, PAST_ONE_BLOCK), (30, 400)]:
        first, second = ints(rng.integers(1, 2**bits, (2, count)))
        yield "random nodes", {"a": first, "b": second}
    high = ints(rng.integers(1, 2**10, 50) << rng.integers(1, 21, 50))
    yield "nodes and their near descendants", {"a": high, "b": high + 1}


def _descend(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    found = []
    for x, y in zip(a.tolist(), b.tolist(), strict=True):
        node = stride = 2**30
        while not min(x, y) <= node <= max(x, y):
            stride //= 2
            node += stride if node < x else -stride
        found.append(node)
    return ints(found)


BINARY = KernelExercise(
    id="binary_tree_lca",
    title="Ancestors by arithmetic",
    points=3,
    statement="""
        A complete binary tree has its nodes numbered in inorder, from 1 to $2^{30} - 1$. So the
        leaves are the odd numbers, the children of 2 are 1 and 3, and the children of 4 are 2
        and 6. There are $n$ queries. For each $i$, return the lowest common ancestor of `a[i]` and
        `b[i]`. A node is its own ancestor.

        The tree is too large to store, so the numbers are all that you have. `floor_log2(x)`
        gives the position of the highest set bit of a positive `x`.
        """,
    stub="""
        from gpulib.primitives.range_minima import floor_log2


        def binary_tree_lca(a, b):
            raise NotImplementedError
        """,
    hints=(
        "Find the height of the answer first. Then keep the bits of either node above that "
        "position, write a 1, and fill with zeros.",
        "The highest bit in which the nodes differ is not the whole story: try 4 and 5. The answer "
        "cannot be lower than either node.",
    ),
    example={"a": ints([1, 9, 4, 6]), "b": ints([3, 14, 7, 6])},
    cases=_nodes,
    expected=_descend,
    returns=("lca",),
    allow=("floor_log2",),
    budget={"work": "20 * n + 10", "depth": "20", "launches": "3"},
)


def _climbs(rng: Rng) -> Iterator[Case]:
    for label, parent in forests(rng):
        n = len(parent)
        depth = ints([len(ancestors(parent, v)) - 1 for v in range(n)])
        v = np.append(rng.permutation(n), np.argsort(depth)[-1:])
        k = rng.integers(depth[v] + 2)
        k[::4] = rng.integers(n + 1, size=len(k[::4]))  # These may go far past the root.
        k[-1:] = depth[v[-1:]]  # The deepest vertex goes all the way to its root.
        yield label, {"parent": parent, "v": ints(v), "k": ints(k)}
    yield "no query", {"parent": ints([-1, 0]), "v": ints([]), "k": ints([])}
    yield "past the root", {"parent": ints([-1, 0, 1]), "v": ints([0]), "k": ints([3])}
    yield "n steps", {"parent": ints([-1, 0, 1, 2]), "v": ints([3, 0]), "k": ints([4, 4])}


def _climbed(parent: np.ndarray, v: np.ndarray, k: np.ndarray) -> np.ndarray:
    paths = (ancestors(parent, start) for start in v)
    return ints([path[up] if up < len(path) else -1 for path, up in zip(paths, k, strict=True)])


def _long_climbs(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    order, parent = long_path(rng, n)
    k = ints([n - 1, *rng.integers(n, size=7)])
    yield "a very long path", {"parent": parent, "v": order[[-1] * 8], "k": k}, order[n - 1 - k]


CLIMB = KernelExercise(
    id="kth_ancestors",
    title="Climb without walking",
    points=4,
    statement="""
        `parent` is a forest of $n$ vertices, with -1 at the roots. There are $q$ queries. For each
        $i$, return the vertex that is `k[i]` steps above `v[i]`, or -1 if there is none. Every
        `k[i]` is at least 0 and at most $n$.

        A walk takes `k[i]` steps. Your depth must be logarithmic, however deep the forest.
        """,
    stub="""
        def kth_ancestors(parent, v, k):
            raise NotImplementedError
        """,
    hints=(
        "After j rounds of pointer jumping, every pointer leads exactly 2^j steps up. Write k in "
        "binary, and let each query ride along in the rounds that it needs.",
        "The pointers must have exactly that length, so read each round from one buffer and write "
        "it to another. A query that has reached -1 stays there.",
    ),
    example={"parent": ints([-1, 0, 1, 2, 1]), "v": ints([3, 3, 4, 4]), "k": ints([0, 3, 1, 3])},
    cases=_climbs,
    expected=_climbed,
    returns=("ancestor",),
    deep=Deep(_long_climbs, compiled=70_000, traced=2100),
    measure=lambda v: {"q": len(v)},
    budget={
        "work": "10 * (n + q) * (log(n) + 2)",
        "depth": "16 * log(n) + 30",
        "launches": "4 * log(n) + 8",
    },
)


def _labelled(parent: np.ndarray) -> Inputs:
    inlabel, ascendant = _labels(parent)
    return toured(parent) | {"inlabel": inlabel, "ascendant": ascendant}


def _messages(rng: Rng) -> Iterator[Case]:
    for label, parent in trees(rng):
        yield label, _labelled(parent) | pairs(parent, rng)
    yield "no query", _labelled(ints([-1, 0])) | {"u": ints([]), "v": ints([])}


def _hops(parent: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    return ints([route(parent, a, b)[:2][-1] for a, b in zip(u, v, strict=True)])


NEXT_HOP = KernelExercise(
    id="next_hops",
    title="Route a message by inlabels",
    points=6,
    statement="""
        A network is a tree of $n \\ge 1$ vertices, and $q$ messages travel in it. Message $i$ is
        at `u[i]` and bound for `v[i]`. Return the neighbour to which each should go next, or `u[i]`
        itself if it has arrived.

        You have `parent` (-1 at the root), `preorder` (from 0), the subtree sizes `size`, and each
        vertex's `inlabel` and `ascendant`, as "Label a tree" defines them. Inlabels are taken from
        the numbers `preorder + 1`, with no extra root, so they lie between 1 and $n$. All five
        buffers are indexed by vertex. The vertices that share an inlabel form a *path* down the
        tree. Build any other table that you need. The depth must be constant, so you can neither
        climb from `v[i]` nor search the children of a hub.
        """,
    stub="""
        from gpulib.primitives.range_minima import floor_log2  # noqa: F811


        def next_hops(parent, preorder, size, inlabel, ascendant, u, v):
            raise NotImplementedError
        """,
    hints=(
        "Unless v is in the subtree of u, the message goes up. Otherwise it goes either down the "
        "path of u, or to the top of another path that hangs from u.",
        "One launch can record the top vertex of each path, and each vertex's child on its own "
        "path.",
        "As the chapter's `climb_to_path` does, name the last path that v passes through before "
        "it reaches the path of u. There may be none, and if there is one it may hang from a "
        "vertex below u.",
    ),
    example=_labelled(ints([-1, 0, 1, 0, 3, 3])) | {"u": ints([0, 0, 2]), "v": ints([2, 5, 4])},
    cases=_messages,
    expected=_hops,
    returns=("hop",),
    allow=("floor_log2",),
    measure=lambda u: {"q": len(u)},
    budget={"work": "20 * n + 40 * q + 20", "depth": "60", "launches": "8"},
)
