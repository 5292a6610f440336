"""Sparse features give what the same numbers give when dense."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import lapviz
from lapviz.data.objects import as_dataset
from lapviz.spectral.neighbours.metrics import METRICS, PointSpace
from lapviz.spectral.neighbours.nearest import nearest_neighbours
from lapviz.spectral.neighbours.sparse_space import SparseSpace
from lapviz.spectral.pca import principal_components
from lapviz.storage.datasets import pack_dataset, unpack_dataset


def topics(count=90, width=150):
    """Three groups, each with its own commoner words."""
    random = np.random.default_rng(0)
    own = np.arange(count)[:, None] % 3 == np.arange(width) % 3
    used = random.random((count, width)) < np.where(own, 0.5, 0.03)
    return used * random.gamma(6, size=(count, width))


def awkward():
    """With ties, copies, zero rows and both signs."""
    points = np.random.default_rng(1).choice([0, 0, 0, 0, 1, 2, -1], (80, 9)).astype(float)
    return np.vstack([points, points[:5], np.zeros((2, 9))])


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(
    "points", [topics(), awkward(), topics() * 1e-200, topics(40, 6) + 1e9 * np.eye(6)[0]]
)
def test_the_neighbours_are_those_of_the_dense_points(metric, points):
    spaces = SparseSpace(sparse.csr_array(points), metric), PointSpace(points, metric)
    found, wanted = (nearest_neighbours(space, 7) for space in spaces)
    assert_allclose(found.distances, wanted.distances, rtol=1e-5)
    if metric != "cosine":  # whose order of places depends on how directions were rounded
        assert_array_equal(found.indices, wanted.indices)


@pytest.mark.parametrize(
    "settings",
    [
        {"metric": "cosine"},
        {"metric": "manhattan", "scale": "standard"},
        {"scale": "standard", "embedding": "pca"},
        {"graph": "epsilon"},
        {"graph": "full", "metric": "manhattan"},
        {"embedding": "lpp"},
        {"tune": True},
    ],
)
def test_the_result_is_that_of_the_dense_points(settings):
    points, settings = topics(90, 40), {"scale": "none", "clusters": 3, **settings}
    found, wanted = (lapviz.analyze(p, **settings) for p in (sparse.coo_matrix(points), points))
    assert sparse.issparse(found.data.points)
    assert_allclose(found.weights.toarray(), wanted.weights.toarray(), atol=1e-9)
    assert_allclose(found.embedding, wanted.embedding, atol=1e-6)
    assert found.summary()["profiles"] == wanted.summary()["profiles"]


@pytest.mark.parametrize("shape", [(90, 500), (90, 10), (3, 500), (1, 500)])
def test_principal_components(shape):
    points = topics(*shape)
    found, wanted = (principal_components(p, 3) for p in (sparse.csr_array(points), points))
    for one, other in zip(found, wanted, strict=True):
        assert_allclose(one, other, atol=1e-8)


def test_wide_features_are_never_written_out():
    matrix = sparse.csr_array(topics(300))
    matrix.resize((300, 50_000))  # 120 MB if dense
    data = as_dataset(matrix)
    lapviz.analyze(topics())  # so that no import is counted
    tracemalloc.start()
    result = lapviz.analyze(data, scale="standard", embedding="pca", clusters=3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6
    assert len(set(zip(result.labels, np.arange(300) % 3, strict=True))) == 3
    with pytest.raises(lapviz.InputError, match="LPP"):
        lapviz.analyze(data, embedding="lpp", degree=2)


def test_gaps_subsets_columns_and_saving():
    points = topics(10, 8)
    points[3, 2] = np.nan
    matrix = sparse.csr_array(points)
    data = as_dataset(matrix)
    matrix.data[:] = 0
    part = unpack_dataset(*pack_dataset(data.subset([2, 3])))
    assert (data.dropped_rows, part.ids.tolist()) == (1, [2, 4])
    assert_array_equal(part.points.toarray(), points[[2, 4]])
    assert_array_equal(part.column("column 2"), points[[2, 4], 1])
