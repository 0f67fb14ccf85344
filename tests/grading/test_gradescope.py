"""The autograder zip, set up and run in a copy of Gradescope's layout, with no network."""

import io
import json
import os
import shutil
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from gpulib.cli import main
from tests.grading.answers import HERE, solution
from tests.grading.test_course import COURSE

# The fields of https://gradescope-autograders.readthedocs.io/en/latest/specs/
TOP = "score execution_time output output_format test_output_format test_name_format visibility "
TOP += "stdout_visibility extra_data tests leaderboard"
TEST = (
    "score max_score status name name_format number output output_format tags visibility extra_data"
)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("zip") / "autograder.zip"
    options = ["--seconds", "600", "--visibility", "after_due_date", "--out", str(path)]
    assert main(["autograder", "--chapter", "3", *options]) == 0
    with zipfile.ZipFile(path) as opened:
        yield opened


def test_the_zip_has_its_scripts_at_the_top_and_no_solution(archive):
    for name in ("setup.sh", "run_autograder"):
        assert archive.read(name).startswith(b"#!")
        assert archive.getinfo(name).external_attr >> 16 & 0o111
    assert b"numba" in archive.read("requirements.txt")
    assert b"gpulib" not in archive.read("requirements.txt")
    (name,) = [name for name in archive.namelist() if name.endswith(".whl")]
    wheel = zipfile.ZipFile(io.BytesIO(archive.read(name)))
    assert not any(b"def turn_edge" in wheel.read(member) for member in wheel.namelist())
    assert "def turn_edge" in solution(3)


@pytest.mark.skipif(sys.platform == "win32", reason="Gradescope runs on Linux")
def test_it_installs_its_own_wheel_and_grades(archive, tmp_path):
    archive.extractall(tmp_path / "source")
    shutil.copy(tmp_path / "source/run_autograder", tmp_path)
    # The new environment borrows the dependencies from this one, so pip needs no index.
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    packages = tmp_path / "source/venv/lib" / version / "site-packages"
    packages.mkdir(parents=True)
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PIP_NO_INDEX": "1", "PYTHONPATH": ""}
    subprocess.run(["bash", "setup.sh"], cwd=tmp_path / "source", env=environment, check=True)

    (tmp_path / "submission").mkdir()
    text = (HERE / "fixtures/submission_format_1.ipynb").read_text("utf-8")
    spoiled = text.replace("ear = ear[::-1]", "raise ValueError(gl.__file__)")
    (tmp_path / "submission/Copy of work.ipynb").write_text(spoiled, "utf-8")
    subprocess.run(["bash", "run_autograder"], cwd=tmp_path, env=environment, check=True)

    results = json.loads((tmp_path / "results/results.json").read_text())
    assert [test["score"] for test in results["tests"]] == [2, 3, 4, 5, 5, 0]
    assert (results["score"], results["visibility"]) == (19, "after_due_date")
    assert not any(character.isdigit() for character in results["output"])
    assert str(packages / "gpulib") in results["tests"][-1]["output"]
    assert set(results) <= set(TOP.split())
    for test in results["tests"]:
        assert set(test) <= set(TEST.split())
        assert test["status"] == ("passed" if test["score"] == test["max_score"] else "failed")

    # The installed wheel is also all that an instructor's own set needs.
    (tmp_path / "week2.py").write_text(COURSE, "utf-8")
    command = ["source/venv/bin/gpulib", "notebook", "week2.py", "--out", "week2.ipynb"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert "flag_leaves" in (tmp_path / "week2.ipynb").read_text("utf-8")
