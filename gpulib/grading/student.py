"""What a student calls from a notebook."""

import html
import sys
from types import FrameType

from gpulib.grading import catalog, feedback
from gpulib.grading.catalog import COURSE, Entry
from gpulib.grading.cells import defined, stated_id
from gpulib.grading.compare import parts
from gpulib.grading.exercise import HandExercise, with_inputs
from gpulib.grading.handout import thawed
from gpulib.grading.live import attempt, code_so_far
from gpulib.grading.personal import normal_id
from gpulib.grading.process import Limits
from gpulib.grading.verdicts import UNTOUCHED, Verdict

_latest: dict[str, Verdict] = {}
_course: dict[str, Entry] = {}


def _find(name: str, caller: FrameType) -> tuple[Entry, str]:
    """Return an exercise as it is set to the caller, and the id that the caller states."""
    cells = code_so_far(caller, name)
    live = normal_id({**caller.f_globals, **caller.f_locals}.get("STUDENT_ID"))
    if cells and live and live != normal_id(stated_id(cells)):
        raise ValueError(
            'the grader must be able to read your id: write STUDENT_ID = "..." in full'
        )
    return (_course.get(name) or catalog.find(name)).for_student(live), live


def use_set(handout: str) -> None:
    """Take up an instructor's own set. The notebook that ``gpulib notebook`` writes calls this.

    Raises
    ------
    ValueError
        If the text is damaged, or needs a later gpulib.
    """
    found = catalog.numbered(COURSE, thawed(handout))
    _course.clear()
    _course.update((entry.exercise.id, entry) for entry in found)


def check(exercise: str, *, seed: int = 0, seconds: float = Limits().seconds) -> None:
    """Check your answer to an exercise, and show the points or the smallest input that it fails.

    The answer is taken from the cells that you have run, as the grader takes it from your file. It
    runs in a process of its own, so no mistake in it can hang or crash the notebook.
    A check takes a few seconds, most of them spent tracing and compiling kernels.

    Parameters
    ----------
    exercise
        The name of the function or variable that the exercise asks you to define.
    seed
        Chooses the random inputs. Your instructor's grader uses another.
    seconds
        When to give up on the answer. It is a safety net: efficiency is judged by counts.

    Raises
    ------
    ValueError
        If there is no such exercise, or the seed is negative.

    Examples
    --------
    >>> sectors_by_hand = ...
    >>> check("sectors_by_hand")
    ○ 2.1 Count the sectors: 0 of 2 points
    Not attempted yet.
    """
    from gpulib.viz.output import emit

    if not isinstance(exercise, str):
        name = getattr(exercise, "__name__", "name")
        raise TypeError(f'check takes the name of the exercise in quotes: check("{name}")')
    if seed < 0:
        raise ValueError(f"seed must not be negative, and is {seed}")
    entry = _find(exercise, caller := sys._getframe(1))[0]
    names = {**caller.f_globals, **caller.f_locals}
    cells = code_so_far(caller, exercise)
    # The grader runs only what an answer needs, so it may succeed where the cell failed.
    if exercise in names or exercise in defined(cells):
        verdict = attempt(entry, names.get(exercise), cells, seed, Limits(seconds))
    else:
        verdict = Verdict(entry, False, f"{exercise} is not defined. Run its cell first.")
    _latest[exercise] = verdict
    emit(feedback.as_html(verdict), f"{feedback.headline(verdict)}\n{feedback.as_text(verdict)}")


def score(chapter: int | str) -> None:
    """Show the points from the latest `check` of each of a chapter's exercises.

    The chapter may also be ``"cuda"``, or ``"course"`` for an instructor's own set.

    Raises
    ------
    ValueError
        If the chapter has no exercises.

    Examples
    --------
    >>> score(3)
    Chapter 3: 0 of ... points
    ...
    """
    from gpulib import viz

    rows, total = [], 0
    entries = (
        list(_course.values()) if chapter == COURSE and _course else catalog.entries([chapter])
    )
    for entry in entries:
        exercise = entry.exercise
        verdict = _latest.get(exercise.id, Verdict(entry, False, UNTOUCHED))
        state = "not attempted" if verdict.message == UNTOUCHED else "not yet right"
        points = f"{verdict.score} / {exercise.points}"
        name = f"Exercise {entry.number}: {exercise.title}"
        rows.append([name, "passed" if verdict.passed else state, points])
        total += verdict.score
    title = f"Chapter {chapter}" if isinstance(chapter, int) else "This set"
    caption = f"{title}: {total} of {sum(entry.exercise.points for entry in entries)} points"
    viz.table(rows, caption, columns=["exercise", "latest check", "points"])


def show(exercise: str) -> None:
    """Draw an exercise: your input to work by hand, or else the example and its answer.

    Raises
    ------
    ValueError
        If there is no such exercise.

    Examples
    --------
    >>> show("ears_by_hand")
    Figure: the input of ears_by_hand
    """
    from gpulib.grading.pictures import pictures
    from gpulib.viz.output import emit

    entry, student = _find(exercise, sys._getframe(1))
    chosen, text = entry.exercise, f"Figure: the input of {exercise}"
    if isinstance(chosen, HandExercise):
        lines = "\n".join(feedback.assignments(chosen.given))
        whose = f"The input for the id {student}" if student and chosen.vary else "The input"
        markup = f'{html.escape(whose)}:<pre style="{feedback.PRE}">{html.escape(lines)}</pre>'
        markup += pictures(chosen, chosen.given, {}, {})
        text += f"\n{lines}" * bool(student)
    else:
        expected = parts(chosen, with_inputs(chosen.expected, chosen.example))
        markup = pictures(chosen, chosen.example, expected, {})
    emit(markup or "This input has no graph or array to draw.", text)
