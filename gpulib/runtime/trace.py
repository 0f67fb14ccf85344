"""The trace back end: kernels in Python, with every memory access checked and counted."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from typing import Any

import numpy as np

from gpulib.runtime import intrinsics
from gpulib.runtime.backend import Backend, Dims, current_steps
from gpulib.runtime.binding import rebind
from gpulib.runtime.buffers import Buffer
from gpulib.runtime.functions import BlockKernel, Kernel, Portable
from gpulib.runtime.records import map_leaves, named_leaves
from gpulib.runtime.trace_cuda import TracedCuda
from gpulib.runtime.trace_memory import INTRINSICS, KernelError, Storage, TracedArray
from gpulib.runtime.trace_report import Access, Launch, Race, count, find_races
from gpulib.runtime.trace_threads import ORDERS, WARP_INTRINSICS, Run, in_three

_MEANINGS = INTRINSICS | WARP_INTRINSICS | {intrinsics.cuda: TracedCuda()}


def _translate(value: Any) -> Any:
    if not isinstance(value, Portable):
        return _MEANINGS[value]
    if "trace" not in value.forms:
        value.forms["trace"] = rebind(value, _translate)
        value.forms["trace"].__globals__["__traced__"] = True
    return value.forms["trace"]


def traced_arguments(run: Run, args: dict[str, Any]) -> list[Any]:
    """Return the arguments with each buffer replaced by an array that logs under its name."""
    names = iter(named_leaves(args))

    def traced(leaf: Any) -> Any:
        name = next(names)
        return TracedArray(run, name, leaf.storage) if type(leaf) is Buffer else leaf

    return [map_leaves(traced, arg) for arg in args.values()]


class Trace(Backend):
    """A back end that runs the GPU's kernels in Python and records what they do.

    It counts; it does not time. It raises `KernelError` for an index out of bounds, a read of a
    cell that nothing has written, a value too large for its cell, or a barrier or shuffle that only
    some of its threads reach. It handles some hundred thousand accesses a second, so keep inputs
    small.

    Parameters
    ----------
    seed
        Seeds the thread order.
    order
        ``"shuffled"`` runs whole threads in random order, and ``"forward"`` and ``"backward"`` by
        index. ``"interleaved"`` may switch threads before any access, which makes races bite.
        Threads of a block kernel switch only at barriers and operations on a warp.
    record
        Keep each launch's arguments and accesses, for drawing.
    step_limit
        Raise `KernelError` if one thread executes more lines than this.
    block_size
        Threads in a block. With 0 the primitives take their CPU form.

    Attributes
    ----------
    launches : list of Launch
        Every launch so far.
    uploads, downloads, readbacks : int
        Arrays copied to and from the back end, and single cells read back.

    Examples
    --------
    >>> import gpulib as gl
    >>> trace = gl.Trace()
    >>> _ = gl.bfs(gl.Graph.from_edges([(0, 1), (1, 2)]), 0, method="top_down", backend=trace)
    >>> [launch.threads for launch in trace.named("expand_frontier")]
    [1, 1, 1]
    """

    name = "trace"

    def __init__(
        self,
        seed: int = 0,
        order: str = "shuffled",
        *,
        record: bool = False,
        step_limit: int | None = None,
        block_size: int = 256,
    ) -> None:
        if order not in ORDERS:
            raise ValueError(f"unknown order {order!r}; choose one of {', '.join(ORDERS)}")
        if block_size not in (0, 2, 4, 8, 16, 32, 64, 128, 256):
            raise ValueError(f"block_size must be 0 or a power of two to 256, not {block_size}")
        self.order, self.record, self.step_limit = order, record, step_limit
        self.block_size = block_size
        self.launches: list[Launch] = []
        self.uploads = self.downloads = self.readbacks = 0
        self._chance = random.Random(seed)

    @property
    def work(self) -> int:
        """All memory accesses so far."""
        return sum(launch.work for launch in self.launches)

    @property
    def depth(self) -> int:
        """The longest thread of each launch, summed: the time on unlimited processors."""
        return sum(launch.longest_thread for launch in self.launches)

    @property
    def races(self) -> list[Race]:
        """The races of every launch."""
        return [race for launch in self.launches for race in launch.races]

    def named(self, *kernels: str) -> list[Launch]:
        """Return the launches of the kernels with these names, in order."""
        return [launch for launch in self.launches if launch.kernel in kernels]

    def summary(self) -> dict[str, float]:
        """Return the counters of the whole run."""

        def total(counter: str) -> int:
            return sum(getattr(launch, counter) for launch in self.launches)

        busy = total("reads") + total("writes") + total("atomics")
        return {
            "launches": len(self.launches),
            "read-backs": self.readbacks,
            "work": self.work,
            "depth": self.depth,
            "atomics": total("atomics"),
            "divergence": 1 - busy / total("lane_slots") if busy else 0.0,
            "transactions": total("transactions"),
        }

    def allocate(self, size: int, dtype: np.dtype) -> Storage:
        return Storage.holding(np.zeros(size, dtype), written=False)

    def upload(self, array: np.ndarray) -> Storage:
        self.uploads += 1
        return Storage.holding(array.copy(), written=True)

    def download(self, storage: Storage) -> np.ndarray:
        self.downloads += 1
        if not storage.written.all():
            raise KernelError(f"the host reads cell {storage.written.argmin()} before any write")
        return storage.values

    def read(self, storage: Storage, index: int) -> Any:
        self.readbacks += 1
        if not storage.written[index]:
            raise KernelError(f"the host reads cell {index} before any write")
        return storage.values.item(index)

    def launch(self, kernel: Kernel, threads: int, args: list[Any]) -> None:
        run = self._start(kernel, threads)
        body, named = _translate(kernel), dict(zip(kernel.parameters[1:], args, strict=True))
        self._record(run, threads, named, lambda seen: run.threads(body, threads, seen))

    def launch_blocks(
        self, kernel: BlockKernel, blocks: Dims, threads: Dims, args: list[Any]
    ) -> None:
        run = self._start(kernel, threads)
        body, named = _translate(kernel), dict(zip(kernel.parameters, args, strict=True))
        total = math.prod(in_three(blocks)) * run.block_size
        self._record(run, total, named, lambda seen: run.in_blocks(body, blocks, seen))

    def _start(self, kernel: Portable, block: Dims) -> Run:
        return Run(kernel.__name__, self.order, self._chance, block)

    def _record(
        self, run: Run, threads: int, args: dict[str, Any], execute: Callable[[list[Any]], None]
    ) -> None:
        before = self._snapshot(run.name, args)
        with run.limited_to(self.step_limit):
            execute(traced_arguments(run, args))
        self.launches.append(
            Launch(
                kernel=run.name,
                steps=current_steps.get(),
                threads=threads,
                races=find_races(run.events, run.block_size),
                before=before,
                after=self._snapshot(run.name, args),
                accesses=tuple(Access(*event[:5]) for event in run.events) if self.record else (),
                **count(run.events, threads, run.block_size),
            )
        )

    def _snapshot(self, kernel: str, args: dict[str, Any]) -> dict[str, Any]:
        if not self.record:
            return {}
        return {
            name: arg.storage.values.copy() if type(arg) is Buffer else arg
            for name, arg in named_leaves(args).items()
        }
