import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from lapviz.spectral.neighbours.metrics import MatrixSpace, PointSpace
from lapviz.spectral.neighbours.nearest import nearest_neighbours

SCIPY_NAMES = {"euclidean": "euclidean", "manhattan": "cityblock", "cosine": "cosine"}


def assert_nearest(neighbours, distances, atol=1e-12):
    """The listed nodes are distinct, at the stated distances, and no other is nearer."""
    others = distances + np.diag(np.full(len(distances), np.inf))
    expected = np.sort(others, axis=1)[:, : neighbours.count]
    np.testing.assert_allclose(neighbours.distances, expected, rtol=1e-9, atol=atol)
    listed = np.take_along_axis(others, neighbours.indices, 1)
    np.testing.assert_allclose(listed, expected, rtol=1e-9, atol=atol)
    assert np.diff(np.sort(neighbours.indices, axis=1), axis=1).all()


@pytest.mark.parametrize("metric", SCIPY_NAMES)
@pytest.mark.parametrize("shape", [(300, 2), (300, 7), (300, 8), (1700, 12), (40, 500)])
def test_neighbours_match_brute_force(metric, shape):
    points = np.random.default_rng(0).normal(size=shape)
    found = nearest_neighbours(PointSpace(points, metric), 9)
    assert_nearest(found, cdist(points, points, SCIPY_NAMES[metric]))


@given(st.integers(0, 999), st.integers(2, 60), st.sampled_from([1, 2, 3, 10]), st.integers(1, 70))
def test_ties_and_copies(seed, nodes, dimensions, count):
    points = np.random.default_rng(seed).integers(0, 3, (nodes, dimensions)).astype(float)
    distances = cdist(points, points)
    for space in (PointSpace(points), MatrixSpace(distances)):
        found = nearest_neighbours(space, count)
        assert found.count == min(count, nodes - 1)
        assert_nearest(found, distances)
        longer = nearest_neighbours(space, count + 7)
        np.testing.assert_array_equal(longer.indices[:, : found.count], found.indices)
        np.testing.assert_array_equal(longer.distances[:, : found.count], found.distances)


def test_single_precision_screening_loses_no_neighbour_in_tight_distant_blobs():
    random = np.random.default_rng(1)
    points = random.normal(size=(1500, 10)) + 1e6 * random.normal(size=(30, 10)).repeat(50, axis=0)
    assert_nearest(nearest_neighbours(PointSpace(points), 10), cdist(points, points), atol=1e-8)


@pytest.mark.parametrize("kind", ["cloud", "blobs", "few values"])
@pytest.mark.parametrize("dimensions", [3, 20])
def test_searches_shared_among_threads_are_exact(kind, dimensions):
    random = np.random.default_rng(3)
    points = random.normal(size=(6000, dimensions))
    if kind == "blobs":
        points += 30 * random.normal(size=(12, dimensions))[random.integers(12, size=6000)]
    elif kind == "few values":
        points = points.round()
    found = nearest_neighbours(PointSpace(points), 10)
    expected = np.sort(cdist(points[::7], points), axis=1)[:, 1:11]
    np.testing.assert_allclose(found.distances[::7], expected, rtol=1e-12)
    listed = np.linalg.norm(points[found.indices] - points[:, None], axis=2)
    np.testing.assert_allclose(listed, found.distances, rtol=1e-12)


def test_more_neighbours_than_a_cell_holds():
    points = np.random.default_rng(4).normal(size=(1300, 9))
    assert_nearest(nearest_neighbours(PointSpace(points), 1100), cdist(points, points))


def test_a_huge_stray_value_hides_no_neighbour_of_the_others():
    points = np.random.default_rng(2).normal(size=(300, 10))
    points[0, 0] = 1e36
    assert_nearest(nearest_neighbours(PointSpace(points), 10), cdist(points, points))


def test_equidistant_points_choose_by_their_coordinates():
    points = np.eye(40)
    order = np.random.default_rng(0).permutation(40)
    plain = nearest_neighbours(PointSpace(points), 3).indices
    shuffled = nearest_neighbours(PointSpace(points[order]), 3).indices
    np.testing.assert_array_equal(order[shuffled], plain[order])


def test_zero_vectors_are_at_cosine_distance_one_from_all_but_each_other():
    space = PointSpace(np.array([[0.0, 0], [0, 0], [3, 4], [-6, -8]]), "cosine")
    nodes = np.arange(4)
    expected = [[0, 0, 1, 1], [0, 0, 1, 1], [1, 1, 0, 2], [1, 1, 2, 0]]
    np.testing.assert_allclose(space.distances_between(nodes, nodes), expected, atol=1e-15)


def test_copies_share_a_place_and_places_are_in_dictionary_order():
    space = PointSpace(np.array([[1.0, 2], [0, 5], [1, 2], [1, 1], [-0.0, 5]]))
    assert space.place.tolist() == [2, 0, 2, 1, 0]
    assert space.first.tolist() == [1, 3, 0]
