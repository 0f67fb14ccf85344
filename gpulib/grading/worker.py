"""The process that runs a student's code.

It reads pickled requests from the checker, and answers each with one line of JSON. It is given
inputs and budgets, and never an expected answer, a score or the instructor's seed.
"""

import io
import json
import linecache
import math
import os
import pickle
import signal
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

import numpy as np

from gpulib.grading import loader
from gpulib.grading.dialect import silence, translated
from gpulib.grading.guard import DRIVER_STEPS, Guard, Stop, is_own
from gpulib.grading.numba_names import lend_host_names
from gpulib.grading.quotas import MemoryLimit, limit
from gpulib.grading.sealed import Sealed
from gpulib.grading.values import explain, on_device, plain
from gpulib.runtime import Backend, KernelError, current, use
from gpulib.runtime.functions import BlockKernel

_alarm = getattr(signal, "alarm", lambda seconds: None)

KEPT_OUTPUT = 1500  # characters
LARGEST_FILE = 64 << 20


class Printed(io.StringIO):
    """Keeps the start of what is printed."""

    def write(self, text: str) -> int:
        super().write(text[: max(0, KEPT_OUTPUT - self.tell())])
        return len(text)


def _compiling(kind: Any, *settings: Any) -> Backend:
    """Return a back end of this kind that puts a compiler's complaints in plain words."""

    def plainly(launch: Callable[..., None]) -> Callable[..., None]:
        def start(backend: Backend, kernel: Any, *args: Any) -> None:
            silence(kernel)
            try:
                launch(backend, kernel, *args)
            except Exception as error:
                module = type(error).__module__
                if is_own(kernel) and module.startswith("numba") and module.endswith("errors"):
                    raise Stop(translated(kernel, error)) from None
                raise

        return start

    methods = {name: plainly(getattr(kind, name)) for name in ("launch", "launch_blocks")}
    return type(kind.__name__, (kind,), methods)(*settings)


class Worker:
    """Holds one answer at a time, and runs it on the inputs that it is sent."""

    def __init__(self, memory: MemoryLimit) -> None:
        self.memory = memory
        self.requests, self.replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
        for stream in (0, 1, 2):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        self.answer: Any = None
        self.known: dict[str, Any] = {}  # Goes into the reply, even if the request then fails.
        self.tracer: Any = None
        self.backends: dict[str, Backend] = {}

    def reply(self, message: dict[str, Any]) -> None:
        self.replies.write(json.dumps(message) + "\n")
        self.replies.flush()

    def serve(self) -> None:
        while True:
            action, seconds, allow, details = pickle.load(self.requests)
            _alarm(math.ceil(seconds) + 10)  # So that this ends even if the checker has gone.
            guard, self.known = Guard(allow), {}
            sys.stdout = sys.stderr = printed = Printed()
            try:
                reply = getattr(self, action)(guard, **details)
            except BaseException as error:
                stub = type(error) is NotImplementedError and not error.args
                untouched = stub and action != "compiled"
                reply = {"untouched": True} if untouched else {"error": explain(error)}
            if guard.broken and guard.broken not in reply.get("error", ""):
                reply = {"error": guard.broken}
            self.reply(
                self.known | reply | {"printed": "" if printed.closed else printed.getvalue()}
            )
            _alarm(0)

    def unpickle(self, guard: Guard, data: bytes, path: list[str], sources: Any) -> dict[str, Any]:
        """Take the answer from a live notebook."""
        sys.path += [folder for folder in path if folder not in sys.path]
        linecache.cache.update(sources)
        self.answer = pickle.loads(data)
        return {}

    def read(
        self, guard: Guard, files: Any, name: str, stub: str, reading: int = 0, live: bool = False
    ) -> dict[str, Any]:
        """Take the answer from a submission, or from the cells that a notebook has run."""
        self.known = {"absent": True}
        file, others, readings = loader.locate(files, name, stub, live)
        self.known = {"readings": len(readings), "code": loader.fingerprint(readings[reading])}
        if others:
            self.known["note"] = f"{file} was graded where it and {', '.join(others)} both answer."
        self.answer = loader.run(readings[reading], name, guard)
        return {}

    def value(self, guard: Guard) -> dict[str, Any]:
        """Return an answer that was worked by hand."""
        return {"result": plain(self.answer)}

    def call(self, guard: Guard, inputs: dict[str, Any], remote: list[str]) -> dict[str, Any]:
        """Run an ordinary function. Those of its arguments named in `remote` run in the checker."""

        def proxy(name: str) -> Callable[..., Any]:
            def ask(*args: Any) -> Any:
                self.reply({"call": name, "args": plain(args)})
                refusal, answer = pickle.load(self.requests)
                return guard.stop(refusal) if refusal else answer

            return ask

        args = [proxy(name) if name in remote else value for name, value in inputs.items()]
        with guard.watching():
            result = self.answer(*args)
        return {"result": plain(result)}

    def _launched(self, args: dict[str, Any], shape: Any, returns: tuple[str, ...]) -> Any:
        """Call the answer, or if there is a `shape`, launch it and return what it should write."""
        if shape is None:
            return self.answer(*args.values())
        if not isinstance(self.answer, BlockKernel):
            raise Stop("The answer must be a kernel: put @cuda.jit on the line above it.")
        self.answer[shape](*args.values())
        written = [args[name] for name in returns]
        return written if len(written) > 1 else written[0]

    def trace(
        self, guard: Guard, inputs: dict[str, Any], shape: Any, returns: Any, **options: Any
    ) -> dict[str, Any]:
        """Run kernels on the tracer."""
        self.tracer = tracer = Sealed(guard=guard, **options)
        with use(tracer):
            args, sent = on_device(inputs, guard)
            named, tracer.closed = dict(zip(inputs, args, strict=True)), True
            with guard.watching(DRIVER_STEPS):
                result = self._launched(named, shape, returns)
            tracer.closed = False
        outputs = returns if shape else ()
        for name, buffer, array in sent:
            if name not in outputs and not np.array_equal(buffer.to_numpy(), array):
                advice = "" if shape else " Work on a copy: copy(buffer)."
                guard.stop(f"Your code changes its input {name}.{advice}")
        for name in outputs:
            if not (written := named[name].storage._cells.written).all():
                raise KernelError(f"no thread writes {name}[{written.argmin()}]")
        costs = {counter: by_kernel.most_common(1) for counter, by_kernel in tracer.costs.items()}
        return {
            "result": plain(result),
            "counts": tracer.counts(),
            "costliest": {counter: top[0] for counter, top in costs.items() if top},
            "races": {kind: run.explained(race) for kind, (run, race) in tracer.found.items()},
            "advice": tracer.advice,
            "blocks": any(run.has_blocks for run in tracer.runs),
        }

    def touches(self, guard: Guard, about: str, cell: int = 0) -> dict[str, Any]:
        """Return, from the last traced run, the accesses behind a race, a cost or a wrong cell."""
        runs, drawn = self.tracer.runs, None
        if about in self.tracer.found:
            run, race = self.tracer.found[about]
            drawn = run.race_touches(race)
        elif about in ("conflicts", "transactions") and runs:
            drawn = max((run.costly_touches(about) for run in runs), key=lambda pair: pair[0])[1]
        elif runs:
            drawn = runs[-1].written_touches(about, cell)
        return {"touches": drawn or {}}

    def compiled(
        self, guard: Guard, inputs: dict[str, Any], shape: Any, returns: Any, backend: str
    ) -> dict[str, Any]:
        """Compile kernels, and run them on real threads."""
        from gpulib.runtime.cpu import Cpu

        on_cpu = backend == "cpu"
        with nullcontext() if on_cpu else self.memory.for_driver():
            if backend not in self.backends:
                made = _compiling(Cpu, 1) if on_cpu else _compiling(type(current()))
                self.backends[backend] = made
            with use(self.backends[backend]):
                named = dict(zip(inputs, on_device(inputs, guard)[0], strict=True))
                return {"result": plain(self._launched(named, shape, returns))}

    def gpu(self, guard: Guard) -> dict[str, Any]:
        """Name the GPU, if there is one."""
        with self.memory.for_driver():
            backend: Any = current()
        return {"note": backend.device_name() if backend.name == "cuda" else ""}


def main(megabytes: int) -> None:
    """Serve requests until the checker has no more."""
    memory = MemoryLimit(megabytes << 20)
    limit("RLIMIT_FSIZE", LARGEST_FILE)
    limit("RLIMIT_CORE", 0)
    lend_host_names()
    with suppress(EOFError):
        Worker(memory).serve()
    os._exit(0)  # Waits for no thread that the student started.
