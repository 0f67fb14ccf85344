"""A verdict as text and as HTML. Whatever came from the student is escaped."""

import html
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib.grading.compare import parts
from gpulib.grading.exercise import Exercise, HandExercise, Inputs
from gpulib.grading.verdicts import UNTOUCHED, Verdict
from gpulib.graph import Graph
from gpulib.verify import VerificationError

LONGEST_LINE = 400  # characters
PRE = "white-space:pre-wrap;overflow-wrap:anywhere;margin:.5em 0;background:none;color:inherit"


def printable(text: str) -> str:
    """Replace control characters and lone surrogates, which no file or terminal should get."""
    return "".join(c if c.isprintable() or c in "\n\t" else "\ufffd" for c in text)


def written(value: Any, most: int = sys.maxsize) -> str:
    """Write a value as Python, with only the `most` first items of a long one."""
    if isinstance(value, Graph):
        more = ", directed=True" * value.directed
        more += "" if value.weights is None else f", weights={value.weights[:most].tolist()}"
        edges = list(map(tuple, value.edges[:most].tolist()))
        return f"Graph.from_edges({edges}, n={value.n}{more})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(written(item, most) for item in value[:most])}]"
    if isinstance(value, np.ndarray) and value.ndim:
        value = value[:most]
    return repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)


def assignments(values: Inputs, longest: int = sys.maxsize) -> list[str]:
    """Write named values as lines of Python, leaving out functions."""
    lines = [f"{name} = {written(v, longest)}" for name, v in values.items() if not callable(v)]
    return [line if len(line) <= longest else f"{line[:longest]} …" for line in lines]


def named_parts(exercise: Exercise, result: Any) -> dict[str, Any]:
    """Name the parts of a result, if it has the right number of them."""
    try:
        return parts(exercise, result)
    except VerificationError:
        return {"result": result}


def headline(verdict: Verdict) -> str:
    """Name an exercise and its score."""
    _, number, exercise = verdict.entry
    mark = "✓" if verdict.passed else "○" if verdict.message == UNTOUCHED else "✗"
    return f"{mark} {number} {exercise.title}: {verdict.score} of {exercise.points} points"


def _details(verdict: Verdict) -> Iterator[str]:
    exercise, trial = verdict.entry.exercise, verdict.trial
    if trial is None or isinstance(exercise, HandExercise):
        return
    setting = f", {trial.setting}" if trial.setting else ""
    sections = {f"Smallest failing input: {trial.label}{setting}": trial.inputs}
    sections["One right answer" if exercise.verify else "Expected"] = parts(
        exercise, trial.expected
    )
    if "result" in trial.reply:
        sections["Yours"] = named_parts(exercise, trial.reply["result"])
    for title, values in sections.items():
        try:
            yield "\n  ".join([title, *assignments(values, LONGEST_LINE)])
        except RecursionError:
            yield f"{title}\n  lists nested too deeply to show"
    if printed := trial.reply.get("printed", "")[:1500].rstrip():
        yield "\n  ".join(["Your code printed", *printed.split("\n")[:30]])


def as_text(verdict: Verdict) -> str:
    """Return the message and the failing input."""
    return printable("\n".join([verdict.message, *_details(verdict)]))


def as_html(verdict: Verdict) -> str:
    """Return the headline, the text, and the failing input drawn."""
    from gpulib.grading.pictures import pictures, touches_picture
    from gpulib.viz.output import escape

    exercise, trial = verdict.entry.exercise, verdict.trial
    colour = "#009e73" if verdict.passed else "#888" if verdict.message == UNTOUCHED else "#d55e00"
    body = f'<strong>{html.escape(headline(verdict))}</strong><pre style="{PRE}">'
    body += f"{escape(as_text(verdict))}</pre>"
    if trial and isinstance(exercise, HandExercise):
        body += pictures(exercise, trial.inputs, {}, {})
    elif trial:
        actual = named_parts(exercise, trial.reply["result"]) if "result" in trial.reply else {}
        body += touches_picture(trial.touches)
        body += pictures(exercise, trial.inputs, parts(exercise, trial.expected), actual)
    return (
        f'<div style="border-left:4px solid {colour};padding:.2em .8em;margin:.6em 0">{body}</div>'
    )
