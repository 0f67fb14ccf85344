"""Runs a notebook's explorers with live widgets, and tries their controls.

Only the statements that they depend on are run, since the book's build runs the rest.
"""

import os
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from book.tools.inputs import ROOT
from gpulib.grading.loader import behind
from gpulib.grading.statements import statements

_LAST_CELL = """
from gpulib.viz.widgets import EXPLORERS as _explorers
print(*[_explorer.exercise() for _explorer in _explorers])
"""


def run_explorers(path: str, scope: dict[str, Any]) -> None:
    """Make a notebook's explorers in `scope`."""
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    program = [s for k, cell in enumerate(cells) for s in statements(f"cell {k}", cell.source)]
    needed = set()
    for k, statement in enumerate(program):
        if "Attribute['explorer']" in statement.tree:
            statement.binds.add(name := f"explorer {k}")
            # It draws once where it stands, and again when the whole notebook has run.
            needed |= {*behind(name, program[: k + 1]), *behind(name, program)}
    for statement in program:
        if statement in needed and statement.code:
            exec(statement.code, scope)


def exercise_explorers(path: Path) -> list[int]:
    """Return how many settings each of a notebook's explorers was tried at, in a new kernel.

    A cell or a callback that fails raises ``nbclient.exceptions.CellExecutionError``.
    """
    notebook = nbformat.read(path, as_version=4)
    first = (
        f"from {__name__} import run_explorers; run_explorers({str(path.resolve())!r}, globals())"
    )
    notebook.cells = [nbformat.v4.new_code_cell(code) for code in (first, _LAST_CELL)]
    env = {**os.environ, "GPULIB_STATIC": "0", "GPULIB_PROGRESS": "0", "PYTHONPATH": str(ROOT)}
    client = NotebookClient(notebook, timeout=900, kernel_name="python3")
    # Left on, the client's imitation of output widgets writes to the kernel while a cell runs.
    client.comm_open_handlers.clear()
    client.execute(cwd=str(path.parent), env=env)
    printed = (out.text for out in notebook.cells[-1].outputs if out.get("name") == "stdout")
    return [int(count) for count in "".join(printed).split()]
