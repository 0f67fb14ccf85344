"""What an exercise is. Its notebook and its checks are both made from this one description."""

import ast
import inspect
import re
import textwrap
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gpulib.grading.personal import dice
from gpulib.graph import Graph

Inputs = dict[str, Any]
Case = tuple[str, Inputs]  # What sort of input this is, and its values by name.

COUNTERS = {
    "work": "memory accesses in all",
    "depth": "accesses by the longest thread of each launch, summed",
    "launches": "kernel launches",
    "readbacks": "cells read back with item()",
    "atomics": "atomic operations",
    "transactions": "32-byte sectors fetched by warps",
    "loads": "reads of global memory",
    "shared": "accesses to shared memory",
    "conflicts": "extra turns that warps take at the banks of shared memory",
    "calls": "calls of the function that you are given",
}
RACES = ("lost update", "overwrite", "read-write", "same value")  # The worst comes first.


@dataclass(frozen=True, repr=False)
class Unwritten:
    """An int32 array that a kernel is given to fill."""

    size: int

    def __repr__(self) -> str:
        return f"cuda.device_array({self.size}, np.int32)"


class Deep(NamedTuple):
    """Inputs that take more rounds than any fixed number that the budget lets by."""

    # Given a size, yields each input with its label and a right answer.
    make: Callable[[np.random.Generator, int], Iterable[tuple[str, Inputs, Any]]]
    compiled: int  # The size for answers that run on the CPU,
    traced: int  # and for block kernels, which do not.


class Problem(NamedTuple):
    """A proof or an analysis, for an instructor to mark."""

    title: str
    statement: str


def with_inputs(function: Callable[..., Any], inputs: Inputs, **more: Any) -> Any:
    """Call a function with those of the inputs that it names."""
    names = inspect.signature(function).parameters
    return function(**{name: value for name, value in inputs.items() if name in names}, **more)


def size_of(inputs: Inputs) -> int:
    """Count the cells, vertices and edges of an input."""
    return sum(
        value.n + value.m if isinstance(value, Graph) else len(value)
        for value in inputs.values()
        if isinstance(value, Graph | np.ndarray | list)
    )


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """What every kind of exercise has. docs/exercises.md explains each field."""

    id: str
    title: str
    points: int
    statement: str
    stub: str
    hints: tuple[str, ...]
    example: Inputs
    expected: Callable[..., Any]
    returns: tuple[str, ...]
    verify: Callable[..., None] | None = None
    draw: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        for name in ("statement", "stub"):
            object.__setattr__(self, name, textwrap.dedent(getattr(self, name)).strip())
        if not re.search(rf"^(def {self.id}\(|{self.id} =)", self.stub, re.MULTILINE):
            raise ValueError(f"the stub of {self.id} must define {self.id}")
        if isinstance(self.returns, str) or isinstance(self.hints, str):
            raise TypeError(f"returns and hints of {self.id} must be tuples of strings")
        if type(self.points) is not int or self.points < 0:
            raise ValueError(f"the points of {self.id} must be a whole number, not {self.points!r}")

    def chance(self, seed: int) -> np.random.Generator:
        """Return the source of this exercise's random inputs."""
        return np.random.default_rng([seed, zlib.crc32(self.id.encode())])

    def for_student(self, stated_id: str) -> "Exercise":
        """Return the exercise as it is set to the student with this id."""
        return self

    def trials(self, seed: int) -> list[Case]:
        """Return the inputs to try, smallest first."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class HandExercise(Exercise):
    """The student works one input by hand and types the result. Feedback never reveals it."""

    given: Inputs
    vary: Callable[[np.random.Generator], Inputs] | None = None

    def for_student(self, stated_id: str) -> Exercise:
        if not (stated_id and self.vary):
            return self
        return replace(self, given=self.vary(dice(stated_id, self.id)))

    def trials(self, seed: int) -> list[Case]:
        return [("the input of the exercise", self.given)]


@dataclass(frozen=True, kw_only=True)
class PythonExercise(Exercise):
    """The student writes an ordinary function."""

    cases: Callable[[np.random.Generator], Iterable[Case]]
    budget: Mapping[str, str] = field(default_factory=dict)
    measure: Callable[..., Mapping[str, int]] | None = None
    allow: tuple[str, ...] = ()
    hidden: Callable[[np.random.Generator], Iterable[Case]] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if unknown := set(self.budget) - set(COUNTERS):
            raise ValueError(f"{self.id} budgets {unknown}; choose from {', '.join(COUNTERS)}")

    @cached_property
    def parameters(self) -> list[str]:
        """The names of the inputs that the student's function receives."""
        functions = (node for node in ast.parse(self.stub).body if type(node) is ast.FunctionDef)
        return next([a.arg for a in f.args.args] for f in functions if f.name == self.id)

    def trials(self, seed: int) -> list[Case]:
        found = [("the example", self.example), *self.cases(self.chance(seed))]
        return sorted(found, key=lambda case: size_of(case[1]))

    def limits(self, inputs: Inputs) -> dict[str, int]:
        """Work out the budget for one input."""
        sizes: dict[str, Any] = {}
        for value in reversed(inputs.values()):
            if isinstance(value, np.ndarray | list):
                sizes["n"] = len(value)
        for value in reversed(inputs.values()):
            if isinstance(value, Graph):
                sizes |= {"n": value.n, "m": value.m}
        sizes |= {name: value for name, value in inputs.items() if type(value) is int}
        if self.measure:
            sizes |= with_inputs(self.measure, inputs)
        sizes["log"] = lambda x: max(1, (int(x) - 1).bit_length())
        return {counter: int(eval(formula, sizes)) for counter, formula in self.budget.items()}


@dataclass(frozen=True, kw_only=True)
class KernelExercise(PythonExercise):
    """The student writes kernels, and a function that launches them on buffers."""

    benign: tuple[str, ...] = ("overwrite", "read-write", "same value")
    deep: Deep | None = None
    lockstep: bool = False
    blocks: bool = True  # This has no effect: block kernels are always accepted.

    def __post_init__(self) -> None:
        super().__post_init__()
        if missing := {"work", "depth", "launches"} - set(self.budget):
            raise ValueError(f"{self.id} needs a budget for {', '.join(sorted(missing))}")
        if unknown := set(self.benign) - set(RACES):
            raise ValueError(f"{self.id} allows the races {unknown}; choose from {RACES}")
        object.__setattr__(self, "budget", {"readbacks": "0", **self.budget})


@dataclass(frozen=True, kw_only=True)
class CudaExercise(KernelExercise):
    """The student writes one ``@cuda.jit`` kernel, and the checker launches it.

    Each input has ``blocks`` and ``threads``. `returns` names the arguments that the kernel writes.
    """

    benign: tuple[str, ...] = ()
    to_mend: bool = False  # The stub is a faulty kernel, and checking it shows the fault.

    def __post_init__(self) -> None:
        object.__setattr__(self, "budget", {"launches": "1", **self.budget})
        super().__post_init__()


@dataclass(frozen=True, kw_only=True)
class ExerciseSet:
    """The exercises of one chapter, easiest first."""

    title: str
    introduction: str
    exercises: tuple[Exercise, ...]
    problems: tuple[Problem, ...] = ()

    @property
    def points(self) -> int:
        """The full marks."""
        return sum(exercise.points for exercise in self.exercises)
