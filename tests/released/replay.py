"""The release's notebooks run against this library, and its solutions earn full marks.

``make test-released`` runs this. It takes the files from git, so it needs the project's history.
"""

import subprocess

import nbformat
import pytest
from nbclient import NotebookClient

from gpulib.grading import catalog, feedback, published
from gpulib.grading.exercise import HandExercise
from tests.checks.harness import ROOT
from tests.grading.answers import verdict
from tests.grading.conftest import process  # noqa: F401

RELEASE = "4c15c73"
every_chapter = pytest.mark.parametrize("chapter", range(1, 14))


def released(path):
    command = ["git", "show", f"{RELEASE}:{path}"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout.decode()


@every_chapter
def test_the_notebook_runs(chapter, tmp_path):
    notebook = nbformat.reads(released(f"notebooks/{catalog.chapters()[chapter]}.ipynb"), 4)
    client = NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}})
    client.comm_open_handlers.clear()  # Its imitation of output widgets can hang the kernel.
    client.execute()
    assert "gpulib-player" in nbformat.writes(notebook)


@every_chapter
def test_the_solutions_earn_full_marks(chapter, process):  # noqa: F811
    solution = released(f"exercises/solutions/{catalog.chapters()[chapter]}.py")
    entries = [entry for entry in catalog.entries() if entry.chapter == chapter]
    verdicts = [verdict(process, entry, solution, seed=1) for entry in entries]
    for entry, found in zip(entries, verdicts, strict=True):
        assert found.score == entry.exercise.points > 0, feedback.as_text(found)
        by_hand = isinstance(entry.exercise, HandExercise)
        assert by_hand or published.is_published(entry.exercise.id, found.code)
