"""Running one launch's threads in Python, in a chosen order."""

from __future__ import annotations

import math
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from types import FrameType
from typing import Any, NamedTuple

from greenlet import greenlet

from gpulib.runtime.backend import Dims
from gpulib.runtime.intrinsics import WARP
from gpulib.runtime.lanes import warp_intrinsics
from gpulib.runtime.trace_memory import KernelError, TracedArray
from gpulib.runtime.trace_report import Event

ORDERS = ("shuffled", "interleaved", "forward", "backward")
RESIDENT_THREADS = 64
_PAUSED = object()

_running: ContextVar[Run] = ContextVar("run")


class Meeting(NamedTuple):
    """A lane that waits at an operation on its warp."""

    name: str
    site: tuple[int, int]
    value: Any


def in_three(dims: Dims) -> tuple[int, ...]:
    """Return the size of a block or a grid in x, y and z."""
    return (*(dims if isinstance(dims, tuple) else (dims,)), 1, 1)[:3]


class Run:
    """One launch in progress: who is running, and what has been accessed."""

    interleaves_blocks = False  # Whether a block's threads may also switch between barriers.

    def __init__(self, name: str, order: str, chance: random.Random, block: Dims) -> None:
        self.name, self.order, self.chance = name, order, chance
        self.block, self.grid = in_three(block), in_three(1)
        self.block_size = math.prod(self.block)
        self.events: list[Event] = []
        self.thread = 0
        self.pause: Callable[[str], None] | None = None  # Is told "reads", "writes" or "updates".
        self.scheduler = greenlet.getcurrent()
        self.barriers = 0
        self.warp_syncs: Counter[int] = Counter()  # By thread.
        self.shared: dict[Any, TracedArray] = {}
        self.votes: Counter[int] = Counter()  # Those cast at each barrier.
        self._keep: list[TracedArray] = []

    def fault(self, problem: str) -> KernelError:
        """Return the error for something that the running thread did."""
        return KernelError(f"in {self.name}, thread {self.thread} {problem}")

    def reads_unwritten(self, array: str, index: int, shared: bool) -> None:
        """Deal with a read of a cell that holds nothing yet."""
        raise self.fault(f"reads {array}[{index}], which nothing has written")

    def shared_name(self, caller: FrameType) -> str:
        """Name the shared array that this frame is making."""
        return f"shared{len(self.shared)}"

    def met(self, warp: range) -> None:
        """Note that a warp has made a shuffle, a vote or a barrier."""

    def arranged(self, items: range) -> list[int]:
        """Return thread or block numbers in this run's order."""
        order = list(reversed(items) if self.order == "backward" else items)
        if self.order in ("shuffled", "interleaved"):
            self.chance.shuffle(order)
        return order

    def threads(self, body: Callable[..., None], count: int, args: list[Any]) -> None:
        """Run independent threads."""
        waiting = self.arranged(range(count))
        if self.order != "interleaved":
            for self.thread in waiting:
                body(self.thread, *args)
            return
        self.pause = self.scheduler.switch
        resident: list[tuple[int, greenlet]] = []
        while waiting or resident:
            while waiting and len(resident) < RESIDENT_THREADS:
                resident.append((waiting.pop(), greenlet(lambda: body(self.thread, *args))))
            turn = int(self.chance.random() * len(resident))
            self.thread, thread = resident[turn]
            thread.switch()
            if thread.dead:
                resident[turn] = resident[-1]
                resident.pop()

    def in_blocks(self, body: Callable[..., None], blocks: Dims, args: list[Any]) -> None:
        """Run one block after another, each thread as far as the next barrier."""
        self.grid = in_three(blocks)
        if self.interleaves_blocks and self.order == "interleaved":
            self.pause = lambda verb: self.scheduler.switch(_PAUSED)
        token = _running.set(self)
        try:
            for block in self.arranged(range(math.prod(self.grid))):
                members = range(block * self.block_size, (block + 1) * self.block_size)
                threads = {number: greenlet(lambda: body(*args)) for number in members}
                for thread in threads.values():
                    thread.gr_context = copy_context()
                self._keep += self.shared.values()  # So that no later block reuses their ids.
                self.shared = {}
                while self._to_next_barrier(threads, members):
                    self.barriers += 1
        finally:
            _running.reset(token)

    def _to_next_barrier(self, threads: dict[int, greenlet], members: range) -> bool:
        stops = set()
        met: dict[range, dict[int, Meeting]] = defaultdict(dict)
        ready: list[tuple[Any, ...]] = [(number,) for number in reversed(self.arranged(members))]
        while ready:
            self.thread, *reply = ready.pop()
            stop = threads[self.thread].switch(*reply)
            if stop is _PAUSED:
                ready.insert(int(self.chance.random() * (len(ready) + 1)), (self.thread,))
                continue
            if type(stop) is Meeting:  # A warp that has met runs on at once, ahead of the others.
                first = self.thread - (self.thread - members.start) % WARP
                warp = range(first, min(first + WARP, members.stop))
                met[warp][self.thread] = stop
                if len(met[warp]) == len(warp):
                    ready += self._part(warp, met.pop(warp))
                continue
            stops.add(stop)
            if len(stops) > 1:
                raise self._divided(stops)
        for lanes in met.values():
            self.thread, meeting = lanes.popitem()
            raise self._deserted(meeting)
        return stops != {None}

    def _divided(self, stops: set[Any]) -> KernelError:
        places = sorted(f"waits on line {stop[1]}" if stop else "has finished" for stop in stops)
        return KernelError(
            f"in {self.name}, the threads of a block do not reach the same syncthreads(): one "
            f"{places[1]}, and another {places[0]}. No if, return or loop may keep some from it"
        )

    def _deserted(self, meeting: Meeting) -> KernelError:
        return self.fault(
            f"calls {meeting.name}(), which only part of its warp reaches, on line "
            f"{meeting.site[1]}. No if, return or loop may keep some lanes from it"
        )

    def _part(self, warp: range, met: dict[int, Meeting]) -> list[tuple[int, Any]]:
        """Return each lane of a warp that has met, with what it learns there."""
        if len({(meeting.name, meeting.site) for meeting in met.values()}) > 1:
            raise self._deserted(met[self.thread])
        if met[self.thread].name == "sync_warp":
            self.warp_syncs.update(warp)
        self.met(warp)
        values = [met[number].value for number in warp]
        return [(number, (number - warp.start, values)) for number in reversed(self.arranged(warp))]

    @contextmanager
    def limited_to(self, lines: int | None) -> Iterator[None]:
        """Stop any thread that executes more than this many lines of the kernel."""
        if lines is None:
            yield
            return
        executed: Counter[int] = Counter()

        def on_step(frame: FrameType, event: str, arg: Any) -> Any:
            executed[self.thread] += 1
            if executed[self.thread] > lines:
                raise self.fault(f"is still running after {lines:,} steps: an endless loop?")
            return on_step

        def on_call(frame: FrameType, event: str, arg: Any) -> Any:
            return on_step if "__traced__" in frame.f_globals else None

        previous = sys.gettrace()
        sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(previous)


def running(name: str) -> Run:
    """Return the launch of the block kernel in which this name is used."""
    if (run := _running.get(None)) is None:
        raise KernelError(
            f"{name} works only inside a block kernel. A function marked @kernel gets its "
            "thread's index as its first parameter"
        )
    return run


def kernel_frame() -> FrameType:
    """Return the frame of the kernel or device function that is running."""
    frame = sys._getframe(1)
    while "__traced__" not in frame.f_globals and frame.f_back:
        frame = frame.f_back
    return frame


def _meet(name: str, value: Any) -> tuple[int, list[Any]]:
    run, caller = running(name), kernel_frame()
    return run.scheduler.switch(Meeting(name, (id(caller.f_code), caller.f_lineno), value))


WARP_INTRINSICS = warp_intrinsics(_meet, lambda problem: _running.get().fault(problem))
