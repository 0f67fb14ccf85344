"""One launch of a student's kernel: what it cost, and what is wrong with its use of memory."""

import dis
import linecache
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import product
from types import FrameType
from typing import Any

from greenlet import greenlet

from gpulib.runtime import KernelError
from gpulib.runtime.intrinsics import WARP
from gpulib.runtime.trace_report import SECTOR_BYTES, Event, Launch, Race, unordered
from gpulib.runtime.trace_threads import Run, kernel_frame

BANKS = 32
DRAWN = 32  # The most threads, and cells, in a picture.
_CUDA_NAMES = {"shuffle": "shfl_sync", "ballot": "ballot_sync", "sync_warp": "syncwarp"}
_CUDA_NAMES |= {f"shuffle_{way}": f"shfl_{way}_sync" for way in ("up", "down", "xor")}
Touches = dict[str, Any]  # What `pictures` draws.


def line_of(event: Event) -> int:
    return event.site[1]


def _word(event: Event) -> int:
    """A wide cell counts as one word, since the hardware serves its halves in turn anyway."""
    return min(event.position, event.byte // 4)


def _turns(instruction: list[Event]) -> int:
    """A bank serves one word at a time, to as many lanes as want it."""
    return max(Counter(word % BANKS for word in set(map(_word, instruction))).values())


def _sectors(instruction: list[Event]) -> int:
    return len({event.byte // SECTOR_BYTES for event in instruction})


class Watched(Run):
    """A run that knows shared arrays by the student's names, and the cost of waiting."""

    interleaves_blocks = True
    lockstep = False  # Whether every thread comes to its next atomic before any makes it.
    has_blocks = False  # Whether the kernel is a block kernel.

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.files: dict[int, str] = {}  # Where the student's functions are, by their code's id.
        self.early: str | None = None  # The first read of shared memory that held nothing.
        self.meetings: Counter[tuple[int, int]] = Counter()  # By barriers passed, and thread.

    def threads(self, body: Callable[..., None], count: int, args: list[Any]) -> None:
        if not self.lockstep:
            return super().threads(body, count, args)
        self.pause = self.scheduler.switch
        alive = {k: greenlet(lambda: body(self.thread, *args)) for k in self.arranged(range(count))}
        while alive:
            for self.thread, thread in alive.items():
                while thread.switch() not in (None, "updates"):
                    pass
            for self.thread, thread in alive.items():
                if not thread.dead:
                    thread.switch()
            alive = {k: thread for k, thread in alive.items() if not thread.dead}

    def reads_unwritten(self, array: str, index: int, shared: bool) -> None:
        """Carry on in shared memory: a write that comes too late shows a missing barrier."""
        if not shared:
            super().reads_unwritten(array, index, shared)
        self.early = self.early or (
            f"thread {self.thread} reads {self.cell(array, index)} on line "
            f"{kernel_frame().f_lineno}, but no thread of its block has written it. Shared memory "
            "starts out as junk"
        )

    def shared_name(self, caller: FrameType) -> str:
        after = (op for op in dis.get_instructions(caller.f_code) if op.offset > caller.f_lasti)
        store = next((op for op in after if op.opname.startswith("STORE_")), None)
        name = store and (store.argval[0] if isinstance(store.argval, tuple) else store.argval)
        return name if isinstance(name, str) else super().shared_name(caller)

    def met(self, warp: range) -> None:
        self.meetings.update((self.barriers, thread) for thread in warp)

    def fault(self, problem: str) -> KernelError:
        """In a block kernel, call the operations on a warp by CUDA's names."""
        for ours, theirs in _CUDA_NAMES.items() if self.has_blocks else ():
            problem = problem.replace(f" {ours}()", f" cuda.{theirs}()")
        return super().fault(problem)

    def read_during_atomics(self) -> Race | None:
        """Find a plain read of a cell that another thread may yet change with an atomic."""
        stories = defaultdict(list)
        for event in self.events:
            stories[event.memory, event.byte].append(event)
        for story in stories.values():
            for part in unordered(story, self.block_size):
                readers = {event.thread for event in part if event.kind == "read"}
                changers = {event.thread for event in part if event.kind == "atomic"}
                for a, b in product(sorted(readers)[:2], sorted(changers)[:2]):
                    if a != b:
                        return Race("read-write", part[0].array, part[0].position, (a, b))
        return None

    def cell(self, array: str, position: int) -> str:
        """Write a cell as the student would."""
        for shared in self.shared.values():
            if shared._name == array and len(shared.shape) == 2:
                return f"{array}{list(divmod(position, shared.shape[1]))}"
        return f"{array}[{position}]"

    def instructions(self, shared: bool) -> list[list[Event]]:
        """Group the accesses that the lanes of a warp make together."""
        visits: Counter[Any] = Counter()
        groups = defaultdict(list)
        for event in self.events:
            if event.shared == shared:
                visits[place := (event.thread, event.site, event.barriers)] += 1
                warp = event.thread - event.thread % self.block_size % WARP
                groups[warp, event.site, event.barriers, visits[place]].append(event)
        return list(groups.values())

    def _depth(self) -> int:
        """A block waits at each barrier for its slowest thread. A shuffle or a vote is a step."""
        steps = self.meetings + Counter((event.barriers, event.thread) for event in self.events)
        slowest: dict[tuple[int, int], int] = {}
        for (barriers, thread), count in steps.items():
            stretch = thread // self.block_size, barriers
            slowest[stretch] = max(slowest.get(stretch, 0), count)
        blocks: Counter[int] = Counter()
        for (block, _), count in slowest.items():
            blocks[block] += count
        return max(blocks.values(), default=1)

    def costs(self, launch: Launch) -> dict[str, int]:
        """Count a block kernel. Its shared memory adds to its depth, but not to its work."""
        kinds = Counter((event.shared, event.kind) for event in self.events)
        shared = sum(count for (in_shared, _), count in kinds.items() if in_shared)
        plain = (group for group in self.instructions(shared=True) if group[0].kind != "atomic")
        return {
            "work": max(len(self.events) - shared, launch.threads // self.block_size),
            "depth": self._depth(),
            "atomics": kinds[False, "atomic"],
            "loads": kinds[False, "read"],
            "shared": shared,
            "conflicts": sum(_turns(group) - 1 for group in plain),
        }

    def clash(self, race: Race) -> tuple[Event, Event]:
        """Return two accesses behind a race: the write first."""
        cell = [e for e in self.events if (e.array, e.position) == (race.array, race.position)]
        ours = [event for event in cell if event.thread in race.threads]
        pairs = [(a, b) for a, b in product(ours[:200], repeat=2) if a.thread != b.thread]
        if race.kind == "read-write":
            pairs = [(a, b) for a, b in pairs if a.kind != "read" and b.kind == "read"]
        else:
            pairs = [(a, b) for a, b in pairs if a.kind == "write" and b.kind != "read"]
            pairs.sort(key=lambda pair: pair[0].site != pair[1].site)
        pairs = pairs or [(ours[0], ours[-1])]
        return next(((a, b) for a, b in pairs if a.barriers == b.barriers), pairs[0])

    def explained(self, race: Race) -> str:
        """Describe a race. In a block kernel, say what would cure it, and quote its lines."""
        if not self.has_blocks:
            return f"in {self.name}, {race}."
        pair = self.clash(race)
        places = sorted({(line_of(event), self.files.get(event.site[0], "")) for event in pair})
        lines = ((line, linecache.getline(file, line).strip()) for line, file in places)
        quoted = "".join(f"\nLine {line}: {text:.100}" for line, text in lines if text)
        return f"{self._cure(race, *pair)}.{quoted}"

    def _cure(self, race: Race, write: Event, other: Event) -> str:
        name = f"{race.array}[{race.position}]"
        story = f"in {self.name}, {str(race).replace(name, self.cell(race.array, race.position))}"
        if race.kind != "read-write" and line_of(write) == line_of(other):
            cure = (
                "Use an atomic"
                if race.kind == "lost update"
                else "Let one thread write it, or use an atomic"
            )
            return f"{story}, on line {line_of(write)}. {cure}"
        if race.kind == "read-write":
            story += f": the read is on line {line_of(other)}, the write on line {line_of(write)}"
        else:
            story += f", on lines {line_of(write)} and {line_of(other)}"
        if write.kind == "atomic" and not write.shared:
            return f"{story}. The read may come too early or too late: use what the atomic returns"
        if write.thread // self.block_size != other.thread // self.block_size:
            return f"{story}. They are in different blocks, which only a new launch can order"
        if line_of(write) == line_of(other):
            return (
                f"{story}. A barrier is missing inside that line: read into a variable, call "
                "cuda.syncthreads(), and then write"
            )
        first, second = map(line_of, sorted((write, other), key=self._progress))
        return (
            f"{story}. A barrier is missing: every thread must finish line {first} before any "
            f"comes to line {second}, so call cuda.syncthreads() between them"
        )

    def _progress(self, event: Event) -> tuple[int, int]:
        """Order the lines between two barriers, as the busiest threads meet them."""
        ranks: dict[int, dict[int, int]] = defaultdict(dict)
        for e in self.events:
            if e.barriers == event.barriers:
                ranks[e.thread].setdefault(line_of(e), len(ranks[e.thread]))
        return max(lines.get(line_of(event), -1) for lines in ranks.values()), line_of(event)

    def race_touches(self, race: Race) -> Touches:
        """Return the accesses near a race, made by the threads near its two."""
        write, other = self.clash(race)
        near = [
            event
            for event in self.events
            if event.memory == write.memory
            and event.barriers in (write.barriers, other.barriers)
            and min(abs(event.thread - thread) for thread in race.threads) <= 3
        ]
        cells = sorted({e.position for e in near}, key=lambda cell: abs(cell - race.position))[:16]
        rows = [(e, e.position) for e in near if e.position in cells]
        title = f"Who touches {race.array}, with no barrier between"
        return _touches(title, "cell", rows, [race.position])

    def costly_touches(self, counter: str) -> tuple[int, Touches | None]:
        """Return the warp's access with the most bank conflicts or sectors, and that number."""
        in_banks = counter == "conflicts"
        cost = _turns if in_banks else _sectors
        by_warp = sorted(
            map(sorted, self.instructions(in_banks)), key=lambda group: group[0].thread
        )
        if not (worst := max(by_warp, key=cost, default=None)):
            return 0, None
        rows = [(e, _word(e) % BANKS if in_banks else e.byte // SECTOR_BYTES) for e in worst]
        fullest = Counter(column for _, column in rows).most_common(1)[0][0]
        line, array, axis = line_of(worst[0]), worst[0].array, "bank" if in_banks else "sector"
        drawn = _touches(f"One warp at {array}, on line {line}", axis, rows, [fullest] * in_banks)
        problem = f"needs {cost(worst)} sectors of {array} at once"
        if in_banks:
            cells = dict.fromkeys(self.cell(array, e.position) for e, b in rows if b == fullest)
            problem = (
                f"has a {cost(worst)}-way bank conflict: {' and '.join([*cells][:2])} both lie in "
                f"bank {fullest}"
            )
        return cost(worst), drawn | {"says": f"On line {line}, a warp {problem}."}

    def written_touches(self, array: str, cell: int) -> Touches | None:
        """Return the writes to an array, around one cell."""
        near = [e for e in self.events if e.array == array and abs(e.position - cell) <= 8]
        rows = [(event, event.position) for event in near if event.kind != "read"]
        return _touches(f"Who writes {array}", "cell", rows, [cell]) if rows else None


def _touches(
    title: str, axis: str, rows: Iterable[tuple[Event, int]], marked: list[int]
) -> Touches:
    found = sorted({(event.thread, event.kind, column) for event, column in rows})
    threads = sorted({thread for thread, _, _ in found})[:DRAWN]
    found = [row for row in found if row[0] in threads]
    return {"title": title, "axis": axis, "rows": found, "marked": marked}
