"""What a student who writes plain CUDA is told, and shown."""

import re

import pytest

from gpulib.grading import catalog, feedback
from gpulib.grading.judge import judge
from gpulib.grading.rules import CUDA_SETUP
from tests.grading.answers import solution, spoiled, verdict

KERNEL = "@cuda.jit\ndef vertex_degrees(o, d):"


def checked(process, name, code):
    """Judge as `check` does, which tries a faulty starter too."""
    files = {"code": [("setup", CUDA_SETUP), ("cell", code)]}
    return judge(catalog.find(name), process, 0, "read", files=files, name=name, stub="", live=True)


def test_following_the_advice_mends_the_missing_barriers(process):
    lines = catalog.find("jump_in_block").exercise.stub.split("\n")
    for _ in range(4):
        if (found := checked(process, "jump_in_block", "\n".join(lines))).passed:
            break
        before = re.search(r"comes to line (\d+), so call cuda.syncthreads", found.message)
        assert before, found.message
        assert f"Line {before[1]}: {lines[int(before[1]) - 1].strip()}" in found.message
        assert {kind for _, kind, _ in found.trial.touches["rows"]} == {"read", "write"}
        at = int(before[1]) - 1
        lines.insert(at, re.match(" *", lines[at])[0] + "cuda.syncthreads()")
    assert found.passed
    assert "\n".join(lines).count("syncthreads") == 2


def test_a_bank_conflict_is_drawn(process):
    found = checked(process, "transpose_tiles", catalog.find("transpose_tiles").exercise.stub)
    assert "On line 12, a warp has a 3-way bank conflict" in found.message
    assert found.trial.touches["rows"] == [[lane, "read", 0] for lane in range(3)]
    assert "The bank at fault, 0, is shaded" in feedback.as_html(found)


def test_scattered_sectors_are_drawn(process):
    found = checked(process, "relax_through", catalog.find("relax_through").exercise.stub)
    # Thread t of the first warp reads row t % 16, and a row of 16 cells is two sectors.
    assert found.trial.touches["rows"] == [[t, "read", 2 * (t % 16)] for t in range(32)]


OTHER_WAYS = {
    "block_sums": """
        @cuda.jit(device=True)
        def over_warp(value):
            for gap in (1, 2, 4, 8, 16):
                value += cuda.shfl_xor_sync(-1, value, gap)
            return value

        @cuda.jit("void(int32[:], int32[:])")
        def block_sums(x, sums):
            s = cuda.shared.array(shape=256, dtype=int32)
            t, i = cuda.threadIdx.x, cuda.grid(1)
            s[t] = x[i] if i < x.shape[0] else 0
            s[t] = over_warp(s[t])
            cuda.syncthreads()
            if t == 0:
                total = 0
                for k in range(0, cuda.blockDim.x, 32):
                    total += s[k]
                sums[cuda.blockIdx.x] = total
        """,
    "block_scan": """
        @cuda.jit
        def block_scan(x, out):
            both = cuda.shared.array((2, 256), int32)
            t, i, old, gap = cuda.threadIdx.x, cuda.grid(1), 0, 1
            both[0, t] = x[i] if i < x.size else 0
            while gap < cuda.blockDim.x:
                cuda.syncthreads()
                both[1 - old, t] = both[old, t] + (both[old, t - gap] if t >= gap else 0)
                old, gap = 1 - old, 2 * gap
            if i < x.size:
                out[i] = both[old][t]
        """,
    "warp_minima": {
        "else 1000": "else np.iinfo(np.int32).max",
        "from numba": "import numpy as np\nfrom numba",
    },
    "window_sums": {"out[i] = window": "out[i] = tile[t : t + 8].sum()"},
    "ranks_by_ballot": {
        "votes & ((1 << cuda.laneid) - 1)": "uint32(votes << (32 - cuda.laneid))",
        "import cuda, int32": "import cuda, int32, uint32",
    },
    "degree_histogram": """
        @cuda.jit
        def degree_histogram(degree, counts):
            d = min(degree[cuda.grid(1)], 7) if cuda.grid(1) < len(degree) else -1
            for k in range(8):
                found = cuda.syncthreads_count(d == k)
                if cuda.threadIdx.x == 0 and found:
                    cuda.atomic.add(counts, k, found)
        """,
    "transpose_tiles": {
        "(32, 33)": "(32, 32)",
        "tile[y, x] =": "tile[y, x ^ y] =",
        "= tile[x, y]": "= tile[x, y ^ x]",
    },
}


@pytest.mark.parametrize("name", OTHER_WAYS)
def test_another_method_is_accepted(process, name):
    found = verdict(process, name, spoiled(solution(catalog.CUDA), OTHER_WAYS[name]))
    assert found.passed, feedback.as_text(found)


@pytest.mark.parametrize(
    ("code", "says"),
    [
        ("def vertex_degrees(offsets, degree): pass", "put @cuda.jit on the line above"),
        (f"{KERNEL} return o[1]", "cannot return a value"),
        (f"{KERNEL} d[0] = [1][0]", "makes a list"),
        (f"{KERNEL} cuda.syncthread()", "syncthread cannot be traced"),
        (f"{KERNEL} cuda.ballot_sync(1, True)", "only 0xFFFFFFFF"),
        (f"{KERNEL} cuda.shfl_down_sync(5, 1)", "shfl_down_sync(0xFFFFFFFF, value, gap)"),
        (f"{KERNEL} cuda.atomic.add(d, 1)", "cuda.atomic.add(array, index, value)"),
        (f"{KERNEL} cuda.atomic.cas(o[0], 0, 1, 2)", "cuda.atomic.cas(array, index, old, new)"),
        (f"{KERNEL} cuda.shared.array(8, int)", "a type such as int32"),
        (f"{KERNEL} cuda.shared.array(8)", "a type such as int32"),
        (f"{KERNEL} cuda.blockIdx * cuda.blockDim", "add .x"),
        (f"{KERNEL} k += 1", "The variable k is used before it has a value"),
        (f"def f(): pass\n{KERNEL} f()", "@cuda.jit(device=True)"),
    ],
)
def test_a_slip_is_explained(process, code, says):
    assert says in checked(process, "vertex_degrees", code).message
