import numpy as np
import pytest
from scipy.linalg import eigh

import lapviz
from lapviz.analysis.stages.spectrum import rough_eigenpairs

POINTS = np.random.default_rng(0).random((600, 2)) * (3, 1)


def graph_of(points, k=10):
    return lapviz.analyze(points, k=k, clusters=1, density=0, scale="none").graph


def dense_pairs(graph, constraint):
    mass = graph.degrees if constraint == "generalized" else np.ones(len(graph.degrees))
    laplacian = np.diag(graph.degrees) - graph.weights.toarray()
    return (*eigh(laplacian, np.diag(mass), subset_by_index=(0, 11)), mass)


@pytest.mark.parametrize("constraint", ["generalized", "ordinary"])
@pytest.mark.parametrize("change", ["moved", "k", "drawn"])
def test_rough_pairs_are_near_those_of_a_dense_solve(change, constraint):
    start = dense_pairs(graph_of(POINTS), constraint)[1]
    points = POINTS.copy()
    if change == "moved":
        points[0] += 0.1
    elif change == "drawn":
        points = np.vstack([points, 0.2 + 0.1 * POINTS[:6]])
        start = np.vstack([start, np.full((6, 12), np.nan)])
    graph = graph_of(points, 11 if change == "k" else 10)
    values, vectors, mass = dense_pairs(graph, constraint)
    rough = rough_eigenpairs(graph, 12, constraint, start)
    assert rough.vectors.T @ (mass[:, None] * rough.vectors) == pytest.approx(np.eye(12), abs=1e-9)
    assert (rough.values >= values - 1e-12).all()
    assert rough.values[:6] == pytest.approx(values[:6], rel=0.05, abs=1e-12)
    assert (np.abs(mass @ (rough.vectors * vectors))[:3] > 0.99).all()


def test_components_that_part_or_join_have_the_right_zeros():
    apart = POINTS + (POINTS[:, :1] > 1.5) * np.array([1.0, 0.0])
    for before, after, zeros in ((POINTS, apart, 2), (apart, POINTS, 1)):
        start = dense_pairs(graph_of(before), "generalized")[1]
        rough = rough_eigenpairs(graph_of(after), 12, "generalized", start)
        assert np.count_nonzero(rough.values == 0) == zeros


def test_too_few_vectors_give_nothing():
    graph = graph_of(POINTS)
    start = dense_pairs(graph, "generalized")[1]
    assert rough_eigenpairs(graph, 13, "generalized", start) is None
    assert rough_eigenpairs(graph, 2, "generalized", start[:, :1]) is None
