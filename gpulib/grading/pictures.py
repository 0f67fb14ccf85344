"""Drawing an input, with the expected result and the student's."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib import viz
from gpulib.grading.exercise import Exercise, Inputs, size_of, with_inputs
from gpulib.graph import Graph
from gpulib.viz.output import image, to_svg
from gpulib.viz.style import literal, tint

COLUMNS = 14
MAX_VERTICES = 1000
MAX_CELLS = 100_000
_KINDS = {"write": ("s", "orange", 70), "atomic": ("D", "green", 40), "read": ("o", "blue", 24)}


def _row(value: Any) -> list[Any] | None:
    """Return a value as a row of cells, if it is a flat array of ordinary numbers."""
    if (len(value) if isinstance(value, list) else getattr(value, "size", 0)) > MAX_CELLS:
        return None
    row = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(row, list):
        row = [x.item() if isinstance(x, np.generic) else x for x in row]
    flat = isinstance(row, list) and all(isinstance(x, int | float) for x in row)
    return [x if abs(x) < 1e19 else "…" for x in row] if flat and row else None


def _graphs(exercise: Exercise, inputs: Inputs) -> Iterator[tuple[Any, str]]:
    if exercise.draw:
        if size_of(inputs) <= 4 * MAX_VERTICES:
            yield with_inputs(exercise.draw, inputs), "The input."
        return
    for name, value in inputs.items():
        if isinstance(value, Graph) and 0 < value.n <= MAX_VERTICES:
            alt = f"The graph {name}, with {value.n} vertices and {value.m} edges."
            yield viz.draw_graph(value, title=name), alt
    if 0 < len(parent := inputs.get("parent", ())) <= MAX_VERTICES:
        edges = [(v, above) for v, above in enumerate(parent) if above not in (-1, v)]
        forest = Graph.from_edges(edges, len(parent))
        ax = viz.draw_graph(forest, viz.tree_layout(parent), title="parent (roots at the top)")
        yield ax, f"The forest that parent describes, with {len(parent)} vertices."


def _arrays(
    exercise: Exercise, inputs: Inputs, expected: Inputs, actual: Inputs
) -> Iterator[tuple[Any, str]]:
    """Draw the arrays in rows; long ones only around the first cell that differs."""
    rows = {name: row for name, value in inputs.items() if (row := _row(value))}
    wrong = {}
    for name, value in expected.items():
        if right := _row(value):
            rows[f"expected {name}"] = right
        if yours := _row(actual.get(name)):
            rows[f"your {name}"] = yours
            pairs = enumerate(zip(yours, right or [], strict=False))
            wrong[f"your {name}"] = [i for i, (a, b) in pairs if a != b and not exercise.verify]
    if not rows:
        return
    first = min((cells[0] for cells in wrong.values() if cells), default=0)
    length = max(map(len, rows.values()))
    start = max(0, min(first - COLUMNS // 2, length - COLUMNS))
    shown = range(start, min(start + COLUMNS, length))
    marks = [(name, i - start) for name, cells in wrong.items() for i in cells if i in shown]
    ax = viz.draw_array(
        {name: row[shown.start : shown.stop] for name, row in rows.items()},
        index=shown,
        states={"differs": marks} if marks else None,
        title=f"Cells {start} to {shown[-1]} of {length}" if length > COLUMNS else None,
    )
    yield ax, f"The arrays {', '.join(rows)}, in rows."


def pictures(exercise: Exercise, inputs: Inputs, expected: Inputs, actual: Inputs) -> str:
    """Return the images as HTML."""
    drawn = [*_graphs(exercise, inputs), *_arrays(exercise, inputs, expected, actual)]
    return "".join(image(ax.figure, to_svg(ax.figure), alt) for ax, alt in drawn)


def _checked(touches: Any) -> tuple[str, str, list[tuple[int, str, int]], list[int]] | None:
    """Take what the student's process sent, if it has the right form."""
    match touches:
        case {"title": str(title), "axis": str(axis), "rows": list(rows), "marked": list(marked)}:
            found = [tuple(row) for row in rows[:1000] if isinstance(row, list)]
            found = [row for row in found if tuple(map(type, row)) == (int, str, int)]
            kept: Any = [row for row in found if row[1] in _KINDS]
            if kept:
                return title[:70], axis[:10], kept, [x for x in marked[:1] if type(x) is int]
    return None


def touches_picture(touches: Any) -> str:
    """Draw which thread touched which cell, bank or sector, and return the image as HTML."""
    if not (checked := _checked(touches)):
        return ""
    title, axis, rows, marked = checked
    threads = sorted({thread for thread, _, _ in rows})[:32]
    columns = sorted({*marked, *(range(32) if axis == "bank" else (x for _, _, x in rows))})[:32]
    fig, ax = viz.figure(figsize=(6, 1.7 + 0.17 * max(len(threads), 4)))
    for kind, (marker, color, size) in _KINDS.items():
        drawn = [(x, t) for t, its, x in rows if its == kind and t in threads and x in columns]
        if places := [(columns.index(x), threads.index(t)) for x, t in drawn]:
            style = {"marker": marker, "color": viz.COLORS[color], "s": size, "linestyle": "solid"}
            ax.scatter(*zip(*places, strict=True), label=kind, zorder=3, **style)
    for x in set(marked) & set(columns):
        at = columns.index(x)
        ax.axvspan(
            at - 0.5, at + 0.5, facecolor=tint(viz.COLORS["red"]), linestyle="solid", zorder=0
        )
    ax.set_xticks(range(len(columns)), columns, fontsize=8, rotation=90 * (len(columns) > 17))
    ax.set_yticks(range(len(threads)), threads, fontsize=8)
    ax.set(xlim=(-0.7, len(columns) - 0.3), ylim=(len(threads) - 0.3, -0.7))
    ax.set(xlabel=literal(axis), ylabel="thread")
    ax.set_title(literal(title))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)
    shaded = f" The {axis} at fault, {marked[0]}, is shaded." if marked else ""
    return image(fig, to_svg(fig), f"{title}. A row for each thread shows its {axis}s.{shaded}")
