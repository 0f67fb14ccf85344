"""Memory for the tracer: every access is checked and logged."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gpulib.runtime import intrinsics
from gpulib.runtime.trace_report import Event

if TYPE_CHECKING:
    from gpulib.runtime.trace_threads import Run


class KernelError(RuntimeError):
    """The tracer caught a kernel doing what would silently corrupt memory, or hang, on a GPU."""


@dataclass
class Storage:
    """Cells, which of them were ever written, and where they lie in their allocation."""

    values: np.ndarray
    written: np.ndarray
    allocation: int
    offset: int = 0

    @classmethod
    def holding(cls, values: np.ndarray, written: bool) -> Storage:
        return cls(values, np.full(len(values), written), id(values))

    def __getitem__(self, part: slice) -> Storage:
        offset = self.offset + part.start
        return Storage(self.values[part], self.written[part], self.allocation, offset)


class TracedArray:
    """What a kernel receives for a buffer. Reads give Python numbers."""

    def __init__(self, run: Run, name: str, storage: Storage, shared: bool = False) -> None:
        self._run, self._name, self._storage, self._shared = run, name, storage, shared
        self._values, self._written = storage.values, storage.written
        self.dtype = storage.values.dtype
        self.size = len(storage.values)
        self.shape: tuple[int, ...] = (self.size,)

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Any]:
        for i in range(self.size):
            index = self._approach(i, "reads")
            value = self._load(index)
            self._log("read", index, value, 2)
            yield value

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return TracedSlice(self, self._cells()[index])
        index = self._approach(index, "reads")
        value = self._load(index)
        self._log("read", index, value, 2)
        return value

    def __setitem__(self, index: Any, value: Any) -> None:
        if type(index) is slice:
            for k, i in enumerate(range(self.size)[index]):
                self[i] = value[k] if isinstance(value, TracedArray) else value
            return
        index = self._approach(index, "writes")
        self._store(index, value)
        self._log("write", index, value, 2)

    def _cells(self) -> range:
        return range(self.size)

    def _update(self, name: str, index: int, change: Callable[[Any], Any]) -> Any:
        if self.dtype.itemsize < 4 or (self.dtype.kind == "f" and name not in intrinsics.ON_FLOATS):
            raise self._run.fault(f"uses {name} on {self._name}, whose cells are {self.dtype}")
        index = self._approach(index, "updates")
        old = self._load(index)
        new = change(old)
        self._store(index, new)
        self._log("atomic", index, new, 3)
        return old

    def _checked(self, index: Any, size: int, verb: str, name: str) -> int:
        if type(index) is not int:
            try:
                index = operator.index(index)
            except TypeError:
                problem = f"{verb} {name}[{index!r}], but an index must be one integer"
                raise self._run.fault(problem) from None
        if not 0 <= index < size:
            raise self._run.fault(f"{verb} {name}[{index}], out of bounds: it has {size} cells")
        return index

    def _approach(self, index: Any, verb: str) -> int:
        """Check an index, and give other threads the chance to get in first."""
        if type(index) is not int or not 0 <= index < self.size:
            index = self._checked(index, self.size, verb, self._name)
        if self._run.pause:
            self._run.pause(verb)
        return index

    def _load(self, index: int) -> Any:
        if not self._written[index]:
            self._run.reads_unwritten(self._name, index, self._shared)
        return self._values.item(index)

    def _store(self, index: int, value: Any) -> None:
        try:
            self._values[index] = value
        except (OverflowError, ValueError, TypeError):
            problem = f"stores {value!r} in {self._name}[{index}], which {self.dtype} cannot hold"
            raise self._run.fault(problem) from None
        self._written[index] = True

    def _log(self, kind: str, index: int, value: Any, depth: int) -> None:
        run, storage, frame = self._run, self._storage, sys._getframe(depth)
        run.events.append(
            Event(
                run.thread,
                kind,
                self._name,
                index,
                value,
                (id(frame.f_code), frame.f_lineno, self._name, kind),
                storage.allocation,
                (storage.offset + index) * self.dtype.itemsize,
                self._shared,
                run.barriers,
                run.warp_syncs.get(run.thread, 0),
            )
        )


class TracedSlice(TracedArray):
    """Some cells of an array. Accesses are logged by their places in the whole."""

    def __init__(self, whole: TracedArray, cells: range) -> None:
        vars(self).update(vars(whole))
        self._range, self.size, self.shape = cells, len(cells), (len(cells),)

    def _cells(self) -> range:
        return self._range

    def _approach(self, index: Any, verb: str) -> int:
        name = f"{self._name}[{self._range.start}:{self._range.stop}]"
        index = self._range[self._checked(index, self.size, verb, name)]
        if self._run.pause:
            self._run.pause(verb)
        return index

    def sum(self, **options: Any) -> Any:
        return sum(self)

    def min(self, **options: Any) -> Any:
        return min(self)

    def max(self, **options: Any) -> Any:
        return max(self)


class TracedTable(TracedArray):
    """A shared array of rows and columns. Accesses are logged by their places, row after row."""

    def __init__(self, run: Run, name: str, storage: Storage, shape: tuple[int, ...]) -> None:
        super().__init__(run, name, storage, shared=True)
        self.shape = shape

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not tuple:
            start = self._checked(index, len(self), "reads", self._name) * self.shape[1]
            return TracedSlice(self, range(start, start + self.shape[1]))
        index = self._approach(index, "reads")
        value = self._load(index)
        self._log("read", index, value, 2)
        return value

    def _approach(self, index: Any, verb: str) -> int:
        try:
            place = int(np.ravel_multi_index(index, self.shape))
        except (TypeError, ValueError):
            rows, columns = self.shape
            problem = f"{verb} {self._name}[{str(index).strip('()')}], out of bounds"
            raise self._run.fault(f"{problem}: it has {rows} rows of {columns}") from None
        return super()._approach(place, verb)


def traced_atomic(name: str, change: Callable[..., Any]) -> Callable[..., Any]:
    def atomic(cells: TracedArray, index: int, *operands: Any) -> Any:
        if not isinstance(cells, TracedArray):
            raise TypeError(f"{name} takes the buffer and the index apart: {name}(cells, i, ...)")
        return cells._update(name, index, lambda old: change(old, *operands))

    return atomic


INTRINSICS: dict[Any, Any] = {
    intrinsics.atomic_add: traced_atomic("atomic_add", operator.add),
    intrinsics.atomic_min: traced_atomic("atomic_min", min),
    intrinsics.atomic_max: traced_atomic("atomic_max", max),
    intrinsics.atomic_or: traced_atomic("atomic_or", operator.or_),
    intrinsics.atomic_exchange: traced_atomic("atomic_exchange", lambda old, new: new),
    intrinsics.atomic_cas: traced_atomic(
        "atomic_cas", lambda old, want, new: new if old == want else old
    ),
    intrinsics.atomic_load: traced_atomic("atomic_load", lambda old: old),
    intrinsics.prefetch: intrinsics.prefetch,
}
