"""Graphs and tables of other libraries, each tried with the library itself."""

import networkx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import lapviz
from lapviz.data.objects import as_dataset
from lapviz.storage.datasets import pack_dataset, unpack_dataset
from tests.data.helpers import codes, message

COLUMNS = {
    "n": [1, None, 3, 9],
    "x": [0.5, 1.5, 2.5, 1.0],
    "flag": [True, False, None, True],
    "record": [{"a": 1}] * 4,
    "ragged": [[1], [1, 2], None, []],
    "pet": ["cat", "dog", "cat", None],
    "vector": [[1.0, 2], [3, 4], [5, 6], [7, 8]],
}


def test_a_networkx_graph_is_a_graph_with_its_attributes():
    graph = networkx.karate_club_graph()
    networkx.set_node_attributes(graph, dict(graph.degree), "ties")
    data = lapviz.analyze(graph).data
    assert_array_equal(data.weights.toarray(), networkx.to_numpy_array(graph))
    assert (data.label, data.names[5]) == ("club", "5")
    assert data.column("ties").tolist() == [ties for _, ties in graph.degree]


def test_directions_repeats_and_odd_nodes():
    data = as_dataset(networkx.MultiDiGraph([((0, 1), "b"), ((0, 1), "b"), ("b", 3)]))
    assert data.weights.toarray().tolist() == [[0, 2, 0], [2, 0, 1], [0, 1, 0]]
    assert codes(data) == {"repeated-edges", "directed-edges"}
    with pytest.raises(lapviz.InputError, match="no nodes"):
        as_dataset(networkx.Graph())


def test_an_igraph_graph():
    igraph = pytest.importorskip("igraph")
    nodes = {"name": list("abcd"), "group": ["x", "x", "y", "y"], "age": [3, None, 4.5, 6]}
    graph = igraph.Graph(4, [(0, 1), (2, 1)], vertex_attrs=nodes, edge_attrs={"weight": [2, 5]})
    data = as_dataset(graph)
    assert_array_equal(data.weights.toarray(), graph.get_adjacency(attribute="weight").data)
    assert (data.names.tolist(), data.label) == (list("abcd"), "group")
    assert_array_equal(data.column("age"), [3, np.nan, 4.5, 6])


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_polars_and_arrow_tables(library):
    module = pytest.importorskip(library)
    data = as_dataset((module.DataFrame if library == "polars" else module.table)(COLUMNS))
    assert data.features == ("n", "x", "flag", "vector 1", "vector 2")
    assert data.points.tolist() == [[1, 0.5, 1, 1, 2], [9, 1, 1, 7, 8]]
    assert (data.labels.tolist(), data.dropped_rows) == (["cat", ""], 2)


def test_declared_categories_are_no_numbers():
    arrow, polars = pytest.importorskip("pyarrow"), pytest.importorskip("polars")
    coded = arrow.table({"x": COLUMNS["x"], "k": arrow.array([1, 2, 1, 2]).dictionary_encode()})
    for table in (coded, coded.to_batches()[0]):
        assert (as_dataset(table).features, as_dataset(table).label) == (("x",), "k")
    with pytest.raises(lapviz.InputError, match="collect"):
        as_dataset(polars.LazyFrame(COLUMNS))


def test_a_frame_of_categories_alone():
    frame = pd.DataFrame({"pet": ["cat", "dog"] * 4, "size": list("SSLL") * 2})
    assert as_dataset(frame).features == ("pet=cat", "pet=dog", "size=L", "size=S")


@pytest.mark.filterwarnings("ignore:The .* option is deprecated")  # AnnData's own use of pandas
@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_anndata(form, tmp_path):
    anndata = pytest.importorskip("anndata")
    counts = np.random.default_rng(0).poisson(1, (6, 6)).astype(np.float32)
    obs = pd.DataFrame({"type": pd.Categorical(list("aabbab")), "depth": range(6)}, list("pqrstu"))
    cells = anndata.AnnData(form(counts), obs, pd.DataFrame(index=[*"ABCDE", "depth"]))
    data = as_dataset(cells)
    assert (data.features, data.label) == (("PC1", "PC2", "PC3", "PC4", "PC5"), "type")
    assert_array_equal(data.column("depth (2)"), counts[:, 5])
    with anndata.settings.override(allow_write_nullable_strings=True):
        cells.write_h5ad(tmp_path / "cells.h5ad")
    assert data.points == pytest.approx(lapviz.load(tmp_path / "cells.h5ad").points, abs=1e-5)
    cells.obsm["X_pca"] = counts[:, :2] + 0.5
    data = unpack_dataset(*pack_dataset(as_dataset(cells[1:])))
    assert (data.features, data.names[0]) == (("PC1", "PC2"), "q")
    assert_array_equal(data.column("C"), counts[1:, 2])
    assert data.column("depth").tolist() == [1, 2, 3, 4, 5]


def test_a_dense_adjacency_matrix_gets_a_notice():
    ring = np.roll(np.eye(6), 1, axis=1)
    assert "csr_array(a)" in message(as_dataset(0.3 * (ring + ring.T)), "maybe-graph")
    assert "a + a.T" in message(as_dataset(pd.DataFrame(ring)), "maybe-graph")
    assert not as_dataset(np.random.default_rng(0).random((6, 6))).notices
    assert not as_dataset(np.eye(6)).notices
    assert not as_dataset(np.ones((6, 6))).notices
