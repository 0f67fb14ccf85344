"""check, score and show, as a student meets them in a notebook."""

import nbformat
import pytest

from gpulib.grading import check, score, show
from tests.grading.answers import ROOT, solution

ENDLESS = """
def st_order(n, ears):
    while True:
        try:
            while True:
                pass
        except BaseException:
            pass
"""


def test_a_notebook_runs_from_top_to_bottom_in_jupyter(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    nbclient = pytest.importorskip("nbclient")
    notebook = nbformat.read(ROOT / "exercises/02_preliminaries.ipynb", 4)
    cells = {cell.id: cell for cell in notebook.cells}
    parts = solution(2).split("# %%")
    cells["sectors_by_hand-answer"].source = parts[1].partition("\n")[2]
    cells["row_sums-answer"].source = parts[3].partition("\n")[2].replace("+ column", "+ width")
    # Having been tried in the notebook, this kernel holds compiled code when it is checked.
    cells["encode_runs-answer"].source = parts[4].partition("\n")[2] + (
        "encode_runs(gl.runtime.to_device([1, 1], np.int32)); gl.runtime.load_cuda();"
    )
    cells["encode_runs-check"].source = 'check("encode_runs", seconds=600)'
    resources = {"metadata": {"path": str(tmp_path)}}
    nbclient.NotebookClient(notebook, timeout=900, resources=resources).execute()

    def shown(name):
        (output,) = cells[name].outputs
        return output.data["text/plain"]

    assert shown("sectors_by_hand-check").startswith("✓ 2.1")
    assert "Not attempted yet" in shown("radix_by_hand-check")
    assert "out of bounds: it has 1 cells.\nLine 7: mine += table[" in shown("row_sums-check")
    assert shown("encode_runs-check").startswith("✓ 2.4")
    assert shown("score").startswith("Chapter 2: 6 of 23 points")


def test_an_endless_loop_that_swallows_errors_does_not_hang_check(capsys):
    exec(ENDLESS + "check('st_order', seconds=3)", {"check": check})
    assert "time limit of 3 seconds" in capsys.readouterr().out


def test_the_score_follows_the_latest_check(capsys):
    for answer, points in [([5, 4, 12, 32, 1, 5], 2), ([0] * 6, 0)]:
        exec("check('sectors_by_hand')", {"check": check, "sectors_by_hand": answer})
        score(2)
        assert f"Chapter 2: {points} of 23 points" in capsys.readouterr().out


def test_misuse_is_explained(capsys):
    with pytest.raises(ValueError, match="did you mean 'row_sums'"):
        check("row_sum")
    with pytest.raises(TypeError, match=r'in quotes: check\("len"\)'):
        check(len)
    with pytest.raises(ValueError, match="no exercises for chapter 99"):
        score(99)
    with pytest.raises(ValueError, match="no exercise called"):
        show("nothing")
    check("move_root")
    assert "move_root is not defined. Run its cell first." in capsys.readouterr().out
    exec("check('st_order')", {"check": check, "st_order": (x for x in ())})
    assert "cannot be sent to the checker" in capsys.readouterr().out


def test_plain_cuda_is_checked_in_jupyter_with_no_gpu(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    nbclient = pytest.importorskip("nbclient")
    notebook = nbformat.read(ROOT / "exercises/cuda.ipynb", 4)
    cells = {cell.id: cell for cell in notebook.cells}
    parts = solution("cuda").split("\n\n\n")
    cells["vertex_degrees-answer"].source = parts[1]
    # With a signature Numba compiles at once, which fails where there is no GPU.
    signed = parts[2].replace("jit", 'jit("void(int32, int32[:], int32[:], int32[:])")')
    cells["add_scaled-answer"].source = signed
    resources = {"metadata": {"path": str(tmp_path)}}
    nbclient.NotebookClient(notebook, timeout=900, allow_errors=True, resources=resources).execute()
    checks = [cell.outputs[0].data["text/plain"] for cell in notebook.cells if "-check" in cell.id]
    assert "".join(said[0] for said in checks) == "✓✓✗○✗✗○○○○○○○○"
    assert "A barrier is missing" in checks[4]
