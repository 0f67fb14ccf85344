"""The exercises of chapter 2."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch02_preliminaries.arrays import CHILDREN, ROWS, RUNS
from gpulib.grading.sets.ch02_preliminaries.by_hand import RADIX, SECTORS
from gpulib.grading.sets.ch02_preliminaries.search import PATHS

SET = ExerciseSet(
    title="Preliminaries",
    introduction="""
        You will count memory transactions and trace a radix sort by hand, coalesce a kernel, build
        with scan, compaction and atomics, and make breadth-first search answer a new question.
        """,
    exercises=(SECTORS, RADIX, ROWS, RUNS, CHILDREN, PATHS),
    problems=(
        Problem(
            "A scan by pairs",
            r"""
            Let $n$ be a power of two, and let $\circ$ be an associative operation, which need not
            be commutative. The inclusive scan of $x_1, \dots, x_n$ is
            $s_i = x_1 \circ \dots \circ x_i$. Here is a recursive method. If $n = 1$, return $x_1$.
            Otherwise form $y_j = x_{2j-1} \circ x_{2j}$ for $j = 1, \dots, n / 2$, and scan $y$ to
            get $t$.

            (a) Say how to get all of $s$ from $t$ and $x$ in one parallel step, with $n / 2 - 1$
            uses of $\circ$. Prove the method right.

            (b) Count the uses of $\circ$ exactly, and show that no chain of dependent uses is
            longer than $2 \log n$.

            (c) Count the uses of $\circ$ in the chapter's scan by doubling exactly. A cell with
            nothing far enough to its left makes none. Evaluate both counts for $n = 32$. Why is
            doubling still the better way for one warp to scan 32 values?
            """,
        ),
        Problem(
            "Strides and banks",
            r"""
            Shared memory has 32 banks, and address $a$ lies in bank $a \bmod 32$. When the lanes
            $t = 0, \dots, 31$ of a warp read 32 different addresses, the read takes as many *turns*
            as the greatest number of those addresses in one bank.

            (a) Lane $t$ reads address $st + j$, for integers $s \ge 1$ and $j \ge 0$. Prove that
            this takes exactly $\gcd(s, 32)$ turns.

            (b) The chapter's scan stores cell $i$ at the padded address
            $i + \lfloor i / 32 \rfloor$. Its lane $t$ reads cell $8t + j$, for some $j$ from 0
            to 7. Prove that this takes one turn. Prove the same for the read in lane order, of cell
            $32j + t$.

            (c) It is tempting to think that padding never does harm. Find a stride $s$ for which
            reading the cells $st$ takes one turn without padding, and more than 16 with it.
            """,
        ),
    ),
)
