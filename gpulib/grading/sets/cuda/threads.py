"""Which thread takes which cell: guards, strides and coalescing."""

from collections.abc import Iterator

import numpy as np

from gpulib.grading.exercise import Case, CudaExercise, Inputs, Unwritten
from gpulib.grading.inputs import Rng, graphs, ints
from gpulib.grading.sets.cuda.shapes import covering, stub
from gpulib.graph import Graph


def _degrees(g: Graph, threads: int) -> Inputs:
    offsets = ints([0, *np.cumsum(g.degrees)])
    return {"g": g, "offsets": offsets, "degree": Unwritten(g.n)} | covering(g.n, threads)


DEGREES = CudaExercise(
    id="vertex_degrees",
    title="Index and guard",
    points=1,
    statement="""
        The neighbours of vertex `v` fill the cells of a graph's neighbour array from `offsets[v]`
        up to but excluding `offsets[v + 1]`. Write the number of them into `degree[v]`, with one
        thread for each of the `n` vertices. A launch is made of whole blocks, so it usually has
        more threads than the graph has vertices.
        """,
    stub=stub("vertex_degrees", "offsets, degree"),
    hints=(
        "A thread's number is `cuda.blockIdx.x * cuda.blockDim.x + cuda.threadIdx.x`, or "
        "`cuda.grid(1)` for short.",
        "`offsets` has one more cell than there are vertices. Compare with `len(degree)`.",
    ),
    example=_degrees(Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3)]), 32),
    cases=lambda rng: (
        (label, _degrees(g, int(rng.choice([32, 64, 96])))) for label, g in graphs(rng, 1)
    ),
    expected=lambda g: g.degrees,
    returns=("degree",),
    budget={"work": "6 * n", "depth": "6"},
)


def _scaled(a: int, x: object, y: object, blocks: int, threads: int) -> Inputs:
    arrays = {"x": ints(x), "y": ints(y), "out": Unwritten(np.size(ints(x)))}
    return {"a": a, **arrays, "blocks": blocks, "threads": threads}


def _scaled_cases(rng: Rng) -> Iterator[Case]:
    shapes = [(1, 1, 1), (3, 1, 2), (3, 2, 32), (7, 2, 2), (33, 1, 32), (64, 2, 32), (200, 1, 32)]
    for n, blocks, threads in [*shapes, (500, 3, 32), (650, 5, 64)]:
        x, y = rng.integers(-99, 100, (2, n))
        label = "more cells than threads" if n > blocks * threads else "a thread for each cell"
        yield label, _scaled(int(rng.integers(2, 9)), x, y, blocks, threads)


STRIDE = CudaExercise(
    id="add_scaled",
    title="A grid-stride loop",
    points=1,
    statement="""
        Set `out[i] = a * x[i] + y[i]` for every `i`. The launch may have far fewer threads than
        there are cells, so a thread must take several. Share them out evenly, and so that threads
        which are neighbours in a warp take cells which are neighbours in memory.
        """,
    stub=stub("add_scaled", "a, x, y, out"),
    hints=(
        "The launch has `cuda.gridsize(1)` threads.",
        "Let thread `t` start at cell `t`, and step by the size of the whole launch.",
    ),
    example=_scaled(10, [1, 2, 3, 4, 5], [5, 4, 3, 2, 1], 1, 2),
    cases=_scaled_cases,
    expected=lambda a, x, y: a * x + y,
    returns=("out",),
    budget={
        "work": "6 * n",
        "depth": "6 * (n // (blocks * threads) + 1)",
        "transactions": "6 * (n // min(threads, 8) + 1)",
    },
)


def _table(distance: object, n: int, k: int) -> Inputs:
    side = -(-n // 16)
    arguments = {"distance": ints(distance).ravel(), "n": n, "k": k, "out": Unwritten(n * n)}
    return arguments | {"blocks": (side, side), "threads": (16, 16)}


def _tables(rng: Rng) -> Iterator[Case]:
    for n in (1, 2, 3, 4, 16, 17, 32):
        distance = rng.integers(1, 99, (n, n)) * (1 - np.eye(n, dtype=int))
        yield f"a table of {n} by {n}", _table(distance, n, int(rng.integers(n)))


def _through(distance: np.ndarray, n: int, k: int) -> np.ndarray:
    table = distance.reshape(n, n)
    return np.minimum(table, np.add.outer(table[:, k], table[k])).ravel()


THROUGH = CudaExercise(
    id="relax_through",
    title="Coalesce the accesses",
    points=1,
    statement="""
        `distance` holds a table of `n` by `n` distances, row after row. The kernel below makes one
        step of the Floyd–Warshall algorithm: it writes to `out` the table in which a path may also
        go through vertex `k`. It is launched on a square grid of blocks of 16 by 16 threads.

        Its answer is right, but memory comes in sectors of 32 bytes, and its warps fetch many
        sectors for one cell each. Check it as it stands, look at the picture, and mend it.
        """,
    stub="""
        @cuda.jit
        def relax_through(distance, n, k, out):
            row, column = cuda.grid(2)
            if row < n and column < n:
                detour = distance[row * n + k] + distance[k * n + column]
                out[row * n + column] = min(distance[row * n + column], detour)
        """,
    hints=(
        "`cuda.grid(2)` gives `x` and then `y`. The threads of a warp differ first in `x`.",
        "Which of `row` and `column` should change from one thread of a warp to the next?",
    ),
    example=_table([[0, 1, 9], [4, 0, 2], [9, 3, 0]], 3, 1),
    cases=_tables,
    expected=_through,
    returns=("out",),
    budget={"work": "8 * n * n", "depth": "8", "transactions": "3 * n * n // 4 + 5 * n + 8"},
    to_mend=True,
)
