"""What ``to_numpy`` gives a student's host code: an array whose cells cost a readback each."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


class Fetched(NDArrayOperatorsMixin):
    """Returning it as the answer is free. `charge` is told of every cell that the host sees."""

    def __init__(self, values: np.ndarray, charge: Callable[[int], None]) -> None:
        self._values, self._charge, self._paid = values, charge, False
        self.size, self.shape, self.dtype = values.size, values.shape, values.dtype

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        self._charge(0 if self._paid else self.size)
        self._paid = True
        return np.array(self._values, dtype, copy=copy or None)

    def __array_ufunc__(self, ufunc: Any, method: str, *args: Any, **options: Any) -> Any:
        def seen(values: Any) -> tuple[Any, ...]:
            return tuple(np.asarray(x) if isinstance(x, Fetched) else x for x in values)

        options |= {"out": seen(options["out"])} if "out" in options else {}
        return getattr(ufunc, method)(*seen(args), **options)

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self))

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice and not self._paid:
            return Fetched(self._values[index], self._charge)
        self._charge(0 if self._paid else np.size(self._values[index]))
        return self._values[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        np.asarray(self)[index] = value

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(np.asarray(self), name)

    def __repr__(self) -> str:
        return f"<{self.size} cells that the checker does not show>"

    def copy(self) -> "Fetched":
        return self

    tolist = copy
