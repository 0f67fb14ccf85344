"""Pointer jumping and Brent's bound, on paper."""

from itertools import combinations
from typing import Any

import numpy as np

from gpulib.grading.exercise import HandExercise, Inputs
from gpulib.grading.inputs import Rng, ints
from gpulib.grading.personal import until
from gpulib.graph import Graph
from gpulib.verify.common import require, shaped


def _jumps(parent: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    history = [np.where(parent == -1, np.arange(len(parent)), parent)]
    for _ in range(len(parent)):
        history.append(history[-1][history[-1]])
    return history[1], history[2], sum((state != history[-1]).any() for state in history)


def _own_forest(rng: Rng) -> Inputs:
    """Draw two trees of 12 vertices in all, one of them deep enough for three rounds or four."""
    spine = int(rng.integers(6, 11))
    above = [*range(-1, spine - 1), -1, spine]
    above += [int(rng.integers(v)) for v in range(spine + 2, 12)]
    name = rng.permutation(12)
    return {"parent": ints([-1 if up == -1 else name[up] for up in above])[np.argsort(name)]}


JUMPS = HandExercise(
    id="jumps_by_hand",
    title="Jump the pointers",
    points=2,
    statement="""
        In a forest, `parent[v]` is the vertex above $v$, or -1 at a root. Each vertex has a
        pointer, which starts at its parent; a root points at itself. In one *round*, all the
        vertices read `pointer[pointer[v]]` at the same moment, and then all write what they read
        to `pointer[v]`.

        Give the pointers after round 1, the pointers after round 2, and the number of rounds
        after which every vertex first points at its root.
        """,
    stub="""
        # (after_one, after_two, rounds): two lists and a number
        jumps_by_hand = ...
        """,
    hints=(
        "Write each round on a new line, and read only from the line above.",
        "After k rounds a pointer reaches 2ᵏ edges up, unless it meets the root first.",
    ),
    example={"parent": ints([-1, 0, 1, 2])},
    given={"parent": ints([7, 5, 9, -1, 0, 3, 8, 1, -1, 4, 6, 1])},
    vary=_own_forest,
    expected=_jumps,
    returns=("after_one", "after_two", "rounds"),
)


def _fastest(tasks: Graph, processors: int) -> list[int]:
    """Try every set of finished tasks, step by step, until one holds them all."""
    needs = [set(tasks.edges[tasks.edges[:, 1] == v, 0].tolist()) for v in range(tasks.n)]
    plans: dict[frozenset[int], dict[int, int]] = {frozenset(): {}}
    for now in range(1, tasks.n + 1):
        for done, plan in list(plans.items()):
            ready = [v for v in range(tasks.n) if v not in done and needs[v] <= done]
            for chosen in combinations(ready, min(processors, len(ready))):
                plans.setdefault(done.union(chosen), plan | dict.fromkeys(chosen, now))
    return [plans[frozenset(range(tasks.n))][v] for v in range(tasks.n)]


def _schedule(tasks: Graph, processors: int) -> tuple[int, int, list[int]]:
    return tasks.n, max(_fastest(tasks, tasks.n)), _fastest(tasks, processors)


def _verify_schedule(tasks: Graph, processors: int, result: Any) -> None:
    work, depth, best = _schedule(tasks, processors)
    require(result[0] == work, "work is not right: every task counts once")
    require(result[1] == depth, "depth is not right: count the tasks on the longest chain")
    step = shaped(result[2], tasks.n, "step")
    require((step >= 1) & (step <= tasks.n), f"steps run from 1 to at most {tasks.n}")
    u, v = tasks.edges.T
    require(step[u] < step[v], lambda e: f"task {v[e]} must come in a later step than task {u[e]}")
    busy = np.bincount(step)
    require(busy <= processors, lambda t: f"step {t} needs {busy[t]} processors")
    require(step.max() == max(best), f"the schedule is valid, but {step.max()} steps can be beaten")


def _greedy_steps(edges: list[list[int]], order: list[int]) -> int:
    """Count the steps of three processors that take the ready tasks in this order."""
    steps = 0
    while order:
        blocked = {v for u, v in edges if u in order}
        running = [v for v in order if v not in blocked][:3]
        order, steps = [v for v in order if v not in running], steps + 1
    return steps


def _chain_lengths(edges: list[list[int]]) -> list[int]:
    """Count the tasks on the longest chain that starts at each of 12. None has more than four."""
    length = [1] * 12
    for u, v in edges * 3:
        length[u] = max(length[u], length[v] + 1)
    return length


def _own_tasks(rng: Rng) -> Inputs:
    """Plant four full steps, which the longest chains find and the lowest numbers miss."""
    pairs = np.array([(u, v) for u in range(9) for v in range(12) if v // 3 == u // 3 + 1])

    def planted() -> list[list[int]]:
        return sorted(rng.permutation(12)[pairs[rng.permutation(len(pairs))[:11]]].tolist())

    def suits(edges: list[list[int]]) -> bool:
        ahead, level = _chain_lengths(edges), _chain_lengths([edge[::-1] for edge in edges])
        return (
            all(level[v] == level[u] + 1 for u, v in edges)  # No arrow is drawn through a task.
            and len({v for edge in edges for v in edge}) == 12
            and _greedy_steps(edges, list(range(12))) > 4
            and _greedy_steps(edges, sorted(range(12), key=lambda v: -ahead[v])) == max(ahead) == 4
        )

    return {"tasks": Graph.from_edges(until(planted, suits), directed=True), "processors": 3}


def _draw_tasks(tasks: Graph) -> Any:
    from gpulib import viz

    level = _fastest(tasks, tasks.n)
    places = [(level[v], -level[:v].count(level[v]) * 0.6) for v in range(tasks.n)]
    return viz.draw_graph(tasks, places)


SCHEDULE = HandExercise(
    id="schedule_by_hand",
    title="Beat a greedy schedule",
    points=3,
    statement="""
        Each vertex of `tasks` is an operation that takes one step on one processor. An edge
        $(u, v)$ says that $v$ must run in a later step than $u$.

        Give the work $W$ and the depth $S$, both counted in tasks. Then schedule the tasks on
        `processors` processors in as few steps as possible: `step[v]` is the step in which task
        $v$ runs, counting from 1. By Brent's bound, any schedule that leaves no processor
        needlessly idle takes at most $W/p + S$ steps, but not every such schedule is the shortest.
        """,
    stub="""
        # (work, depth, step): two numbers and a list
        schedule_by_hand = ...
        """,
    hints=(
        "No schedule takes fewer than S steps, nor fewer than W/p. Can you meet both bounds?",
        "When more tasks are ready than there are processors, run those with the longest chain "
        "still to come.",
    ),
    example={"tasks": Graph.from_edges([(0, 3), (1, 3), (2, 3)], directed=True), "processors": 2},
    given={
        "tasks": Graph.from_edges(
            np.column_stack(
                ([0, 1, 2, 3, 4, 6, 7, 7, 8, 9, 9], [5, 5, 6, 6, 7, 8, 8, 9, 10, 10, 11])
            ),
            directed=True,
        ),
        "processors": 3,
    },
    vary=_own_tasks,
    expected=_schedule,
    verify=_verify_schedule,
    draw=_draw_tasks,
    returns=("work", "depth", "step"),
)
