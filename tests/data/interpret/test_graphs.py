"""Edge lists, graph formats and square matrices."""

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.data.choose_columns import choose_columns
from tests.data.helpers import codes, edges, message

GML = """Creator "me"
graph [ node [ id 0 label "a" club "x" ] node [ id 1 label "b" club "x" ]
node [ id 2 label "c" club "y" ]
edge [ source 0 target 1 value 2 ] edge [ source 1 target 2 value 5e-01 ] ]"""
GRAPHML = """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
<graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>
<edge source="a" target="b"/><edge source="b" target="c"><data key="w">0.5</data></edge>
</graph></graphml>"""
PAJEK = '*Vertices 3\n1 "a"\n2 "b" 0.1 0.2\n3 c\n*Edges\n1 2 2\n2 3 0.5 c Blue\n'
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 2\n3 2 0.5\n"

SAME_GRAPH = {
    "gephi.csv": "Id,Source,Target,Type,Weight\n1,a,b,Undirected,2\n2,b,c,Undirected,0.5\n",
    "from.csv": "from;to;strength\na;b;2\nb;c;0,5\n",
    "numbered.tsv": "node1\tnode2\tw\na\tb\t2\nb\tc\t0.5\n",
    "bare.txt": "a b 2\nb c 0.5\n",
    "both-ways.csv": "a,b,2\nb,a,2\nb,c,.5\nc,b,.5\n",
    "networkx.txt": "a b {'weight': 2}\nb c {'weight': 0.5}\n",
    "graph.gml": GML,
    "misnamed.txt": GML,
    "graph.graphml": GRAPHML,
    "graph.net": PAJEK,
    "matrix.csv": ",a,b,c\na,0,2,0\nb,2,0,.5\nc,0,.5,0\n",
    "shuffled.csv": ",c,a,b\na,0,0,2\nb,.5,2,0\nc,0,0,.5\n",
    "names-last.csv": "c,b,a,name\n0,2,0,a\n.5,0,2,b\n0,.5,0,c\n",
    "triangle.csv": ",a,b,c\na,9\nb,2,9\nc,0,.5,9\n",
}


@pytest.mark.parametrize("name", SAME_GRAPH)
def test_one_graph_in_many_forms(read, name):
    data = read(SAME_GRAPH[name], name)
    assert edges(data) == {"a-b": 2, "b-c": 0.5}
    assert codes(data) == set()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("graph.mtx", MARKET),
        ("graph.edges", "1 2 2\n3 2 .5\n"),
        ("snap.txt", "# Nodes: 3 Edges: 2\n1\t2\t2\n2\t3\t.5\n"),
        ("konect.txt", "% sym weighted\n% 2 3 3\n1 2 2\n2 3 .5\n"),
        ("graph.csv", "source,target,weight\n1,2.0,2\n2,3.0,.5\n"),
        ("matrix.txt", "0 2 0\n2 0 .5\n0 .5 0\n"),
        ("matrix.csv", ",1,2,3\n1,0,2,0\n2,2,0,.5\n3,0,.5,0\n"),
        ("matrix.net", "*Vertices 3\n*Matrix\n0 2 0\n2 0 .5\n0 .5 0\n"),
    ],
)
def test_numbered_nodes(read, name, text):
    assert edges(read(text, name)) == {"1-2": 2, "2-3": 0.5}


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n1,2\n2,0\n2,3\n",
        "x,y\n0,1\n1,2\n2,0\n",
        "0,0,0\n1,0,0\n0,1,0\n",
        "1,2\n2,1\n",
        "from,to\n1.5,2.5\n2.5,4\n",
        "source,a,b,target\nweb,1.5,2,0\nshop,2,3,1\nweb,4,1,0\n",
        "home,away,for,against\na,b,1,2\nb,c,0,0\nc,a,3,1\n",
        "smokes,runs,age\n" + "yes,no,31\nno,yes,45\nno,no,28\n" * 3,
        "1.5,2,7\n3,1,4\n9,2,6\n",
    ],
)
def test_what_nothing_marks_as_a_graph_is_points(read, text):
    assert read(text).kind == "points"


def test_bare_integer_pairs_become_edges_on_request(read):
    text = "0,1\n1,2\n2,0\n2,10\n"
    assert codes(read(text)) == {"maybe-edges"}
    assert list(edges(read(text, kind="edges"))) == ["0-1", "0-2", "1-2", "2-10"]


def test_a_first_edge_that_may_be_a_header_is_pointed_out(read):
    text = "who,whom\na,b\nb,c\n"
    assert "who, whom" in message(read(text), "header-guessed")
    assert edges(read(text, header=True)) == {"a-b": 1, "b-c": 1}


def test_source_and_target_need_share_no_node(read):
    assert edges(read("Source,Target\na,1\na,2\n")) == {"a-1": 1, "a-2": 1}


def test_long_numbers_stay_distinct_nodes(read):
    assert len(read("1234567890123456781 1234567890123456782\n", kind="edges")) == 2


@pytest.mark.parametrize(
    ("rows", "expected", "code"),
    [
        ("a,b,1\na,b,2", {"a-b": 3}, "repeated-edges"),
        ("a,b,1\nb,a,2", {"a-b": 2}, "directed-edges"),
        ("a,b,1\nb,b,2", {"a-b": 1}, "self-loops"),
        ("a,b,1\nb,c,-2", {"a-b": 1}, "negative-weights"),
        ("a,b,1\nb,c,0", {"a-b": 1}, "zero-weights"),
        ("Ada,b,1\nb,ada.,2", {"Ada-b": 1, "b-ada.": 2}, "similar-names"),
        ("é,b,1\ne\u0301 ,b,2", {"é-b": 3}, "repeated-edges"),
        ("a,b,1\nb,c,?\nb,,1", {"a-b": 1}, "rows-dropped"),
    ],
)
def test_each_rule_has_its_notice(read, rows, expected, code):
    data = read(f"source,target,weight\n{rows}\n")
    assert (edges(data), codes(data)) == (expected, {code})


def test_half_an_edge_makes_no_node(read):
    assert read("source,target,weight\na,b,1\nTotal,,1\n").names.tolist() == ["a", "b"]


def test_a_length_is_no_weight_unless_chosen(read):
    text = "from,to,distance\na,b,7\nb,c,9\n"
    assert (edges(read(text)), codes(read(text))) == ({"a-b": 1, "b-c": 1}, {"weights-unused"})
    assert edges(read(text, features="from,to,distance")) == {"a-b": 7, "b-c": 9}


def test_gml_with_directions_and_repeats(read):
    edge = "edge [ source 0 target 1 ]"
    data = read(f"graph [ directed 1 node [ id 0 ] node [ id 1 ] {edge} {edge} ]", "g.gml")
    assert (edges(data), codes(data)) == ({"0-1": 2}, {"repeated-edges", "directed-edges"})


def test_node_attributes_give_the_label(read):
    data = read(GML, "graph.gml")
    assert (data.label, data.labels.tolist()) == ("club", ["x", "x", "y"])
    assert choose_columns(data, features=(), label="label").labels.tolist() == ["a", "b", "c"]


def test_pajek_vertices_that_share_a_label_stay_apart(read):
    data = read('*Vertices 4\n1 "x"\n2 "x"\n3 "y"\n4 "y"\n*Edgeslist\n1 2 3\n', "g.net")
    assert (edges(data), data.labels.tolist()) == ({"1-2": 1, "1-3": 1}, list("xxyy"))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("x\nx\ny\n", "xxy"),
        ("team\nx\nx\ny\n", "xxy"),
        ("*Vertices 3\n1\n1\n2\n", "112"),
        ("c y\nb x\na x\n", "xxy"),
        ("Id,team\nc,y\nz,y\na,x\nb,x\n", "xxy"),
    ],
)
def test_labels_from_a_second_file(read, tmp_path, text, labels):
    (tmp_path / "labels").write_text(text)
    assert "".join(read("a b\nb c\n", label_file=tmp_path / "labels").labels) == labels


def test_a_label_file_of_the_wrong_length_is_refused(read, tmp_path):
    (tmp_path / "labels").write_text("x\ny\n")
    with pytest.raises(InputError, match="2 lines for 3 nodes"):
        read("a b\nb c\n", label_file=tmp_path / "labels")


PLACES = np.random.default_rng(1).normal(size=(12, 2))
DISTANCES = np.linalg.norm(PLACES[:, None] - PLACES, axis=2)


def written(matrix):
    return "\n".join(",".join(map(str, row)).replace("nan", "") for row in matrix.tolist())


@pytest.mark.parametrize(
    ("matrix", "kind"),
    [
        (DISTANCES, "distance"),
        (DISTANCES**2, "distance"),
        (np.exp(-DISTANCES), "similarity"),
        (np.where(DISTANCES < 1, DISTANCES, 0), "similarity"),
        (1 - np.eye(5), "similarity"),
    ],
)
def test_the_kind_of_a_matrix(read, matrix, kind):
    assert read(written(matrix)).kind == kind


@pytest.mark.parametrize("other_half", [0, np.nan])
def test_half_a_distance_matrix_is_mirrored(read, other_half):
    half = np.where(np.tri(12, dtype=bool), DISTANCES, other_half)
    np.testing.assert_allclose(read(written(half)).distances, DISTANCES)


def test_a_matrix_that_could_be_either_kind_is_refused(read):
    text = written(np.exp(-4 * DISTANCES) - np.eye(12))
    with pytest.raises(InputError, match="similarities or distances"):
        read(text)
    assert read(text, kind="similarity").weights.nnz == 132


def test_rules_for_matrices(read):
    similar = read(",a,b,c\na,1,.5,-.2\nb,.7,1,0\nc,-.2,0,1\n")
    assert (edges(similar), codes(similar)) == ({"a-b": 0.7}, {"asymmetric", "negative-weights"})
    distant = read("1,2\n4,0\n", kind="distance")
    assert distant.distances.tolist() == [[0, 3], [3, 0]]
    assert codes(distant) == {"asymmetric", "diagonal-ignored"}
    assert "similarity" in message(read(written(DISTANCES / 10)), "kind-guessed")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("0,1\n1,0\n2,2\n", {"kind": "distance"}, "3 rows and 2 numeric columns"),
        ("0,-1\n-1,0\n", {"kind": "distance"}, "negative"),
        ("0,1,\n1,0,2\n,2,0\n", {"kind": "distance"}, "“1” to “3” is missing"),
        (",a,b,c\na,0,1,2\nb,1,0,x\nc,2,1,0\n", {}, "holds “x”"),
        (SAME_GRAPH["matrix.csv"] + "Total,2,2.5,.5\n", {}, "except for “Total”"),
        ("1.5,2\n", {"kind": "edges"}, "fractions"),
        (MARKET.replace("0.5", "0,5"), {}, "line of 3 numbers"),
        (MARKET.replace("3 3 2", "3 3 5"), {}, "announces 5 entries but has 2"),
        (MARKET.replace("3 3 2", "9000000 9000000 2"), {}, "limits"),
        (PAJEK + "1 4\n", {}, "Line 8"),
        ("*Vertices 99999999999\n", {}, "limits"),
        (GML[:-9], {}, "isn't valid GML"),
        (GML, {"kind": "points"}, "no features"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml></graphml>', {}, "entities"),
    ],
)
def test_faults_are_named(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)
