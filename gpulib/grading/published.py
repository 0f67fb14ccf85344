"""Recognising the book's own solutions by their hashes, since the wheel does not hold them."""

import json
from functools import cache
from pathlib import Path

from gpulib.grading import catalog, loader
from gpulib.grading.cells import code_cells
from gpulib.grading.exercise import HandExercise

HASHES = Path(__file__).with_suffix(".json")


@cache
def _known() -> dict[str, list[str]]:
    return json.loads(HASHES.read_bytes())


def is_published(name: str, code: str) -> bool:
    """Say whether the code with this hash is a solution that some release has published."""
    return code in _known().get(name, ())


def hashes(solutions: Path) -> dict[str, str]:
    """Hash the solutions in a folder, but not those by hand: all right ones look alike."""
    found = {}
    for key, name in catalog.names().items():
        if (path := solutions / f"{name}.py").exists():
            files = {name: code_cells(path.name, path.read_bytes())}
            for _, _, exercise in catalog.entries([key]):
                if not isinstance(exercise, HandExercise):
                    answer = loader.locate(files, exercise.id, exercise.stub)
                    found[exercise.id] = loader.fingerprint(answer.readings[0])
    return found


def record(solutions: Path) -> None:
    """Add the solutions in a folder to those that are known."""
    known = _known()
    for name, code in hashes(solutions).items():
        known[name] = sorted({*known.get(name, ()), code})
    lines = (f" {json.dumps(name)}: {json.dumps(codes)}" for name, codes in sorted(known.items()))
    HASHES.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
