"""Solutions to the exercises in CUDA."""

from numba import cuda, int32

ALL_LANES = 0xFFFFFFFF


@cuda.jit
def vertex_degrees(offsets, degree):
    """A thread finds the degree of one vertex."""
    v = cuda.grid(1)
    if v < len(degree):
        degree[v] = offsets[v + 1] - offsets[v]


@cuda.jit
def add_scaled(a, x, y, out):
    """A thread takes every cell that lies a whole number of launches after its own."""
    for i in range(cuda.grid(1), len(out), cuda.gridsize(1)):
        out[i] = a * x[i] + y[i]


@cuda.jit
def relax_through(distance, n, k, out):
    """A thread takes one pair of vertices, and a warp lies along the rows."""
    column, row = cuda.grid(2)
    if row < n and column < n:
        detour = distance[row * n + k] + distance[k * n + column]
        out[row * n + column] = min(distance[row * n + column], detour)


@cuda.jit
def window_sums(x, out):
    """A thread loads its cell, and perhaps one of the halo, and adds up one window."""
    tile = cuda.shared.array(263, int32)
    i, t, width = cuda.grid(1), cuda.threadIdx.x, cuda.blockDim.x
    tile[t] = x[i] if i < len(x) else 0
    if t < 7:
        tile[width + t] = x[i + width] if i + width < len(x) else 0
    cuda.syncthreads()  # The tile is whole.
    if i < len(x):
        window = 0
        for k in range(8):
            window += tile[t + k]
        out[i] = window


@cuda.jit
def jump_in_block(above, root):
    """A thread doubles the reach of one vertex's pointer in each round."""
    up = cuda.shared.array(256, int32)
    v = cuda.threadIdx.x
    up[v] = above[cuda.grid(1)]
    reach = 1
    while reach < cuda.blockDim.x:
        cuda.syncthreads()  # Every pointer has been written.
        further = up[up[v]]
        cuda.syncthreads()  # Every pointer has been read.
        up[v] = further
        reach *= 2
    root[cuda.grid(1)] = up[v]


@cuda.jit
def transpose_tiles(a, n, out):
    """A thread moves four cells. With rows of 33 words, a column lies in 32 different banks."""
    tile = cuda.shared.array((32, 33), int32)
    left, top = 32 * cuda.blockIdx.x, 32 * cuda.blockIdx.y
    x = cuda.threadIdx.x
    for y in range(cuda.threadIdx.y, 32, 8):
        if top + y < n and left + x < n:
            tile[y, x] = a[(top + y) * n + left + x]
    cuda.syncthreads()
    for y in range(cuda.threadIdx.y, 32, 8):
        if left + y < n and top + x < n:
            out[(left + y) * n + top + x] = tile[x, y]


@cuda.jit
def degree_histogram(degree, counts):
    """A thread counts one vertex for its block, and the first eight hand in the block's counts."""
    ours = cuda.shared.array(8, int32)
    v, t = cuda.grid(1), cuda.threadIdx.x
    if t < 8:
        ours[t] = 0
    cuda.syncthreads()  # The counts are clear.
    if v < len(degree):
        cuda.atomic.add(ours, min(degree[v], 7), 1)
    cuda.syncthreads()  # The counts are complete.
    if t < 8:
        cuda.atomic.add(counts, t, ours[t])


@cuda.jit
def block_sums(x, sums):
    """A thread adds to its cell the one half a span away, while it is in the first half."""
    partial = cuda.shared.array(256, int32)
    i, t = cuda.grid(1), cuda.threadIdx.x
    partial[t] = x[i] if i < len(x) else 0
    half = cuda.blockDim.x // 2
    while half > 0:
        cuda.syncthreads()
        if t < half:
            partial[t] += partial[t + half]
        half //= 2
    if t == 0:
        sums[cuda.blockIdx.x] = partial[0]


@cuda.jit
def block_scan(x, out):
    """A thread's cell holds the sum of twice as many cells after each round."""
    run = cuda.shared.array(256, int32)
    i, t = cuda.grid(1), cuda.threadIdx.x
    run[t] = x[i] if i < len(x) else 0
    gap = 1
    while gap < cuda.blockDim.x:
        cuda.syncthreads()
        before = run[t - gap] if t >= gap else 0
        cuda.syncthreads()  # No sum changes until all have been read.
        run[t] += before
        gap *= 2
    if i < len(x):
        out[i] = run[t]


@cuda.jit
def warp_minima(x, least):
    """A lane keeps the lesser of its value and a later lane's, five times."""
    i = cuda.grid(1)
    value = x[i] if i < len(x) else 1000
    for gap in (16, 8, 4, 2, 1):
        value = min(value, cuda.shfl_down_sync(ALL_LANES, value, gap))
    if cuda.laneid == 0 and i < len(x):
        least[i // 32] = value


@cuda.jit
def ranks_by_ballot(flag, rank):
    """A lane counts the votes of the lanes before it."""
    i = cuda.grid(1)
    votes = cuda.ballot_sync(ALL_LANES, i < len(flag) and flag[i] == 1)
    if i < len(flag):
        rank[i] = cuda.popc(votes & ((1 << cuda.laneid) - 1))


@cuda.jit
def queue_leaves(degree, leaves, count):
    """A lane votes on one vertex, and lane 0 reserves the places for the whole warp."""
    v = cuda.grid(1)
    is_leaf = v < len(degree) and degree[v] == 1
    votes = cuda.ballot_sync(ALL_LANES, is_leaf)
    start = 0
    if cuda.laneid == 0:
        start = cuda.atomic.add(count, 0, cuda.popc(votes))
    start = cuda.shfl_sync(ALL_LANES, start, 0)
    if is_leaf:
        leaves[start + cuda.popc(votes & cuda.lanemask_lt())] = v


@cuda.jit
def sum_by_warps(offsets, neighbors, value, total):
    """A lane adds up every 32nd neighbour of its warp's vertex."""
    v, lane = cuda.grid(1) // 32, cuda.laneid
    if v >= len(total):
        return  # The whole warp leaves together, so no shuffle waits for it.
    mine = 0
    for arc in range(offsets[v] + lane, offsets[v + 1], 32):
        mine += value[neighbors[arc]]
    for gap in (16, 8, 4, 2, 1):
        mine += cuda.shfl_down_sync(ALL_LANES, mine, gap)
    if lane == 0:
        total[v] = mine


@cuda.jit
def expand_frontier(offsets, neighbors, frontier, step, level, queue, count):
    """A thread tries to claim each neighbour of one vertex, and queues those that it wins."""
    k = cuda.grid(1)
    if k < len(frontier):
        v = frontier[k]
        for arc in range(offsets[v], offsets[v + 1]):
            u = neighbors[arc]
            if level[u] == -1 and cuda.atomic.cas(level, u, -1, step) == -1:
                queue[cuda.atomic.add(count, 0, 1)] = u
