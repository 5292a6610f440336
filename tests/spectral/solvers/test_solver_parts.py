"""What the solvers are built from: searches, products in pieces, threads and the band factor."""

import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, shortest_path

from lapviz.base import parallel
from lapviz.base.cancellable import MOST_ABANDONED, run_cancellable, stop_cancellable_work
from lapviz.base.monitor import UNWATCHED, Cancelled, Monitor
from lapviz.spectral import force_layout, heat
from lapviz.spectral.eigenpairs import solve_spectrum, spectrum
from lapviz.spectral.graph import traversal
from lapviz.spectral.graph.laplacian import laplacian
from lapviz.spectral.signs import fix_signs
from lapviz.spectral.solvers.eigen import method_choice, weak_edge_split
from lapviz.spectral.solvers.linalg import cholesky, narrow_products, sparse_chunks
from tests.spectral import known_graphs as graphs


@given(graphs.random_graphs(st.integers(2, 120)).filter(lambda weights: weights.nnz))
def test_searching_in_pieces_agrees_with_scipy(weights):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(traversal, "SEARCH_ENTRIES", 0)
        patch.setattr(traversal, "COMPONENT_ENTRIES", 0)
        patch.setattr(traversal, "PIECE_ENTRIES", 40)
        order = traversal.breadth_first(weights, 1, UNWATCHED)
        numbers = traversal.component_numbers(weights, UNWATCHED)
    assert_array_equal(order, breadth_first_order(weights, 1, return_predecessors=False))
    assert_array_equal(numbers, connected_components(weights)[1])


def test_a_long_shuffled_chain_is_searched_to_its_end(monkeypatch):
    monkeypatch.setattr(traversal, "SEARCH_ENTRIES", 0)
    monkeypatch.setattr(traversal, "COMPONENT_ENTRIES", 0)
    nodes = np.random.default_rng(0).permutation(3000)
    chain = graphs.from_edges(3000, nodes[:-1], nodes[1:])
    assert_array_equal(traversal.breadth_first(chain, nodes[0], UNWATCHED), nodes)
    assert not traversal.component_numbers(chain, UNWATCHED).any()


def test_a_layout_counts_edges_only_in_graphs_too_large_for_dijkstra(monkeypatch):
    one = 2 * (graphs.neighbour_graph(graphs.cloud(60)) > 0).astype(float)
    exact, pivots = shortest_path(one), np.array([3, 0, 59])
    three = graphs.union(one, one, one)
    for entries, unit in ((one.nnz, 1), (one.nnz - 1, 2)):
        monkeypatch.setattr(force_layout, "DIJKSTRA_ENTRIES", entries)
        assert_array_equal(
            unit * force_layout.path_lengths(three, pivots, UNWATCHED), exact[pivots]
        )


@pytest.mark.parametrize("private_loops", [True, False])
@pytest.mark.parametrize("shape", [(), (1,), (5,)])
def test_a_product_in_pieces_is_the_product(monkeypatch, shape, private_loops):
    monkeypatch.setattr(sparse_chunks, "PRODUCT_ENTRIES", 30)
    if not private_loops:
        monkeypatch.setattr(sparse_chunks, "csr_matvec", None)
    gap = sparse.csr_array((3, 3))
    matrix = graphs.union(gap, graphs.star(200), gap, graphs.ring(50), gap)
    vectors = np.random.default_rng(0).random((260, *shape))
    assert_allclose(sparse_chunks.product(matrix, vectors, UNWATCHED), matrix.toarray() @ vectors)


@pytest.mark.parametrize("rows", [5, 1024, 1300])
def test_tall_products(rows):
    array, small = graphs.cloud(rows, 9), graphs.cloud(4, 3)
    left, right = array[:, :4], array[:, 4:]
    assert_allclose(narrow_products.inner_products(left, right), left.T @ right, atol=1e-12)
    assert_allclose(narrow_products.combinations(left, small), left @ small, atol=1e-12)


@pytest.mark.parametrize("rows", [10, 128, 1001])
def test_signs_follow_the_first_peak_wherever_it_lies(rows):
    vectors = np.zeros((rows, 4))
    vectors[[0, -1], :] = [[1, -1, -1, 1], [-2, 0.5, 1 + 1e-12, -1]]
    fix_signs(vectors)
    assert_array_equal(vectors[[0, -1]], [[-1, 1, 1 + 1e-12, 1], [2, -0.5, -1 - 1e-12, -1]])


@pytest.mark.parametrize("shift", [0.1, -0.01])
def test_the_band_factor_solves_even_what_is_not_definite(shift):
    matrix, right = laplacian(graphs.neighbour_graph(graphs.cloud(200))), graphs.cloud(200)[:, 0]
    solve = cholesky.band_cholesky(matrix, shift, cholesky.sweep(matrix, UNWATCHED))
    assert_allclose(solve(right), np.linalg.solve(matrix + shift * np.eye(200), right), atol=1e-9)


@pytest.mark.parametrize("method", ["multilevel_lobpcg", "polynomial_lanczos"])
def test_the_number_of_cores_changes_no_bit(monkeypatch, method):
    parts = [graphs.neighbour_graph(graphs.cloud(700, 3, seed)) for seed in (0, 1)]
    weights = graphs.union(*parts)
    expected = spectrum(weights, 9).values
    options = {"steps": 50_000} if method == "polynomial_lanczos" else {}
    plan = [partial(getattr(method_choice, method), **options)]
    monkeypatch.setattr(method_choice, "methods", lambda shape, wanted: plan)
    monkeypatch.setattr(sparse_chunks, "BLOCK_ENTRIES", 2000)
    monkeypatch.setattr(sparse_chunks, "PRODUCT_ENTRIES", 1000)
    monkeypatch.setattr(weak_edge_split, "PARALLEL_PIECE", 1)
    results = []
    for cores in (1, 4):
        monkeypatch.setattr(parallel, "thread_count", lambda cores=cores: cores)
        results.append(spectrum(weights, 9))
    assert_array_equal(results[0].vectors, results[1].vectors)
    assert_allclose(results[0].values, expected, rtol=1e-8)


def test_an_error_on_a_helping_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(parallel, "thread_count", lambda: 2)
    caller, both_busy = threading.current_thread(), threading.Barrier(2)

    def task(item):
        both_busy.wait(30)
        if threading.current_thread() is not caller:
            raise MemoryError

    with pytest.raises(MemoryError):
        list(parallel.parallel_map(task, [0, 1], UNWATCHED))


class StuckCall(Monitor):
    """A call that can't be interrupted, and a monitor that cancels once it has begun."""

    def __init__(self):
        self.begun, self.released = threading.Event(), threading.Event()

    def __call__(self, *arguments, **options):
        self.begun.set()
        self.released.wait(60)
        raise Cancelled

    def check(self):
        if self.begun.is_set():
            raise Cancelled


def heat_of(weights, monitor):
    return heat.solve_heat(weights, np.arange(weights.shape[0]), "unit", monitor=monitor)


@pytest.mark.parametrize(
    ("module", "name", "work"),
    [
        (np.linalg, "eigh", partial(solve_spectrum, graphs.ring(600), 200, "ordinary")),
        (cholesky, "sparse_ldl", partial(solve_spectrum, graphs.ring(160_000), 2, "ordinary")),
        (cholesky, "sparse_ldl", partial(heat_of, graphs.ring(2000))),
        (np.linalg, "svd", partial(force_layout.force_layout, graphs.ring(51_000))),
    ],
)
def test_cancel_does_not_wait_for_a_call_that_cannot_be_interrupted(
    monkeypatch, module, name, work
):
    stuck = StuckCall()
    monkeypatch.setattr(module, name, stuck)
    with pytest.raises(Cancelled):
        work(monitor=stuck)
    assert not stop_cancellable_work(0)
    stuck.released.set()
    assert stop_cancellable_work()


def test_abandoned_work_does_not_pile_up():
    calls, late = [StuckCall() for _ in range(MOST_ABANDONED)], StuckCall()
    for stuck in calls:
        with pytest.raises(Cancelled):
            run_cancellable(stuck, stuck, when=True)
    with pytest.raises(Cancelled):
        run_cancellable(late, graphs.CancelAfter(3), when=True)
    assert not late.begun.is_set()
    for stuck in calls:
        stuck.released.set()
    assert run_cancellable(lambda _: 7, Monitor(), when=True) == 7
    assert stop_cancellable_work()


def test_an_error_in_cancellable_work_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_cancellable(lambda _: 1 / 0, Monitor(), when=True)


def test_python_waits_at_exit_for_abandoned_work_to_reach_a_check():
    program = """
import time
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.base.cancellable import run_cancellable
begun = []
class Impatient(Monitor):
    def check(self):
        if begun:
            raise Cancelled
def work(monitor):
    begun.append(True)
    time.sleep(0.3)
    print("ended")
    while True:
        monitor.check()
try:
    run_cancellable(work, Impatient(), when=True)
except Cancelled:
    pass
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "ended\n", "")
