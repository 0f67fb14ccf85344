"""The exercises of chapter 8."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch08_enumeration.by_hand import INDUCED, ORIENT
from gpulib.grading.sets.ch08_enumeration.kernels import MUTUAL, NEW_TRIANGLES, TRUSS, WEDGES

SET = ExerciseSet(
    title="Enumeration",
    introduction="""
        You will orient a graph and correct its graphlet counts by hand. Then you will write
        kernels that intersect lists beside a hub, sample wedges, count the triangles that new edges
        bring, and peel a graph down to a truss.
        """,
    exercises=(ORIENT, INDUCED, MUTUAL, WEDGES, NEW_TRIANGLES, TRUSS),
    problems=(
        Problem(
            "Degree order on a union of forests",
            r"""
            The edges of a simple graph can be split into $a$ forests. (For a planar graph, three
            are enough.) Orient the graph in degree order.

            (a) Prove that

            $$\sum_{uv \in E} \min(\deg(u), \deg(v)) \le 2am.$$

            *Hint:* root each tree, and charge an edge to its end that is farther from the root.

            (b) Marking makes $\sum_{u \to v} |N^+(v)|$ probes. Prove that this is at most $2am$.
            Take care: $|N^+(v)|$ can be much larger than $\deg(u)$.

            (c) It is tempting to conclude that every list has length $O(a)$. Refute this with trees
            in which some list has length $\Omega(\sqrt m)$.
            """,
        ),
        Problem(
            "Counting triangles in a sample of the edges",
            r"""
            A simple graph has $T \ge 1$ triangles. Keep each edge independently with probability
            $p$, where $0 < p < 1$. Count the triangles that survive, and divide by $p^3$ to get an
            estimate $Y$.

            (a) Prove that the expectation of $Y$ is $T$.

            (b) Let $Q$ be the number of copies of the diamond, which is the sum of $\binom{t}{2}$
            over the supports $t$ of the edges. Prove that

            $$
            \mathrm{Var}(Y) = T \left(\frac{1}{p^3} - 1\right) + 2Q \left(\frac{1}{p} - 1\right).
            $$

            (c) Fix $p$, and let $T$ grow. Prove that if every support is at most $s$, and $s / T$
            tends to 0, then the probability that $Y$ is out by more than 1% tends to 0. Then give
            graphs with any number of triangles on which $Y = 0$ with probability at least $1 - p$.
            """,
        ),
    ),
)
