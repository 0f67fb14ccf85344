"""What the tracer makes of one launch's memory accesses: counts, warp behaviour and races."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from gpulib.runtime.intrinsics import WARP

SECTOR_BYTES = 32


class Access(NamedTuple):
    """One thread's ``"read"``, ``"write"`` or ``"atomic"`` of one cell, and the value after it."""

    thread: int
    kind: str
    array: str
    position: int
    value: Any


class Event(NamedTuple):
    """An access with what the analysis needs: its place in the code and in memory."""

    thread: int
    kind: str
    array: str
    position: int
    value: Any
    site: tuple[int, int, str, str]
    memory: Any  # Names the allocation.
    byte: int
    shared: bool
    barriers: int  # How many had been passed by then,
    warp_syncs: int  # and how many calls of `sync_warp`.


@dataclass(frozen=True)
class Race:
    """Two threads of one launch touch a cell, and at least one writes it without an atomic.

    Attributes
    ----------
    kind : str
        ``"lost update"``: both read the cell and then wrote it, with different values, or one did
        so while the other used an atomic. ``"overwrite"``: they wrote different values, and either
        may stay. ``"same value"``: they wrote the same. ``"read-write"``: one read what the other
        wrote, so it may see the old value or the new. Only the algorithm's proof can say whether
        a race does harm.
    """

    kind: str
    array: str
    position: int
    threads: tuple[int, int]

    def __str__(self) -> str:
        (a, b), cell = self.threads, f"{self.array}[{self.position}]"
        return {
            "lost update": f"threads {a} and {b} both update {cell} without an atomic",
            "overwrite": f"threads {a} and {b} write different values to {cell}",
            "same value": f"threads {a} and {b} write the same value to {cell}",
            "read-write": f"thread {a} reads {cell} while thread {b} writes it",
        }[self.kind]


@dataclass(frozen=True)
class Launch:
    """The record of one kernel launch. These are counts, never times.

    Attributes
    ----------
    kernel : str
        The kernel's name.
    steps : tuple of str
        The enclosing `step` names, outermost first.
    threads, reads, writes, atomics : int
        How many of each there were.
    work : int
        All memory accesses. A thread that makes none counts as one. A shuffle is no access.
    longest_thread : int
        The most accesses made by one thread.
    instructions : int
        Memory instructions issued by warps. The 32 lanes of a warp share one when each makes its
        k-th access of one kind to one array from one line.
    lane_slots : int
        The accesses those instructions could have made with every lane busy.
    transactions : int
        The 32-byte sectors of global memory that those instructions touched, ignoring caches.
    races : tuple of Race
        One for each cell that was raced for.
    before, after : dict
        With ``Trace(record=True)``, the arguments by parameter name, buffers as NumPy arrays.
        Cells that nothing has written hold zero. A record's fields go by their own names, or by
        their whole paths (``"new.keys"``) where those names are taken. So do `accesses`.
    accesses : tuple of Access
        With ``Trace(record=True)``, every access in the order it happened.
    """

    kernel: str
    steps: tuple[str, ...]
    threads: int
    reads: int
    writes: int
    atomics: int
    work: int
    longest_thread: int
    instructions: int
    lane_slots: int
    transactions: int
    races: tuple[Race, ...] = field(repr=False)
    before: dict[str, np.ndarray | Any] = field(repr=False)
    after: dict[str, np.ndarray | Any] = field(repr=False)
    accesses: tuple[Access, ...] = field(repr=False)

    @property
    def divergence(self) -> float:
        """The share of lanes left idle by branches and by loops of unequal length."""
        busy = self.reads + self.writes + self.atomics
        return 1 - busy / self.lane_slots if self.lane_slots else 0.0

    @property
    def transactions_per_instruction(self) -> float:
        """Sectors touched by a warp at once: 4 for adjacent int32 cells, 32 for scattered."""
        return self.transactions / self.instructions if self.instructions else 0.0


def count(events: list[Event], threads: int, block_size: int) -> dict[str, int]:
    """Return the counters of a launch."""
    visits: dict[Any, int] = {}
    instructions, sectors = set(), set()
    for thread, _, _, _, _, site, memory, byte, shared, _, _ in events:
        visit = visits[thread, site] = visits.get((thread, site), 0) + 1
        instruction = (thread - thread % block_size % WARP, site, visit)
        instructions.add(instruction)
        if not shared:
            sectors.add((instruction, memory, byte // SECTOR_BYTES))
    kinds = Counter(event.kind for event in events)
    by_thread = Counter(event.thread for event in events)
    return {
        "reads": kinds["read"],
        "writes": kinds["write"],
        "atomics": kinds["atomic"],
        "work": len(events) + threads - len(by_thread),
        "longest_thread": max(by_thread.values(), default=1),
        "instructions": len(instructions),
        "lane_slots": sum(
            min(WARP, block_size - first % block_size, threads - first)
            for first, _, _ in instructions
        ),
        "transactions": len(sectors),
    }


def find_races(events: list[Event], block_size: int) -> tuple[Race, ...]:
    """Return the worst race, if any, for each cell written without an atomic."""
    written = {(event.memory, event.byte) for event in events if event.kind == "write"}
    history = defaultdict(list)
    for event in events:
        if (cell := (event.memory, event.byte)) in written:
            history[cell].append(event)
    parts = (part for story in history.values() for part in unordered(story, block_size))
    return tuple(race for part in parts if len(part) > 1 and (race := _race(part)))


def unordered(story: list[Event], block_size: int) -> Iterator[list[Event]]:
    """Cut a cell's story at the barriers that hold for all the threads in it."""
    if len(story) == 1 or len({event.thread // block_size for event in story}) > 1:
        yield story
        return
    for _, between in groupby(story, attrgetter("barriers")):
        part = list(between)
        if len({event.thread % block_size // WARP for event in part}) > 1:
            yield part
        else:
            yield from (list(piece) for _, piece in groupby(part, attrgetter("warp_syncs")))


def _race(story: list[Event]) -> Race | None:
    readers: dict[int, Any] = {}
    writers: dict[int, Any] = {}  # The last value that each thread stored.
    updaters: dict[int, Any] = {}  # Those writers that had read the cell, or used an atomic.
    plain = set()
    for event in story:
        if event.kind == "read":
            readers[event.thread] = event.value
            continue
        writers[event.thread] = event.value
        if event.kind == "write":
            plain.add(event.thread)
        if event.kind == "atomic" or event.thread in readers:
            updaters[event.thread] = event.value

    if not plain:
        return None

    def race(kind: str, first: int, second: int) -> Race:
        pair = (first, second) if kind == "read-write" or first < second else (second, first)
        return Race(kind, story[0].array, story[0].position, pair)

    for kind, group in (("lost update", updaters), ("overwrite", writers)):
        if (one := next((thread for thread in group if thread in plain), None)) is not None:
            for other, value in group.items():
                if value != group[one] and other != one:
                    return race(kind, one, other)
    one = min(plain)
    for kind, group in (("same value", writers), ("read-write", readers)):
        for other in group:
            if other != one:
                return race(kind, other, one)
    return None
