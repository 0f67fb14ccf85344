"""The exercises of chapter 11."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch11_dag_dfs.searches import CLASSIFY, SCHEDULE, SEARCH
from gpulib.grading.sets.ch11_dag_dfs.weights import COSTS, MIRROR, UNRANK

SET = ExerciseSet(
    title="Depth-first search of DAGs",
    introduction="""
        You will search a DAG by hand, first with a stack and then with weights. Then you will put
        the search's numbers to use, turn a cost back into its path, schedule jobs level by level,
        and change the weights so that they describe a different search.
        """,
    exercises=(SEARCH, COSTS, CLASSIFY, UNRANK, SCHEDULE, MIRROR),
    problems=(
        Problem(
            "How fast can the counts grow?",
            r"""
            A DAG has $n \ge 1$ vertices and no repeated arc. As in the chapter, $\mathrm{count}(u)$
            is the number of paths that start at $u$, including the one with no arc. The extra root
            is not one of the $n$ vertices.

            (a) Prove that no vertex has a count above $2^{n-1}$, and that the extra root's is at
            most $2^{n-1} + 1$.

            (b) One might hope that small degrees prevent overflow. Take the vertices
            $0, \dots, n - 1$, with all the arcs $i \to i + 1$ and $i \to i + 2$. Prove that
            $\mathrm{count}(0) = F_{n+2} - 1$, where $F_1 = F_2 = 1$ are the first Fibonacci
            numbers. Prove too that no vertex has a larger count in any DAG with $n$ vertices and
            out-degrees of at most 2.

            (c) In the DAG of (b), find the cost of the cheapest path from vertex 0 to each vertex,
            and the weight of the arc $0 \to 2$ for $n \ge 3$. The costs that we want are small. Why
            can we still not let the weights wrap round, modulo $2^{64}$, and trust the result in
            every DAG?
            """,
        ),
        Problem(
            "Swaps that fail",
            r"""
            In the path method, $k \ge 1$ threads bring different offers to one vertex, whose cell
            `best` is empty. Suppose that they move in lock step. In each *round*, every thread that
            is still active tries one compare-and-swap, expecting the value that the cell held when
            the round began. Exactly one succeeds. It retires, and so does every thread whose offer
            is worse than the new value. The others stay active.

            (a) Prove that the cell ends with the least offer. Find the greatest possible number of
            rounds, and of attempted swaps.

            (b) Now let the winner of each round be drawn uniformly from the active threads. Prove
            that the $j$-th least offer is written to the cell at some time with probability
            $1 / j$.

            (c) Deduce the expected number of rounds, and the expected number of attempted swaps.
            Write them with $H_k = 1 + 1/2 + \dots + 1/k$.
            """,
        ),
    ),
)
