import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

from lapviz.spectral.scores import adjusted_rand_index, normalized_cut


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
