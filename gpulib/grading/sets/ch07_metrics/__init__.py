"""The exercises of chapter 7."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch07_metrics.ranks import ACYCLIC, CHAIN
from gpulib.grading.sets.ch07_metrics.searches import BITS, FRINGES
from gpulib.grading.sets.ch07_metrics.traffic import BRANDES, EDGES

SET = ExerciseSet(
    title="Metrics",
    introduction="""
        You will work out each of the three metrics by hand. Then you will write kernels that run
        thirty searches in one word, rank an acyclic graph without iterating, and find the traffic
        on edges.
        """,
    exercises=(FRINGES, CHAIN, BRANDES, BITS, ACYCLIC, EDGES),
    problems=(
        Problem(
            "How much can one page change the ranks?",
            r"""
            Let $P$ be the $n \times n$ matrix whose column $u$ says where a reader at page $u$ goes
            when following a link. It has $1 / \mathrm{out}(u)$ in the row of each page that $u$
            links to, or $1 / n$ in every row if $u$ is dangling. Then the PageRank vector satisfies
            $x = \alpha P x + \beta \mathbf{1}$, where $0 < \alpha < 1$ and
            $\beta = (1 - \alpha) / n$. Write $\|y\|$ for the L1 norm.

            (a) Prove that $\|Py\| \le \|y\|$ for every vector $y$, even one with negative entries.

            (b) Page $u$ changes its links in any way, and no other page does. The new ranks are
            $x'$. Prove that

            $$\|x' - x\| \le \frac{2 \alpha x_u}{1 - \alpha}.$$

            (c) Give a graph and a change for which this is an equality, for every $\alpha$.

            (d) We restart power iteration on the new graph from the old ranks. How many iterations
            are enough for an L1 error of at most $\varepsilon$?
            """,
        ),
        Problem(
            "What betweenness adds up to",
            r"""
            Let $G$ be a connected, undirected simple graph with $n \ge 3$ vertices. As in the
            chapter, $\mathrm{bc}(v)$ is a sum over ordered pairs, and is neither halved nor scaled.

            (a) Prove that the dependencies of any source $s$ satisfy

            $$\sum_{v \ne s} \delta_s(v) = \sum_{t \ne s} \bigl(d(s, t) - 1\bigr).$$

            This gives a cheap check on a sweep. Give an example of a wrong way to split the parcels
            that it would not catch.

            (b) Prove that $\mathrm{bc}(v) = 0$ exactly when every two neighbours of $v$ are joined.

            (c) Prove that $\mathrm{bc}(v) \le (n - 1)(n - 2)$, and find all the cases of equality.
            """,
        ),
    ),
)
