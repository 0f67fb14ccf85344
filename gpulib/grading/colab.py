"""Fitting a notebook of the book for Colab: a GPU runtime, the set-up cell, and links."""

import json
import posixpath
import re
from pathlib import Path
from typing import Any, NamedTuple

COLAB = "https://colab.research.google.com"

# Every name is local, so that none can clash with a chapter's or be taken for an answer.
# pip is held to the versions that are present: it may add a package (Colab has no jedi),
# and it fails sooner than replace one.
_CELL = """\
# @title Set up: install gpulib if it is missing, and upgrade nothing
def set_up_gpulib():
    import importlib.util
    import subprocess
    import sys
    import tempfile
    from pathlib import Path

    if getattr(importlib.util.find_spec("gpulib"), "origin", None):
        return
    folder, pip = Path(tempfile.mkdtemp()), [sys.executable, "-m", "pip"]
{source}
    (folder / "keep.txt").write_bytes(subprocess.check_output([*pip, "list", "--format=freeze"]))
    command = [*pip, "install", "--quiet", "--constraint", folder / "keep.txt", source]
    if (done := subprocess.run(command, capture_output=True, text=True)).returncode:
        raise RuntimeError(f"gpulib could not be installed:\\n{{done.stdout}}{{done.stderr}}")
    importlib.invalidate_caches()


set_up_gpulib()"""

# A second download is saved as "...-any (1).whl", a name that pip refuses.
_FROM_WHEEL = """\
    ask = "Upload gpulib's .whl file, from the book's Setting up page, beside this notebook."
    if not any(Path().glob("gpulib-*.whl")) and "google.colab" in sys.modules:
        print(ask)
        importlib.import_module("google.colab.files").upload()
    if not (wheel := max(Path().glob("gpulib-*.whl"), key=lambda p: p.stat().st_mtime, default=0)):
        raise FileNotFoundError(f"{ask} Then run this cell again.")
    source = folder / f"{wheel.name.partition('-any')[0]}-any.whl"
    source.write_bytes(wheel.read_bytes())"""

_LINK = re.compile(r"\]\(([\w./-]+\.(?:ipynb|md))(?:#[^)\s]*)?\)")


class Address(NamedTuple):
    """Where the repository is published."""

    url: str
    branch: str = "main"


def read_address(root: Path) -> Address | None:
    """Return the address in the ``_config.yml`` of a checkout, if it has one."""
    if not (config := root / "_config.yml").exists():
        return None
    import yaml  # Jupyter Book brings it, and only the book's authors come here.

    found = yaml.safe_load(config.read_text("utf-8")).get("repository")
    return Address(found["url"], found.get("branch", "main")) if found and found["url"] else None


def set_up_cell(address: Address | None) -> str:
    """Return the code that installs gpulib from the address, or with none from a wheel."""
    if address is None:
        return _CELL.format(source=_FROM_WHEEL)
    return _CELL.format(source=f"    source = {json.dumps(f'git+{address.url}@{address.branch}')}")


def _links(prose: str, folder: str, address: Address) -> str:
    """Give in full the relative links of a notebook, which a copy in Colab cannot follow."""
    targets = {posixpath.normpath(f"{folder}/{target}") for target in _LINK.findall(prose)}
    on_colab = address.url.replace("https://github.com", f"{COLAB}/github")
    found = []
    for target in sorted(targets, key=lambda name: (not name.startswith("notebooks/"), name)):
        place, name = posixpath.split(posixpath.splitext(target)[0])
        if target.endswith(".ipynb"):
            kind = "exercises" if place == "exercises" else "chapter"
            label, site = f"{kind} {name.partition('_')[0].lstrip('0')}", on_colab
        else:
            label, site = name, address.url
        found.append(f"[{label}]({site}/blob/{address.branch}/{target})")
    return f"*Links for Colab:* {' · '.join(found)}" if found else ""


def _cell(kind: str, name: str, text: str, **metadata: str) -> dict[str, Any]:
    cell = {"cell_type": kind, "id": name, "source": text.splitlines(keepends=True)}
    extra: dict[str, Any] = {"execution_count": None, "outputs": []} if kind == "code" else {}
    # The web book leaves the cell out. Its second tag survives a trip through Jupytext.
    return cell | extra | {"metadata": {**metadata, "tags": ["remove-cell", "colab"]}}


def stamped(text: str, folder: str, address: Address | None) -> str:
    """Return a notebook of `folder` with its metadata, set-up cell and links up to date."""
    whole = json.loads(text)
    cells = [cell for cell in whole["cells"] if "colab" not in cell["metadata"].get("tags", ())]
    added = [_cell("code", "colab-set-up", set_up_cell(address), cellView="form")]
    prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    if address and (links := _links(prose, folder, address)):
        added.insert(0, _cell("markdown", "colab-links", links))
    after_title = int(bool(cells) and cells[0]["cell_type"] == "markdown")
    whole["cells"] = [*cells[:after_title], *added, *cells[after_title:]]
    whole["metadata"] |= {"accelerator": "GPU", "colab": {"gpuType": "T4"}}
    return json.dumps(whole, indent=1, ensure_ascii=False, sort_keys=True) + "\n"
