import numpy as np
import pytest
from scipy.spatial.distance import cdist

from lapviz.analysis.stages.moved_points import mended
from lapviz.spectral.neighbours.metrics import PointSpace
from lapviz.spectral.neighbours.nearest import nearest_neighbours

BEFORE = np.random.default_rng(0).random((400, 3))


def mend(points, metric="euclidean"):
    old = nearest_neighbours(PointSpace(BEFORE, metric), 10)
    return mended(old, BEFORE, points, PointSpace(points, metric))


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine"])
def test_mended_lists_are_those_of_the_whole_distance_matrix(metric):
    points = np.vstack([BEFORE, [[0.3, 0.2, 0.6]]])
    points[[5, 90]] = (0.5, 0.4, 0.5), (3, -2, 1)
    found = mend(points, metric)
    distances = cdist(points, points, {"manhattan": "cityblock"}.get(metric, metric))
    assert np.array_equal(found.indices, distances.argsort(axis=1)[:, 1:11])
    assert found.distances == pytest.approx(np.sort(distances, axis=1)[:, 1:11])


def test_copies_and_large_changes_are_left_to_a_new_search():
    assert mend(BEFORE + 1) is None
    assert mend(np.vstack([BEFORE, BEFORE[:1]])) is None
