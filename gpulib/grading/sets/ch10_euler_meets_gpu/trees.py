"""Facts about a rooted tree, straight from their definitions."""

import numpy as np

from gpulib.grading.exercise import Inputs
from gpulib.grading.inputs import Rng, ints


def ancestors(parent: np.ndarray, v: int) -> list[int]:
    """List the vertices from v up to the root."""
    path = [int(v)]
    while parent[path[-1]] != -1:
        path.append(int(parent[path[-1]]))
    return path


def route(parent: np.ndarray, u: int, v: int) -> list[int]:
    """List the vertices on the path from u to v."""
    up, down = ancestors(parent, u), ancestors(parent, v)
    shared = len(set(up) & set(down))
    return up[: len(up) - shared + 1] + down[: len(down) - shared][::-1]


def toured(parent: np.ndarray) -> Inputs:
    """Return the parents, preorder numbers and subtree sizes. Children go in increasing order."""
    paths = [ancestors(parent, v)[::-1] for v in range(len(parent))]
    preorder = np.argsort(sorted(range(len(parent)), key=paths.__getitem__))
    size = np.bincount(np.concatenate(paths))
    return {"parent": parent, "preorder": ints(preorder), "size": ints(size)}


def pairs(parent: np.ndarray, rng: Rng) -> Inputs:
    """Return queries: every pair in a tiny tree, and otherwise a sample, half of them related."""
    n = len(parent)
    if n <= 4:
        found = [(u, v) for u in range(n) for v in range(n)]
    else:
        found = [(u, v) for u, v in rng.integers(n, size=(n // 2 + 1, 2))]
        found += [(rng.choice(ancestors(parent, v)), v) for _, v in found]
    return {"u": ints([u for u, _ in found]), "v": ints([v for _, v in found])}
