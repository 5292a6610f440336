import numpy as np
import pytest
from scipy import sparse

import lapviz
from lapviz.data.load import read_pasted
from lapviz.data.model.edits import remove_nodes
from lapviz.data.model.graph_edits import (
    add_node,
    as_graph,
    as_points,
    blank_graph,
    rename,
    set_weight,
)
from lapviz.storage.datasets import pack_dataset, unpack_dataset
from lapviz.storage.results import write_results
from tests.storage.sameness import assert_same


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


def test_a_table_keeps_its_rows_and_gains_given_names_through_a_graph(tmp_path):
    data = read_pasted("who,a,b\nAda,1.5,2\nBo,NA,3\nCy,4,1.5\nDi,5,7\nEd,6,0\n")
    graph = as_graph(remove_nodes(data, [1]), sparse.csr_array((3, 3)), np.eye(3, 2))
    graph = rename(add_node(graph, np.array([8.0, 9.0])), 0, "Ål")
    points = as_points(graph, graph.layout)
    write_results(tmp_path / "out.csv", points, np.arange(4), np.empty((4, 0)))
    assert (tmp_path / "out.csv").read_text("utf-8").splitlines() == [
        "\ufeffwho,a,b,layout x,layout y,name,cluster",
        "Ada,1.5,2,1,0,Ål,0",
        "Bo,NA,3,,,,",
        "Cy,4,1.5,,,,",
        "Di,5,7,0,1,Di,1",
        "Ed,6,0,0,0,Ed,2",
        ",,,8,9,A,3",
    ]
    again = as_points(as_graph(points, graph.weights, graph.layout), graph.layout)
    assert again.table.headers == points.table.headers
    only_new = as_points(remove_nodes(graph, [0, 1, 2]), graph.layout[3:])
    for each in (points, only_new):
        assert_same(unpack_dataset(*pack_dataset(each)), each)
