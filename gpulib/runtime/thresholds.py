"""Every size at which ``method="auto"`` changes its mind.

The CPU's come from measurements on two cores. The GPU's are judgements that no GPU timing has
confirmed.
"""

from typing import NamedTuple

from gpulib.runtime.backend import current


class Threshold(NamedTuple):
    """The sizes from which kernels beat the sequential baseline, or None if they never do."""

    unit: str
    cpu: int | None  # On two or more cores.
    gpu: int | None


KERNELS_FROM = {
    "one pass": Threshold("cells", 1 << 20, None),  # The copy costs more.
    "compact": Threshold("cells", None, None),
    "radix sort": Threshold("keys", 1 << 18, 1 << 18),
    "list ranking": Threshold("nodes", 1 << 20, 1 << 18),
    "bfs": Threshold("edges", 1 << 17, 1 << 18),
    "directed bfs": Threshold("edges", None, 1 << 18),
    "Euler tour": Threshold("vertices", None, 1 << 18),
    "lca tables": Threshold("vertices", None, 1 << 18),
    "dense ears": Threshold("edges", 1 << 18, 1 << 18),
    "ears": Threshold("edges", None, 1 << 18),
    "dense components": Threshold("edges", 1 << 16, 1 << 18),
    "components": Threshold("edges", 1 << 16, 1 << 18),
    "strong components": Threshold("edges", None, 1 << 18),
    "bridges": Threshold("edges", None, 1 << 18),
    "blocks": Threshold("edges", None, 1 << 18),
    "certificate": Threshold("edges", None, None),
    "triconnectivity": Threshold("edges", None, 1 << 20),
    "chains": Threshold("edges", None, 1 << 18),
    "single source": Threshold("edges", None, 1 << 18),
    "cycle basis": Threshold("m - n", 1000, 1000),
    "PageRank": Threshold("arcs", 1 << 19, 1 << 18),
    "triangles": Threshold("edges", 1 << 15, 1 << 18),
    "dag dfs": Threshold("n + m", None, 1 << 18),
}

# Up to this many vertices, searching from all of them is quicker than any preparation.
SMALL_ALL_PAIRS = 256
SMALL_BETWEENNESS = 200
SMALL_PAGERANK = 4096  # Arcs.

FEW_ANCHORS = 1 / 3  # Below this share of the vertices, betweenness by ears beats vector lanes.

# Edges per vertex.
DENSE = 4  # From here, methods that skip edges pay.
LONG_LISTS = 8  # From here, a vertex's list of arcs keeps a warp busy.
PAGERANK_DENSE = 24  # Divided by the cores. From here, a CPU tries the power iteration.

# A graph that proves deep goes back to the baseline.
BFS_EDGES_PER_LEVEL = 10_000  # A level's launches cost about as much as searching these.
GPU_BFS_EDGES_PER_LEVEL = 500  # On a GPU, narrow levels share a launch.
DAG_CELLS_PER_LEVEL = 1500  # The same for all the passes over a DAG, in vertices and edges.
WIDE_DAG_LEVEL = 16  # A level with launches of its own costs as much as so many narrow ones.
PAGERANK_TRIAL = 12  # Iterations for each CPU core.
MAX_EAR_LEVELS = 64
MAX_STRONG_SWEEPS = 256


def worth_launching(job: str, size: int) -> bool:
    """Say whether ``"auto"`` should prefer kernels to the sequential baseline.

    The tracer always gets kernels, having nothing else to show.
    """
    backend, (_, cpu, gpu) = current(), KERNELS_FROM[job]
    if backend.name == "trace":
        return True
    least = gpu if backend.name == "cuda" else cpu if backend.cores > 1 else None
    return least is not None and size >= least
