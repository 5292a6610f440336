"""Input on which spectral methods are known to fail."""

import tracemalloc
from copy import deepcopy

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist

from lapviz.analysis.model.settings import CHOICES
from lapviz.analysis.pipeline import analyze
from lapviz.analysis.stages import distances
from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.data.objects import as_dataset
from tests.analysis.helpers import (
    CONSTRAINTS,
    GRAPHS,
    assert_identical,
    distance_data,
    notices,
    rng,
    same_partition,
)
from tests.benchmarks import shapes

MOONS, MOON_GROUPS = shapes.moons(rng(), 200, 0.08)
CLOUDS = {
    "moons": MOONS,
    "blobs in 30-D": shapes.blobs(rng(), (50,) * 3, 1.5, dimensions=30)[0],
    # Measurements to one decimal: full of equal distances that rounding makes unequal.
    "rounded": np.unique(shapes.blobs(rng(), (60,) * 3, 0.4, apart=1.5)[0].round(1), axis=0),
    "rounded in 12-D": shapes.blobs(rng(), (50,) * 3, 0.1, apart=0.4, dimensions=12)[0].round(1),
    "unlike units": shapes.blobs(rng(), (50,) * 3, dimensions=3)[0].round(1) * (1, 10, 300),
}


def test_no_points():
    with pytest.raises(InputError, match="no points"):
        analyze(Dataset(name="empty", ids=np.arange(0), points=np.empty((0, 2))))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("nodes", [1, 2, 3])
def test_very_few_points(nodes, graph):
    result = analyze(MOONS[:nodes], graph=graph, clusters=5)
    assert result.embedding.shape == (nodes, 2)
    assert sorted(result.labels) == list(range(nodes))
    assert {"few-points", "fewer-clusters"} <= notices(result).keys()


@settings(max_examples=250)
@given(
    st.tuples(st.integers(0, 999), st.integers(1, 30), st.sampled_from([1, 2, 9])),
    st.sampled_from([1, 2, 4, 1000]),
    st.sampled_from([1e-150, 1, 1e150]),
    st.booleans(),
    st.fixed_dictionaries(
        {name: st.sampled_from(values) for name, values in CHOICES.items()},
        optional={
            "k": st.integers(1, 40),
            "epsilon": st.sampled_from([1e-300, 0.5, 1.5, 1e300]),
            "sigma": st.sampled_from([1e-300, 0.03, 1, 1e300]),
            "clusters": st.integers(1, 12),
            "dimensions": st.integers(1, 5),
            "degree": st.integers(1, 3),
        },
    ),
)
def test_any_small_input_gives_a_finite_result(size, levels, unit, as_distances, chosen):
    points = rng(size[0]).integers(0, levels, size[1:]) * unit * 1.0
    data = points
    if as_distances:
        data, chosen = distance_data(cdist(points, points)), {**chosen, "embedding": "eigenmap"}
    if (chosen["graph"], chosen["kernel"]) == ("full", "binary"):
        chosen["kernel"] = None
    result = analyze(data, **chosen)
    assert np.isfinite(result.eigenvectors).all()
    assert np.isfinite(result.embedding).all()
    assert not result.weights.diagonal().any()
    assert (result.weights != result.weights.T).nnz == 0
    assert np.bincount(result.labels).tolist() == result.clustering.sizes.tolist()
    wanted = chosen.get("clusters", result.summary()["suggested_clusters"])
    assert (len(result.clustering.sizes) == wanted) != ("fewer-clusters" in notices(result))
    for low, high in vars(result.graph.ranges).values():
        assert 0 < low <= high < np.inf


@pytest.mark.parametrize("graph", GRAPHS)
def test_identical_points(graph):
    result = analyze(np.full((50, 2), 0.1), graph=graph, clusters=3)
    assert not result.labels.any()
    assert "identical-points" in notices(result)
    assert "Found 1 cluster" in notices(result)["fewer-clusters"].message


def test_k_above_n():
    result = analyze(MOONS[:8], k=10**9)
    assert result.graph.edge_count == 28
    assert result.settings.k == notices(result)["k-clamped"].value == 7


@pytest.mark.parametrize(("graph", "setting"), [("epsilon", "epsilon"), ("knn", "sigma")])
def test_no_edges_names_a_value_that_gives_some(graph, setting):
    result = analyze(MOONS, graph=graph, **{setting: 1e-9})
    assert not result.eigenvalues.any()
    notice = notices(result)["no-edges"]
    assert notice.setting == setting
    assert analyze(MOONS, graph=graph, **{setting: notice.value}).graph.edge_count > 200


@pytest.mark.parametrize("kernel", ["local", "gaussian"])
def test_more_copies_than_k(kernel):
    result = analyze(np.repeat(MOONS[::50], 30, axis=0), kernel=kernel, clusters=6)
    assert not result.weights.diagonal().any()
    assert np.min(result.graph.sigma or result.graph.local_sigmas) > 0
    assert same_partition(result.labels, np.arange(120) // 30)
    assert notices(result)["fewer-clusters"].value == 4
    assert notices(result)["duplicates"].value == 30


def test_copies_of_a_point_share_a_cluster():
    labels = analyze(np.tile(MOONS[::4], (3, 1)), clusters=20).labels.reshape(3, -1)
    assert (labels == labels[0]).all()


def test_zero_vectors_under_the_cosine_metric():
    result = analyze(np.vstack([MOONS, np.zeros((2, 2))]), metric="cosine")
    assert "2 zero vectors" in notices(result)["zero-vectors"].message


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("clusters", [2, 5, 14, 15, 17])
def test_no_component_is_split_while_others_are_merged(clusters, constraint):
    sizes = (200, *range(12, 26))
    points, groups = shapes.blobs(rng(), sizes, 0.1)
    result = analyze(points, clusters=clusters, constraint=constraint)
    assert len(result.clustering.sizes) == clusters
    assert len(set(zip(groups, result.labels, strict=True))) == max(clusters, 15)
    assert np.sum(result.eigenvalues == 0) == 15
    assert "15 components (200, 25, 24," in notices(result)["disconnected"].message
    assert ("components-merged" in notices(result)) == (clusters < 15)


def test_more_components_than_eigenvectors():
    triangles = sparse.block_diag([sparse.coo_array(1 - np.eye(3))] * 50, format="csr")
    assert analyze(triangles).clustering.sizes.tolist() == [3] * 50
    labels = analyze(triangles, clusters=4).labels.reshape(50, 3)
    assert (labels == labels[:, :1]).all()


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("size", [30, 250])
def test_blobs_joined_by_almost_no_weight(size, constraint):
    groups = np.arange(3 * size) // size
    points = rng().normal(0, 0.01, (3 * size, 2)) + 30.3 * groups[:, None] * (1, 0)
    result = analyze(points, graph="full", sigma=1, constraint=constraint)
    assert 0 < result.weights[0, size] < 1e-190
    assert same_partition(result.labels, groups)
    assert notices(result)["nearly-disconnected"].setting == "sigma"


@pytest.mark.parametrize("distance", [1e2, 1e6, 1e15])
def test_a_far_outlier_leaves_the_rest_undisturbed(distance):
    points, _ = shapes.blobs(rng(), (200,) * 3, apart=3.5)
    plain = analyze(points, clusters=3)
    result = analyze(np.vstack([points, (distance, 0)]), clusters=3)
    assert same_partition(result.labels[:-1], plain.labels)
    np.testing.assert_allclose(result.eigenvalues, plain.eigenvalues, atol=1e-8)
    np.testing.assert_allclose(abs(result.embedding[:-1]), abs(plain.embedding), atol=1e-6)
    assert abs(result.embedding[-1]).max() < 2 * abs(plain.embedding).max()
    assert result.graph.outliers.tolist() == [600]
    assert "outliers" in notices(result)


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("size", [30, 200])
@pytest.mark.parametrize(
    "chosen",
    [
        {},
        {"metric": "manhattan"},
        {"kernel": "binary"},
        {"sigma": 2},
        {"graph": "full", "sigma": 2},
    ],
)
def test_far_outliers_are_named_and_join_the_nearest_cluster(chosen, size, constraint):
    groups = np.arange(3 * size) // size
    points = rng().normal(size=(3 * size, 2)) + 7 * groups[:, None] * (1, 0)
    with_outliers = np.vstack([points, (-45, 0), (60, 0)])
    for clusters in (3, None):
        asked = {**chosen, "clusters": clusters, "constraint": constraint, "scale": "none"}
        plain, result = analyze(points, **asked), analyze(with_outliers, **asked)
        assert same_partition(result.labels[:-2], plain.labels)
        assert result.labels[-2:].tolist() == result.labels[[0, -3]].tolist()
        assert result.summary()["suggested_clusters"] == plain.summary()["suggested_clusters"]
        assert f"(nodes {3 * size + 1}, {3 * size + 2})" in notices(result)["outliers"].message
        assert "outliers" not in notices(plain)


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_a_faint_tail_of_a_given_graph_takes_no_cluster(constraint):
    weights = scipy.linalg.block_diag(1 - np.eye(8), 1 - np.eye(8), np.zeros((4, 4)))
    weights[[0, 15, 16, 18], [8, 16, 17, 19]] = 0.1, 1e-9, 1e-20, 1e-9
    result = analyze(sparse.csr_array(weights + weights.T), clusters=3, constraint=constraint)
    assert same_partition(result.labels, np.repeat([0, 1, 2], [8, 10, 2]))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("cloud", CLOUDS)
def test_units_and_origin_change_nothing(cloud, graph):
    points = CLOUDS[cloud]
    plain = analyze(points, graph=graph, clusters=3)
    for moved in (points * 1e6, points * 1e-6, points * 1e-200, points * 1e200, points + 1e9):
        result = analyze(moved, graph=graph, clusters=3)
        assert abs(result.weights - plain.weights).max() < 1e-4
        assert same_partition(result.labels, plain.labels)


@pytest.mark.parametrize("clusters", [None, 2, 7])
@pytest.mark.parametrize("cloud", CLOUDS)
def test_row_order_changes_nothing(cloud, clusters):
    points = CLOUDS[cloud]
    order = rng().permutation(len(points))
    for graph in GRAPHS:
        plain = analyze(points, graph=graph, clusters=clusters)
        shuffled = analyze(points[order], graph=graph, clusters=clusters)
        assert same_partition(shuffled.labels, plain.labels[order])


@pytest.mark.parametrize("graph", GRAPHS)
def test_row_order_settles_no_tie_among_few_points_with_copies(graph):
    for seed in range(60):
        random = rng(seed)
        points = random.integers(0, 4, (random.choice([5, 7, 14, 30]), 1 + seed % 3)) * 1.0
        asked = {"graph": graph, "clusters": 2 + seed % 4, "constraint": CONSTRAINTS[seed % 5 % 2]}
        order = random.permutation(len(points))
        plain, shuffled = analyze(points, **asked), analyze(points[order], **asked)
        assert same_partition(shuffled.labels, plain.labels[order]), seed


@pytest.mark.parametrize("side", [8, 40])
def test_row_order_does_not_choose_within_a_repeated_eigenvalue(side):
    grid = np.indices((side, side)).reshape(2, -1).T * 1.0
    order = rng().permutation(len(grid))
    asked = {"graph": "epsilon", "epsilon": 1.1, "clusters": 2}
    plain = analyze(grid, **asked)
    assert plain.eigenvalues[1] == pytest.approx(plain.eigenvalues[2])
    assert same_partition(analyze(grid[order], **asked).labels, plain.labels[order])


def test_node_order_of_a_given_graph_or_distance_matrix_changes_nothing():
    points = rng().random((150, 2))
    order = rng().permutation(150)
    for matrix, wrap in (
        (analyze(points).weights.toarray(), sparse.csr_array),
        (cdist(points, points), distance_data),
    ):
        shuffled = analyze(wrap(matrix[order][:, order]), clusters=9)
        assert same_partition(shuffled.labels, analyze(wrap(matrix), clusters=9).labels[order])


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("nodes", [8, 12, 25, 50, 80, 1000])
def test_points_on_a_ring_embed_as_a_circle(nodes, constraint):
    angles = 2 * np.pi * np.arange(nodes) / nodes
    for graph in GRAPHS:
        result = analyze(np.c_[np.cos(angles), np.sin(angles)], graph=graph, constraint=constraint)
        radii = np.hypot(*result.embedding.T)
        np.testing.assert_allclose(radii, radii[0], rtol=1e-5)


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_points_on_a_long_line_embed_in_order(constraint):
    line = np.linspace(0, 1, 10_000)[:, None]
    steps = np.diff(analyze(line, constraint=constraint).embedding[:, 0])
    assert (steps * np.sign(steps.sum()) > 0).all()


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("seed", range(4))
def test_chance_gaps_do_not_cut_a_long_line(seed, constraint):
    line = np.sort(rng(seed).random(10_000))[:, None] * (1, 2, 3)
    result = analyze(line, constraint=constraint)
    assert len(result.graph.component_sizes) == 1
    steps = np.diff(result.embedding[:, 0])
    # The end points share their neighbours, so their exact entries may differ either way.
    assert (steps / steps.sum()).min() > -1e-6


def test_only_curves_get_more_neighbours():
    assert analyze(rng().random((4000, 1))).settings.k == 14
    assert analyze(rng().random((4000, 2))).settings.k == 10


@pytest.mark.parametrize(
    ("chosen", "remedy"),
    [
        ({"graph": "full"}, "kNN"),
        ({"graph": "epsilon", "epsilon": 1e6}, "kNN"),
        ({"k": 5000}, "Lower k"),
        ({"embedding": "lpp", "degree": 20, "dimensions": 10**6}, "fewer dimensions"),
        ({"clusters": 5000}, "fewer than"),
    ],
)
def test_what_is_too_large_is_refused_before_it_is_allocated(chosen, remedy):
    points = rng().random((60_000, 2))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=remedy):
            analyze(points, **chosen)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_a_huge_epsilon_is_refused_before_neighbours_are_looked_for(monkeypatch):
    monkeypatch.delattr(distances, "nearest_neighbours")
    with pytest.raises(InputError, match="kNN"):
        analyze(rng().random((20_000, 30)), graph="epsilon", epsilon=100)


def test_changing_a_result_changes_no_later_one():
    for data in (as_dataset(MOONS), as_dataset(analyze(MOONS).weights)):
        expected, spoilt = deepcopy(analyze(data)), analyze(data)
        for name in ("eigenvalues", "eigenvectors", "embedding", "labels"):
            getattr(spoilt, name)[:] = 7
        spoilt.weights.data[:] = 7
        assert_identical(analyze(data), expected)


def test_too_many_nodes(monkeypatch):
    monkeypatch.setattr(distances, "MAX_NODES", 199)
    with pytest.raises(InputError, match="Use a sample"):
        analyze(MOONS)
