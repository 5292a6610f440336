import numpy as np
import pytest
from numpy.testing import assert_array_equal

import lapviz
from lapviz.base.errors import InputError
from lapviz.data.model.edits import add_points
from lapviz.data.objects import as_dataset
from lapviz.storage.datasets import pack_dataset, unpack_dataset

TABLE = "name,x,y,year,colour\na,1,2,2001,red\nb,,3,2002,red\nc,4,5,,\nd,6,8,2004,blue\n"
GRAPH = """graph [ node [ id 1 age 30 ] node [ id 2 ] node [ id 3 age 4.5 ] node [ id 4 age 7 ]
node [ id 5 age 9 ] edge [ source 1 target 2 ] edge [ source 3 target 4 weight 2 ]
edge [ source 4 target 5 ] ]"""


def load(tmp_path, text, name="t.csv", **options):
    (tmp_path / name).write_text(text)
    return lapviz.load(tmp_path / name, **options)


def test_every_column_is_given_for_the_nodes_that_were_kept(tmp_path):
    data = load(tmp_path, TABLE, features="x,y")
    assert data.column_names == ("name", "x", "y", "year", "colour")
    assert_array_equal(data.column("year"), [2001, np.nan, 2004])
    assert data.column("colour").tolist() == ["red", "", "blue"]
    data.column("x")[:] = 0
    assert data.column("x").tolist() == [1, 4, 6]
    with pytest.raises(InputError, match=r"no column “z”.*“colour”"):
        data.column("z")


def test_a_filled_value_is_a_gap_and_a_drawn_point_has_only_features(tmp_path):
    data = add_points(load(tmp_path, TABLE, features="x,y", missing="fill"), [9, 9])
    assert_array_equal(data.column("x"), [1, np.nan, 4, 6, 9])
    assert data.column("name").tolist() == ["a", "b", "c", "d", ""]


@pytest.mark.parametrize("rows", [[0, 2], [2, 0, 2], {0, 2}, [True, False, True]])
def test_a_subset_keeps_its_columns(tmp_path, rows):
    part = load(tmp_path, TABLE, features="x,y").with_columns({"t": [7, 8, 9]}).subset(rows)
    assert part.points.tolist() == [[1, 2], [6, 8]]
    assert part.column("year").tolist() == [2001, 2004]
    assert part.column("t").tolist() == [7, 9]


@pytest.mark.parametrize("rows", [[3], [-1], [0.5], [True], [[0, 1]], [[0], [1, 2]], "a", None])
def test_bad_rows_are_refused(tmp_path, rows):
    with pytest.raises(InputError):
        load(tmp_path, TABLE, features="x,y").subset(rows)


def test_the_largest_component_keeps_weights_and_attributes(tmp_path):
    data = load(tmp_path, GRAPH, "g.gml")
    assert_array_equal(data.column("age"), [30, np.nan, 4.5, 7, 9])
    part = data.largest_component()
    assert part.column("node").tolist() == ["3", "4", "5"]
    assert part.weights.toarray().tolist() == [[0, 2, 0], [2, 0, 1], [0, 1, 0]]
    with pytest.raises(InputError, match="given graph"):
        lapviz.example("moons").largest_component()


def test_extra_columns_are_checked_padded_and_saved():
    data = lapviz.example("moons", size=3).with_columns(
        {"t": [1, np.inf, 3], "s": ["a", None, "é"]}
    )
    again = unpack_dataset(*pack_dataset(add_points(data, [0, 0])))
    assert_array_equal(again.column("t"), [1, np.nan, 3, np.nan])
    assert again.column("s").tolist() == ["a", "", "é", ""]
    for columns in ({"x": [1, 2, 3]}, {"u": [1, 2]}):
        with pytest.raises(InputError):
            data.with_columns(columns)


def test_single_precision_outlasts_saving_and_columns_are_double():
    data = unpack_dataset(*pack_dataset(as_dataset(np.ones((1000, 1000), dtype=np.float32))))
    assert (data.points.dtype, data.column("column 1").dtype) == (np.float32, np.float64)
