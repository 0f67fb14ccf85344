"""Graded exercises: `check`, `show` and `score` for students, and the gradebook for instructors.

The command ``gpulib grade`` grades a class, ``gpulib autograder`` packs the grader for Gradescope,
and ``gpulib notebook`` writes the notebook for an instructor's own set.
"""

from gpulib.grading.gradebook import read_gradebook
from gpulib.grading.student import check, score, show, use_set

__all__ = ["check", "read_gradebook", "score", "show", "use_set"]
