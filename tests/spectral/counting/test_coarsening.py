import numpy as np
import pytest

from lapviz.base.monitor import UNWATCHED
from lapviz.spectral.counting.coarsening import coarsen
from tests.spectral import known_graphs


@pytest.fixture
def weights():
    return known_graphs.neighbour_graph(known_graphs.cloud(600))


def test_the_coarse_laplacian_is_the_projected_one(weights):
    coarse = coarsen(weights, 100, None, UNWATCHED)
    members = np.eye(len(coarse.mass))[coarse.group]
    expected = members.T @ weights.toarray() @ members
    assert 10 < len(coarse.mass) <= 100
    np.testing.assert_allclose(coarse.mass, expected.sum(axis=1))
    np.testing.assert_allclose(coarse.weights.toarray(), expected - np.diag(expected.diagonal()))
    np.testing.assert_array_equal(coarse.sizes, members.sum(axis=0))


def test_the_groups_follow_the_order_and_not_the_rows(weights):
    shuffle = np.random.default_rng(0).permutation(600)
    plain = coarsen(weights, 100, None, UNWATCHED)
    moved = coarsen(weights[shuffle][:, shuffle], 100, np.argsort(shuffle), UNWATCHED)
    np.testing.assert_array_equal(moved.group, plain.group[shuffle])
