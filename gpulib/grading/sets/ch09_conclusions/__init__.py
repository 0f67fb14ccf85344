"""The exercises of chapter 9."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch09_conclusions.profiles import BLOCK, DEGREES, PROFILE
from gpulib.grading.sets.ch09_conclusions.rules import FOOL, HELD_OUT

SET = ExerciseSet(
    title="Conclusions",
    introduction="""
        You will profile a graph by hand, and then with kernels. Then you will test a rule of thumb
        on families that it has not seen, and build a graph on which a statistic misleads.
        """,
    exercises=(PROFILE, DEGREES, BLOCK, HELD_OUT, FOOL),
    problems=(
        Problem(
            "The double sweep on a tree",
            r"""
            Take a tree with at least two vertices, in which every edge has length 1. Let $D$ be its
            diameter, and $\mathrm{ecc}(v)$ the distance from $v$ to the vertex farthest from it.
            Choose a path of length $D$, with ends $p$ and $q$. Let $c$ be its midpoint, which is
            the middle of an edge if $D$ is odd.

            (a) Prove that every vertex is within $D / 2$ of $c$, and that
            $\mathrm{ecc}(v) = d(v, c) + D / 2$ for every vertex $v$.

            (b) Deduce that the sweep depth is $D$, wherever the double sweep starts and however it
            breaks ties.

            (c) Prove that three searches are enough to find the eccentricity of every vertex of a
            tree. Show that your rule can give a wrong eccentricity on a graph with a cycle, even
            when the sweep depth is $D$.
            """,
        ),
        Problem(
            "What the skew does not tell us",
            r"""
            In the contest of ordering, the *cost* of an order of the vertices is
            $\sum_v \binom{h(v)}{2}$, where $h(v)$ is the number of neighbours of $v$ that come
            after it. The *gain* of an order is the expected cost of a uniformly random order,
            divided by its own cost. The graph is simple, with mean degree $\mu > 0$ and skew
            $\kappa$.

            (a) Prove that the expected cost of a random order is $n \mu (\kappa \mu - 1) / 6$.

            (b) Let every degree be $r \ge 3$, so that $\kappa = 1$. Prove that no order has a gain
            above

            $$\frac{4(r - 1)}{3(r - 2)}.$$

            (c) So equal degrees limit the gain. Show that a high skew does not promise one. Take a
            clique of $k \ge 3$ vertices, and hang a path of $k^2$ more vertices from one of them.
            Prove that as $k$ grows, the skew tends to infinity, while the gain of the best order
            tends to 1.
            """,
        ),
    ),
)
