from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

WRONG = [
    (  # Each vertex hooks under its smallest neighbour, whichever edge is listed first.
        "hooking_by_hand",
        r"after_one\[7\] is 0, which is not right",
        {"([0, 1, 2, 3, 2, 1, 3, 2, 1, 0]": "([0, 1, 2, 3, 2, 1, 3, 0, 3, 0]"},
    ),
    (  # The links of 7 with 8 and of 8 with 9 are not closed transitively.
        "aliases_by_hand",
        r"group\[9\] is 8, which is not right",
        {"7, 7, 7, 10": "7, 7, 8, 10"},
    ),
    ("aliases_by_hand", "cut_vertices", {"[3, 4])": "[0, 1, 3, 4])"}),  # Every LCA.
    (
        "flag_stars",
        r"in_star\[\d\] is 1, and should be 0",
        {"min(shallow[v], shallow[parent[v]])": "shallow[parent[v]]"},
    ),
    (
        "flag_stars",
        "over budget for (depth|work)",
        {
            "    if grandparent != parent[v]:\n": (
                "    while parent[grandparent] != grandparent:\n"
                "        grandparent = parent[grandparent]\n"
                "    if grandparent != parent[v]:\n"
            )
        },
    ),
    (
        "count_pieces",
        r"both update pieces\[\d\] without an atomic",
        {"atomic_add(pieces, top[b], 1)": "pieces[top[b]] += 1"},
    ),
    (  # It counts the children in other blocks, and not the blocks.
        "count_pieces",
        r"pieces\[\d\] is \d, and should be \d",
        {"top[block[v]] = parent[v]": "top[v] = parent[v]"},
    ),
    (  # Right in a breadth-first tree, where neither end can be the LCA.
        "blocks_in_one_walk",
        "share a label but not a block",
        {"anchor = a if depth[a] >= depth[b] else b": "anchor = a"},
    ),
    (
        "blocks_in_one_walk",
        "share a label but not a block",
        {"link(sets, anchor, a)": "link(sets, a, parent[a])"},
    ),
    (  # Two stars that choose the same edge hook under each other.
        "lightest_forest",
        r"over its budget of \d+ readbacks",
        {"    elif least[low]": "    if least[low]"},
    ),
    (  # Each root climbs by itself, in place of jumping.
        "lightest_forest",
        "over budget for (depth|work)",
        {
            "    new[v] = old[old[v]]\n": (
                "    new[v] = old[v]\n"
                "    while new[v] != old[new[v]]:\n"
                "        new[v] = old[new[v]]\n"
            )
        },
    ),
    (
        "lightest_forest",
        r"both update least\[\d\] without an atomic",
        {
            "atomic_min(least, a, weight[e])": "least[a] = min(least[a], weight[e])",
            "atomic_min(least, b, weight[e])": "least[b] = min(least[b], weight[e])",
        },
    ),
    (  # The starting value is not above every weight.
        "lightest_forest",
        "budget",
        {"full(g.n, 2**31 - 1)": "full(g.n, 9999)"},
    ),
    (  # Four rounds, whatever the graph.
        "lightest_forest",
        r"chosen\[\d+\] is 0, and should be 1",
        {
            "zeros(g.m)\n    while True:": "zeros(g.m)\n    for turn in range(5):",
            "busy.item():\n            return": "busy.item() or turn == 4:\n            return",
        },
    ),
    ("flag_stars", TOO_DEEP, in_one_thread(4, "report_depth")),
    ("count_pieces", TOO_DEEP, in_one_thread(4, "count_block")),
    ("blocks_in_one_walk", TOO_DEEP, in_one_thread(4, "join_cycle")),
    ("lightest_forest", TOO_DEEP, in_one_thread(4, "offer_weight")),
    (  # Eight rounds are enough for every graph that is traced.
        "lightest_forest",
        TOO_FEW_ROUNDS,
        {
            "zeros(g.m)\n    while True:": "zeros(g.m)\n    for turn in range(9):",
            "busy.item():\n            return": "busy.item() or turn == 8:\n            return",
        },
    ),
]
