"""Three first parallel algorithms: a common write, pointer jumping and a tree of merges."""

from collections.abc import Iterator

import numpy as np

from gpulib.grading.exercise import Case, Deep, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, arrays, forests, graphs, ints
from gpulib.graph import Graph


def _landscapes(rng: Rng) -> Iterator[Case]:
    for label, g in graphs(rng):
        yield label, {"g": g, "height": ints(rng.integers(-3, g.n // 2 + 1, g.n))}
        if 1 < g.n < 5:
            yield f"{label}, all at one height", {"g": g, "height": ints([2] * g.n)}


def _peaks(g: Graph, height: np.ndarray) -> list[int]:
    around = np.split(height[g.neighbors], g.offsets[1:-1])
    return [int((around[v] <= height[v]).all()) for v in range(g.n)]


PEAKS = KernelExercise(
    id="find_peaks",
    title="Find the peaks",
    points=3,
    statement="""
        Each vertex of a graph has a `height`. A *peak* is a vertex with no strictly higher
        neighbour. Return a buffer that holds 1 at each peak and 0 elsewhere.

        Edge $e$ joins `g.src[e]` to `g.dst[e]`, and is listed once. The depth must be constant,
        even if one vertex has all the others as neighbours, and you may use no atomics. This is
        an algorithm for the *common* CRCW PRAM, where processors may write to one cell at once
        provided that they all write the same value.
        """,
    stub="""
        def find_peaks(g, height):
            raise NotImplementedError
        """,
    hints=(
        "A thread for each vertex would be slow at a hub. Try a thread for each edge.",
        "One edge cannot prove that a vertex is a peak, but it can prove that it is not. Start "
        "from `full(g.n, 1)`.",
    ),
    example={"g": Graph.from_edges([(0, 1), (1, 2), (2, 3)], 5), "height": ints([4, 2, 7, 7, 0])},
    cases=_landscapes,
    expected=_peaks,
    returns=("peak",),
    budget={"work": "4 * n + 10 * m + 10", "depth": "16", "launches": "4", "atomics": "0"},
)


def _pipe(rng: Rng, n: int) -> Inputs:
    capacity = ints(rng.integers(2, 99, n))
    capacity[0] = 1
    return {"parent": np.arange(-1, n - 1, dtype=np.int32), "capacity": capacity}


def _long_pipe(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, np.ndarray]]:
    yield "a very long path, narrowest at its root", _pipe(rng, n), np.ones(n, np.int32)


def _networks(rng: Rng) -> Iterator[Case]:
    for label, parent in forests(rng):
        yield label, {"parent": parent, "capacity": ints(rng.integers(1, 99, len(parent)))}
        if "path" in label:
            capacity = np.where(parent == -1, 1, rng.integers(2, 99, len(parent)))
            yield f"{label}, narrowest at its root", {"parent": parent, "capacity": ints(capacity)}
    yield "a path, narrowest at its root", _pipe(rng, 32)


def _bottlenecks(parent: np.ndarray, capacity: np.ndarray) -> np.ndarray:
    least, above = capacity, parent
    while (going := above != -1).any():
        least = np.where(going, np.minimum(least, capacity[above]), least)
        above = np.where(going, parent[above], -1)
    return least


BOTTLENECKS = KernelExercise(
    id="bottlenecks",
    title="Bottlenecks in a network",
    points=4,
    statement="""
        Water reaches each of $n$ junctions from the root of its tree. `parent[v]` is the junction
        above $v$, or -1 at a root, and `capacity[v]` is the most that can pass through $v$. Return,
        for each junction, the least capacity on the path from it to its root, both ends included.

        A tree may be one long path, and the depth must be logarithmic.
        """,
    stub="""
        def bottlenecks(parent, capacity):
            raise NotImplementedError
        """,
    hints=(
        "Jump pointers, and let each vertex keep the least capacity on the stretch that its "
        "pointer skips.",
        "A thread reads two facts about the vertex ahead, which that vertex's own thread is "
        "changing. Read from one pair of buffers, write to another, and swap after each launch.",
    ),
    example={"parent": ints([-1, 0, 1, 1, -1]), "capacity": ints([6, 8, 3, 7, 9])},
    cases=_networks,
    deep=Deep(_long_pipe, 2**21 + 9, 2100),
    expected=_bottlenecks,
    returns=("least",),
    budget={
        "work": "14 * (n + 1) * (log(n) + 2)",
        "depth": "14 * log(n) + 24",
        "launches": "3 * log(n) + 8",
        "readbacks": "log(n) + 2",
    },
)


def _markets(rng: Rng) -> Iterator[Case]:
    for label, values in arrays(rng, least=1):
        yield label, {"price": values - min(0, values.min()) + 1}
    yield "a long random array", {"price": ints(rng.integers(1, 2000, 1500))}


def _long_market(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, int]]:
    price = ints(rng.integers(100, 1900, n))
    price[0], price[-1] = rng.integers(1, 100), rng.integers(1900, 2000)
    yield "a very long array, best from end to end", {"price": price}, int(price[-1] - price[0])


TRADE = KernelExercise(
    id="best_trade",
    title="The best trade",
    points=5,
    statement="""
        `price[i]` is the price of a share on day $i$, for $n \\ge 1$ days. You may buy it once, and
        sell it on the same day or a later one. Return the largest profit, the maximum of
        `price[j] - price[i]` over $i \\le j$, as a Python number.

        One loop solves this with work and depth $O(n)$. Keep the work at $O(n)$, and bring the
        depth down to $O(\\log n)$, without atomics. An algorithm with $n$ threads in each of
        $\\log n$ rounds does too much work.
        """,
    stub="""
        def best_trade(price):
            raise NotImplementedError
        """,
    hints=(
        "Cut the days in two. The best trade lies in the left half, lies in the right half, or "
        "crosses from one to the other. What must you know about each half?",
        "Summarise a stretch by its lowest price, highest price and best trade. Each launch "
        "merges neighbouring stretches, and so halves their number. Mind the odd one at the end.",
    ),
    example={"price": ints([9, 4, 6, 3, 8, 1])},
    cases=_markets,
    deep=Deep(_long_market, 2**21 + 9, 2100),
    expected=lambda price: int((price - np.minimum.accumulate(price)).max()),
    returns=("profit",),
    budget={
        "work": "24 * n + 16 * log(n) + 20",
        "depth": "18 * log(n) + 20",
        "launches": "4 * log(n) + 6",
        "readbacks": "2",
        "atomics": "0",
    },
)
