import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.spectral.graph.laplacian import check_weights, components, degrees, laplacian, masses
from tests.spectral.known_graphs import from_edges, path, ring, star

TRIANGLE = np.array([[5, 1, 2], [1, 0, 0], [2, 0, 7]])
FORMATS = [
    getattr(sparse, f"{layout}_{kind}")
    for layout in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize("form", [np.array, np.float16, np.ndarray.tolist, *FORMATS])
def test_any_matrix_becomes_csr_without_its_diagonal(form):
    weights = check_weights(form(TRIANGLE))
    assert isinstance(weights, sparse.csr_array)
    assert (weights.dtype, weights.nnz) == (np.float64, 4)
    assert_array_equal(weights.toarray(), [[0, 1, 2], [1, 0, 0], [2, 0, 0]])


def test_duplicates_add_and_stored_zeros_go_but_the_input_is_untouched():
    arrays = np.array([0.0, 1, 3, 1, 2, 0]), np.array([2, 1, 0, 1, 0, 0]), np.array([0, 4, 5, 6])
    given = sparse.csr_array(tuple(array.copy() for array in arrays), shape=(3, 3))
    weights = check_weights(given)
    assert weights.data.tolist() == [2, 2]
    for now, before in zip((given.data, given.indices, given.indptr), arrays, strict=True):
        assert_array_equal(now, before)
        assert not np.shares_memory(now, weights.data)


def test_asymmetry_from_rounding_is_averaged_away():
    weights = check_weights([[0, 1, 1e-17], [1 + 1e-7, 0, 1], [0, 1, 0]]).toarray()
    assert_array_equal(weights, weights.T)
    assert weights[0, 1] == pytest.approx(1 + 5e-8, abs=1e-15)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (np.ones((2, 3)), r"shape \(2, 3\).*square"),
        (np.ones(3), "square"),
        (None, "square"),
        (np.ones((0, 0)), "empty"),
        ([[0, 1], [1]], "not a matrix of numbers"),
        ([["a", "b"], ["c", "d"]], "not a matrix of numbers"),
        ([[0, 1j], [1j, 0]], "complex"),
        ([[0, np.nan], [1, 0]], r"\[0, 1\] is not finite"),
        ([[0, 1], [np.inf, 0]], r"\[1, 0\] is not finite"),
        ([[1, -1], [-1, 1]], "negative.*not a Laplacian"),
        ([[0, 1], [0, 0]], r"not symmetric.*W \+ W.T"),
        ([[0, 1e-200], [2e-200, 0]], "not symmetric"),
        ([[0, 1e308], [1e308, 0]], "too large"),
        (sparse.coo_array((MAX_NODES + 1,) * 2), "more than 2,000,000"),
    ],
)
def test_bad_weights_name_the_cause(weights, message):
    with pytest.raises(InputError, match=message):
        check_weights(weights)


def test_degrees_and_laplacian_of_three_nodes():
    weights = path([0.2, 0.8])
    assert_allclose(degrees(weights), [0.2, 1, 0.8])
    assert_allclose(laplacian(weights).toarray(), [[0.2, -0.2, 0], [-0.2, 1, -0.8], [0, -0.8, 0.8]])


def test_components_are_numbered_by_size_then_by_first_node():
    component, sizes = components(from_edges(8, [1, 2, 4, 6], [5, 3, 6, 7]))
    assert component.tolist() == [3, 1, 2, 2, 0, 1, 0, 0]
    assert sizes.tolist() == [3, 2, 2, 1]


@pytest.mark.parametrize("weights", [ring(6), star(5), path([1e-300] * 5)])
def test_a_connected_graph_is_one_component(weights):
    component, sizes = components(weights)
    assert (component.tolist(), sizes.tolist()) == ([0] * 6, [6])


def test_an_isolated_node_gets_the_mean_positive_degree():
    assert masses(np.array([1.0, 0, 3]), "generalized").tolist() == [1, 2, 3]
    assert masses(np.array([1.0, 0, 3]), "ordinary").tolist() == [1, 1, 1]
    assert masses(np.zeros(2), "generalized").tolist() == [1, 1]
