"""The triangles at each vertex on CPU cores: two passes, and no atomic on a count.

The arcs up the degree order stay in their vertices' own rows, so no scan need pack them. Each
worker has marks and counts of its own. Two kinds of vertex need no marks: a short list of heads
fits in a vector register, and a pair of hubs is looked up in `hub_matrix`.
"""

from typing import NamedTuple

import numpy as np

from gpulib.counting.hub_matrix import Hubs, find_hubs, set_bit
from gpulib.counting.orientation import degrees, precedes
from gpulib.counting.scratch import Work, slices, workers
from gpulib.graph.device import Csr, DeviceGraph
from gpulib.runtime import Array, Buffer, atomic_add, device, empty, full, kernel, step, zeros
from gpulib.runtime.intrinsics import popcount, prefetch
from gpulib.runtime.vectors import SHORT, in_common

BATCH = 256  # A worker takes this many vertices at a time.
MARGIN = 16  # Words between two workers' bits, so that they share no cache line.
SMALL = 64  # Up to this many vertices, `marking` keeps the plain kernel that chapter 8 traces.


class Upward(NamedTuple):
    """The arcs out of u run from span[2u] up to span[2u + 1]."""

    span: Buffer
    heads: Buffer


class Tables(NamedTuple):
    """Each worker has a stretch of each: n cells, but for the last."""

    marks: Buffer
    triangles: Buffer  # At most m at one vertex, so 32 bits will do.
    closing: Buffer  # The heads that close a triangle on the arc in hand.
    bits: Buffer  # A row like those of the hubs' matrix.


@kernel(grain=512)
def keep_upward(u: int, g: Csr, degree: Array, up: Upward) -> None:
    """Thread u lists its neighbours that come later in the degree order."""
    start = end = g.offsets[u]
    for arc in range(start, g.offsets[u + 1]):
        v = up.heads[end] = g.neighbors[arc]
        end += precedes(u, v, degree)
    up.span[2 * u], up.span[2 * u + 1] = start, end


@device
def credit_in_lanes(u: int, up: Upward, count: Array, own: int) -> None:
    """Credit each triangle u -> v -> w, if u has few heads. Each has one byte of the tally."""
    (span, heads), tally, found = up, 0, 0
    first, last = span[2 * u], span[2 * u + 1]
    for uv in range(first, last):
        vw, stop = span[2 * heads[uv]], span[2 * heads[uv] + 1]
        closing = in_common(heads, first, last, vw, stop)
        while vw + SHORT < stop:
            vw += SHORT
            closing |= in_common(heads, first, last, vw, stop)
        found += popcount(closing)
        tally += closing + (popcount(closing) << 8 * (uv - first))
    if found:
        count[own + u] += found
        for uv in range(first, last):
            count[own + heads[uv]] += tally >> 8 * (uv - first) & 255


@device
def credit_by_marks(u: int, up: Upward, hubs: Hubs, tables: Tables, own: int) -> None:
    """Credit each triangle u -> v -> w in which v is no hub. No branch depends on a probe."""
    (span, heads), (marks, count, closing, _), found = up, tables, 0
    first, last = span[2 * u], span[2 * u + 1]
    for uw in range(first, last):
        marks[own + heads[uw]] = 1
        prefetch(heads, span[2 * heads[uw]])
    for uv in range(first, last):
        v, end = heads[uv], own
        if hubs.words and hubs.number[v] >= 0:
            continue
        for vw in range(span[2 * v], span[2 * v + 1]):
            w = closing[end] = heads[vw]
            end += marks[own + w]
        if end > own:
            count[own + v] += end - own
            found += end - own
            for i in range(own, end):
                count[own + closing[i]] += 1
    count[own + u] += found
    for uw in range(first, last):
        marks[own + heads[uw]] = 0


@device
def credit_hubs(u: int, up: Upward, hubs: Hubs, tables: Tables, worker: int) -> None:
    """Credit each triangle that u makes with two hubs: set u's hubs as bits, and mask each row."""
    (span, heads), (_, count, _, bits), found = up, tables, 0
    own, own_bits, words = worker * (len(span) >> 1), worker * (hubs.words + MARGIN), 0
    for uv in range(span[2 * u], span[2 * u + 1]):
        column = hubs.number[heads[uv]]
        set_bit(bits, own_bits, column)
        words = max(words, (column >> 6) + 1)
        prefetch(hubs.matrix, column * hubs.words)
    for uv in range(span[2 * u], span[2 * u + 1]):
        row, closed = hubs.number[heads[uv]] * hubs.words, 0
        if row >= 0:
            for word in range(words):
                closed += popcount(hubs.matrix[row + word] & bits[own_bits + word])
            count[own + heads[uv]] += closed
            found += closed
    count[own + u] += found >> 1
    for word in range(words):
        bits[own_bits + word] = 0


@kernel(grain=1)
def credit_in_table(worker: int, work: Work, up: Upward, hubs: Hubs, tables: Tables) -> None:
    """Each thread claims vertices, and counts the triangles whose first corner is one of those."""
    own = worker * (len(up.span) >> 1)
    start = atomic_add(work.cursor, 0, BATCH)
    while start < work.stop:
        for u in range(start, min(start + BATCH, work.stop)):
            length = up.span[2 * u + 1] - up.span[2 * u]
            if length > SHORT:
                credit_by_marks(u, up, hubs, tables, own)
                if hubs.words:
                    credit_hubs(u, up, hubs, tables, worker)
            elif length > 1:
                credit_in_lanes(u, up, tables.triangles, own)
        start = atomic_add(work.cursor, 0, BATCH)


@kernel(grain=1 << 14)
def add_tables(v: int, tables: Array, total: Array) -> None:
    """Thread v adds up what the workers have credited to v."""
    found, cell = 0, v
    while cell < len(tables):
        found += tables[cell]
        cell += len(total)
    total[v] = found


def marking_by_vertex(g: DeviceGraph) -> np.ndarray:
    with step("orient"):
        up, degree = Upward(empty(2 * g.n), empty(len(g.neighbors) + SHORT)), degrees(g)
        keep_upward[g.n](g.csr, degree, up)
    with step("intersect"):
        team, hubs = workers(g.n, g.m), find_hubs(g, degree.copy_to_host())
        bits = zeros(team * (hubs.words + MARGIN), np.int64)
        tables = Tables(zeros(team * g.n, np.uint8), zeros(team * g.n), empty(team * g.n), bits)
        for start, stop in slices("triangles", g.n, g.m):
            credit_in_table[team](Work(full(1, start), stop), up, hubs, tables)
    with step("add up"):
        total = empty(g.n, np.int64)
        add_tables[g.n](tables.triangles, total)
        return total.copy_to_host()
