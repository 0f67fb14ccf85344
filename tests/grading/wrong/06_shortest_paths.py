from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

WRONG = [
    (  # Vertex 2 passes on its new distance in the round in which it gets it.
        "relaxation_by_hand",
        r"after_two\[3\] is 4, which is not right",
        {"[0, 1, 3, 7, 11, 13, -1]": "[0, 1, 3, 4, 6, 7, -1]"},
    ),
    ("relaxation_by_hand", "last_round", {"16], 6)": "16], 7)"}),  # It counts the idle round.
    ("routes_by_hand", r"distances\[0\] is 5", {"[3, 6, 9, 5]": "[5, 6, 9, 5]"}),  # Four routes.
    ("routes_by_hand", r"distances\[1\] is 11", {"[3, 6, 9, 5]": "[3, 11, 9, 5]"}),  # No way round.
    (  # Offsets are subtracted across parallel chains.
        "routes_by_hand",
        r"distances\[2\] is 1,",
        {"[3, 6, 9, 5]": "[3, 6, 1, 5]"},
    ),
    (
        "prune_chains",
        r"keep\[\d\] is 1, and should be 0",
        {"min(p, q) * k + max(p, q)": "p * k + q"},
    ),
    (
        "prune_chains",
        r"keep\[\d\] is 1, and should be 0",
        {"length[c] == table[cell]": "left[c] != right[c]"},
    ),
    (
        "count_within_reach",
        r"served\[0\] is 2, and should be 1",
        {"min(prefix + suffix, high - low)": "prefix + suffix"},
    ),
    ("count_within_reach", r"served\[\d\] is \d, and should be \d", {"radius - 1)": "radius)"}),
    (
        "count_within_reach",
        "over budget for (depth|work)",
        {"middle = (low + high) // 2": "middle = low"},
    ),
    (  # Only the last edge of a path counts.
        "widest_paths",
        r"widest\[\d+\] is \d+, and should be \d+",
        {"min(widest[c], width[edge_ids[arc]])": "width[edge_ids[arc]]"},
    ),
    (  # As in a breadth-first search, the first visit is final.
        "widest_paths",
        r"widest\[\d+\] is \d+, and should be \d+",
        {"offer[c] > widest[c]": "offer[c] > 0 and widest[c] == 0"},
    ),
    (
        "widest_paths",
        "without an atomic",
        {"atomic_max(offer, target, load)": "offer[target] = max(offer[target], load)"},
    ),
    (  # It stops after a fixed number of rounds.
        "widest_paths",
        r"widest\[\d+\] is \d+, and should be",
        {
            "    while True:": "    for turn in range(20):",
            "if not busy.item():": "if turn == 19 or not busy.item():",
        },
    ),
    ("prune_chains", TOO_DEEP, in_one_thread(6, "compete")),
    ("count_within_reach", TOO_DEEP, in_one_thread(6, "count_served")),
    (
        "count_within_reach",
        TOO_FEW_ROUNDS,
        {"while low < high:": "for _ in range(10):\n        if low == high:\n            break"},
    ),
    ("widest_paths", TOO_DEEP, in_one_thread(6, "offer_width")),
    (
        "widest_paths",
        TOO_FEW_ROUNDS,
        {
            "    while True:": "    for turn in range(1000):",
            "if not busy.item():": "if turn == 999 or not busy.item():",
        },
    ),
    (  # Each source has one thread, which sweeps over the edges until nothing changes.
        "widest_paths",
        TOO_DEEP,
        """
        @kernel
        def sweep(i, n, src, dst, width, sources, widest):
            widest[i * n + sources[i]], busy = 1000, True
            while busy:
                busy = False
                for e in range(len(src)):
                    u, v, w = i * n + src[e], i * n + dst[e], width[e]
                    a, b = widest[u], widest[v]
                    if min(a, b) < min(max(a, b), w):
                        widest[u if a < b else v], busy = min(max(a, b), w), True

        def widest_paths(g, width, sources):
            widest = zeros(len(sources) * g.n)
            sweep[len(sources)](g.n, g.src, g.dst, width, sources, widest)
            return widest
        """,
    ),
]
