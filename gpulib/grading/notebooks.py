"""Writing each set's notebook: ``python -m gpulib.grading.notebooks exercises [CHAPTER...]``."""

import argparse
import html
import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gpulib.grading import catalog, published, rules
from gpulib.grading.catalog import COURSE, CUDA, Key
from gpulib.grading.cells import FORMAT
from gpulib.grading.colab import read_address, stamped
from gpulib.grading.compare import parts
from gpulib.grading.exercise import (
    COUNTERS,
    CudaExercise,
    Exercise,
    ExerciseSet,
    HandExercise,
    KernelExercise,
    PythonExercise,
    with_inputs,
)
from gpulib.grading.feedback import assignments
from gpulib.grading.handout import frozen

LONGEST = 300  # The characters of one value in an example.
KINDS = {
    CudaExercise: "in CUDA",
    KernelExercise: "with kernels",
    PythonExercise: "in Python",
    HandExercise: "by hand",
}


def _block(lines: list[str]) -> str:
    """Return a block of code, with long lines folded between their items."""
    folded = []
    for line in lines:
        glued = re.sub(r"(?<=\()(-?\d+), (?=-?\d+\))", "\\1,\0", line)
        glued = re.sub(r"(?<!,) ", "\0", glued)
        folded += textwrap.wrap(glued, 76, subsequent_indent="    ", break_long_words=False)
    return "\n".join(["```python", *folded, "```"]).replace("\0", " ")


def _statement(number: str, exercise: Exercise) -> Iterator[str]:
    yield f"## {number} {exercise.title}"
    kind = next(words for kind, words in KINDS.items() if isinstance(exercise, kind))
    yield f"*{exercise.points} point{'s' * (exercise.points != 1)}, {kind}*"
    yield exercise.statement
    answer = parts(exercise, with_inputs(exercise.expected, exercise.example))
    heading = "# One right answer" if exercise.verify else "# The answer"
    yield "**Example**"
    yield _block([*assignments(exercise.example, LONGEST), heading, *assignments(answer, LONGEST)])
    if isinstance(exercise, HandExercise):
        own = ", unless you have set `STUDENT_ID`: then `show` gives you another"
        yield f"**Your input**{own if exercise.vary else ''}"
        yield _block(assignments(exercise.given))
    if isinstance(exercise, PythonExercise) and exercise.budget:
        unsaid = ("launches", "readbacks") if isinstance(exercise, CudaExercise) else ()
        rows = [
            f"| {name}: {meaning} | `{exercise.budget[name]}` |"
            for name, meaning in COUNTERS.items()
            if name in exercise.budget and name not in unsaid
        ]
        yield "\n".join(["| Budget | At most |", "|---|---|", *rows])
    if isinstance(exercise, PythonExercise) and exercise.allow:
        yield f"You may use gpulib's {', '.join(f'`{name}`' for name in exercise.allow)}."
    if isinstance(exercise, KernelExercise) and "lost update" in exercise.benign:
        yield "Here threads may update a cell without an atomic, if the answer stays right."
    for k, hint in enumerate(exercise.hints, start=1):
        text = re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(hint, quote=False))
        yield f"<details><summary>Hint {k}</summary><p>{text}</p></details>"


def _cell(kind: str, name: str, text: str) -> dict[str, Any]:
    cell: dict[str, Any] = {"cell_type": kind, "id": name, "metadata": {}}
    cell |= {"execution_count": None, "outputs": []} if kind == "code" else {}
    return dict(sorted((cell | {"source": text.splitlines(keepends=True)}).items()))


def _opening(chosen: ExerciseSet, key: Key) -> Iterator[dict[str, Any]]:
    kinds = {type(exercise) for exercise in chosen.exercises}
    worth, more = f"The set is worth {chosen.points} points.", ""
    heading = {CUDA: "Exercises in CUDA", COURSE: chosen.title}.get(str(key))
    if key != COURSE:
        chapter = key if isinstance(key, int) else 2
        link = f"[chapter {chapter}](../notebooks/{catalog.chapters()[chapter]}.ipynb)"
        worth = f"The set goes with {link}, and is worth {chosen.points} points."
        more = " (see [Setting up](../book/setup.md))"
    prose = [f"# {heading or f'Exercises {key}. {chosen.title}'}"]
    prose += [textwrap.dedent(chosen.introduction).strip(), worth]
    prose += [rules.GENERAL.format(setting_up=more)]
    prose += [rules.KERNELS] * (KernelExercise in kinds) + [rules.CUDA] * (CudaExercise in kinds)
    yield _cell("markdown", "opening", "\n\n".join(prose))
    if kinds != {CudaExercise}:
        yield _cell("code", "setup", rules.SETUP)
    if CudaExercise in kinds:
        yield _cell("code", "cuda-setup", rules.CUDA_SETUP)
    if key == COURSE:
        call = f'from gpulib.grading import use_set\n\nuse_set("{frozen(chosen)}")'
        cell = _cell("code", "this-set", f"# @title This set: run it, and change nothing\n{call}")
        yield cell | {"metadata": {"cellView": "form", "jupyter": {"source_hidden": True}}}
    if any(getattr(exercise, "vary", None) for exercise in chosen.exercises):
        yield _cell("code", "student-id", rules.STUDENT_ID)


def _notebook(chosen: ExerciseSet, key: Key) -> str:
    cells = list(_opening(chosen, key))
    for _, number, exercise in catalog.numbered(key, chosen):
        name = exercise.id
        cells.append(_cell("markdown", f"{name}-task", "\n\n".join(_statement(number, exercise))))
        if isinstance(exercise, HandExercise):
            cells.append(_cell("code", f"{name}-show", f'show("{name}")'))
        cells.append(_cell("code", f"{name}-answer", exercise.stub))
        cells.append(_cell("code", f"{name}-check", f'check("{name}")'))
    cells.append(_cell("markdown", "closing", "## Your score\n\nRun this cell at any time."))
    cells.append(_cell("code", "score", f"score({json.dumps(key)})"))
    if chosen.problems:
        words = "These ask for a proof or an analysis, which your instructor will mark."
        cells.append(_cell("markdown", "written", f"## Written problems\n\n{words}"))
    for k, (title, statement) in enumerate(chosen.problems, start=1):
        text = f"### W{k}. {title}\n\n{textwrap.dedent(statement).strip()}"
        cells.append(_cell("markdown", f"written-{k}", text))
        cells.append(_cell("markdown", f"written-{k}-answer", "*Write your answer here.*"))
    metadata = {
        "gpulib": {"chapter": key, "format": FORMAT},
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    whole = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(whole, indent=1, ensure_ascii=False) + "\n"


def notebook(chapter: Key) -> str:
    """Return the text of one of the book's exercise notebooks, before it is fitted for Colab."""
    return _notebook(catalog.exercise_set(chapter), chapter)


def course_notebook(chosen: ExerciseSet) -> str:
    """Return the text of the notebook for an instructor's own set."""
    return _notebook(chosen, COURSE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write exercise notebooks, replacing the old.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("chapters", nargs="*", help="numbers, or 'cuda'; by default, all")
    options = parser.parse_args()
    address = read_address(options.folder.resolve().parent)
    for key in [int(c) if c.isdecimal() else c for c in options.chapters] or catalog.names():
        text = stamped(notebook(key), "exercises", address)
        (options.folder / f"{catalog.names()[key]}.ipynb").write_text(text, "utf-8")
    if (solutions := options.folder / "solutions").is_dir():
        published.record(solutions)
