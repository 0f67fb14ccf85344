"""``gpulib grade`` on a class in which much goes wrong."""

import csv
import json
import sys
from pathlib import Path

import pytest

from gpulib.cli import main
from gpulib.grading import catalog, read_gradebook
from gpulib.grading.grader import grade_one
from gpulib.grading.process import Limits
from gpulib.grading.submissions import Submission
from tests.grading.answers import HERE, solution

BY_HAND = "\n".join(solution(3).split("# %% ")[k].partition("\n")[2] for k in (1, 2))
FORMULA = "=1+2 <script>"


def graded(code, names, limits):
    submission = Submission("a", {"a.py": [("cell 1", f"{solution(3)}\n{code}")]})
    return grade_one(submission, [catalog.find(name) for name in names], 1, limits).verdicts


@pytest.mark.parametrize(
    ("body", "says"),
    [
        ("import os; os._exit(3)", "exit status 3"),
        ("import os; os.abort()", "crashed its process"),
        ("import sys; sys.exit('bye')", "calls exit()"),
        (
            "while True: print('x' * 999); __import__('os').write(1, b'x' * 999); 1 / (n := n - 1)",
            "ZeroD",
        ),
        ("print('x' * 10**8); return [0] * 10**7", "result is too large"),
        pytest.param(
            "return bytearray(3 << 30)",
            "ran out of memory",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits memory"),
        ),
    ],
)
def test_a_disaster_costs_one_exercise(body, says):
    code = f"def st_order(n, ears):\n    {body}"
    first, second = graded(code, ["st_order", "ears_by_hand"], Limits(600))
    assert (first.score, second.score) == (0, 3)
    assert says in first.message
    assert len(first.trial.reply.get("printed", "")) <= 1500


def test_the_time_limit_costs_one_exercise():
    code = "import time\ndef st_order(n, ears): time.sleep(999)"
    first, second = graded(code, ["st_order", "ears_by_hand"], Limits(6))
    assert "time limit of 6 seconds" in first.message
    assert first.note == "st_order reached the time limit twice."
    assert second.passed


def test_a_time_out_is_tried_again():
    code = """
import os, time
def st_order(n, ears):
    if not os.path.exists("slept"):
        open("slept", "w").close()
        time.sleep(999)
    return solved(n, ears)
"""
    source = solution(3).replace("def st_order", "def solved") + code
    submission = Submission("a", {"a.py": [("cell 1", source)]})
    report = grade_one(submission, [catalog.find("st_order")], 1, Limits(12))
    assert report.total == report.possible, report.verdicts[0].message
    assert report.notes == ["st_order reached the time limit once, and was run again."]


def test_students_see_neither_the_environment_nor_the_sets(monkeypatch):
    monkeypatch.setenv("COURSE_SETTING", "1")
    code = (
        "import os, sys\ndef st_order(n, ears):\n"
        "    print('COURSE_SETTING' in os.environ, any('sets.ch' in m for m in sys.modules))"
    )
    (found,) = graded(code, ["st_order"], Limits(600))
    assert found.trial.reply["printed"] == "False False\n"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    files = {
        "007.ipynb": (HERE / "fixtures/submission_format_1.ipynb").read_text("utf-8"),
        f"{FORMULA}.py": BY_HAND + "def st_order(n, ears): raise ValueError('<img src=x>')",
        "Zoë.py": BY_HAND + "def move_root(parent:\n    pass",
        "zoë.ipynb": '{"cells": [',
        "twice/a.py": BY_HAND,
        "twice/b.py": "ears_by_hand = []\nsectors_by_hand = []",
    }
    for name, text in files.items():
        (folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "in" / name).write_text(text, "utf-8")
    options = ["--seed", "7", "--chapter", "3", "--seconds", "600"]
    assert main(["grade", str(folder / "in"), "--out", str(folder / "out"), *options]) == 0
    return folder / "out"


def test_the_gradebook(out):
    book = read_gradebook(out / "gradebook.csv")
    assert book["total"].to_dict() == {"007": 24, FORMULA: 5, "Zoë": 5, "zoë": 0, "twice": 2}
    assert book.loc["Zoë", ["ears_by_hand", "move_root", "seed"]].tolist() == [3, 0, 7]
    assert "zoë.ipynb is not a valid notebook" in book.loc["zoë", "notes"]
    assert "chapter 2 were not graded" in book.loc["twice", "notes"]
    assert "twice/b.py was graded where it and twice/a.py both answer" in book.loc["twice", "notes"]
    assert len({name.casefold() for name in book["feedback"]}) == 5


def test_a_published_solution_is_flagged_to_the_instructor_alone(out):
    book = read_gradebook(out / "gradebook.csv")
    assert "The same as the published solution: " in book.loc["007", "notes"]
    assert "published" not in book.loc["Zoë", "notes"]
    assert "published" not in (out / book.loc["007", "feedback"]).read_text("utf-8")


def test_student_text_stays_text(out):
    with (out / "gradebook.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))
    assert f"'{FORMULA}" in [row[0] for row in rows]
    name = read_gradebook(out / "gradebook.csv").loc[FORMULA, "feedback"]
    page = (out / name).read_text("utf-8")
    assert "&lt;script&gt;" in page
    assert "ValueError: &lt;img src=x&gt;" in page
    assert "<script" not in page
    results = json.loads((out / "gradescope" / Path(name).stem / "results.json").read_text())
    assert results["output_format"] == results["test_output_format"] == "text"


def test_a_gradebook_of_format_1_still_opens_and_its_ids_still_exist(out):
    old = read_gradebook(HERE / "fixtures/gradebook_format_1.csv")
    assert old["total"].to_dict() == {"007": 24, "=1+2": 5, "Zoë": 0}
    ids = list(old.columns[2 : old.columns.get_loc("notes")])
    assert len(ids) == 18
    assert set(ids) <= {entry.exercise.id for entry in catalog.entries()}
    assert set(old.columns) - set(ids) <= set(read_gradebook(out / "gradebook.csv").columns)


def test_a_gradebook_survives_a_spreadsheet(tmp_path):
    path = tmp_path / "edited.csv"
    path.write_text("student;total;possible;remark;format\r\nNA;4,5;9;late;1\r\n;;;;\r\n")
    assert read_gradebook(path).loc["NA"].tolist() == [4.5, 9, "late", 1]
    for text, says in [
        ("student,total,possible,format\na,1,2,2", "needs a later gpulib"),
        ("student,total,possible,format\na,x,2,1", "column total"),
        ("student,total,possible,format\na,1,2", "row 2"),
        ("", "not a gradebook"),
    ]:
        path.write_text(text)
        with pytest.raises(ValueError, match=says):
            read_gradebook(path)


def test_chapters_are_found_from_the_answers(tmp_path):
    (tmp_path / "a.py").write_text("sectors_by_hand = [5, 4, 12, 32, 1, 5]")
    assert main(["grade", str(tmp_path / "a.py"), "--out", str(tmp_path / "out")]) == 0
    book = read_gradebook(tmp_path / "out/gradebook.csv")
    assert book.loc["a", ["total", "possible"]].tolist() == [2, 23]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("grade in --out used", "not an empty folder"),
        ("grade in --out used/keep.txt", "not an empty folder"),
        ("grade in --out in/out", "lies among the submissions"),
        ("grade nowhere --out new", "nowhere does not exist"),
        ("grade used/keep.txt --out new", "is not a valid zip"),
        ("grade in --out new", "nothing in in defines an exercise"),
        ("grade in --out new --chapter 99", "no exercises for chapter 99"),
        ("autograder --chapter 1 --out used/keep.txt", "already exists"),
    ],
)
def test_bad_arguments_change_nothing(tmp_path, monkeypatch, capsys, arguments, says):
    monkeypatch.chdir(tmp_path)
    for name in ("in/a.py", "used/keep.txt"):
        Path(name).parent.mkdir()
        Path(name).write_text("x = 1")
    before = sorted(tmp_path.rglob("*"))
    assert main(arguments.split()) == 2
    assert says in capsys.readouterr().err
    assert sorted(tmp_path.rglob("*")) == before
    assert Path("used/keep.txt").read_text() == "x = 1"
