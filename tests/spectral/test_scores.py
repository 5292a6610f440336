import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

from lapviz.spectral.scores import adjusted_rand_index, modularity, normalized_cut, relative_gap


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 6)), min_size=1, max_size=40))
def test_adjusted_rand_index_matches_scikit_learn(pairs):
    first, second = np.array(pairs).T
    assert adjusted_rand_index(first, second) == pytest.approx(adjusted_rand_score(first, second))


def test_adjusted_rand_index_does_not_overflow():
    first = np.arange(400_000, dtype=np.int32) % 2
    second = np.where(np.arange(400_000) < 300_000, first, 0)
    assert adjusted_rand_index(first, second) == pytest.approx(adjusted_rand_score(first, second))


def test_normalized_cut_of_a_path():
    path = sparse.csr_array([[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]])
    assert normalized_cut(path, np.array([0, 1, 1])) == pytest.approx(0.2 / 0.2 + 0.2 / 1.8)


def test_relative_gap():
    values = np.array([0, 0, 1, 4.0])
    assert [relative_gap(values, count) for count in (1, 2, 3, 4)] == [0, 1, 0.75, 0]


def test_modularity_is_that_of_networkx():
    graph, labels = nx.karate_club_graph(), np.arange(34) % 3
    weights = nx.to_scipy_sparse_array(graph, dtype=float)
    expected = nx.community.modularity(graph, [range(first, 34, 3) for first in range(3)])
    assert modularity(weights, weights.sum(axis=1), labels) == pytest.approx(expected)
