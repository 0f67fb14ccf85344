"""The exercises of chapter 3."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch03_decompositions.ears import CLOSED, EARS, ORDER
from gpulib.grading.sets.ch03_decompositions.tours import COVER, REROOT, TOUR

SET = ExerciseSet(
    title="Decompositions",
    introduction="""
        You will walk an Euler tour and find open ears by hand, answer questions about a whole tree
        without climbing it, and then inspect an ear decomposition and put one to use.
        """,
    exercises=(TOUR, EARS, REROOT, COVER, CLOSED, ORDER),
    problems=(
        Problem(
            "The successor rule on a graph with cycles",
            r"""
            Take a connected simple graph with $n \ge 2$ vertices and $m$ edges. Put the half-edges
            that leave each vertex in a ring, in any order, and let
            $\mathrm{succ}(h) = \mathrm{next}(\mathrm{twin}(h))$. We make no cut at a root. The
            chapter shows that on a tree, the successors form one closed loop.

            (a) Prove that on any such graph, the successors split the half-edges into disjoint
            closed loops.

            (b) Add an edge between two vertices that are not yet neighbours, and put its half-edges
            anywhere in their rings. Prove that the number of loops rises by one or falls by one.

            (c) Deduce that the number of loops has the parity of $m - n$, and that a graph with
            exactly one cycle has exactly two loops.

            (d) Someone tests whether a connected graph is a tree by asking whether there is just
            one loop. Give a graph, with its rings, that fools the test.
            """,
        ),
        Problem(
            "How few edges keep a graph biconnected?",
            r"""
            Pruning leaves at most $2n - 2$ edges. This problem finds the best possible bound. Let
            $G$ be a simple biconnected graph with $n \ge 4$ vertices. You may use Whitney's
            theorem.

            (a) Take an open ear decomposition of $G$, and delete the trivial ears after $P_0$.
            Prove that what remains is biconnected, has all $n$ vertices, and has at most $2n - 3$
            edges.

            (b) Prove that $G$ has a biconnected subgraph with all $n$ vertices and at most $2n - 4$
            edges. *Hint:* if (a) leaves $2n - 3$, look at $P_0$, $P_1$ and $P_2$.

            (c) For every $n \ge 4$, give a biconnected graph with $2n - 4$ edges from which no edge
            can be spared.
            """,
        ),
    ),
)
