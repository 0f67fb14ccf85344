"""What comes of judging an answer."""

from dataclasses import dataclass, field
from typing import Any

from gpulib.grading.catalog import Entry
from gpulib.grading.compare import fault
from gpulib.grading.exercise import Exercise, Inputs

UNTOUCHED = "Not attempted yet."


@dataclass
class Trial:
    """One input, a right answer to it, and what the student's code made of it."""

    label: str
    inputs: Inputs
    expected: Any
    setting: str = ""
    reply: dict[str, Any] = field(default_factory=dict)
    touches: dict[str, Any] = field(default_factory=dict)  # Which thread touched which cell.


@dataclass
class Verdict:
    """The outcome of one exercise. `trial` is the smallest input on which it failed."""

    entry: Entry
    passed: bool
    message: str
    trial: Trial | None = None
    note: str = ""  # For the instructor: which file or which definition was graded.
    timed_out: bool = False
    absent: bool = False  # The code has no answer, or only the stub.
    code: str = ""  # A hash of the answer.

    @property
    def score(self) -> int:
        """All the points or none."""
        return self.entry.exercise.points if self.passed else 0


class Failed(Exception):
    """Carries a message and its input out of the stages."""

    def __init__(self, message: str, trial: Trial | None, timed_out: bool = False) -> None:
        self.message, self.trial, self.timed_out = message, trial, timed_out


def sound(reply: dict[str, Any], trial: Trial | None, preface: str = "") -> dict[str, Any]:
    """Return a reply, unless the code gave no result."""
    if trial:
        trial.reply = reply
    if reply.get("untouched"):
        raise Failed(UNTOUCHED, None)
    if "error" in reply:
        timed_out = bool(reply.get("timed out"))
        raise Failed(preface * (not timed_out) + reply["error"][:2000], trial, timed_out)
    return reply


def wrong(exercise: Exercise, trial: Trial) -> str | None:
    """Say what is wrong with the result of a trial."""
    if problem := fault(exercise, trial.inputs, trial.expected, trial.reply.get("result")):
        return f"Wrong answer: {problem[:1000]}{'' if problem.endswith('?') else '.'}"
    return None


def require_right(exercise: Exercise, trial: Trial, advice: str = "") -> None:
    """Fail unless the result of a trial is right."""
    if problem := wrong(exercise, trial):
        raise Failed(problem + advice, trial)
