"""In the student's process, ``numba.cuda`` makes gpulib's block kernels and buffers.

So plain CUDA can be traced with no GPU. Where there is one, the same function goes to the real
``cuda.jit``.
"""

import builtins
from collections.abc import Callable
from functools import cache, partial
from types import ModuleType
from typing import Any

import numpy as np

from gpulib.runtime import Buffer, empty, intrinsics, to_device
from gpulib.runtime.functions import BlockKernel, DeviceFunction


class CudaFunction(BlockKernel, DeviceFunction):
    """As in Numba, this may be launched, or called from another kernel."""

    def forall(self, threads: int) -> Callable[..., None]:
        return self[-(-threads // 256), 256]


def jit(function: Any = None, device: bool = False, **options: Any) -> Any:
    """A signature, or an option such as ``fastmath``, changes nothing."""
    kind = DeviceFunction if device else CudaFunction
    return kind(function) if hasattr(function, "__code__") else kind


def _device_array(shape: Any, dtype: Any = np.float64) -> Buffer:
    if np.size(shape) != 1:
        raise ValueError(f"arrays on the device have one dimension here, not the shape {shape}")
    return empty(int(np.prod(shape)), dtype)


def lend_host_names() -> None:
    """Give the ``cuda`` of block kernels the functions that host code calls."""
    vars(intrinsics.cuda).update(
        jit=jit,
        device_array=_device_array,
        device_array_like=lambda like: empty(len(like), like.dtype),
        to_device=lambda values: values if isinstance(values, Buffer) else to_device(values),
        synchronize=lambda: None,
        is_available=lambda: True,
    )


def _truncated(kind: Any, value: Any) -> Any:
    return np.uint64(int(value) % 2**64).astype(kind.name)


@cache
def _numba() -> ModuleType:
    import numba

    stand_in = ModuleType("numba")
    vars(stand_in).update(cuda=intrinsics.cuda, __getattr__=partial(getattr, numba))
    # Compiled code drops the high bits in a cast such as uint32(x), where NumPy would raise.
    numba.types.Integer.cast_python_value = _truncated
    return stand_in


def _import(name: str, here: Any = None, local: Any = None, names: Any = (), level: int = 0) -> Any:
    if name not in ("numba", "numba.cuda"):
        return builtins.__import__(name, here, local, names, level)
    return intrinsics.cuda if names and name == "numba.cuda" else _numba()


def student_builtins() -> dict[str, Any]:
    """Return the built-in names for a submission."""
    return vars(builtins) | {"__import__": _import}
