"""The reference values, the conventions, and graphs that are hard whatever the method."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from lapviz.base.errors import InputError
from lapviz.spectral.eigenpairs import spectrum
from tests.spectral import known_graphs as graphs
from tests.spectral.known_graphs import CONSTRAINTS

both_constraints = pytest.mark.parametrize("constraint", CONSTRAINTS)


def assert_matches_dense(weights, count, constraint, error=1e-9):
    result = spectrum(weights, count, constraint)
    mass, vectors = graphs.mass_of(weights, constraint), result.vectors
    scale = (weights.sum(axis=1) / mass).max() or 1
    expected = graphs.dense_eigenpairs(weights, constraint)[0][:count]
    assert_allclose(result.values, expected, rtol=0, atol=error * scale)
    assert_allclose(vectors.T @ (mass[:, None] * vectors), np.eye(count), atol=1e-7)
    defect = graphs.dense_laplacian(weights) @ vectors - mass[:, None] * vectors * result.values
    assert np.linalg.norm(defect / np.sqrt(mass)[:, None], axis=0).max() <= 1e-6 * scale
    assert (result.values == 0).sum() == min(count, connected_components(weights > 0)[0])
    assert (vectors.max(axis=0) >= -vectors.min(axis=0)).all()
    return result


def test_three_nodes():
    weights = graphs.path([0.2, 0.8])
    assert_allclose(spectrum(weights, 3, "ordinary").values, [0, 0.278890, 1.721110], atol=1e-6)
    generalized = spectrum(weights, 3)
    assert_allclose(generalized.values, [0, 1, 2])
    assert_allclose(generalized.vectors[:, 1], [2, 0, -0.5], atol=1e-12)


def test_path_of_three_with_a_tie_for_the_sign():
    vectors = spectrum(graphs.path([1, 1]), 3, "ordinary").vectors
    assert_allclose(
        vectors.T * np.sqrt([[3], [2], [6]]), [[1, 1, 1], [1, 0, -1], [-1, 2, -1]], 0, 1e-12
    )


def test_chain():
    result = spectrum(graphs.chain(), 7, "ordinary")
    assert_allclose(result.values, 2 - 2 * np.cos(np.pi * np.arange(7) / 7), atol=1e-12)
    assert (np.diff(result.vectors[graphs.CHAIN_ORDER, 1]) < 0).all()


def test_two_groups():
    result = spectrum(graphs.from_edges(7, [0, 2, 4, 1, 3], [2, 4, 6, 3, 5]), 3, "ordinary")
    expected = np.array([1 / 4, -1 / 3] * 3 + [1 / 4])
    assert result.values[0] == result.values[1] == 0 < result.values[2]
    assert_allclose(result.vectors[:, 1], -expected / np.linalg.norm(expected))


@pytest.mark.parametrize(
    ("constraint", "values", "ratio"),
    [("ordinary", [0.272959, 0.298454], 0.282), ("generalized", [0.069578, 0.080365], 0.624)],
)
def test_grid(constraint, values, ratio):
    node = np.arange(49).reshape(7, 7)
    ends = [
        (node[:-1], node[1:]),
        (node[:, :-1], node[:, 1:]),
        (node[:-1, 3:-1], node[1:, 4:]),
        (node[:-1, 4:], node[1:, 3:-1]),
    ]
    weights = sum(graphs.from_edges(49, first.ravel(), second.ravel()) for first, second in ends)
    assert weights.nnz == 2 * 120
    result = spectrum(weights, 3, constraint)
    assert_allclose(result.values[1:], values, atol=1e-6)
    sides = np.linalg.norm(result.vectors[node[0], 1:] - result.vectors[node[-1], 1:], axis=1)
    assert sides[-1] / sides[0] == pytest.approx(ratio, abs=1e-3)


def test_star():
    assert_allclose(spectrum(graphs.star(3), 4, "ordinary").values, [0, 1, 1, 4])
    assert_allclose(spectrum(graphs.star(3), 4).values, [0, 1, 1, 2])


@both_constraints
@pytest.mark.parametrize("n", [3, 8, 9, 180, 181, 2500, 2501, 20_000, 20_001])
def test_a_ring_has_each_eigenvalue_twice_and_embeds_as_a_circle(n, constraint):
    count = min(n, 12)
    result = spectrum(graphs.ring(n), count, constraint)
    expected = np.sort(4 * np.sin(np.pi * np.arange(n) / n) ** 2)[:count]
    assert_allclose(result.values, expected / (1 if constraint == "ordinary" else 2), rtol=1e-7)
    radii = np.hypot(*result.vectors[:, 1:3].T)
    assert_allclose(radii, radii[0], rtol=1e-5)


@both_constraints
@given(graphs.random_graphs(st.integers(1, 40)), st.integers(1, 40))
def test_small_graphs_match_scipy(constraint, weights, count):
    assert_matches_dense(weights, min(count, weights.shape[0]), constraint, error=1e-12)


@both_constraints
@given(graphs.random_graphs(st.integers(170, 330), decades=(0, 3, 30)), st.integers(2, 40))
def test_larger_graphs_match_scipy(constraint, weights, count):
    assert_matches_dense(weights, count, constraint)


@both_constraints
@pytest.mark.parametrize("sigma", [0.03, 0.1, 0.5, 5])
def test_fully_connected_graphs_match_scipy(constraint, sigma):
    weights = graphs.full_graph(graphs.cloud(400).clip(-2.5, 2.5), sigma)
    assert_matches_dense(weights, 16, constraint, error=1e-7)


@both_constraints
def test_ten_thousand_points_on_a_line_stay_in_order(constraint):
    places = np.random.default_rng(0).permutation(10_000)
    weights = graphs.neighbour_graph(places[:, None], k=4, sigma=2)
    steps = np.diff(spectrum(weights, 3, constraint).vectors[np.argsort(places), 1])
    assert (steps > 0).all() or (steps < 0).all()


def extended_precision_steps(weights, mass, vector):
    """The exact eigenvector's steps, by inverse iteration on residuals free of cancellation."""
    edges, vector = weights.tocoo(), vector.astype(np.longdouble)
    factor = splu(
        sparse.csc_array(sparse.diags_array(weights.sum(axis=1) + 1e-12 * mass) - weights)
    )
    for _ in range(12):
        flow = edges.data * (vector[edges.row] - vector[edges.col])
        image = np.add.reduceat(flow, weights.indptr[:-1])
        value = (vector @ image) / (mass @ vector**2)
        vector -= factor.solve((image - value * mass * vector).astype(float))
        vector -= mass @ vector / mass.sum()
    return np.diff(vector).astype(float)


@both_constraints
@pytest.mark.parametrize("seed", range(3))
def test_on_a_random_line_only_the_exact_eigenvector_steps_back(constraint, seed):
    places = np.sort(np.random.default_rng(seed).random(10_000))
    weights = graphs.neighbour_graph(places[:, None], k=30)
    vector = spectrum(weights, 12, constraint).vectors[:, 1]
    exact = extended_precision_steps(weights, graphs.mass_of(weights, constraint), vector)
    assert_allclose(np.diff(vector), exact, rtol=0, atol=1e-10 * np.ptp(vector))
    assert_array_equal(np.sign(np.diff(vector)), np.sign(exact))


def test_null_vectors_are_the_constant_then_each_component_against_the_smaller_ones():
    weights = graphs.union(graphs.path([1]), graphs.ring(4), graphs.ring(3))
    signs = np.sign(spectrum(weights, 3, "ordinary").vectors.T)
    assert_array_equal(
        signs, [[1] * 9, [-1, -1, 1, 1, 1, 1, -1, -1, -1], [1, 1, 0, 0, 0, 0, -1, -1, -1]]
    )


@both_constraints
def test_thousands_of_components_give_only_zeros(constraint):
    pairs = np.arange(0, 40_000, 2)
    weights = graphs.from_edges(50_000, pairs, pairs + 1)
    result = spectrum(weights, 15, constraint)
    assert not result.values.any()
    assert not (weights @ result.vectors - weights.sum(axis=1)[:, None] * result.vectors).any()


@both_constraints
def test_one_component_can_hold_all_the_low_eigenvalues(constraint):
    thick = graphs.neighbour_graph(graphs.cloud(400, 8))
    weights = graphs.union(thick, graphs.path(np.ones(120)), graphs.ring(3))
    result = assert_matches_dense(weights, 15, constraint)
    assert not result.vectors[:400, 3:].any()


@both_constraints
def test_equal_components_repeat_their_eigenvalues(constraint):
    assert_matches_dense(graphs.union(*[graphs.ring(190)] * 3), 18, constraint)


@both_constraints
def test_the_lowest_are_found_among_many_small_components(constraint):
    generator = np.random.default_rng(0)
    paths = [graphs.path(generator.uniform(0.1, 1, size)) for size in generator.integers(1, 9, 60)]
    assert_matches_dense(graphs.union(*paths), 65, constraint)


@both_constraints
@pytest.mark.parametrize("n", [40, 400])
@pytest.mark.parametrize("bridge", [1e-8, 1e-11, 1e-14, 1e-200])
def test_a_faint_bridge_gives_its_own_tiny_eigenvalue(constraint, n, bridge):
    blobs = graphs.union(*(graphs.neighbour_graph(graphs.cloud(n, seed=seed)) for seed in (0, 1)))
    weights = graphs.with_edges(blobs, 2 * n, [0], [n], bridge)
    result = spectrum(weights, 8, constraint)
    halves = graphs.mass_of(weights, constraint).reshape(2, n).sum(axis=1)
    assert result.values[1] == pytest.approx(bridge * (1 / halves).sum(), rel=1e-5, abs=0)
    assert_allclose(result.values[2:], spectrum(blobs, 8, constraint).values[2:], rtol=1e-6)
    assert abs(np.sign(result.vectors[:, 1]) @ np.repeat([1, -1], n)) == 2 * n


def test_bridges_of_different_faintness_are_each_resolved():
    blobs = graphs.union(*[graphs.ring(10)] * 4)
    weights = graphs.with_edges(blobs, 40, [0, 10, 20], [10, 20, 30], [1e-50, 1e-250, 1e-150])
    expected = [0, 1e-250 * 2 / 20, 1e-150 * 2 / 10, 1e-50 * 2 / 10]
    assert_allclose(spectrum(weights, 4, "ordinary").values, expected, rtol=1e-10)


@pytest.mark.parametrize("n", [60, 600])
@pytest.mark.parametrize("faint", [1e-12, 1e-40, 1e-150])
def test_far_outliers_follow_their_neighbours(n, faint):
    body = graphs.neighbour_graph(graphs.cloud(n))
    weights = graphs.with_edges(body, n + 2, [5, n], [n, n + 1], [faint, faint**2])
    result, alone = spectrum(weights, 6), spectrum(body, 6)
    assert_allclose(result.values, alone.values, rtol=1e-9)
    assert_allclose(np.abs(result.vectors[:n]), np.abs(alone.vectors), atol=1e-7)
    assert_allclose(result.vectors[n], result.vectors[5] / (1 - result.values), rtol=1e-6)
    assert_allclose(result.vectors[n + 1], result.vectors[n] / (1 - result.values), rtol=1e-6)


@both_constraints
def test_isolated_nodes_leave_the_rest_undisturbed(constraint):
    body = graphs.neighbour_graph(graphs.cloud(250))
    result = assert_matches_dense(graphs.union(body, sparse.csr_array((2, 2))), 8, constraint)
    assert_allclose(result.values[2:], spectrum(body, 6, constraint).values, rtol=1e-9)


@both_constraints
@pytest.mark.parametrize("factor", [1e-300, 1e-200, 1e250])
def test_the_unit_of_the_weights_does_not_matter(constraint, factor):
    weights = graphs.neighbour_graph(graphs.cloud(200))
    plain, scaled = (spectrum(weights * unit, 6, constraint) for unit in (1, factor))
    ordinary = constraint == "ordinary"
    assert_allclose(scaled.values / (factor if ordinary else 1), plain.values, rtol=1e-9)
    assert_allclose(scaled.vectors * (1 if ordinary else factor**0.5), plain.vectors, atol=1e-7)


@both_constraints
@pytest.mark.parametrize("weights", [[1, 5e-324], [5e-324] * 3, [1, 1e-320, 5e-324, 1e-310]])
def test_subnormal_weights_still_join(constraint, weights):
    result = spectrum(graphs.path(weights), len(weights) + 1, constraint)
    assert np.isfinite(result.vectors).all()
    assert (result.values == 0).sum() == 1


def test_the_same_input_gives_the_same_bits():
    weights = graphs.product(graphs.ring(20), graphs.ring(20))
    first, second = spectrum(weights, 10), spectrum(weights, 10)
    assert_array_equal(first.values, second.values)
    assert_array_equal(first.vectors, second.vectors)


@pytest.mark.parametrize("count", [0, -1, 4, 2.5, "2", None, True])
def test_a_bad_count_is_refused(count):
    with pytest.raises(InputError, match="whole number from 1 to 3"):
        spectrum(graphs.ring(3), count)


def test_more_vectors_than_fit_in_memory_are_refused():
    with pytest.raises(InputError, match="from 1 to 2,000 "):
        spectrum(graphs.ring(100_000), 100_000)


def test_an_unknown_constraint_is_refused():
    with pytest.raises(InputError, match="'generalized' or 'ordinary'"):
        spectrum(graphs.ring(3), 2, "symmetric")
