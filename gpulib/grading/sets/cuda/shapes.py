"""The sizes and launches on which CUDA kernels are tried."""

from collections.abc import Callable, Iterator

import numpy as np

from gpulib.grading.exercise import Case, Inputs, Unwritten
from gpulib.grading.inputs import Rng, ints

# Cells, and threads in a block: parts of a warp, whole blocks, and one cell more or less.
SIZES = ((1, 32), (2, 32), (5, 32), (32, 32), (33, 32), (63, 64), (100, 64), (128, 128), (300, 256))


def covering(n: int, threads: int) -> Inputs:
    """Return a launch with at least `n` threads."""
    return {"blocks": max(1, -(-n // threads)), "threads": threads}


def cell_for_cell(x: np.ndarray, threads: int) -> Inputs:
    """Return the inputs of a kernel that has a thread, and a cell of ``out``, for each of `x`."""
    return {"x": x, "out": Unwritten(len(x))} | covering(len(x), threads)


def in_groups(x: np.ndarray, size: int) -> list[np.ndarray]:
    """Cut an array into the parts that its blocks or warps hold."""
    return [x[start : start + size] for start in range(0, len(x), size)]


def each_size(
    make: Callable[[np.ndarray, int], Inputs], *ranges: tuple[int, int]
) -> Callable[[Rng], Iterator[Case]]:
    """Return cases that `make` builds from a block's size and values in each of the ranges."""

    def cases(rng: Rng) -> Iterator[Case]:
        for low, high in ranges:
            for n, threads in SIZES:
                label = f"{'equal' if low == high else 'random'} values"
                yield label, make(ints(rng.integers(low, high + 1, n)), threads)

    return cases


def stub(name: str, parameters: str) -> str:
    """Return a kernel that is yet to be written."""
    return f"@cuda.jit\ndef {name}({parameters}):\n    raise NotImplementedError"
