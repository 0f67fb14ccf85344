from tests.grading.serial import TOO_DEEP, in_one_thread

WRONG = [
    ("profile_by_hand", "in_block is 5", {"(4, 4, 6)": "(4, 5, 6)"}),
    ("profile_by_hand", "depth is 3", {"(4, 4, 6)": "(4, 4, 3)"}),
    ("degree_profile", r"totals\[0\]", {"degree == 2": "degree <= 2"}),
    (
        "degree_profile",
        r"lost update|totals\[2\]",
        {"atomic_add(totals, 2, degree * degree)": "totals[2] += degree * degree"},
    ),
    (
        "largest_block_profile",
        r"totals\[0\]",
        {"atomic_min(winner, 0, b)": "atomic_max(winner, 0, b)", "full(1, g.m)": "zeros(1)"},
    ),
    (
        "largest_block_profile",
        r"totals\[1\]",
        {
            "(v, inside, totals)": "(v, offsets, inside, totals)",
            "if inside[v] == 2": "if offsets[v + 1] - offsets[v] == 2",
            "[g.n](inside, totals)": "[g.n](g.offsets, inside, totals)",
        },
    ),
    ("held_out_predictions", r"predicted\[\d+\]", {" if other != f]": "]"}),
    ("held_out_predictions", r"predicted\[\d+\]", {"int(value > ": "int(value >= "}),
    ("held_out_predictions", r"predicted\[\d+\]", {"min(candidates,": "min(candidates[::-1],"}),
    (
        "fool_the_sweep",
        "falls short by 0",
        {"first + k)": "first + k + 2)", "ring + k)": "ring + k + 2)"},
    ),
    ("fool_the_sweep", "none left out", {"ring + k)": "ring + k + 1)"}),
    (
        "fool_the_sweep",
        "the limit is",
        "def fool_the_sweep(k): return [(0, v) for v in range(1, 99)]",
    ),
    ("fool_the_sweep", "not connected", "def fool_the_sweep(k): return [(0, 1), (2, 3)]"),
    ("fool_the_sweep", "pairs of integers", "def fool_the_sweep(k): return [0, 1, 2]"),
    ("degree_profile", TOO_DEEP, in_one_thread(9, "tally_degree")),
    ("largest_block_profile", TOO_DEEP, in_one_thread(9, "find_most")),
]
