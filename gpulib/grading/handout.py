"""An instructor's set as text for the students' notebook, so that `check` works there.

It holds the open inputs with their answers and budgets. It holds no hidden input, and none of the
instructor's code but a `verify`.
"""

import base64
import inspect
import json
import textwrap
import zlib
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gpulib.grading import catalog
from gpulib.grading.compare import fault
from gpulib.grading.exercise import (
    CudaExercise,
    Exercise,
    ExerciseSet,
    HandExercise,
    Inputs,
    KernelExercise,
    PythonExercise,
    Unwritten,
    with_inputs,
)
from gpulib.grading.values import plain
from gpulib.graph import Graph
from gpulib.verify.common import VerificationError, require, shaped

FORMAT = 1
KINDS: dict[str, Any] = {
    "cuda": CudaExercise,
    "kernel": KernelExercise,
    "python": PythonExercise,
    "hand": HandExercise,
}
_FOR_VERIFY: tuple[Any, ...] = (require, shaped, VerificationError)
_PLAIN = "id title points statement stub hints returns budget allow benign lockstep to_mend"


def _encoded(value: Any) -> Any:
    if isinstance(value, Graph):
        return {"@graph": [value.edges, value.n, value.weights, value.directed]}
    if isinstance(value, np.ndarray):
        return {"@array": [value.tolist(), value.dtype.name, value.shape]}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Unwritten):
        return {"@unwritten": value.size}
    raise ValueError(f"a notebook cannot hold an input or an answer of type {type(value).__name__}")


def _decoded(value: dict[str, Any]) -> Any:
    match value:
        case {"@graph": [edges, n, weights, directed]}:
            return Graph.from_edges(edges, n, weights, directed)
        case {"@array": [cells, dtype, shape]}:
            return np.array(cells, dtype).reshape(shape)
        case {"@unwritten": size}:
            return Unwritten(size)
    return value


def _is_the_books(exercise: Exercise) -> bool:
    """Say whether this is an exercise of the book, changed at most as `from_book` changes it."""
    theirs = {entry.exercise.id: entry.exercise for entry in catalog.entries()}.get(exercise.id)
    names = [field.name for field in fields(exercise) if field.name not in ("points", "hidden")]
    pairs = ((name, getattr(exercise, name), getattr(theirs, name)) for name in names)
    return type(theirs) is type(exercise) and all(
        a == b if name in _PLAIN.split() else a is b for name, a, b in pairs
    )


def _case(exercise: Exercise, label: str, inputs: Inputs) -> Any:
    if any(callable(inputs[name]) for name in getattr(exercise, "parameters", ())):
        raise ValueError(f"{exercise.id} has a function as an input, which a notebook cannot hold")
    measure = getattr(exercise, "measure", None)
    data = {name: value for name, value in inputs.items() if not callable(value)}
    sizes = dict(with_inputs(measure, inputs)) if measure else {}
    return label, data, with_inputs(exercise.expected, inputs), sizes


def _frozen(exercise: Exercise) -> dict[str, Any]:
    if _is_the_books(exercise):
        return {"kind": "book", "id": exercise.id, "points": exercise.points}
    for name in ("vary", "deep"):
        if getattr(exercise, name, None):
            raise ValueError(f"{exercise.id} has {name}, which only the book's exercises may have")
    made = {name: getattr(exercise, name) for name in _PLAIN.split() if hasattr(exercise, name)}
    made["kind"] = next(name for name, kind in KINDS.items() if isinstance(exercise, kind))
    cases = [case for case in exercise.trials(0) if case[0] != "the example"]
    made["cases"] = [_case(exercise, *case) for case in [("the example", exercise.example), *cases]]
    if verify := exercise.verify:
        if not inspect.isfunction(verify) or not verify.__name__.isidentifier():
            raise ValueError(f"verify of {exercise.id} must be written with def")
        made["verify"] = verify.__name__, textwrap.dedent(inspect.getsource(verify))
    return made


def _inputs(data: Inputs, answer: Any, sizes: dict[str, int]) -> Inputs:
    return data | {"stored_answer": lambda: answer, "stored_sizes": lambda: sizes}


def _thawed(made: dict[str, Any]) -> Exercise:
    if (kind := made.pop("kind")) == "book":
        return replace(catalog.find(made["id"]).exercise, points=made["points"])
    (_, example), *cases = [(label, _inputs(*rest)) for label, *rest in made.pop("cases")]
    if "verify" in made:
        name, source = made["verify"]
        scope = {tool.__name__: tool for tool in _FOR_VERIFY} | {"np": np}
        exec(f"from __future__ import annotations\n{source}", scope)
        made["verify"] = scope[name]
    made = {name: tuple(value) if type(value) is list else value for name, value in made.items()}
    made |= {"example": example, "expected": lambda stored_answer: stored_answer()}
    if kind == "hand":
        return HandExercise(**made, given=cases[0][1])
    return KINDS[kind](**made, cases=lambda rng: cases, measure=lambda stored_sizes: stored_sizes())


def thawed(text: str) -> ExerciseSet:
    """Return the set that `frozen` described."""
    try:
        whole = json.loads(zlib.decompress(base64.b64decode(text)), object_hook=_decoded)
    except (ValueError, zlib.error):
        raise ValueError("the set's text is damaged; take a fresh copy of this cell") from None
    if whole["format"] > FORMAT:
        raise ValueError(f"this set has format {whole['format']}, which needs a later gpulib")
    exercises = tuple(map(_thawed, whole["exercises"]))
    return ExerciseSet(title=whole["title"], introduction="", exercises=exercises)


def frozen(chosen: ExerciseSet) -> str:
    """Return what `check` needs to know of a set."""
    whole = {
        "format": FORMAT,
        "title": chosen.title,
        "exercises": [*map(_frozen, chosen.exercises)],
    }
    text = base64.b64encode(zlib.compress(json.dumps(whole, default=_encoded).encode())).decode()
    for exercise in thawed(text).exercises:
        for _, inputs in exercise.trials(0) if exercise.verify else ():
            answer = with_inputs(exercise.expected, inputs)
            if problem := fault(exercise, inputs, answer, plain(answer)):
                raise ValueError(
                    f"verify of {exercise.id} must work alone, with only np, require, shaped and "
                    f"VerificationError from outside it: {problem}"
                )
    return text
