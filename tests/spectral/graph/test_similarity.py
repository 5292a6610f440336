import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from lapviz.base.errors import InputError
from lapviz.spectral.graph import similarity
from lapviz.spectral.graph.kernels import LOCAL_FLOOR, binary_kernel, gaussian_kernel, local_kernel
from lapviz.spectral.neighbours.metrics import MatrixSpace, PointSpace
from lapviz.spectral.neighbours.nearest import nearest_neighbours

LINE = PointSpace(np.array([[0.0], [1], [3], [7]]))


def edges(weights):
    return [(int(i), int(j)) for i, j in np.argwhere(np.triu(weights.toarray()))]


def test_knn_keeps_an_edge_either_end_chose_at_full_weight():
    weights = similarity.knn_graph(nearest_neighbours(LINE, 1), 1, gaussian_kernel(2.0))
    assert edges(weights) == [(0, 1), (1, 2), (2, 3)]
    assert weights[2, 3] == weights[3, 2] == pytest.approx(np.exp(-16 / 8))


def test_mutual_knn_keeps_an_edge_both_ends_chose():
    weights = similarity.mutual_knn_graph(nearest_neighbours(LINE, 1), 1, binary_kernel())
    assert edges(weights) == [(0, 1)]
    assert weights.nnz == 2


def test_epsilon_itself_is_excluded():
    assert edges(similarity.epsilon_graph(LINE, 2.0, binary_kernel())) == [(0, 1)]
    assert edges(similarity.epsilon_graph(LINE, np.nextafter(2, 3), binary_kernel())) == [
        (0, 1),
        (1, 2),
    ]


@pytest.mark.parametrize("dimensions", [2, 12])
def test_epsilon_and_full_graphs_built_in_several_strips(dimensions):
    points = np.random.default_rng(0).normal(size=(1600, dimensions))
    points[1] = points[0]
    distances = cdist(points, points)
    everything = np.exp(-(distances**2) / 2) - np.eye(len(points))
    epsilon = np.quantile(distances, 0.1) * (1 + 1e-10)
    for space in (PointSpace(points), MatrixSpace(distances)):
        near = similarity.epsilon_graph(space, epsilon, gaussian_kernel(1.0))
        assert abs(near.toarray() - everything * (distances < epsilon)).max() < 1e-14
        assert (near != near.T).nnz == 0
        full = similarity.full_graph(space, gaussian_kernel(1.0))
        assert abs(full.toarray() - everything).max() < 1e-14


def test_gaussian_weights_that_underflow_leave_no_edge():
    weights = similarity.full_graph(LINE, gaussian_kernel(0.04))
    assert edges(weights) == [(0, 1)]
    assert weights.nnz == 2


def test_local_weights_have_a_floor():
    weights = similarity.full_graph(LINE, local_kernel(np.array([1, 2, 1, 1e-9])))
    assert weights[0, 1] == pytest.approx(np.exp(-1 / 4))
    assert weights[0, 3] == LOCAL_FLOOR


def test_edge_limit_holds_even_if_the_estimate_misses_it(monkeypatch):
    monkeypatch.setattr(similarity, "MAX_EDGES", 3)
    monkeypatch.setattr(PointSpace, "radius_holding", lambda *_: np.inf)
    with pytest.raises(InputError, match="Lower ε"):
        similarity.epsilon_graph(LINE, 100.0, binary_kernel())


@pytest.mark.parametrize(("metric", "power"), [("euclidean", 2), ("manhattan", 1)])
def test_a_thin_epsilon_graph_misses_no_pair_in_a_crowd_that_its_sample_missed(metric, power):
    points = np.random.default_rng(0).random((20_000, 2))
    points[1:200] = points[1] + 1e-3 * points[1:200]
    points[200:205] = points[205]
    weights = similarity.epsilon_graph(PointSpace(points, metric), 0.005, binary_kernel())
    expected = cKDTree(points).query_pairs(0.005, p=power)
    assert weights.nnz == 2 * len(expected)
    assert weights[*np.array(list(expected)).T].all()
