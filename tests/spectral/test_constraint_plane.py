import numpy as np
import pytest
import scipy.linalg
import scipy.special
from scipy import sparse

import lapviz
from lapviz.spectral.constraint_plane import level_curve, section_through
from lapviz.spectral.contours import level_lines


def solved(weights):
    degrees = np.diag(weights.sum(axis=1))
    laplacian = degrees - weights
    (gamma, u), (lam, w) = scipy.linalg.eigh(laplacian), scipy.linalg.eigh(laplacian, degrees)
    section = section_through(sparse.csr_array(weights), u[:, 1], u[:, 2], w[:, 1])
    return section, {"ordinary": (gamma[1], u[:, 1]), "generalized": (lam[1], w[:, 1])}


def random_weights(nodes, seed):
    half = np.triu(np.random.default_rng(seed).random((nodes, nodes)) ** 3, 1)
    return half + half.T


@pytest.mark.parametrize(("nodes", "seed"), [(3, 0), (3, 1), (3, 2), (4, 0), (30, 0)])
def test_the_lowest_point_of_each_curve_is_the_second_eigenvector(nodes, seed):
    section, expected = solved(random_weights(nodes, seed))
    assert section.second_axis == ("" if nodes == 3 else "w₂")
    for constraint, (value, vector) in expected.items():
        values, points = scipy.linalg.eigh(section.objective, section.forms[constraint])
        assert values[0] == pytest.approx(value)
        best = points[:, 0] * np.sign(points[:, 0] @ section.optima[constraint])
        np.testing.assert_allclose(best, section.optima[constraint], atol=1e-9)
        np.testing.assert_allclose(section.values(best, constraint), vector, atol=1e-9)


def test_every_point_of_the_curves_meets_its_constraint():
    weights = random_weights(6, 3)
    section, _ = solved(weights)
    for constraint, mass in (("ordinary", np.ones(6)), ("generalized", weights.sum(axis=1))):
        for point in level_curve(section.forms[constraint], 1).reshape(-1, 2)[::17]:
            y = section.values(point, constraint)
            assert (mass @ y, mass @ y**2) == pytest.approx((0, 1))
            assert section.cost(point) == pytest.approx((weights * (y - y[:, None]) ** 2).sum() / 2)


def test_parallel_optima_fall_back_on_the_third_eigenvector():
    weights = random_weights(8, 0)
    for _ in range(500):  # until all degrees are 1, so that w₂ = u₂
        weights /= np.sqrt(np.outer(weights.sum(axis=1), weights.sum(axis=1)))
    section, _ = solved(weights)
    assert section.second_axis == "u₃"
    gamma = np.linalg.eigvalsh(np.eye(8) - weights)
    np.testing.assert_allclose(section.objective, np.diag(gamma[1:3]), atol=1e-9)


def test_the_three_node_example():
    section, _ = solved(lapviz.example("three-nodes").weights.toarray())
    costs = [section.cost(point) for point in section.optima.values()]
    assert costs == pytest.approx([0.278890, 1], abs=1e-6)
    w2 = section.values(section.optima["generalized"], "generalized")
    assert w2 * np.sign(w2[0]) == pytest.approx([2, 0, -0.5])


def test_a_form_that_vanishes_in_one_direction_has_straight_contours():
    halves = level_curve(np.diag([0.0, 4.0]), 1, reach=3)
    np.testing.assert_allclose(abs(halves[..., 1]), 0.5)
    assert abs(halves[..., 0]).max() == 3


def test_level_lines_trace_an_ellipse_once():
    rows, columns = np.indices((60, 90))
    lines = level_lines(np.hypot((columns - 50) / 2, rows - 25), 15)
    np.testing.assert_allclose(np.hypot(*((lines - (50, 25)) / (2, 1)).T), 15, atol=0.02)
    perimeter = 4 * 30 * scipy.special.ellipe(0.75)
    assert np.hypot(*(lines[:, 0] - lines[:, 1]).T).sum() == pytest.approx(perimeter, rel=2e-3)
    assert level_lines(rows * 0.0, 1).shape == (0, 2, 2)
