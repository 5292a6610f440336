"""Separators, encodings, titles, headers and spellings of numbers."""

import bz2
import gzip
import lzma

import pytest

from lapviz.base.errors import InputError
from lapviz.data.load import read_pasted
from lapviz.data.table.numerals import parse_number
from tests.data.helpers import codes, message, zipped

POINTS = [[1.5, 20], [-3, 4.25], [5, 0.5]]
BODY = "1.5,20\n-3,4.25\n5,.5\n"
PLAIN = "a,b\n" + BODY

SAME_TABLE = {
    "plain": PLAIN,
    "no last line end": PLAIN.strip(),
    "CR": PLAIN.replace("\n", "\r"),
    "CR CR LF": PLAIN.replace("\n", "\r\r\n"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", "|"),
    "padded": PLAIN.replace(",", " , "),
    "runs of spaces": "  a    b\n 1.5  20\n-3 \t 4.25\n 5 .5\n",
    "doubled tabs": "a\tb\n1.5\t20\n-3\t\t4.25\n5\t.5\n",
    "decimal commas": "a;b\n1,5;20\n-3;4,25\n5;0,5\n",
    "decimal commas and spaces": "a b\n1,5 20\n-3 4,25\n5 0,5\n",
    "quoted decimal commas": 'a,b\n"1,5",20\n-3,"4,25"\n5,"0,5"\n',
    "single quotes": "'a','b'\n'1.5','20'\n'-3','4.25'\n'5','.5'\n",
    "Excel's hint": "sep=:\n" + PLAIN.replace(",", ":"),
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "trailing in the header": "a,b,\n" + BODY,
    "trailing in the rows": "a,b\n" + BODY.replace("\n", ",\n"),
    "margin": ",,\n,a,b\n,1.5,20\n,-3,4.25\n,5,.5\n",
    "statement ends": PLAIN.replace("\n", ";\n"),
    "blank rows": "\n\na,b\n\n1.5,20\n,\n-3,4.25\n  \n5,.5\n\n",
    "title": "My survey of 2020\n" + PLAIN,
    "padded title": "Survey,\n,\n" + PLAIN,
    "title with commas": "Survey, second, final\nBy,Ada\n\n" + PLAIN,
    "comments": "# made, somehow\n% by hand\na,b\n1.5,20\n#9,9\n-3,4.25\n// so\n5,.5\n",
    "long comment": "# a, b; c\n" * 500 + PLAIN,
    "header as comment": "# a b\n" + BODY.replace(",", " "),
    "units": "a,b\n(cm),kg\n" + BODY,
    "rule": "a,b\n-,--\n" + BODY,
    "footer": PLAIN + "\nSource: a survey\n",
    "Markdown": "| a | b |\n|---|---|\n| 1.5 | 20 |\n| -3 | 4.25 |\n| 5 | .5 |\n",
    "fenced": f"```csv\n{PLAIN}```\n",
    "UTF-8 mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 unmarked": PLAIN.encode("utf-16-be"),
    "UTF-32": PLAIN.encode("utf-32"),
    "Ctrl-Z": PLAIN + "\x1a",
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "zip": zipped({"table.csv": PLAIN}),
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_one_table_in_many_forms(read, form):
    data = read(SAME_TABLE[form])
    assert data.table.headers == data.features == ("a", "b")
    assert data.points.tolist() == POINTS
    assert data.dropped_rows == 0


@pytest.mark.parametrize(
    ("text", "headers", "rows"),
    [
        (BODY, ("column 1", "column 2"), 3),
        ("Title\n" + BODY, ("column 1", "column 2"), 3),
        ("3 2\n1 2 3.5\n4 5 6.5\n2 2 2\n1 7 1\n", ("column 1", "column 2", "column 3"), 4),
        ("0,1\n" + BODY, ("column 1", "column 2"), 4),
        ("a,a,\n1,2,3\n", ("a", "a (2)", "column 3"), 1),
        ('"a" "b"\n"1" 2.5 3\n"2" 1.5 4\n', ("column 1", "a", "b"), 2),
        ("a,b\nAda,2.5,3\nBen,1.5,4\n", ("column 1", "a", "b"), 2),
        ("a,b\n2.5,3,x\n1.5,4,x\n", ("a", "b", "column 3"), 2),
        ("0,1,2\n.5,.2,.1\n.3,.9,.4\n.7,.7,.2\n", ("0", "1", "2"), 3),
        (",0,1\n0,7,3\n1,2,9\n2,4,4\n", ("column 1", "0", "1"), 3),
        ("land,2019,2020\nA,3.5,4\nB,2,1\nC,7,7\n", ("land", "2019", "2020"), 3),
        ("id,400,410.5\n1,.2,.3\n2,.4,.1\n3,.3,.3\n", ("id", "400", "410.5"), 3),
        ("Type A,1,2\nType B,4,2\nOther,3,1\n", ("column 1", "column 2", "column 3"), 3),
        ("#,a,b\n1,2.5,3\n2,1.5,4\n", ("#", "a", "b"), 2),
        ("# of legs,b\n4,2.5\n2,1.5\n", ("# of legs", "b"), 2),
        ("#f00,1,2\n#0f0,4,3\n#00f,5,9\n", ("column 1", "column 2", "column 3"), 3),
        ("a,b,c\nx,,\ny,1,2\nz,3,4\n", ("a", "b", "c"), 3),
        ("pet,a\ncat,oops\ncat,1\ndog,2\n", ("pet", "a"), 3),
        ("id,heat\nnumber,kelvin\n1,2.5\n2,4\n", ("id", "heat"), 2),
        ("NA,2.5\n1,4\n3,2\n", ("column 1", "column 2"), 3),
        ("1,oops,3,x\n4,5,6,x\n7,8,1,y\n", tuple(f"column {i}" for i in (1, 2, 3, 4)), 3),
        ("Sample 1\t2.5\t3\nSample 2\t1.5\t4\n", ("column 1", "column 2", "column 3"), 2),
        ("a,b,tags\n1,2,x;y\n3,4,z;w\n", ("a", "b", "tags"), 2),
        ('a,note\n1,"two\nlines, here"\n2,x\n', ("a", "note"), 2),
        ("1.5 2 New York\n3 4 Rome\n5 1 Oslo\n", ("column 1", "column 2", "column 3"), 3),
        ("body height\n1.5\n1.7\n", ("body height",), 2),
        ("height\n1,5\n2\n1,75\n", ("height",), 3),
    ],
)
def test_header_and_rows(read, text, headers, rows):
    table = read(text).table
    assert (table.headers, len(table)) == (headers, rows)


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("12,34,567", ".", 1234567),
        ("−2.5", ".", -2.5),
        ("($1,200)", ".", -1200),
        ("3,5 €", ",", 3.5),
        ("－１２．５", ".", -12.5),
        ("2,5-", ",", -2.5),
        ("12.5%", ".", 0.125),
        ("1.5D+02", ".", 150),
        ("1,5E-3", ",", 0.0015),
        *((word, ".", None) for word in ("1,5", "2019_01", "1.2.2020", "0x1F", "3 kg", "$", "<5")),
    ],
)
def test_spellings(cell, decimal, value):
    assert parse_number(cell, decimal) == value


@pytest.mark.parametrize(
    ("text", "first", "guessed"),
    [
        ("a;b\n1,234;2,5\n", [1.234, 2.5], False),
        ("a;b\n1.234;2,5\n", [1234, 2.5], True),
        ("a;b\n1,234;2\n", [1.234, 2], True),
        ("a;b\n1.234;2\n", [1.234, 2], True),
        ('a,b\n"1,234",2.5\n', [1234, 2.5], False),
        ('a,b\n"1,234",2\n', [1234, 2], True),
        ("a,b\n1.234,2\n", [1.234, 2], False),
    ],
)
def test_a_mark_before_three_digits(read, text, first, guessed):
    data = read(text)
    assert data.points[0].tolist() == first
    assert ("decimal-guessed" in codes(data)) == guessed


@pytest.mark.parametrize(
    ("text", "cause", "options", "points"),
    [
        ("a\tb\n1,234\t2\n", "decimal comma or a thousands", {"decimal": "."}, [[1234, 2]]),
        ("h\n1,5\n2,7\n", "one number or two", {"decimal": ","}, [[1.5], [2.7]]),
        ("h\n1,5\n2,7\n", "one number or two", {"separator": ","}, [[1, 5], [2, 7]]),
        ("a,b\n1,5,2,5\n", "header .* has 2 cells", {"skip_rows": 1}, [[1, 5, 2, 5]]),
        ("a:b\n1:2\n", "no numeric column", {"separator": ":"}, [[1, 2]]),
    ],
)
def test_an_ambiguity_is_named_and_an_option_settles_it(read, text, cause, options, points):
    with pytest.raises(InputError, match=cause):
        read(text)
    assert read(text, **options).points.tolist() == points


def test_header_can_be_forced_either_way(read):
    assert read("7,3\n" + BODY, header=True).features == ("7", "3")
    years = "2019,2020\n" + BODY
    assert "header-guessed" in codes(read(years))
    assert len(read(years, header=False)) == 4


def test_skip_rows_passes_over_what_looks_like_data(read):
    data = read("1,2\n3,4\n" + PLAIN, skip_rows=2)
    assert (data.features, data.points.tolist()) == (("a", "b"), POINTS)


def test_a_legacy_encoding_is_announced_and_can_be_named(read):
    data = read("name,a\nGabès,1\nTunis,2\n".encode("cp1252"))
    assert data.names[0] == "Gabès"
    assert "Gabès" in message(data, "encoding-guessed")
    assert read("имя,a\nx,1\n".encode("cp1251"), encoding="cp1251").table.headers[0] == "имя"


@pytest.mark.parametrize(
    "text", [PLAIN + "1,2,3\n4,5\n", "a b c\n1 2 3\n4 5 6\n7 8 9\n1 2\n"], ids=["long", "short"]
)
def test_a_row_whose_cells_might_be_shifted_is_refused(read, text):
    with pytest.raises(InputError, match="Line 5 has"):
        read(text)


def test_one_bad_byte_spoils_only_its_own_cell(read):
    data = read("name,a\nGabès,1\nBéja,2\n".encode() + b"Tun\xffis,3\n")
    assert data.names.tolist() == ["Gabès", "Béja", "Tun\ufffdis"]
    assert codes(data) == {"encoding-guessed"}


def test_a_cut_off_row_is_counted(read):
    data = read(PLAIN + "7")
    assert (data.points.tolist(), data.dropped_rows) == (POINTS, 1)
    assert "line 5" in message(data, "short-rows")


def test_an_unmatched_quote_swallows_no_rows(read):
    assert len(read('a,b,n\n1,2,"x\n3,4,y\n5,6,"z\n7,8,w\n')) == 4


def test_faults_far_below_the_first_rows_are_seen(read):
    rows = [f"{i % 97}.5,{i % 89}.25" for i in range(9000)]
    rows[5000], rows[8500], rows[8600] = "oops,1", "# note", "2,"
    data = read("\n".join(["a,b", *rows]))
    assert (len(data), data.dropped_rows) == (8997, 2)
    assert "row 5,001" in message(data, "stray-text")


def test_a_paste_from_a_spreadsheet():
    data = read_pasted("größe\tb\r\n1,5\t20\r\n-3\t4,25\r\n5\t0,5\r\n")
    assert (data.features, data.points.tolist()) == (("größe", "b"), POINTS)
    with pytest.raises(InputError, match=r"pasted.*empty"):
        read_pasted("")


def test_a_header_is_found_though_every_row_is_half_empty(read):
    data = read("a,b\n1,\n,2\n3,\n,6\n", missing="fill")
    assert (data.features, data.dropped_rows) == (("a", "b"), 0)
    assert data.points.tolist() == [[1, 4], [2, 2], [3, 4], [2, 6]]


@pytest.mark.parametrize(
    ("header", "features", "said"),
    [
        (",a,a,b\n,mean,sd,mean\n", ("a mean", "a sd", "b mean"), "joined"),
        (",a,a,b\n,mean,sd,mean\nplot,,,\n", ("a mean", "a sd", "b mean"), "joined"),
        (",a,a,b\n,least,most,mean\n", ("least", "most", "mean"), "only the second"),
    ],
)
def test_a_header_of_two_rows(read, header, features, said):
    data = read(header + "p,1.5,2.5,3.5\nq,2.5,0.5,1.5\nr,0.1,0.2,0.3\n")
    assert (data.features, len(data)) == (features, 3)
    assert said in message(data, "two-row-header")
