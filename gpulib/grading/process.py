"""Starting, asking and ending the process that runs a student's code."""

import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

LONGEST_REPLY = 16 << 20  # bytes
_TYPES = {
    **dict.fromkeys(("error", "printed", "note", "call", "advice", "code"), str),
    **dict.fromkeys(("counts", "costliest", "races", "touches"), dict),
    "readings": int,
}
Oracle = Callable[[str, Any], tuple[str | None, Any]]


class Limits(NamedTuple):
    """The seconds allowed to one exercise, and the megabytes allowed to the process."""

    seconds: float = 80
    megabytes: int = 2048


class Process:
    """A student's process. It starts when first asked, and again after it has died."""

    def __init__(
        self, limits: Limits, folder: str | None = None, environment: dict[str, str] | None = None
    ) -> None:
        self.limits, self.folder = limits, folder
        self.environment = dict(os.environ if environment is None else environment)
        self.child: Any = None
        self.restart_clock()

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *error: object) -> None:
        self.end()

    def restart_clock(self) -> None:
        """Allow the time for one more exercise."""
        self.deadline = time.monotonic() + self.limits.seconds

    def _start(self) -> None:
        threads = str(min(4, os.cpu_count() or 1))
        settings = {"OPENBLAS_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"}
        settings |= {"NUMBA_NUM_THREADS": threads, "GPULIB_PROGRESS": "0", "PYTHONHASHSEED": "0"}
        start = (
            f"import sys; home = {str(Path(__file__).parents[2])!r}; "
            "sys.path[:0] = {home} - set(sys.path); "  # The same gpulib as the checker's.
            f"from gpulib.grading.worker import main; main({self.limits.megabytes})"
        )
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=self.folder,
            env=self.environment | settings,
            start_new_session=True,
        )

    def end(self) -> int | None:
        """End the process and any that it started, and return its exit status."""
        child, self.child = self.child, None
        if child is None:
            return None
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL) if hasattr(os, "killpg") else child.kill()
        status = child.wait()
        self.talk.join(1)
        for pipe in () if self.talk.is_alive() else (child.stdin, child.stdout):
            with suppress(OSError):
                pipe.close()
        return status

    def ask(
        self, action: str, allow: tuple[str, ...] = (), oracle: Oracle | None = None, **details: Any
    ) -> dict[str, Any]:
        """Return the reply to a request. Death and silence come back as an ``"error"``."""
        if self.child is None:
            self._start()
        left = max(0, self.deadline - time.monotonic())
        replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        args = (self.child, (action, left, allow, details), oracle, replies)
        self.talk = threading.Thread(target=_converse, args=args, daemon=True)
        self.talk.start()
        try:
            reply = replies.get(timeout=left)
        except queue.Empty:
            self.end()
            limit = f"{self.limits.seconds:g} seconds"
            message = f"Your code was stopped at the time limit of {limit}: an endless loop?"
            return {"error": message, "timed out": True}
        if reply is not None:
            return reply
        with suppress(subprocess.TimeoutExpired):
            self.child.wait(1)
        return {"error": _obituary(self.end() or 0)}


def _converse(child: Any, message: Any, oracle: Oracle | None, replies: Any) -> None:
    """Send a request, answer the calls that it leads to, and pass on the reply or None."""
    try:
        while True:
            child.stdin.write(pickle.dumps(message))
            child.stdin.flush()
            reply = json.loads(child.stdout.readline(LONGEST_REPLY))
            if any(type(reply.get(key, kind())) is not kind for key, kind in _TYPES.items()):
                raise ValueError("a malformed reply")
            if "call" not in reply or oracle is None:
                replies.put(reply)
                return
            message = oracle(reply["call"], reply.get("args"))
    except (OSError, ValueError, AttributeError, RecursionError):
        replies.put(None)


def _obituary(status: int) -> str:
    if status >= 0:
        return f"Your code ended its process, with exit status {status}, before giving an answer."
    if -status == signal.SIGKILL:
        return "Your code's process was ended: it used too much memory, or its result is too large."
    return f"Your code crashed its process ({signal.strsignal(-status)})."
