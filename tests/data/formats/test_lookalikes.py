"""Files that pass for something else."""

import json

import networkx as nx
import numpy as np
import pytest

import lapviz


@pytest.mark.parametrize("name", ["ring.adjlist", "ring.txt"])
def test_a_multiline_adjacency_list_keeps_its_nodes_and_weights(tmp_path, name):
    graph = nx.cycle_graph(["a", "b", "c", "d"])
    graph.add_edge("a", "c", weight=np.float64(2.5), kind="chord")
    graph.add_node("alone")
    nx.write_multiline_adjlist(graph, tmp_path / name)
    data = lapviz.load(tmp_path / name)
    assert sorted(data.names) == sorted(graph)
    assert (data.weights.toarray() == nx.to_numpy_array(graph, list(data.names))).all()


@pytest.mark.parametrize("top", ["size\tzone\tflag\nc\td\td\n\t\t\n", "C#size\tD#zone\tD#flag\n"])
def test_discrete_numbers_of_orange_are_doubted_aloud(tmp_path, top):
    rows = "".join(f"{at / 7}\t{(1, 2, 9)[at % 3]}\t{at % 2}\n" for at in range(12))
    (tmp_path / "zones.tab").write_text(top + rows)
    notices = lapviz.load(tmp_path / "zones.tab").notices
    (doubt,) = (notice.message for notice in notices if notice.code == "suspect-feature")
    assert "zone" in doubt
    assert "flag" not in doubt


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1254", "İzmir Muğla Eskişehir Aydın"),
        ("cp1250", "Győr Pécs Gödöllő Sárvár"),
        ("cp1257", "Rīga Liepāja Cēsis Limbaži"),
        ("cp1257", "Šiauliai Panevėžys Klaipėda Biržai"),
        ("cp1252", "Þórshöfn Ísafjörður Mývatn Garður"),
        ("cp1252", "Camões Fátima Simões Évora"),
        ("cp1252", "Võru Jõgeva Türi Põlva"),
    ],
)
def test_alphabets_that_share_their_bytes_are_told_apart(tmp_path, page, names):
    rows = "".join(f"{name},{at}.5,{at * at}.25\n" for at, name in enumerate(names.split()))
    (tmp_path / "towns.csv").write_bytes(f"town,a,b\n{rows}".encode(page))
    assert list(lapviz.load(tmp_path / "towns.csv").column("town")) == names.split()


@pytest.mark.parametrize("header", ["", "colour,habitat,diet\n"])
def test_a_header_over_categories_is_no_point(tmp_path, header):
    rows = "red,wood,seed\nblue,lake,fish\nred,lake,seed\nblue,wood,worm\n" * 5
    (tmp_path / "birds.csv").write_text(header + rows)
    data = lapviz.load(tmp_path / "birds.csv")
    assert len(data) == 20
    assert ("habitat" in data.column_names) == bool(header)


@pytest.mark.parametrize(("layout", "total"), [(nx.to_dict_of_lists, 6), (nx.to_dict_of_dicts, 8)])
def test_json_that_gives_each_node_its_neighbours_is_a_graph(tmp_path, layout, total):
    graph = nx.cycle_graph(5)
    graph.add_edge(0, 2, weight=3)
    (tmp_path / "ring.json").write_text(json.dumps(layout(graph)))
    data = lapviz.load(tmp_path / "ring.json")
    assert (len(data), data.weights.sum() / 2) == (5, total)
