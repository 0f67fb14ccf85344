from tests.grading.serial import TOO_DEEP, in_one_thread

WRONG = [
    ("tour_by_hand", r"walk\[5\] is 0, which is not right", {"5, 7, 5, 0, 5": "5, 0, 5, 7, 5"}),
    ("ears_by_hand", "ear 2 is closed", "ears_by_hand = [0, 1, 3, 1, 2, 2, 2, 3, 4, 5, 3, 4, 5]"),
    ("move_root", "Wrong answer: new_parent", {"preorder[root] < pre": "preorder[root] <= pre"}),
    (
        "move_root",
        "over budget for depth",
        {
            "if parent[v] != -1 and preorder[v] <= preorder[root] < preorder[v] + size[v]:": (
                "while v == root and parent[v] != -1:"
            ),
            "len(size) - size[v]\n": "len(size) - size[v]\n        v = root = parent[v]\n",
        },
    ),
    ("count_covers", r"cover\[\d\] is \d, and should be", {"[lca[e]], -2)": "[lca[e]], -1)"}),
    (
        "count_covers",
        r"both update mark\[\d\] without an atomic",
        {"atomic_add(mark, preorder[lca[e]], -2)": "mark[preorder[lca[e]]] -= 2"},
    ),
    (
        "flag_closed_ears",
        r"closed\[\d\] is 0, and should be 1",
        {"first[v] < ear": "first[v] <= ear"},
    ),
    ("st_order", r"has no (earlier|later) neighbour|should start", {"ear = ear[::-1]": "pass"}),
    ("move_root", TOO_DEEP, in_one_thread(3, "turn_edge")),
    ("count_covers", TOO_DEEP, in_one_thread(3, "sum_subtree")),
    ("flag_closed_ears", TOO_DEEP, in_one_thread(3, "find_first_ear")),
]
