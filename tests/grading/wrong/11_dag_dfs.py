from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

CLIMB = """
@kernel
def climb(e, src, dst, parent, kind):
    u, w = src[e], parent[dst[e]]
    while w != -1 and w != u:
        w = parent[w]
    kind[e] = 0 if parent[dst[e]] == u else 1 if w == u else 2


def classify_arcs(g, parent, preorder, postorder):
    kind = empty(g.m)
    climb[g.m](g.src, g.dst, parent, kind)
    return kind
"""

RELAX_EVERYTHING = """
@kernel
def push(e, src, dst, duration, start, changes):
    finish = start[src[e]] + duration[src[e]]
    if atomic_max(start, dst[e], finish) < finish:
        atomic_add(changes, 0, 1)


def earliest_starts(g, duration):
    start, changes, seen = zeros(g.n), zeros(1), -1
    while (now := changes.item()) > seen:
        push[g.m](g.src, g.dst, duration, start, changes)
        seen = now
    return start
"""

LOOP_OVER_SIBLINGS = """weight[a] = 1
    for b in range(a + 1, offsets[u + 1]):
        weight[a] += sums[b + 1] - sums[b]"""

WRONG = [
    ("dag_search_by_hand", r"parent\[6\] is 1", {"-1, 3, 4],": "-1, 1, 4],"}),
    ("path_costs_by_hand", r"cost\[5\] is 11", {"3, 10, 4]": "3, 11, 4]"}),
    ("path_costs_by_hand", r"count\[0\] is 7", {"[12, 6, 4,": "[7, 4, 4,"}),
    (
        "classify_arcs",
        r"kind\[\d+\] is 1, and should be 2",
        {"(g.src, g.dst, parent, preorder, kind)": "(g.src, g.dst, parent, postorder, kind)"}
        | {"preorder[u] < preorder[v]": "preorder[u] > preorder[v]"},
    ),
    ("classify_arcs", "over budget for (depth|work)", CLIMB),
    ("path_of_rank", "path", {"rank < count(v)": "rank <= count(v)"}),
    (
        "earliest_starts",
        r"start\[\d+\]",
        {"atomic_max(start, v, finish)": "atomic_add(start, v, finish)"},
    ),
    ("earliest_starts", "over budget for work", RELAX_EVERYTHING),
    (
        "mirror_parents",
        r"parent\[\d+\] is \d+, and should be",
        {"sums[offsets[u + 1]] - sums[a + 1]": "sums[a] - sums[offsets[u]]"},
    ),
    (
        "mirror_parents",
        "over budget for (depth|work)",
        {"weight[a] = 1 + sums[offsets[u + 1]] - sums[a + 1]": LOOP_OVER_SIBLINGS},
    ),
    ("classify_arcs", TOO_DEEP, in_one_thread(11, "classify")),
    ("earliest_starts", TOO_DEEP, in_one_thread(11, "finish_job")),
    ("mirror_parents", TOO_DEEP, in_one_thread(11, "relax")),
    ("earliest_starts", TOO_FEW_ROUNDS, {"> done:": "> done and done < 1000:"}),
    ("mirror_parents", TOO_FEW_ROUNDS, {"range(L)": "range(min(L, 1000))"}),
]
