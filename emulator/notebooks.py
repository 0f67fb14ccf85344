"""Running a notebook in a Jupyter kernel, which as a child process has the emulated device."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell

BANNER = "**This notebook was run on an emulated device, not on a GPU.** Nothing on it was timed."
_START = """
%reset -f
__spec__ = None  # The reset deletes it, and multiprocessing looks for it.
import ctypes as _ctypes, os as _os
_os.chdir({folder!r})
_ctypes.CDLL("libcuda.so.1").cuInit(0)  # This imports the emulator.
import emulator as _emulator
_counting = _emulator.profile()
_profile = _counting.__enter__()
"""
_END = "_counting.__exit__(None, None, None); print(_profile.report())"


@contextmanager
def jupyter_kernel() -> Iterator[AsyncKernelManager]:
    """Start a Jupyter kernel. Notebooks that share one compile the library's kernels once."""
    manager = AsyncKernelManager(kernel_name="python3")
    run_sync(manager.start_kernel)(env={"GPULIB_STATIC": "1", **os.environ})
    try:
        yield manager
    finally:
        run_sync(manager.shutdown_kernel)()


def run_notebook(path: Path, kernel: AsyncKernelManager) -> tuple[Any, str]:
    """Run every cell, in the notebook's folder. Return the executed notebook, and its counts.

    Raises
    ------
    nbclient.exceptions.CellExecutionError
        If a cell fails.
    """
    notebook = nbformat.read(path, as_version=4)
    start = _START.format(folder=str(path.resolve().parent))
    notebook.cells = [new_code_cell(start), *notebook.cells, new_code_cell(_END)]
    client = NotebookClient(notebook, kernel, timeout=None)
    try:
        client.execute()
    finally:
        if client.kc:
            client.kc.stop_channels()
    report = printed(notebook.cells.pop())
    notebook.cells[0] = new_markdown_cell(BANNER)
    return notebook, report


def printed(cell: Any, stream: str = "stdout") -> str:
    """Return what an executed cell wrote to a stream."""
    return "".join(out.text for out in cell.get("outputs", ()) if out.get("name") == stream)
