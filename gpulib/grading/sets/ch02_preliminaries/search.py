"""Breadth-first search, changed to count shortest paths."""

from collections.abc import Iterator

from gpulib import generators
from gpulib.grading.exercise import Case, Deep, Inputs, KernelExercise
from gpulib.grading.inputs import Rng, binary_tree, graphs
from gpulib.graph import Graph


def _search(g: Graph, source: int) -> tuple[list[int], list[int]]:
    """Return each vertex's level and its number of shortest paths."""
    level, paths, queue = [-1] * g.n, [0] * g.n, [source]
    level[source], paths[source] = 0, 1
    for v in queue:
        for w in g.neighbors[g.offsets[v] : g.offsets[v + 1]].tolist():
            if level[w] == -1:
                level[w] = level[v] + 1
                queue.append(w)
            if level[w] == level[v] + 1:
                paths[w] += paths[v]
    return level, paths


def _measure(g: Graph, source: int) -> dict[str, int]:
    return {"levels": max(_search(g, source)[0]) + 1, "degree": int(g.degrees.max())}


def _searches(rng: Rng) -> Iterator[Case]:
    for label, g in graphs(rng, least=1):
        yield label, {"g": g, "source": int(rng.integers(g.n))}
    yield "a grid, from its corner", {"g": generators.grid(19, 19), "source": 0}
    yield "a binary tree, from its root", {"g": binary_tree(255), "source": 0}
    forks = [(v + end, v + k) for v in range(0, 4 * 39, 4) for end in (0, 4) for k in (1, 2, 3)]
    yield "39 three-way forks in a row", {"g": Graph.from_edges(forks), "source": 0}


def _long_search(rng: Rng, n: int) -> Iterator[tuple[str, Inputs, list[int]]]:
    yield "a very long path, from its end", {"g": generators.path(n), "source": 0}, [1] * n


PATHS = KernelExercise(
    id="count_paths",
    title="Count the shortest paths",
    points=6,
    statement="""
        Return, for each vertex of `g`, the number of shortest paths to it from `source`: 1 for the
        source itself, and 0 for a vertex out of reach. The counts fit in int64, but neither int32
        nor a float can hold them exactly. They are the first half of betweenness centrality, in
        chapter 7.

        The neighbours of $v$ are the cells of `g.neighbors` from `g.offsets[v]` up to but excluding
        `g.offsets[v + 1]`. The work must be linear even on a long path, so a launch cannot have a
        thread for every vertex. In the budget, `levels` is the number of levels of the search,
        and `degree` is the largest degree.
        """,
    stub="""
        def count_paths(g, source):
            raise NotImplementedError
        """,
    hints=(
        "The count of a vertex is the sum of the counts of its neighbours one level up. Keep the "
        "frontier in a queue, and launch a thread for each vertex in it.",
        "In a plain search, only the thread that claims a vertex has more to do. Here the losers "
        "must add their counts too, but only the winner may put the vertex in the queue.",
        "`atomic_cas(level, w, -1, next_level)` returns the old level, which tells the three "
        "cases apart. `zeros(n, np.int64)` makes wide cells.",
    ),
    example={"g": Graph.from_edges([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)], 5), "source": 0},
    cases=_searches,
    deep=Deep(_long_search, 2100, 1100),
    expected=lambda g, source: _search(g, source)[1],
    returns=("paths",),
    measure=_measure,
    budget={
        "work": "24 * (n + m) + 20",
        "depth": "levels * (10 * degree + 20) + 20",
        "launches": "4 * levels + 10",
        "readbacks": "2 * levels + 2",
    },
)
