"""The exercises of chapter 10."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch10_euler_meets_gpu.ancestors import BINARY, CLIMB, INLABELS, NEXT_HOP
from gpulib.grading.sets.ch10_euler_meets_gpu.bridges import BETWEEN, LOW_HIGH

SET = ExerciseSet(
    title="Euler meets GPU",
    introduction="""
        You will work out inlabels, and low and high, by hand, and find ancestors by arithmetic.
        Then come three problems that a walk would solve. Each needs a guarantee instead, because
        the checker's trees include long paths.
        """,
    exercises=(INLABELS, LOW_HIGH, BINARY, CLIMB, BETWEEN, NEXT_HOP),
    problems=(
        Problem(
            "Which numbers are inlabels?",
            r"""
            Number the $n$ vertices of a rooted tree in preorder from 1, with no extra root, and
            call each by its number. The *height* of a number is its count of trailing zeros in
            binary. The inlabel of a vertex is the number of greatest height in its subtree. The
            vertices that share an inlabel form an *inlabel path*.

            (a) Let $x$ have height $k$. Prove that $x$ is the inlabel of some vertex exactly when
            $\mathrm{size}(x) \le 2^k$.

            (b) Let the tree be a path, rooted at one end. Prove that the number of different
            inlabels is the number of ones in the binary form of $n$. Deduce that the way from a
            vertex to the root can meet $\lfloor \log n \rfloor + 1$ inlabel paths, for infinitely
            many $n$.

            (c) Let $1 \le 2^j \le n$. In any tree, call a vertex *large* if its subtree has at
            least $2^j$ vertices. Prove that the large vertices have at most $n / 2^j$ different
            inlabels, although there may be $n - 2^j + 1$ large vertices.
            """,
        ),
        Problem(
            "The mean length of a walk",
            r"""
            A tree has the vertices $0, \dots, n - 1$, and the root 0. A query is two vertices,
            drawn uniformly and independently, so they may be equal. A walk costs the distance
            between them. Let $L$ be its expected cost, and write $H_i = 1 + 1/2 + \dots + 1/i$,
            with $H_0 = 0$.

            (a) Give the tree the greatest grasp: each vertex $i \ge 1$ picks its parent uniformly
            from $0, \dots, i - 1$, independently of the others. Prove that the expected depth of
            vertex $i$ is $H_i$. Deduce that $L \le 2(H_n - 1)$, where the expectation is over the
            tree as well.

            (b) Give the tree a grasp of 1, so that it is a path. Prove that $L = (n^2 - 1) / (3n)$.

            (c) Inlabels cost an extra $P$ for each vertex to prepare, and $c$ for each query, where
            $P$ and $c$ are positive constants. Show that in (a), it takes $\Omega(n / \log n)$
            queries to repay the premium in expectation, if it is ever repaid. How many does it take
            in (b), as $n$ grows?
            """,
        ),
    ),
)
