"""Finding the solutions and wrong answers of every set, and grading source text."""

import runpy
import textwrap
from pathlib import Path

from gpulib.grading import catalog
from gpulib.grading.judge import judge

ROOT = Path(__file__).resolve().parents[2]
HERE = Path(__file__).parent


def solution(chapter):
    return (ROOT / "exercises/solutions" / f"{catalog.names()[chapter]}.py").read_text("utf-8")


def wrong_answers(chapter):
    path = HERE / "wrong" / f"{catalog.names()[chapter]}.py"
    return runpy.run_path(str(path))["WRONG"] if path.exists() else []


def spoiled(source, change):
    """Add code to a solution, or make replacements in it."""
    if isinstance(change, str):
        return f"{source}\n{textwrap.dedent(change)}"
    for old, new in change.items():
        assert source.count(old) == 1, f"{old!r} is in the solution {source.count(old)} times"
        source = source.replace(old, new)
    return source


def verdict(process, name, *cells, seed=0):
    entry = catalog.find(name) if isinstance(name, str) else name
    files = {"answer.py": [(f"cell {k}", textwrap.dedent(c)) for k, c in enumerate(cells, 1)]}
    details = {"files": files, "name": entry.exercise.id, "stub": entry.exercise.stub}
    return judge(entry, process, seed, "read", **details)
