"""Coalescing and radix sort, on paper."""

import numpy as np

from gpulib.grading.exercise import HandExercise, Inputs
from gpulib.grading.inputs import Rng, ints
from gpulib.grading.personal import until


def _sectors(indices: list[str]) -> list[int]:
    return [len({eval(index, {"t": t}) // 8 for t in range(32)}) for index in indices]


def _own_indices(rng: Rng) -> Inputs:
    ways = rng.integers(2, 5)
    indices = [
        f"t + {8 * rng.integers(3) + rng.integers(1, 8)}",
        f"{rng.choice([31, 34, 39, 44, 47, 63])} - t",
        f"{rng.integers(2, 8)} * t",
        f"{rng.integers(9, 50)} * t",
        f"t // {rng.integers(2, 7)}",
        f"{10 * rng.integers(5, 16)} * (t % {ways}) + t // {ways}",
    ]
    return {"indices": [indices[k] for k in rng.permutation(len(indices))]}


SECTORS = HandExercise(
    id="sectors_by_hand",
    title="Count the sectors",
    points=2,
    statement="""
        A GPU fetches memory in *sectors* of 32 bytes. In an int32 array `x`, cells 0 to 7 share
        the first sector, cells 8 to 15 the second, and so on. When the 32 threads of a warp,
        $t = 0, \\dots, 31$, all execute one read, each sector that any of them touches is fetched
        once.

        For each expression in `indices`, give the number of sectors fetched by `x[expression]`.
        """,
    stub="""
        # sectors: a list with a number for each expression
        sectors_by_hand = ...
        """,
    hints=(
        "Cell i lies in sector `i // 8`. Count the different values that this takes.",
        "It makes no difference which thread reads which cell, only which cells are read.",
    ),
    example={"indices": ["t", "0"]},
    given={"indices": ["t + 3", "31 - t", "3 * t", "40 * t", "t // 4", "100 * (t % 2) + t // 2"]},
    vary=_own_indices,
    expected=_sectors,
    returns=("sectors",),
)


def _passes(keys: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(keys[np.argsort(keys % base, kind="stable")] for base in (4, 16))


def _own_keys(rng: Rng) -> Inputs:
    """Draw keys with every digit, some of which tie in both passes with the larger one first."""

    def suits(keys: np.ndarray) -> bool:
        ordered = _passes(keys)[1]
        falling_ties = (np.diff(ordered % 16) == 0) & (np.diff(ordered) < 0)
        return falling_ties.sum() >= 2 and len(set(keys % 4)) == len(set(keys // 4 % 4)) == 4

    return {"keys": until(lambda: ints(rng.permutation(64)[:10]), suits)}


RADIX = HandExercise(
    id="radix_by_hand",
    title="Two passes of a radix sort",
    points=2,
    statement="""
        A radix sort with 2-bit digits sorts 6-bit keys in three passes. Pass 1 orders the keys by
        `key % 4`, pass 2 orders the result by `key // 4 % 4`, and pass 3 by `key // 16`. Every pass
        is *stable*: keys with equal digits keep their order.

        Give the list of keys after pass 1 and after pass 2.
        """,
    stub="""
        # (after_one, after_two): two lists
        radix_by_hand = ...
        """,
    hints=(
        "Write each key in base 4 first: 27 is 123.",
        "After pass 2 the keys are in order of `key % 16`, and those that tie are as they came.",
    ),
    example={"keys": ints([6, 17, 4, 2])},
    given={"keys": ints([45, 18, 7, 60, 29, 2, 39, 52, 13, 24])},
    vary=_own_keys,
    expected=_passes,
    returns=("after_one", "after_two"),
)
