"""Outside the checkout, the set-up cell installs gpulib, upgrades nothing, and notebooks run."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest

from gpulib.grading import catalog
from gpulib.grading.colab import Address, set_up_cell, stamped
from gpulib.grading.wheel import WHEEL, wheel

ROOT = Path(__file__).resolve().parents[2]
PINS = re.findall(r"^([\w-]+)\S*==(\S+)", (ROOT / "tests/install/colab.txt").read_text(), re.M)
EXECUTE = """
import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], 4)
client = nbclient.NotebookClient(notebook, timeout=900)
client.comm_open_handlers.clear()
client.execute()
nbformat.write(notebook, sys.argv[1])
"""


def last_code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"][-1]


def execute(colab, name, address, answers=None):
    """Run a notebook of the book from top to bottom, and return it with its outputs."""
    text = stamped((ROOT / name).read_text("utf-8"), name.partition("/")[0], address)
    notebook = nbformat.reads(text, 4)
    for cell in notebook.cells:
        if answers and cell.id.endswith("-answer"):
            cell.source = answers
        if answers and cell.id.endswith("-check"):
            cell.source = cell.source.replace(")", ", seconds=600)")
    notebook.cells.append(nbformat.v4.new_code_cell("import gpulib; print(gpulib.__file__)"))
    nbformat.write(notebook, colab.content / "work.ipynb")
    colab.run("-c", EXECUTE, "work.ipynb")
    notebook = nbformat.read(colab.content / "work.ipynb", 4)
    assert Path(notebook.cells.pop().outputs[0].text.strip()).is_relative_to(colab.home)
    return notebook


def install_and_use(colab, chapter, address):
    before = colab.freeze()
    shipped = {line.lower().replace("_", "-") for line in before}
    assert {f"{name}=={version}" for name, version in PINS if name != "numba-cuda"} <= shipped
    assert colab.run("-c", "import gpulib", check=False).returncode

    notebook = execute(colab, f"notebooks/{catalog.chapters()[chapter]}.ipynb", address)
    assert "gpulib-player" in nbformat.writes(notebook)

    after = colab.freeze()
    assert before <= after
    assert {re.split("==| @", line)[0] for line in after - before} == {"gpulib", "jedi"}
    looked_up = re.findall(
        r"to search for versions of (\S+):", (colab.home / "pip.log").read_text()
    )
    assert "jedi" in looked_up
    assert "gpulib" not in looked_up

    (colab.home / "pip.log").unlink()
    answers = (ROOT / "exercises/solutions/01_introduction.py").read_text("utf-8")
    notebook = execute(colab, "exercises/01_introduction.ipynb", address, answers)
    points = catalog.exercise_set(1).points
    assert f"{points} of {points} points" in last_code(notebook).outputs[0].data["text/plain"]
    assert not (colab.home / "pip.log").exists(), "the second notebook ran pip again"
    assert "methods passed" in colab.run("doctor", "scan", program="gpulib").stdout


def test_from_the_sites_wheel_on_a_cpu_runtime(runtime):
    colab = runtime("numba_cuda*", "_numba_cuda*")
    (colab.content / WHEEL.replace(".whl", " (1).whl")).write_bytes(wheel())
    install_and_use(colab, 2, None)  # This chapter's raw kernels need the simulator.


@pytest.fixture
def repository(tmp_path):
    folder = tmp_path / "repository"
    shutil.copytree(
        ROOT / "gpulib", folder / "gpulib", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", ".gitignore", "gpulib_networkx_info.py"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in ("init -q -b main", "add .", "commit -q --no-gpg-sign --no-verify -m test"):
        subprocess.run([*git, *command.split()], check=True)
    return folder


def test_from_a_git_address_with_numba_cuda(runtime, repository):
    colab = runtime()
    install_and_use(colab, 1, Address(repository.as_uri()))


def test_the_sites_wheel_holds_what_pip_would_build(runtime, repository):
    colab = runtime()
    colab.run("-m", "pip", "wheel", "--no-deps", f"git+{repository.as_uri()}")
    (colab.content / "ours.whl").write_bytes(wheel())

    def contents(name):
        with zipfile.ZipFile(colab.content / name) as archive:
            names = archive.namelist()
            told = [archive.read(n).decode() for n in names if n.endswith(("DATA", "points.txt"))]
        needs = re.findall(r"^Requires-Dist: (.*)", told[0], re.M)
        return {n for n in names if ".dist-info/" not in n}, sorted(needs), sorted(told[1].split())

    assert contents("ours.whl") == contents(WHEEL)


def test_the_cell_fails_sooner_than_upgrade(runtime):
    colab = runtime()
    (info,) = colab.home.glob("lib/*/site-packages/tqdm-*.dist-info")
    shutil.rmtree(info)
    (info := info.with_name("tqdm-4.0.0.dist-info")).mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: tqdm\nVersion: 4.0.0\n")
    (colab.content / WHEEL).write_bytes(wheel())
    before = colab.freeze()
    done = colab.run("-c", set_up_cell(None), check=False)
    assert "gpulib could not be installed" in done.stderr
    assert "tqdm" in done.stderr
    assert colab.freeze() == before
