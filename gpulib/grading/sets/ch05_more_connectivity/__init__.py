"""The exercises of chapter 5."""

from gpulib.grading.exercise import ExerciseSet, Problem
from gpulib.grading.sets.ch05_more_connectivity.separation import PARTNERS, PARTS, STRETCHES
from gpulib.grading.sets.ch05_more_connectivity.thinning import DISJOINT, FORESTS, ONE_LAUNCH

SET = ExerciseSet(
    title="Certificates, sampling and triconnectivity",
    introduction="""
        You will build a certificate and an SPQR tree by hand, write kernels that thin out edges and
        read separation pairs from trees and ears, and then build a certificate with no search.
        """,
    exercises=(FORESTS, PARTS, DISJOINT, PARTNERS, STRETCHES, ONE_LAUNCH),
    problems=(
        Problem(
            "A cycle can stand in for a block",
            """
            Let $G$ be a connected graph, and $H$ a biconnected subgraph of it. Call a vertex of $H$
            a *terminal* if some edge of $G$ outside $H$ ends at it. Suppose that there are at least
            three terminals. Make $G'$ by deleting the edges of $H$ and those of its vertices that
            are not terminals, and adding a cycle through the terminals in any order. Parallel edges
            are allowed.

            (a) Let $w$ be any vertex of $G'$. Prove that two other vertices of $G'$ are connected
            in $G - w$ exactly when they are connected in $G' - w$.

            (b) Prove that $G$ and $G'$ have the same cut vertices. Do not forget the deleted
            vertices.

            (c) Show that a cycle cannot stand in for a rigid part. Give triconnected graphs $G$ and
            $H$, and an order of the terminals, for which $G'$ has a separation pair.
            """,
        ),
        Problem(
            "A few edges between two classes",
            r"""
            Let $E$ be a set of edges between two disjoint classes of vertices, with no edge
            repeated, and let $k \ge 2$. A subset $K$ of $E$ is *safe* if, for every set $X$ of
            fewer than $k$ vertices, whenever some edge of $E$ has no end in $X$, some edge of $K$
            has none. The chapter needs $k = 2$ for blocks and $k = 3$ for separation pairs.

            Here is its rule. Build a matching greedily: go through $E$, and take each edge that
            shares no end with those taken. If the matching reaches $k$ edges, keep just those.
            Otherwise keep the matching and, at each matched vertex, $k$ more of its edges, or all
            of them if there are fewer.

            (a) Prove that the kept set is safe, and has at most $(k - 1)(2k + 1)$ edges.

            (b) For every $k$, show that the greedy matching alone need not be safe. Show also that
            $k$ arbitrary edges need not be.

            (c) Prove that no rule can always keep $O(k)$ edges: give a set $E$ of
            $\lfloor (k + 1)^2 / 4 \rfloor$ edges whose only safe subset is $E$ itself.
            """,
        ),
    ),
)
