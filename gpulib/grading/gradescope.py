"""Building Gradescope's autograder zip, and the program that its run_autograder starts."""

import importlib.metadata
import json
import sys
from pathlib import Path

from gpulib.grading import catalog
from gpulib.grading.catalog import Entry, Key
from gpulib.grading.course import load_course
from gpulib.grading.grader import grade_one
from gpulib.grading.process import Limits
from gpulib.grading.reports import write_results
from gpulib.grading.submissions import read_one
from gpulib.grading.wheel import WHEEL, wheel, zipped

SETUP = """\
#!/usr/bin/env bash
# Gradescope runs this once, from /autograder/source, to build the image.
set -euo pipefail
here="$(cd "$(dirname "$0")" && pwd)"
[[ -f "$here/{wheel}" ]] || here=/autograder/source
venv="$here/venv"

for python in python3 python3.13 python3.12 python3.11 ""; do
    [[ -n "$python" ]] || break
    "$python" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
done
if [[ -n "$python" ]]; then
    "$python" -m venv "$venv"
else # Ubuntu 22.04 has only Python 3.10, so uv fetches a later one.
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y python3 python3-venv
    python3 -m venv "$here/tools"
    "$here/tools/bin/python" -m pip install uv
    "$here/tools/bin/uv" venv --seed --python 3.12 "$venv"
fi
"$venv/bin/python" -m pip install --requirement "$here/requirements.txt"
# gpulib itself comes from the file in this zip, and never from an index.
"$venv/bin/python" -m pip install --no-index --no-deps --ignore-installed "$here/{wheel}"
"""
RUN = """\
#!/usr/bin/env bash
# Gradescope copies this to /autograder, and runs it there for each submission.
set -euo pipefail
exec source/venv/bin/python -P -m gpulib.grading.gradescope .
"""


def _requirements() -> list[str]:
    return [line for line in importlib.metadata.requires("gpulib") or () if "extra ==" not in line]


def _entries(chapters: list[Key], course: Path | None) -> list[Entry]:
    return (
        catalog.numbered(catalog.COURSE, load_course(course))
        if course
        else catalog.entries(chapters)
    )


def build_autograder(
    out: Path,
    chapters: list[Key],
    seed: int,
    limits: Limits,
    *,
    course: Path | None = None,
    require_id: bool = False,
    visibility: str = "visible",
) -> int:
    """Write the zip, and return the points that it awards."""
    points = sum(entry.exercise.points for entry in _entries(chapters, course))
    if out.exists():
        raise ValueError(f"{out} already exists; choose another --out")
    settings = {"chapters": chapters, "seed": seed, **limits._asdict()}
    settings |= {"require_id": require_id, "visibility": visibility}
    files = {
        "setup.sh": SETUP.replace("{wheel}", WHEEL).encode(),
        "run_autograder": RUN.encode(),
        "requirements.txt": "\n".join([*_requirements(), ""]).encode(),
        "settings.json": json.dumps(settings, indent=1).encode(),
        WHEEL: wheel(),
    }
    files |= {"course.py": course.read_bytes()} if course else {}
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(zipped(files))
    return points


def run_autograder(root: Path) -> None:
    """Grade the submission in Gradescope's layout, which `root` is the top of."""
    settings = json.loads((root / "source" / "settings.json").read_text("utf-8"))
    limits = Limits(settings["seconds"], settings["megabytes"])
    submission = read_one(root / "submission", "submission")
    course = root / "source" / "course.py"
    entries = _entries(settings["chapters"], course if course.exists() else None)
    report = grade_one(submission, entries, settings["seed"], limits, settings["require_id"])
    write_results(report, root / "results", settings["visibility"])


if __name__ == "__main__":
    run_autograder(Path(sys.argv[1]))
