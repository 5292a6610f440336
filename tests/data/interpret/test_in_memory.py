import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.data.model.edits import blank
from lapviz.data.objects import as_dataset
from tests.data.helpers import codes


def test_arrays_are_copied_and_left_writable():
    array = np.ones((3, 2))
    data = as_dataset(array)
    array[0] = 7
    assert data.points.tolist() == [[1, 1]] * 3
    assert data.features == ("column 1", "column 2")


def test_lists_and_datasets():
    assert as_dataset([1, 2]).points.tolist() == [[1], [2]]
    assert as_dataset([[1, 2]]).points.tolist() == [[1, 2]]
    drawing = blank()
    assert as_dataset(drawing) is drawing


@pytest.mark.parametrize(
    "values",
    [
        [[1, 2], [np.nan, 3], [4, 5]],
        [[1, 2], [3, -np.inf], [4, 5]],
        [[1, 2], [None, 3], [4, 5]],
        np.ma.masked_equal([[1, 2], [9, 3], [4, 5]], 9),
        pd.DataFrame({"a": pd.array([1, None, 4], dtype="Int64"), "b": [2, 3, 5]}),
    ],
)
def test_gaps_are_counted(values):
    data = as_dataset(values)
    assert (data.points.tolist(), data.ids.tolist()) == ([[1, 2], [4, 5]], [0, 2])
    assert (data.dropped_rows, codes(data)) == (1, {"rows-dropped"})


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.ones((2, 2)) * 1j, "complex"),
        (pd.DataFrame({"a": [1j, 2]}), "complex"),
        ([[1, 2], [3]], "equal length"),
        ([["a", "b"]], "real numbers"),
        (np.array(["2020-01-01"], dtype="datetime64[D]"), "real numbers"),
        ({"a": 1}, "type dict"),
        (np.ones((2, 2, 2)), "shape"),
        (None, "NoneType"),
        (iter([1]), "list_iterator"),
        ([np.nan], "Every point"),
        ("iris.csv", "lapviz.load"),
        (np.broadcast_to(1.0, (3_000_000, 2)), "limit"),
        (pd.DataFrame({"a": ["x"]}), "no numeric column"),
        (pd.DataFrame(), "empty"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        as_dataset(values)


def test_a_data_frame():
    columns = {"a": [1.0, 2, 3, 4], "pet": ["x", "y", "x", None], 7: [True, False, True, True]}
    frame = pd.DataFrame(columns, index=list("pqrs"))
    data = as_dataset(frame)
    frame.iloc[0, 0] = 9
    assert (data.features, data.points[0].tolist()) == (("a", "7"), [1, 1])
    assert (data.label, data.labels.tolist()) == ("pet", ["x", "y", "x", ""])
    assert data.names.tolist() == list("pqrs")


def test_a_coded_class_is_a_label_only_if_the_frame_says_so():
    frame = pd.DataFrame({"a": [1.5, 2, 3, 4], "target": [0, 1, 0, 1]})
    assert codes(as_dataset(frame)) == {"suspect-feature"}
    data = as_dataset(frame.astype({"target": "category"}))
    assert (data.features, data.label) == (("a",), "target")


def test_a_sparse_matrix_is_a_graph():
    matrix = sparse.csr_array([[5.0, 2], [2, 0]])
    data = as_dataset(matrix)
    assert (data.kind, data.weights.toarray().tolist()) == ("similarity", [[0, 2], [2, 0]])
    assert matrix[0, 0] == 5
