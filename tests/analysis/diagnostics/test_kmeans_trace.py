import numpy as np
import pytest
from scipy.spatial.distance import cdist

from lapviz import analyze
from lapviz.analysis.diagnostics.kmeans_trace import cluster_steps


def steps_of(points, **settings):
    result = analyze(points, **settings)
    steps = cluster_steps(result.graph, result.eigenpairs, settings["clusters"], 0)
    assert np.array_equal(steps.assignments[-1], result.labels)
    assert len(steps.centres) == len(steps.assignments)
    return result, steps


@pytest.mark.parametrize("nodes", [300, 4500])
def test_each_step_assigns_to_the_nearest_centre_and_lowers_the_sum_of_squares(nodes):
    result, steps = steps_of(np.random.default_rng(0).random((nodes, 2)), clusters=5)
    assert not steps.remark
    assert len(steps.centres) > 2
    assert np.array_equal(steps.vectors, result.eigenvectors[:, :5])
    assert np.allclose(np.linalg.norm(steps.normalised, axis=1), 1)
    squares = [cdist(steps.normalised, centres, "sqeuclidean") for centres in steps.centres]
    for distances, labels in zip(squares, steps.assignments, strict=True):
        assert np.array_equal(distances.argmin(axis=1), labels)
    assert squares[-1].min(axis=1).sum() < squares[0].min(axis=1).sum()


@pytest.mark.parametrize("constraint", ["generalized", "ordinary"])
@pytest.mark.parametrize("graph", ["knn", "epsilon"])
@pytest.mark.parametrize("clusters", [1, 2, 3, 4, 7, 200])
def test_the_last_step_is_the_result_among_components_copies_and_outliers(
    clusters, graph, constraint
):
    random = np.random.default_rng(clusters)
    points = random.random((150, 2)) + 5 * (np.arange(150) % 3)[:, None]
    points = np.vstack([points, points[:9], [[90.0, -40.0]]])
    result, steps = steps_of(points, clusters=clusters, graph=graph, constraint=constraint)
    assert steps.centres[-1].shape == (len(result.clustering.sizes), steps.normalised.shape[1])
    if clusters != 4:
        assert bool(steps.remark) == (clusters != 7)
