"""An instructor's own set, as docs/instructors.md shows it."""

import base64
import json
import re
import subprocess
import sys
import zipfile
import zlib

import nbformat
import pytest

from gpulib.cli import main
from gpulib.grading import read_gradebook
from gpulib.grading.gradescope import run_autograder
from gpulib.grading.wheel import WHEEL
from tests.grading.answers import ROOT

COURSE = re.search(r"```python\n(.*?)```", (ROOT / "docs/instructors.md").read_text("utf-8"), re.S)[
    1
]
ANSWER = """
from gpulib.runtime import empty, kernel

@kernel
def flag(v, offsets, is_leaf):
    is_leaf[v] = offsets[v + 1] - offsets[v] == 1

def flag_leaves(g):
    is_leaf = empty(g.n)
    flag[g.n](g.offsets, is_leaf)
    return is_leaf

sectors_by_hand = [5, 4, 12, 32, 1, 5]
"""
FITTED = ANSWER.replace("flag[g.n]", "assert g.n != 613, g.n\n    flag[g.n]")


@pytest.fixture
def course(tmp_path):
    (path := tmp_path / "week2.py").write_text(COURSE, "utf-8")
    return path


def test_the_notebook_checks_answers_and_holds_nothing_hidden(course, tmp_path):
    out = tmp_path / "out/week2.ipynb"
    assert main(["notebook", str(course), "--out", str(out)]) == 0
    assert (out.parent / WHEEL).exists()
    cells = {cell.id: cell.source for cell in nbformat.read(out, 4).cells}
    held = zlib.decompress(base64.b64decode(re.search(r'"(.+)"', cells["this-set"])[1])).decode()
    assert "a small star" in held
    assert not re.search("a wide star|g.degrees|613, null", held + "".join(cells.values()))
    parts = [cells["setup"], cells["this-set"], FITTED, cells["flag_leaves-check"], cells["score"]]
    (script := tmp_path / "work.py").write_text("\n".join(parts), "utf-8")
    ran = subprocess.run([sys.executable, "-X", "utf8", script], capture_output=True, check=True)
    assert "This set: 3 of 12 points" in ran.stdout.decode()


def test_hidden_inputs_count_and_stay_hidden(course, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/ann.py").write_text(ANSWER)
    (tmp_path / "in/bo.py").write_text(FITTED)
    options = ["--course", str(course), "--seconds", "600", "--out", str(tmp_path / "out")]
    assert main(["grade", str(tmp_path / "in"), *options]) == 0
    book = read_gradebook(tmp_path / "out/gradebook.csv")
    scores = book[["sectors_by_hand", "flag_leaves", "total", "possible"]]
    assert scores.to_numpy().tolist() == [[5, 3, 8, 12], [5, 0, 5, 12]]
    results = json.loads((tmp_path / "out/gradescope/bo/results.json").read_text())
    said = results["tests"][-1]["output"]
    assert "hidden inputs. It is described as: a wide star." in said
    assert "613" not in said


def test_the_autograder_carries_the_course(course, tmp_path):
    assert main(["autograder", "--course", str(course), "--out", str(tmp_path / "a.zip")]) == 0
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(tmp_path / "source")
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission/x.py").write_text(ANSWER.split("\n")[-2])
    run_autograder(tmp_path)
    tests = json.loads((tmp_path / "results/results.json").read_text())["tests"]
    assert [(test["score"], test["max_score"]) for test in tests] == [(5, 5), (0, 4), (0, 3)]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("SET =", "MINE =", "must define SET"),
        ('"sectors_by_hand"', '"sector_by_hand"', r"week2.py, line \d+: .*did you mean"),
        ("points=5", "points=2.5", "must be a whole number"),
        ("g.degrees", "g.degree", r"line \d+: AttributeError"),
        ("flag_leaves", "total", "the id total is taken"),
    ],
)
def test_a_mistake_in_the_file_is_named(course, tmp_path, capsys, old, new, says):
    course.write_text(COURSE.replace(old, new), "utf-8")
    assert main(["notebook", str(course), "--out", str(tmp_path / "x.ipynb")]) == 2
    assert re.search(says, capsys.readouterr().err)
    assert not (tmp_path / "x.ipynb").exists()
