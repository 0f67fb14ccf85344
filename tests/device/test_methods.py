"""Every method is right as compiled CUDA code, and every kernel's machine code is lean."""

import gc
from functools import cache

import pytest

import emulator
import gpulib as gl
from gpulib.runtime.cpu import Cpu
from gpulib.runtime.functions import BlockKernel, Kernel
from gpulib.selfcheck.cases import calls
from gpulib.selfcheck.large import ON_HOST, large_calls
from tests.algorithms.test_dag_dfs import agree, dag, rails
from tests.checks.harness import (
    algorithms,
    check,
    check_weighted,
    declared_kernels,
    every_method,
    never_launched,
)
from tests.graphs import scrambled

pytestmark = pytest.mark.xdist_group("methods")  # So that each kernel is compiled once.

MAX_REGISTERS = 128  # Then a multiprocessor holds at least two blocks of 256 threads.
# These belong to the forms that only CPU threads take.
CPU_ONLY = """add_tables backward_by_core both_passes_by_core both_passes_in_lanes compact_chunks
copy_upward count_chunk count_upward credit_in_table cross_arcs_of_vertex eccentricity_by_core
fill_hub_row fold_segment forward_by_core keep_upward mark_in_table move_chunk pair_paths_in_table
place_chunks pull_row push_into_own_row reduce_chunks route_row scan_chunks search_in_lanes
search_sources_by_buckets"""


def narrow():
    """A back end whose blocks are so narrow that small inputs need several."""
    from gpulib.runtime.cuda import Cuda

    return Cuda(block_size=4)


@cache
def run_methods(name):
    """Return how many kernels each method launched."""
    function, launches = algorithms()[name], {}
    with gl.use("cpu"):
        small, larger = calls(name, 40), calls(name, 700)
    for seed, method in enumerate(["auto", *gl.methods(function)]):
        with emulator.configured(seed=seed), emulator.profile() as counted:
            check(function, method, narrow(), small)
            check(function, method, "cuda", larger)
            check_weighted(name, method, narrow(), 40)
            check_weighted(name, method, "cuda", 140)
        launches[method] = counted.total.launches
    return launches


@cache
def run_rare_forms():
    """Launch the kernels that only long, deep or dense inputs call for."""
    from gpulib.dags.by_paths import PathFormat, by_paths
    from gpulib.dags.by_weights import by_weights
    from gpulib.dags.levels import find_levels
    from gpulib.metrics.pagerank.stic_d import stic_d
    from gpulib.metrics.pagerank.walk import checked_walk

    small = dag([(0, 3), (0, 4), (1, 2), (2, 3), (3, 4)], 6)
    g, long = small.to_undirected(), scrambled(rails(5), 1)[0]
    with gl.use(narrow()), pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "gpulib.metrics.pagerank.convergence.PERIOD", 2
        )  # Look for dead vertices early.
        gl.verify.dag_dfs(small, by_weights(find_levels(small, most=8)))
        for form in (PathFormat(compress=False, words=1), PathFormat(False, False, 2)):
            gl.verify.dag_dfs(long, by_paths(find_levels(long), form))
        agree(dag([(v, v + k) for v in range(50) for k in (1, 2)]), ["sssp"], None)
        rank = gl.pagerank(g, 0.5, 0.01, method="stic_d", techniques="dead")
        gl.verify.pagerank(g, rank, 0.5, 0.01)
        for graph in (g, long):
            gl.verify.pagerank(graph, stic_d(checked_walk(graph, 0.5, 0.01)).rank, 0.5, 0.01)
    for backend in (narrow(), "cuda"):
        dense = gl.generators.erdos_renyi(20, 70)
        basis = gl.minimum_cycle_basis(dense, method="ears", backend=backend)
        gl.verify.minimum_cycle_basis(dense, basis)
        run_stic_d(backend, (0, 0))
        run_stic_d(backend, (2, 999))


def run_stic_d(backend, limits):
    """The limits are the sizes of the largest components for a thread and for a thread block."""
    web = gl.generators.web_like(200)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gpulib.metrics.pagerank.stic_d.size_limits", lambda: limits)
        gl.verify.pagerank(web, gl.pagerank(web, method="stic_d", backend=backend))


@pytest.mark.parametrize("name", algorithms())
def test_methods(name):
    idle = {method for method, launches in run_methods(name).items() if not launches}
    assert idle <= {"auto", "sequential", "bounding"}  # That one leaves small graphs to the host.


@pytest.mark.parametrize("name", algorithms())
def test_the_default_past_its_threshold(name):
    with gl.use("cpu"):
        inputs = large_calls(name)
    for args in inputs:
        with emulator.profile() as counted:
            check(algorithms()[name], "auto", "cuda", [args])
        assert (counted.total.launches == 0) == (name in ON_HOST)


@pytest.mark.parametrize("name", ["bridges", "biconnected_components", "ear_decomposition"])
def test_the_default_on_new_york(name, shared):
    g = gl.read_graph(shared / "graphs/NY.gr.xz").to_undirected()
    if name == "ear_decomposition":
        blocks = gl.block_cut_tree(g, method="sequential", backend="cpu")
        g = g.subgraph(blocks.vertices(blocks.sizes.argmax()))
    with emulator.profile() as counted:
        check(algorithms()[name], "auto", "cuda", [(g,)])
    assert counted.total.launches > 0


def run_everything():
    for name in algorithms():
        run_methods(name)
    run_rare_forms()


def test_every_kernel_has_run():
    run_everything()
    kernels = [k for k in gc.get_objects() if type(k) in (Kernel, BlockKernel)]
    idle = never_launched(declared_kernels(), [k for k in kernels if "cuda" in k.forms])
    assert {name.split()[-1] for name in idle} ^ set(CPU_ONLY.split()) == set()
    for name, method in every_method():
        check(algorithms()[name], method, Cpu(grain=1), calls(name, 40)[-2:])
        check_weighted(name, method, Cpu(grain=1), 40)
    run_stic_d("cpu", (0, 0))
    check(gl.betweenness_centrality, "auto", "cpu", [(gl.generators.grid(15),)])
    check(gl.all_pairs_shortest_paths, "plain", "cpu", [(gl.generators.cycle(5),)])
    check(gl.triangles, "marking", "cpu", [(gl.generators.erdos_renyi(100, 2000),)])
    assert never_launched(declared_kernels(), [k for k in kernels if k.forms]) == []


@pytest.mark.parametrize("architecture", [(7, 5), (8, 0)], ids=["T4", "A100"])
def test_no_kernel_spills_registers(architecture, device):
    from emulator.kernels import resources

    run_everything()
    for kernel in list(device.kernels.values()):
        registers, stack_bytes = resources(kernel.library.get_cubin(cc=architecture))
        assert 0 < registers <= MAX_REGISTERS, kernel.name
        assert stack_bytes <= kernel.program.local_bytes, kernel.name
