"""Running just the part of a submission that one answer needs.

Only the statements that define the answer, or a name that it uses, are run. Calls of check(),
experiments, shell lines and the mistakes of other exercises therefore cost nothing, and the order
of the cells matters only between two definitions of a name.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

from gpulib.grading.cells import Cell
from gpulib.grading.guard import Guard
from gpulib.grading.numba_names import student_builtins
from gpulib.grading.statements import Statement, statements
from gpulib.runtime.fingerprints import digest

Program = list[Statement]


class Missing(Exception):
    """An answer is absent or cannot be read."""


class Answer(NamedTuple):
    """Where an answer is, and the ways to read it if it uses a name that is defined twice."""

    file: str
    others: list[str]  # The other files that answer the exercise.
    readings: list[Program]


def _history(name: str, among: Program) -> Program:
    """Return the last statement that binds a name, and those that change it afterwards."""
    found: Program = []
    for statement in among:
        if name in statement.binds:
            found = [statement]
        elif name in statement.changes and not (found and found[0].is_import):
            found.append(statement)
    return found


def behind(
    name: str, program: Program, scope_of: Callable[[str], Program] | None = None
) -> Program:
    """Return the statements behind a name. Functions look each name up in `scope_of` it first."""
    waiting = _history(name, program)
    needed = {statement for statement in program if "*" in statement.binds}
    while waiting:
        if (statement := waiting.pop()) in needed:
            continue
        needed.add(statement)
        earlier = program[: program.index(statement)]
        for used in statement.reads_now:
            waiting += _history(used, earlier) or _history(used, program)
        for used in statement.reads_later:
            scope = scope_of(used) if scope_of else program
            waiting += _history(used, scope if any(used in s.binds for s in scope) else program)
    return [statement for statement in program if statement in needed]


def readings(name: str, program: Program) -> list[Program]:
    """Return the different sets of statements that may be meant, the likeliest first.

    That is what the student's last check saw, if the cells ran from the top. But they may have
    checked again after running a later cell.
    """
    place = program.index(_history(name, program)[0])
    checks = [i for i in range(place, len(program)) if name in program[i].checks]
    home = [statement for statement in program if statement.cell == program[place].cell]

    def nearest_below(used: str) -> Program:
        below = (i for i in range(place, len(program)) if used in program[i].binds)
        return program[: next(below, place) + 1]

    scopes: list[Callable[[str], Program]]
    scopes = [lambda used: program[: max([place, *checks]) + 1], lambda used: home]
    found = (tuple(behind(name, program, s)) for s in scopes + [nearest_below] * (not checks))
    return [list(reading) for reading in dict.fromkeys(found)]


def locate(files: dict[str, list[Cell]], name: str, stub: str, live: bool = False) -> Answer:
    """Find the last file that answers an exercise. `stub` is the code that counts as no answer.

    If `live`, the cells are those that a notebook has run, in order, and nothing is in doubt.
    """
    blanks = {s.tree for s in statements("stub", stub) if not s.is_import}
    answered, seen = {}, False
    for file, cells in files.items():
        program = [s for cell, text in cells for s in statements(f"{file}, {cell}", text)]
        seen |= bool(_history(name, program))
        # A leftover copy of the stub never hides a real definition.
        written = {n for s in program if s.tree not in blanks and not live for n in s.binds}
        program = [s for s in program if not (s.tree in blanks and s.binds & written)]
        if any(s.tree not in blanks for s in _history(name, program)):
            answered[file] = program
    if not answered:
        raise NotImplementedError if seen else Missing(f"The submission does not define {name}.")
    *others, file = answered
    program = answered[file]
    ways = [behind(name, program)] if live else readings(name, program)
    return Answer(file, others, ways)


def fingerprint(reading: Program) -> str:
    """Hash an answer's code, apart from its imports, comments and the order of its parts."""
    return digest(sorted(statement.tree for statement in reading if not statement.is_import))


def run(waiting: Program, name: str, guard: Guard) -> Any:
    """Run statements in order, putting off any that use a name which a later one defines."""
    module = sys.modules["submission"] = ModuleType("submission")
    scope = vars(module)
    scope["__builtins__"] = student_builtins()
    while waiting:
        put_off = []
        for statement in waiting:
            if statement.code is None:
                raise Missing(statement.error)
            try:
                with guard.watching():
                    exec(statement.code, scope)
            except NameError:
                put_off.append(statement)
                if len(put_off) == len(waiting):
                    raise
        waiting = put_off
    if name not in scope:
        raise Missing(f"The submission does not define {name} at its top level.")
    return scope[name]
