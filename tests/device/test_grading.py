"""The checker runs answers on the device, from a process whose memory is limited."""

import numpy as np
import pytest
from numba import cuda

import emulator
from gpulib.grading import catalog, feedback
from gpulib.grading.compare import fault
from gpulib.grading.exercise import CudaExercise, KernelExercise, with_inputs
from gpulib.grading.guard import Guard
from gpulib.grading.process import Limits, Process
from gpulib.grading.values import on_device, plain
from gpulib.runtime import Buffer, use
from tests.grading.answers import solution, verdict
from tests.grading.test_checker import BLOCKS, LAUNCH, judged

pytestmark = pytest.mark.xdist_group("grading")

ON_THE_DEVICE = "Compiled and right on the emulated device"
ON_CUDA = "int(gl.runtime.current().name == 'cuda')"
KERNELS = [entry for entry in catalog.entries() if isinstance(entry.exercise, KernelExercise)]


def run(exercise, answer, inputs, args):
    if not isinstance(exercise, CudaExercise):
        return answer(*args)
    # The answer is Numba's own kernel, and so is given Numba's own arrays.
    named = {
        name: cuda.to_device(arg.to_numpy()) if isinstance(arg, Buffer) else arg
        for name, arg in zip(exercise.parameters, args, strict=True)
    }
    answer[inputs["blocks"], inputs["threads"]](*named.values())
    written = [named[name].copy_to_host() for name in exercise.returns]
    return written if len(written) > 1 else written[0]


@pytest.mark.filterwarnings("ignore:.*low occupancy")
@pytest.mark.parametrize("entry", KERNELS, ids=lambda e: f"ch{e.chapter:0>2}-{e.exercise.id}")
def test_a_solution_is_right_on_the_device(entry):
    exercise, names = entry.exercise, {"__name__": "solution"}
    exec(solution(entry.chapter), names)
    with use("cuda"), emulator.profile() as counted:
        for label, inputs in exercise.trials(1):
            args, _ = on_device({name: inputs[name] for name in exercise.parameters}, Guard())
            found = plain(run(exercise, names[exercise.id], inputs, args))
            expected = with_inputs(exercise.expected, inputs)
            assert fault(exercise, inputs, expected, found) is None, label
    assert set(counted.by_kernel()) & set(names)


@pytest.fixture(scope="module")
def process(tmp_path_factory):
    with Process(Limits(seconds=400), str(tmp_path_factory.mktemp("student"))) as running:
        yield running


def test_right_answers_pass_there(process):
    found = verdict(process, KERNELS[0], solution(KERNELS[0].chapter))
    assert ON_THE_DEVICE in found.message, feedback.as_text(found)
    assert ON_THE_DEVICE in judged(process, BLOCKS).message
    for name in ("transpose_tiles", "queue_leaves"):
        found = verdict(process, name, solution(catalog.CUDA))
        assert ON_THE_DEVICE in found.message, feedback.as_text(found)


def test_numba_too_refuses_a_shared_size_that_must_be_worked_out():
    width = 32

    def fixed(out):
        out[0] = len(cuda.shared.array(width, np.int32))

    def worked_out(out):
        out[0] = len(cuda.shared.array(width + 1, np.int32))

    cuda.jit("void(int32[::1])")(fixed)
    with pytest.raises(Exception, match="No implementation of function"):
        cuda.jit("void(int32[::1])")(worked_out)


def test_an_answer_that_is_wrong_only_there_fails(process):
    found = judged(process, {"zeros(1)": f"full(1, {ON_CUDA})"})
    assert (found.passed, found.trial.setting) == (False, "compiled for the cuda back end")


def test_the_memory_limit_still_holds_afterwards(process):
    assert judged(process, {}).passed
    found = judged(process, {LAUNCH: f"np.empty(3 << 30, np.uint8); {LAUNCH}"})
    assert (found.passed, "memory" in found.message.lower()) == (False, True)


def test_an_answer_that_stops_the_device_costs_no_later_answer_its_marks(process):
    found = judged(process, {"add[len(x)]": f"add[len(x) + {ON_CUDA}]"})
    assert (found.passed, "ILLEGAL_ADDRESS" in found.message) == (False, True)
    assert ON_THE_DEVICE in judged(process, {}).message
