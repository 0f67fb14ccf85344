"""Judging an answer in a running notebook or script, as the grader will judge its file."""

import io
import linecache
import marshal
import os
import sys
import tempfile
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

import cloudpickle

from gpulib.grading import numba_names
from gpulib.grading.catalog import Entry
from gpulib.grading.cells import Cell, Unreadable, code_cells
from gpulib.grading.guard import is_own, is_students
from gpulib.grading.judge import judge
from gpulib.grading.process import Limits, Process
from gpulib.grading.verdicts import Verdict
from gpulib.runtime import intrinsics
from gpulib.runtime.functions import Portable

UNSEEN = " But no cell defines it, so the grader will not find it: write it out in a cell."


class _Pickler(cloudpickle.Pickler):
    """Sends a student's kernels without their compiled forms, and the library's by name."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle would drop the name of its cell.
            return marshal.loads, (marshal.dumps(value),)
        if value is intrinsics.cuda or (
            type(value) is ModuleType and value.__name__ == "numba.cuda"
        ):
            return getattr, (intrinsics, "cuda")
        if str(type(value).__module__).startswith("numba.cuda") and (
            function := getattr(value, "py_func", None) or getattr(value, "fn", None)
        ):
            return numba_names.jit, (function,)
        if not isinstance(value, Portable):
            return super().reducer_override(value)
        function = value.__wrapped__
        if not is_own(value):
            return getattr, (sys.modules[function.__module__], function.__name__)
        return object.__new__, (type(value),), vars(value) | {"forms": {}}


def code_so_far(caller: FrameType, name: str) -> list[Cell]:
    """Return the cells that the caller's notebook has run, or its script as far as this line.

    There are none if the answer is a local variable, or the source is unknown.
    """
    if caller.f_locals is not caller.f_globals and name in caller.f_locals:
        return []
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if shell and caller.f_globals is shell.user_global_ns:
        run = shell.history_manager.input_hist_raw if shell.history_manager else []
        return [(f"In[{k}]", text) for k, text in enumerate(run) if text]
    if (
        caller.f_code.co_name != "<module>"
        or not (path := Path(caller.f_code.co_filename)).is_file()
    ):
        return []
    try:
        return code_cells(
            path.name, b"".join(path.read_bytes().splitlines(True)[: caller.f_lineno])
        )
    except (Unreadable, OSError):
        return []


def _by_value(entry: Entry, answer: Any, process: Process, seed: int) -> Verdict:
    try:
        _Pickler(data := io.BytesIO()).dump(answer)
    except Exception as error:
        message = (
            f"{entry.exercise.id} uses something from the notebook that cannot be sent to the "
            f"checker ({error}). It may use only its arguments, constants, kernels and functions."
        )
        return Verdict(entry, False, message)
    # Cells have no file, so their text goes too, for error messages to quote.
    cached: Any = list(linecache.cache.items())
    cells = {f: (e[0], None, e[2], f) for f, e in cached if len(e) == 4 and is_students(str(f))}
    path = [os.path.abspath(folder) for folder in sys.path]
    return judge(entry, process, seed, "unpickle", data=data.getvalue(), path=path, sources=cells)


def attempt(entry: Entry, answer: Any, cells: list[Cell], seed: int, limits: Limits) -> Verdict:
    """Judge the code in `cells` as the grader would, or failing that, the value itself."""
    exercise, environment = entry.exercise, dict(os.environ)
    if environment.get("GPULIB_BACKEND") != "cuda":
        environment.pop("NUMBA_ENABLE_CUDASIM", None)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        Process(limits, folder, environment) as process,
    ):
        stub = "" if getattr(exercise, "to_mend", False) else exercise.stub
        source = {"files": {"your code": cells}, "name": exercise.id, "stub": stub, "live": True}
        if cells and not (verdict := judge(entry, process, seed, "read", **source)).absent:
            return verdict
        verdict = _by_value(entry, answer, process, seed)
    verdict.message += UNSEEN * (verdict.passed and bool(cells))
    return verdict
