"""Coalescing, compaction and building a CSR."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from gpulib.grading.exercise import Case, KernelExercise
from gpulib.grading.inputs import Rng, arrays, forests, ints
from gpulib.verify.common import require, same, shaped


def _tables(rng: Rng) -> Iterator[Case]:
    shapes = [(0, 3), (1, 1), (2, 1), (1, 2), (2, 3), (3, 5), (2, 32), (3, 33), (40, 2), (9, 70)]
    for rows, width in [*shapes, (3, 300), (12, 256 + int(rng.integers(1, 30)))]:
        table = ints(rng.integers(-9, 10, rows * width))
        yield f"a table of {rows} by {width}", {"table": table, "rows": rows, "width": width}


ROWS = KernelExercise(
    id="row_sums",
    title="Coalesce the row sums",
    points=4,
    statement="""
        `table` holds `rows` rows of `width` numbers each, one row after another, so row $r$ starts
        at cell `r * width`. Return the sum of each row.

        With a thread for each row, the threads of a warp read cells that lie far apart, and each
        costs a sector of its own. With a thread for each cell, the reads are coalesced, but there
        is an atomic for every cell. The budget allows neither. Threads 0 to 31 of a launch form a
        warp, as do 32 to 63, and so on.
        """,
    stub="""
        def row_sums(table, rows, width):
            raise NotImplementedError
        """,
    hints=(
        "Give each row a whole warp: thread t works on row `t // 32`, as lane `t % 32`.",
        "At each step the 32 lanes should read 32 adjacent cells. So a lane takes every 32nd "
        "cell of the row, not a stretch of its own, and adds its subtotal with one atomic.",
    ),
    example={"table": ints([1, 2, 3, 4, 0, -9]), "rows": 2, "width": 3},
    cases=_tables,
    expected=lambda table, rows, width: table.reshape(rows, width).sum(axis=1),
    returns=("total",),
    budget={
        "work": "rows * (2 * width + 140) + 10",
        "depth": "width // 4 + 80",
        "launches": "8",
        "atomics": "32 * rows",
        "transactions": "rows * (width // 4 + 50) + 10",
    },
)


def _runs(values: np.ndarray) -> tuple[list[int], list[int]]:
    runs = [(value, len(list(run))) for value, run in groupby(values.tolist())]
    return [value for value, _ in runs], [length for _, length in runs]


def _repetitive(rng: Rng) -> Iterator[Case]:
    yield from ((label, {"values": values}) for label, values in arrays(rng))
    yield "one very long run", {"values": ints([1, *[5] * 600, 1, 1])}


RUNS = KernelExercise(
    id="encode_runs",
    title="Run-length encoding",
    points=4,
    statement="""
        A *run* is a longest stretch of equal neighbouring values. Given $n \\ge 0$ values, return
        two buffers with a cell for each run, from left to right: its value and its length. Applied
        to the sorted ends of a graph's edges, this gives the degrees.

        One run may cover nearly the whole array, and no thread has time to walk along it.
        """,
    stub="""
        def encode_runs(values):
            raise NotImplementedError
        """,
    hints=(
        "A thread can tell whether a run starts at its cell by looking one cell to the left.",
        "`compact(flags)` returns the indices at which a buffer of zeros and ones holds a one. A "
        "run ends where the next begins; what about the last?",
    ),
    example={"values": ints([7, 7, 2, 7, 7, 7])},
    cases=_repetitive,
    expected=_runs,
    returns=("value", "length"),
    allow=("scan", "compact", "gather", "scatter"),
    budget={
        "work": "50 * n + 60",
        "depth": "12 * log(n) + 100",
        "launches": "14",
        "readbacks": "3",
    },
)


def _children(parent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(parent, kind="stable")[np.count_nonzero(parent == -1) :]
    return np.searchsorted(parent[order], np.arange(len(parent) + 1)), order


def _verify_children(parent: np.ndarray, result: Any) -> None:
    offsets, order = _children(parent)
    same("offsets", shaped(result[0], len(offsets), "offsets"), offsets)
    children = shaped(result[1], len(order), "children")
    for v, (start, stop) in enumerate(pairwise(offsets)):
        listed, right = sorted(children[start:stop].tolist()), order[start:stop].tolist()
        require(listed == right, f"vertex {v} has the children {right}, not {listed}")


CHILDREN = KernelExercise(
    id="list_children",
    title="Turn the pointers round",
    points=5,
    statement="""
        In a forest of $n$ vertices, `parent[v]` is the vertex above $v$, or -1 at a root. Build the
        CSR that leads downwards. Return `offsets`, of $n + 1$ cells starting with 0, and
        `children`, with a cell for each vertex that is not a root, such that the children of $v$
        fill the cells from `offsets[v]` up to but excluding `offsets[v + 1]`, in any order.
        """,
    stub="""
        def list_children(parent):
            raise NotImplementedError
        """,
    hints=(
        "Count, scan, place. `scan(counts)` returns n + 1 sums, from 0 up to the total.",
        "`atomic_add` returns what the cell held before, so it can hand each child a ticket that "
        "none of its siblings has.",
    ),
    example={"parent": ints([2, 2, -1, 0, 2])},
    cases=lambda rng: ((label, {"parent": parent}) for label, parent in forests(rng)),
    expected=_children,
    verify=_verify_children,
    returns=("offsets", "children"),
    allow=("scan",),
    budget={"work": "36 * n + 40", "depth": "8 * log(n) + 70", "launches": "10", "readbacks": "2"},
)
