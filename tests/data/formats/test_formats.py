"""Workbooks, ARFF, Orange and NumPy files; and files that can't be read at all."""

import gzip
import io
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.data.load import FILE_PATTERNS, load, read_dataset
from lapviz.data.model.read_options import ReadOptions
from lapviz.data.text import file_content, rows
from tests.data.helpers import codes, edges, ods, xlsx, zipped

POINTS = [[1.234, 20], [-3, 4.25], [5, 0.5], [2, 2]]
ROWS = [["a", "b", "class"], *([*point, pet] for point, pet in zip(POINTS, "xyxy", strict=True))]
ARFF = """% pets
@relation pets
@attribute 'a' numeric
@attribute b real
@attribute note string
@attribute class {x, y}
@data
1.234,20,'it\\'s, well',x
-3, 4.25, "", y
% sparse rows
{0 5, 1 0.5}
{0 2,1 2,2 'p, q',3 y}
"""
ORANGE = "a\tb\tn\tclass\nc\tc\tc\td\n\t\tmeta\tclass\n" + "".join(
    f"{a}\t{b}\t{a * b}\t{pet}\n" for a, b, pet in ROWS[1:]
)


def saved(save, *arrays, **named):
    content = io.BytesIO()
    save(content, *arrays, **named)
    return content.getvalue()


SAME_POINTS = {
    "book.xlsx": xlsx({"Data": ROWS}),
    "titled.xlsx": xlsx({"Cover": [["About"]], "Data": [["Pets"], [], *ROWS]}, ("C", 3)),
    "book.ods": ods(ROWS),
    "text.xls": "\n".join("\t".join(map(str, row)) for row in ROWS),
    "plain.tab": "\n".join("\t".join(map(str, row)) for row in ROWS),
    "pets.arff": ARFF,
    "pets.tab": ORANGE,
    "arrays.npz": saved(np.savez, X=POINTS, y=list("xyxy")),
}


@pytest.mark.parametrize("name", SAME_POINTS)
def test_one_table_in_many_formats(read, name):
    data = read(SAME_POINTS[name], name)
    assert data.points.tolist() == POINTS
    assert "".join(data.labels) == "xyxy"
    assert f"*{Path(name).suffix}" in FILE_PATTERNS


def test_a_sheet_is_chosen_by_name_or_number(read):
    book = xlsx({"One": ROWS, "Two": [["c"], [7], [8]]})
    assert codes(read(book, "b.xlsx")) == {"other-sheets"}
    assert read(book, "b.xlsx", sheet="Two").features == read(book, sheet=2).features == ("c",)
    with pytest.raises(InputError, match="Choose from “One”, “Two”"):
        read(book, sheet="Three")


def test_text_with_commas_leaves_a_sheets_real_numbers_alone(read):
    book = xlsx({"Data": [["a", "b"], [1.234, "2,5"], [2.345, "3,5"]]})
    assert read(book, "b.xlsx").points.tolist() == [[1.234, 2.5], [2.345, 3.5]]


def test_every_column_of_an_array_is_a_feature(read):
    array = np.asfortranarray(np.column_stack([np.arange(9), np.ones(9), np.arange(9) % 2]))
    np.testing.assert_array_equal(read(saved(np.save, array.astype(">f4")), "a.npy").points, array)


def test_sparse_and_dense_matrices(read):
    weights = sparse.csr_array([[0, 2.0], [2, 0]])
    assert edges(read(saved(sparse.save_npz, weights), "w.npz")) == {"1-2": 2}
    dense = "%%MatrixMarket matrix array real general\n3 2\n1\n2\n3\n4\n5\n6\n"
    assert read(dense, "a.mtx").points.tolist() == [[1, 4], [2, 5], [3, 6]]


def test_projector_metadata(read, tmp_path):
    (tmp_path / "meta.tsv").write_text('word\ttopic\n"\tmark\nis\tverb\n#go\tverb\n')
    data = read(".1\t.2\n.3\t.5\n.9\t.4\n", label_file=tmp_path / "meta.tsv")
    assert (data.names.tolist(), data.label) == (['"', "is", "#go"], "topic")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "empty"),
        (" \n\n", {}, "empty"),
        (bytes(range(256)), {}, "neither text"),
        ("x,y\n", {}, "header.* no rows"),
        ("x,y\n", {"header": True}, "header.* no rows"),
        ("source,target\n", {}, "header.* no rows"),
        ("# only\n# comments\n", {}, "no rows"),
        ("name,town\nAda,Rome\nBen,Oslo\n", {}, "no numeric column"),
        ("a,b\n1,\n,2\n", {}, "Every row lacks"),
        ("<!DOCTYPE html>\n<p>1,2</p>", {}, "web page"),
        ('[{"x": 1, "y": 2}', {}, "isn't valid JSON"),
        ("[1.5 2 3]\n[3 4 5]\n", {}, "brackets"),
        ("1,2\n3\0,4\n", {}, "Line 2 holds a NUL"),
        ("1,2\n", {"kind": "images"}, "Set picture_shape"),
        ("1,2\n", {"kind": "graph"}, "no kind “graph”"),
        ("1,2\n", {"encoding": "klingon"}, "no encoding"),
        ("1,2\n", {"separator": "::"}, "one character"),
        ("1,2\n", {"skip_rows": 5}, "skip fewer"),
        (gzip.compress(b"1,2\n" * 99, mtime=0)[:-9], {}, "damaged"),
        (zipped({"a.csv": "1", "b.csv": "2"}), {}, "Unpack it"),
        (xlsx({"Far": [[1]]}, ("XFA", 1_000_000)), {}, "far-off cells"),
        (xlsx({"Empty": []}), {}, "empty"),
        (saved(np.save, np.array([{}])), {}, "Python objects"),
        (saved(np.save, np.ones((2, 2, 2, 2, 2))), {}, "shape"),
        (saved(np.save, np.ones((3, 2)) * 1j), {}, "complex"),
        (saved(np.savez, a=POINTS, b=POINTS), {}, "Set sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(read, content, options, cause):
    with pytest.raises(InputError, match=cause) as error:
        read(content, **options)
    assert "\n" not in str(error.value)


def test_paths_that_are_no_file(tmp_path):
    for path, cause in [(tmp_path / "absent.csv", "no such file"), (tmp_path, "folder")]:
        with pytest.raises(InputError, match=cause):
            load(path)


def test_limits_hold_for_compressed_files_too(read, monkeypatch):
    monkeypatch.setattr(file_content, "MAX_BYTES", 1000)
    large = b"1,2\n" * 300
    for content in (large, gzip.compress(large)):
        with pytest.raises(InputError, match="limit of 1 GB"):
            read(content)


def test_too_many_points_may_still_be_few_enough_edges(read, monkeypatch):
    monkeypatch.setattr(rows, "MAX_NODES", 10)
    with pytest.raises(InputError, match="20 rows; the limit"):
        read("1,2\n" * 20)
    assert len(read("1,2\n" * 20, kind="edges")) == 2


def test_reading_reports_progress_and_can_be_cancelled(tmp_path):
    fractions = []

    class Impatient(Monitor):
        def report(self, activity, fraction=None):
            if activity == "Reading rows":
                fractions.append(fraction)
                if fraction > 0.5:
                    raise Cancelled

    (tmp_path / "long.csv").write_text("1.5,2\n" * 20_000)
    with pytest.raises(Cancelled):
        read_dataset(tmp_path / "long.csv", monitor=Impatient())
    assert len(fractions) > 2
    assert fractions == sorted(fractions)


def test_every_option_describes_itself():
    assert all(field.metadata["help"] and field.metadata["type"] for field in fields(ReadOptions))


@pytest.mark.parametrize(
    ("name", "kind", "nodes"),
    [
        ("rings.csv", "points", 120),
        ("made-up-fruit.csv", "points", 35),
        ("two-teams.csv", "edges", 10),
        ("village-distances.csv", "distance", 12),
    ],
)
def test_the_samples_open(name, kind, nodes):
    data = load(Path(__file__).parents[3] / "assets" / "samples" / name)
    assert (data.kind, len(data)) == (kind, nodes)
