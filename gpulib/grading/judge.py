"""Judging one answer. This runs in the checker's process, and the answer in another."""

from collections.abc import Iterable
from typing import Any

from gpulib.grading.catalog import Entry
from gpulib.grading.exercise import Case, Exercise, KernelExercise, PythonExercise, with_inputs
from gpulib.grading.kernel_judge import KernelJudge
from gpulib.grading.process import Process
from gpulib.grading.verdicts import Failed, Trial, Verdict, require_right, sound

MOST_READINGS = 3
HIDDEN = "Right on every input that check tries, but not on one of your instructor's hidden inputs."


def judge(entry: Entry, process: Process, seed: int, action: str, **source: Any) -> Verdict:
    """Have the process load an answer by `action`, and try it on every input, smallest first."""
    first, readings = _judge_reading(entry, process, seed, action, source)
    for reading in range(1, min(readings, MOST_READINGS)):
        if first.passed or first.timed_out:
            break
        later = _judge_reading(entry, process, seed, action, source | {"reading": reading})[0]
        if later.passed:
            doubt = f"{entry.exercise.id} uses a name that is defined twice, and passes with one."
            later.note = f"{later.note} {doubt}".strip()
            return later
    return first


def _judge_reading(
    entry: Entry, process: Process, seed: int, action: str, source: dict[str, Any]
) -> tuple[Verdict, int]:
    exercise = entry.exercise
    trials = _trials(exercise, exercise.trials(seed))
    process.restart_clock()
    loaded = process.ask(action, getattr(exercise, "allow", ()), **source)
    try:
        sound(loaded, None)
        verdict = Verdict(entry, True, _try(exercise, process, trials, seed))
        _try_hidden(exercise, process, seed)
    except Failed as failure:
        verdict = Verdict(entry, False, failure.message, failure.trial, timed_out=failure.timed_out)
    verdict.note, verdict.code = loaded.get("note", "")[:300], loaded.get("code", "")
    verdict.absent = bool(loaded.get("absent"))
    return verdict, loaded.get("readings", 1)


def _trials(exercise: Exercise, cases: Iterable[Case]) -> list[Trial]:
    return [Trial(label, inputs, with_inputs(exercise.expected, inputs)) for label, inputs in cases]


def _try(exercise: Exercise, process: Process, trials: list[Trial], seed: int | None) -> str:
    """Return the message for a right answer. With a `seed`, the deep inputs are tried too."""
    if isinstance(exercise, KernelExercise):
        return KernelJudge(exercise, process).try_on(trials, seed)
    if isinstance(exercise, PythonExercise):
        for trial in trials:
            _call(exercise, process, trial)
        return f"Right on {len(trials)} inputs."
    trials[0].reply = sound(process.ask("value"), None)
    require_right(exercise, trials[0])
    return "Right."


def _try_hidden(exercise: Exercise, process: Process, seed: int) -> None:
    """Say nothing of a failure but its label: even the text of an error could hold the input."""
    if isinstance(exercise, PythonExercise) and exercise.hidden:
        trials = _trials(exercise, exercise.hidden(exercise.chance(seed + 1)))
        try:
            _try(exercise, process, trials, None)
        except Failed as failure:
            label = f" It is described as: {failure.trial.label}." if failure.trial else ""
            raise Failed(HIDDEN + label, None, failure.timed_out) from None


def _call(exercise: PythonExercise, process: Process, trial: Trial) -> None:
    """Run an ordinary function. Inputs that are functions stay here, where calls are counted."""
    inputs, calls = {name: trial.inputs[name] for name in exercise.parameters}, 0
    remote = [name for name, value in inputs.items() if callable(value)]
    most = exercise.limits(trial.inputs).get("calls", float("inf"))

    def oracle(name: str, args: Any) -> tuple[str | None, Any]:
        nonlocal calls
        if (calls := calls + 1) > most:
            return f"Over budget: more than {most} calls of {name} on this input.", None
        try:
            return None, inputs[name](*args)
        except Exception as error:
            return f"{name} was called with the arguments {args!r:.100}: {error}", None

    sent = inputs | dict.fromkeys(remote)
    sound(process.ask("call", exercise.allow, oracle, inputs=sent, remote=remote), trial)
    require_right(exercise, trial)
    if calls > most:
        raise Failed(f"Over budget: more than {most} calls on this input.", trial)
