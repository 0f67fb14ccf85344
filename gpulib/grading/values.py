"""In the student's process: inputs as arguments, and results and errors as plain data."""

import numbers
import re
import traceback
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from gpulib.grading.exercise import Unwritten
from gpulib.grading.fetched import Fetched
from gpulib.grading.guard import Guard, Stop, is_students
from gpulib.grading.loader import Missing
from gpulib.grading.sealed import ON_THE_HOST
from gpulib.graph import Graph
from gpulib.graph.device import Csr, DeviceGraph
from gpulib.runtime import Buffer, KernelError, empty, to_device

LARGEST_RESULT = 3_000_000  # cells
# The library's advice, and what it should be in an exercise.
_ADVICE = {
    r"is a (GraphOnDevice|DeviceGraph); .*": "is the whole graph. Pass the buffers that the kernel "
    "needs, such as g.src, g.dst, g.offsets and g.neighbors.",
    r"on the host use \.to_numpy.*": "pass it to one. Outside a kernel, buffer.item(i) reads one "
    "cell, if the budget allows a readback.",
}


class GraphOnDevice(DeviceGraph):
    """A `DeviceGraph` with every array already sent, and no way back to the host's graph."""

    def __init__(self, graph: Graph, guard: Guard, send: Callable[[np.ndarray], Buffer]) -> None:
        self.n, self.m, self._guard = graph.n, graph.m, guard
        self.src, self.dst = map(send, graph.edges.T)
        self.offsets, self.neighbors = send(graph.offsets), send(graph.neighbors)
        self.edge_ids = send(graph.edge_ids)
        back = graph._reverse_csr if graph.directed else None
        self.incoming = Csr(send(back.offsets), send(back.neighbors)) if back else self.csr

    def __getattr__(self, name: str) -> Any:
        if name == "host":
            self._guard.stop(f"Your code uses the graph's host arrays. {ON_THE_HOST}")
        raise AttributeError(
            f"a DeviceGraph has n, m, src, dst, offsets, neighbors and edge_ids, but no {name}"
        )


def plain(value: Any) -> Any:
    """Turn a result into numbers and lists."""
    if isinstance(value, Fetched):
        value = np.asarray(value)
    if isinstance(value, Buffer | np.ndarray | list | tuple | range):
        cells = value.size if isinstance(value, np.ndarray) else len(value)
        if cells > LARGEST_RESULT:
            raise ValueError(f"the result is too large: it has {cells:,} cells")
    if isinstance(value, Buffer):
        return value.to_numpy().tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist()) if value.dtype == object else value.tolist()
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, numbers.Real | Decimal):
        whole: Any = value
        return int(whole) if whole % 1 == 0 else float(value)
    if value is Ellipsis:
        raise NotImplementedError
    raise TypeError(f"a result holds numbers, lists and arrays, not a {type(value).__name__}")


def explain(error: BaseException) -> str:
    """Say what went wrong, and on which of the student's lines."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error)).strip()[:1200]
    for advice, better in _ADVICE.items():
        text = re.sub(advice, better, text)
    if isinstance(error, SystemExit):
        text = "Your code calls exit(), so it gives no answer."
    elif isinstance(error, MemoryError):
        text = "Your code ran out of memory."
    elif isinstance(error, UnboundLocalError):
        name = "".join(re.findall(r"'(\w+)'", text)[:1])
        text = f"The variable {name} is used before it has a value. Give it one first."
    elif isinstance(error, KernelError):
        first = text[:1].upper() if text.partition(" ")[0].isalpha() else text[:1]
        text = f"{first}{text[1:]}{'' if text.endswith('?') else '.'}"
    elif not isinstance(error, Stop | Missing):
        text = f"{type(error).__name__}: {text}"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if is_students(f.filename)]
    if frames and frames[-1].line:
        text += f"\nLine {frames[-1].lineno}: {frames[-1].line[:200]}"
    return text


def on_device(inputs: dict[str, Any], guard: Guard) -> tuple[list[Any], list[Any]]:
    """Return the arguments, and each buffer among them with its name and its first values."""
    args, sent = [], []
    for name, value in inputs.items():

        def send(array: np.ndarray, name: str = name) -> Buffer:
            sent.append((name, buffer := to_device(array), array))
            return buffer

        if isinstance(value, Graph):
            value = GraphOnDevice(value, guard, send)
        elif isinstance(value, Unwritten):
            value = empty(value.size)
        args.append(send(value) if isinstance(value, np.ndarray) else value)
    return args, sent
