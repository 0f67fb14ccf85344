"""The four kinds of compiled function: kernels, block kernels, device functions and baselines."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numpy as np

from gpulib.runtime.backend import Backend, Dims, current, current_profile, resolve
from gpulib.runtime.buffers import Buffer
from gpulib.runtime.fingerprints import refresh
from gpulib.runtime.records import is_record

F = TypeVar("F", bound=Callable[..., Any])


class Portable:
    """A plain function, with the forms that back ends have made of it so far."""

    __name__: str
    __wrapped__: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(cast(Any, self), function)
        code = function.__code__
        self.parameters = code.co_varnames[: code.co_argcount]
        self.forms: dict[Any, Any] = {}
        self._is_ours = str(function.__module__).startswith("gpulib.")

    def keep_fresh(self) -> None:
        """A reader may change a helper or a constant between calls. The library does not."""
        if not (self._is_ours and len(self.forms) > 1):
            refresh(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.__name__}({', '.join(self.parameters)})>"

    def checked(self, backend: Backend, names: tuple[str, ...], args: tuple[Any, ...]) -> list[Any]:
        """Return launch arguments as this back end's buffers, ints, floats and records of them."""
        if len(args) != len(names):
            raise TypeError(
                f"{self.__name__} is launched with {len(names)} arguments "
                f"({', '.join(names)}), not {len(args)}"
            )
        return self._ready(backend, "", names, args)

    def _ready(
        self, backend: Backend, owner: str, names: tuple[str, ...], args: tuple[Any, ...]
    ) -> list[Any]:
        ready = list(args)
        for i, arg in enumerate(args):
            if type(arg) is Buffer:
                if arg.backend is not backend:
                    raise ValueError(
                        f"{self.__name__} runs on {backend!r}, but {owner}{names[i]} was made on "
                        f"another: {arg.backend!r}. Make and use a buffer in one use(...) block"
                    )
            elif isinstance(arg, int | np.integer | np.bool_):
                ready[i] = int(arg)
            elif is_record(arg):
                ready[i] = arg._make(self._ready(backend, f"{owner}{names[i]}.", arg._fields, arg))
            elif isinstance(arg, float | np.floating):
                ready[i] = float(arg)
            else:
                raise TypeError(
                    f"argument {owner}{names[i]} of {self.__name__} is a {type(arg).__name__}; a "
                    "kernel takes numbers, buffers and named tuples of them, and to_device(array) "
                    "makes a buffer"
                )
        return ready


def _count_launch(backend: Backend) -> None:
    if profile := current_profile.get():
        profile.launches += 1
        profile.imitated |= backend.simulated or backend.emulated


class Kernel(Portable):
    """A function for one thread. ``function[count](*args)`` runs `count` threads."""

    def __init__(self, function: Callable[..., None], grain: int, long_running: bool) -> None:
        super().__init__(function)
        if not self.parameters:
            raise TypeError(f"kernel {self.__name__} needs the thread index as first parameter")
        if grain < 1:
            raise ValueError(f"grain must be at least 1, not {grain}")
        self.grain = grain
        self.long_running = long_running

    def __getitem__(self, threads: int) -> Callable[..., None]:
        count = operator.index(threads)
        if count < 0:
            raise ValueError(f"{self.__name__} cannot be launched with {count} threads")

        def launch(*args: Any) -> None:
            backend = current()
            ready = self.checked(backend, self.parameters[1:], args)
            if count:
                self.keep_fresh()
                _count_launch(backend)
                backend.launch(self, count, ready)

        return launch

    def __call__(self, *args: Any) -> None:
        raise TypeError(f"give a kernel its number of threads: {self.__name__}[count](...)")


def _measured(dims: Any) -> tuple[Dims, int]:
    """Return a block's or a grid's dimensions as ints, and its size: negative if one of them is."""
    if not isinstance(dims, tuple | list):
        return operator.index(dims), operator.index(dims)
    sides = tuple(map(operator.index, dims))
    return sides, math.prod(sides) if 1 <= len(sides) <= 3 and min(sides) >= 0 else -1


class BlockKernel(Portable):
    """A CUDA kernel. ``function[blocks, threads](*args)`` runs `blocks` blocks of `threads`."""

    def __getitem__(self, shape: tuple[Dims, Dims]) -> Callable[..., None]:
        if not isinstance(shape, tuple) or len(shape) != 2:
            raise TypeError(f"give a block kernel its shape: {self.__name__}[blocks, threads](...)")
        (blocks, grid_size), (threads, block_size) = map(_measured, shape)
        if grid_size < 0 or not 1 <= block_size <= 1024:
            raise ValueError(
                f"{self.__name__} cannot be launched with {blocks} blocks of {threads} threads"
            )

        def launch(*args: Any) -> None:
            backend = current()
            ready = self.checked(backend, self.parameters, args)
            if grid_size:
                self.keep_fresh()
                _count_launch(backend)
                backend.launch_blocks(self, blocks, threads, ready)

        return launch

    def __call__(self, *args: Any) -> None:
        raise TypeError(f"give a block kernel its shape: {self.__name__}[blocks, threads](...)")


class DeviceFunction(Portable):
    """A helper that kernels may call. Called from the host, it runs as plain Python."""

    def __call__(self, *args: Any) -> Any:
        return self.__wrapped__(*args)


class Compiled(Portable):
    """A sequential function on NumPy arrays, compiled for the host on first use."""

    def __call__(self, *args: Any) -> Any:
        self.keep_fresh()
        return resolve("cpu").call(self, args)


@overload
def kernel(function: Callable[..., None], /) -> Kernel: ...
@overload
def kernel(
    *, grain: int = ..., long_running: bool = ...
) -> Callable[[Callable[..., None]], Kernel]: ...
def kernel(
    function: Callable[..., None] | None = None, /, *, grain: int = 2048, long_running: bool = False
) -> Any:
    """Turn a function for one thread into a kernel that runs on every back end.

    The first parameter is the thread's index. The others are buffers, numbers and *records*, which
    are named tuples of those. The body may use arithmetic, loops, ``len``, ``min``, ``max``,
    ``abs``, ``math``, the atomic operations and `device` functions. It may not allocate, and no
    thread may wait for another.

    Parameters
    ----------
    grain
        The fewest threads worth handing to a CPU core. Lower it when each thread does much.
    long_running
        Let the ``cpu`` back end run a launch in slices, to show progress and notice Ctrl-C.
    """
    if function is None:
        return lambda later: Kernel(later, grain, long_running)
    return Kernel(function, grain, long_running)


def block_kernel(function: Callable[..., None]) -> BlockKernel:
    """Mark an ordinary CUDA kernel, for what one-thread kernels cannot say.

    The ``cuda`` back end hands the function to ``numba.cuda.jit``, and ``trace`` runs it too. It
    may use ``cuda.threadIdx``, ``blockIdx``, ``blockDim``, ``gridDim``, ``grid``, ``shared.array``
    and ``syncthreads``, with ``cuda`` imported from ``gpulib.runtime.intrinsics``. It may also use
    `ballot`, `sync_warp` and the shuffles.
    """
    return BlockKernel(function)


def device(function: F) -> F:
    """Mark a helper that kernels, block kernels and `compiled` functions may call."""
    return cast(F, DeviceFunction(function))


def compiled(function: F) -> F:
    """Mark a sequential function on NumPy arrays, to be compiled on first use and cached."""
    return cast(F, Compiled(function))
