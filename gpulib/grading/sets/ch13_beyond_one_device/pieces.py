"""Kernels for a worker: finding the lines of a piece, and merging two sets of components."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from gpulib.grading.exercise import RACES, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, ints


def _file(text: str, piece_bytes: int) -> Inputs:
    return {"text": ints(list(text.encode())), "piece_bytes": piece_bytes}


def _files(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield "an empty file", _file("", 4)
    for size in (1, 3, 4, 5, 20):
        yield "two lines", _file("1 2\n3 4\n", size)
        yield "no line break at the end", _file("1 2\n30 4", size)
    yield "blank lines", _file("\n\n1 2\n\n", 3)
    yield "a line longer than a piece", _file("1000 2000\n1 2\n", 3)
    for size in (17, 200):
        lines = [f"{u} {v}\n" for u, v in rng.integers(0, 200, (60, 2))]
        yield "a longer file", _file("".join(lines), size)


def _lines(text: np.ndarray, piece_bytes: int) -> list[int]:
    counts, position = [0] * -(-len(text) // piece_bytes), 0
    for line in bytes(text.tolist()).splitlines(keepends=True):
        counts[position // piece_bytes] += 1
        position += len(line)
    return counts


LINES = KernelExercise(
    id="lines_by_piece",
    title="Whose line is it?",
    points=3,
    statement="""
        A file is cut into pieces of `piece_bytes` bytes, of which the last may be shorter. The cuts
        pay no heed to lines, so we rule that a line belongs to the piece in which it *begins*.

        `text` holds the file's $n$ bytes. Byte 10 is a line break, and is the last byte of its
        line. The last line may lack one, and a blank line counts as a line. Return a buffer with
        the number of lines that belong to each piece, in constant depth.
        """,
    stub="""
        def lines_by_piece(text, piece_bytes):
            raise NotImplementedError
        """,
    hints=(
        "Give each byte a thread. How can it tell from one other byte that a line begins here?",
        "Many lines may begin in one piece at once, so count with `atomic_add`.",
    ),
    example=_file("1 2\n30 4\n5 6\n", 5),
    cases=_files,
    expected=_lines,
    returns=("lines",),
    measure=lambda text: {"n": len(text)},
    budget={"work": "8 * n + 10", "depth": "12", "launches": "3"},
)


def _labellings(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield "no vertices", {"a": ints([]), "b": ints([])}
    yield "equal labels that mean different things", {"a": ints([0, 1]), "b": ints([1, 0])}
    for n in (1, 3, 4, 5, 6, 8, 12, 40):
        yield "random labels", {"a": ints(rng.integers(0, n, n)), "b": ints(rng.integers(0, n, n))}
    for n in (4, 7, 16, 300):
        place = rng.permutation(n)
        a, b = rng.permutation(n)[place // 2], rng.permutation(n)[(place + 1) // 2]
        yield "a path whose edges alternate between the workers", {"a": ints(a), "b": ints(b)}
    # Every other pair lies between two smaller ones, and so again among those that are left.
    pair = np.arange(1, 256)
    place = np.argsort(-np.repeat(pair & -pair, 2), kind="stable")
    label = "a path on which two hooks meet at every other root"
    yield label, {"a": ints(place // 2), "b": ints((place + 1) // 2)}
    yield "one large component", {"a": ints(np.full(60, 7)), "b": ints(rng.permutation(60))}


def _merged(a: np.ndarray, b: np.ndarray) -> list[int]:
    graph = nx.empty_graph(len(a))
    for label in (a, b):
        for value in np.unique(label):
            nx.add_path(graph, np.flatnonzero(label == value).tolist())
    least = {v: min(part) for part in nx.connected_components(graph) for v in part}
    return [least[v] for v in range(len(a))]


MERGE = KernelExercise(
    id="merge_components",
    title="Send labels, not forests",
    points=4,
    statement="""
        A forest costs up to $2n$ numbers to send, and a label for each vertex only $n$. Two workers
        have labelled the same $n$ vertices by the components of their own pieces: `a[u] == a[v]`
        exactly when the first worker's edges connect `u` and `v`, and likewise `b` for the second.
        Labels lie from 0 to $n - 1$, but are otherwise arbitrary. A label need not be a vertex of
        its component, and the two workers' labels are unrelated.

        Return a buffer that gives, for each vertex, the least vertex of its component in the two
        pieces together. You may call the device functions of chapter 4 on a buffer `parent` that
        starts as `arange(n)`. `link(parent, u, v)` joins two trees, and `find(parent, v)` returns
        a tree's root, which is its least vertex.
        """,
    stub="""
        from gpulib.primitives.union_find import find, link


        def merge_components(a, b):
            raise NotImplementedError
        """,
    hints=(
        "Choose one vertex to stand for each label of each worker, with `atomic_min`.",
        "Link every vertex to the two that stand for its labels. Find roots in a later launch.",
    ),
    example={"a": ints([4, 4, 0, 0, 2, 1]), "b": ints([3, 5, 1, 0, 5, 2])},
    cases=_labellings,
    expected=_merged,
    returns=("least",),
    allow=("find", "link"),
    lockstep=True,
    benign=RACES,  # Two calls of `find` may both shorten one pointer, and either result will do.
    budget={"work": "80 * n + 20", "depth": "40 * log(n) + 60", "launches": "10"},
)
