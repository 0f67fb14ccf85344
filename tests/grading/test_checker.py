"""The checker names each kind of mistake, and refuses each short cut."""

import os
import re
from dataclasses import replace

import pytest

from gpulib.grading import catalog, feedback
from gpulib.grading.catalog import Entry
from gpulib.grading.compare import fault
from gpulib.grading.exercise import Deep, HandExercise, KernelExercise, with_inputs
from gpulib.grading.inputs import ints
from gpulib.grading.process import Limits, Process
from gpulib.grading.rules import SETUP
from gpulib.grading.verdicts import Trial, Verdict
from tests.grading.answers import solution, spoiled, verdict

TOTAL = KernelExercise(
    id="total",
    title="Add up",
    points=1,
    statement="Return a buffer whose one cell is the sum.",
    stub="def total(x):\n    raise NotImplementedError",
    hints=(),
    example={"x": ints([1, 2])},
    cases=lambda rng: [("many", {"x": ints(range(1, n + 1))}) for n in (40, 0, 3)],
    expected=lambda x: [x.sum()],
    returns=("sum",),
    budget={"work": "4 * n + 9", "depth": "9", "launches": "3", "readbacks": "2"},
)
ANSWER = """
@kernel
def add(i, x, out):
    atomic_add(out, 0, x[i])

def total(x):
    out = zeros(1)
    add[len(x)](x, out)
    return out
"""
BODY, LAUNCH = "atomic_add(out, 0, x[i])", "add[len(x)](x, out)"


def judged(process, change, **fields):
    entry = Entry(1, "1.1", replace(TOTAL, **fields))
    return verdict(process, entry, SETUP, spoiled(ANSWER, change))


MISTAKES = {
    "race": ({BODY: "out[0] += x[i]"}, r"threads 0 and 1 both update out\[0\] without an atomic"),
    "bounds": ({"x[i]": "x[i + 1]"}, r"reads x\[2\], out of bounds.*\nLine 4: atomic_add"),
    "endless kernel": ({BODY: "while True: i += 1"}, r"thread \d is still running .* endless loop"),
    "endless host": ({LAUNCH: "while True: pass"}, r"still running .* endless loop\?\nLine 8"),
    "endless launches": ({LAUNCH: f"while len(x): {LAUNCH}"}, "far over its budget for"),
    "endless empty launches": ({LAUNCH: f"while True: {LAUNCH}"}, "still running"),
    "too many threads": ({"add[len(x)]": "add[10**12]"}, "far over its budget for work"),
    "one thread": (
        {BODY: "for v in x: out[0] += v", "add[len(x)]": "add[1]"},
        "over budget for (depth|work)",
    ),
    "a launch a cell": (
        {LAUNCH: "for i in range(len(x)): add[1](x.view(i, i + 1), out)"},
        "launch",
    ),
    "a dictionary": ({"x[i])": "{0: x[i]}[0])"}, "makes a dictionary.*\nLine 4: atomic_add"),
    "a list": ({"x[i])": "max([x[i], 0]) + np.array([0])[0])"}, r"calls np\.array|makes a list"),
    "bisect": (
        {"x[i])": "x[i] + bisect((), 0))", "@kernel": "from bisect import bisect\n@kernel"},
        "calls bisect, which only ordinary Python has",
    ),
    "two kinds": ({BODY: f"k = x if i < 0 else 1\n    {BODY[:-1]} * k)"}, "of different kinds"),
    "a kernel's return": ({BODY: "return x[i]"}, "A kernel cannot return a value"),
    "threadIdx": (
        {"x[i])": "x[cuda.threadIdx.x])", "@kernel": "from numba import cuda\n@kernel"},
        "^cuda.threadIdx works only .* first parameter",
    ),
    "no return": ({"return out": "pass"}, "is a return missing"),
    "exit": ({LAUNCH: "raise SystemExit"}, r"calls exit\(\)"),
    "recursion": ({LAUNCH: "total(x)", "out = zeros(1)": "pass"}, "RecursionError"),
    "odd result": ({"return out": "return {1: out}"}, "not a dict"),
    "NumPy": ({"return out": "return full(1, x.to_numpy().sum())"}, "copies a buffer to the"),
    "hidden NumPy": (
        {LAUNCH: f"{LAUNCH}\n    try: sum(x.copy_to_host())\n    except BaseException: pass"},
        "copies a buffer to the host",
    ),
    "storage": ({"return out": "return [x.storage.values.sum()]"}, "reaches into a buffer"),
    "read-backs": (
        {"return out": "return full(1, sum(x.item(i) for i in range(len(x))))"},
        "budget of 2 readbacks",
    ),
    "a costly kernel": ({LAUNCH: f"{LAUNCH}; full(30, 0)"}, r"work.*Of these, fill\w* takes"),
    "library": ({"return out": "return full(1, reduce(x))"}, "uses gpulib's reduce"),
    "library kernel": (
        {LAUNCH: "gl.primitives.compaction.gather_cells[0](x, x, x)"},
        "uses gpulib's gather_cells",
    ),
    "library helper": (
        {"x[i])": "gl.primitives.reduction.combine(0, x[i], 0))"},
        "uses gpulib's combine",
    ),
}


@pytest.mark.parametrize(("change", "says"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_named(process, change, says):
    found = judged(process, change)
    assert found.score == 0
    assert re.search(says, found.message), found.message
    assert not re.search("numba|nopython|Traceback", found.message, re.IGNORECASE)


ACCEPTED = {
    "a slice": {"x[i])": "x[i : i + 5][0])"},
    "a loop over a slice": {BODY: "for v in x[i:][:1]: atomic_add(out, 0, v)"},
    "to_device": {"zeros(1)": "gl.runtime.to_device([0])"},
    "to_numpy": {"return out": "return out.to_numpy()"},
    "a formatted print": {BODY: f"print(f'{{i:>3}}', end=''); {BODY}"},
    "numba.cuda": """
        from numba import cuda

        @cuda.jit
        def add(x, out):
            if cuda.grid(1) < x.size:
                cuda.atomic.add(out, 0, x[cuda.grid(1)])

        def total(x):
            out = cuda.to_device(np.zeros(1, np.int32))
            add[len(x) // 8 + 1, 8](x, out)
            return out.copy_to_host()
        """,
}


@pytest.mark.parametrize("change", ACCEPTED.values(), ids=ACCEPTED)
def test_another_way_to_write_it_is_accepted(process, change):
    found = judged(process, change)
    assert found.passed, found.message


def test_a_fraction_is_a_number(process):
    exercise = HandExercise(
        **{name: getattr(TOTAL, name) for name in ("id", "title", "points", "statement", "hints")},
        stub="total = ...",
        example={},
        given={},
        expected=lambda: [76 / 31],
        returns=("ratio",),
    )
    for top, passes in ((76, True), (75, False)):
        code = f"from fractions import Fraction\ntotal = [Fraction({top}, 31)]"
        assert verdict(process, Entry(1, "1.1", exercise), code).passed == passes


def test_a_race_is_blamed_only_if_another_order_is_right(process):
    chain = {BODY: "out[i + 1] = out[i] + x[i]", "zeros(1)": "zeros(len(x) + 1)"}
    chain["return out"] = "return out.view(len(x), len(x) + 1)"
    assert "right in another order" in judged(process, chain).message
    chain[BODY] += " + 100"
    assert "wrong in every order" in judged(process, chain).message


@pytest.mark.parametrize(("blocks", "size"), [(False, 900), (True, 60)])
def test_a_deep_input_is_tried_last(process, blocks, size):
    def deep(rng, n):
        yield f"{n} ones", {"x": ints([1] * n)}, [n]

    answer = BLOCKS if blocks else ANSWER
    assert judged(process, answer, deep=Deep(deep, 900, 60)).passed
    capped = answer.replace(
        "    out = zeros(1)", "    out, x = zeros(1), x.view(0, min(50, len(x)))"
    )
    found = judged(process, capped, deep=Deep(deep, 900, 60))
    assert (found.trial.label, "rounds fixed" in found.message) == (f"{size} ones", True)


def test_the_unspoiled_answer_passes_and_is_compiled(process):
    found = judged(process, {})
    assert found.passed
    assert "Compiled and right on the CPU" in found.message


def test_an_allowed_primitive_is_accepted(process):
    budget = {"work": "999", "depth": "999", "launches": "9"}
    change = "def total(x): return scan(x).view(len(x), len(x) + 1)"
    assert judged(process, change, allow=("scan",), budget=budget).passed


def test_the_smallest_failing_input_is_reported_and_drawn(process):
    found = judged(process, {"x[i])": "min(x[i], 2))", "return out": "print('<hi>'); return out"})
    text, page = feedback.as_text(found), feedback.as_html(found)
    assert "x = [1, 2, 3]\nExpected\n  sum = [6]\nYours\n  sum = [5]" in text
    assert "Your code printed\n  <hi>" in text
    assert 'alt="The arrays x, expected sum, your sum, in rows."' in page
    assert "<hi>" not in page


BLOCKS = """
from gpulib.runtime import block_kernel
from gpulib.runtime.intrinsics import cuda

@block_kernel
def add(x, out):
    shared = cuda.shared.array(64, np.int32)
    t = cuda.threadIdx.x
    shared[t] = x[t]
    cuda.syncthreads()
    atomic_add(out, 0, shared[len(x) - 1 - t])

def total(x):
    out = zeros(1)
    if len(x):
        add[1, len(x)](x, out)
    return out
"""


def test_block_kernels_are_accepted_and_their_races_explained(process):
    assert judged(process, BLOCKS).passed
    found = judged(
        process, BLOCKS.replace("    atomic_add", "    shared[t] = x[t]\n    atomic_add")
    )
    assert re.search(r"in add, thread \d reads shared\[\d\].*barrier is missing", found.message)


def test_the_cuda_stage_runs_where_there_is_a_cuda_back_end():
    simulating = os.environ | {"NUMBA_ENABLE_CUDASIM": "1", "GPULIB_BACKEND": "cuda"}
    with Process(Limits(600), environment=simulating) as process:
        assert "Compiled and right on the CUDA simulator" in judged(process, {}).message
        only_there = {"zeros(1)": "full(1, int(gl.runtime.current().name == 'cuda'))"}
        found = judged(process, only_there)
    assert (found.passed, found.trial.setting) == (False, "compiled for the cuda back end")


@pytest.mark.parametrize(
    ("name", "code", "says"),
    [
        ("find_peaks", "def find_peaks(g, h): return g.host.degrees", "graph's host arrays"),
        ("st_order", "import networkx as nx\ndef st_order(n, e): nx.path_graph(n)", "networkx"),
        ("st_order", "def st_order(n, e): list(map(gl.bfs, [0], [0]))", "gpulib's bfs"),
        (
            "st_order",
            "from scipy.sparse import csgraph\ndef st_order(n, e): csgraph.dijkstra(np.eye(2))",
            "uses scipy",
        ),
        ("ears_by_hand", "ears_by_hand = gl.ear_decomposition(0).ear", "ear_decomposition"),
        (
            "radix_by_hand",
            "from gpulib.grading.catalog import find\nradix_by_hand = find('radix_by_hand')",
            "gpulib's find",
        ),
        ("find_center", "def find_center(n, search): search(n)", "a vertex is an integer from 0"),
    ],
)
def test_a_ready_answer_earns_nothing(process, name, code, says):
    found = verdict(process, name, SETUP, code)
    assert found.score == 0
    assert says in found.message


def test_any_valid_answer_is_accepted(process):
    other_way = {"order.index(ear[0]) + 1": "order.index(ear[-1])"}
    assert verdict(process, "st_order", spoiled(solution(3), other_way)).passed
    other_ears = "ears_by_hand = [1, 0, 2, 1, 3, 2, 3, 4, 2, 5, 2, 2, 5]"
    assert verdict(process, "ears_by_hand", other_ears).passed


def test_feedback_on_work_by_hand_keeps_the_answer_secret(process):
    found = verdict(process, "sectors_by_hand", "sectors_by_hand = [5, 4, 0, 0, 0, 0]")
    assert feedback.as_text(found) == "Wrong answer: sectors[2] is 0, which is not right."
    assert "expected" not in feedback.as_html(found)


ODD = [[], [[]], "text", 1.5, True, [None], ["a"], [[1], [2, 3]], [10**400], [float("nan")] * 5]


@pytest.mark.parametrize("entry", catalog.entries(), ids=lambda e: f"ch{e.chapter:0>2}-{e.number}")
def test_a_malformed_result_is_wrong_and_breaks_nothing(entry):
    exercise = entry.exercise
    inputs = getattr(exercise, "given", exercise.example)
    expected = with_inputs(exercise.expected, inputs)
    for odd in ODD:
        for result in (odd, [odd] * len(exercise.returns)):
            if result is not True:  # That is the number 1.
                assert fault(exercise, inputs, expected, result), result


@pytest.mark.parametrize("odd", [*ODD[1::2], [10**400], list(range(5000)), "\ud800\x1b<i>"])
def test_a_malformed_result_can_be_shown(odd):
    trial = Trial("odd", TOTAL.example, [3], reply={"result": odd})
    page = feedback.as_html(Verdict(Entry(1, "1.1", TOTAL), False, "Wrong.", trial))
    assert b"Yours" in page.encode()
    assert "<i>" not in page
