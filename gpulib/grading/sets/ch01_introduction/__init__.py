"""The exercises of chapter 1."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch01_introduction.by_hand import JUMPS, SCHEDULE
from gpulib.grading.sets.ch01_introduction.center import CENTER
from gpulib.grading.sets.ch01_introduction.kernels import BOTTLENECKS, PEAKS, TRADE

SET = ExerciseSet(
    title="Introduction",
    introduction="""
        You will trace pointer jumping and schedule a computation by hand, write three parallel
        algorithms to a budget of work and depth, and turn the idea behind iFUB to a new problem.
        """,
    exercises=(JUMPS, SCHEDULE, PEAKS, BOTTLENECKS, TRADE, CENTER),
    problems=(
        Problem(
            "The maximum on a common CRCW PRAM",
            r"""
            An array holds $n$ numbers, which need not be different. We want the largest, on a
            common CRCW PRAM. There is no atomic operation.

            (a) Find it with constant depth and $O(n^2)$ work. Say why every concurrent write is
            legal.

            (b) Let $n = 2^{2^k}$ with $k \ge 1$. Find it with depth $O(\log \log n)$ and work
            $O(n \log \log n)$. *Hint:* how many groups can there be, if (a) is to combine their
            results with linear work?

            (c) Make the method work-efficient for every $n \ge 4$, with the same order of depth.
            Use Brent's bound to say how few processors are enough for time $O(\log \log n)$.
            """,
        ),
        Problem(
            "Label propagation in place",
            r"""
            Run label propagation with one buffer, which serves as both `old` and `new`. In each
            round the threads run one at a time, in some order. The thread of an edge gives both
            ends the smaller of their labels. Vertex $v$ starts with the label $v$.

            (a) The graph is connected and has diameter $D$. Prove that, whatever the orders, every
            label is 0 after $D$ rounds.

            (b) Take the path $0, 1, \dots, n - 1$, with $n \ge 2$. Give an order for which one
            round makes every label 0, and one for which it takes $n - 1$ rounds.

            (c) On that path, let each round draw a fresh order, uniformly at random. Prove that the
            expected number of vertices that gain the label 0 in a round is less than $e - 1$.
            Deduce that after $t$ rounds, all labels are 0 with probability at most
            $t(e - 1) / (n - 1)$. Does working in place change the order of growth of the expected
            number of rounds?
            """,
        ),
    ),
)
