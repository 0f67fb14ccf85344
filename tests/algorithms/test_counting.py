"""Triangles, clustering and graphlets, against brute force, networkx and closed forms."""

from collections import Counter
from functools import cache
from itertools import combinations
from math import comb, isqrt

import networkx as nx
import numpy as np
import pytest

import gpulib as gl
from gpulib.counting import core_marking, hub_matrix, scratch
from gpulib.counting.orientation import orient, orient_sequentially
from gpulib.runtime import limits
from gpulib.runtime.cpu import Cpu
from gpulib.verify import VerificationError, counts
from tests.graphs import HARD_CASES, atlas, parse, random_graphs, scrambled

METHODS = gl.methods(gl.triangles)
PARALLEL = METHODS[1:]
FUNCTIONS = [getattr(gl, name) for name in gl.counting.__all__]
SHAPES = {
    (1, 1, 2, 2): "path",
    (1, 1, 1, 3): "star",
    (2, 2, 2, 2): "cycle",
    (1, 2, 2, 3): "paw",
    (2, 2, 3, 3): "diamond",
    (3, 3, 3, 3): "clique",
}
NONE = dict.fromkeys(SHAPES.values(), 0)
make = gl.generators


@cache
def brute_force(g):
    """Look at every three vertices, and every four."""
    near = [set(g.neighbors[g.offsets[v] : g.offsets[v + 1]].tolist()) for v in range(g.n)]

    def degrees(group):
        return tuple(sorted(len(near[v].intersection(group)) for v in group))

    rows = [list(three) for three in combinations(range(g.n), 3) if degrees(three) == (2, 2, 2)]
    seen = Counter(map(degrees, combinations(range(g.n), 4)))
    return rows, {shape: seen[key] for key, shape in SHAPES.items()}


def check(g, **how):
    rows, shapes = brute_force(g)
    assert gl.triangle_count(g, **how) == len(rows)
    assert gl.triangles(g, **how).tolist() == [sum(v in row for row in rows) for v in range(g.n)]
    assert sorted(gl.list_triangles(g, **how).tolist()) == rows
    assert gl.graphlet_counts(g, **how) == shapes


@cache
def small_graphs():
    return [*HARD_CASES.values(), *random_graphs(40, 20, seed=8)]


@pytest.mark.parametrize("method", METHODS)
def test_atlas_and_random_graphs(method):
    for g in [*(g for _, g in atlas()), *small_graphs()]:
        check(g, method=method, backend="cpu")


@pytest.mark.parametrize("method", PARALLEL)
def test_the_gpu_forms_in_tiny_batches(method, monkeypatch):
    monkeypatch.setattr(scratch, "BATCH_CELLS", 5)
    for seed, g in enumerate(small_graphs()[:15]):
        check(g, method=method, backend=gl.Trace(seed, block_size=4))


def test_the_form_for_large_graphs_on_cores(monkeypatch):
    monkeypatch.setattr(core_marking, "SMALL", 0)
    for g in [*(g for _, g in atlas()), *small_graphs()]:
        check(g, method="marking", backend="cpu")


@pytest.mark.parametrize(("degree", "bits"), [(1, 99), (12, 16), (32, 16), (1, 1), (999, 16)])
def test_short_lists_marks_and_hubs_share_out_the_triangles(degree, bits, monkeypatch):
    monkeypatch.setattr(hub_matrix, "HUB_DEGREE", degree)
    monkeypatch.setattr(hub_matrix, "BITS_PER_EDGE", bits)
    cliques = [gl.Graph.from_edges(make.complete(k).edges, 99) for k in (9, 10, 70)]
    for g in [make.rmat(9, 12), make.erdos_renyi(200, 2500), make.erdos_renyi(70, 600), *cliques]:
        square = (matrix := nx.to_numpy_array(g.to_networkx(), range(g.n))) @ matrix
        for backend in [Cpu(grain=1), *[gl.Trace(block_size=0)] * (g.m < 2450)]:
            found = gl.triangles(g, method="marking", backend=backend)
            assert found.tolist() == ((square * matrix).sum(axis=1) // 2).tolist()


def test_a_list_longer_than_a_warp_can_mark_at_once():
    g = scrambled(make.complete(19), 0)[0]  # Two lanes mark 16 heads, and a list has 18.
    assert set(gl.triangles(g, method="marking", backend=gl.Trace(block_size=2))) == {comb(18, 2)}


@pytest.mark.parametrize("method", METHODS)
def test_long_lists_on_real_threads_in_many_batches(method, monkeypatch):
    monkeypatch.setattr(scratch, "BATCH_CELLS", 1000)
    monkeypatch.setattr(scratch, "SLICE_EDGES", 1000)
    g = make.erdos_renyi(190, 8000, seed=1)  # Rows of bits need more than one word.
    assert np.diff(orient_sequentially(g).offsets).max() > 63
    for function in FUNCTIONS:
        gl.verify.answer(function, function(g, method=method, backend=Cpu(grain=1)), g)


@pytest.mark.parametrize("method", METHODS)
def test_coefficients_mean_what_they_do_in_networkx(method):
    for G in [nx.karate_club_graph(), nx.les_miserables_graph(), nx.empty_graph(3)]:
        labels, theirs = gl.Graph.from_networkx(G).labels.tolist(), nx.clustering(G)
        assert gl.clustering(G, method=method) == pytest.approx([theirs[v] for v in labels])
        assert gl.average_clustering(G, method=method) == pytest.approx(nx.average_clustering(G))
        assert gl.transitivity(G, method=method) == pytest.approx(nx.transitivity(G))


def test_a_graph_with_no_vertex():
    g = HARD_CASES["no vertices"]
    assert (gl.list_triangles(g).shape, gl.clustering(g).shape) == ((0, 3), (0,))
    assert gl.transitivity(g) == 0
    with pytest.raises(ValueError, match="at least one vertex"):
        gl.average_clustering(g)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_directed_graphs_are_refused(function):
    with pytest.raises(ValueError, match=f"{function.__name__} needs an undirected graph"):
        function(nx.DiGraph([(0, 1), (1, 2), (2, 0)]))


@pytest.mark.parametrize("name", ["power.graph", "PGPgiantcompo.graph", "as-22july06.graph"])
def test_public_graphs(shared, name):
    g = gl.read_graph(shared / "graphs" / name)
    theirs = nx.triangles(g.to_networkx())
    shapes = gl.graphlet_counts(g)
    gl.verify.graphlet_counts(g, shapes)
    for method in METHODS:
        assert gl.triangles(g, method=method).tolist() == [theirs[v] for v in g.labels.tolist()]
        assert gl.graphlet_counts(scrambled(g, 1)[0], method=method) == shapes
        gl.verify.list_triangles(g, gl.list_triangles(g, method=method))


@pytest.mark.parametrize("method", ["sequential", "marking"])
def test_counts_beyond_32_bits(method):
    n = 100_000  # Two joined hubs, and n vertices that are joined to both.
    pages = np.column_stack([np.arange(2 * n) % 2, np.arange(2 * n) // 2 + 2])
    book, open_book = gl.Graph.from_edges(np.vstack([pages, (0, 1)])), gl.Graph.from_edges(pages)
    stars = NONE | {"star": 2 * comb(n, 3)}
    assert gl.graphlet_counts(book, method=method) == stars | {"diamond": comb(n, 2)}
    assert gl.graphlet_counts(open_book, method=method) == stars | {"cycle": comb(n, 2)}
    assert gl.clustering(book, method=method)[0] == n / comb(n + 1, 2)
    assert gl.graphlet_counts(make.complete(500), method=method) == NONE | {"clique": comb(500, 4)}


def test_more_triangles_than_31_bits_hold():
    assert gl.triangle_count(make.complete(2346), backend="cpu") == comb(2346, 3) > 2**31


def test_stars_beyond_64_bits():
    g = make.star(5_000_000)
    assert comb(g.m, 3) > 2**64
    assert gl.graphlet_counts(g) == NONE | {"star": comb(g.m, 3)}


@pytest.mark.parametrize("method", METHODS)
def test_a_list_that_cannot_fit_is_refused(method, monkeypatch):
    g = make.complete(30)
    monkeypatch.setattr(limits, "memory_limit", lambda: 12 * comb(30, 3) - 1)
    with pytest.raises(MemoryError, match=r"4,060 triangles.*triangle_count"):
        gl.list_triangles(g, method=method)
    monkeypatch.setattr(limits, "memory_limit", lambda: 12 * comb(30, 3))
    assert gl.list_triangles(g, method=method).shape == (4060, 3)


def test_every_form_of_orientation_follows_the_degree_order():
    g = make.rmat(6, 6)
    pairs = [sorted(edge, key=lambda v: (g.degrees[v], v)) for edge in g.edges.tolist()]
    offsets, tails, heads = expected = orient_sequentially(g)
    assert np.column_stack([tails, heads]).tolist() == sorted(pairs)
    assert np.diff(offsets).max() <= isqrt(2 * g.m)
    for backend in ("cpu", "trace"):
        with gl.use(backend):
            assert all(
                map(np.array_equal, (a.to_numpy() for a in orient(gl.DeviceGraph(g))), expected)
            )


@pytest.mark.parametrize("method", PARALLEL)
def test_no_gpu_thread_serves_a_hub(method):
    g = gl.Graph.from_networkx(nx.wheel_graph(200))
    for function in (gl.triangles, gl.graphlet_counts):
        function(g, method=method, backend=(trace := gl.Trace(block_size=4)))
        by_graph = [launch for launch in trace.launches if not launch.kernel.endswith("_stripes")]
        assert max(launch.longest_thread for launch in by_graph) < 100


def test_batches_cost_no_transfer(monkeypatch):
    def run():
        gl.graphlet_counts(make.complete(9), backend=(trace := gl.Trace()))
        return len(trace.launches), (trace.uploads, trace.downloads, trace.readbacks)

    launches, transfers = run()
    monkeypatch.setattr(scratch, "BATCH_CELLS", 4)
    more_launches, same_transfers = run()
    assert more_launches > launches + 10
    assert same_transfers == transfers


def test_scratch_memory_is_bounded(monkeypatch):
    needs = np.random.default_rng(0).integers(0, 1 << 20, 500)
    ranges, most = scratch.batches(np.append(0, needs.cumsum()))
    assert [v for start, stop in ranges for v in range(start, stop)] == list(range(500))
    assert max(needs[a:b].sum() for a, b in ranges) == most < scratch.BATCH_CELLS + (1 << 20)
    monkeypatch.setattr(Cpu, "cores", 512)
    with gl.use("cpu"):
        assert (scratch.workers(1000, 1000), scratch.workers(10**8, 10**8)) == (512, 4)


def test_verifiers_accept_brute_force(monkeypatch):
    monkeypatch.setattr(counts, "PRODUCTS", 200)
    for g in small_graphs():
        rows, shapes = brute_force(g)
        gl.verify.list_triangles(g, rows)
        gl.verify.triangles(g, np.bincount(np.array(rows, int).ravel(), minlength=g.n))
        gl.verify.graphlet_counts(g, shapes)


@pytest.mark.parametrize(
    ("name", "wrong", "complaint"),
    [
        ("triangle_count", 3, "is 3, and should be 2"),
        ("triangle_count", 2.0, "should be an integer"),
        ("triangles", [2, 2, 1, 1], r"triangles\[1\] is 2"),
        ("list_triangles", [[0, 1, 2]], "should have shape"),
        ("list_triangles", [[0, 1, 2], [0, 1, 2]], "listed twice"),
        ("list_triangles", [[0, 1, 2], [0, 1, 3]], "not a triangle"),
        ("list_triangles", [[0, 1, 2], [0, 3, 2]], "increasing order"),
        ("list_triangles", [[0, 1, 2], [0, 2, 4]], "not in the graph"),
        ("clustering", [1, 1, 1, 1], r"clustering\[0\]"),
        ("average_clustering", 0.75, "should be 0.83"),
        ("transitivity", float("nan"), "should be 0.75"),
        ("graphlet_counts", {"diamond": 1}, "with the keys"),
        ("graphlet_counts", NONE | {"diamond": 1, "cycle": 1}, "cycles is 1"),
    ],
)
def test_verifiers_reject_wrong_answers(name, wrong, complaint):
    with pytest.raises(VerificationError, match=complaint):
        getattr(gl.verify, name)(parse("0-1 1-2 2-3 3-0 0-2"), wrong)
