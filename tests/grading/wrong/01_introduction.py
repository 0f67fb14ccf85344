from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

WRONG = [
    # Updating in place lets later vertices see this round's pointers.
    ("jumps_by_hand", r"after_one\[4\] is 1, which is not right", {"4, 3, 7, 3,": "4, 3, 1, 3,"}),
    (
        "schedule_by_hand",
        "valid, but 5 steps can be beaten",
        "schedule_by_hand = (12, 4, [1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 5])",
    ),
    ("schedule_by_hand", "step 1 needs 5 processors", {"[2, 3, 1, 1, 1,": "[1, 1, 1, 1, 1,"}),
    ("find_peaks", r"peak\[\d\] is 0, and should be 1", {"elif height[v] < height[u]:": "else:"}),
    (
        "find_peaks",
        "over budget for depth",
        """
        @kernel
        def look_around(v, offsets, neighbors, height, peak):
            for arc in range(offsets[v], offsets[v + 1]):
                if height[neighbors[arc]] > height[v]:
                    peak[v] = 0

        def find_peaks(g, height):
            peak = full(g.n, 1)
            look_around[g.n](g.offsets, g.neighbors, height, peak)
            return peak
        """,
    ),
    (
        "bottlenecks",
        r"right in another order.*in jump_with_least, thread \d+ reads",
        {"(*old, *new)": "(*old, *old)", "old, new = new, old": "pass"},
    ),
    ("bottlenecks", r"reads least\[-1\], out of bounds", {"if w == -1:": "if w == v:"}),
    ("bottlenecks", "changes its input parent", {"copy(parent)": "parent"}),
    (
        "best_trade",
        r"profit is \d+, and should be",
        {"high[right] - low[left]": "new_high[i] - new_low[i]"},
    ),
    ("best_trade", "out of bounds", {"if right == len(low):": "if right > len(low):"}),
    (
        "find_center",
        "more than 30 calls",
        "def find_center(n, search): return min(range(n), key=lambda v: search(v).max())",
    ),
    (
        "find_center",
        r"has eccentricity \d+, but vertex",
        """
        def find_center(n, search):  # The middle of a double sweep is right only on trees.
            a = search(search(0).argmax())
            return np.maximum(a, search(a.argmax())).argmin()
        """,
    ),
    ("find_peaks", TOO_DEEP, in_one_thread(1, "demote_lower_end")),
    ("bottlenecks", TOO_DEEP, in_one_thread(1, "jump_with_least")),
    ("bottlenecks", TOO_FEW_ROUNDS, {"(n - 1).bit_length()": "min(10, n)"}),
    (
        "best_trade",
        TOO_DEEP,
        """
        @kernel
        def trade(_, price, best):
            low, most = price[0], 0
            for i in range(len(price)):
                today = price[i]
                low, most = min(low, today), max(most, today - low)
            best[0] = most

        def best_trade(price):
            trade[1](price, best := empty(1))
            return best.item(0)
        """,
    ),
    (
        "best_trade",
        TOO_FEW_ROUNDS,
        {"while len(best) > 1:": "for _ in range(min(11, len(best) - 1)):"},
    ),
]
