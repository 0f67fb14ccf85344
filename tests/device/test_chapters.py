"""Every chapter runs down its GPU branches, at the sizes that it gives for an emulated device."""

import json
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from emulator.notebooks import jupyter_kernel, printed, run_notebook
from tests.checks.harness import ROOT

pytestmark = pytest.mark.xdist_group("chapters")  # So that each kernel is compiled once.

CHAPTERS = sorted(ROOT.glob("notebooks/*.ipynb"))
IDLE = "A timed run on the cuda back end launched nothing."
WATCH = f"""
def _watch():
    from gpulib.timing import stopwatch

    def watched(call, backend, profile, once=stopwatch._once):
        run = once(call, backend, profile)
        if backend.name == "cuda" and not run.launches:
            print({IDLE!r})
        return run

    stopwatch._once = watched

_watch()
"""
# A cell may time such a run if it asked for the baseline, or says where each run's work was done.
KNOWINGLY = re.compile(r'"sequential"|\w\.hardware\b(?!\()')


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    path = tmp_path_factory.mktemp("watch") / "watch.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(WATCH)]), path)
    with jupyter_kernel() as started:
        run_notebook(path, started)
        yield started


def problems(cells, folder, kernel):
    path = folder / "chapter.ipynb"
    nbformat.write(new_notebook(cells=cells), path)
    notebook, counts = run_notebook(path, kernel)
    found = [] if re.search(r"^total +[1-9]", counts, re.M) else ["nothing was launched"]
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        if warning := printed(cell, "stderr"):
            found.append(f"a warning: {warning}")
        if re.search(r"\bno GPU|no kernel ran", json.dumps(cell.outputs)):
            found.append(f"the GPU is not used in: {cell.source}")
        if IDLE in printed(cell) and not KNOWINGLY.search(cell.source):
            found.append(f"the host's time may pass for the GPU's in: {cell.source}")
        raw = re.findall(r"@cuda\.jit\ndef (\w+)", cell.source)
        found += [f"{k} is never launched" for k in raw if not re.search(rf"^{k} ", counts, re.M)]
    return found


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chapter(path, tmp_path, kernel):
    assert problems(nbformat.read(path, 4).cells, tmp_path, kernel) == []


def test_the_check_can_fail(tmp_path, kernel):
    cells = [
        "import gpulib as gl, numpy as np\nfrom gpulib import timing",
        "cuda = gl.runtime.load_cuda()",
        "@cuda.jit\ndef used(a):\n    a[0] = 1\nused[1, 1](np.zeros(1))",
        "@cuda.jit\ndef idle(a):\n    a[0] = 1",
        "print(timing.measure(gl.scan, [1]).ms, timing.hardware())",
        "print('There is no GPU')",
    ]
    found = problems(list(map(new_code_cell, cells)), tmp_path, kernel)
    expected = ["Host array", "idle is never launched", "the host's time", "the GPU is not used"]
    assert [words in problem for words, problem in zip(expected, found, strict=True)] == [True] * 4
