"""What the lanes of a warp work out together, with shuffles and votes."""

from typing import Any

import numpy as np

from gpulib.grading.exercise import CudaExercise, Inputs, Unwritten
from gpulib.grading.inputs import ints
from gpulib.grading.sets.cuda.shapes import covering, each_size, in_groups, stub
from gpulib.runtime.intrinsics import WARP
from gpulib.verify.common import require


def _minima(x: np.ndarray, threads: int) -> Inputs:
    return {"x": x, "least": Unwritten(-(-len(x) // WARP))} | covering(len(x), threads)


MINIMA = CudaExercise(
    id="warp_minima",
    title="Shuffle within a warp",
    points=2,
    statement="""
        There is a thread for each cell of `x`, and the cells are below 1000. Set `least[w]` to the
        least of the 32 cells of warp `w`, or of as many as it has. Blocks are made of whole warps,
        and some warps may have no cell at all.

        Use neither shared memory nor atomics. With
        `cuda.shfl_down_sync(0xFFFFFFFF, value, gap)`, each lane gets the `value` of the lane `gap`
        places after it, or its own if there is none.
        """,
    stub=stub("warp_minima", "x, least"),
    hints=(
        "Five shuffles bring the least value to lane 0. A thread's lane is `cuda.laneid`.",
        "A lane past the end must still shuffle. Give it a value that cannot win.",
    ),
    example=_minima(ints([7, 4, 9, 2, 8]), 32),
    cases=each_size(_minima, (1, 999), (-999, 9)),
    expected=lambda x: [part.min() for part in in_groups(x, WARP)],
    returns=("least",),
    budget={"work": "3 * n", "depth": "14", "atomics": "0", "shared": "0"},
)


def _ranks(flag: np.ndarray, threads: int) -> Inputs:
    return {"flag": flag, "rank": Unwritten(len(flag))} | covering(len(flag), threads)


RANKS = CudaExercise(
    id="ranks_by_ballot",
    title="Count with one vote",
    points=2,
    statement="""
        There is a thread for each cell of `flag`, which holds 0 or 1. Set `rank[i]` to the number
        of 1s that come before cell `i` in its warp. Blocks are made of whole warps.

        A scan by shuffles would take five steps, and you have time for one.
        `cuda.ballot_sync(0xFFFFFFFF, vote)` gives every lane a word whose bit `k` is the vote of
        lane `k`, and `cuda.popc(word)` counts a word's 1s.
        """,
    stub=stub("ranks_by_ballot", "flag, rank"),
    hints=("`(1 << cuda.laneid) - 1` has a 1 for each earlier lane.",),
    example=_ranks(ints([1, 0, 1, 1, 0, 1]), 32),
    cases=each_size(_ranks, (0, 1), (1, 1)),
    expected=lambda flag: np.concatenate([x.cumsum() - x for x in in_groups(flag, WARP)]),
    returns=("rank",),
    budget={"work": "4 * n", "depth": "5", "atomics": "0", "shared": "0"},
)


def require_queue(name: str, queue: Any, count: Any, wanted: list[int]) -> None:
    """Require a queue to hold the wanted vertices in any order, and -1 after them."""
    for v in sorted(set(queue) - {-1}):
        require(v in wanted, f"{name} holds {v}, which does not belong there")
        require(queue.count(v) == 1, f"{name} holds {v} more than once")
    for v in wanted:
        require(v in queue, f"{name} lacks vertex {v}")
    require(-1 not in queue[: len(wanted)], f"{name} has a gap before its last vertex")
    require(count == [len(wanted)], f"count[0] is {count[0]}, and should be {len(wanted)}")


def as_queue(vertices: np.ndarray, size: int) -> tuple[np.ndarray, list[int]]:
    """Return a queue of `size` cells that holds the vertices, and its count."""
    return ints([*vertices, *[-1] * (size - len(vertices))]), [len(vertices)]


def _leaves(degree: np.ndarray, threads: int) -> Inputs:
    arguments = {"degree": degree, "leaves": ints([-1] * len(degree)), "count": ints([0])}
    return arguments | covering(len(degree), threads)


def _are_leaves(degree: np.ndarray, result: Any) -> None:
    require_queue("leaves", result[0], result[1], np.flatnonzero(degree == 1).tolist())


LEAVES = CudaExercise(
    id="queue_leaves",
    title="One atomic for a warp",
    points=3,
    statement="""
        There is a thread for each vertex, in blocks of whole warps. Put the vertices of degree 1 at
        the front of `leaves`, in any order, and their number in `count[0]`. The count starts at 0.
        Leave the other cells of `leaves` at -1.

        `cuda.atomic.add(count, 0, k)` returns the old count, and so reserves `k` places. If every
        leaf reserved its own, they would all queue at one cell. Aggregate the atomics: let one lane
        reserve the places for its whole warp.
        """,
    stub=stub("queue_leaves", "degree, leaves, count"),
    hints=(
        "One vote tells every lane how many leaves the warp has, and how many come before it.",
        "`cuda.shfl_sync(0xFFFFFFFF, start, 0)` gives every lane the `start` of lane 0.",
    ),
    example=_leaves(ints([3, 1, 2, 1, 1]), 32),
    cases=each_size(_leaves, (0, 2), (1, 1)),
    expected=lambda degree: as_queue(np.flatnonzero(degree == 1), len(degree)),
    verify=_are_leaves,
    returns=("leaves", "count"),
    budget={"work": "4 * n + 8 * blocks", "depth": "20", "atomics": "blocks * threads // 32"},
)
