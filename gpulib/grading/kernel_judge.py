"""Judging kernels: on the tracer under many orders of threads, and then compiled."""

import re
from dataclasses import dataclass, replace
from typing import Any, NoReturn

from gpulib.grading.exercise import COUNTERS, RACES, CudaExercise, Inputs, KernelExercise
from gpulib.grading.process import Process
from gpulib.grading.verdicts import Failed, Trial, require_right, sound, wrong

ORDERS = ("shuffled", "interleaved", "forward", "backward", "interleaved", "interleaved")
ENOUGH_WORK = 6000  # After two orders, an input gets no more once it has cost this many accesses.
TOO_SOON = (
    "A step that needs the results of another needs a later launch, and a step that needs the old "
    "values must write its new ones to a second buffer."
)
TOO_FEW_ROUNDS = " It was right on shallower inputs: is the number of rounds fixed, or capped?"


@dataclass
class KernelJudge:
    """Tries one answer, which the process has loaded."""

    exercise: KernelExercise
    process: Process
    has_blocks: bool = False  # Whether the student has launched a block kernel.

    def try_on(self, trials: list[Trial], seed: int | None) -> str:
        """Return the message for a right answer. With a `seed`, the deep inputs are tried too."""
        runs = sum(map(self._trace, trials))
        said = [f"Right and within budget on {len(trials)} inputs, in {runs} traced runs."]
        if not self.has_blocks:
            self._compile(trials, "cpu")
            said.append("Compiled and right on the CPU.")
        if (deep := self.exercise.deep) and seed is not None:
            size = deep.traced if self.has_blocks else deep.compiled
            for case in deep.make(self.exercise.chance(seed), size):
                self._go_deep(Trial(*case))
        if gpu := sound(self.process.ask("gpu"), None).get("note"):
            self._compile(trials, "cuda")
            said.append(f"Compiled and right on the {gpu:.80}.")
        else:
            said.append("No GPU was found" + ", so it was not compiled" * self.has_blocks + ".")
        return " ".join(said)

    def _request(self, trial: Trial) -> Inputs:
        inputs, exercise = trial.inputs, self.exercise
        launched = isinstance(exercise, CudaExercise)
        shape = (inputs["blocks"], inputs["threads"]) if launched else None
        arguments = {name: inputs[name] for name in exercise.parameters}
        return {"inputs": arguments, "shape": shape, "returns": exercise.returns}

    def _run(self, trial: Trial, run: int) -> dict[str, Any]:
        trial.setting = f'with threads ordered as by Trace(seed={run}, order="{ORDERS[run]}")'
        options: Inputs = {"seed": run, "order": ORDERS[run]}
        if run == 1 and self.exercise.lockstep:
            trial.setting = "with every thread coming to its next atomic before any makes it"
            options["order"] = "lockstep"
        options["limits"] = self.exercise.limits(trial.inputs)
        trial.reply = self.process.ask(
            "trace", self.exercise.allow, **options, **self._request(trial)
        )
        self.has_blocks |= bool(trial.reply.get("blocks"))
        return trial.reply

    def _look(self, trial: Trial, about: str, cell: int = 0) -> str:
        """Fetch the accesses to draw, and return what they show."""
        trial.touches = self.process.ask("touches", about=about, cell=cell).get("touches", {})
        return f" {trial.touches['says']!s:.300}" if "says" in trial.touches else ""

    def _fail(self, message: str, trial: Trial) -> NoReturn:
        """Fail, with a picture of who wrote near the cell that the message names."""
        cell = re.search(r"(\w+)\[(\d{1,9})\]", message)
        if cell and cell[1] in self.exercise.returns and isinstance(self.exercise, CudaExercise):
            self._look(trial, cell[1], int(cell[2]))
        raise Failed(message, trial)

    def _trace(self, trial: Trial) -> int:
        """Run kernels on one input under several thread orders, and return how many."""
        spent = 0
        for run in range(len(ORDERS)):
            if run >= 2 and spent > ENOUGH_WORK:
                return run
            reply = self._run(trial, run)
            if "error" in reply and self.process.child:
                if reply["error"].startswith("Harmful race"):
                    self._look(trial, "shared memory")
                    sound(reply, trial)
                self._fail(reply["error"][:2000], trial)
            races = _races(sound(reply, trial))
            for kind, race in races.items():
                if kind not in self.exercise.benign:
                    self._look(trial, kind)
                    raise Failed(f"Harmful race: {race}", trial)
            if problem := wrong(self.exercise, trial):
                if reply.get("advice") or not races:
                    self._fail(problem + reply.get("advice", "")[:300], trial)
                self._blame(problem, trial, run, races)
            self._within_budget(trial)
            spent += reply["counts"]["work"] + reply["counts"]["shared"]
        return len(ORDERS)

    def _blame(self, problem: str, trial: Trial, run: int, races: dict[str, str]) -> NoReturn:
        """A race is to blame only if another order of threads gives a right result."""
        kind, race = next(iter(races.items()))
        self._look(trial, kind)
        for other in range(1, 4) if run == 0 else ():
            self._run(again := replace(trial), other)
            if not wrong(self.exercise, again):
                run = other
                break
        if run == 0:
            trial.touches = {}
            raise Failed(f"{problem} It is wrong in every order of threads that was tried.", trial)
        cure = "What one thread writes can be lost, unless an atomic tells it whether it won."
        advice = "" if self.has_blocks else f" {TOO_SOON if kind == 'read-write' else cure}"
        raise Failed(
            f"{problem} It is right in another order, so it counts on some threads running before "
            f"others. One race is this: {race}{advice}",
            trial,
        )

    def _within_budget(self, trial: Trial) -> None:
        limits, counts = self.exercise.limits(trial.inputs), trial.reply.get("counts", {})
        for counter in COUNTERS:
            if type(used := counts.get(counter)) is int and used <= limits.get(counter, used):
                continue
            formula, most = self.exercise.budget.get(counter), limits.get(counter)
            budget = formula if formula == str(most) else f"{formula}, which is {most} here"
            message = (
                f"Right answer, but over budget for {counter} ({COUNTERS[counter]}): it takes "
                f"{used!s:.20}, and the budget is {budget}."
            )
            match trial.reply.get("costliest", {}).get(counter):
                case [str(kernel), int(share)] if not isinstance(self.exercise, CudaExercise):
                    message += f" Of these, {kernel:.80} takes {share}."
            if counter in ("conflicts", "transactions"):
                message += self._look(trial, counter)
            raise Failed(message, trial)

    def _go_deep(self, trial: Trial) -> None:
        if self.has_blocks:
            sound(self._run(trial, 0), trial)
            require_right(self.exercise, trial, TOO_FEW_ROUNDS)
        else:
            self._compile([trial], "cpu", TOO_FEW_ROUNDS)

    def _compile(self, trials: list[Trial], backend: str, advice: str = "") -> None:
        preface = f"Right when traced, but it does not compile or run on the {backend} back end.\n"
        advice = advice or " It was right on the tracer, so look for a race or an overflow."
        for trial in trials:
            trial.setting = f"compiled for the {backend} back end"
            reply = self.process.ask("compiled", backend=backend, **self._request(trial))
            if backend == "cuda" and "error" in reply:
                self.process.end()  # A kernel's fault leaves the GPU unusable by its process.
            sound(reply, trial, preface)
            require_right(self.exercise, trial, advice)


def _races(reply: dict[str, Any]) -> dict[str, str]:
    """Return the first race of each kind, the worst kind first."""
    found = reply.get("races", {})
    return {kind: f"{found[kind]!s:.800}" for kind in ("shared memory", *RACES) if kind in found}
