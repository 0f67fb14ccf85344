"""What the threads of a block work out together: a histogram, a sum and a scan."""

import numpy as np

from gpulib.grading.exercise import CudaExercise, Inputs, Unwritten
from gpulib.grading.inputs import ints
from gpulib.grading.sets.cuda.shapes import cell_for_cell, covering, each_size, in_groups, stub

BINS = 8


def _histogram(degree: np.ndarray, threads: int) -> Inputs:
    return {"degree": degree, "counts": ints([0] * BINS)} | covering(len(degree), threads)


HISTOGRAM = CudaExercise(
    id="degree_histogram",
    title="A histogram for each block",
    points=2,
    statement="""
        Count the vertices of each degree from 0 to 6 in `counts`, and those of degree 7 or more in
        `counts[7]`. The eight counts start at 0. There is a thread for each vertex, in blocks of 32
        to 256.

        If every thread added to global memory, they would all queue at eight cells. A block may
        make only eight atomic operations there. Those in shared memory are not counted.
        """,
    stub=stub("degree_histogram", "degree, counts"),
    hints=(
        "`cuda.atomic.add(array, index, 1)` works on shared arrays too.",
        "There are three steps, with barriers between: clear the block's counts, count, and add "
        "them to the global ones.",
    ),
    example=_histogram(ints([2, 1, 2, 9, 0, 2, 7]), 32),
    cases=each_size(_histogram, (0, 11), (2, 2)),
    expected=lambda degree: np.bincount(np.minimum(degree, BINS - 1), minlength=BINS),
    returns=("counts",),
    budget={"work": "3 * n + 16 * blocks", "depth": "40", "atomics": "8 * blocks"},
)


def _sums(x: np.ndarray, threads: int) -> Inputs:
    launch = covering(len(x), threads)
    return {"x": x, "sums": Unwritten(launch["blocks"])} | launch


BLOCK_SUMS = CudaExercise(
    id="block_sums",
    title="Reduce within a block",
    points=2,
    statement="""
        There is a thread for each cell of `x`. Set `sums[b]` to the sum of the cells of block `b`,
        in a logarithmic number of steps and with no atomics. The size of a block is a power of two
        from 32 to 256, and the last block may have threads to spare.
        """,
    stub=stub("block_sums", "x, sums"),
    hints=(
        "Copy the block's cells into shared memory, with 0 for those past the end.",
        "In each round, the first half of the threads that are still at work add the cells of the "
        "second half to their own. The barrier must stand outside that `if`.",
    ),
    example=_sums(ints([1] * 32 + [3, 1, 4]), 32),
    cases=each_size(_sums, (-99, 99)),
    expected=lambda x, threads: [part.sum() for part in in_groups(x, threads)],
    returns=("sums",),
    budget={"work": "2 * n + 2 * blocks", "depth": "6 * log(threads) + 8", "atomics": "0"},
)


BLOCK_SCAN = CudaExercise(
    id="block_scan",
    title="Scan within a block",
    points=3,
    statement="""
        There is a thread for each cell of `x`. Set `out[i]` to the sum of the cells from the start
        of its block up to and including `x[i]`, in a logarithmic number of steps and with no
        atomics. The size of a block is a power of two from 32 to 256, and the last block may
        have threads to spare.
        """,
    stub=stub("block_scan", "x, out"),
    hints=(
        "In rounds with `gap` = 1, 2, 4 and so on, each cell adds the one `gap` places before it.",
        "That cell is changing in the same round. Read it, wait, and only then write.",
    ),
    example=cell_for_cell(ints([1] * 32 + [3, 1, 4]), 32),
    cases=each_size(cell_for_cell, (-99, 99)),
    expected=lambda x, threads: np.concatenate([part.cumsum() for part in in_groups(x, threads)]),
    returns=("out",),
    budget={"work": "4 * n", "depth": "10 * log(threads) + 10", "atomics": "0"},
)
