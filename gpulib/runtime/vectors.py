"""A CPU's vector lanes: one instruction on several 64-bit floats, as a warp has on a GPU.

A *vector* holds a value in each of `LANES` lanes, and ``+``, ``*`` and ``/`` work lane by lane. A
*mask* is an integer with a bit for each lane. Vector i of a buffer is its cells from ``i * LANES``.

The cpu back end replaces these functions with machine instructions, and the tracer runs them as
they stand. The cuda back end lacks them.
"""

from typing import Any

import numpy as np

from gpulib.runtime.buffers import Array, Buffer
from gpulib.runtime.functions import device
from gpulib.runtime.memory import empty

LANES = 16
CACHE_LINE = 8  # In floats.
SHORT = 8  # The int32 cells that `in_common` compares at once.
Vector = Any


def empty_vectors(count: int) -> Buffer:
    """Return room for vectors. On a CPU none straddles more cache lines than it must."""
    cells = empty(count * LANES + CACHE_LINE, float)
    skip = -cells.storage.ctypes.data // 8 % CACHE_LINE if cells.backend.name == "cpu" else 0
    return cells.view(skip, skip + count * LANES)


@device
def load(cells: Array, i: int) -> Vector:
    """Read vector i."""
    return np.array([cells[i * LANES + lane] for lane in range(LANES)], float)


@device
def store(cells: Array, i: int, x: Vector) -> None:
    """Write vector i."""
    for lane in range(LANES):
        cells[i * LANES + lane] = x[lane]


@device
def broadcast(value: float) -> Vector:
    """Return the vector that has this value in every lane."""
    return np.full(LANES, value, float)


@device
def minimum(x: Vector, y: Vector) -> Vector:
    return np.where(x < y, x, y)


@device
def less(x: Vector, y: Vector) -> int:
    """Return the mask of the lanes in which x is below y."""
    return sum(1 << lane for lane in range(LANES) if x[lane] < y[lane])


@device
def select(mask: int, x: Vector, y: Vector) -> Vector:
    """Take x in the lanes of the mask, and y in the others."""
    return np.where((mask >> np.arange(LANES)) & 1, x, y)


@device
def total(x: Vector) -> float:
    """Add up the lanes, in no fixed order."""
    return float(x.sum())


@device
def in_common(cells: Array, a: int, a_stop: int, b: int, b_stop: int) -> int:
    """Compare two runs of int32 cells, none negative, each cell with each.

    Byte i of the result is 1 if ``cells[a + i]`` is in the second run. Only a run's first `SHORT`
    cells count, and the buffer must have that many from the start of each.
    """
    second = [cells[j] for j in range(b, min(b_stop, b + SHORT))]
    return sum(1 << 8 * i for i in range(min(a_stop - a, SHORT)) if cells[a + i] in second)
