"""The cuda back end: kernels through ``numba.cuda.jit``, on a GPU or in Numba's simulator."""

from __future__ import annotations

import gc
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numba import cuda

from gpulib.runtime.backend import Backend, Dims, current_profile
from gpulib.runtime.buffers import Buffer
from gpulib.runtime.cuda_compile import SIMULATED, entry_point
from gpulib.runtime.functions import BlockKernel, Kernel
from gpulib.runtime.limits import compiling
from gpulib.runtime.pool import Pool
from gpulib.runtime.records import flattened, map_leaves


class Cuda(Backend):
    """Runs kernels on an NVIDIA GPU, or in the simulator if ``NUMBA_ENABLE_CUDASIM=1``."""

    name = "cuda"
    simulated = SIMULATED
    asynchronous = True

    def __init__(self, block_size: int = 256) -> None:
        self.block_size, self._pool = block_size, Pool(_new_array)
        self.emulated = self.device_name().startswith("emulated")
        # The last rounds of most graph algorithms are small. That is no fault to warn of.
        warnings.filterwarnings("ignore", message=r".*Grid size \d+ will likely result in GPU")

    def device_name(self) -> str:
        """Return the GPU's model name."""
        if SIMULATED:
            return "CUDA simulator"
        name = cuda.get_current_device().name
        return name.decode() if isinstance(name, bytes) else name

    def allocate(self, size: int, dtype: np.dtype) -> Any:
        """If the GPU is full, give back all that is unused, and ask for no more than is needed."""
        try:
            return self._pool.take(size, dtype)
        except Exception as error:
            if not _is_out_of_memory(error):
                raise
        gc.collect()
        self._pool.shrink(0)
        try:
            return _new_array(size, dtype)
        except Exception as error:
            if not _is_out_of_memory(error):
                raise
        nbytes = size * dtype.itemsize
        amount = f"{nbytes / 1e9:,.2f} GB" if nbytes >= 1e8 else f"{nbytes:,} bytes"
        raise MemoryError(
            f"the GPU has no room for another {amount}; backend='cpu' uses the host's memory"
        )

    def lease(self, storage: Any) -> object:
        return self._pool.lease(storage)

    def upload(self, array: np.ndarray) -> Any:
        storage = self.allocate(len(array), array.dtype)
        if len(array):
            with self._transfer():
                storage.copy_to_device(array)
        return storage

    def download(self, storage: Any) -> np.ndarray:
        with self._transfer():
            return storage.copy_to_host()

    def synchronize(self) -> None:
        cuda.synchronize()

    def launch(self, kernel: Kernel, threads: int, args: list[Any]) -> None:
        width = min(threads, self.block_size)
        self._start(kernel, -(-threads // width), width, [threads, *args])

    def launch_blocks(
        self, kernel: BlockKernel, blocks: Dims, threads: Dims, args: list[Any]
    ) -> None:
        self._start(kernel, blocks, threads, args)

    def _start(
        self, kernel: Kernel | BlockKernel, blocks: Dims, width: Dims, args: list[Any]
    ) -> None:
        if "cuda" not in kernel.forms:
            kernel.forms["cuda"] = cuda.jit(entry_point(kernel))
        launch = kernel.forms["cuda"][blocks, width]
        kinds = ("cuda", *map(_kind, flattened(args)))
        args = [map_leaves(_for_numba, arg) for arg in args]
        if SIMULATED:
            with _quick_thread_switches():
                launch(*args)
        elif kinds in kernel.forms:
            launch(*args)
        else:
            with compiling(f"{kernel.__name__} for the GPU"):
                launch(*args)
            kernel.forms[kinds] = kernel.forms["cuda"]

    @contextmanager
    def _transfer(self) -> Iterator[None]:
        profile = current_profile.get()
        if profile:
            self.synchronize()
            started = time.perf_counter()
        yield
        if profile:
            self.synchronize()
            profile.transfers += time.perf_counter() - started


def _kind(arg: Any) -> Any:
    return arg.dtype.char if type(arg) is Buffer else arg if isinstance(arg, type) else type(arg)


def _for_numba(arg: Any) -> Any:
    if type(arg) is Buffer:
        return arg.storage
    # Compiled code sees an int as 64 bits wide, and so should simulated code.
    return np.int64(arg) if SIMULATED and type(arg) is int else arg


def _new_array(size: int, dtype: np.dtype) -> Any:
    return cuda.device_array(size, dtype=dtype)


def _is_out_of_memory(error: Exception) -> bool:
    return "OUT_OF_MEMORY" in str(error)


@contextmanager
def _quick_thread_switches() -> Iterator[None]:
    """The simulator polls its threads, and would hold each barrier for Python's default 5 ms."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
