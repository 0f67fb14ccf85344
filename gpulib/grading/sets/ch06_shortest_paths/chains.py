"""Chains, and the routes through their ends."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

import networkx as nx
import numpy as np

from gpulib import viz
from gpulib.grading.exercise import Deep, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import PAST_ONE_BLOCK, Rng, ints
from gpulib.grading.personal import until
from gpulib.grading.sets.ch06_shortest_paths.searches import draw_lengths, with_lengths
from gpulib.graph import Graph
from gpulib.paths.chains import reduce_chains

DRAWN = 640  # The most inner vertices in a picture.


def _lengths_and_distances(g: Graph, length: np.ndarray, x: Any, y: Any) -> tuple[Any, Any]:
    weighted = Graph.from_edges(g.edges, g.n, length)
    distance = nx.floyd_warshall_numpy(weighted.to_networkx(), range(g.n))
    chains = reduce_chains(weighted, method="sequential")
    return ints(np.sort(chains.weights)).tolist(), ints(distance[x, y]).tolist()


def _own_routes(rng: Rng) -> Inputs:
    """Draw three chains, and ask for a direct route, a way round and two routes between chains."""
    p, q, *inner = rng.permutation(8).tolist()
    chains = [inner[:3], inner[3:5], inner[5:]]
    edges = [edge for chain in chains for edge in pairwise([p, *chain, q])]

    def drawn() -> tuple[np.ndarray, np.ndarray]:
        """Return the lengths, and how much the direct route loses for each pair of chain 0."""
        length = rng.integers(1, 10, len(edges))
        direct = np.array([length[1], length[1] + length[2], length[2]])
        around = length[:4].sum() - direct + min(length[4:7].sum(), length[7:].sum())
        return length, direct - around

    length, loss = until(drawn, lambda made: made[1].min() < 0 < made[1].max())
    within = list(combinations(chains[0], 2))
    across = [(u, v) for a, b in combinations(chains, 2) for u in a for v in b]
    pairs = [within[loss.argmin()], within[loss.argmax()]]
    pairs += [across[k] for k in rng.permutation(len(across))[:2]]
    x, y = np.array(pairs)[rng.permutation(4)].T
    return with_lengths(dict(zip(edges, length, strict=True))) | {"x": ints(x), "y": ints(y)}


ROUTES = HandExercise(
    id="routes_by_hand",
    title="Which route wins?",
    points=3,
    statement="""
        Edge `e` of `g` has length `length[e]`. The *anchors* are the vertices whose degree is not
        2, and a *chain* runs from anchor to anchor with no anchor in between. It may be one edge.

        Give the lengths of all the chains, in increasing order. Then give the distance from `x[i]`
        to `y[i]` for each `i`, by comparing routes. A route leaves the chain of `x[i]` by either
        anchor and enters that of `y[i]` by either, which makes four. If the two share a chain, a
        fifth runs directly along it.
        """,
    stub="""
        # (chain_lengths, distances): two lists
        routes_by_hand = ...
        """,
    hints=(
        "Find the distance between the anchors first. It is the length of the shortest chain.",
        "The direct route exists only within one chain, and even there it may lose.",
    ),
    example=with_lengths({(0, 1): 1, (1, 2): 4, (0, 3): 2, (3, 2): 1, (0, 2): 2})
    | {"x": ints([1]), "y": ints([3])},
    given=with_lengths(
        {(0, 2): 1, (2, 3): 3, (3, 4): 8, (4, 1): 2, (0, 5): 5, (5, 6): 4, (6, 1): 1, (0, 7): 2}
        | {(7, 1): 1}
    )
    | {"x": ints([2, 4, 3, 2]), "y": ints([3, 2, 5, 6])},
    vary=_own_routes,
    expected=_lengths_and_distances,
    returns=("chain_lengths", "distances"),
    draw=draw_lengths,
)


def _reduced(k: int, left: Any, right: Any, length: Any) -> Inputs:
    multigraph = nx.empty_graph(k, nx.MultiGraph)
    multigraph.add_weighted_edges_from(zip(left, right, length, strict=True))
    table = ints(nx.floyd_warshall_numpy(multigraph, range(k)).clip(max=10**6)).ravel()
    return {
        "left": ints(left),
        "right": ints(right),
        "length": ints(length),
        "table": table,
        "k": k,
    }


def _multigraphs(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield "no chain", _reduced(1, [], [], [])
    yield "a loop", _reduced(1, [0], [0], [3])
    yield "twins", _reduced(2, [0, 0], [1, 1], [4, 4])
    yield "opposite twins", _reduced(2, [0, 1], [1, 0], [4, 4])
    yield "a long side", _reduced(3, [0, 1, 0], [1, 2, 2], [1, 1, 3])
    for k, count in [(2, 4), (3, 5), (4, 8), (5, 14), (9, 40), (14, PAST_ONE_BLOCK + 40)]:
        left, right = rng.integers(k, size=(2, count)).tolist()
        yield "random chains", _reduced(k, left, right, rng.integers(1, 6, count).tolist())


def _kept(left: Any, right: Any, length: Any, table: Any, k: int) -> np.ndarray:
    keep, joined = np.zeros(len(left), np.int32), set()
    for c, (p, q) in enumerate(zip(left, right, strict=True)):
        if length[c] == table[p * k + q] and frozenset((p, q)) not in joined:
            keep[c] = 1
            joined.add(frozenset((p, q)))
    return keep


def _draw_chains(left: Any, right: Any, length: Any) -> Any:
    return viz.draw_array({"left": left, "right": right, "length": length}, wrap=16)


PRUNE = KernelExercise(
    id="prune_chains",
    title="Chains that nobody needs",
    points=3,
    statement="""
        A reduced graph has `k` anchors and $n$ chains. Chain `c` joins `left[c]` to `right[c]`,
        and has a positive integer length, `length[c]`. There may be loops, and parallel chains in
        either direction. The distance between anchors `p` and `q` is `table[p * k + q]`.

        Call a chain *tight* if it is a shortest path between its own ends. Return a buffer with a
        cell for each chain. It holds 1 if the chain is tight and no tight chain with a smaller
        number joins the same two anchors, and 0 otherwise. The depth must be constant.
        """,
    stub="""
        def prune_chains(left, right, length, table, k):
            raise NotImplementedError
        """,
    hints=(
        "Give each pair of anchors a cell, and let its tight chains compete for it.",
        "A chain from p to q must compete in the same cell as one from q to p. Look at the winner "
        "in a second launch.",
    ),
    example=_reduced(3, [0, 1, 1, 0, 2], [1, 0, 2, 2, 2], [2, 2, 1, 4, 5]),
    cases=_multigraphs,
    expected=_kept,
    returns=("keep",),
    budget={"work": "30 * n + 2 * k * k + 10", "depth": "40", "launches": "6"},
    draw=_draw_chains,
)


def _roads(steps: list[Any], near_left: Any, near_right: Any, radius: int) -> Inputs:
    return {
        "length": ints([sum(road) for road in steps]),
        "near_left": ints(near_left),
        "near_right": ints(near_right),
        "offsets": ints(np.cumsum([0] + [len(road) - 1 for road in steps])),
        "along": ints([at for road in steps for at in np.cumsum(road)[:-1]]),
        "radius": radius,
    }


def _deliveries(rng: Rng) -> Iterator[tuple[str, Inputs]]:
    yield "no chain", _roads([], [], [], 5)
    yield "one edge", _roads([[3]], [0], [3], 5)
    yield "a bend reached from both ends", _roads([[1, 1]], [1], [1], 5)
    yield "bends at the very limit", _roads([[2, 5, 2]], [1], [1], 3)
    sizes = [(1, 4), (2, 4), (3, 5), (5, 6), (9, 9), (PAST_ONE_BLOCK, 4)]
    for count, most in sizes:
        steps = [rng.integers(0, 5, rng.integers(1, most + 1)) for _ in range(count)]
        near = rng.integers(0, 12, count)
        other = np.abs(near + [rng.integers(-road.sum(), road.sum() + 1) for road in steps])
        yield "random chains", _roads(steps, near, other, int(rng.integers(6, 12)))
    yield "a long chain", _roads([rng.integers(1, 4, 600)], [5], [9], 350)


def _reached(
    length: Any, near_left: Any, near_right: Any, offsets: Any, along: Any, radius: int
) -> np.ndarray:
    chain = np.repeat(np.arange(len(length)), np.diff(offsets))
    distance = np.minimum(near_left[chain] + along, near_right[chain] + length[chain] - along)
    return np.bincount(chain[distance <= radius], minlength=len(length))


def _long_chain(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, list[int]]]:
    """Yield a chain with an inner vertex at every unit, served from the left alone."""
    radius = n // 3
    inputs = _roads([[n + 1]], [0], [n + 1], radius)
    inputs |= {"offsets": ints([0, n]), "along": np.arange(1, n + 1, dtype=np.int32)}
    yield "a very long chain", inputs, [radius]


def _draw_bends(length: Any, near_left: Any, near_right: Any, offsets: Any, along: Any) -> Any:
    rows = {"length": length, "near_left": near_left, "near_right": near_right}
    title = f"The first {DRAWN} cells of along" if len(along) > DRAWN else None
    return viz.draw_array(rows | {"offsets": offsets, "along": along[:DRAWN]}, wrap=16, title=title)


REACH = KernelExercise(
    id="count_within_reach",
    title="Within reach of the depot",
    points=4,
    statement="""
        A depot stands at an anchor, and delivers to every vertex at distance `radius` or less.
        Count the inner vertices that it serves on each of $n$ chains, without visiting them all.

        Chain `c` has length `length[c]`, and its left and right anchors are `near_left[c]` and
        `near_right[c]` from the depot. Its inner vertices have the cells of `along` from
        `offsets[c]` up to, but not including, `offsets[c + 1]`. Each holds the vertex's distance
        along the chain from the left anchor, so these values never decrease. All are integers, and
        an edge may have length 0.

        Return a buffer of $n$ counts. In the budget, `longest` is the greatest number of inner
        vertices on one chain.
        """,
    stub="""
        def count_within_reach(length, near_left, near_right, offsets, along, radius):
            raise NotImplementedError
        """,
    hints=(
        "The vertices served through the left anchor are a prefix of the chain, and those served "
        "through the right are a suffix. Find each by binary search.",
        "The prefix and the suffix may overlap.",
    ),
    example=_roads([[1, 2, 4, 1], [2, 1]], [2, 4], [4, 1], 5),
    cases=_deliveries,
    deep=Deep(_long_chain, 2**21 + 9, 2**16 + 9),
    expected=_reached,
    returns=("served",),
    measure=lambda offsets: {"longest": int(np.diff(offsets).max(initial=0))},
    budget={
        "work": "n * (6 * log(longest + 2) + 24) + 10",
        "depth": "6 * log(longest + 2) + 30",
        "launches": "3",
    },
    draw=_draw_bends,
)
