"""Canvas and Moodle: the names in their downloads, and the tables that they import.

The forms follow Canvas's ``lib/content_zipper.rb`` and ``lib/gradebook_importer.rb``, and Moodle's
``mod/assign/classes/downloader.php`` and ``mod/assign/feedback/offline/importgradeslib.php``.
"""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from gpulib.io.spreadsheets import as_cell

LAYOUTS = ("auto", "plain", "canvas", "moodle")
_CANVAS = re.compile(
    r"(?:(?P<name>.*?)_)??(?P<late>LATE_)?(?P<id>\d+|anon_[A-Za-z0-9]+)_"
    r"(?:(?P<file>\d{1,18})_.+|(?:text|link)\.html)"
)
_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_[a-z]+.*")


class Owner(NamedTuple):
    """Whose file this is, by its name in a download."""

    system: str
    name: str
    id: str
    late: str = ""  # "yes", "no", or empty if the download does not say.
    upload: int = 0  # Later uploads have larger numbers.


def _owner(name: str, system: str) -> Owner | None:
    if not (found := (_CANVAS if system == "canvas" else _MOODLE).fullmatch(name)):
        return None
    if system == "moodle":
        return Owner(system, found["name"], found["id"])
    late = "yes" if found["late"] else "no"
    return Owner(system, found["name"] or "", found["id"], late, int(found["file"] or 0))


def owners(names: Iterable[str], layout: str = "auto") -> dict[str, Owner]:
    """Return the owner of each entry at the top of a download, or none if it is no download.

    An instructor's own names can look like Canvas's, as ``hw_3_1_ann.py`` does. So they are taken
    for Canvas's only if most fit, they have several owners, and no two share a file's number.
    """
    names = list(names)
    for system in ("moodle", "canvas"):
        found = {name: owner for name in names if (owner := _owner(name, system))}
        uploads = [owner.upload for owner in found.values() if owner.upload]
        likely = 2 * len(found) > len(names) and len(set(uploads)) == len(uploads)
        likely &= system == "moodle" or len({owner.id for owner in found.values()}) > 1
        if layout == system and not found:
            raise ValueError(f"no file is named as in a download from {system.title()}")
        if layout == system or (layout == "auto" and likely):
            return found
    return {}


def late_in_worksheet(path: Path) -> dict[str, str]:
    """Read who was late from Moodle's grading worksheet, since its download does not say."""
    try:
        text = path.read_bytes().decode("utf-8-sig")
        separator = max(",;\t", key=text.partition("\n")[0].count)
        lines = io.StringIO(text, newline="")
        rows = csv.DictReader(lines, restval="", delimiter=separator, skipinitialspace=True)
        rows.fieldnames = [name.strip().lower() for name in rows.fieldnames or ()]
        if not {"identifier", "status"} <= set(rows.fieldnames):
            raise ValueError("its first line must have the English headings Identifier and Status")
        found = {re.sub(r"\D", "", row["identifier"]): row["status"] for row in rows}
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path} is not Moodle's grading worksheet in UTF-8: {error}") from None
    return {
        id_: "yes" if re.search(r"\blate\b", said) else "no" for id_, said in found.items() if id_
    }


def _table(rows: list[list[Any]]) -> str:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def for_import(system: str, rows: list[dict[str, Any]], assignment: str) -> str:
    """Return the CSV that a system imports, from the gradebook's rows."""
    rows = [row for row in rows if str(row["id"]).isdecimal()]
    if system == "moodle":
        # Moodle insists on the date's column. With no date, it keeps a grade that it already has.
        table = [["Identifier", "Full name", "Grade", "Last modified (grade)"]]
        table += [[f"Participant {r['id']}", as_cell(r["student"]), r["total"], "-"] for r in rows]
        return _table(table)
    table = [["Student", "ID", "SIS User ID", "SIS Login ID", "Section", as_cell(assignment)]]
    table += [["Points Possible", "", "", "", "", row["possible"]] for row in rows[:1]]
    return _table(table + [[as_cell(r["student"]), r["id"], "", "", "", r["total"]] for r in rows])
