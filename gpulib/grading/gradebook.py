"""The gradebook: a CSV file with a row for each student and a column for each exercise."""

import csv
import io
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from gpulib.grading.catalog import entries
from gpulib.io.spreadsheets import as_cell

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
BEFORE = ("student", "total", "possible")
GRADED, PENDING = "graded", "NOT GRADED YET"
_TEXT = ("student", "notes", "feedback", "gpulib", "status", "id", "late", "file", "stated_id")
COLUMNS = {*BEFORE, *_TEXT, "seed", "format"}


def as_csv(rows: list[dict[str, object]]) -> bytes:
    """Return the gradebook with these rows, which all have the same columns."""
    # Quoted text cannot be split by a spreadsheet that expects semicolons.
    writer = csv.writer(text := io.StringIO(), quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*rows[0], "format"])
    for row in rows:
        writer.writerow([*(as_cell(v) if isinstance(v, str) else v for v in row.values()), FORMAT])
    return text.getvalue().encode("utf-8-sig")


def read_gradebook(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """Read a gradebook that this or any earlier release of ``gpulib grade`` wrote.

    It may since have been edited in a spreadsheet, and saved as CSV in UTF-8. If the run that
    wrote it was stopped, there is a warning, and the students whom it did not reach have NaN.

    Returns
    -------
    pandas.DataFrame
        The file's columns, indexed by student. Names stay text, even those that look like numbers.

    Raises
    ------
    ValueError
        If the file is not a gradebook in UTF-8, a score is not a number, or the format is that of
        a later release.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "gradebook.csv")
    ...     _ = path.write_text("student,total,possible,format\\n007,18,22,1\\n")
    ...     read_gradebook(path)["total"].to_dict()
    {'007': 18}
    """
    import pandas as pd

    try:
        text = Path(path).read_bytes().decode("utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not in UTF-8; save it as 'CSV UTF-8'") from None
    heading = text.partition("\n")[0]
    separator = max(",;\t", key=heading.count)
    header, *rows = [*csv.reader(io.StringIO(text, newline=""), delimiter=separator)] or [[]]
    if missing := [name for name in (*BEFORE, "format") if name not in header]:
        raise ValueError(f"{path} is not a gradebook: its first line has no column {missing[0]}")
    for line, row in enumerate(rows, start=2):
        if any(row) and len(row) != len(header):
            raise ValueError(f"{path}, row {line}: {len(row)} cells under {len(header)} headings")
    table = pd.DataFrame([row for row in rows if any(row)], columns=header, dtype=object)
    numeric = {"total", "possible", "seed", "format", *(entry.exercise.id for entry in entries())}
    # An instructor's own exercises have their columns here, perhaps among others added by hand.
    scores = header[: header.index("notes")] if "status" in header and "notes" in header else []
    for name in header:
        if name in _TEXT:
            table[name] = table[name].map(lambda cell: cell.removeprefix("'"))
        elif name in numeric or name in scores:
            try:
                cells = table[name] if separator == "," else table[name].str.replace(",", ".")
                table[name] = pd.to_numeric(cells)
            except ValueError as error:
                if name in numeric:
                    raise ValueError(f"{path}, column {name}: {error}") from None
    if (table["format"] > FORMAT).any():
        raise ValueError(f"{path} has format {table['format'].max()}, which needs a later gpulib")
    if "status" in header and (left := (table["status"] == PENDING).sum()):
        warnings.warn(f"{path} is partial: {left} of {len(table)} are not graded yet", stacklevel=2)
    return table.set_index("student")
