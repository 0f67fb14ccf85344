"""The tracer that runs a student's kernels. The host cannot see or change its memory.

So the only way from an input to an answer is through kernels, where every access is counted.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from gpulib.grading.dialect import returns_a_value, uncompilable
from gpulib.grading.exercise import COUNTERS, RACES
from gpulib.grading.fetched import Fetched
from gpulib.grading.guard import Guard, is_own, reached
from gpulib.grading.watched import Watched
from gpulib.runtime import Buffer, KernelError, Trace
from gpulib.runtime.backend import Dims
from gpulib.runtime.functions import BlockKernel, Kernel, Portable
from gpulib.runtime.trace_report import Race, find_races
from gpulib.runtime.trace_threads import Run, in_three

THREAD_STEPS = 50_000
OVERRUN = 4  # A run may pass its budget this many times over, so that its cost can be reported.
ON_THE_HOST = "Work done on the host earns no points: compute the answer in kernels."
NO_RETURN = "A kernel cannot return a value. Write its results into an array that it is given."


class Handle:
    """Stands for a buffer's cells."""

    def __init__(self, cells: Any, guard: Guard) -> None:
        self._cells, self._guard = cells, guard

    def __getitem__(self, part: slice) -> Handle:
        if type(part) is not slice:
            self._refuse()
        return Handle(self._cells[slice(part.start or 0, part.stop)], self._guard)

    def _refuse(self, *args: Any, **options: Any) -> Any:
        self._guard.stop(f"Your code reaches into a buffer's storage. {ON_THE_HOST}")

    __getattr__ = __setitem__ = __array__ = _refuse


class Sealed(Trace):
    """A tracer that, once `closed`, counts every cell that passes to or from the host."""

    def __init__(self, seed: int, order: str, guard: Guard, limits: Mapping[str, int]) -> None:
        self.lockstep = order == "lockstep"
        super().__init__(seed, "interleaved" if self.lockstep else order, step_limit=THREAD_STEPS)
        self.guard, self.limits = guard, limits
        self.closed = False
        self.costs: dict[str, Counter[str]] = defaultdict(Counter)  # By counter, then by kernel.
        self.found: dict[str, tuple[Watched, Race]] = {}  # The first race of each kind.
        self.runs: list[Watched] = []  # The launches of the student's kernels.
        self.advice = ""
        self._vetted: set[Any] = set()

    def counts(self) -> dict[str, int]:
        """Return the counters that a budget may name."""
        return {name: self.costs[name].total() for name in COUNTERS} | {"readbacks": self.readbacks}

    def allocate(self, size: int, dtype: np.dtype) -> Any:
        return Handle(super().allocate(size, dtype), self.guard)

    def upload(self, array: np.ndarray) -> Any:
        self.costs["work"]["to_device"] += len(array) * self.closed
        return Handle(super().upload(array), self.guard)

    def download(self, storage: Any) -> Any:
        values = super().download(storage._cells)
        return Fetched(values.copy(), self._look_at) if self.closed else values

    def _look_at(self, cells: int) -> None:
        if self.closed:
            self.readbacks += cells
        if self.readbacks > (most := self.limits["readbacks"]):
            self.guard.stop(
                f"Your code copies a buffer to the host and looks at its cells, which goes over "
                f"its budget of {most} readbacks. {ON_THE_HOST}"
            )

    def read(self, storage: Any, index: int) -> Any:
        if self.readbacks >= (most := self.limits["readbacks"]):
            self.guard.stop(
                f"Your code goes over its budget of {most} readbacks (calls of item). Either a "
                "loop goes on too long, or the host is doing work that belongs in kernels."
            )
        return super().read(storage._cells, index)

    def launch(self, kernel: Kernel, threads: int, args: list[Any]) -> None:
        with self._launching(kernel, threads):
            super().launch(kernel, threads, self._opened(args))

    def launch_blocks(
        self, kernel: BlockKernel, blocks: Dims, threads: Dims, args: list[Any]
    ) -> None:
        with self._launching(kernel, math.prod(in_three(blocks))):
            super().launch_blocks(kernel, blocks, threads, self._opened(args))

    def _opened(self, args: list[Any]) -> list[Any]:
        return [
            Buffer(self, arg.storage._cells, arg.size, arg.dtype) if type(arg) is Buffer else arg
            for arg in args
        ]

    def _vet(self, kernel: Portable) -> None:
        self.guard.vet_helpers(kernel)
        if returns_a_value(kernel):
            self.advice = f" {NO_RETURN}"
        # With no GPU nothing compiles a block kernel, so this must do instead.
        if isinstance(kernel, BlockKernel) and (problem := uncompilable(kernel) or self.advice):
            self.guard.stop(problem.strip())

    @contextmanager
    def _launching(self, kernel: Portable, least_work: int) -> Iterator[None]:
        for counter, more in (("launches", 0), ("work", least_work)):
            if self.costs[counter].total() + more > OVERRUN * self.limits[counter] + 1000:
                self.guard.stop(
                    f"Your code was stopped far over its budget for {counter}, which is "
                    f"{self.limits[counter]:,} here, at a launch of {kernel.__name__}: an endless "
                    "loop, or too many threads?"
                )
        if is_own(kernel) and kernel not in self._vetted:
            self._vet(kernel)
            self._vetted.add(kernel)
        yield

    def _start(self, kernel: Portable, block: Dims) -> Run:
        if not is_own(kernel):
            return super()._start(kernel, block)
        self.runs.append(run := Watched(kernel.__name__, self.order, self._chance, block))
        run.has_blocks, run.lockstep = isinstance(kernel, BlockKernel), self.lockstep
        if run.has_blocks:  # Only their races are quoted.
            codes = (portable.__wrapped__.__code__ for portable in reached(kernel))
            run.files = {id(code): code.co_filename for code in codes}
        return run

    def _record(
        self, run: Run, threads: int, args: dict[str, Any], execute: Callable[[list[Any]], None]
    ) -> None:
        try:
            super()._record(run, threads, args, execute)
        except Exception:
            if isinstance(run, Watched) and run.early:  # The junk that it read is the first fault.
                self._note(run, find_races(run.events, run.block_size))
            raise
        launch = self.launches[-1]
        costs = {"work": launch.work, "depth": launch.longest_thread, "atomics": launch.atomics}
        costs |= {"launches": 1, "transactions": launch.transactions, "loads": launch.reads}
        if isinstance(run, Watched):
            self._note(run, launch.races)
            costs |= run.costs(launch) if run.has_blocks else {}
        if self.limits.get("atomics") == 0:  # Then not even shared memory may have them.
            costs["atomics"] = launch.atomics
        for counter, cost in costs.items():
            self.costs[counter][run.name] += cost

    def _note(self, run: Watched, races: tuple[Race, ...]) -> None:
        shared = {event.array for event in run.events if event.shared} if run.has_blocks else ()
        for race in races:
            in_shared = race.array in shared and race.kind != RACES[-1]
            self.found.setdefault("shared memory" if in_shared else race.kind, (run, race))
        if (
            run.has_blocks
            and "read-write" not in self.found
            and (late := run.read_during_atomics())
        ):
            self.found["read-write"] = run, late
        if run.early and "shared memory" in self.found:
            run, race = self.found["shared memory"]
            self.guard.stop(f"Harmful race: {run.explained(race)}")
        if run.early:
            raise KernelError(f"in {run.name}, {run.early}") from None
