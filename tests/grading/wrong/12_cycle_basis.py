"""Plausible wrong answers to the exercises of chapter 12."""

from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

WALK_UP = """
@kernel
def walk_up(v, parent, odd, label):
    w, parity = v, 0
    while w != -1:
        parity ^= odd[w]
        w = parent[w]
    label[v] = parity


def label_by_jumping(parent, odd):
    label = empty(len(parent))
    walk_up[len(parent)](parent, odd, label)
    return label
"""

BY_ROWS = """
@kernel
def update_row(j, sets, cycle, i, new_sets):
    w, shared = len(cycle), 0
    for k in range(w):
        shared ^= sets[j * w + k] & cycle[k]
    for shift in (16, 8, 4, 2, 1):
        shared ^= shared >> shift
    for k in range(w):
        new_sets[j * w + k] = sets[j * w + k] ^ (sets[i * w + k] if j > i and shared & 1 else 0)


def update_by_words(sets, cycle, i):
    new_sets = empty(len(sets))
    update_row[len(sets) // len(cycle)](sets, cycle, i, new_sets)
    return new_sets
"""

WRONG = [
    ("witnesses_by_hand", "witnesses", {"[1, 2, 7, 8]": "[1, 2, 4, 8]"}),
    ("add_cycles", r"in_sum\[0\] is 1, and should be 0", {"uses[e] % 2": "min(uses[e], 1)"}),
    ("add_cycles", "race|lost", {"atomic_add(uses, edge[i], 1)": "uses[edge[i]] ^= 1"}),
    ("update_by_words", r"new_sets\[\d+\] is 0", {"j > i and": "j >= i and"}),
    ("update_by_words", r"new_sets\[\d+\] is", {"odd_words[j] % 2 == 1": "odd_words[j] > 0"}),
    ("update_by_words", "depth", BY_ROWS),
    ("label_by_jumping", r"label\[\d+\] is", {"label[v] ^ label[w]": "label[v] | label[w]"}),
    ("label_by_jumping", "depth|work", WALK_UP),
    (
        "complete_basis",
        "not independent",
        {"sets = after_phase(sets, cycle)": "sets = sets[1:]"},
    ),
    (
        "complete_basis",
        "call",
        {"found.append(lightest_odd(sets[0]))": "found.append([*map(lightest_odd, sets)][0])"},
    ),
    ("add_cycles", TOO_DEEP, in_one_thread(12, "count_uses")),
    ("update_by_words", TOO_DEEP, in_one_thread(12, "add_word")),
    ("label_by_jumping", TOO_DEEP, in_one_thread(12, "jump_parity")),
    (
        "label_by_jumping",
        TOO_FEW_ROUNDS,
        {"range(n.bit_length())": "range(min(16, n.bit_length()))"},
    ),
]
