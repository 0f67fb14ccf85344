"""What a back end must do, and which one is current."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from gpulib.runtime.functions import BlockKernel, Compiled, Kernel

Dims = int | tuple[int, ...]  # The size of a block or a grid, in up to three dimensions.


class BackendError(RuntimeError):
    """The back end that was asked for cannot run here."""


class Backend(ABC):
    """A place to keep buffers and run kernels.

    Attributes
    ----------
    name : str
        ``"cuda"``, ``"cpu"`` or ``"trace"``.
    block_size : int
        Threads in a block, or 0 where there are no blocks and so no shared memory.
    asynchronous : bool
        Whether a launch returns before it has run, so that waiting for it costs time.
    simulated, emulated : bool
        Whether Numba's simulator, or an emulated device, stands in for the GPU.
    """

    name: str
    block_size = 0
    asynchronous = simulated = emulated = False

    @property
    def cores(self) -> int:
        """How many of the host's cores run kernels."""
        return 1

    @abstractmethod
    def allocate(self, size: int, dtype: np.dtype) -> Any:
        """Return uninitialised storage."""

    def lease(self, storage: Any) -> object:
        """Return something to keep for as long as newly allocated storage is in use."""
        return None

    @abstractmethod
    def upload(self, array: np.ndarray) -> Any:
        """Return storage with the array's values. It may share the array's memory."""

    @abstractmethod
    def download(self, storage: Any) -> np.ndarray:
        """Return the storage's values. The array may share the storage's memory."""

    @abstractmethod
    def launch(self, kernel: Kernel, threads: int, args: list[Any]) -> None:
        """Run the kernel once for each thread index. There is at least one thread."""

    def launch_blocks(
        self, kernel: BlockKernel, blocks: Dims, threads: Dims, args: list[Any]
    ) -> None:
        """Run a kernel whose threads co-operate in blocks."""
        raise BackendError(
            f"{kernel.__name__} is a block kernel, and the {self.name} back end has no blocks; "
            "use the cuda or trace back end"
        )

    def call(self, function: Compiled, args: tuple[Any, ...]) -> Any:
        """Run a sequential function. Only the cpu back end can."""
        raise BackendError(f"the {self.name} back end cannot run {function.__name__}")

    def read(self, storage: Any, index: int) -> Any:
        """Return one cell as a Python number."""
        return storage[index].item()

    def synchronize(self) -> None:  # noqa: B027
        """Wait for every launch so far to finish."""

    def __repr__(self) -> str:
        return f"<{self.name} back end>"


@dataclass
class Profile:
    """A run's launches, and its seconds in each named step and in copies to or from a GPU.

    Attributes
    ----------
    waits : bool
        Whether to time a step on a GPU, which means waiting for the device at both its ends.
    missed_steps : bool
        Whether a step went untimed for that reason.
    imitated : bool
        Whether some launch went to the simulator or an emulated device.
    """

    steps: dict[str, float] = field(default_factory=dict)
    transfers: float = 0.0
    launches: int = 0
    waits: bool = True
    missed_steps: bool = False
    imitated: bool = False


_current: ContextVar[Backend | None] = ContextVar("backend", default=None)
current_steps: ContextVar[tuple[str, ...]] = ContextVar("steps", default=())
current_profile: ContextVar[Profile | None] = ContextVar("profile", default=None)


#: What makes the back end of each name, with None for the default. `selection` fills this in.
MAKERS: dict[str | None, Callable[[], Backend]] = {}


def resolve(backend: str | Backend) -> Backend:
    """Return the back end that a name stands for."""
    if isinstance(backend, Backend):
        return backend
    if not isinstance(backend, str) or backend not in MAKERS:
        raise ValueError(f"unknown back end {backend!r}; choose 'cuda', 'cpu' or 'trace'")
    return MAKERS[backend]()


def current() -> Backend:
    """Return the back end that kernels run on now.

    Outside any `use` block this is the one named by the environment variable
    ``GPULIB_BACKEND``, else ``cuda`` if there is a usable GPU, else ``cpu``.
    """
    return _current.get() or MAKERS[None]()


@contextmanager
def use(backend: str | Backend | None) -> Iterator[Backend]:
    """Make a back end current inside a ``with`` block.

    Parameters
    ----------
    backend
        ``"cuda"``, ``"cpu"``, ``"trace"``, a `Trace`, or None to keep the current one.

    Raises
    ------
    BackendError
        If ``"cuda"`` is asked for and there is no usable GPU.

    Examples
    --------
    >>> with use("cpu") as backend:
    ...     backend.name
    'cpu'
    """
    chosen = current() if backend is None else resolve(backend)
    token = _current.set(chosen)
    try:
        yield chosen
    finally:
        _current.reset(token)


@contextmanager
def profiling(profile: Profile) -> Iterator[Profile]:
    """Add what this thread does inside a ``with`` block to a profile."""
    token = current_profile.set(profile)
    try:
        yield profile
    finally:
        current_profile.reset(token)


@contextmanager
def step(name: str) -> Iterator[None]:
    """Name a step of an algorithm, so that traces and timings can be broken down by it."""
    outer = current_steps.get()
    profile = None if outer else current_profile.get()
    if profile and not profile.waits and current().asynchronous:
        profile.steps.setdefault(name, 0.0)
        profile.missed_steps, profile = True, None
    token = current_steps.set((*outer, name))
    if profile:
        current().synchronize()
        started = time.perf_counter() - profile.transfers
    try:
        yield
    finally:
        current_steps.reset(token)
    if profile:
        current().synchronize()
        spent = time.perf_counter() - profile.transfers - started
        profile.steps[name] = profile.steps.get(name, 0.0) + spent
