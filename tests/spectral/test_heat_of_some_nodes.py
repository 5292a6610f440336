import numpy as np
import pytest
from scipy.linalg import expm
from scipy.sparse import diags_array

import lapviz


@pytest.mark.parametrize("t", [0.1, 30.0, 3000.0])
def test_some_nodes_agree_with_the_matrix_exponential(t):
    weights = diags_array([np.ones(199)] * 2, offsets=(-1, 1)).toarray()
    initial = np.random.default_rng(0).random(200)
    expected = expm(t * (weights - np.diag(weights.sum(axis=1)))) @ initial - initial.mean()
    flow = lapviz.diffuse(weights, initial)
    for nodes in (np.array([3, 50, 199]), np.array([0, 7, 8])):
        assert flow.deviation_of(nodes, t) == pytest.approx(expected[nodes], abs=1e-7)
