"""The automatic count, on generated data whose groups are known."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import make_swiss_roll

from lapviz import analyze, example
from tests.analysis.helpers import labelled, notices, rng
from tests.benchmarks import shapes
from tests.spectral import known_graphs


def grid_of_blobs(side, size, apart):
    centres = apart * np.indices((side, side)).reshape(2, -1).T
    groups = np.repeat(np.arange(side**2), size)
    return labelled(centres[groups] + rng().normal(size=(len(groups), 2)), groups)


@pytest.mark.parametrize(("side", "size", "apart"), [(4, 60, 5.5), (6, 200, 5.5), (9, 30, 20)])
def test_many_blobs_are_counted_and_the_spectrum_reaches_their_gap(side, size, apart):
    result = analyze(grid_of_blobs(side, size, apart))
    assert result.settings.clusters == side**2
    assert result.ari > 0.95
    assert len(result.eigenvalues) > side**2 or apart == 20


def test_a_coarser_scale_is_offered_too():
    centres = np.array([(x + far, y) for far in (0, 60, 120) for x, y in ((0, 0), (5.5, 0))])
    points = np.repeat(centres, 150, axis=0) + rng().normal(size=(900, 2))
    result = analyze(points, scale="none")
    assert (result.settings.clusters, result.other_counts[0]) == (6, 3)
    assert analyze(points, scale="none", clusters=3).other_counts[0] == 6
    assert result.summary()["other_counts"] == result.other_counts


@pytest.mark.parametrize("size", [1000, 8000])
@pytest.mark.parametrize("shape", ["cloud", "wide cloud", "strip", "roll"])
def test_one_piece_has_no_clear_gap(shape, size):
    points = {
        "cloud": lambda: rng().normal(size=(size, 2)),
        "wide cloud": lambda: rng().normal(size=(size, 8)),
        "strip": lambda: rng().random((size, 2)) * (10, 1),
        "roll": lambda: make_swiss_roll(size + 500, random_state=0)[0],
    }[shape]()
    result = analyze(points)
    assert "arbitrary" in notices(result)["no-clear-gap"].message
    assert result.settings.density == 0
    assert "no-clear-gap" not in notices(analyze(points, clusters=2))


@pytest.mark.parametrize("shape", ["moons", "rings", "spirals", "touching blobs", "20-D blobs"])
def test_real_groups_raise_no_doubt(shape):
    assert "no-clear-gap" not in notices(analyze(shapes.SHAPES[shape](rng())[0]))


@pytest.mark.parametrize("graph", [example("chain").weights, known_graphs.ring(60)])
def test_a_chain_and_a_ring_have_no_clear_gap(graph):
    assert "no-clear-gap" in notices(analyze(graph))


@pytest.mark.parametrize(("groups", "size", "across"), [(2, 200, 0.01), (12, 40, 0.006)])
def test_planted_communities(groups, size, across):
    group = np.repeat(np.arange(groups), size)
    chance = np.where(group[:, None] == group, 12 / size, across)
    edges = np.triu(rng().random(chance.shape) < chance, 1)
    assert analyze(sparse.csr_array((edges + edges.T) * 1.0)).settings.clusters == groups


def test_components_that_are_the_clusters_get_no_advice_to_join_them():
    points, _ = shapes.blobs(rng(), (50,) * 3, 0.2)
    notice = notices(analyze(points))["disconnected"]
    assert (notice.setting, "Raise" in notice.message) == (None, False)
    assert "Raise k" in notices(analyze(points, clusters=2))["disconnected"].message
