"""Nothing in a graph file is dropped without a notice."""

import json

import networkx as nx
import pytest

from lapviz.base.errors import InputError
from tests.data.formats.samples import DISTANCES, GRAPHS, MATRIX, written
from tests.data.helpers import codes, edges, message

MARKET = "%%MatrixMarket matrix coordinate "


@pytest.mark.parametrize("name", GRAPHS)
def test_one_graph_in_many_formats(read, name):
    data = read(GRAPHS[name], name)
    assert (edges(data), codes(data)) == ({"a-b": 2, "b-c": 0.5}, set())


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.gexf", nx.write_gexf),
        ("a.graphml", nx.write_graphml),
        ("a.json", lambda graph: nx.adjacency_data(graph)),
        ("a.json", lambda graph: nx.cytoscape_data(graph)),
    ],
)
def test_what_networkx_writes(read, name, write):
    graph = nx.karate_club_graph()
    json_form = name == "a.json"
    data = read(json.dumps(write(graph)) if json_form else written(lambda p: write(graph, p)), name)
    assert data.weights.toarray().tolist() == nx.to_numpy_array(graph).tolist()
    assert data.labels.tolist() == [club for _, club in graph.nodes(data="club")]


def test_nested_graphs_hyperedges_and_mixed_directions(read):
    data = read(
        '<graphml><graph edgedefault="undirected"><node id="a"/><node id="box"><graph>'
        '<node id="b"/><node id="c"/><edge source="b" target="c" directed="true"/></graph></node>'
        '<edge source="a" target="b"/><hyperedge/></graph></graphml>'
    )
    assert (len(data), edges(data)) == (4, {"a-b": 1, "b-c": 1})
    assert codes(data) == {"nested-graphs", "parts-skipped", "directed-edges"}


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><graph><node id="0"/></graph>'
        '<graph><edge source="1" target="2"/></graph></graphml>',
        "graph [ node [ id 0 ] ]\ngraph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
        "*Network\n*Vertices 1\n*Network\n*Vertices 2\n*Edges\n1 2\n",
    ],
    ids=["GraphML", "GML", "Pajek"],
)
def test_a_second_graph_is_named_and_can_be_chosen(read, text):
    assert "Set sheet" in message(read(text), "other-sheets")
    assert edges(read(text, sheet="2")) == {"1-2": 1}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.net", "*Vertices 3 1\n*Matrix\n2 .5\n", {"1-2": 2, "1-3": 0.5}),
        ("a.net", "*Vertices 2\n*Matrix\n0\n3\n3 0\n", {"1-2": 3}),
        ("a.net", '*Vertices 3\n*Edges :1 "likes"\n1: 1 2 4\n2: 3 2 [1-5]\n', {"1-2": 4, "2-3": 1}),
        ("a.net", "*Vertices 3\n*Arcs\n*Edges\n1 2 1\n2 1 3\n2 3\n3 2\n", {"1-2": 4, "2-3": 1}),
        ("a.mtx", MARKET + "unsigned-integer symmetric\n2 2 1\n2 1 3\n", {"1-2": 3}),
        ("a.mtx", MARKET + "pattern hermitian\n2 2 1\n2 1 3\n", {"1-2": 3}),
        ("a.mtx", MARKET + "real skew-symmetric\n2 2 1\n2 1 -3\n", {"1-2": 3}),
        ("a.mtx", "% no banner\n3 3 2\n2 1\n3 2\n", {"1-2": 1, "2-3": 1}),
    ],
)
def test_variants(read, name, text, expected):
    assert edges(read(text, name)) == expected


def test_a_pajek_projects_partitions_become_attributes(read):
    data = read(
        "*Partition team\n*Vertices 3\n1\n1\n2\n*Network n\n*Vertices 3\n*Edges\n1 2\n"
        "*Vector size\n*Vertices 3\n.5\n1.5\n2.5\n*Cluster some\n1\n"
    )
    assert (data.labels.tolist(), data.column("size").tolist()) == (
        ["1", "1", "2"],
        [0.5, 1.5, 2.5],
    )
    assert "“some”" in message(data, "parts-skipped")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("even.csv", "a,b,c\nb,c,d\nd,a,e\n"),
        ("padded.csv", "a,b,c,d\nb,c,d,\nd,e,,\n"),
        ("ragged.txt", "a b c d\nb c d\nc\nd e\ne\n"),
        ("colons.txt", "a: b c d\nb: a c d\nc: a b\nd: a b e\ne: d\n"),
        ("numbers.txt", "1 2 3 4\n2 3 4\n3\n4 5\n5\n"),
        ("numbers.adjlist", "# by NetworkX\n1 2 3\n2 3 4\n4 1 5\n"),
    ],
)
def test_adjacency_lists_keep_every_edge(read, name, text):
    letters = str.maketrans("12345", "abcde")
    found = {
        "".join(sorted(pair.translate(letters)))[1:]: w
        for pair, w in edges(read(text, name)).items()
    }
    assert found == dict.fromkeys(["ab", "ac", "ad", "bc", "bd", "de"], 1)


def test_a_third_column_of_other_words_is_named_as_unused(read):
    data = read("a,b,likes\nb,c,knows\nc,a,likes\n")
    assert len(edges(data)) == 3
    assert "not used: “column 3”" in data.notices[0].message


@pytest.mark.parametrize(
    "form", ["2020-01-0{}", "{}/1/2020", "0{}.03.2021", "{}:30", "199{}", "2020010{}", "Jan 201{}"]
)
def test_dates_called_from_and_to_are_not_edges(read, form):
    rows = (f"{form.format(n)},{form.format(n + 1)},{n}.5,{n * n}.5\n" for n in range(1, 8))
    assert read("FROM,TO,rate,fee\n" + "".join(rows)).kind == "points"


def test_bare_numbers_are_edges_only_on_strong_evidence(read):
    def kind(pairs, ending=""):
        return read("".join(f"{a} {b}{ending}\n" for a, b in pairs)).kind

    ring = [(n, (n + 1) % 7) for n in range(7)]
    assert kind(ring, " 1.0") == kind([*ring, *(pair[::-1] for pair in ring)]) == "edges"
    assert kind(ring) == kind([(a, b) for a in range(4) for b in range(4)], " 1") == "points"


@pytest.mark.parametrize("name", DISTANCES)
def test_distances_under_a_count(read, name):
    data = read(DISTANCES[name], name)
    assert (data.distances.tolist(), data.names.tolist(), codes(data)) == (MATRIX, [*"ABC"], set())


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("3\n0\n3 0\n4 5 0\n", ["1", "2", "3"]),
        ("3\n\n3\n4 5\n", ["1", "2", "3"]),
        ("3\n7\n8 3\n9 4 5\n", ["7", "8", "9"]),
        ("3\nPlot 1\nPlot 2 3\nOld oak 4 5\n", ["Plot 1", "Plot 2", "Old oak"]),
        (
            "3\nChimpanzee0.0 3 4\nOrangutans3.0 0 5\nGibbon    4.0 5 0\n",
            ["Chimpanzee", "Orangutans", "Gibbon"],
        ),
    ],
)
def test_names_of_distance_rows(read, text, names):
    data = read(text, "a.dst")
    assert (data.distances.tolist(), data.names.tolist()) == (MATRIX, names)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("2 12\nA ACGTACGTACGT\nB ACGTACGTACGA\n", "alignment"), ("4\nA\nB 3\n", "announces 4 rows")],
)
def test_what_is_no_distance_matrix_says_so(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "a.phy")


@pytest.mark.parametrize(
    ("declared", "saved", "name"),
    [("UTF-8", "utf-16", "é"), ("UTF-8", "cp1252", "Zoé"), ("Shift_JIS", "shift_jis", "東京")],
)
def test_xml_in_any_encoding(read, declared, saved, name):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + GRAPHS["graph.gexf"]
    assert read(text.replace('"a"', f'"{name}"').encode(saved), "a.gexf").names[0] == name


def test_json_under_a_comment_or_in_a_fence(read):
    text = f"// links\n```json\n{GRAPHS['links.json']}\n```\n"
    assert edges(read(text, "a.json")) == {"a-b": 2, "b-c": 0.5}
