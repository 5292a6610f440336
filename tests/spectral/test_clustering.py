import numpy as np

from lapviz.spectral.clustering import largest_first, normalize_rows
from lapviz.spectral.graph.component_merging import merge_components
from lapviz.spectral.neighbours.metrics import PointSpace


def test_rows_get_length_one_whatever_their_size():
    rows = normalize_rows(np.array([[3.0, 4], [3e-200, -4e-200], [3e200, 4e200], [0, 0]]))
    np.testing.assert_allclose(rows, [[0.6, 0.8], [0.6, -0.8], [0.6, 0.8], [0, 0]])


def test_small_components_join_the_nearest_large_one_whole():
    space = PointSpace(np.array([[0.0], [1], [2], [10], [11], [12], [3], [8], [13]]))
    component = np.array([0, 0, 0, 1, 1, 1, 2, 2, 3])
    assert merge_components(component, 2, space).tolist() == [0, 0, 0, 1, 1, 1, 0, 0, 1]
    assert merge_components(component, 2, None).tolist() == [0, 0, 0, 1, 1, 1, 1, 1, 1]


def test_clusters_are_numbered_by_size_then_by_first_member():
    labels, sizes = largest_first(np.array([9, 4, 7, 7]))
    assert labels.tolist() == [1, 2, 0, 0]
    assert sizes.tolist() == [2, 1, 1]
