"""Packing the gpulib that is running, which needs no source tree, build tool or network."""

import base64
import hashlib
import importlib.metadata
import io
import zipfile
from pathlib import Path

import gpulib

WHEEL = f"gpulib-{gpulib.__version__}-py3-none-any.whl"


def zipped(files: dict[str, bytes]) -> bytes:
    """Pack files, the same on every run. Scripts are made executable."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, so that the mode counts.
            member.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _description() -> dict[str, list[str]]:
    """Return the lines of each file that describes the wheel to pip."""
    installed = importlib.metadata.distribution("gpulib")
    metadata = ["Metadata-Version: 2.1", "Name: gpulib", f"Version: {gpulib.__version__}"]
    for key in ("Summary", "Requires-Python", "Provides-Extra"):
        metadata += [f"{key}: {value}" for value in installed.metadata.get_all(key) or ()]
    metadata += [f"Requires-Dist: {line}" for line in installed.requires or ()]
    points = []
    for group in sorted(installed.entry_points.groups):
        chosen = installed.entry_points.select(group=group)
        points += [f"[{group}]", *(f"{point.name} = {point.value}" for point in chosen)]
    kind = ["Wheel-Version: 1.0", "Generator: gpulib", "Root-Is-Purelib: true", "Tag: py3-none-any"]
    return {"METADATA": metadata, "WHEEL": kind, "entry_points.txt": points}


def wheel() -> bytes:
    """Return the contents of the file that `WHEEL` names."""
    package, info = Path(gpulib.__file__).parent, f"gpulib-{gpulib.__version__}.dist-info"
    files = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in [*sorted(package.rglob("*")), package.with_name("gpulib_networkx_info.py")]
        if path.suffix in (".py", ".typed", ".js", ".json", ".css", ".mplstyle")
    }
    for name, lines in _description().items():
        files[f"{info}/{name}"] = "\n".join([*lines, ""]).encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(content)}\n"
    return zipped(files | {f"{info}/RECORD": f"{record}{info}/RECORD,,\n".encode()})
