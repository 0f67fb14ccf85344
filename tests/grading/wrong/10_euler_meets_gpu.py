from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

WALK_UP = """
@kernel
def walk_up(i, parent, v, k, at):
    w = v[i]
    for _ in range(k[i]):
        if w != -1:
            w = parent[w]
    at[i] = w


def kth_ancestors(parent, v, k):
    at = empty(len(v))
    walk_up[len(v)](parent, v, k, at)
    return at
"""

WALK_BACK = """
@kernel
def walk_back(i, parent, u, v, hop):
    a, w = u[i], v[i]
    while w != -1 and parent[w] != a:
        w = parent[w]
    hop[i] = a if a == v[i] else parent[a] if w == -1 else w


def next_hops(parent, preorder, size, inlabel, ascendant, u, v):
    hop = empty(len(u))
    walk_back[len(u)](parent, u, v, hop)
    return hop
"""

NINE_JUMPS = """
@kernel
def jump(i, k, j, ahead, further, at):
    if i < len(at) and (k[i] >> j) & 1 and at[i] != -1:
        at[i] = ahead[at[i]]
    if i < len(ahead):
        w = ahead[i]
        further[i] = -1 if w == -1 else ahead[w]


def kth_ancestors(parent, v, k):
    at, ahead = copy(v), parent
    for j in range(9):
        jump[max(len(v), len(parent))](k, j, ahead, further := empty(len(parent)), at)
        ahead = further
    return at
"""

NINE_DOUBLINGS = """
@kernel
def add_behind(i, gap, shift, old, new):
    j = i - shift
    new[i] = (old[j] if j >= 0 else 0) + (old[j - gap] if j >= gap else 0)


def scan(sums):
    for j in range(9):
        add_behind[len(sums)](2**j, int(j == 0), sums, wider := empty(len(sums)))
        sums = wider
    return sums
"""

WRONG = [
    ("inlabels_by_hand", r"ascendant\[5\] is 14", {"11, 8, 8, 10,": "11, 8, 8, 14,"}),
    ("low_and_high_by_hand", "below_bridges", {"[2, 8]": "[1, 2, 3, 4, 8, 9]"}),
    ("low_and_high_by_hand", r"high\[1\] is 5", {"[10, 7, 2, 7,": "[10, 5, 2, 7,"}),
    ("binary_tree_lca", r"lca\[0\] is \d, and should be", {" | (x & -x) | (y & -y)": " | 1"}),
    ("binary_tree_lca", r"lca\[0\] is \d, and should be", {"(x & -bit) | bit": "x & -bit"}),
    ("kth_ancestors", "over budget for (depth|work)", WALK_UP),
    ("kth_ancestors", r"ahead\[-1\]", {"at[i] != -1 and ": ""}),
    (
        "kth_ancestors",
        r"ahead\[\d+\]|ancestor\[\d+\]",
        {"copy(parent), empty(n)": "*[copy(parent)] * 2"},
    ),
    (
        "bridges_between",
        r"count\[\d+\] is 0, and should be 1",
        {"low[w] >= start and high[w] < stop": "low[w] < start or high[w] >= stop"},
    ),
    ("bridges_between", r"count\[\d+\] is \d, and should be", {" and high[w] < stop": ""}),
    (
        "bridges_between",
        r"both update change\[\d+\] without an atomic",
        {"atomic_add(change, stop, -1)": "change[stop] -= 1"},
    ),
    ("next_hops", "over budget for (depth|work)", WALK_BACK),
    ("next_hops", r"hop\[\d+\] is \d+, and should be", {"if parent[branch] == a:": "if True:"}),
    ("binary_tree_lca", TOO_DEEP, in_one_thread(10, "meet_in_binary_tree")),
    ("kth_ancestors", TOO_DEEP, in_one_thread(10, "ride")),
    ("bridges_between", TOO_DEEP, in_one_thread(10, "count_on_path")),
    ("next_hops", TOO_DEEP, in_one_thread(10, "choose_hop")),
    ("kth_ancestors", TOO_FEW_ROUNDS, NINE_JUMPS),
    ("bridges_between", TOO_FEW_ROUNDS, {"# %% How many bridges lie between?": NINE_DOUBLINGS}),
]
