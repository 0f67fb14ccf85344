"""What a kernel may not say, in a student's words and not the compiler's.

The tracer runs any Python. A compiled kernel has numbers, tuples and the arrays that it was given,
and can allocate nothing.
"""

import ast
import builtins
import inspect
import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from gpulib.grading.guard import is_own, is_students, reached
from gpulib.runtime.fingerprints import code_objects, outer_names
from gpulib.runtime.functions import Portable

_BUILTINS = "abs bool divmod enumerate float int len max min pow range round sum zip"
_NUMPY = (np.iinfo, np.finfo, np.sum, np.min, np.max)
_MODULES = ("math", "operator", "_operator", "numba", "gpulib.runtime")
_LOOP = "Write a loop that keeps what it needs in variables."
_FORMS = {
    ast.List: "makes a list. Give the values one by one, as in max(a, b), or use a tuple.",
    ast.Dict: "makes a dictionary. Use a buffer as a table.",
    ast.Set: "makes a set. Use a tuple, or a buffer of flags.",
    ast.JoinedStr: "makes a string. Only print may be given one.",
    ast.Try: "catches an exception, and there are none. Test with if.",
    **dict.fromkeys(
        (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp), f"has a comprehension. {_LOOP}"
    ),
}
_COMPLAINTS = {
    r"Unknown attribute '(\w+)'": "uses .{}, which compiled code lacks. Use arithmetic and loops.",
    r"Cannot unify .* for '(\w+)": "gives {} values of different kinds. Use two variables.",
    r"Cannot unify": "chooses between values of different kinds. Make them alike.",
    r"Can't unify return type": "returns values of different kinds. Make every return alike.",
    r"Untyped global name '(\w+)'": "uses {}, which only ordinary Python has.",
    r">>> (\w+)\(": "uses {} on values that compiled code cannot give it. " + _LOOP,
}


def _definition(portable: Portable) -> Any:
    """Return a function's tree, with the line numbers of its cell, or None if it has no source."""
    with suppress(OSError, TypeError, SyntaxError):
        lines, first = inspect.getsourcelines(portable.__wrapped__)
        tree = ast.increment_lineno(ast.parse(textwrap.dedent("".join(lines))), first - 1)
        return tree.body[0] if isinstance(tree.body[0], ast.FunctionDef) else None
    return None


class _WithoutPrints(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        prints = isinstance(node.value, ast.Call) and ast.unparse(node.value.func) == "print"
        return ast.copy_location(ast.Pass(), node) if prints else node


def _meaning(node: ast.AST, names: dict[str, Any]) -> Any:
    """Return what a dotted name from outside the function stands for, or None."""
    if isinstance(node, ast.Attribute) and isinstance(
        of := _meaning(node.value, names), ModuleType
    ):
        return getattr(of, node.attr, None)
    return names.get(node.id) if isinstance(node, ast.Name) else None


def _compiles(function: Any) -> bool:
    if function is None or isinstance(function, Portable | np.ufunc) or function in _NUMPY:
        return True
    if isinstance(function, type) and issubclass(function, np.generic | tuple | BaseException):
        return function is not tuple
    home = str(getattr(function, "__module__", None) or type(function).__module__)
    return home.startswith(_MODULES) or (
        home == "builtins" and function.__name__ in _BUILTINS.split()
    )


def _is_fixed(size: ast.AST, tree: ast.AST, names: dict[str, Any]) -> bool:
    """Say whether Numba knows this size as it compiles. It does no arithmetic on names."""
    if isinstance(size, ast.Tuple):
        return all(_is_fixed(side, tree, names) for side in size.elts)
    if isinstance(size, ast.Name) and size.id not in names:
        given = (s for s in ast.walk(tree) if isinstance(s, ast.Assign))
        values = [s.value for s in given if ast.unparse(s.targets[0]) == size.id]
        return len(values) == 1 and _is_fixed(values[0], ast.Pass(), names)
    literal = not any(isinstance(part, ast.Name) for part in ast.walk(size))
    return literal or isinstance(_meaning(size, names), int | tuple)


def _faults(portable: Portable) -> Iterator[tuple[int, str]]:
    if (tree := _definition(portable)) is None:
        return
    function, tree.decorator_list = portable.__wrapped__, []
    names = vars(builtins) | {name: get() for name, get in outer_names(function).items()}
    names = {k: v for k, v in names.items() if k not in function.__code__.co_varnames}
    nodes: list[Any] = list(ast.walk(_WithoutPrints().visit(tree)))
    # Python itself turns these lists into tuples.
    harmless = [node.iter for node in nodes if isinstance(node, ast.For)]
    harmless += [node.comparators[-1] for node in nodes if isinstance(node, ast.Compare)]
    for node in nodes:
        if type(node) in _FORMS and not (type(node) is ast.List and node in harmless):
            yield node.lineno, _FORMS[type(node)]
        elif isinstance(node, ast.Call):
            called = ast.unparse(node.func)
            sizes = [*node.args[:1], *(k.value for k in node.keywords if k.arg == "shape")]
            if inspect.isfunction(meant := _meaning(node.func, names)) and is_students(
                meant.__code__.co_filename
            ):
                mark = "@device, or in CUDA @cuda.jit(device=True)"
                yield node.lineno, f"calls {called}, an ordinary function. Mark that with {mark}."
            elif not _compiles(meant):
                yield node.lineno, f"calls {called}, which only ordinary Python has. {_LOOP}"
            elif called.endswith(("shared.array", "local.array")) and not all(
                _is_fixed(size, tree, names) for size in sizes
            ):
                advice = "Write a number, or the name of a constant that is set outside the kernel."
                yield node.lineno, f"gives {called} a size that it has to work out. {advice}"


def _at(portable: Portable, line: int, problem: str) -> str:
    lines, first = inspect.getsourcelines(portable.__wrapped__)
    text = lines[line - first].strip()[:200]
    return f"{portable.__name__} cannot be compiled, because it {problem}\nLine {line}: {text}"


def uncompilable(kernel: Portable) -> str | None:
    """Name the first thing in a kernel or its helpers that no compiler for kernels takes."""
    for portable in filter(is_own, reached(kernel)):
        if faults := sorted(_faults(portable)):
            return _at(portable, *faults[0])
    return None


def translated(kernel: Portable, error: Exception) -> str:
    """Say why a kernel failed to compile."""
    if found := uncompilable(kernel):
        return found
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    said = (
        says.format(*m.groups())
        for sign, says in _COMPLAINTS.items()
        if (m := re.search(sign, text))
    )
    problem = next(said, "does something that needs Python itself. Use numbers, tuples and loops.")
    for file, line in re.findall(r'File "([^"]+)", line (\d+)', text):
        for portable in filter(is_own, reached(kernel)):
            tree, name = _definition(portable), portable.__wrapped__.__code__.co_filename
            if tree and file.endswith(name) and tree.lineno <= int(line) <= tree.end_lineno:
                return _at(portable, int(line), problem)
    return f"{kernel.__name__} cannot be compiled, because it or a function that it calls {problem}"


def returns_a_value(kernel: Portable) -> bool:
    """Say whether a kernel tries to hand something back."""
    tree = _definition(kernel)
    returns = (node.value for node in ast.walk(tree or ast.Pass()) if isinstance(node, ast.Return))
    return any(value and ast.unparse(value) != "None" for value in returns)


def silence(kernel: Portable) -> None:
    """Take the prints out of a kernel and its helpers. The tracer has shown their output."""
    for portable in filter(is_own, reached(kernel)):
        old: CodeType = portable.__wrapped__.__code__
        if "print" in old.co_names and (tree := _definition(portable)):
            outer: Any = ast.parse(f"def outer({', '.join(old.co_freevars)}): pass")
            outer.body[0].body = [_WithoutPrints().visit(tree)]
            made = code_objects(compile(outer, old.co_filename, "exec"))
            with suppress(ValueError):  # A variable of its closure was only printed.
                portable.__wrapped__.__code__ = next(c for c in made if c.co_name == old.co_name)
                portable.forms.clear()
