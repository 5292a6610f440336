import numpy as np
import pytest
import scipy.linalg
from sklearn.preprocessing import PolynomialFeatures

from lapviz.base.errors import InputError
from lapviz.spectral.graph.kernels import gaussian_kernel
from lapviz.spectral.graph.similarity import knn_graph
from lapviz.spectral.lpp import check_expansion, expand, locality_preserving_projection, monomial
from lapviz.spectral.neighbours.metrics import PointSpace
from lapviz.spectral.neighbours.nearest import nearest_neighbours

POINTS = np.random.default_rng(0).normal(size=(120, 3)) * (1, 2, 0.5) + 3


def graph_of(points):
    return knn_graph(nearest_neighbours(PointSpace(points), 6), 6, gaussian_kernel(5.0))


def test_expansion_holds_every_monomial_once():
    expected = PolynomialFeatures(4, include_bias=False).fit_transform(POINTS)
    np.testing.assert_allclose(expand(POINTS, 4), expected)


@pytest.mark.parametrize("constraint", ["generalized", "ordinary"])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_matches_a_dense_solve(constraint, degree):
    weights = graph_of(POINTS)
    degrees = weights.sum(axis=1)
    mass = degrees if constraint == "generalized" else np.ones(len(POINTS))
    x = PolynomialFeatures(degree, include_bias=False).fit_transform(POINTS)
    x -= np.average(x, axis=0, weights=mass)
    laplacian = np.diag(degrees) - weights.toarray()
    values, z = scipy.linalg.eigh(x.T @ laplacian @ x, x.T @ (mass[:, None] * x))

    projection = locality_preserving_projection(POINTS, weights, 3, degree, constraint)
    found = projection(POINTS)
    np.testing.assert_allclose(projection.values, values[:3], rtol=1e-7)
    np.testing.assert_allclose(abs(found), abs(x @ z[:, :3]), atol=1e-7)
    np.testing.assert_allclose(mass @ found, 0, atol=1e-10)
    assert (found.max(axis=0) > -found.min(axis=0)).all()
    by_coefficients = expand(POINTS - projection.centre, degree) @ projection.coefficients().T
    np.testing.assert_allclose(np.ptp(by_coefficients - found, axis=0), 0, atol=1e-10)


def test_constant_repeated_and_rescaled_columns_change_nothing():
    weights = graph_of(POINTS)
    padded = np.column_stack([POINTS * (1e-9, 1, 1e9), np.full(120, 0.1), POINTS[:, 0] + 7])
    plain = locality_preserving_projection(POINTS, weights, 4, 2)
    other = locality_preserving_projection(padded, weights, 4, 2)
    np.testing.assert_allclose(other(padded), plain(POINTS), atol=1e-9)


def test_with_more_features_than_points_it_is_the_eigenmap():
    points = np.random.default_rng(0).normal(size=(30, 100))
    weights = graph_of(points).toarray()
    degrees = np.diag(weights.sum(axis=1))
    values, vectors = scipy.linalg.eigh(degrees - weights, degrees)
    projection = locality_preserving_projection(points, graph_of(points), 2)
    np.testing.assert_allclose(projection.values, values[1:3])
    np.testing.assert_allclose(abs(projection(points)), abs(vectors[:, 1:3]), atol=1e-9)


@pytest.mark.parametrize("size", [(1797, 64, 4), (1000, 1600, 20), (2_000_000, 6, 2)])
def test_too_large_an_expansion_is_refused(size):
    with pytest.raises(InputError, match="Lower the degree"):
        check_expansion(*size)


def test_each_term_is_named_by_its_factors():
    terms = expand(POINTS, 4)
    products = [POINTS[:, monomial(term, 3)].prod(axis=1) for term in range(terms.shape[1])]
    np.testing.assert_allclose(np.transpose(products), terms)


def test_standard_weights_are_those_of_a_regression_on_standardised_terms():
    projection = locality_preserving_projection(POINTS, graph_of(POINTS), 2, 2)
    terms = PolynomialFeatures(2, include_bias=False).fit_transform(POINTS - projection.centre)
    terms = (terms - terms.mean(axis=0)) / terms.std(axis=0)
    expected = np.linalg.lstsq(terms, projection(POINTS))[0].T
    np.testing.assert_allclose(projection.standard_weights(POINTS), expected, atol=1e-10)
