"""Each method on its own, the choice between them, and what happens when one fails."""

from functools import cache, partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import eigsh
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from lapviz.base import blas_threads
from lapviz.base.monitor import Cancelled
from lapviz.spectral.eigenpairs import NotConverged, solve_spectrum, spectrum
from lapviz.spectral.solvers.eigen import lanczos, lobpcg, method_choice
from lapviz.spectral.solvers.linalg import cholesky, sparse_chunks
from lapviz.spectral.solvers.linalg.symmetric_form import Pairs
from tests.spectral import known_graphs as graphs
from tests.spectral.known_graphs import CONSTRAINTS


def banded(matrix, null, wanted, monitor):
    matrix = sparse.csr_array(matrix)
    order = cholesky.sweep(matrix, monitor)
    return method_choice.inverse_lanczos(matrix, null, wanted, monitor, dense=False, band=order)


METHODS = {
    "band factor": banded,
    "direct": method_choice.direct,
    "sparse factor": partial(method_choice.inverse_lanczos, dense=False),
    "dense factor": partial(method_choice.inverse_lanczos, dense=True),
    "polynomial": partial(method_choice.polynomial_lanczos, steps=50_000),
    "multigrid": method_choice.multilevel_lobpcg,
    "diagonal": method_choice.diagonal_lobpcg,
}


def outliers():
    body = graphs.neighbour_graph(graphs.cloud(450))
    return graphs.with_edges(body, 453, [3, 450, 9], [450, 451, 452], [1e-9, 1e-60, 1e-200])


def bridged():
    blobs = graphs.union(*[graphs.neighbour_graph(graphs.cloud(150, 3))] * 3)
    return graphs.with_edges(blobs, 450, [0, 151], [150, 300], [1e-7, 1e-9])


GRAPHS = {
    "plane": lambda: graphs.neighbour_graph(graphs.cloud(500)),
    "thick": lambda: graphs.neighbour_graph(graphs.cloud(500, 20)),
    "full": lambda: graphs.full_graph(graphs.cloud(420), 0.6),
    "copies": lambda: graphs.full_graph(graphs.cloud(480).round(), 0.8),
    "torus": lambda: graphs.product(graphs.ring(22), graphs.ring(22)),
    "cube": lambda: graphs.product(*[graphs.path(np.ones(7))] * 3),
    "hypercube": lambda: graphs.product(*[graphs.path([1])] * 9),
    "star": lambda: graphs.star(450),
    "complete": lambda: graphs.full_graph(np.zeros((410, 1)), 1),
    "outliers": outliers,
    "bridged": bridged,
}


@cache
def solved(name, constraint):
    weights = GRAPHS[name]()
    return weights, *graphs.dense_eigenpairs(weights, constraint)


def use_only(monkeypatch, *methods):
    monkeypatch.setattr(method_choice, "methods", lambda shape, wanted: list(methods))


@pytest.fixture
def calls(monkeypatch):
    """The names of the methods as they are run."""
    names = []

    def record(name, method, *arguments, **options):
        names.append(name + (" (dense)" if options.get("dense") else ""))
        return method(*arguments, **options)

    lobpcgs = "multilevel_lobpcg", "diagonal_lobpcg"
    for name in ("direct", "inverse_lanczos", "polynomial_lanczos", *lobpcgs):
        monkeypatch.setattr(
            method_choice, name, partial(record, name, getattr(method_choice, name))
        )
    return names


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("name", GRAPHS)
def test_every_method_matches_scipy(monkeypatch, name, constraint, method):
    weights, values, vectors = solved(name, constraint)
    use_only(monkeypatch, METHODS[method])
    result = spectrum(weights, 14, constraint)
    assert_allclose(result.values, values[:14], rtol=1e-6, atol=1e-11 * values[-1])
    mass = graphs.mass_of(weights, constraint)[:, None]
    beyond = vectors[:, values > values[13] * 1.001]
    assert np.abs(beyond.T @ (mass * result.vectors)).max(initial=0) < 1e-3
    # Each node's own equation, in which one of tiny degree counts as much as any other.
    defect = (
        graphs.dense_laplacian(weights) / mass @ result.vectors - result.vectors * result.values
    )
    assert (np.abs(defect) <= 1e-4 * values[-1] * np.abs(result.vectors).max(axis=0)).all()


def test_lanczos_would_miss_copies_without_its_search_for_them(monkeypatch):
    weights, values, _ = solved("hypercube", "ordinary")
    use_only(monkeypatch, METHODS["sparse factor"])
    monkeypatch.setattr(lanczos, "misses_a_copy", lambda *arguments: False)
    assert spectrum(weights, 10, "ordinary").values[-1] > 1.5 * values[9]


@pytest.mark.parametrize("method", ["band factor", "polynomial"])
@pytest.mark.parametrize("spread", [0, 1e-12, 1e-9, 1e-7, 1e-5])
@pytest.mark.parametrize("count", [4, 9, 13])
def test_lanczos_finds_copies_that_are_only_nearly_equal(monkeypatch, method, spread, count):
    """Five equal arms on one node have eigenvalues that come once, and others four times."""
    lengths = 1 + spread * np.arange(5)
    arms = graphs.union(*(graphs.path(np.full(39, weight)) for weight in lengths))
    weights = graphs.with_edges(arms, 201, np.full(5, 200), 40 * np.arange(5), 1)
    use_only(monkeypatch, METHODS[method])
    expected = np.linalg.eigvalsh(graphs.dense_laplacian(weights))[:count]
    assert_allclose(spectrum(weights, count, "ordinary").values, expected, rtol=3e-6, atol=1e-12)


@pytest.mark.parametrize(
    ("build", "count", "expected"),
    [
        (lambda: graphs.ring(method_choice.DENSE_NODES), 8, "direct"),
        (lambda: graphs.ring(method_choice.DENSE_NODES + 1), 8, "inverse_lanczos"),
        (lambda: graphs.ring(300), 51, "direct"),
        (lambda: graphs.ring(300), 50, "inverse_lanczos"),
        (lambda: graphs.full_graph(graphs.cloud(300), 0.5), 12, "inverse_lanczos (dense)"),
        (lambda: graphs.neighbour_graph(graphs.cloud(1500, 20)), 12, "polynomial_lanczos"),
    ],
)
def test_the_method_follows_the_shape(calls, build, count, expected):
    weights = build()
    values = spectrum(weights, count).values
    assert calls == [expected]
    root = np.sqrt(weights.sum(axis=1))
    normalized = graphs.dense_laplacian(weights) / root / root[:, None]
    assert_allclose(values, np.linalg.eigvalsh(normalized)[:count], atol=1e-10)


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        ((100, 100), "inverse_lanczos"),
        ((330, 330), "multilevel_lobpcg"),
        ((28, 28, 28), "multilevel_lobpcg"),
        ((6,) * 5, "polynomial_lanczos"),
        ((40_000, 5), "inverse_lanczos"),
    ],
)
def test_large_tori_keep_their_repeated_eigenvalues(calls, sides, expected):
    values = np.zeros(1)
    for side in sides:
        values = np.add.outer(values, 4 * np.sin(np.pi * np.arange(side) / side) ** 2).ravel()
    result = spectrum(graphs.product(*map(graphs.ring, sides)), 11, "ordinary")
    assert calls == [expected]
    assert_allclose(result.values, np.sort(values)[:11], rtol=1e-6)


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_the_crowded_eigenvalues_of_a_wheel_are_told_apart(constraint):
    n = 9000
    weights = graphs.with_edges(graphs.ring(n), n + 1, np.full(n, n), np.arange(n), 1)
    values = spectrum(weights, 9, constraint).values[1:] * (1 if constraint == "ordinary" else 3)
    assert_allclose(values - 1, 4 * np.sin(np.pi * np.repeat([1, 2, 3, 4], 2) / n) ** 2, rtol=1e-2)


def ball_graph(points, radius):
    near = KDTree(points).query_pairs(radius, output_type="ndarray")
    upper = sparse.csr_array((np.ones(len(near)), near.T), shape=(len(points),) * 2)
    return upper + upper.T


def test_multigrid_converges_quickly_where_nearly_all_eigenvalues_are_near_one(monkeypatch):
    centres = np.array([(0, 0), (5.5, 0), (2.7, 5)])[np.arange(3000) % 3]
    weights = ball_graph(np.random.default_rng(906).normal(size=(3000, 2)) + centres, 1.25)
    use_only(monkeypatch, partial(method_choice.multilevel_lobpcg, iterations=20))
    assert solve_spectrum(weights, 12, "generalized").converged


def test_a_thick_graph_with_uneven_degrees_is_preconditioned_by_them(calls):
    n, random = 6000, np.random.default_rng(0)
    hubs = (n * random.random(8 * n) ** 2).astype(int)
    chosen = sparse.csr_array((np.ones(8 * n), (np.arange(8 * n) % n, hubs)), shape=(n, n))
    weights = sparse.triu(chosen + chosen.T, 1)
    weights = sparse.csr_array(weights + weights.T)
    values = spectrum(weights, 6, "ordinary").values
    assert calls == ["diagonal_lobpcg"]
    matrix = sparse.diags_array(weights.sum(axis=1)) - weights
    expected = eigsh(matrix, 6, which="SA", ncv=80, v0=random.random(n), tol=1e-8)[0]
    assert_allclose(values[1:], expected[expected > 1e-6][:5], rtol=1e-6)


def wrong_pairs(matrix, null, wanted, monitor):
    return Pairs(np.full(wanted, 0.5), np.eye(len(null), wanted))


@pytest.mark.parametrize(
    "failing", [partial(method_choice.polynomial_lanczos, steps=5), wrong_pairs]
)
def test_a_method_that_fails_hands_on_to_the_next(monkeypatch, failing):
    weights, values, _ = solved("plane", "generalized")
    use_only(monkeypatch, failing, METHODS["multigrid"])
    assert_allclose(spectrum(weights, 6).values, values[:6], atol=1e-9)


def test_an_unconverged_result_is_flagged_or_raised(monkeypatch):
    weights = GRAPHS["plane"]()
    use_only(monkeypatch, METHODS["multigrid"])
    monkeypatch.setattr(lobpcg, "ITERATIONS", 1)
    result = solve_spectrum(weights, 6, "generalized")
    assert not result.converged
    assert result.residual > 1e-6
    with pytest.raises(NotConverged, match="did not converge"):
        spectrum(weights, 6)


def test_a_vector_found_twice_is_not_converged(monkeypatch):
    def twice(matrix, null, wanted, monitor):
        values, vectors = method_choice.direct(matrix, null, 1, monitor)
        return Pairs(values.repeat(2), vectors.repeat(2, axis=1))

    use_only(monkeypatch, twice)
    result = solve_spectrum(graphs.ring(200), 3, "ordinary")
    assert result.residual < 1e-12
    assert not result.converged


@pytest.mark.parametrize("name", ["plane", "full", "outliers", "bridged"])
@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_working_in_blocks_of_rows_changes_nothing(monkeypatch, name, constraint):
    weights, values, _ = solved(name, constraint)
    monkeypatch.setattr(sparse_chunks, "BLOCK_ENTRIES", weights.nnz // 5)
    monkeypatch.setattr(sparse_chunks, "PRODUCT_ENTRIES", weights.nnz // 20)
    assert_allclose(spectrum(weights, 8, constraint).values, values[:8], atol=1e-10)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "direct"])
def test_iterative_methods_can_be_cancelled_midway(monkeypatch, method):
    use_only(monkeypatch, METHODS[method])
    with pytest.raises(Cancelled):
        solve_spectrum(GRAPHS["plane"](), 12, "generalized", monitor=graphs.CancelAfter(40))


def test_blas_has_one_thread_during_small_solves_and_gets_the_rest_back():
    def counts():
        return {library["num_threads"] for library in blas_threads._libraries().info()}

    with threadpool_limits(2, user_api="blas"):
        before = counts()
        with blas_threads.threads_for(100):
            spectrum(graphs.ring(5), 3)
            assert counts() <= {1}
        assert counts() == before
        with blas_threads.threads_for(blas_threads.THREADED_ENTRIES):
            assert counts() == before
