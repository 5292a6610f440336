import csv
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io

import lapviz
from lapviz.analysis.model.settings import settings_for
from lapviz.cli import main
from lapviz.data.model.edits import remove_nodes
from lapviz.data.model.provenance import Origin
from lapviz.storage.graphs import write_graph
from lapviz.storage.results import write_results
from lapviz.storage.script import python_script
from lapviz.storage.spectra import write_eigenvectors
from lapviz.storage.workspace import read_workspace
from tests.storage import samples


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


@pytest.fixture(params=[samples.hand_graph, samples.edited_table, samples.drawing])
def result(request, tmp_path):
    return lapviz.analyze(request.param(tmp_path))


@pytest.mark.parametrize("suffix", ["graphml", "mtx"])
def test_graphs_read_back_exactly_with_their_isolated_nodes(result, suffix, tmp_path):
    write_graph(path := tmp_path / f"graph.{suffix}", result)
    if suffix == "mtx":
        peer = scipy.io.mmread(path, spmatrix=False).toarray()
    else:
        peer = nx.to_numpy_array(nx.read_graphml(path))
    assert np.array_equal(peer, result.weights.toarray())
    assert np.array_equal(lapviz.load(path).weights.toarray(), peer)


def test_an_edge_list_reads_back_exactly(result, tmp_path):
    write_graph(path := tmp_path / "graph.csv", result)
    _, *rows = rows_of(path)
    dense = np.triu(result.weights.toarray())
    assert [float(row[2]) for row in rows] == dense[dense > 0].tolist()
    # Each node has one name, and each name one node.
    ends = [end for row in rows for end in row[:2]]
    nodes = dict(zip(ends, np.argwhere(dense).ravel().tolist(), strict=True))
    assert [nodes[end] for end in ends] == np.argwhere(dense).ravel().tolist()
    again = lapviz.load(path)
    by_words = {"".join(name.split()): node for name, node in nodes.items()}
    order = [by_words["".join(name.split())] for name in again.names]
    assert np.array_equal(again.weights.toarray(), (dense + dense.T)[np.ix_(order, order)])


def test_graphml_keeps_names_as_text(tmp_path):
    write_graph(tmp_path / "graph.graphml", lapviz.analyze(samples.hand_graph(tmp_path)))
    names = dict(nx.read_graphml(tmp_path / "graph.graphml").nodes(data="name"))
    assert list(names.values()) == [name.replace("\x07", "\ufffd") for name in samples.AWKWARD]


@pytest.mark.parametrize("make", [samples.hand_graph, samples.table])
@pytest.mark.parametrize(
    "write",
    [
        write_graph,
        write_eigenvectors,
        lambda path, result: write_results(path, result.data, result.labels, result.embedding),
    ],
)
def test_no_csv_holds_a_formula(make, write, tmp_path):
    write(tmp_path / "out.csv", lapviz.analyze(make(tmp_path)))
    rows = rows_of(tmp_path / "out.csv")
    cells = [cell for row in rows for cell in row]
    assert len({len(row) for row in rows}) == 1
    assert not [cell for cell in cells if cell.startswith(("=", "@", "-2+"))]
    for text in ("'=1+1", "<b>x</b>", "two\nlines", "say \"hi\" 'now'"):
        assert any(cell.startswith(text) for cell in cells)


def test_eigenvectors_are_numbered_by_input_row(tmp_path):
    result = lapviz.analyze(remove_nodes(samples.drawing(tmp_path), [1]))
    write_eigenvectors(tmp_path / "vectors.csv", result)
    found = np.loadtxt(tmp_path / "vectors.csv", delimiter=",", skiprows=1)
    assert found[:3, 0].tolist() == [1, 3, 4]
    assert np.array_equal(found[:, 1:], result.eigenvectors)


def test_the_command_line_saves_and_reopens(tmp_path, monkeypatch, capsys):
    def summary(line):
        assert main(["analyze", *line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    monkeypatch.chdir(tmp_path)
    first = summary(
        "--example blobs --k 7 --constraint ordinary --save-workspace w.lapviz "
        "--save-eigenvalues values.csv --save-eigenvectors vectors.csv --save-graph graph.mtx"
    )
    assert [float(value) for _, value in rows_of("values.csv")[1:]] == first["eigenvalues"]
    assert len(rows_of("vectors.csv")) == 301
    assert summary("graph.mtx")["edges"] == first["edges"]
    assert read_workspace("w.lapviz").example_spec.name == "blobs"
    assert summary("w.lapviz") == first
    assert summary("w.lapviz --k 9")["settings"] == first["settings"] | {"k": 9}


def test_a_script_keeps_a_kernel_that_sigma_would_displace(tmp_path):
    path = str(tmp_path / "w.lapviz")
    main(["analyze", "--example", "blobs", "--kernel", "binary", "--save-workspace", path])
    data, names = lapviz.load(path), {}
    exec(
        python_script(data, settings_for(data, kernel="binary", sigma=0.3), Origin(path, {})), names
    )
    assert names["result"].settings.kernel == "binary"


def test_a_script_refuses_to_write_out_much_data():
    data = lapviz.example("moons", size=10_000)
    with pytest.raises(lapviz.InputError, match="Save it as a workspace"):
        python_script(data, settings_for(data), None)
