"""The statistics that describe a graph."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from gpulib.connectivity.blocks import biconnected_components
from gpulib.grading.exercise import Case, HandExercise, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, graphs, ints, relabelled
from gpulib.grading.personal import renamed
from gpulib.graph import Graph

PADDLE = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (2, 4), (4, 5)])


def sweep_depth(graph: nx.Graph) -> int:
    """Search from vertex 0, and then from the least of the vertices farthest from it."""
    *_, farthest = nx.bfs_layers(graph, 0)
    return int(nx.eccentricity(graph, min(farthest)))


def _profile(g: Graph) -> tuple[int, int, int]:
    graph = g.to_networkx()
    block = nx.Graph(max(nx.biconnected_component_edges(graph), key=len))
    return int((g.degrees == 2).sum()), len(block), sweep_depth(graph)


def _own_profile(rng: Rng) -> Inputs:
    """Join a dense block to a cycle with more vertices and fewer edges, and add tails."""
    dense = int(rng.integers(4, 7))
    edges = list(pairwise([*range(dense), 0]))
    chords = [(u, v) for u, v in combinations(range(dense), 2) if 1 < v - u < dense - 1]
    edges += [chords[k] for k in rng.permutation(len(chords))[: 2 + (dense > 4)]]
    edges += pairwise([0, *range(dense, 2 * dense), 0])
    for v in range(2 * dense, 2 * dense + int(rng.integers(2, 11 - dense))):
        edges.append((v - 1 if rng.random() < 0.4 else int(rng.integers(v)), v))
    return {"g": renamed(Graph.from_edges(edges), rng)}


PROFILE = HandExercise(
    id="profile_by_hand",
    title="Profile a graph",
    points=2,
    statement="""
        Give three numbers for the graph `g`: how many vertices have degree 2, how many vertices lie
        in the block (biconnected component) with most edges, and the sweep depth.

        For the last, search breadth first from vertex 0. Take the least vertex on the last level,
        and search again from there. The sweep depth is the last level of that second search.
        """,
    stub="""
        # (twos, in_block, depth): three integers
        profile_by_hand = ...
        """,
    hints=(
        "A cut vertex belongs to every block that it touches.",
        "The block with most edges need not be the one with most vertices.",
        "The source of a search is on level 0.",
    ),
    example={"g": PADDLE},
    given={
        "g": Graph.from_edges(
            [
                *[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (2, 4), (4, 5)],
                *[(0, 6), (6, 7), (7, 8), (8, 9), (9, 0), (8, 10)],
            ],
            coordinates=[
                *[(0, 0), (1, 1), (2, 0), (1, -1), (3, 0.5), (4, 0)],
                *[(-0.8, 1), (-2, 1), (-2.4, -0.3), (-1.1, -1), (-3.5, -0.8)],
            ],
        )
    },
    expected=_profile,
    vary=_own_profile,
    returns=("twos", "in_block", "depth"),
)

DEGREES = KernelExercise(
    id="degree_profile",
    title="Profile the degrees",
    points=3,
    statement="""
        Return a buffer of three cells: the number of vertices of degree 2, the largest degree
        (0 if there is no vertex), and the sum of the squares of the degrees. With $n$ and $m$,
        these give the degree-2 share and the skew.

        The depth must be constant, and the host may read nothing back.
        """,
    stub="""
        def degree_profile(g):
            raise NotImplementedError
        """,
    hints=(
        "The degree of v is `g.offsets[v + 1] - g.offsets[v]`.",
        "Every thread updates the same three cells, so each update must be atomic.",
    ),
    example={"g": PADDLE},
    cases=lambda rng: ((label, {"g": g}) for label, g in graphs(rng)),
    expected=lambda g: ints(
        [(g.degrees == 2).sum(), g.degrees.max(initial=0), (g.degrees**2).sum()]
    ),
    returns=("totals",),
    budget={"work": "10 * n + 10", "depth": "14", "launches": "3"},
)


def _with_blocks(g: Graph) -> Inputs:
    return {"g": g, "block": biconnected_components(g, method="sequential", backend="cpu")}


def _blocks(rng: Rng) -> Iterator[Case]:
    yield from ((label, _with_blocks(g)) for label, g in graphs(rng) if g.m)
    ring = [(v, (v + 1) % 6) for v in range(6)]
    clique = [(0, 6), (0, 7), (0, 8), (6, 7), (6, 8), (7, 8)]
    for edges in (ring + clique, clique + ring):
        yield "two blocks with equally many edges", _with_blocks(Graph.from_edges(edges))
    tailed = relabelled(Graph.from_edges([*ring, (0, 6), (6, 7), (3, 8)]), rng)
    yield "a cycle with tails", _with_blocks(tailed)


def _inside(g: Graph, block: np.ndarray) -> np.ndarray:
    degrees = Counter(g.edges[block == np.bincount(block).argmax()].ravel().tolist())
    return ints([len(degrees), list(degrees.values()).count(2)])


BLOCK = KernelExercise(
    id="largest_block_profile",
    title="Look inside the largest block",
    points=4,
    statement="""
        The lollipop fooled the degree-2 share, because its chain lay outside its block. Edge $e$
        joins `g.src[e]` to `g.dst[e]` and lies in the block `block[e]`, a number from 0 to
        $m - 1$. There is at least one edge. Take the block with most edges, and the one with the
        least number if there is a tie.

        Return a buffer of two cells: how many vertices lie in that block, and how many of them
        meet exactly two of *its* edges. The depth must be constant, even at a hub, and the host
        may read nothing back.
        """,
    stub="""
        def largest_block_profile(g, block):
            raise NotImplementedError
        """,
    hints=(
        "Count the edges of each block. One launch can then find the largest count, and another "
        "the least block that has it.",
        "Leave the winner in a buffer of one cell, where the next kernel can read it.",
        "Give each edge a thread, and let the winner's edges add to the degrees of their ends.",
    ),
    example={"g": PADDLE, "block": ints([0, 0, 0, 0, 0, 1, 2])},
    cases=_blocks,
    expected=_inside,
    returns=("totals",),
    budget={"work": "28 * m + 10 * n + 20", "depth": "50", "launches": "14"},
)
