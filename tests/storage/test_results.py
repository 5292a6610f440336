import csv
import os

import numpy as np
import pytest
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.data.examples import example
from lapviz.data.load import load, read_pasted
from lapviz.data.model.edits import add_points, move_points, remove_nodes
from lapviz.data.objects import as_dataset
from lapviz.storage.results import as_text, write_results


@pytest.fixture
def out(tmp_path):
    return tmp_path / "result.csv"


def write(path, data):
    """The lines written, with node i in cluster i % 2 at (i + 0.5,)."""
    nodes = np.arange(len(data))
    write_results(path, data, nodes % 2, nodes[:, None] + 0.5)
    return path.read_text(encoding="utf-8-sig").splitlines()


def test_rows_stay_as_read_and_in_place(out):
    assert write(out, read_pasted("id,a,b\n0001,1.50,2\n0002,NA,3\n0003,-4,1e2\n")) == [
        "id,a,b,cluster,embedding_1",
        "0001,1.50,2,0,0.5",
        "0002,NA,3,,",
        "0003,-4,1e2,1,1.5",
    ]


def test_edits_are_written(out):
    data = read_pasted("x,y,label\n1.0,2.0,a\n3.0,4.0,b\n5.0,6.0,a\n")
    data = add_points(remove_nodes(move_points(data, [0], [[1, 9.5]]), [1]), [[7, 8]])
    assert write(out, data)[1:] == [
        "1.0,9.5,a,0,0.5",
        "3.0,4.0,b,,",
        "5.0,6.0,a,1,1.5",
        "7,8,,0,2.5",
    ]


def test_data_without_a_file(out):
    data = example("moons", size=4)
    lines = write(out, data)
    assert lines[0] == "x,y,group,cluster,embedding_1"
    np.testing.assert_array_equal(load(out).points, data.points)
    assert write(out, as_dataset([[1], [np.nan]]))[1:] == ["1,0,0.5", ",,"]


def test_graphs_write_their_nodes(out):
    assert write(out, read_pasted("from,to\nAda,Ben\n"))[1:] == ["Ada,0,0.5", "Ben,1,1.5"]
    assert write(out, as_dataset(sparse.csr_array((1, 1)))) == [
        "node,cluster,embedding_1",
        "1,0,0.5",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,2\n3,4.5\n5,7\n",
        "a;b;pet\n1.234;2,125;chèvre\n3.000;4,5;âne\n15;7;âne\n",
        'a,b,note\n"1,234.5",2,"two\nlines"\n3,4.5,x\n5,7,x\n',
        "a,cluster,embedding_1,b\n1.5,0,3,2\n3,1,5,4.5\n5,0,1,7\n",
        "".join(f"{i % 3 + 1},{i * 7 % 11}.5,{i * 5 % 13}.5\n" for i in range(12)),
        "".join(f"{i * 7 % 12},{i * 5 % 13}\n" for i in range(12)),
    ],
)
def test_the_output_reads_back_as_the_same_points(out, text):
    first = data = read_pasted(text)
    for _ in range(2):
        headers = write(out, data)[0].split(",")
        assert len(set(headers)) == len(headers)
        data = load(out)
        assert (data.features, data.label) == (first.features, first.label or "cluster")
        np.testing.assert_array_equal(data.points, first.points)


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "-inf"])
def test_formulas_become_text(cell):
    assert as_text(cell) == f"'{cell}"


@pytest.mark.parametrize("cell", ["-1.5", "+2e-3", "-", "-$1,200", "a=b", ""])
def test_other_cells_are_left_alone(cell):
    assert as_text(cell) == cell


def test_no_formula_reaches_the_file(out):
    rows = list(csv.reader(write(out, read_pasted("=a,b\n-1,=B1\n2,@x\n"))))
    assert [row[:2] for row in rows] == [["'=a", "b"], ["-1", "'=B1"], ["2", "'@x"]]


def test_a_failure_leaves_the_old_file_whole(out, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    out.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write(out, example("moons", size=4))
    assert [path.read_text() for path in out.parent.iterdir()] == ["old"]


def test_refusals(out):
    data = example("moons", size=4)
    for path in (out.parent, out.parent / "absent" / "result.csv"):
        with pytest.raises(InputError, match="Can't write"):
            write(path, data)
    with pytest.raises(InputError, match="other data"):
        write_results(out, data, np.zeros(3, dtype=int), np.zeros((3, 2)))


def test_a_photograph_s_rows_say_which_pixel_they_are(out, tmp_path):
    pixels = np.zeros((2, 5, 3), np.uint8)
    pixels[1, 3] = 255
    np.save(tmp_path / "a.npy", pixels)
    lines = write(out, remove_nodes(load(tmp_path / "a.npy", kind="image"), [0]))
    assert lines[0].startswith("row,column,lightness,")
    assert lines[1].startswith("1,2,0,")
    assert [line[:8] for line in lines if ",100," in line] == ["2,4,100,"]


def test_unnamed_pictures_keep_their_numbers(out, tmp_path):
    np.save(tmp_path / "a.npy", np.arange(75, dtype=np.uint8).reshape(3, 5, 5))
    lines = write(out, remove_nodes(load(tmp_path / "a.npy"), [1]))
    assert [line.split(",")[0] for line in lines] == ["picture", "1", "3"]


def test_columns_added_in_memory_are_written(tmp_path):
    data = example("three-nodes").with_columns({"t": [0.5, np.nan, 2], "u": ["=a", "", "é"]})
    write_results(tmp_path / "out.csv", data, np.zeros(3, int), np.zeros((3, 1)))
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["t"], row["u"]) for row in rows] == [("0.5", "'=a"), ("", ""), ("2", "é")]
