"""Exercises by hand, with inputs of each student's own."""

import hashlib

import pytest

from gpulib.grading import catalog, check, feedback, show
from gpulib.grading.compare import fault
from gpulib.grading.exercise import HandExercise, with_inputs
from gpulib.grading.grader import grade_one
from gpulib.grading.pictures import pictures
from gpulib.grading.process import Limits
from gpulib.grading.submissions import Submission
from gpulib.grading.values import plain

BY_HAND = [e.exercise for e in catalog.entries() if isinstance(e.exercise, HandExercise)]
IDS = [f"s{k}" for k in range(12)]


def answer(exercise, student):
    return plain(with_inputs(exercise.expected, exercise.for_student(student).given))


@pytest.mark.parametrize("exercise", BY_HAND, ids=lambda exercise: exercise.id)
def test_a_neighbours_answer_seldom_serves(exercise):
    def accepted(student, writer):
        given = exercise.for_student(student).given
        expected = with_inputs(exercise.expected, given)
        return fault(exercise, given, expected, answer(exercise, writer)) is None

    assert all(accepted(student, student) for student in IDS)
    assert sum(map(accepted, IDS, [*IDS[1:], ""])) <= 2
    assert pictures(exercise, exercise.for_student("s0").given, {}, {}) or not exercise.draw


def test_an_id_gives_the_same_inputs_in_every_release():
    lines = [feedback.assignments(e.for_student(s).given) for e in BY_HAND for s in IDS[:3]]
    assert hashlib.sha256(repr(lines).encode()).hexdigest()[:16] == "c1981a2d03a083f3"


def test_the_grader_and_check_use_the_stated_id(capsys):
    entry = catalog.find("radix_by_hand")
    own, common = (f"radix_by_hand = {answer(entry.exercise, s)}" for s in ("cs21b7", ""))
    stated = "STUDENT_ID = ' CS21 B7'\n"
    for code, require_id, passes in [
        (stated + own, True, True),
        (stated + common, False, False),
        (common, False, True),
        (common, True, False),
    ]:
        submission = Submission("a", {"a.py": [("cell 1", code)]})
        report = grade_one(submission, [entry], 1, Limits(600), require_id)
        assert report.verdicts[0].passed == passes, code
    tools = {"show": show, "check": check}
    exec(f"{stated}{own}\nshow('radix_by_hand'); check('radix_by_hand')", tools)
    said = capsys.readouterr().out
    assert feedback.assignments(entry.for_student("cs21b7").exercise.given)[0] in said
    assert "✓" in said
