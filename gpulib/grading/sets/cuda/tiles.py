"""Shared memory: a tile with a halo, barriers, and banks."""

from collections.abc import Iterator

import numpy as np

from gpulib.grading.exercise import Case, CudaExercise, Inputs, Unwritten
from gpulib.grading.inputs import Rng, ints
from gpulib.grading.sets.cuda.shapes import cell_for_cell, covering, each_size, in_groups, stub

WINDOW = 8


WINDOWS = CudaExercise(
    id="window_sums",
    title="Load once into shared memory",
    points=2,
    statement="""
        Set `out[i]` to the sum of the eight cells from `x[i]` to `x[i + 7]`, where cells past the
        end count as 0. There is a thread for each cell, in blocks of 32 to 256.

        Eight threads want each cell, but you may read global memory only twice for each. Let a
        block copy what it needs into shared memory first.
        """,
    stub=stub("window_sums", "x, out"),
    hints=(
        "`tile = cuda.shared.array(263, int32)` makes one array for the whole block.",
        "A block needs its own cells and the seven after them, which are called its halo. Its "
        "first seven threads can each load a second cell.",
        "A thread past the end of `x` must still put a 0 in the tile, and reach the barrier.",
    ),
    example=cell_for_cell(ints(range(1, 11)), 32),
    cases=each_size(cell_for_cell, (-99, 99)),
    expected=lambda x: [x[i : i + WINDOW].sum() for i in range(len(x))],
    returns=("out",),
    budget={"work": "4 * n", "depth": "40", "loads": "2 * n"},
)


def _forests(up: object, threads: int) -> Inputs:
    cells = ints(up)
    return {"above": cells, "root": Unwritten(len(cells))} | covering(len(cells), threads)


def _forest_cases(rng: Rng) -> Iterator[Case]:
    for threads, blocks in ((2, 1), (4, 1), (8, 2), (32, 1), (64, 3), (256, 1)):
        for label, reach in (("a path", 1), ("a random forest", 4))[: 2 - (threads == 256)]:
            above = np.empty((blocks, threads), int)
            for forest in above:
                name = rng.permutation(threads)
                steps = rng.integers(reach == 1, reach + 1, threads)
                forest[name] = name[np.maximum(np.arange(threads) - steps, 0)]
            yield f"{label} in each block", _forests(above.ravel(), threads)


def _roots(above: np.ndarray, threads: int) -> list[int]:
    found = []
    for forest in in_groups(above, threads):
        for v in range(threads):
            while forest[v] != v:
                v = forest[v]
            found.append(v)
    return found


ROOTS = CudaExercise(
    id="jump_in_block",
    title="Find the missing barriers",
    points=2,
    statement="""
        Each block has a forest of its own, with a vertex for each of its threads, of which there
        are at most 256. Vertices are numbered within their block, and `above` holds the parent of
        each. A root is its own parent. The kernel below finds every vertex's root by pointer
        jumping in shared memory.

        It would be right if all the threads of a block moved in step, but they do not. Check it as
        it stands, and add the barriers that it needs, until no race is left.
        """,
    stub="""
        @cuda.jit
        def jump_in_block(above, root):
            up = cuda.shared.array(256, int32)
            v = cuda.threadIdx.x
            up[v] = above[cuda.grid(1)]
            reach = 1
            while reach < cuda.blockDim.x:
                further = up[up[v]]
                up[v] = further
                reach *= 2
            root[cuda.grid(1)] = up[v]
        """,
    hints=(
        "A thread must not read a cell before its owner has written it.",
        "Nor may the owner write it again while others may still be reading.",
    ),
    example=_forests([0, 0, 1, 2, 1, 1, 3, 3], 4),
    cases=_forest_cases,
    expected=_roots,
    returns=("root",),
    budget={"work": "4 * n", "depth": "6 * log(threads) + 8"},
    to_mend=True,
)


def _square(a: object, n: int) -> Inputs:
    side = -(-n // 32)
    arguments = {"a": ints(a), "n": n, "out": Unwritten(n * n)}
    return arguments | {"blocks": (side, side), "threads": (32, 8)}


TRANSPOSE = CudaExercise(
    id="transpose_tiles",
    title="Clear a bank conflict",
    points=2,
    statement="""
        Transposing an adjacency matrix reverses every arc. The kernel below transposes the `n` by
        `n` matrix `a`, which is stored row after row. A block of 32 by 8 threads reads a tile of 32
        by 32 cells along its rows and writes it out along its columns, so that both accesses to
        global memory are coalesced.

        Shared memory has 32 banks, and its `k`-th word lies in bank `k % 32`. Lanes of a warp that
        want different words of one bank must take turns. Check the kernel as it stands, and then
        mend it so that no lane waits.
        """,
    stub="""
        @cuda.jit
        def transpose_tiles(a, n, out):
            tile = cuda.shared.array((32, 32), int32)
            left, top = 32 * cuda.blockIdx.x, 32 * cuda.blockIdx.y
            x = cuda.threadIdx.x
            for y in range(cuda.threadIdx.y, 32, 8):
                if top + y < n and left + x < n:
                    tile[y, x] = a[(top + y) * n + left + x]
            cuda.syncthreads()
            for y in range(cuda.threadIdx.y, 32, 8):
                if left + y < n and top + x < n:
                    out[(left + y) * n + top + x] = tile[x, y]
        """,
    hints=(
        "`tile[x, y]` is word `32 * x + y`. In which banks do the cells of one column lie?",
        "A row may be longer than the data that it holds.",
    ),
    example=_square(range(9), 3),
    cases=lambda rng: (
        (f"a matrix of {n} by {n}", _square(rng.integers(0, 99, n * n), n))
        for n in (1, 4, 9, 32, 41)
    ),
    expected=lambda a, n: a.reshape(n, n).T.ravel(),
    returns=("out",),
    budget={
        "work": "4 * n * n",
        "depth": "32",
        "transactions": "n * n // 3 + 4 * n",
        "conflicts": "0",
    },
    to_mend=True,
)
