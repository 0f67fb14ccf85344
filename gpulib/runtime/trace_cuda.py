"""What ``numba.cuda`` means inside a block kernel that is being traced."""

import math
import operator
import sys
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from gpulib.runtime import intrinsics
from gpulib.runtime.intrinsics import WARP
from gpulib.runtime.trace_memory import (
    INTRINSICS,
    KernelError,
    Storage,
    TracedArray,
    TracedTable,
    traced_atomic,
)
from gpulib.runtime.trace_threads import WARP_INTRINSICS, kernel_frame, running

ALL_LANES = (1 << WARP) - 1


class Dim3(NamedTuple):
    x: int
    y: int
    z: int

    def _refuse(self, other: Any) -> Any:
        raise KernelError("threadIdx, blockIdx, blockDim and gridDim have three parts: add .x")

    __add__ = __radd__ = __mul__ = __rmul__ = __lt__ = _refuse  # type: ignore


def _place(number: int, dims: tuple[int, ...]) -> Dim3:
    return Dim3(number % dims[0], number // dims[0] % dims[1], number // (dims[0] * dims[1]))


def _numpy_type(dtype: Any) -> np.dtype:
    """Take Numba's name for a type as well as NumPy's."""
    if any(dtype is vague for vague in (int, float, bool, None)):
        raise KernelError("an array in a kernel needs a size and a type such as int32 or float32")
    return np.dtype(str(dtype) if type(dtype).__module__.startswith("numba") else dtype)


def _shared_array(shape: int | tuple[int, ...], dtype: Any = None) -> TracedArray:
    run, caller = running("cuda.shared"), sys._getframe(1)
    site = (id(caller.f_code), caller.f_lasti)
    if site not in run.shared:
        dims, name = shape if isinstance(shape, tuple) else (shape,), run.shared_name(caller)
        if len(dims) > 2 or not all(dims):
            raise run.fault("makes a shared array, whose size must be one or two positive numbers")
        storage = Storage.holding(np.zeros(math.prod(dims), _numpy_type(dtype)), written=False)
        if len(dims) == 2:
            run.shared[site] = TracedTable(run, name, storage, dims)
        else:
            run.shared[site] = TracedArray(run, name, storage, shared=True)
    return run.shared[site]


def _with_mask(name: str, operation: Callable[..., Any], *operands: str) -> Any:
    """Return an operation on a warp in CUDA's form, which first names the lanes that take part."""

    def masked(mask: int = ALL_LANES, *args: Any) -> Any:
        if len(args) != len(operands):
            raise KernelError(f"write cuda.{name}({', '.join(['0xFFFFFFFF', *operands])})")
        if mask & ALL_LANES != ALL_LANES:
            raise running(name).fault(
                f"calls {name}() with the mask {mask:#x}, and only 0xFFFFFFFF can be traced: "
                "let every lane take part, and give the idle ones a harmless value"
            )
        return operation(*args)

    return staticmethod(masked)


def _atomic(name: str, operation: Callable[..., Any], *operands: str) -> Callable[..., Any]:
    """Return an atomic that says how to call it, if it is called wrongly."""
    usage = ", ".join(operands or ["value"])

    def checked(*args: Any) -> Any:
        if len(args) != 2 + max(1, len(operands)) or not isinstance(args[0], TracedArray):
            raise KernelError(f"write cuda.atomic.{name}(array, index, {usage})")
        return operation(*args)

    return checked


_cas = INTRINSICS[intrinsics.atomic_cas]
_ballot = WARP_INTRINSICS[intrinsics.ballot]


class TracedCuda:
    """The part of ``numba.cuda`` that block kernels may use."""

    warpsize = WARP
    shared = SimpleNamespace(array=_shared_array)
    local = SimpleNamespace(array=lambda shape, dtype: np.zeros(shape, _numpy_type(dtype)))
    atomic = SimpleNamespace(
        add=_atomic("add", INTRINSICS[intrinsics.atomic_add]),
        min=_atomic("min", INTRINSICS[intrinsics.atomic_min]),
        max=_atomic("max", INTRINSICS[intrinsics.atomic_max]),
        or_=_atomic("or_", INTRINSICS[intrinsics.atomic_or]),
        exch=_atomic("exch", INTRINSICS[intrinsics.atomic_exchange]),
        cas=_atomic("cas", _cas, "old", "new"),
        sub=_atomic("sub", traced_atomic("atomic_add", operator.sub)),  # It too works on floats.
        and_=_atomic("and_", traced_atomic("atomic.and_", operator.and_)),
        xor=_atomic("xor", traced_atomic("atomic.xor", operator.xor)),
        compare_and_swap=lambda cells, old, new: _cas(cells, 0, old, new),
    )
    shfl_sync = _with_mask("shfl_sync", WARP_INTRINSICS[intrinsics.shuffle], "value", "lane")
    shfl_up_sync = _with_mask(
        "shfl_up_sync", WARP_INTRINSICS[intrinsics.shuffle_up], "value", "gap"
    )
    shfl_down_sync = _with_mask(
        "shfl_down_sync", WARP_INTRINSICS[intrinsics.shuffle_down], "value", "gap"
    )
    shfl_xor_sync = _with_mask(
        "shfl_xor_sync", WARP_INTRINSICS[intrinsics.shuffle_xor], "value", "bits"
    )
    syncwarp = _with_mask("syncwarp", WARP_INTRINSICS[intrinsics.sync_warp])
    ballot_sync = _with_mask("ballot_sync", _ballot, "vote")
    any_sync = _with_mask("any_sync", lambda vote: _ballot(vote) != 0, "vote")
    all_sync = _with_mask("all_sync", lambda vote: _ballot(not vote) == 0, "vote")
    popc = staticmethod(WARP_INTRINSICS[intrinsics.popcount])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        known = ", ".join(name for name in vars(TracedCuda) if not name.startswith("_"))
        raise KernelError(f"cuda.{name} cannot be traced. These can: {known}")

    @property
    def threadIdx(self) -> Dim3:
        run = running("cuda.threadIdx")
        return _place(run.thread % run.block_size, run.block)

    @property
    def blockIdx(self) -> Dim3:
        run = running("cuda.blockIdx")
        return _place(run.thread // run.block_size, run.grid)

    @property
    def blockDim(self) -> Dim3:
        return Dim3(*running("cuda.blockDim").block)

    @property
    def gridDim(self) -> Dim3:
        return Dim3(*running("cuda.gridDim").grid)

    @property
    def laneid(self) -> int:
        run = running("cuda.laneid")
        return run.thread % run.block_size % WARP

    def lanemask_lt(self) -> int:
        return (1 << self.laneid) - 1

    def ffs(self, bits: int) -> int:
        return int(bits & -bits).bit_length()

    def grid(self, dimensions: int) -> Any:
        run = running("cuda.grid")
        if dimensions == 1 and run.block[0] == run.block_size and run.grid[1:] == (1, 1):
            return run.thread
        parts = zip(self.blockIdx, run.block, self.threadIdx, strict=True)
        place = tuple(block * width + thread for block, width, thread in parts)
        return place[0] if dimensions == 1 else place[:dimensions]

    def gridsize(self, dimensions: int) -> Any:
        size = tuple(map(operator.mul, self.gridDim, self.blockDim))
        return size[0] if dimensions == 1 else size[:dimensions]

    def syncthreads(self) -> None:
        run, caller = running("cuda.syncthreads"), kernel_frame()
        run.scheduler.switch((id(caller.f_code), caller.f_lineno))

    def syncthreads_count(self, vote: Any) -> int:
        run = running("cuda.syncthreads_count")
        run.votes[barrier := run.barriers] += bool(vote)
        self.syncthreads()
        return run.votes[barrier]

    def syncthreads_or(self, vote: Any) -> int:
        return int(self.syncthreads_count(vote) > 0)

    def syncthreads_and(self, vote: Any) -> int:
        return int(self.syncthreads_count(not vote) == 0)
