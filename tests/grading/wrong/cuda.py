def alone(name, parameters, *body):
    """Return a kernel in which the first thread does everything."""
    lines = [f"def {name}({parameters}):", "    if cuda.grid(1) + cuda.threadIdx.y == 0:"]
    code = "\n".join(["@cuda.jit", *lines, *(f"        {line}" for line in body)])
    return name, "over budget for (depth|transactions)", code


EACH = "for i in range(len(x)):"
WRONG = [
    (
        "vertex_degrees",
        r"offsets\[\d+\], out of bounds",
        {"v < len(degree):\n        deg": "True:\n        deg"},
    ),
    (
        "vertex_degrees",
        r"No thread writes degree\[0\]",
        {"    v = cuda.grid(1)\n    if v <": "    v = cuda.grid(1)\n    if 0 < v <"},
    ),
    alone("vertex_degrees", "o, d", "for v in range(len(d)): d[v] = o[v + 1] - o[v]"),
    ("add_scaled", r"out\[\d+\].*Let one thread write it", {"cuda.gridsize(1)": "cuda.blockDim.x"}),
    (
        "add_scaled",
        r"over budget for transactions.*a warp needs \d+ sectors",
        {
            "for i in range(cuda.grid(1), len(out), cuda.gridsize(1)):": (
                "t, each = cuda.grid(1), len(out) // cuda.gridsize(1) + 1\n"
                "    for i in range(t * each, min(len(out), t * each + each)):"
            )
        },
    ),
    alone("add_scaled", "a, x, y, out", f"{EACH} out[i] = a * x[i] + y[i]"),
    (
        "relax_through",
        "a warp needs 16 sectors of",
        {"column, row = cuda.grid(2)": "row, column = at = cuda.grid(2)"},
    ),
    alone(
        "relax_through",
        "d, n, k, out",
        "for c in range(n * n): out[c] = min(d[c], d[c - c % n + k] + d[k * n + c % n])",
    ),
    ("window_sums", "A barrier is missing", {"cuda.syncthreads()  # The tile is whole.": "pass"}),
    ("window_sums", r"reads tile\[38\].*junk", {"if t < 7:": "if t < 6:"}),
    (
        "window_sums",
        "over budget for (work|loads)",
        {"window += tile[t + k]": "window += x[i + k] if i + k < len(x) else 0"},
    ),
    ("window_sums", "a size that it has to work out", {"array(263,": "array(cuda.blockDim.x + 7,"}),
    (
        "jump_in_block",
        "A barrier is missing",
        {"cuda.syncthreads()  # Every pointer has been written.": "pass"},
    ),
    (
        "jump_in_block",
        "A barrier is missing",
        {"cuda.syncthreads()  # Every pointer has been read.": "pass"},
    ),
    (
        "jump_in_block",
        r"root\[\d+\] is",
        {"while reach < cuda.blockDim.x:": "while reach < min(128, cuda.blockDim.x):"},
    ),
    (
        "jump_in_block",
        "over budget for (work|depth)",
        """
        @cuda.jit
        def jump_in_block(above, root):
            v, start = cuda.threadIdx.x, cuda.grid(1) - cuda.threadIdx.x
            while above[start + v] != v:
                v = above[start + v]
            root[cuda.grid(1)] = v
        """,
    ),
    ("transpose_tiles", r"bank conflict: tile\[0, 0\] and tile\[1, 0\]", {"(32, 33)": "(33, 32)"}),
    ("transpose_tiles", "2-way bank conflict", {"(32, 33)": "(32, 34)"}),
    (
        "transpose_tiles",
        "over budget for transactions",
        {"= tile[x, y]": "= a[(top + x) * n + left + y]"},
    ),
    (
        "degree_histogram",
        "A barrier is missing",
        {"cuda.syncthreads()  # The counts are complete.": "pass"},
    ),
    (
        "degree_histogram",
        "Use an atomic",
        {"cuda.atomic.add(ours, min(degree[v], 7), 1)": "ours[min(degree[v], 7)] += 1"},
    ),
    (
        "degree_histogram",
        "A barrier is missing",
        {"cuda.syncthreads()  # The counts are clear.": ""},
    ),
    ("degree_histogram", "over budget for atomics", {"add(ours, min": "add(counts, min"}),
    alone("degree_histogram", "x, counts", f"{EACH} counts[min(x[i], 7)] += 1"),
    (
        "block_sums",
        r"same syncthreads\(\): one waits on line \d+, and another",
        {"cuda.syncthreads()\n        if t <": "if t < half: cuda.syncthreads()\n        if t <"},
    ),
    (
        "block_sums",
        "over budget for depth",
        {
            "half = cuda.blockDim.x // 2": "half = 0\n    cuda.syncthreads()",
            "sums[cuda.blockIdx.x] = partial[0]": (
                "for k in range(cuda.blockDim.x): half += partial[k]\n"
                "        sums[cuda.blockIdx.x] = half"
            ),
        },
    ),
    ("block_scan", "A barrier is missing", {"cuda.syncthreads()  # No sum": "pass  #"}),
    (
        "block_scan",
        "over budget for depth",
        {
            "    gap = 1\n": "    gap = 256\n    cuda.syncthreads()\n",
            "out[i] = run[t]": "out[i] = sum(run[: t + 1])",
        },
    ),
    ("warp_minima", r"least\[0\] is 0", {"else 1000": "else 0"}),
    (
        "warp_minima",
        r"cuda.shfl_down_sync\(\), which only part of its warp",
        {"value = x[i] if i < len(x) else 1000": "if i >= len(x): return\n    value = x[i]"},
    ),
    alone(
        "warp_minima",
        "x, least",
        "for w in range(len(least)):",
        "    least[w] = min(x[32 * w : 32 * w + 32])",
    ),
    (
        "ranks_by_ballot",
        r"rank\[\d+\] is",
        {"((1 << cuda.laneid) - 1)": "((2 << cuda.laneid) - 1)"},
    ),
    alone(
        "ranks_by_ballot", "x, r", "s = 0", EACH, "    r[i] = s = s * (i % 32 > 0)", "    s += x[i]"
    ),
    (
        "queue_leaves",
        "Harmful race|lacks vertex",
        {"start = cuda.shfl_sync(ALL_LANES, start, 0)": "pass"},
    ),
    (
        "queue_leaves",
        "over budget for atomics",
        """
        @cuda.jit
        def queue_leaves(degree, leaves, count):
            v = cuda.grid(1)
            if v < len(degree) and degree[v] == 1:
                leaves[cuda.atomic.add(count, 0, 1)] = v
        """,
    ),
    alone(
        "queue_leaves", "x, q, c", "k = 0", EACH, "    if x[i] == 1: q[k] = i; k += 1", "c[0] = k"
    ),
    (
        "sum_by_warps",
        r"total\[\d+\] is",
        {"offsets[v + 1], 32)": "min(offsets[v] + 32, offsets[v + 1]), 32)"},
    ),
    (
        "sum_by_warps",
        "over budget for depth",
        {"offsets[v] + lane, offsets[v + 1], 32": "offsets[v], offsets[v + 1] * (lane == 0)"},
    ),
    (
        "expand_frontier",
        r"level\[\d+\].*(Use an atomic|Let one thread write it)",
        {" and cuda.atomic.cas(level, u, -1, step) == -1:": ":\n                level[u] = step"},
    ),
    (
        "expand_frontier",
        "more than once",
        {"cas(level, u, -1, step) == -1": "cas(level, u, -1, step) in (-1, step)"},
    ),
    (
        "expand_frontier",
        "over budget for depth",
        {"if k < len(frontier):": "for k in range(len(frontier) * (k == 0)):"},
    ),
]
