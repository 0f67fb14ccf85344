"""Grading a class into a folder, in a run that can be stopped and taken up again."""

import json
import secrets
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import gpulib
from gpulib.grading import catalog, lms
from gpulib.grading.catalog import Entry, Key
from gpulib.grading.course import load_course
from gpulib.grading.feedback import printable
from gpulib.grading.gradebook import GRADED, PENDING, as_csv
from gpulib.grading.grader import grade_one
from gpulib.grading.personal import normal_id
from gpulib.grading.process import Limits
from gpulib.grading.reports import Report, file_name, write_results
from gpulib.grading.submissions import Submission, read_class

STATE = "progress.json"
Row = dict[str, Any]


def fresh_seed() -> int:
    """Return a seed that no student can know."""
    return 1 + secrets.randbelow(10**9)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of ``gpulib grade``, which docs/instructors.md explains."""

    chapters: tuple[Key, ...] = ()
    course: Path | None = None
    seed: int | None = None
    limits: Limits
    require_id: bool = False
    layout: str = "auto"
    worksheet: Path | None = None
    assignment: str = ""
    resume: bool = False


def _replace(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    (new := path.with_name(f".{path.name}.new")).write_bytes(data)
    new.replace(path)


def _usual_sets(submissions: list[Submission]) -> list[Key]:
    """Return the sets that the class answers, which a stray notebook does not change."""
    answers = Counter(key for submission in submissions for key in submission.chapters())
    return [key for key, students in answers.items() if 2 * students > max(answers.values())]


class Grading:
    """One run. After each student, the gradebook and the run's state are on disk."""

    def __init__(self, source: Path, out: Path, options: Options) -> None:
        self.out, self.options = out, options
        earlier = self._earlier_state(source)
        self.submissions = read_class(source, options.layout)
        sheet = options.worksheet
        self.late = lms.late_in_worksheet(sheet) if sheet else earlier.get("late", {})
        self.assignment = options.assignment or earlier.get("assignment") or out.resolve().name
        self.entries = self._entries(source)
        seed = earlier.get("settings", {}).get("seed") if options.seed is None else options.seed
        self.seed: int = fresh_seed() if seed is None else seed
        self.settings = {
            "seed": self.seed,
            "exercises": {entry.exercise.id: entry.exercise.points for entry in self.entries},
            "course file": options.course and options.course.read_text("utf-8", "replace"),
            "--require-id": options.require_id,
            "version of gpulib": gpulib.__version__,
        }
        for name, value in self.settings.items():
            if earlier and earlier["settings"].get(name) != value:
                raise ValueError(f"the run in {out} differs in its {name}, so it cannot be resumed")
        taken: set[str] = set()
        self.names = [file_name(submission.student, taken) for submission in self.submissions]
        self.digests = dict(zip(self.names, map(Submission.digest, self.submissions), strict=True))
        kept = earlier.get("digests", {}).items() & self.digests.items()
        self.done: dict[str, Row] = {n: earlier["rows"][n] for n, _ in kept if n in earlier["rows"]}

    def _earlier_state(self, source: Path) -> dict[str, Any]:
        out = self.out
        if source.is_dir() and out.resolve().is_relative_to(source.resolve()):
            raise ValueError(f"{out} lies among the submissions; choose an --out outside {source}")
        if not out.exists() or (out.is_dir() and not any(out.iterdir())):
            return {}
        if not (self.options.resume and (out / STATE).is_file()):
            advice = ", or carry on with --resume" if (out / STATE).is_file() else ""
            problem = f"{out} already exists and is not an empty folder"
            raise ValueError(f"{problem}; choose another --out{advice}")
        try:
            state = json.loads((out / STATE).read_bytes())
            if not all(isinstance(state[key], dict) for key in ("settings", "digests", "rows")):
                raise TypeError("a part has the wrong form")
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{out / STATE} is damaged ({error}); choose another --out") from None
        return state

    def _entries(self, source: Path) -> list[Entry]:
        if self.options.course:
            return catalog.numbered(catalog.COURSE, load_course(self.options.course))
        theirs = sum(submission.is_for_a_course() for submission in self.submissions)
        if not self.options.chapters and 2 * theirs > len(self.submissions):
            raise ValueError(f"{source} answers a set of your own; give its file with --course")
        if found := catalog.entries(self.options.chapters or _usual_sets(self.submissions)):
            return found
        notes = [note for submission in self.submissions for note in submission.notes]
        raise ValueError(
            " ".join([f"nothing in {source} defines an exercise.", *notes[:3]])
            + " To grade it all the same, give --chapter."
        )

    def _row(self, submission: Submission, name: str, report: Report | None = None) -> Row:
        row: Row = {
            "student": printable(submission.student),
            "total": report.total if report else "",
        }
        row["possible"] = sum(entry.exercise.points for entry in self.entries)
        row |= {entry.exercise.id: "" for entry in self.entries}
        row |= {"notes": "", "feedback": "", "status": PENDING, "id": "", "late": ""}
        row |= {"file": printable(next(reversed(submission.files), "")), "stated_id": ""}
        if report:
            row |= {verdict.entry.exercise.id: verdict.score for verdict in report.verdicts}
            row |= {"notes": " ".join([*report.notes, *report.private]), "status": GRADED}
            row |= {"feedback": f"feedback/{name}.html", "stated_id": report.stated_id}
        return row | {"seed": self.seed, "gpulib": gpulib.__version__}

    def _rows(self) -> list[Row]:
        rows, ids = [], Counter(normal_id(row["stated_id"]) for row in self.done.values())
        for submission, name in zip(self.submissions, self.names, strict=True):
            rows.append(row := dict(self.done.get(name) or self._row(submission, name)))
            if owner := submission.owner:
                row |= {"id": owner.id, "late": self.late.get(owner.id, owner.late)}
            if row["stated_id"] and ids[normal_id(row["stated_id"])] > 1:
                row["notes"] = f"{row['notes']} Another student states the same id.".strip()
        return rows

    def _write(self, name: str, data: bytes) -> None:
        """Replace one of our tables. A copy that someone has edited is kept beside it."""
        path, record = self.out / name, self.out / f".{name}.ours"
        if path.exists() and path.read_bytes() not in (
            data,
            record.exists() and record.read_bytes(),
        ):
            copies = (path.with_stem(f"{path.stem}-edited-{k}") for k in count(1))
            path.rename(next(copy for copy in copies if not copy.exists()))
        _replace(path, data)
        _replace(record, data)

    def _save(self) -> None:
        state = {"settings": self.settings, "digests": self.digests, "rows": self.done}
        state |= {"late": self.late, "assignment": self.assignment}
        _replace(self.out / STATE, json.dumps(state).encode())
        self._write("gradebook.csv", as_csv(self._rows()))

    @property
    def system(self) -> str | None:
        """The course's system, if the submissions are a download from one."""
        return next((s.owner.system for s in self.submissions if s.owner), None)

    def run(self) -> Iterator[Report]:
        """Grade each student who is not yet done, write their files, and yield their report."""
        (self.out / "feedback").mkdir(parents=True, exist_ok=True)
        self._save()
        graded, options = {entry.chapter for entry in self.entries}, self.options
        for submission, name in zip(self.submissions, self.names, strict=True):
            if name in self.done:
                continue
            for key in () if options.course else sorted(submission.chapters() - graded, key=str):
                submission.notes.append(f"The answers to chapter {key} were not graded.")
            report = grade_one(
                submission, self.entries, self.seed, options.limits, options.require_id
            )
            (self.out / "feedback" / f"{name}.html").write_text(report.page(), "utf-8")
            write_results(report, self.out / "gradescope" / name)
            self.done[name] = self._row(submission, name, report)
            self._save()
            yield report
        if self.system:  # Only a whole run gets a table to import.
            table = lms.for_import(self.system, self._rows(), self.assignment)
            self._write(f"{self.system}.csv", table.encode())
