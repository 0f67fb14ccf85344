from tests.grading.serial import TOO_DEEP, TOO_FEW_ROUNDS, in_one_thread

GATHER_ALONE = {
    "import atomic_add,": "import atomic_add, device,",
    "@kernel\ndef gather_bits(": """
@kernel
def gather_all(_, offsets, neighbors, turn, word, new_word, found, busy):
    for v in range(len(word)):
        gather_bits(v, offsets, neighbors, turn, word, new_word, found, busy)


@device
def gather_bits(""",
    "gather_bits[g.n]": "gather_all[1]",
}

WRONG = [
    ("fringes_by_hand", "searches", {"([5, 6], 5)": "([5, 6], 4)"}),  # It forgets the centre.
    ("fringes_by_hand", "records", {"([5, 6], 5)": "([5], 2)"}),  # It trusts the last fringe.
    ("chain_by_hand", "factor", {"(1 / 16, 7 / 4,": "(1 / 8, 7 / 4,"}),  # Vertex 0 has two arcs.
    ("chain_by_hand", "y0", {"76 / 31)": "60 / 31)"}),  # It forgets vertex 5.
    (  # A load is split evenly among the neighbours, and not among the paths.
        "brandes_by_hand",
        r"dependency\[1\]",
        {"[0, 1.5, 3.5, 2, 1, 2, 0, 0]": "[0, 1.25, 3.75, 1.5, 1.5, 2, 0, 0]"},
    ),
    (  # With one buffer, a bit can cross several edges in a round.
        "eccentricities_by_bits",
        r"eccentricity\[\d+\] is \d+, and should be \d+",
        {
            "word, new_word, found = zeros(g.n), empty(g.n), zeros(len(sources))": (
                "word = new_word = zeros(g.n); found = zeros(len(sources))"
            )
        },
    ),
    (  # Bits that the vertex already had are counted again.
        "eccentricities_by_bits",
        r"eccentricity\[\d+\] is \d+, and should be \d+",
        {"(bits ^ old) >> i": "bits >> i"},
    ),
    (
        "rank_acyclic",
        r"rank\[\d+\] is [\d.]+, and should be",
        {"alpha * rank[v] / max(high - low, 1)": "alpha * rank[v]"},
    ),
    ("rank_acyclic", "without an atomic", {"atomic_add(rank, w, share)": "rank[w] += share"}),
    (  # An edge within a level carries nothing.
        "edge_traffic",
        r"traffic\[\d+\] is [\d.]+, and should be",
        {" and level[v] == depth - 1": ""},
    ),
    (
        "edge_traffic",
        r"traffic\[\d+\] is [\d.]+, and should be",
        {"range(deepest, 0, -1)": "range(1, deepest + 1)"},
    ),
    (
        "edge_traffic",
        "without an atomic",
        {"atomic_add(dependency, v, load)": "dependency[v] += load"},
    ),
    (  # It stops after a fixed number of rounds.
        "eccentricities_by_bits",
        r"eccentricity\[\d\] is 20, and should be",
        {"if not busy.item():": "if turn == 20 or not busy.item():"},
    ),
    ("eccentricities_by_bits", TOO_DEEP, GATHER_ALONE),
    ("rank_acyclic", TOO_DEEP, in_one_thread(7, "pass_rank_on")),
    ("edge_traffic", TOO_DEEP, in_one_thread(7, "carry_up")),
    ("eccentricities_by_bits", TOO_FEW_ROUNDS, {"if not busy": "if turn == 1000 or not busy"}),
    ("rank_acyclic", TOO_FEW_ROUNDS, {"> head:": "> head and head < 1000:"}),
    ("edge_traffic", TOO_FEW_ROUNDS, {"range(deepest, 0,": "range(min(deepest, 1000), 0,"}),
]
