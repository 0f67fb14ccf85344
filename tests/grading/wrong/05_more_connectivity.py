from tests.grading.serial import TOO_DEEP, in_one_thread

FOREST_BY_FOREST = """
@kernel
def offer_to_one(e, src, dst, i, parent, forest):
    if forest[e] == -1 and link(parent, src[e], dst[e]) != -1:
        forest[e] = i

def edge_certificate(g, k):
    forest = full(g.m, -1)
    for i in range(k):
        offer_to_one[g.m](g.src, g.dst, i, arange(g.n), forest)
    return forest
"""

EVERY_TWO = """
@kernel
def try_all(i, u, v, best):
    for j in range(len(u)):
        if u[i] != u[j] and v[i] != v[j]:
            best[0] = i * len(u) + j

@kernel
def unpack(_, n, best, chosen):
    if best[0] != -1:
        chosen[0], chosen[1] = best[0] // n, best[0] % n

def two_disjoint_edges(u, v):
    best, chosen = full(1, -1), full(2, -1)
    try_all[len(u)](u, v, best)
    unpack[1](len(u), best, chosen)
    return chosen
"""

WRONG = [
    (  # Forest 1 takes edges in the order of the list, and not breadth first.
        "certificate_by_hand",
        r"forest\[4\] is 1, which is not right",
        {"[0, 0, 0, 1, -1, 0, 1,": "[0, 0, 0, 1, 1, 0, -1,"},
    ),
    ("spqr_by_hand", "pairs is 3, which is not right", {"[6], 10)": "[6], 3)"}),  # No diagonals.
    ("spqr_by_hand", "polygons", {"[3, 4, 5]": "[3, 3, 3, 3, 3, 3]"}),  # Triangles left unmerged.
    (  # Greedy: edge 0 is always one of the two.
        "two_disjoint_edges",
        r"you found none, but edges \d and \d have no common end",
        {"elif found[1] != -1 and found[2] != -1:": "elif False:"},
    ),
    ("two_disjoint_edges", "have a common end", {"not same_u and not same_v": "not same_u"}),
    ("two_disjoint_edges", "over budget for (depth|work)", EVERY_TWO),
    (  # Every tree edge at a bond counts the pair again.
        "count_partners",
        r"partners\[\d\] is \d, and should be \d",
        {" and (kind[up] != 0 or (up == 0 and atomic_add(arrived, 0, 1) == 0))": ""},
    ),
    (  # A bond at the root is forgotten.
        "count_partners",
        r"partners\[\d\] is 0, and should be 1",
        {" or (up == 0 and atomic_add(arrived, 0, 1) == 0)": ""},
    ),
    (
        "count_partners",
        "without an atomic",
        {"atomic_add(corners, part[i], 1)": "corners[part[i]] += 1"},
    ),
    (  # A leg on a removed vertex does not lead out.
        "flag_cut_stretches",
        r"is_cut_off\[\d\] is 0, and should be 1",
        {"a[q] <= lowest and highest <= b[q]": "a[q] < lowest and highest < b[q]"},
    ),
    (
        "flag_cut_stretches",
        "over budget for (depth|work)",
        {
            "    lowest = range_min(leftward, slots, start, stop)\n": (
                "    lowest = slots\n"
                "    for p in range(start, stop):\n"
                "        lowest = min(lowest, leftward[p])\n"
            )
        },
    ),
    (  # All the forests share one union-find.
        "edge_certificate",
        "forest 1 is not spanning",
        {"i * n + src[e], i * n + dst[e]": "src[e], dst[e]"},
    ),
    ("edge_certificate", "over budget for launches", FOREST_BY_FOREST),
    ("two_disjoint_edges", TOO_DEEP, in_one_thread(5, "sort_edge")),
    ("count_partners", TOO_DEEP, in_one_thread(5, "count_corner")),
    ("flag_cut_stretches", TOO_DEEP, in_one_thread(5, "span_star")),
    ("edge_certificate", TOO_DEEP, in_one_thread(5, "offer_to_forests")),
]
