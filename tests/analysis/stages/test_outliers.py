"""Outliers take no cluster, and leave the rest as it was."""

import numpy as np
import pytest
import scipy.linalg
from scipy import sparse

from lapviz.analysis.diagnostics.kmeans_trace import cluster_steps
from lapviz.analysis.pipeline import analyze
from lapviz.spectral.outliers import few, plain_outliers
from lapviz.spectral.scores import adjusted_rand_index
from tests.analysis.helpers import CONSTRAINTS, notices, rng, same_partition
from tests.benchmarks import shapes

MOONS, MOON_GROUPS = shapes.moons(rng(), 400, 0.05)


def cliques(*sizes):
    return sparse.csr_array(scipy.linalg.block_diag(*(1 - np.eye(size) for size in sizes)))


@pytest.mark.parametrize(
    ("sizes", "substantial"),
    [
        ((3, 1), 2),
        ((18, 1), 2),
        ((20, 1), 1),
        ((100, 6, 5, 1), 2),
        ((1000, 11, 10), 2),
        ((40_000, 51, 50), 2),
        ((60, *[3] * 6), 1),
        ((60, *[3] * 7), 8),
    ],
)
def test_which_components_are_strays(sizes, substantial):
    component = np.repeat(np.arange(len(sizes)), sizes)
    outlying = plain_outliers(component, np.ones(len(component)), None, few(len(component)))
    assert len(set(component[~outlying])) == substantial


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize(
    "chosen",
    [
        {"kernel": "gaussian"},
        {"graph": "mutual-knn", "k": 20},
        {"graph": "epsilon"},
        {"graph": "full", "sigma": 0.08},
    ],
)
def test_a_far_point_joins_the_nearest_moon(chosen, constraint):
    points = np.vstack([MOONS, (40, 0)])
    result = analyze(points, clusters=2, constraint=constraint, **chosen)
    assert result.graph.degrees[-1] == 0
    assert same_partition(result.labels[:-1], MOON_GROUPS)
    assert result.labels[-1] == result.labels[MOONS[:, 0].argmax()]
    assert "1 stray component (node 401)" in notices(result)["strays-joined"].message


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("strays", [(1,), (2, 5, 1), (1,) * 40])
@pytest.mark.parametrize("clusters", [5, 16])
def test_strays_of_a_given_graph_join_the_largest_cluster(clusters, strays, constraint):
    plain = analyze(rng().random((300, 2)), clusters=clusters, constraint=constraint)
    weights = sparse.block_diag([plain.weights, cliques(*strays)], format="csr")
    alone = analyze(plain.weights, clusters=clusters, constraint=constraint)
    result = analyze(weights, clusters=clusters, constraint=constraint)
    assert same_partition(result.labels[:300], alone.labels)
    assert not result.labels[300:].any()
    assert np.isfinite(result.embedding).all()
    steps = cluster_steps(result.graph, result.eigenpairs, clusters, 0)
    assert np.array_equal(steps.assignments[-1], result.labels)


def test_strays_whose_neighbours_are_all_strays_find_the_nearest_cluster():
    line = np.arange(200.0)
    points = np.concatenate([line, 1000 + 5 * line[:15], -1000 - 5 * line[:15]])[:, None]
    labels = analyze(points, graph="epsilon", epsilon=2.5, clusters=2).labels
    assert same_partition(labels, np.repeat([0, 1, 1, 0], [100, 100, 15, 15]))


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("strays", [1, 30])
def test_strays_do_not_raise_the_automatic_count(strays, constraint):
    points = np.vstack([MOONS, 40 + 5 * np.arange(strays)[:, None] * (1, 0)])
    asked = {"graph": "epsilon", "epsilon": 0.2, "scale": "none", "constraint": constraint}
    result = analyze(points, **asked)
    assert result.summary()["suggested_clusters"] == 2
    assert same_partition(result.labels[:400], MOON_GROUPS)
    assert analyze(points, clusters=3, **asked).clustering.sizes.min() > 30


def test_a_small_graph_keeps_its_components():
    result = analyze(cliques(3, 1), clusters=2)
    assert result.labels.tolist() == [0, 0, 0, 1]
    assert "strays-joined" not in notices(result)


def test_strays_take_clusters_only_when_the_rest_has_no_room():
    assert analyze(cliques(20, 1), clusters=21).clustering.sizes.tolist() == [1] * 21


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("copies", [25, 300])
def test_copies_amid_a_moon_take_no_cluster_of_a_mutual_graph(copies, constraint):
    rows = np.append(np.arange(400), [7] * copies)
    result = analyze(MOONS[rows], graph="mutual-knn", k=20, clusters=2, constraint=constraint)
    assert 21 in result.graph.component_sizes
    assert same_partition(result.labels, MOON_GROUPS[rows])


def test_copies_far_from_the_rest_are_a_cluster_of_a_mutual_graph():
    points = np.vstack([MOONS, [(40, 0)] * 30])
    labels = analyze(points, graph="mutual-knn", k=20, clusters=3).labels
    assert same_partition(labels, np.append(MOON_GROUPS, [2] * 30))


def test_the_notices_agree_on_the_number_of_components():
    said = notices(analyze(cliques(100, 90, 80, 2, 1), clusters=2))
    assert "has 5 components" in said["disconnected"].message
    assert "3 of the 5 components" in said["components-merged"].message
    assert "2 stray components" in said["strays-joined"].message


@pytest.mark.parametrize("graph", ["epsilon", "full"])
def test_weakly_attached_nodes_take_no_cluster_under_the_ordinary_constraint(graph):
    groups = np.arange(600) % 3
    points = rng().standard_normal((600, 30)) + 4 * np.eye(3, 30)[groups]
    result = analyze(points, graph=graph, clusters=3, scale="none", constraint="ordinary")
    assert adjusted_rand_index(result.labels, groups) > 0.9
    named = notices(result)["outliers"].nodes
    assert result.graph.degrees[named].max() < np.median(result.graph.degrees)
    assert "outliers" not in notices(analyze(MOONS, constraint="ordinary", clusters=4))


@pytest.mark.parametrize("clusters", [None, 2])
def test_two_typing_errors_take_no_cluster(clusters):
    cloud = rng().normal(size=(1500, 3))
    result = analyze(np.vstack([cloud, (25, 0, 0), (25.2, 0, 0)]), clusters=clusters)
    assert result.clustering.sizes.min() > 200
    assert {1500, 1501} <= set(notices(result)["outliers"].nodes)


def test_a_dangling_twig_of_a_network_takes_no_cluster():
    sides = np.arange(304) >= 150
    edges = np.triu(rng().random((304, 304)) < np.where(sides[:, None] == sides, 0.2, 0.04), 1)
    edges[:, 300:] = False
    edges[np.ix_(range(300, 304), range(300, 304))] = np.triu(np.ones((4, 4)), 1)
    edges[200, 300] = True
    result = analyze(sparse.csr_array((edges + edges.T) * 1.0), clusters=2)
    assert abs(result.eigenvectors[:, 1]).argmax() >= 300
    assert same_partition(result.labels, sides.astype(int))
    assert notices(result)["outliers"].nodes.tolist() == [300, 301, 302, 303]


def test_small_real_groups_are_offered_and_can_be_asked_for():
    corners = np.repeat([(-6, -6), (-6, 6), (6, 6)], 4, axis=0) + rng().normal(0, 0.1, (12, 2))
    points = np.vstack([MOONS, corners])
    result = analyze(points)
    assert same_partition(result.labels[:400], MOON_GROUPS)
    assert result.other_counts[0] == 5
    expected = np.append(MOON_GROUPS, np.repeat([2, 3, 4], 4))
    assert same_partition(analyze(points, clusters=5).labels, expected)


def test_outliers_are_named_even_if_the_clusters_have_lower_eigenvalues():
    points, _ = shapes.blobs(rng(), (100,) * 2, 0.5, apart=20)
    far = points.max(axis=0) + np.array([(30, 30), (30.1, 30)])
    result = analyze(np.vstack([points, far]), clusters=2, scale="none")
    assert notices(result)["outliers"].nodes.tolist() == [200, 201]
