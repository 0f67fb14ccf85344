"""The exercises in plain CUDA, which go with chapter 2."""

from gpulib.grading.exercise import ExerciseSet
from gpulib.grading.sets.cuda.blocks import BLOCK_SCAN, BLOCK_SUMS, HISTOGRAM
from gpulib.grading.sets.cuda.graphs import FRONTIER, NEIGHBORS
from gpulib.grading.sets.cuda.threads import DEGREES, STRIDE, THROUGH
from gpulib.grading.sets.cuda.tiles import ROOTS, TRANSPOSE, WINDOWS
from gpulib.grading.sets.cuda.warps import LEAVES, MINIMA, RANKS

SET = ExerciseSet(
    title="CUDA",
    introduction="""
        Here you write CUDA itself, with nothing of gpulib in between. You will start with one
        thread for each cell, learn to share memory within a block and registers within a warp, and
        end with one level of a breadth-first search. Three of the kernels are written for you, each
        with a fault to mend.
        """,
    exercises=(
        *(DEGREES, STRIDE, THROUGH),
        *(WINDOWS, ROOTS, TRANSPOSE),
        *(HISTOGRAM, BLOCK_SUMS, BLOCK_SCAN),
        *(MINIMA, RANKS, LEAVES),
        *(NEIGHBORS, FRONTIER),
    ),
)
