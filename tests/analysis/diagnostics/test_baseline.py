from scipy import sparse

from lapviz.analysis.diagnostics.baseline import plain_kmeans
from lapviz.analysis.pipeline import analyze
from tests.analysis.helpers import labelled, rng
from tests.benchmarks import shapes


def test_plain_kmeans_solves_blobs_but_not_rings():
    blobs, rings = (analyze(labelled(*shape(rng()))) for shape in (shapes.blobs, shapes.rings))
    assert plain_kmeans(blobs.data, blobs.graph, 3).ari > 0.98
    assert plain_kmeans(rings.data, rings.graph, 2).ari < 0.1


def test_plain_kmeans_needs_features():
    result = analyze(sparse.csr_array([[0, 1.0], [1, 0]]))
    assert plain_kmeans(result.data, result.graph, 2) is None
