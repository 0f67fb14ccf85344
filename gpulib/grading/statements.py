"""Cutting a cell into top-level statements, and finding the names that each one touches."""

import __future__

import ast
import dis
import linecache
import re
from dataclasses import dataclass, field
from types import CodeType

from gpulib.runtime.fingerprints import code_objects

_MAGIC = re.compile(r"^([ \t]*)(?:(?:\w+[ \t]*=[ \t]*)?(?:!(?!=)|%%?[A-Za-z]).*|[\w.]+\?+|\?.*)$")
_NOT_PYTHON = re.compile(r"\s*%%(?!time\b|capture\b|prun\b)")
_STARTS = re.compile(r"(?!(else|elif|except|finally)\b)[@\w]")
_DEFINES = re.compile(r"^(?:def|class)\s+(\w+)|^(\w+)\s*=", re.MULTILINE)
_MUTATORS = {"append", "extend", "insert", "update", "add", "sort", "reverse", "pop", "remove"}
_IMPORTS = (ast.Import, ast.ImportFrom)
_PLAIN = (ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AnnAssign, *_IMPORTS)


@dataclass(eq=False)
class Statement:
    """One top-level statement, and the global names that it touches."""

    cell: str
    code: CodeType | None = None
    error: str = ""
    tree: str = ""
    is_import: bool = False
    binds: set[str] = field(default_factory=set)  # Given a new value, whatever they held.
    changes: set[str] = field(default_factory=set)
    reads_now: set[str] = field(default_factory=set)
    reads_later: set[str] = field(default_factory=set)  # In the bodies of its functions.
    checks: set[str] = field(default_factory=set)  # The exercises that it calls `check` on.


def outline(node: ast.AST) -> str:
    """Describe code apart from its layout, comments and docstrings, alike in every Python."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return ""
    words = [value for _, value in ast.iter_fields(node) if isinstance(value, str | int | float)]
    return f"{type(node).__name__}{words}({''.join(map(outline, ast.iter_child_nodes(node)))})"


def _statement(node: ast.stmt, cell: str) -> Statement:
    flags = __future__.annotations.compiler_flag
    code = compile(ast.Module([node], []), f"<{cell}>", "exec", flags, dont_inherit=True)
    made = Statement(cell, code, tree=outline(node), is_import=isinstance(node, _IMPORTS))
    for inner in code_objects(code):
        for op in dis.get_instructions(inner):
            if op.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
                (made.reads_now if inner is code else made.reads_later).add(op.argval)
            elif op.opname in ("STORE_NAME", "STORE_GLOBAL") and inner is code:
                (made.binds if isinstance(node, _PLAIN) else made.changes).add(op.argval)
    for part in () if isinstance(node, ast.FunctionDef | ast.ClassDef) else ast.walk(node):
        stored = isinstance(part, ast.Subscript) and isinstance(part.ctx, ast.Store)
        if stored or (isinstance(part, ast.Attribute) and part.attr in _MUTATORS):
            while isinstance(part, ast.Subscript | ast.Attribute):
                part = part.value
            made.changes |= {part.id} if isinstance(part, ast.Name) else set()
        elif isinstance(part, ast.ImportFrom) and part.names[0].name == "*":
            made.binds.add("*")
        elif isinstance(part, ast.Call) and ast.unparse(part.func).rpartition(".")[2] == "check":
            made.checks |= {str(a.value) for a in part.args if isinstance(a, ast.Constant)}
    return made


def _parse(lines: list[str], start: int, cell: str) -> list[Statement]:
    """Parse the lines, taking any that Python rejects for IPython's commands if they look so."""
    lines = [""] * start + lines
    while True:
        try:
            return [_statement(node, cell) for node in ast.parse("\n".join(lines)).body]
        except SyntaxError as error:
            at = (error.lineno or 0) - 1
            if not (0 <= at < len(lines) and (magic := _MAGIC.match(lines[at]))):
                raise
            lines[at] = f"{magic[1]}pass"
            while magic and magic[0].endswith("\\") and (at := at + 1) < len(lines):
                magic, lines[at] = re.match(".*", lines[at]), ""


def statements(cell: str, text: str) -> list[Statement]:
    """Cut a cell into statements. A syntax error spoils only the definition that it is in."""
    lines = text.split("\n")
    linecache.cache[f"<{cell}>"] = (len(text), None, [f"{line}\n" for line in lines], f"<{cell}>")
    if _NOT_PYTHON.match(text):
        return []
    try:
        return _parse(lines, 0, cell)
    except (SyntaxError, ValueError, RecursionError):
        pass
    starts, decorated, found = [0], False, []
    for k, line in enumerate(lines):
        if _STARTS.match(line):
            starts += [k] * (k > 0 and not decorated)
            decorated = line.startswith("@")
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        try:
            found += _parse(lines[start:stop], start, cell)
        except (SyntaxError, ValueError, RecursionError) as error:
            names = {a or b for a, b in _DEFINES.findall("\n".join(lines[start:stop]))}
            at = min(getattr(error, "lineno", None) or start + 1, len(lines))
            cause = f"{getattr(error, 'msg', error)}\nLine {at}: {lines[at - 1].strip()[:200]}"
            found.append(Statement(cell, error=f"Syntax error in {cell}: {cause}", binds=names))
    return found
