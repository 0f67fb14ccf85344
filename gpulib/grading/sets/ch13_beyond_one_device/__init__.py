"""The exercises of chapter 13."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch13_beyond_one_device.filters import FILTER_BY_HAND, TWO_COLORS
from gpulib.grading.sets.ch13_beyond_one_device.pieces import LINES, MERGE
from gpulib.grading.sets.ch13_beyond_one_device.queues import MEETING, QUEUE_BY_HAND

SET = ExerciseSet(
    title="Beyond one device",
    introduction="""
        You will run the queue and the filter by hand, and find where the queue's ends ought to
        meet. Then you will write kernels for two jobs that a worker has, and last, design a filter
        for a new problem. None of this needs a cluster.
        """,
    exercises=(QUEUE_BY_HAND, FILTER_BY_HAND, MEETING, LINES, MERGE, TWO_COLORS),
    problems=(
        Problem(
            "Why the units have unequal sizes",
            r"""
            Two workers share a double-ended queue of $k \ge 2$ units, whose sizes are
            $2k - 1, \dots, 5, 3, 1$. So the work is $W = k^2$. The worker at the large end has the
            steady speed $a \ge 2$, and the one at the small end has speed 1. Both start at time 0,
            and each takes a unit the moment that it is free. The job ends at time $T$, and the
            ideal time is $T^* = W / (a + 1)$.

            (a) Prove that no unit is taken after time $T^*$, and that the slow worker takes at most
            $1 + \sqrt{T^*}$ units.

            (b) Prove that

            $$\frac{T}{T^*} \le \left(1 + \frac{\sqrt{a + 1}}{k}\right)^2.$$

            (c) Cut the same work into $k$ equal units instead. Prove that then
            $T / T^* \ge (a + 1) / k$. As $a$ grows, how many units are enough to keep $T \le 4T^*$
            with unequal sizes, and how many are necessary with equal ones?
            """,
        ),
        Problem(
            "What else can be filtered?",
            """
            In filtering, the tasks of a round hold disjoint sets of edges, and between them all
            that have survived so far. Each keeps some of its edges, and the last round has just one
            task. The input $G$ is a simple graph with $n$ vertices. Each part changes what a task
            keeps.

            (a) The edges have different weights, and each task keeps the minimum spanning forest of
            what it holds. Prove that the last task keeps the minimum spanning forest of $G$. You
            may use that an edge is outside that forest exactly when it is the heaviest on some
            cycle.

            (b) Each task keeps a spanning forest of what it holds, and then a spanning forest of
            the edges that the first forest left out. Prove that what the last task keeps has
            exactly the bridges of $G$. How many edges can a task hold after the first round, with
            fan-in $f$?

            (c) Let $n$ be even, and let every edge have length 1. Show that on some graphs, any
            rule that keeps the distance between every two different vertices below three times its
            true value must leave the last task with $n^2 / 4$ edges.
            """,
        ),
    ),
)
