"""The exercises of chapter 4."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch04_connectivity.blocks import ALIASES, ONE_WALK, PIECES
from gpulib.grading.sets.ch04_connectivity.components import HOOKING, LIGHTEST, STARS

SET = ExerciseSet(
    title="Graph connectivity",
    introduction="""
        You will hook trees and make aliases by hand, write kernels that recognise stars and measure
        the damage that a cut vertex can do, and then change two of the chapter's algorithms.
        """,
    exercises=(HOOKING, ALIASES, STARS, PIECES, ONE_WALK, LIGHTEST),
    problems=(
        Problem(
            "Hook under the smallest neighbour",
            r"""
            Change the rounds of hook, jump and hide as follows. A round starts from stars, and two
            stars are *neighbours* if an edge joins them. Each root finds, by an atomic minimum, the
            smallest root among its star's neighbours. If that root is smaller than itself, it hooks
            under it. Full pointer jumping then makes stars again. The direction never alternates.
            The graph is connected, and at first every vertex is a star.

            (a) Show that a round can start with $k$ stars and end with $k - 1$, for any $k \ge 2$.

            (b) Prove that if a round starts with $k \ge 2$ stars, at most $k / 2$ are left after
            that round and the next. Deduce a bound on the number of rounds. *Hint:* consider a root
            that neither hooks nor is hooked under.

            (c) For every $j \ge 0$, number the vertices of a path of $2^j$ vertices so that $j$
            rounds are needed to reach one star.
            """,
        ),
        Problem(
            "How many aliases?",
            r"""
            Run LCA-BiCC on a connected simple graph with $n$ vertices and $m$ edges, using any
            breadth-first tree. It makes one alias for each group of two or more siblings. Let $a$
            be the number of aliases.

            (a) Prove that $a \le (n - 1) / 2$ and $a \le m - n + 1$.

            (b) Prove that $a$ is at least the number of blocks that are not bridges. You may use
            the chapter's fact that the tree edges above the members of a group lie in one block.

            (c) One might hope that a graph with no cut vertex needs few aliases. For every
            $k \ge 1$, give a biconnected graph with $2k + 1$ vertices, and a breadth-first tree of
            it, for which $a = k$.
            """,
        ),
    ),
)
