from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

WRONG = [
    ("sectors_by_hand", r"sectors\[0\] is 4, which is not right", {"[5, 4, 12,": "[4, 4, 12,"}),
    ("radix_by_hand", r"after_one\[0\] is 24, which is not", {"[60, 52, 24,": "[24, 52, 60,"}),
    (
        "row_sums",
        "over budget for transactions",
        {"range(lane, width, 32)": "range(lane * width // 32, (lane + 1) * width // 32)"},
    ),
    (
        "row_sums",
        r"threads \d+ and \d+ both update total\[0\] without an atomic",
        {"atomic_add(total, row, mine)": "total[row] += mine"},
    ),
    ("encode_runs", r"reads values\[-1\], out of bounds", {"i == 0 or values": "values"}),
    (
        "encode_runs",
        r"length\[0\] is 0, and should be 1",
        {"else len(values)": "else len(values) - 1"},
    ),
    (
        "list_children",
        r"both update count\[\d\] without an atomic",
        {"= atomic_add(count, parent[v], 1)": "= count[parent[v]]; count[parent[v]] += 1"},
    ),
    (
        "list_children",
        "which nothing has written",
        {"ticket = zeros(n)": "ticket = empty(n)"},
    ),
    ("count_paths", r"paths\[\d\] is 1, and should be 2", {" or was == next_level": ""}),
    ("count_paths", "int32 cannot hold", {"zeros(g.n, np.int64)": "zeros(g.n)"}),
    (  # A float rounds counts above 2**53.
        "count_paths",
        r"paths\[\d+\] is \S+e\+1\d, and should be",
        {"zeros(g.n, np.int64)": "zeros(g.n, float)"},
    ),
    ("row_sums", TOO_DEEP, in_one_thread(2, "add_lane")),
    ("encode_runs", TOO_DEEP, in_one_thread(2, "flag_start")),
    ("list_children", TOO_DEEP, in_one_thread(2, "take_seat")),
    ("count_paths", TOO_DEEP, in_one_thread(2, "pass_counts_on")),
    ("count_paths", TOO_FEW_ROUNDS, {"start < stop:": "start < stop and next_level < 1000:"}),
]
