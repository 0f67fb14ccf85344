"""Finding each student's files in a folder or a zip. A zip is read in memory, not unpacked."""

import hashlib
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from gpulib.grading import catalog, lms
from gpulib.grading.cells import (
    Cell,
    Unreadable,
    code_cells,
    defined,
    has_bare_id,
    stated_id,
    ticked,
)

LARGEST_FILE = 50 << 20  # bytes, once expanded
MAX_PER_STUDENT = 200 << 20
MAX_PER_CLASS, MAX_CLASS_CODE = 8 << 30, 500 << 20
MAX_CODE_FILES = 100  # for one student
MAX_MEMBERS = 50_000
# Browsers and mail programs add the last two endings.
_CODE = re.compile(r"\.(ipynb|py)(\.txt|\.json)?$", re.IGNORECASE)
_CLUTTER = re.compile(r"\.(?!\.?$).*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")
_WORK = re.compile(r"\.(ipynb|py|zip)\b", re.IGNORECASE)
_COPY = re.compile(r"(.*?)(?: ?\((\d{1,4})\)|-(\d{1,2}))?((?:\.[A-Za-z]+)+)?", re.DOTALL)
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)

File = tuple[tuple[str, ...], Callable[[], bytes]]  # The parts of its path, and how to read it.


@dataclass
class Submission:
    """One student's code by file, the oldest first, and a note on each file that was left out."""

    student: str
    files: dict[str, list[Cell]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    size: int = 0
    owner: lms.Owner | None = None
    ticked: set[str] = field(default_factory=set)  # The exercises that its outputs show as passed.

    def chapters(self) -> set[catalog.Key]:
        """Return the book's sets with an exercise that this submission defines."""
        names = set().union(*map(defined, self.files.values()))
        return {entry.chapter for entry in catalog.entries() if entry.exercise.id in names}

    def is_for_a_course(self) -> bool:
        """Say whether this was written in the notebook of an instructor's own set."""
        return any('use_set("' in text for cells in self.files.values() for _, text in cells)

    def stated_id(self, exercise: str) -> str:
        """Return the id that is stated in the newest file with an answer to this exercise."""
        blank = re.compile(rf"^{exercise} = \.\.\.$", re.MULTILINE)
        for cells in reversed(self.files.values()):
            if exercise in defined([(where, blank.sub("", text)) for where, text in cells]):
                return stated_id(cells)
        return ""

    def digest(self) -> str:
        """Hash the code, to tell later whether it has changed."""
        return hashlib.sha256(ascii(self.files).encode()).hexdigest()


def _capped(data: bytes) -> bytes:
    if len(data) > LARGEST_FILE:
        raise Unreadable(f"is larger than {LARGEST_FILE >> 20} MB; clear its outputs")
    return data


def _from_disk(path: Path) -> bytes:
    if path.is_symlink() or not path.is_file():
        raise Unreadable("is a link or a special file, and those are not followed")
    try:
        with path.open("rb") as stream:
            return _capped(stream.read(LARGEST_FILE + 1))
    except OSError as error:
        raise Unreadable(f"cannot be opened ({error.strerror})") from None


def _from_zip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise Unreadable("is protected by a password")
    # The other methods expand a whole chunk at once, however little is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("is compressed by an unusual method; make an ordinary zip")
    try:
        with archive.open(member) as stream:
            data = stream.read(LARGEST_FILE + 1)
    except _ZIP_FAULTS as error:
        raise Unreadable(f"is damaged in the zip ({error})") from None
    return _capped(data)


def _members(source: Path | io.BytesIO) -> list[File]:
    try:
        archive = zipfile.ZipFile(source)
    except _ZIP_FAULTS as error:
        raise Unreadable(f"is not a valid zip ({error})") from None
    if len(archive.infolist()) > MAX_MEMBERS:
        raise Unreadable(f"has more than {MAX_MEMBERS:,} files")
    found: list[File] = []
    for member in archive.infolist():
        name = member.filename.replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", ".", ".."))
        if parts and not name.endswith("/") and not any(map(_CLUTTER.fullmatch, parts)):
            found.append((parts, partial(_from_zip, archive, member)))
    return sorted(found, key=lambda file: file[0])


def _age(file: File) -> list[tuple[str, int]]:
    """Order files by name, but put a copy such as ``x (2).ipynb`` after what it is a copy of."""
    copies = (_COPY.fullmatch(part) for part in file[0])
    return [(f"{c[1]}{c[4] or ''}", int(c[2] or c[3] or 0)) for c in copies if c]


def _walk(folder: Path, above: tuple[str, ...] = ()) -> Iterator[File]:
    """Yield a folder's files. An empty or closed folder counts as one, so its student is listed."""

    def refuse(cause: str) -> bytes:
        raise Unreadable(cause)

    try:
        paths = [path for path in sorted(folder.iterdir()) if not _CLUTTER.fullmatch(path.name)]
        cause = "is an empty folder"
    except OSError as error:
        paths, cause = [], f"cannot be opened ({error.strerror})"
    if above and not paths:
        yield (*above, ""), partial(refuse, cause)
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path, (*above, path.name))
        else:
            yield (*above, path.name), partial(_from_disk, path)


def _add(submission: Submission, file: File, zipped: bool = False) -> None:
    parts, read = file
    name = "/".join(parts)
    is_zip = name.lower().endswith(".zip") and not zipped
    try:
        if parts[-1] and not is_zip and not _CODE.search(name):
            raise Unreadable("is not a notebook or a .py file")
        if submission.size > MAX_PER_STUDENT or len(submission.files) >= MAX_CODE_FILES:
            raise Unreadable("is past the limit on one student's files")
        submission.size += LARGEST_FILE  # This stands if the file turns out too large.
        data = read()
        submission.size += len(data) - LARGEST_FILE
        if is_zip:
            for inner, read_inner in sorted(_members(io.BytesIO(data)), key=_age):
                _add(submission, ((*parts, *inner), read_inner), zipped=True)
        else:
            while name in submission.files:  # A zip can hold one name twice.
                name += " (again)"
            submission.files[name] = code_cells(name, data)
            if has_bare_id(submission.files[name]):
                submission.notes.append(
                    f"{name} gives STUDENT_ID without quotes, so it is not used."
                )
            submission.ticked |= ticked(data)
    except Unreadable as error:
        submission.notes.append(f"{name} {error}.")


def _submission(student: str, files: list[File]) -> Submission:
    made = Submission(student)
    for file in files:
        _add(made, file)
    if len(made.notes) > 20:
        made.notes[20:] = [f"{len(made.notes) - 20} more files were left out."]
    return made


def _files(source: Path) -> list[File]:
    if not source.exists():
        raise ValueError(f"{source} does not exist")
    if source.is_dir():
        return list(_walk(source))
    if _CODE.search(source.name):
        return [((source.name,), partial(_from_disk, source.resolve()))]
    try:
        return _members(source)
    except Unreadable as error:
        raise ValueError(
            f"{source} {error}; give a folder, a zip, a notebook or a script"
        ) from None


def _is_wrapped(files: list[File]) -> bool:
    """Say whether everything lies in one folder that is the class's, and not one student's."""
    if len({parts[0] for parts, _ in files}) != 1 or any(len(parts) == 1 for parts, _ in files):
        return False
    if lms.owners([files[0][0][0]]):  # Moodle's folder for a class of one.
        return False
    code = [parts for parts, _ in files if _WORK.search(parts[-1])]
    ours = all(parts[-1].partition(".")[0] in catalog.names().values() for parts in code)
    return any(len(parts) > 2 for parts in code) or (len(code) > 1 and not ours)


def read_one(source: Path, student: str) -> Submission:
    """Read everything in a folder as one student's work."""
    return _submission(student, sorted(_files(source), key=_age))


def _by_student(
    files: list[File], layout: str
) -> Iterator[tuple[str, lms.Owner | None, list[File]]]:
    """Yield each student's name, their entry in a course's system, and their files in order."""
    owners = lms.owners(dict.fromkeys(parts[0] for parts, _ in files), layout)
    known: dict[str, list[File]] = {}
    groups: dict[tuple[str, bool], list[File]] = {}
    for file in sorted(files, key=lambda file: file[0][0]):
        top, is_folder = file[0][0], len(file[0]) > 1
        if top in owners:
            known.setdefault(owners[top].id, []).append(file)
        else:
            groups.setdefault((top, is_folder), []).append(file)
    for group in known.values():
        group.sort(key=lambda file: (owners[file[0][0]].upload, _age(file)))
        owner = owners[group[-1][0][0]]
        yield f"{owner.name} {owner.id}".strip(), owner, group
    short = {key: key[0] if key[1] else PurePosixPath(key[0]).stem for key in groups}
    work = {short[key]: key for key in groups if key[1] or _WORK.search(key[0])}
    for key in list(groups):  # A PDF beside a notebook of the same name is no second student.
        if not (key[1] or _WORK.search(key[0])) and short[key] in work:
            groups[work[short.pop(key)]] += groups.pop(key)
    taken = Counter(short.values())
    for key, group in groups.items():
        yield short[key] if taken[short[key]] == 1 else key[0], None, sorted(group, key=_age)


def read_class(source: Path, layout: str = "auto") -> list[Submission]:
    """Read a download from Canvas or Moodle, or else a submission from each entry of `source`."""
    files = _files(source)
    while not source.is_dir() and _is_wrapped(files):
        files = [(parts[1:], read) for parts, read in files]
    if not files:
        raise ValueError(f"{source} holds no submission")
    found, size, code = [], 0, 0
    for student, owner, group in _by_student(files, layout):
        found.append(made := _submission(student, group))
        made.owner, size = owner, size + made.size
        code += sum(len(text) for cells in made.files.values() for _, text in cells)
        if size > MAX_PER_CLASS or code > MAX_CLASS_CODE:
            raise ValueError(f"{source} is too large once expanded; grade the class in parts")
    return found
