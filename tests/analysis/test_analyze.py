import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from lapviz.analysis.pipeline import analyze
from lapviz.analysis.stages import spectrum
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from tests.analysis.helpers import CONSTRAINTS, GRAPHS, distance_data, labelled, notices, rng
from tests.benchmarks import shapes

POINTS = rng().normal(size=(100, 3))
THREE_NODES = sparse.csr_array([[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]])


def weights_by_definition(distances, graph, kernel, k, epsilon, sigma):
    chosen = distances.argsort(axis=1).argsort(axis=1) <= k
    joined = {
        "knn": chosen | chosen.T,
        "mutual-knn": chosen & chosen.T,
        "epsilon": distances < epsilon,
        "full": True,
    }[graph]
    local = 0.7 * np.sort(distances, axis=1)[:, 7]
    weights = {
        "binary": 1.0,
        "gaussian": np.exp(-(distances**2) / (2 * sigma**2)),
        "local": np.exp(-(distances**2) / (2 * np.outer(local, local))),
    }[kernel]
    return weights * joined * (1 - np.eye(len(distances)))


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine"])
@pytest.mark.parametrize(
    ("graph", "kernel"),
    [
        (g, k)
        for g in GRAPHS
        for k in ("local", "gaussian", "binary")
        if (g, k) != ("full", "binary")
    ],
)
def test_weights_follow_the_definitions(graph, kernel, metric):
    distances = cdist(POINTS, POINTS, metric.replace("manhattan", "cityblock"))
    np.fill_diagonal(distances, 0)
    settings = {"graph": graph, "kernel": kernel, "k": 5, "epsilon": 0.9, "sigma": 0.8}
    expected = weights_by_definition(distances, **settings)
    for data in (POINTS, distance_data(distances)):
        weights = analyze(data, metric=metric, **settings).weights
        np.testing.assert_allclose(weights.toarray(), expected, rtol=1e-9, atol=1e-12)
        assert (weights != weights.T).nnz == 0
        assert weights.data.min() > 0


def test_binary_weights_on_the_full_graph_are_refused():
    with pytest.raises(InputError, match="Use the Gaussian"):
        analyze(POINTS, graph="full", kernel="binary")


def test_a_given_graph_ignores_the_graph_settings():
    result = analyze(THREE_NODES, graph="full", kernel="binary", k=9, dimensions=1)
    np.testing.assert_allclose(result.eigenvalues, [0, 1, 2], atol=1e-12)
    np.testing.assert_allclose(result.embedding[:, 0], [2, 0, -0.5], atol=1e-12)
    assert result.settings.k is result.settings.kernel is result.graph.ranges is None
    ordinary = analyze(THREE_NODES, constraint="ordinary")
    np.testing.assert_allclose(ordinary.eigenvalues, [0, 0.278890, 1.721110], atol=1e-6)


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("graph", GRAPHS)
def test_every_graph_separates_the_moons_by_default(graph, constraint):
    data = labelled(*shapes.moons(rng()))
    result = analyze(data, graph=graph, constraint=constraint, clusters=2)
    assert result.ari == 1
    np.testing.assert_array_equal(result.embedding, result.eigenvectors[:, 1:3])
    again = analyze(data, **asdict(result.settings))
    assert (again.weights != result.weights).nnz == 0
    for name in ("k", "epsilon", "sigma"):
        low, high = getattr(result.graph.ranges, name)
        assert low < (getattr(result.settings, name) or (low + high) / 2) < high


@pytest.mark.parametrize(
    ("graph", "name"), [("epsilon", "epsilon"), ("full", "sigma"), ("knn", "k")]
)
def test_defaults_hold_steady_while_a_point_is_dragged(graph, name):
    points, _ = shapes.moons(rng(), 200)
    values = []
    for distance in (0, 0.1, 0.3, 1, 1000):
        points[50, 1] = 1 + distance
        values.append(getattr(analyze(points, graph=graph).settings, name))
    assert max(values) < 1.15 * min(values)


@pytest.mark.parametrize("dimensions", [1, 2, 5, 30])
def test_the_default_epsilon_normally_connects_a_uniform_cloud(dimensions):
    clouds = (rng(seed).random((300, dimensions)) for seed in range(10))
    graphs = [analyze(cloud, graph="epsilon").graph for cloud in clouds]
    assert sum(len(graph.component_sizes) == 1 for graph in graphs) >= 9
    assert max(graph.edge_count for graph in graphs) < 300 * 60


def test_unlike_units_are_standardised_and_the_user_is_told():
    points, groups = shapes.blobs(rng(), apart=8)
    table = labelled(np.column_stack([points, rng(1).random(300) * 1000]), groups)
    result = analyze(table, clusters=3)
    assert result.ari > 0.95
    assert result.settings.scale == "standard"
    assert notices(result)["standardized"].setting == "scale"
    assert analyze(table, clusters=3, scale="none").ari < 0.1


def test_unknown_labels_are_not_scored():
    points, groups = shapes.moons(rng())
    assert analyze(labelled(points, np.where(np.arange(400) % 3, groups, -1))).ari == 1
    assert analyze(labelled(points, np.full(400, -1))).ari is None


def test_more_clusters_and_dimensions_get_more_eigenvectors():
    assert len(analyze(POINTS).eigenvalues) >= 10
    assert len(analyze(POINTS, clusters=30).clustering.sizes) == 30
    assert analyze(POINTS, dimensions=25).embedding.any(axis=0).sum() == 25


def test_summary_is_json_and_has_the_notices_of_the_data():
    data = replace(labelled(*shapes.moons(rng())), notices=(Notice("read", "Read it."),))
    summary = json.loads(json.dumps(analyze(data).summary(), allow_nan=False))
    assert summary.keys() >= {"kind", "edges", "components", "features", "label", "dropped_rows"}
    assert (summary["nodes"], summary["cluster_sizes"], summary["ari"]) == (400, [200, 200], 1)
    assert summary["settings"].items() >= {"k": 10, "kernel": "local", "clusters": 2}.items()
    assert summary["notices"][0] == {"code": "read", "message": "Read it."}


def test_an_unconverged_solve_is_reported(monkeypatch):
    solve = spectrum.solve_spectrum
    monkeypatch.setattr(
        spectrum, "solve_spectrum", lambda *a, **k: replace(solve(*a, **k), converged=False)
    )
    assert "not-converged" in notices(analyze(POINTS))


def test_a_guessed_count_is_called_a_guess():
    cloud = rng().random((300, 5))
    assert notices(analyze(cloud))["no-clear-gap"].setting == "clusters"
    assert "no-clear-gap" not in notices(analyze(cloud, clusters=2))


def test_lpp_needs_features_and_pads_missing_dimensions():
    with pytest.raises(InputError, match="Use the eigenmap"):
        analyze(THREE_NODES, embedding="lpp")
    result = analyze(POINTS, embedding="lpp", dimensions=4)
    assert result.embedding.any(axis=0).tolist() == [True, True, True, False]
    assert notices(result)["dimensions-padded"].value == 3


@pytest.mark.parametrize(("noise", "radial"), [(0.01, 0), (0.03, 2)])
def test_lpp_of_degree_two_finds_the_radius_of_rings(noise, radial):
    points, groups = shapes.rings(rng(), 500, noise)
    result = analyze(points, embedding="lpp", degree=2, dimensions=3)
    inner, outer = result.embedding[groups == 0], result.embedding[groups == 1]
    separates = (inner.max(axis=0) < outer.min(axis=0)) | (outer.max(axis=0) < inner.min(axis=0))
    assert np.flatnonzero(separates).tolist() == [radial]


def test_scikit_learn_is_not_imported():
    code = (
        "import sys, numpy, lapviz; lapviz.analyze(numpy.eye(30), tune=True, embedding='lpp');"
        "sys.exit('sklearn' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("embedding", ["eigenmap", "lpp", "pca"])
def test_the_number_of_blas_threads_changes_no_digit(embedding):
    """Another thread's solve sets that number for the whole process."""
    points = np.random.default_rng(0).normal(size=(800, 400))
    free = analyze(points, embedding=embedding)
    with ThreadPoolExecutor(1) as pool:
        elsewhere = pool.submit(analyze, points, embedding=embedding).result()
    with threadpool_limits(1):
        held = analyze(points, embedding=embedding)
    for other in (held, elsewhere):
        assert np.array_equal(free.embedding, other.embedding)
        assert np.array_equal(free.labels, other.labels)


def test_one_wide_column_among_ratings_does_not_pass_for_pixels():
    groups = np.arange(300) % 2
    ratings = np.clip(rng().integers(0, 3, (300, 30)) + groups[:, None], 0, 3)
    table = np.column_stack([ratings, rng().integers(18, 80, 300)])
    result = analyze(labelled(table * 1.0, groups), clusters=2)
    assert (result.settings.scale, result.ari) == ("standard", 1)
    assert "dominant-column" not in notices(result)
    notice = notices(analyze(table, scale="none"))["dominant-column"]
    assert (notice.setting, notice.value) == ("scale", "standard")
    assert "31" in notice.message
