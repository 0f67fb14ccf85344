"""The exercises of chapter 6."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch06_shortest_paths.chains import PRUNE, REACH, ROUTES
from gpulib.grading.sets.ch06_shortest_paths.searches import ROUNDS, WIDEST

SET = ExerciseSet(
    title="Shortest paths",
    introduction="""
        You will run a search and compare routes by hand, write kernels that prune a reduced graph
        and answer questions about whole chains, and then change what the search looks for.
        """,
    exercises=(ROUNDS, ROUTES, PRUNE, REACH, WIDEST),
    problems=(
        Problem(
            "The rounds of delta-stepping",
            r"""
            Consider the chapter's delta-stepping with width $\Delta$. Assume that a vertex is
            expanded with the distance that it had when the round began, and that a vertex improved
            during a round waits after it. Every edge has length at least $\ell > 0$, and the
            largest finite distance from the source is $R$.

            (a) Prove that the lowest bucket in which a vertex waits never falls, and that at most
            $\lceil \Delta / \ell \rceil$ rounds work on any one bucket.

            (b) Deduce that no vertex is expanded more than $\lceil \Delta / \ell \rceil$ times, and
            that there are at most $(\lfloor R / \Delta \rfloor + 1) \lceil \Delta / \ell \rceil$
            rounds. What does this say when $\Delta \le \ell$?

            (c) Let $\Delta = \infty$, so that there is one bucket. Give a family of graphs with $n$
            vertices, fewer than $2n$ edges and positive lengths, on which there are $\Theta(n^2)$
            expansions. Prove the count.
            """,
        ),
        Problem(
            "The tables of a graph that is nearly a tree",
            r"""
            The oracle keeps a table of $k_i^2$ cells for a block with $k_i$ anchors. Degrees are
            counted within the block. A bridge has two anchors, and a block that is a cycle has one.
            The given graphs are simple, but a reduced graph has an edge for every chain, so it may
            have parallel edges.

            (a) A biconnected graph that is not a cycle has $n \ge 3$ vertices and $m = n + t$
            edges. Prove that $t \ge 1$, and that its reduced graph has at most $2t$ vertices and at
            most $3t$ edges.

            (b) For every $t \ge 1$, give such a graph that meets both bounds.

            (c) A connected graph has $b$ bridges, and is made of a spanning tree and $f$ more
            edges. Prove that its tables have at most $4f^2 + 4b$ cells in all. How large may $f$
            be, as a function of $n$, if this bound is to stay $O(n)$?
            """,
        ),
    ),
)
