import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.data.model.edits import add_points, blank, move_points, remove_nodes
from tests.data.helpers import edges


def test_edits_make_new_datasets_of_one_lineage():
    empty = blank()
    drawn = add_points(empty, [[0, 0], [1, 1], [2, 2]])
    edited = remove_nodes(move_points(drawn, [2], [[5, 6]]), [0])
    assert (edited.ids.tolist(), edited.points.tolist()) == ([1, 2], [[1, 1], [5, 6]])
    assert drawn.points.tolist() == [[0, 0], [1, 1], [2, 2]]
    assert edited.lineage is empty.lineage is not blank().lineage


def test_an_erased_id_is_not_used_again():
    data = remove_nodes(add_points(blank(), [[0, 0], [1, 1]]), [1])
    assert add_points(data, [2, 2]).ids.tolist() == [0, 2]


def test_new_points_follow_the_tables_rows_and_have_no_label(read):
    data = add_points(read("x,y,label\n1,2,a\n3,4,a\n5,,b\n"), [[7, 8]])
    assert (data.ids.tolist(), data.labels.tolist()) == ([0, 1, 3], ["a", "a", ""])


def test_nodes_leave_graphs_and_matrices(read):
    assert edges(remove_nodes(read("a b\nb c\nc a\n"), [1])) == {"a-c": 1}
    matrix = read("0,3,4\n3,0,5\n4,5,0\n", kind="distance")
    assert remove_nodes(matrix, [0]).distances.tolist() == [[0, 5], [5, 0]]


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: add_points(data, [[1, 2, 3]]),
        lambda data: add_points(data, [[1, np.nan]]),
        lambda data: move_points(data, [0], [[1, 2], [3, 4]]),
        lambda data: remove_nodes(data, [1]),
        lambda data: remove_nodes(data, [-1]),
    ],
)
def test_bad_edits_are_refused(edit):
    with pytest.raises(InputError):
        edit(add_points(blank(), [[0, 0]]))
