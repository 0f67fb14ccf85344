"""The exercises of chapter 12."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch12_cycle_basis.parities import ADD, LABELS, UPDATE
from gpulib.grading.sets.ch12_cycle_basis.phases import BY_HAND, COMPLETE

SET = ExerciseSet(
    title="Minimum cycle basis",
    introduction="""
        You will run de Pina's phases by hand, and add cycles in parallel. Then you will rewrite two
        of the chapter's kernels so that no thread has a long loop, and last, change the algorithm
        to finish a basis that someone else began.
        """,
    exercises=(BY_HAND, ADD, UPDATE, LABELS, COMPLETE),
    problems=(
        Problem(
            "What all minimum bases share",
            r"""
            A graph has positive edge weights. Let $B_1, \dots, B_f$ be a minimum cycle basis, in
            order of increasing weight, and write $w(C)$ for the weight of $C$.

            (a) Write a cycle $C$ as a sum of members of the basis. Prove that no member of that sum
            is heavier than $C$.

            (b) Let $A_1, \dots, A_f$ be any cycle basis, also in order of weight. Prove that
            $w(B_i) \le w(A_i)$ for every $i$. Deduce that all minimum bases have the same sorted
            list of weights.

            (c) Prove that a cycle of a minimum basis has no short cut: for any two of its vertices,
            one of the two ways round it is a shortest path of the graph. You may use that a set of
            edges with even degrees splits into cycles with no edge in common.
            """,
        ),
        Problem(
            "Three tempting short cuts",
            r"""
            Each part refutes a cheaper way to a minimum cycle basis. Edges weigh 1 unless you say
            otherwise.

            (a) *Take the fundamental cycles of any spanning tree.* For every $n \ge 3$, give a
            graph with $n$ vertices and a spanning tree whose fundamental basis weighs $(n + 3) / 6$
            times the minimum.

            (b) *Take those of the best spanning tree.* Give a graph in which no spanning tree's
            fundamental basis is minimum, and prove it. *Hint:* each fundamental cycle has an edge
            that the others lack. Six vertices are enough.

            (c) *Skip de Pina's updates, and run all the searches at once.* Each witness then keeps
            its one non-tree edge. Give a graph with positive weights, and a spanning tree, for
            which the cycles found are not a basis, however ties are broken. Then run the phases
            with their updates on your example.
            """,
        ),
    ),
)
