"""Files as particular programs write them."""

import csv
from pathlib import Path

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.data.choose_columns import choose_columns
from lapviz.data.load import load
from lapviz.data.preview import Previewer
from lapviz.storage.results import write_results
from tests.data.helpers import codes, edges


def table(header, first, rows=30):
    """Two measurements after a column whose cells `first` makes from the row's number."""
    lines = [f"{first(n)},{n * 7 % 11}.5,{n * 5 % 13}.25,{n * n % 17}.1" for n in range(rows)]
    return "\n".join([f"{header},a,b,c", *lines])


@pytest.mark.parametrize(
    ("header", "first"),
    [
        ("start", lambda n: 45_000 + n * n % 97),
        ("t", lambda n: 45_000 + 7 * n),
        ("Date", lambda n: 45_000 + n / 24),
        ("dt", lambda n: 20_240_101 + n % 28 + 100 * (n % 9)),
        ("respid", lambda n: 500 - 3 * n),
        ("PATIENTID", lambda n: 500 - 3 * n),
        ("...1", lambda n: 3 * n),
        ("X", lambda n: 3 * n),
    ],
)
def test_dates_and_identifiers_are_not_features(read, header, first):
    assert read(table(header, first)).features == ("a", "b", "c")


@pytest.mark.parametrize(
    ("header", "first", "notices"),
    [
        ("visited", lambda n: 45_000 + n * n % 97, {"suspect-feature"}),
        ("salary", lambda n: 40_000 + 250 * (n * n % 37), set()),
        ("lipid", lambda n: 500 - 3 * n, set()),
        ("time", lambda n: 500 - 3 * n, set()),
    ],
)
def test_measurements_that_resemble_them_stay(read, header, first, notices):
    data = read(table(header, first))
    assert (data.features[0], codes(data)) == (header, notices)


@pytest.mark.parametrize("mark", ["#WERT!", "#¡DIV/0!", "#N/D", "#ЗНАЧ!", ".a", ":"])
def test_marks_for_a_missing_value(read, mark):
    data = read(table("v", lambda n: mark if n % 3 == 1 else n / 8))
    assert (data.features[0], data.dropped_rows, codes(data)) == ("v", 10, {"rows-dropped"})


def test_accounting_cells(read):
    cells = [" $-   ", '" $(1,200.50)"', '" $  3,000.00 "']
    assert read(table("cost", cells.__getitem__, 3)).points[:, 0].tolist() == [0, -1200.5, 3000]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Длина", "ширина"]),
        ("cp932", ["長さ", "はばデータ"]),
        ("gbk", ["长度", "重量"]),
        ("cp949", ["길이", "너비"]),
        ("cp1252", ["Größe", "créée"]),
    ],
)
def test_code_pages(read, encoding, names):
    data = read(f"{','.join(names)}\n1.5,2\n3,4.5\n".encode(encoding))
    assert (list(data.features), codes(data)) == (names, {"encoding-guessed"})


def test_r_escapes_quotes_with_a_backslash(read):
    data = read('"x" "y"\n"a \\"b\\" c" 1.5 2\n"d" 3 4.5\n')
    assert data.names.tolist() == ['a "b" c', "d"]


def test_numpy_writes_classes_with_an_exponent(read):
    rows = [f"{n / 7:.18e} {n * n / 9:.18e} {n % 2:.18e}" for n in range(30)]
    assert read("\n".join(rows)).classes[0] == ("0", "1")


def test_notes_under_a_constant_column_are_no_classes(read):
    assert read(table("series", lambda _: "GDP") + "\nUpdated in May,,,\n").label is None


@pytest.mark.parametrize(
    "top",
    [
        "x,y,kind,code\ncontinuous,continuous,0 1,continuous\n,,class,meta",
        "C#x,C#y,cD#kind,mC#code",
    ],
)
def test_orange_csv(read, top):
    data = read(top + "".join(f"\n{n}.5,{n * n},{n % 2},{n**3}" for n in range(6)))
    assert (data.features, data.label, len(data)) == (("x", "y"), "kind", 6)


@pytest.mark.parametrize(
    "text", ['"","V1","V2"\n"1","a1","a2"\n"2","a2","a3"\n', "u,v,weight\n1,2,1\n2,3,1\n"]
)
def test_edge_lists_of_igraph_and_networkx(read, text):
    data = read(text)
    assert [pair.replace("a", "") for pair in edges(data)] == ["1-2", "2-3"]
    assert not codes(data)


@pytest.mark.parametrize(
    ("text", "name"),
    [("1 1:0.5 2:3\n0 1:2 4:1\n", "LIBSVM"), ('<?xml version="1.0"?>\n<gexf>', "GEXF")],
)
def test_formats_that_are_not_read_are_named(read, text, name):
    with pytest.raises(InputError, match=name):
        read(text)


def test_a_binary_excel_workbook():
    data = load(Path(__file__).with_name("trees.xls"))
    assert data.points.tolist() == [[n + 0.5, n * n + 0.25] for n in range(6)]
    assert (data.labels[1], data.names[1]) == ("frêne", "2020-02-03")


def test_the_name_column_can_be_chosen_and_outlasts_a_choice_of_features(read):
    text = table("word", lambda n: f"w{n}")
    assert read(text).names[1] == "w1"
    named, nameless = read(text, names="c"), read(text, names="")
    assert (named.features, named.names[1], nameless.names) == (("a", "b"), "1.1", None)
    assert choose_columns(named, features="a", label="").names[1] == "1.1"
    assert choose_columns(nameless, features="a", label="").names is None


def test_a_preview_offers_roles_after_an_error_and_notices_a_changed_file(tmp_path):
    (path := tmp_path / "a.csv").write_text(table("word", lambda n: f"w{n}"))
    previewer = Previewer(str(path))
    failed = previewer.preview({"features": "nothing"})
    assert "no column “nothing”" in failed.error
    mended = previewer.preview(failed.rows.with_role("b", "feature").arguments())
    assert (mended.error, mended.rows.roles) == ("", {"b": "feature"})
    path.write_text("p,q\n1.5,2\n3,4\n")
    assert previewer.preview({"kind": "points"}).rows.headers == ("p", "q")


def test_no_cell_of_the_results_is_a_formula(read, tmp_path):
    hostile = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\n=1", "＝1", "-1-cmd|x"]
    rows = [
        f'"{cell}",{n}.5,{n * n},"{cell if n == 3 else n / 4}"' for n, cell in enumerate(hostile)
    ]
    data = read("\n".join(["=name,+x,@y,-z", *rows]))
    write_results(tmp_path / "out.csv", data, np.zeros(len(data), int), -np.ones((len(data), 1)))
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as stream:
        cells = [cell for row in csv.reader(stream) for cell in row]
    assert {cell for cell in cells if cell.strip().startswith(tuple("=+-@＝"))} == {"-1"}
    assert "'=1+1" in cells
