import csv

import numpy as np
import pytest

import lapviz
from lapviz.data.new_points import NewPoints, read_new_points
from lapviz.storage.new_points import write_new_points

TRAINING = "id,Height,weight,kind\n" + "".join(
    f"{n},{n * 0.37:.2f},{n * n % 7}.5,{'ab'[n % 2]}\n" for n in range(1, 21)
)


@pytest.fixture
def read(tmp_path):
    def against(text, training=TRAINING):
        (tmp_path / "old.csv").write_text(training)
        (tmp_path / "new.csv").write_text(text)
        return read_new_points(tmp_path / "new.csv", lapviz.load(tmp_path / "old.csv"))

    return against


@pytest.mark.parametrize(
    ("text", "how"),
    [
        ("weight,note,height\n2,x,1\n4,y,3\n", "by name"),
        ("1,2\n3,4\n", "taking the columns as “Height”, “weight”"),
        ("7,1,2,a\n8,3,4,b\n", "order of the data's file"),
        ("Height;weight\n1;2\n;9\n3;4\n", "Left out 1 row"),
    ],
)
def test_columns_are_matched(read, text, how):
    new, report = read(text)
    assert new.points.tolist() == [[1, 2], [3, 4]]
    assert how in report


@pytest.mark.parametrize("text", ["1.5,2\n", "weight,Height\n2,1.5\n"])
def test_a_single_row(read, text):
    assert read(text)[0].points.tolist() == [[1.5, 2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Height,mass\n1,2\n3,4\n", "lacks “weight”"),
        ("1,2,3\n4,5,6\n", "no header and 3 columns"),
        ("Height,weight\n1,heavy\n2,light\n", "isn't numeric"),
        ("Height,weight,weight\n1,2,3\n4,5,6\n", "two columns called “weight”"),
    ],
)
def test_a_mismatch_is_refused(read, text, cause):
    with pytest.raises(lapviz.InputError, match=cause):
        read(text)


def test_a_header_is_not_matched_with_data_that_has_none(read):
    with pytest.raises(lapviz.InputError, match="Remove the header"):
        read("a,b\n1,2\n", "0.5,1.5\n2.5,0.1\n3.5,7.1\n")


def test_the_export_holds_no_formula_and_no_infinity(tmp_path):
    new = NewPoints(("=x", "name"), np.array([[1.0, -2], [3, 4]]), ("@sum(1)", ""))
    write_new_points(tmp_path / "out.csv", new, np.array([[0.25], [np.inf]]))
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines())) == [
        ["'=x", "name", "name (2)", "embedding_1"],
        ["1", "-2", "'@sum(1)", "0.25"],
        ["3", "4", "new point 2", ""],
    ]
