"""Watching a student's host code for endless loops and for calls of ready answers.

This runs in the student's process. It keeps honest work honest, and is no defence against attack.
"""

import dis
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any, NoReturn

import numpy as np

from gpulib.runtime.binding import rebound_module
from gpulib.runtime.fingerprints import attribute_names, outer_names
from gpulib.runtime.functions import Portable

HOST_STEPS = 5_000_000
DRIVER_STEPS = 200_000  # For code that only launches kernels.
READY_MADE = {"networkx", "scipy", "igraph", "networkit", "rustworkx"}
TOOLS = ("gpulib.runtime", "gpulib.graph")
_HELPERS = "worker guard sealed fetched values numba_names watched"
OURS = tuple(f"gpulib.grading.{name}" for name in _HELPERS.split())
_LIBRARIES = (
    "<frozen",
    f"{Path(__file__).parents[1]}{os.sep}",
    str(Path(np.__file__).parents[1]),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
)


class Stop(BaseException):
    """Ends a run. It is no Exception, so that a student's ``except Exception`` lets it by."""


@cache
def is_students(filename: str) -> bool:
    """Say whether code from this file is the student's own."""
    return not filename.startswith(_LIBRARIES)


def is_own(portable: Portable) -> bool:
    """Say whether the student wrote this kernel or device function."""
    return is_students(portable.__wrapped__.__code__.co_filename)


def reached(kernel: Portable) -> list[Portable]:
    """List a student's kernel, and then the functions that it or the student's helpers name."""
    listed = [kernel]
    for portable in listed:
        function, found = portable.__wrapped__, list[Any]()
        for look_up in outer_names(function).values() if is_own(portable) else ():
            found.append(value := look_up())
            if isinstance(value, ModuleType):
                rebound_module(value, attribute_names(function), found.append)
        helpers = dict.fromkeys(value for value in found if isinstance(value, Portable))
        listed += [helper for helper in helpers if helper not in listed]
    return listed


@cache
def _spins(code: CodeType) -> bool:
    """Spot the jump to itself of ``while True: pass``, for which Python reports no new line."""
    jumps = (op for op in dis.get_instructions(code) if op.opname == "JUMP_BACKWARD")
    return any(op.argval == op.offset for op in jumps)


class Guard:
    """The rules of one run. `broken` keeps the first breach, even if its `Stop` is caught."""

    def __init__(self, allow: tuple[str, ...] = ()) -> None:
        self.allow = allow
        self.broken: str | None = None
        self.steps = 0

    def stop(self, reason: str) -> NoReturn:
        """Note a breach and end the run."""
        self.broken = self.broken or reason
        raise Stop(reason)

    def vet(self, module: str, name: str) -> None:
        """Refuse a library function that the exercise does not allow."""
        package = module.partition(".")[0]
        if package in READY_MADE:
            self.stop(f"Your code uses {package}. A ready answer earns no points.")
        ordinary = module.startswith(TOOLS + OURS) or name.startswith(("<", "__"))
        if package == "gpulib" and not ordinary and name not in self.allow:
            allowed = f" You may use {', '.join(self.allow)}." if self.allow else ""
            self.stop(f"Your code uses gpulib's {name}. A ready answer earns no points.{allowed}")

    def vet_helpers(self, portable: Portable) -> None:
        """Refuse a kernel that reaches one of the library's device functions."""
        for helper in reached(portable)[1:]:
            self.vet(helper.__wrapped__.__module__ or "", helper.__name__)

    @contextmanager
    def watching(self, most: int = HOST_STEPS) -> Iterator[None]:
        """Count the student's lines, and vet each call that they make."""

        def on_step(frame: FrameType, event: str, arg: Any) -> Any:
            self.steps += 1
            if self.steps > most:
                self.stop(f"Your code is still running after {most:,} steps: an endless loop?")
            return on_step

        def on_call(frame: FrameType, event: str, arg: Any) -> Any:
            if is_students(frame.f_code.co_filename):
                frame.f_trace_opcodes = _spins(frame.f_code)
                return on_step
            if frame.f_back and is_students(frame.f_back.f_code.co_filename):
                module, name = frame.f_globals.get("__name__", ""), frame.f_code.co_name
                if module == Portable.__module__ and name in ("__call__", "__getitem__"):
                    function = frame.f_locals["self"].__wrapped__
                    module, name = function.__module__ or "", function.__name__
                self.vet(module, name)
            return None

        sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(None)
