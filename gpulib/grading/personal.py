"""Each student's own inputs for the exercises by hand, drawn from the id that they state."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from gpulib.graph import Graph

Rng = np.random.Generator
T = TypeVar("T")


class _Dice(np.random.RandomState):
    """NumPy keeps this stream fixed, so a student's version and the grader's draw alike."""

    def integers(self, *args: Any, **options: Any) -> Any:
        return self.randint(*args, **options)


def normal_id(stated: object) -> str:
    """Return an id without the differences of case and spacing that typing brings."""
    return "" if stated is None else "".join(str(stated).split()).casefold()


def dice(stated_id: str, exercise: str) -> Any:
    """Return a source with ``integers``, ``choice``, ``permutation`` and ``random``."""
    key = f"{normal_id(stated_id)} {exercise}".encode(errors="replace")
    return _Dice(np.frombuffer(hashlib.sha256(key).digest(), "<u4"))


def until(make: Callable[[], T], suits: Callable[[T], Any]) -> T:
    """Make inputs until one suits the exercise."""
    while not suits(made := make()):
        pass
    return made


def connected(rng: Rng, n: int, m: int) -> Graph:
    """Return a random tree with further random edges, listed in order."""
    name = rng.permutation(n)
    pairs = [(name[v], name[rng.integers(max(0, v - 3), v)]) for v in range(1, n)]
    edges = {(min(pair), max(pair)) for pair in pairs}
    while len(edges) < m:
        u, v = sorted(rng.choice(n, 2, replace=False))
        edges.add((u, v))
    return Graph.from_edges(sorted(edges), n)


def renamed(g: Graph, rng: Rng, kept: int = 0) -> Graph:
    """Shuffle the numbers of all but the first `kept` vertices. Each keeps its place."""
    name = np.append(np.arange(kept), kept + rng.permutation(g.n - kept))
    edges = name[g.edges] if g.directed else np.sort(name[g.edges], axis=1)
    places = None if g.coordinates is None else g.coordinates[np.argsort(name)]
    return Graph.from_edges(sorted(edges.tolist()), g.n, None, g.directed, coordinates=places)


def tree_in_preorder(rng: Rng, n: int) -> np.ndarray:
    """Return the parents in a random tree whose vertices are their own preorder numbers."""
    parent, path = [-1], [0]
    for v in range(1, n):
        path = path[: max(1, min(4, len(path) - int(rng.choice([0, 0, 1, 1, 2]))))]
        parent.append(path[-1])
        path.append(v)
    return np.array(parent, np.int32)
