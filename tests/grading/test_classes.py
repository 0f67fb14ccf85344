"""Downloads from Canvas and Moodle, the tables that they import, and runs that are stopped."""

import csv

import pytest

from gpulib.cli import main
from gpulib.grading import classes, read_gradebook
from gpulib.grading.lms import late_in_worksheet
from gpulib.grading.reports import file_name
from gpulib.grading.submissions import read_class
from tests.grading.test_submissions import zipped

RIGHT, WRONG = "sectors_by_hand = [5, 4, 12, 32, 1, 5]", "sectors_by_hand = [0] * 6"


def grade(source, out, *options):
    return main(["grade", str(source), "--out", str(out), "--seconds", "600", *map(str, options)])


def table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


def test_canvas(tmp_path):
    files = {
        "raoasha_101_9001_work.py": WRONG,
        "raoasha_101_10002_work-1.py": RIGHT,
        "raoasha_101_10003_report.pdf": "%PDF",
        "leebo_LATE_202_9500_hw_2_final.py": WRONG,
    }
    out = tmp_path / "Week 2"
    assert grade(zipped(tmp_path / "submissions.zip", files), out) == 0
    book = read_gradebook(out / "gradebook.csv")
    assert book[["id", "late", "file", "total"]].to_numpy().tolist() == [
        ["202", "yes", "leebo_LATE_202_9500_hw_2_final.py", 0],
        ["101", "no", "raoasha_101_10002_work-1.py", 2],
    ]
    assert table(out / "canvas.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Week 2"],
        ["Points Possible", "", "", "", "", "23"],
        ["leebo 202", "202", "", "", "", "0"],
        ["raoasha 101", "101", "", "", "", "2"],
    ]


def test_moodle(tmp_path):
    files = {
        "आशा राव_31_assignsubmission_file/x.py": WRONG,
        "आशा राव_31_assignsubmission_file/x (1).py": RIGHT,
        "आशा राव_31_assignsubmission_onlinetext/onlinetext.html": "<p>Hello</p>",
        "=Bo Lee_32_assignsubmission_file_x.py": WRONG,
    }
    (sheet := tmp_path / "sheet.csv").write_text(
        "Identifier,Full name,Status\n"
        "Participant 31,A,Submitted for grading - 2 hours late\n"
        "Participant 32,B,Submitted for grading\n",
        "utf-8-sig",
    )
    out = tmp_path / "out"
    assert grade(zipped(tmp_path / "all.zip", files), out, "--worksheet", sheet) == 0
    book = read_gradebook(out / "gradebook.csv")
    assert book[["id", "late"]].to_numpy().tolist() == [["32", "no"], ["31", "yes"]]
    assert book["feedback"].iloc[1] == "feedback/आशा_राव_31.html"
    assert table(out / "moodle.csv") == [
        ["Identifier", "Full name", "Grade", "Last modified (grade)"],
        ["Participant 32", "'=Bo Lee 32", "0", "-"],
        ["Participant 31", "आशा राव 31", "2", "-"],
    ]


@pytest.mark.parametrize(
    ("names", "found"),
    [
        (["ann.py", "ann.pdf", "bo.py"], {"ann": "ann.py", "bo": "bo.py"}),
        (["a/x.py", "a/x (2).py", "a/x (10).py", "b/x.py"], {"a": "a/x (10).py", "b": "b/x.py"}),
        (["hw_3_1_a.py", "hw_3_2_b.py"], {"hw_3_1_a": "hw_3_1_a.py", "hw_3_2_b": "hw_3_2_b.py"}),
        (["Ann_7_assignsubmission_file/x.py"], {"Ann 7": "Ann_7_assignsubmission_file/x.py"}),
    ],
)
def test_each_student_has_one_row_and_their_newest_file_comes_last(tmp_path, names, found):
    read = read_class(zipped(tmp_path / "class.zip", dict.fromkeys(names, RIGHT)))
    assert {submission.student: list(submission.files)[-1] for submission in read} == found


def test_a_layout_can_be_named(tmp_path):
    path = zipped(tmp_path / "class.zip", {"ann_5_77_x.py": RIGHT})
    assert [s.owner.id for s in read_class(path, "canvas")] == ["5"]
    with pytest.raises(ValueError, match="download from Moodle"):
        read_class(path, "moodle")


def test_a_long_name_keeps_its_id():
    name = file_name("Ω" * 200 + " 12345", set())
    assert name.endswith("_12345")
    assert len(name.encode()) < 130


def test_a_stopped_run_is_marked_and_resumes(tmp_path, monkeypatch, capsys):
    files = {"a_1_1_x.py": RIGHT, "b_2_2_x.py": RIGHT, "c_3_3_x.py": "jumps_by_hand = []"}
    source, out, graded = zipped(tmp_path / "class.zip", files), tmp_path / "out", []
    grade_one = classes.grade_one

    def stopping(submission, *more):
        graded.append(submission.owner.name)
        if graded == ["a", "b"]:
            raise KeyboardInterrupt
        return grade_one(submission, *more)

    monkeypatch.setattr(classes, "grade_one", stopping)
    assert grade(source, out, "--assignment", "HW 1") == 130
    assert "partial: 1 of 3" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="partial: 2 of 3"):
        partial = read_gradebook(out / "gradebook.csv")
    assert partial["total"].isna().tolist() == [False, True, True]
    assert not (out / "canvas.csv").exists()

    assert grade(source, out) == grade(source, out, "--resume", "--seed", 0) == 2
    assert "differs in its seed" in capsys.readouterr().err
    edited = (out / "gradebook.csv").read_bytes() + b"my own remark"
    (out / "gradebook.csv").write_bytes(edited)
    assert grade(source, out, "--resume") == 0
    book = read_gradebook(out / "gradebook.csv")
    assert graded == ["a", "b", "b", "c"]
    assert book["total"].tolist() == [2, 2, 0]
    assert set(book["seed"]) == set(partial["seed"])
    assert set(book["possible"]) == {23}  # The stray answer to chapter 1 adds nothing.
    assert table(out / "canvas.csv")[0][-1] == "HW 1"
    assert (out / "gradebook-edited-1.csv").read_bytes() == edited


def test_a_worksheet_may_have_been_through_a_spreadsheet(tmp_path):
    (path := tmp_path / "sheet.csv").write_text(
        "IDENTIFIER ; status\nParticipant 3; 1 day late\n;\n \n"
    )
    assert late_in_worksheet(path) == {"3": "yes"}
    path.write_text("ID,Statut\n")
    with pytest.raises(ValueError, match="English headings"):
        late_in_worksheet(path)


@pytest.mark.parametrize(("given", "noted"), [("cs7", True), ("21cs7", True), ("217", False)])
def test_an_id_without_quotes_is_noted(tmp_path, given, noted):
    (one,) = read_class(zipped(tmp_path / "a.zip", {"a.py": f"STUDENT_ID = {given}\n{RIGHT}"}))
    assert (bool(one.notes), one.stated_id("sectors_by_hand")) == (noted, "" if noted else given)


def test_a_forgotten_course_file_is_asked_for(tmp_path, capsys):
    source = zipped(tmp_path / "a.zip", {"a.py": f'use_set("x")\n{RIGHT}'})
    assert grade(source, tmp_path / "out") == 2
    assert "--course" in capsys.readouterr().err
