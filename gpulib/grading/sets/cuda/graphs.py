"""CUDA on graphs: a warp for each vertex, and the queue of a breadth-first search."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpulib import generators
from gpulib.grading.exercise import Case, CudaExercise, Inputs, Unwritten
from gpulib.grading.inputs import Rng, graphs, ints, relabelled
from gpulib.grading.sets.cuda.shapes import covering, stub
from gpulib.grading.sets.cuda.warps import as_queue, require_queue
from gpulib.graph import Graph
from gpulib.runtime.intrinsics import WARP
from gpulib.verify.common import require


def _adjacency(g: Graph) -> np.ndarray:
    joined = np.zeros((g.n, g.n), bool)
    joined[tuple(g.edges.T)] = True
    return joined | joined.T


def _arrays(g: Graph) -> Inputs:
    offsets = ints([0, *np.cumsum(g.degrees)])
    return {"g": g, "offsets": offsets, "neighbors": ints(_adjacency(g).nonzero()[1])}


def _sums(g: Graph, value: object, threads: int) -> Inputs:
    arguments = _arrays(g) | {"value": ints(value), "total": Unwritten(g.n)}
    return arguments | covering(WARP * g.n, threads)


def _sum_cases(rng: Rng) -> Iterator[Case]:
    small = [(label, g) for label, g in graphs(rng, 1) if g.n <= 7]
    hubs = [("a hub", relabelled(generators.star(n), rng)) for n in (34, 100)]
    for label, g in small + hubs:
        yield label, _sums(g, rng.integers(1, 99, g.n), int(rng.choice([32, 64, 128])))


NEIGHBORS = CudaExercise(
    id="sum_by_warps",
    title="A warp for each vertex",
    points=3,
    statement="""
        Set `total[v]` to the sum of `value` over the neighbours of `v`, which fill `neighbors` from
        `offsets[v]` up to but excluding `offsets[v + 1]`. This is the heart of PageRank.

        With a thread for each vertex, one hub would keep the whole launch waiting. So the launch
        has a warp for each of the `n` vertices, and perhaps some to spare. Use no atomics. In the
        budget, `m` counts the edges and `degree` is the largest degree.
        """,
    stub=stub("sum_by_warps", "offsets, neighbors, value, total"),
    hints=(
        "The vertex is `cuda.grid(1) // 32`. Each lane takes every 32nd neighbour.",
        "Add up the 32 partial sums with shuffles, after the loop, where every lane arrives.",
    ),
    example=_sums(Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3)]), [1, 10, 100, 1000], 64),
    cases=_sum_cases,
    expected=lambda g, value: _adjacency(g) @ value,
    returns=("total",),
    measure=lambda g: {"degree": int(g.degrees.max())},
    budget={"work": "160 * n + 8 * m", "depth": "6 * (degree // 32) + 32", "atomics": "0"},
)


def _next_to(g: Graph, frontier: np.ndarray, level: np.ndarray) -> np.ndarray:
    return np.flatnonzero(_adjacency(g)[frontier].any(axis=0) & (level == -1))


def _level(g: Graph, sources: object, steps: int, threads: int) -> Inputs:
    """Return a search as it stands after some steps, or at its last level if that comes first."""
    level, frontier, step = np.full(g.n, -1, np.int32), ints(sources), 1
    level[frontier] = 0
    while step <= steps and len(found := _next_to(g, frontier, level)):
        level[found], frontier, step = step, ints(found), step + 1
    search = {"frontier": frontier, "step": step, "level": level}
    queue = {"queue": ints([-1] * g.n), "count": ints([0])}
    return _arrays(g) | search | queue | covering(len(frontier), threads)


def _level_cases(rng: Rng) -> Iterator[Case]:
    for label, g in graphs(rng, 1):
        yield label, _level(g, [rng.integers(g.n)], int(rng.integers(1, 3)), 32)
    wide = relabelled(generators.grid(16, 16), rng)
    yield "a wide frontier in a grid", _level(wide, rng.permutation(wide.n)[:100], 0, 64)


def _expanded(g: Graph, frontier: np.ndarray, step: int, level: np.ndarray) -> tuple[Any, ...]:
    found, after = _next_to(g, frontier, level), level.copy()
    after[found] = step
    return after, *as_queue(found, g.n)


def _is_expanded(g: Graph, frontier: np.ndarray, step: int, level: np.ndarray, result: Any) -> None:
    for v, wanted in enumerate(_expanded(g, frontier, step, level)[0]):
        require(result[0][v] == wanted, f"level[{v}] is {result[0][v]}, and should be {wanted}")
    require_queue("queue", result[1], result[2], _next_to(g, frontier, level).tolist())


FRONTIER = CudaExercise(
    id="expand_frontier",
    title="The frontier queue of BFS",
    points=3,
    statement="""
        Make one step of a breadth-first search, with a thread for each vertex in `frontier`.
        `level` is -1 at the vertices that have not been reached. Give each of those that is next
        to the frontier the level `step`, and put it in `queue` exactly once, in any order. Their
        number goes in `count[0]`, which starts at 0. Leave the other cells of `queue` at -1.

        Several threads may find the same vertex at once. `cuda.atomic.cas(level, u, old, new)`
        writes `new` only if the cell holds `old`, and returns what it held. Here you may also read
        a cell that others are changing. In the budget, `size` is the length of the frontier, `arcs`
        the sum of its degrees, and `degree` the largest of them.
        """,
    stub=stub("expand_frontier", "offsets, neighbors, frontier, step, level, queue, count"),
    hints=(
        "Of all the threads that try to swap -1 for `step`, just one gets -1 back.",
        "That thread reserves a place in the queue with `cuda.atomic.add`.",
    ),
    example=_level(Graph.from_edges([(0, 1), (0, 2), (1, 3), (2, 3), (2, 4), (4, 5)]), [0], 1, 32),
    cases=_level_cases,
    expected=_expanded,
    verify=_is_expanded,
    returns=("level", "queue", "count"),
    measure=lambda g, frontier: {
        "size": len(frontier),
        "arcs": int(g.degrees[frontier].sum()),
        "degree": int(g.degrees[frontier].max()),
    },
    budget={"work": "10 * arcs + 8 * size", "depth": "10 * degree + 12"},
    benign=("read-write",),
)
