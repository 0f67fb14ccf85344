"""The double-ended queue, with made-up speeds."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from gpulib.grading.exercise import HandExercise, Inputs, PythonExercise
from gpulib.grading.inputs import Rng, ints


def _schedule(sizes: np.ndarray) -> tuple[list[int], int]:
    waiting, free, worker = deque(range(len(sizes))), [0, 0, 0], [0] * len(sizes)
    while waiting:
        who = free.index(min(free))
        unit = waiting.pop() if who else waiting.popleft()
        free[who] += int(sizes[unit]) if who else 1 + int(sizes[unit]) // 4
        worker[unit] = who
    return worker, max(free)


def _own_sizes(rng: Rng) -> Inputs:
    count, largest = rng.integers(9, 13), rng.integers(20, 45)
    return {"sizes": ints(np.sort(1 + rng.permutation(largest)[:count])[::-1])}


QUEUE_BY_HAND = HandExercise(
    id="queue_by_hand",
    title="Run the queue",
    points=2,
    statement="""
        Three imaginary workers share a queue of units with the given `sizes`. Worker 0 takes from
        the large end, and spends $1 + w / 4$ ticks on a unit of size $w$, with the division rounded
        down. Workers 1 and 2 take from the small end, and spend $w$ ticks. All start at tick 0, and
        take another unit as soon as they are free. If several are free at once, the one with the
        lowest number goes first.

        Give the worker that does each unit, and the tick at which the whole job ends.
        """,
    stub="""
        # (worker, end): a list in the order of the sizes, and a number
        queue_by_hand = ...
        """,
    hints=(
        "Keep the tick at which each worker will next be free, and always move the earliest.",
        "The job is not over when the queue is empty. Who is still working?",
    ),
    example={"sizes": ints([8, 4, 3, 1])},
    given={"sizes": ints([24, 20, 16, 12, 9, 8, 6, 5, 3, 2])},
    expected=_schedule,
    vary=_own_sizes,
    returns=("worker", "end"),
)


def _timed(sizes: np.ndarray, speed: int, set_up: int) -> Inputs:
    def fast(k: int) -> int:
        return int((set_up + sizes[: int(k)] // speed).sum())

    def slow(k: int) -> int:
        return int(sizes[int(k) :].sum())

    trials = {"fast": fast, "slow": slow}
    return {"n": len(sizes), "sizes": sizes, "speed": speed, "set_up": set_up} | trials


def _jobs(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield "no units", _timed(ints([]), 2, 1)
    yield "a large end that is no help", _timed(ints([3, 2, 1]), 2, 50)
    yield "a small end that is no help", _timed(ints([90, 80, 70]), 50, 1)
    for n in (1, 2, 2, 3, 3, 4, 5, 6, 7, 9, 12, 20, 100, 400):
        sizes = ints(np.sort(rng.integers(1, 100, n))[::-1])
        yield f"{n} units", _timed(sizes, int(rng.integers(1, 10)), int(rng.integers(1, 5)))


def _best_end(sizes: np.ndarray, speed: int, set_up: int) -> int:
    job = _timed(sizes, speed, set_up)
    return min(max(job["fast"](k), job["slow"](k)) for k in range(len(sizes) + 1))


MEETING = PythonExercise(
    id="best_meeting",
    title="Where should the ends meet?",
    points=3,
    statement="""
        To judge a queue's schedule, we want the best that any meeting point could have given.
        There are `n` units. Suppose that the large end does the first $k$, and the small end does
        the rest, for some $k$ from 0 to $n$. Then `fast(k)` is the tick at which the large end
        finishes, and `slow(k)` that at which the small end does. The first rises with $k$, and the
        second falls. Return the earliest tick at which both can have finished.

        Each call stands for a trial run, so you may make only $O(\\log n)$ of them, counting those
        of both functions together. You never see `sizes`, `speed` or `set_up`, from which the
        made-up ticks come: a unit of size `w` takes `set_up + w // speed` at the large end, and `w`
        at the small.
        """,
    stub="""
        def best_meeting(n, fast, slow):
            raise NotImplementedError
        """,
    hints=(
        "Search for the least k at which the large end is no longer the first to finish.",
        "The best meeting point is on one side of that crossing or the other. Try both.",
    ),
    example=_timed(ints([15, 13, 11, 9, 7, 5, 3, 1]), 4, 1),
    cases=_jobs,
    expected=_best_end,
    returns=("end",),
    budget={"calls": "4 * log(n + 1) + 8"},
)
