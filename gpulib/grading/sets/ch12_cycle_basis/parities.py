"""Kernels that count modulo 2: sums of cycles, the witness update, and labels."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib.grading.exercise import Deep, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, forests, ints, long_path


def _listed(m: int, cycles: list[list[int]], chosen: object) -> Inputs:
    cycle = ints([c for c, edges in enumerate(cycles) for _ in edges])
    edge = ints([e for edges in cycles for e in edges])
    return {"m": m, "cycle": cycle, "edge": edge, "chosen": ints(chosen)}


def _sums(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield "no cycles", _listed(2, [], [])
    for count in (1, 2, 3, 4, 5, 90):  # Edge 0 is the spine, and each page has two more.
        pages = [[0, 2 * c + 1, 2 * c + 2] for c in range(count)]
        for chosen in (np.ones(count), rng.integers(0, 2, count)):
            yield "triangles on one edge", _listed(2 * count + 1, pages, chosen)
    for count in (2, 3, 6, 40):
        squares = [[3 * c, 3 * c + 1, 3 * c + 2, 3 * c + 3] for c in range(count)]
        yield "a ladder", _listed(3 * count + 1, squares, rng.integers(0, 2, count))
    yield "one long cycle", _listed(300, [rng.permutation(300).tolist()], [1])


ADD = KernelExercise(
    id="add_cycles",
    title="Add cycles",
    points=2,
    statement="""
        A graph has `m` edges, and some of its cycles are listed as $k$ pairs: pair `i` says that
        cycle `cycle[i]` holds edge `edge[i]`. Add up the cycles `c` for which `chosen[c]` is 1.
        Return a buffer with 1 for each edge of the sum, and 0 for every other edge.

        A cycle may be long, and an edge may be in many cycles, but the depth must be constant.
        """,
    stub="""
        def add_cycles(m, cycle, edge, chosen):
            raise NotImplementedError
        """,
    hints=(
        "Give each pair a thread. What happens if two threads flip one edge's bit at once?",
        "Count with `atomic_add`, and take the parity in a second launch.",
    ),
    example=_listed(7, [[0, 1, 2], [0, 3, 4], [0, 5, 6]], [1, 0, 1]),
    cases=_sums,
    expected=lambda m, cycle, edge, chosen: np.bincount(edge[chosen[cycle] == 1], minlength=m) % 2,
    returns=("in_sum",),
    measure=lambda m, edge: {"m": m, "k": len(edge)},
    budget={"work": "10 * k + 8 * m + 10", "depth": "20", "launches": "4"},
)


def _updated(sets: np.ndarray, cycle: np.ndarray, i: int) -> np.ndarray:
    rows = sets.reshape(-1, len(cycle)).copy()
    for row in rows[i + 1 :]:
        if sum(word.bit_count() for word in (row & cycle).tolist()) % 2:
            row ^= rows[i]
    return rows.ravel()


def _updates(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    shapes = [(1, 1, 2), (2, 1, 2), (3, 1, 3), (3, 2, 2), (4, 2, 3), (5, 3, 4), (6, 1, 31)]
    for rows, words, bits in [*shapes * 2, (40, 7, 31), (4, 100, 31)]:
        sets, cycle = rng.integers(0, 2**bits, (rows, words)), rng.integers(0, 2**bits, words)
        i = int(rng.integers((rows + 1) // 2))
        cycle[0] |= 1
        sets[i, 0] ^= 1 - sum(word.bit_count() for word in (sets[i] & cycle).tolist()) % 2
        inputs = {"sets": ints(sets.ravel()), "cycle": ints(cycle), "i": i}
        yield f"{rows} witnesses in rows of {words}", inputs


UPDATE = KernelExercise(
    id="update_by_words",
    title="A thread for each word",
    points=4,
    statement="""
        The chapter's update gives each witness one thread, which loops over its words. The paper
        shares that loop among threads. Do the same, in constant depth.

        `cycle` holds the bits of this phase's cycle, 31 to a word, in $w$ words. `sets` holds the
        witnesses one after another, so that word `k` of witness `j` is `sets[j * w + k]`. Both
        count from 0. The cycle is *odd* for a witness if, over all the words, they share an odd
        number of 1 bits. It is always odd for witness `i`. Return a buffer like `sets`, in which
        witness `i` has been added to each *later* witness for which the cycle is odd. In the
        budget, $n$ is the length of `sets`.
        """,
    stub="""
        def update_by_words(sets, cycle, i):
            raise NotImplementedError
        """,
    hints=(
        "No word can be changed until its whole row's parity is known, so use two launches.",
        "Fold each word of shared bits down to one bit, and count those for each row atomically.",
    ),
    example={"sets": ints([1, 0, 2, 0, 2, 4]), "cycle": ints([3, 4]), "i": 0},
    cases=_updates,
    expected=_updated,
    returns=("new_sets",),
    budget={"work": "20 * n + 10", "depth": "25", "launches": "5"},
)


def _labels(parent: np.ndarray, odd: np.ndarray) -> list[int]:
    labels = [0] * len(parent)
    for v in range(len(parent)):
        w = v
        while parent[w] != -1:
            labels[v], w = labels[v] ^ int(odd[w]), parent[w]
    return labels


def _marked(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    for label, parent in forests(rng):
        if len(parent) < 100 or label == "a long path":
            odd = (rng.random(len(parent)) < 0.6) & (parent != -1)
            yield label, {"parent": parent, "odd": ints(odd)}
    for n in (4, 6, 10):
        yield "an odd path", {"parent": ints(range(-1, n - 1)), "odd": ints(np.arange(n) > 0)}


def _long_path(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, Any]]:
    (order, parent), odd = long_path(rng, n), ints(rng.integers(2, size=n))
    odd[order[0]] = 0
    label = np.cumsum(odd[order])[np.argsort(order)] % 2
    yield "a very long path", {"parent": parent, "odd": odd}, label


LABELS = KernelExercise(
    id="label_by_jumping",
    title="Label in logarithmic depth",
    points=4,
    statement="""
        Labelling with one thread for each tree has depth $O(n)$. Trade some work for depth.

        The trees come as one forest `parent` of $n$ vertices, with -1 at the roots. A parent need
        not come before its children. `odd[v]` is 1 if the edge above `v` is in the witness, and 0
        if it is not or if `v` is a root. Return a buffer of labels: for each vertex, the parity of
        the number of witness edges between it and its root.
        """,
    stub="""
        def label_by_jumping(parent, odd):
            raise NotImplementedError
        """,
    hints=(
        "Let each vertex keep a pointer to an ancestor, and the parity of the path up to it. How "
        "do two such paths join?",
        "Read from one pair of buffers and write to another. `n.bit_length()` rounds are enough.",
    ),
    example={"parent": ints([-1, 0, 1, 1, 3, 0]), "odd": ints([0, 1, 0, 1, 1, 0])},
    cases=_marked,
    expected=_labels,
    returns=("label",),
    deep=Deep(_long_path, compiled=70_000, traced=2100),
    budget={
        "work": "14 * n * (log(n) + 1) + 10",
        "depth": "14 * log(n) + 25",
        "launches": "2 * log(n) + 6",
    },
)
