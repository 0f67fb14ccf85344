"""Grading one submission."""

import os
import re
import tempfile
import time
from collections.abc import Iterator

from gpulib.grading.catalog import Entry
from gpulib.grading.exercise import HandExercise
from gpulib.grading.feedback import printable
from gpulib.grading.judge import judge
from gpulib.grading.process import Limits, Process
from gpulib.grading.published import is_published
from gpulib.grading.reports import Report
from gpulib.grading.submissions import Submission
from gpulib.grading.verdicts import Verdict

# The instructor's other environment variables may hold secrets, so students' code gets only these.
_PASSED_ON = re.compile(
    r"PATH|HOME|USERPROFILE|SYSTEMROOT|LANG|LC_\w+|PYTHON(PATH|HOME|USERBASE)|CONDA_PREFIX"
    r"|(DY)?LD_LIBRARY_PATH|(NUMBA|CUDA|NVIDIA)_\w+"
)
NO_ID = 'This exercise needs your own input: set STUDENT_ID = "..." to your id, and call show.'


def _verdict(
    submission: Submission, entry: Entry, process: Process, seed: int, require_id: bool
) -> Verdict:
    exercise, stated = entry.exercise, submission.stated_id(entry.exercise.id)
    if not submission.files:
        return Verdict(entry, False, "No file of the submission could be read.")
    if require_id and not stated and isinstance(exercise, HandExercise) and exercise.vary:
        return Verdict(entry, False, NO_ID, note="An exercise by hand has no STUDENT_ID beside it.")
    source = {"files": submission.files, "name": exercise.id, "stub": exercise.stub}
    verdict = judge(entry := entry.for_student(stated), process, seed, "read", **source)
    if verdict.timed_out:  # The machine may have been busy.
        verdict = judge(entry, process, seed, "read", **source)
        outcome = "twice" if verdict.timed_out else "once, and was run again"
        verdict.note = f"{verdict.note} {exercise.id} reached the time limit {outcome}.".strip()
    return verdict


def _for_instructor(submission: Submission, verdicts: list[Verdict]) -> Iterator[str]:
    named = [(verdict.entry.exercise, verdict) for verdict in verdicts]
    if copied := [e.id for e, verdict in named if is_published(e.id, verdict.code)]:
        yield f"The same as the published solution: {', '.join(copied)}."
    if lost := [e.id for e, v in named if not v.passed and e.title in submission.ticked]:
        yield f"Shown as passed in the notebook's saved output, but failed here: {', '.join(lost)}."


def grade_one(
    submission: Submission,
    entries: list[Entry],
    seed: int,
    limits: Limits,
    require_id: bool = False,
) -> Report:
    """Grade a submission in a process and a scratch folder of its own."""
    started = time.monotonic()
    environment = {name: text for name, text in os.environ.items() if _PASSED_ON.fullmatch(name)}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        Process(limits, folder, environment | dict.fromkeys(["TMPDIR", "TEMP"], folder)) as process,
    ):
        verdicts = [_verdict(submission, entry, process, seed, require_id) for entry in entries]
    on_files = tuple(map(printable, submission.notes))
    notes = [*on_files, *dict.fromkeys(printable(v.note) for v in verdicts if v.note)]
    stated = dict.fromkeys(submission.stated_id(entry.exercise.id) for entry in entries)
    return Report(
        printable(submission.student),
        notes,
        verdicts,
        time.monotonic() - started,
        printable(", ".join(filter(None, stated))),
        on_files,
        tuple(_for_instructor(submission, verdicts)),
    )
