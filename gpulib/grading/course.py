"""An instructor's own set: a Python file that defines ``SET``. See docs/exercises.md."""

import runpy
import traceback
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gpulib.grading import catalog
from gpulib.grading.compare import fault
from gpulib.grading.exercise import Case, Exercise, ExerciseSet, PythonExercise, with_inputs
from gpulib.grading.gradebook import COLUMNS
from gpulib.grading.values import plain


def from_book(
    name: str,
    *,
    points: int | None = None,
    hidden: Callable[[np.random.Generator], Iterable[Case]] | None = None,
) -> Exercise:
    """Return an exercise of the book, with other points, or inputs that only the grader tries."""
    exercise = catalog.find(name).exercise
    if hidden and not isinstance(exercise, PythonExercise):
        raise ValueError(f"{name} is worked by hand, so it can have no hidden inputs")
    changes: dict[str, Any] = {"hidden": hidden} if hidden else {}
    return replace(exercise, points=exercise.points if points is None else points, **changes)


def _rehearse(exercise: Exercise) -> None:
    """Make every input and its answer, so that a mistake shows before any student is graded."""
    cases = exercise.trials(0)
    if isinstance(exercise, PythonExercise) and exercise.hidden:
        cases += exercise.hidden(exercise.chance(1))
    for label, inputs in cases:
        if isinstance(exercise, PythonExercise):
            if lacking := [name for name in exercise.parameters if name not in inputs]:
                raise ValueError(f"{exercise.id} has no input {lacking[0]} for {label}")
            exercise.limits(inputs)
        expected = with_inputs(exercise.expected, inputs)
        if problem := fault(exercise, inputs, expected, plain(expected)):
            raise ValueError(f"{exercise.id} refuses its own answer for {label}: {problem}")


def _checked(found: Any) -> ExerciseSet:
    if not isinstance(found, ExerciseSet) or not found.exercises:
        raise ValueError("it must define SET, an ExerciseSet with at least one exercise")
    for exercise in found.exercises:
        if not isinstance(exercise, Exercise):
            raise ValueError(f"{exercise!r:.60} is no exercise; from_book(id) gives the book's")
        _rehearse(exercise)
    for name, uses in Counter([*COLUMNS, *(exercise.id for exercise in found.exercises)]).items():
        if uses > 1:
            raise ValueError(f"the id {name} is taken, by an exercise or a column of the gradebook")
    return found


def load_course(path: Path) -> ExerciseSet:
    """Run an instructor's file, and return its set."""
    if not path.is_file():
        raise ValueError(f"{path} is not a file")
    try:
        return _checked(runpy.run_path(str(path)).get("SET"))
    except Exception as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        where = f", line {lines[-1]}" if lines else ""
        kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
        raise ValueError(f"{path}{where}: {kind}{error}") from None
