"""One student's verdicts, as a page and as Gradescope's results."""

import html
import json
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gpulib
from gpulib.grading import feedback
from gpulib.grading.verdicts import Verdict

VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")
LONGEST_NAME = 120  # bytes
_PAGE = """<!DOCTYPE html>
<html lang="en-GB"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title></head>
<body style="font-family:system-ui,sans-serif;max-width:46em;margin:1em auto;padding:0 1em;\
overflow-wrap:anywhere">
<h1 style="font-size:1.4em">{title}</h1>
{body}
</body></html>
"""


@dataclass
class Report:
    """One student's verdicts, and the notes on their files."""

    student: str
    notes: list[str]
    verdicts: list[Verdict]
    seconds: float
    stated_id: str = ""
    on_files: tuple[str, ...] = ()  # Those of the notes that say nothing of marks.
    private: tuple[str, ...] = ()  # Notes for the instructor alone.

    @property
    def total(self) -> int:
        """The points earned."""
        return sum(verdict.score for verdict in self.verdicts)

    @property
    def possible(self) -> int:
        """The points on offer."""
        return sum(verdict.entry.exercise.points for verdict in self.verdicts)

    def page(self) -> str:
        """Return the feedback as a page that needs no other file."""
        title = html.escape(f"{self.student}: {self.total} of {self.possible} points")
        notes = [f"<p>{html.escape(note)}</p>" for note in self.notes]
        body = "\n".join([*notes, *map(feedback.as_html, self.verdicts)])
        return _PAGE.format(title=title, body=body)

    def results(self, visibility: str = "visible") -> dict[str, Any]:
        """Return Gradescope's results.json. Its default would render the top output as HTML."""
        tests = [
            {
                "name": f"{verdict.entry.exercise.title} ({verdict.entry.exercise.id})",
                "number": verdict.entry.number,
                "score": verdict.score,
                "max_score": verdict.entry.exercise.points,
                "status": "passed" if verdict.passed else "failed",
                "output": feedback.as_text(verdict),
                "extra_data": {"id": verdict.entry.exercise.id},
            }
            for verdict in self.verdicts
        ]
        # The visibility hides the tests. This text is not among them, so it must tell nothing.
        said = [f"{self.total} of {self.possible} points.", *self.notes]
        if visibility != "visible":
            said = ["Your work has been received. Your marks will be shown later.", *self.on_files]
        return {
            "score": self.total,
            "visibility": visibility,
            "execution_time": round(self.seconds),
            "output": "\n".join(said),
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "extra_data": {"gpulib": gpulib.__version__, "format": 1, "notes": self.private},
            "tests": tests,
        }


def file_name(student: str, taken: set[str]) -> str:
    """Make a name that is safe on any system and differs from the others in more than case."""
    kept = (
        c if unicodedata.category(c)[0] in "LMN" or c == "-" else "_"
        for c in unicodedata.normalize("NFC", student)
    )
    stem = re.sub("_+", "_", "".join(kept)).strip("_-")
    if len(data := stem.encode()) > LONGEST_NAME:  # An id may be at either end.
        ends = data[: LONGEST_NAME // 2], data[-LONGEST_NAME // 2 :]
        stem = "_".join(end.decode(errors="ignore") for end in ends)
    if re.fullmatch(r"|con|prn|aux|nul|com\d|lpt\d", stem, re.IGNORECASE):
        stem = f"student_{stem}".rstrip("_")
    name, copies = stem, 1
    while name.casefold() in taken:
        name = f"{stem}-{(copies := copies + 1)}"
    taken.add(name.casefold())
    return name


def write_results(report: Report, folder: Path, visibility: str = "visible") -> None:
    """Write results.json in a folder."""
    folder.mkdir(parents=True, exist_ok=True)
    text = json.dumps(report.results(visibility), indent=1)
    (folder / "results.json").write_text(f"{text}\n", "utf-8")
