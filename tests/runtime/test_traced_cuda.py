"""The tracer takes slices, and Numba's own names in a block kernel."""

import numpy as np
import pytest

from gpulib.runtime import KernelError, block_kernel, kernel, to_device, use, zeros
from gpulib.runtime.intrinsics import cuda


@kernel
def sum_slices(i, x, starts, stops, out):
    part = x[starts[i] : stops[i]]
    for value in part[1:]:
        out[i] += value
    out[i] += 1000 * len(part)


@pytest.mark.parametrize("backend", ["cpu", "trace"])
def test_a_slice_is_cut_as_numpy_cuts_it(backend):
    x = np.arange(1, 7, dtype=np.int32)
    starts, stops = np.indices((9, 9), np.int32).reshape(2, -1)
    with use(backend):
        sum_slices[81](*map(to_device, (x, starts, stops)), out := zeros(81))
        found = out.to_numpy().tolist()
    parts = [x[a:b] for a, b in zip(starts, stops, strict=True)]
    assert found == [part[1:].sum() + 1000 * len(part) for part in parts]


def test_a_slice_has_bounds_of_its_own():
    @kernel
    def past_the_slice(i, x):
        x[0] = x[1:3][2]

    with use("trace"), pytest.raises(KernelError, match="out of bounds"):
        past_the_slice[1](zeros(9))


def test_a_grid_of_two_dimensions_and_a_shared_table():
    @block_kernel
    def mirror(out):
        table = cuda.shared.array((2, 3), np.int32)
        (x, y), t = cuda.grid(2), cuda.threadIdx
        table[t.y, t.x] = 10 * y + x
        cuda.syncthreads()
        out[y * cuda.gridsize(2)[0] + x] = table[1 - t.y, 2 - t.x]

    with use("trace"):
        mirror[(2, 1), (3, 2)](out := zeros(12))
        assert out.to_numpy().tolist() == [12, 11, 10, 15, 14, 13, 2, 1, 0, 5, 4, 3]


def test_numbas_atomics_work_on_floats():
    @block_kernel
    def tally(cells):
        half = (cuda.threadIdx.x - 1) / 2
        cuda.atomic.add(cells, 0, half)
        cuda.atomic.sub(cells, 1, half)
        cuda.atomic.min(cells, 2, half)
        cuda.atomic.max(cells, 3, half)

    with use("trace"):
        tally[1, 5](cells := zeros(4, np.float32))
        assert cells.to_numpy().tolist() == [2.5, -2.5, -0.5, 1.5]
