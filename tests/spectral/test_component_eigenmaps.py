import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigh

from lapviz.analysis.pipeline import analyze
from lapviz.spectral.component_eigenmaps import (
    embed_components_apart,
    mirrored_like,
    positive_spectrum,
)
from lapviz.ui.painting.bulk import bulk_limits
from tests.analysis.helpers import CONSTRAINTS


def path(nodes):
    steps = np.linspace(1, 2, nodes - 1)
    return sparse.diags_array([steps, steps], offsets=[1, -1]) if nodes > 1 else [[0.0]]


@pytest.mark.parametrize("constraint", CONSTRAINTS)
@pytest.mark.parametrize("vectors", [(1,), (1, 2), (3, 1, 2)])
def test_each_component_has_its_own_eigenmap_and_its_own_room(vectors, constraint):
    sizes = [5, 70, 1, 5, 2, 70, 20]
    graph = analyze(sparse.block_diag([path(size) for size in sizes], format="csr")).graph
    parts = np.split(
        embed_components_apart(graph.weights, constraint, vectors), np.cumsum(sizes)[:-1]
    )
    for part in (part for part in parts if len(part) > 3):
        own = analyze(path(len(part)), constraint=constraint).eigenvectors[:, vectors]
        found, own = part - part[0], own - own[0]
        np.testing.assert_allclose(found / abs(found).max(), own / abs(own).max(), atol=1e-7)
    for index, part in enumerate(parts):
        for other in parts[:index]:
            assert ((part.min(0) > other.max(0)) | (part.max(0) < other.min(0))).any()


def test_thousands_of_components():
    graph = analyze(sparse.kron(sparse.eye_array(5000), path(3), format="csr")).graph
    coordinates = embed_components_apart(graph.weights, "generalized", (1, 2))
    assert len(np.unique(coordinates.round(6), axis=0)) == 15_000
    assert 1 < np.ptp(coordinates[:, 0]) / np.ptp(coordinates[:, 1]) < 3


def test_a_twig_does_not_squeeze_the_bulk_of_its_component():
    weights = sparse.lil_array(sparse.block_diag([path(200), path(3)]))
    weights[0, 1] = weights[1, 0] = 1e-7
    whole, cut = (
        embed_components_apart(sparse.csr_array(weights), "ordinary", (1, 2), limits=limits)[1:200]
        for limits in (None, bulk_limits)
    )
    assert np.ptp(whole[:, 0]) < 0.01
    assert np.ptp(cut, axis=0).min() > 0.4


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_the_spectrum_past_the_zeros_is_that_of_a_dense_solve(constraint):
    weights = sparse.csr_array(sparse.block_diag([path(size) for size in range(2, 30)]))
    degrees = np.diag(weights.sum(axis=1))
    mass = degrees if constraint == "generalized" else np.eye(len(degrees))
    values, vectors = positive_spectrum(weights, 6, constraint)
    np.testing.assert_allclose(values, eigh(degrees - weights, mass)[0][28:34])
    np.testing.assert_allclose((degrees - weights) @ vectors, mass @ vectors * values, atol=1e-7)


def test_known_eigenvectors_give_the_same_picture():
    result = analyze(sparse.block_diag([path(size) for size in (60, 90, 500)], format="csr"))
    afresh, spared = (
        embed_components_apart(result.graph.weights, "generalized", (1, 2), known=known)
        for known in (None, result.eigenvectors)
    )
    np.testing.assert_allclose(spared, afresh, atol=1e-6)


def test_each_component_is_mirrored_by_itself():
    now, earlier = np.array([[0.0, 1, 4, 7, 8, 9], [9, 8, 5, 1, 2, 3]])[:, :, None]
    mirrored = mirrored_like(now, np.repeat([0, 1], 3), earlier)
    assert mirrored[:, 0].tolist() == [4, 3, 0, 7, 8, 9]
