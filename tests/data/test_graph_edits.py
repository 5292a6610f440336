import numpy as np
import pytest

import lapviz
from lapviz.data.edits import remove_nodes
from lapviz.data.graph_edits import add_node, blank_graph, set_weight


def test_random_edits_match_a_dense_matrix():
    random, data, dense = np.random.default_rng(0), blank_graph(), np.zeros((0, 0))
    for _ in range(150):
        if len(data) < 3 or random.random() < 0.2:
            data, dense = add_node(data, random.random(2)), np.pad(dense, (0, 1))
        elif random.random() < 0.1:
            gone = random.integers(len(data))
            data = remove_nodes(data, [gone])
            dense = np.delete(np.delete(dense, gone, 0), gone, 1)
        else:
            i, j = random.choice(len(data), 2, replace=False)
            weight = random.choice([0, 1e-200, 0.3, 1e100])
            data = set_weight(data, np.array([[i, j]]), weight)
            dense[i, j] = dense[j, i] = weight
        assert np.array_equal(data.weights.toarray(), dense)
        assert data.weights.nnz == np.count_nonzero(dense)
        assert len(set(data.names)) == len(data.layout) == len(data)


@pytest.mark.parametrize(("pair", "weight"), [((0, 1), -1), ((0, 1), np.inf), ((1, 1), 1)])
def test_an_impossible_edge_is_refused(pair, weight):
    with pytest.raises(lapviz.InputError):
        set_weight(lapviz.example("chain"), np.array([pair]), weight)
