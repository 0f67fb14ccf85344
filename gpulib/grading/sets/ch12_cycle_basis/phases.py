"""De Pina's phases, by hand and from a given start."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from gpulib import viz
from gpulib.grading.exercise import HandExercise, Inputs, PythonExercise
from gpulib.grading.inputs import Rng
from gpulib.grading.personal import until
from gpulib.graph import Graph
from gpulib.verify.common import require


def _cycles(g: Graph) -> dict[int, int]:
    """Return the weight of every cycle, lightest first, by its bits for the non-tree edges.

    The first n - 1 edges of `g` are its spanning tree.
    """
    number = {frozenset(pair): e for e, pair in enumerate(g.edges.tolist())}
    weights, found = np.asarray(g.weights), {}
    for cycle in nx.simple_cycles(nx.Graph(g.edges.tolist())):
        edges = [number[frozenset((v, cycle[k - 1]))] for k, v in enumerate(cycle)]
        found[sum(1 << e for e in edges) >> (g.n - 1)] = int(weights[edges].sum())
    return dict(sorted(found.items(), key=lambda item: item[1]))


def _lightest_odd(cycles: dict[int, int], witness: int) -> int:
    return next((cycle for cycle in cycles if (cycle & witness).bit_count() % 2), 0)


def _phases(g: Graph) -> tuple[list[int], list[int]]:
    cycles, sets, weights = _cycles(g), [1 << k for k in range(g.m - g.n + 1)], []
    for i in range(len(sets)):
        cycle = _lightest_odd(cycles, sets[i])
        weights.append(cycles[cycle])
        sets[i + 1 :] = [s ^ sets[i] if (s & cycle).bit_count() % 2 else s for s in sets[i + 1 :]]
    return weights, sets


def _own_ladder(rng: Rng) -> Inputs:
    """Draw two squares with a diagonal each, where witnesses change and no phase has a tie."""

    def make() -> Graph:
        edges = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]
        edges += [(v, v + 4) if rng.random() < 0.5 else (v + 1, v + 3) for v in (0, 1)]
        order = until(
            lambda: [edges[k] for k in rng.permutation(9)],
            lambda order: len(tree := nx.Graph(order[:5])) == 6 and nx.is_tree(tree),
        )
        places = [(v % 3, 1 - v // 3) for v in range(6)]
        return Graph.from_edges(order, 6, rng.integers(1, 10, 9), coordinates=places)

    def suits(g: Graph) -> bool:
        cycles, (weights, sets) = _cycles(g), _phases(g)
        lightest = [
            cycle
            for weight, witness in zip(weights, sets, strict=True)
            for cycle in cycles
            if cycles[cycle] == weight and (cycle & witness).bit_count() % 2
        ]
        return len(lightest) == 4 and 6 <= sum(s.bit_count() for s in sets) <= 7

    return {"g": until(make, suits)}


def _draw(g: Graph) -> Any:
    chords = range(g.n - 1, g.m)
    labels = [f"{weight:g}" for weight in np.asarray(g.weights)]
    for letter, e in zip("abcd", chords, strict=False):
        labels[e] = f"{letter}: {labels[e]}"
    return viz.draw_graph(g, edge_states={"non-tree edge": chords}, edge_labels=labels)


BY_HAND = HandExercise(
    id="witnesses_by_hand",
    title="Run the phases",
    points=3,
    statement="""
        The last $m - n + 1$ edges of `g` are its non-tree edges, called a, b, c and d in that
        order. There are two in the example, and four in your input. The picture shows them, with
        every edge's weight. Witness $S_1$ starts as {a}, $S_2$ as {b}, and so on. Phase $i$ takes
        the lightest cycle that has an odd number of edges in $S_i$. It then adds $S_i$, by XOR, to
        each later witness in which that cycle has an odd number of edges.

        Give the weight of each phase's cycle, and the witness that the phase used. Write a witness
        as a number, counting 1 for a, 2 for b, 4 for c and 8 for d.
        """,
    stub="""
        # (weights, witnesses): two lists, in the order of the phases
        witnesses_by_hand = ...
        """,
    hints=(
        "The lightest odd cycle may use several non-tree edges. Only those in the witness count.",
        "It is the current witness that is added to the later ones, and not the cycle.",
    ),
    example={"g": Graph.from_edges([(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)], 4, [1, 9, 2, 3, 1])},
    given={
        "g": Graph.from_edges(
            [(0, 1), (1, 2), (2, 5), (5, 4), (4, 3), (1, 4), (0, 3), (0, 4), (1, 5)],
            6,
            [6, 2, 5, 3, 2, 1, 4, 3, 8],  # No phase has two lightest cycles.
            coordinates=[(0, 1), (1, 1), (2, 1), (0, 0), (1, 0), (2, 0)],
        )
    },
    expected=_phases,
    vary=_own_ladder,
    returns=("weights", "witnesses"),
    draw=_draw,
)


def _extend(kept: list[int], offered: list[int]) -> list[int]:
    """Return the offered cycles that are independent of `kept` and of those taken before them."""
    span, taken = {0}, []
    for cycle in [*kept, *offered]:
        if cycle not in span:
            span |= {cycle ^ other for other in span}
            taken.append(cycle)
    return taken[len(kept) :]


def _begun(g: Graph, kept: list[int]) -> Inputs:
    cycles = _cycles(g)

    def lightest_odd(witness: int) -> int:
        return _lightest_odd(cycles, int(witness))

    return {"g": g, "f": g.m - g.n + 1, "kept": kept, "lightest_odd": lightest_odd}


def _beginnings(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    for n, f in [(3, 0), (3, 1), (4, 2), (4, 2), (4, 3), (5, 3), (5, 4), (6, 5), (7, 7), (9, 9)]:
        tree = [(int(rng.integers(v)), v) for v in range(1, n)]
        chords = [(u, v) for v in range(n) for u in range(v) if (u, v) not in tree]
        edges = tree + [chords[k] for k in rng.permutation(len(chords))[:f]]
        g = Graph.from_edges(edges, n, 2 ** rng.permutation(len(edges)))  # No two cycles tie.
        for k in sorted({0, min(1, f), f // 2, max(f - 1, 0), f}):
            basis = _extend([], rng.permutation(list(_cycles(g))).tolist())
            yield f"{k} of {f} cycles kept", _begun(g, basis[:k])


def _completion(g: Graph, kept: list[int]) -> list[int]:
    return _extend(kept, list(_cycles(g)))


def _verify_completion(g: Graph, kept: list[int], result: Any) -> None:
    cycles, best = _cycles(g), _completion(g, kept)
    require(isinstance(result, list), "the result should be a list of cycles")
    require(len(result) == len(best), f"{len(best)} new cycles are needed, not {len(result)}")
    for cycle in result:
        require(type(cycle) is int and cycle in cycles, f"{cycle} is not a cycle")
    require(_extend(kept, result) == result, "the cycles, with those kept, are not independent")
    weight, least = (sum(cycles[cycle] for cycle in chosen) for chosen in (result, best))
    require(weight == least, f"the new cycles weigh {weight}, and {least} is possible")


COMPLETE = PythonExercise(
    id="complete_basis",
    title="Finish someone else's basis",
    points=5,
    statement="""
        An engineer has already written equations for some loops of a circuit, and will not give
        them up. Find the lightest cycles that make hers up to a basis.

        You never see the graph `g`. It has `f` non-tree edges, and a cycle or a witness is an
        integer with bit $j$ set if it holds non-tree edge $j$. The list `kept` has $k$ independent
        cycles, which need not be light. `lightest_odd(witness)` returns the lightest cycle that is
        odd for a witness, or 0 if the witness is empty. Return a list of the $f - k$ new cycles, in
        any order, with the least total weight. You may call `lightest_odd` only $f - k$ times. In
        the example, the non-tree edges are 1–2 (bit 0) and 2–3 (bit 1).
        """,
    stub="""
        def complete_basis(f, kept, lightest_odd):
            raise NotImplementedError
        """,
    hints=(
        "The parity of a cycle for a witness is `(cycle & witness).bit_count() % 2`.",
        "Give each kept cycle a phase with no search, so that it ends up even for all the "
        "witnesses that remain.",
        "A kept cycle may be even for the next witness in line. Use up one for which it is odd. "
        "Why must there be one?",
    ),
    example=_begun(
        Graph.from_edges([(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)], 4, [1, 9, 2, 3, 1]), [2]
    ),
    cases=_beginnings,
    expected=_completion,
    verify=_verify_completion,
    returns=("cycles",),
    measure=lambda kept: {"k": len(kept)},
    budget={"calls": "f - k"},
    draw=lambda g: viz.draw_graph(
        g, edge_states={"non-tree edge": range(g.n - 1, g.m)}, edge_labels=g.weights.astype(int)
    ),
)
