import numpy as np
import pytest
from scipy import sparse

from lapviz.analysis.pipeline import analyze
from lapviz.spectral.component_eigenmaps import embed_components_apart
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
