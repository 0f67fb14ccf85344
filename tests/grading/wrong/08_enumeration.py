from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

SERIAL_SCAN = """
@kernel
def add_up(_, values, sums):
    total = 0
    for i in range(len(values)):
        total += values[i]
        sums[i + 1] = total


def scan(values):
    add_up[1](values, sums := zeros(len(values) + 1))
    return sums
"""

WRONG = [
    # Ties broken the other way.
    (
        "orient_by_hand",
        r"length\[0\] is 1, which is not right",
        {"[3, 2, 0, 2, 1, 1, 2]": "[1, 2, 0, 2, 2, 2, 2]"},
    ),
    (
        "graphlets_by_hand",
        r"induced\[0\] is 38, which is not right",
        "graphlets_by_hand = [38, 11, 3, 14, 2, 0]",
    ),
    ("mutual_friends", "over budget", {"by_degree(offsets, u[i], v[i])": "u[i], v[i]"}),
    ("mutual_friends", r"should be|out of bounds", {"i >= start and ": ""}),
    ("sample_wedges", r"closed\[\d+\] is \d, and should be", {"second >= first": "second > first"}),
    (
        "new_triangles",
        r"gained is \d+, and should be",
        {"not (is_new[f] and f < e) and not (is_new[h] and h < e)": "True"},
    ),
    (
        "new_triangles",
        r"gained is \d+, and should be",
        {"not (is_new[f] and f < e) and not (is_new[h] and h < e)": "e < min(f, h)"},
    ),
    (
        "peel_to_truss",
        r"alive\[\d+\] is 1, and should be 0",
        {"if not changed.item():": "if True:"},
    ),
    (
        "peel_to_truss",
        r"alive\[\d+\] is 0, and should be 1",
        {"support < k - 2": "support <= k - 2"},
    ),
    (  # It peels three times, whatever is left.
        "peel_to_truss",
        r"alive\[\d+\] is 1, and should be 0",
        {
            "    while True:": "    for turn in range(3):",
            "if not changed.item():": "if turn == 2 or not changed.item():",
        },
    ),
    (  # It stops counting at two triangles.
        "peel_to_truss",
        r"alive\[\d+\] is 1, and should be 0",
        {"support < k - 2": "support < min(k - 2, 2)"},
    ),
    ("mutual_friends", TOO_DEEP, in_one_thread(8, "count_mutual")),
    ("sample_wedges", TOO_DEEP, in_one_thread(8, "look_at_wedge")),
    ("new_triangles", TOO_DEEP, in_one_thread(8, "count_owned")),
    ("peel_to_truss", TOO_DEEP, in_one_thread(8, "drop_weak")),
    ("sample_wedges", TOO_DEEP, {"# %% Sample the wedges": SERIAL_SCAN}),
    (
        "peel_to_truss",
        TOO_FEW_ROUNDS,
        {
            "while True:": "for turn in range(99, -1, -1):",
            "if not changed": "if not turn or not changed",
        },
    ),
]
