"""The approximate search, against all the distances."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import lapviz
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.pipeline import Pipeline
from lapviz.base.monitor import Cancelled
from lapviz.data.objects import as_dataset
from lapviz.spectral.neighbours import approximate
from lapviz.spectral.neighbours.metrics import PointSpace
from lapviz.spectral.neighbours.nearest import approximate_list
from lapviz.spectral.neighbours.sparse_space import SparseSpace
from lapviz.storage.workspace import Workspace, read_workspace, write_workspace
from tests.analysis.helpers import assert_identical, notices, rng, same_partition
from tests.benchmarks.wide import sheet
from tests.spectral.known_graphs import CancelAfter

POINTS = sheet(2000, 120)[0].astype(float)
CHOSEN = {"neighbours": "approximate", "clusters": 10}


def check(found, points, metric):
    distances = cdist(points, points, {"manhattan": "cityblock"}.get(metric, metric))
    np.fill_diagonal(distances, np.inf)
    listed = np.take_along_axis(distances, found.indices, 1)
    np.testing.assert_allclose(found.distances, listed, rtol=1e-9, atol=1e-12)
    assert (np.diff(found.distances) >= 0).all()
    assert (np.diff(np.sort(found.indices)) > 0).all()
    recall = np.mean(listed <= np.sort(distances)[:, found.count - 1, None] * (1 + 1e-9))
    assert recall >= 0.97
    assert found.recall == pytest.approx(recall, abs=0.015)


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan"])
@pytest.mark.parametrize("form", ["dense", "sparse"])
def test_recall_is_high_and_as_stated_and_distances_are_exact(metric, form):
    points = np.maximum(POINTS[:1200], 0)
    dense = form == "dense"
    space = PointSpace(points, metric) if dense else SparseSpace(sparse.csr_array(points), metric)
    check(approximate_list(space, 10, insist=True), points, metric)


@pytest.mark.parametrize("case", ["cloud", "copies", "plane", "far point", "lattice"])
def test_awkward_data(case):
    points = {
        "cloud": rng().normal(size=(1000, 40)),
        "copies": POINTS[rng().integers(800, size=1200)],
        "plane": rng().random((1000, 2)),
        "far point": np.vstack([POINTS[:1000], np.full(120, 1e6)]),
        "lattice": rng().integers(0, 3, (1000, 12)) * 1.0,
    }[case]
    check(approximate_list(PointSpace(points), 10, insist=True), points, "euclidean")


def test_a_short_recall_makes_it_search_further(monkeypatch):
    monkeypatch.setattr(approximate, "_KEPT_BY_CELLS", 0.3)
    check(approximate_list(PointSpace(POINTS), 10, insist=True), POINTS, "euclidean")


def test_it_is_automatic_only_where_the_exact_search_is_slow(monkeypatch):
    assert lapviz.analyze(POINTS, clusters=10).settings.neighbours == "exact"
    monkeypatch.setattr(approximate, "_EXACT_WORK", 0)
    result = lapviz.analyze(POINTS, clusters=10)
    notice = notices(result)["approximate-neighbours"]
    assert (result.settings.neighbours, notice.value) == ("approximate", "exact")
    assert "recall of 9" in notice.message
    exact = lapviz.analyze(POINTS, clusters=10, neighbours="exact")
    assert "approximate-neighbours" not in notices(exact)
    assert (result.weights.sign() != exact.weights.sign()).nnz < 0.05 * exact.weights.nnz


def test_neither_row_order_nor_earlier_work_changes_the_result():
    order, data = rng().permutation(len(POINTS)), as_dataset(POINTS)
    plain, shuffled = lapviz.analyze(data, **CHOSEN), lapviz.analyze(POINTS[order], **CHOSEN)
    assert abs(shuffled.weights - plain.weights[order][:, order]).max() < 1e-12
    assert same_partition(shuffled.labels, plain.labels[order])
    pipeline = Pipeline()
    pipeline.run(data, Settings(k=25, **CHOSEN))
    assert_identical(pipeline.run(data, Settings(**CHOSEN)), plain)


@pytest.mark.parametrize("checks", [1, 20, 100])
def test_it_can_be_cancelled(checks):
    with pytest.raises(Cancelled):
        approximate_list(PointSpace(POINTS), 10, CancelAfter(checks), insist=True)


def test_large_single_precision_data_stays_so_and_gives_the_same_graph(tmp_path):
    single = sheet(1300, 800)[0]
    results = [
        lapviz.analyze(points, clusters=10, embedding="pca")
        for points in (single, single.astype(float))
    ]
    assert results[0].data.points.dtype == np.float32
    assert_identical(*results)
    write_workspace(tmp_path / "a.lapviz", Workspace(results[0].data, Settings()))
    assert read_workspace(tmp_path / "a.lapviz").data.points.dtype == np.float32
