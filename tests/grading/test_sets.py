"""What must hold for every exercise of every set. Choose one set with ``-k ch02``."""

import os
import re

import nbformat
import pytest
import yaml

from gpulib.grading import catalog, feedback, published
from gpulib.grading.colab import stamped
from gpulib.grading.compare import fault
from gpulib.grading.exercise import HandExercise, KernelExercise, with_inputs
from gpulib.grading.notebooks import notebook
from gpulib.grading.rules import CUDA_SETUP, SETUP
from gpulib.grading.values import plain
from gpulib.grading.verdicts import UNTOUCHED
from tests.grading.answers import ROOT, solution, spoiled, verdict, wrong_answers

SEEDS = range(1, 1 + int(os.getenv("GPULIB_TEST_SEEDS", "1")))
ENTRIES = [pytest.param(e, id=f"ch{e.chapter:0>2}-{e.exercise.id}") for e in catalog.entries()]
every_exercise = pytest.mark.parametrize("entry", ENTRIES)
every_set = pytest.mark.parametrize("chapter", catalog.names(), ids="ch{:0>2}".format)


@every_exercise
def test_the_solution_earns_full_marks(entry, process):
    for seed in SEEDS:
        found = verdict(process, entry, solution(entry.chapter), seed=seed)
        assert found.score == entry.exercise.points > 0, f"seed {seed}: {feedback.as_text(found)}"


@every_exercise
def test_the_stub_earns_nothing(entry, process):
    setup = CUDA_SETUP if entry.chapter == catalog.CUDA else SETUP
    found = verdict(process, entry, setup, entry.exercise.stub)
    assert (found.score, found.message) == (0, UNTOUCHED)


@pytest.mark.parametrize(
    ("chapter", "name", "says", "change"),
    [
        pytest.param(chapter, *wrong, id=f"ch{chapter:0>2}-{wrong[0]}-{k}")
        for chapter in catalog.names()
        for k, wrong in enumerate(wrong_answers(chapter))
    ],
)
def test_a_wrong_answer_is_caught_and_explained(chapter, name, says, change, process):
    for seed in SEEDS:
        found = verdict(process, name, spoiled(solution(chapter), change), seed=seed)
        assert found.score == 0, f"seed {seed}"
        assert re.search(says, found.message), f"seed {seed}: {feedback.as_text(found)}"
    assert feedback.headline(found) in feedback.as_html(found).replace("&#x27;", "'")


@every_exercise
def test_the_exercise_is_complete(entry):
    exercise = entry.exercise
    assert exercise.hints
    assert exercise.id in [wrong[0] for wrong in wrong_answers(entry.chapter)]
    assert [e.exercise.id for e in catalog.entries()].count(exercise.id) == 1
    for label, inputs in [("the example", exercise.example), *exercise.trials(0)[:8]]:
        expected = with_inputs(exercise.expected, inputs)
        assert fault(exercise, inputs, expected, plain(expected)) is None, label


@every_exercise
def test_a_seed_fixes_the_inputs_and_another_changes_them(entry):
    def inputs(seed):
        return [feedback.assignments(values) for _, values in entry.exercise.trials(seed)]

    assert inputs(5) == inputs(5)
    assert (inputs(5) == inputs(6)) == isinstance(entry.exercise, HandExercise)


@every_set
def test_the_set_is_large_enough(chapter):
    exercises = catalog.exercise_set(chapter).exercises
    assert len(exercises) >= (3 if chapter in (1, 9) else 5)
    assert chapter == 9 or any(isinstance(e, KernelExercise) for e in exercises)


@every_set
def test_the_notebook_is_up_to_date_and_in_the_book(chapter):
    name = f"exercises/{catalog.names()[chapter]}"
    text = (ROOT / f"{name}.ipynb").read_text("utf-8")
    advice = f"run: python -m gpulib.grading.notebooks exercises {chapter}"
    assert stamped(text, "exercises", None) == stamped(notebook(chapter), "exercises", None), advice
    nbformat.validate(nbformat.reads(text, 4))
    parts = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))["parts"]
    listed = {"file": name} if chapter == catalog.CUDA else {"glob": "exercises/[0-9]*"}
    assert listed in [page for part in parts for page in part["chapters"]]


@pytest.mark.parametrize("chapter", catalog.chapters(), ids="ch{:02}".format)
def test_each_written_problem_has_a_worked_solution(chapter):
    problems = catalog.exercise_set(chapter).problems
    path = ROOT / "exercises/solutions/written" / f"{catalog.names()[chapter]}.md"
    text = path.read_text("utf-8")
    assert len(problems) in (2, 3)
    titles = [f"W{k}. {problem.title}" for k, problem in enumerate(problems, start=1)]
    assert re.findall(r"^## (.*)", text, re.MULTILINE) == titles
    assert text.count("**Marking.**") == len(problems)


def test_every_solution_is_known_as_published():
    found = published.hashes(ROOT / "exercises/solutions")
    unknown = [name for name, code in found.items() if not published.is_published(name, code)]
    assert found
    assert not unknown, "run: python -m gpulib.grading.notebooks exercises"
