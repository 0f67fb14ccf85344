"""Finding the exercise sets."""

import difflib
import importlib
import pkgutil
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from gpulib.grading import sets
from gpulib.grading.exercise import Exercise, ExerciseSet

Key = int | str  # A chapter's number, CUDA or COURSE.

CUDA = "cuda"  # The set in plain CUDA, which belongs to no chapter.
COURSE = "course"  # An instructor's own set.


class Entry(NamedTuple):
    """An exercise, with its set and its printed number. Only its id is permanent."""

    chapter: Key
    number: str
    exercise: Exercise

    def for_student(self, stated_id: str) -> "Entry":
        """Return the entry as it is set to the student with this id."""
        return self._replace(exercise=self.exercise.for_student(stated_id))


@cache
def chapters() -> dict[int, str]:
    """Return the name of each chapter that has a set, such as ``{1: "01_introduction"}``."""
    found = sorted(module.name for module in pkgutil.iter_modules(sets.__path__))
    return {int(name[2:4]): name[2:] for name in found if re.match(r"ch\d\d_", name)}


def names() -> dict[Key, str]:
    """Return the name of each of the book's sets, which its notebook and its solutions take."""
    return dict[Key, str]([*chapters().items(), (CUDA, CUDA)])


def exercise_set(chapter: Key) -> ExerciseSet:
    """Return one of the book's sets."""
    if chapter not in names():
        known = ", ".join(map(str, names()))
        raise ValueError(f"there are no exercises for chapter {chapter!r}; choose from {known}")
    module = CUDA if chapter == CUDA else f"ch{names()[chapter]}"
    return importlib.import_module(f"{sets.__name__}.{module}").SET


def numbered(key: Key, chosen: ExerciseSet) -> list[Entry]:
    """List a set's exercises."""
    prefix = {CUDA: "C.", COURSE: ""}.get(str(key), f"{key}.")
    return [Entry(key, f"{prefix}{k}", e) for k, e in enumerate(chosen.exercises, start=1)]


def entries(chosen: Iterable[Key] | None = None) -> list[Entry]:
    """List the exercises of some of the book's sets, by default all, in the book's order."""
    found = {key: exercise_set(key) for key in (names() if chosen is None else chosen)}
    return [entry for key in names() if key in found for entry in numbered(key, found[key])]


def find(name: str) -> Entry:
    """Return the book's exercise with this id."""
    for key in names():
        for entry in entries([key]):
            if entry.exercise.id == name:
                return entry
    close = difflib.get_close_matches(name, [entry.exercise.id for entry in entries()], 1)
    advice = f"; did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"there is no exercise called {name!r}{advice}")
