"""Plausible wrong answers to the exercises of chapter 13."""

from tests.grading.serial import TOO_DEEP, in_one_thread

TRY_ALL = """
def best_meeting(n, fast, slow):
    return min(max(fast(k), slow(k)) for k in range(n + 1))
"""

BY_PIECES = """
@kernel
def scan_piece(p, text, piece_bytes, lines):
    count = 0
    for i in range(p * piece_bytes, min((p + 1) * piece_bytes, len(text))):
        if i == 0 or text[i - 1] == 10:
            count += 1
    lines[p] = count


def lines_by_piece(text, piece_bytes):
    lines = empty((len(text) + piece_bytes - 1) // piece_bytes)
    scan_piece[len(lines)](text, piece_bytes, lines)
    return lines
"""

WRONG = [
    ("queue_by_hand", "end", {"1], 27)": "1], 18)"}),
    ("filter_by_hand", "second", {"[5, 7]": "[6, 8]"}),
    ("best_meeting", "should be", {"min(fast(low), slow(low - 1))": "fast(low)"}),
    ("best_meeting", "call", TRY_ALL),
    ("lines_by_piece", r"lines\[\d+\] is", {"i == 0 or text[i - 1] == 10": "text[i] == 10"}),
    ("lines_by_piece", "depth", BY_PIECES),
    ("merge_components", r"least\[\d+\] is", {"v, center_a[a[v]])": "v, a[v])"}),
    ("merge_components", r"least\[\d+\] is", {"= find(parent, v)": "= parent[v]"}),
    ("filter_odd_cycles", "cannot be two-coloured", {"forest + clashes[:1]": "forest"}),
    ("filter_odd_cycles", "may be", {"clashes[:1]": "clashes"}),
    (
        "filter_odd_cycles",
        "leave apart",
        {"forest + clashes[:1]": "forest + clashes[:1] if clashes else []"},
    ),
    ("lines_by_piece", TOO_DEEP, in_one_thread(13, "count_beginning")),
    *(
        (
            "merge_components",
            "It is right in another order" + "|over budget for work" * (sweeps == 5),
            f"""
            from gpulib.runtime import device

            @device
            def hook(parent, u, v):
                a, b = find(parent, u), find(parent, v)
                if a != b:
                    atomic_min(parent, max(a, b), min(a, b))

            @kernel
            def sweep(v, a, b, center_a, center_b, parent):
                hook(parent, v, center_a[a[v]])
                hook(parent, v, center_b[b[v]])

            def merge_components(a, b):
                n = len(a)
                center_a, center_b, parent, least = full(n, n), full(n, n), arange(n), empty(n)
                choose_centers[n](a, b, center_a, center_b)
                for _ in range({sweeps}):
                    sweep[n](a, b, center_a, center_b, parent)
                read_root[n](parent, least)
                return least
            """,
        )
        for sweeps in (4, 5)
    ),
    ("merge_components", TOO_DEEP, in_one_thread(13, "link_to_centers")),
]
