"""The adjacency matrix, in bits, of the vertices that come last in the degree order: the hubs.

On a power-law graph most triangles have two hubs. Masking a hub's row with the hubs among a
vertex's heads is several times less work than reading the hub's own list.
"""

from math import isqrt
from typing import NamedTuple

import numpy as np

from gpulib.graph.device import Csr, DeviceGraph
from gpulib.runtime import Array, Buffer, device, empty, kernel, to_device, zeros

BITS_PER_EDGE = 16  # The most that the matrix may take.
HUB_DEGREE = 32  # The least. Shorter lists are read as quickly as bits are tested.


class Hubs(NamedTuple):
    """Hubs are numbered from the highest degree down, so that the busiest bits lie together."""

    number: Buffer  # Of each vertex, or -1. Empty if there is no hub.
    matrix: Buffer
    words: int  # In a row.


@device
def set_bit(words: Array, start: int, column: int) -> None:
    """Set a bit in the row at `start`, unless the column is -1. A branch would be misjudged."""
    words[start + (max(column, 0) >> 6)] |= np.int64(column >= 0) << (column & 63)


@kernel(grain=16)
def fill_hub_row(row: int, vertices: Array, g: Csr, hubs: Hubs) -> None:
    """Each thread sets a bit for each hub next to its own."""
    v = vertices[row]
    for arc in range(g.offsets[v], g.offsets[v + 1]):
        set_bit(hubs.matrix, row * hubs.words, hubs.number[g.neighbors[arc]])


def find_hubs(g: DeviceGraph, degree: np.ndarray) -> Hubs:
    """Every vertex after a hub in the degree order is a hub too."""
    heavy = np.flatnonzero(degree >= HUB_DEGREE)
    vertices = heavy[np.argsort(degree[heavy], kind="stable")][::-1][: isqrt(BITS_PER_EDGE * g.m)]
    if not len(vertices):
        return Hubs(empty(0), empty(0, np.int64), 0)
    number, words = np.full(g.n, -1, np.int32), (len(vertices) + 63) // 64
    number[vertices] = np.arange(len(vertices))
    hubs = Hubs(to_device(number), zeros(len(vertices) * words, np.int64), words)
    fill_hub_row[len(vertices)](to_device(vertices, np.int32), g.csr, hubs)
    return hubs
