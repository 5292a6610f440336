from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from lapviz import InputError, analyze
from lapviz.analysis.model.settings import settings_for
from lapviz.analysis.pipeline import Pipeline
from lapviz.data.media.photograph import from_pixels
from lapviz.data.model.edits import remove_nodes
from lapviz.spectral.graph.pixels import COLOUR_FLOOR, finer_labels, most_edges
from lapviz.spectral.scores import adjusted_rand_index


def photograph(pixels):
    return from_pixels(np.atleast_3d(pixels).astype(np.uint8), "test", pixels.shape[1::-1])


def disc(rows=30, columns=40):
    y, x = np.indices((rows, columns)) + 0.5
    return np.hypot(y / rows - 0.5, (x - 0.4 * columns) / rows) < 0.3


@pytest.mark.parametrize("reach", [1.0, 1.1, 2.0, 3.7, 1e9])
def test_the_weights_follow_the_formula_with_pixels_erased(reach):
    whole = photograph(np.random.default_rng(0).integers(0, 255, (5, 7, 3)))
    data = remove_nodes(whole, [0, 9, 10, 34])
    apart, unlike = cdist(data.layout, data.layout), cdist(data.points, data.points)
    expected = np.maximum(np.exp(-(unlike**2) / (2 * 20**2)), COLOUR_FLOOR)
    expected *= np.exp(-2 * apart**2 / reach**2) * (apart > 0) * (apart < reach)
    np.testing.assert_allclose(analyze(data, epsilon=reach, sigma=20).weights.toarray(), expected)
    assert analyze(whole, epsilon=reach).graph.edge_count == most_edges(reach, (5, 7))


@pytest.mark.parametrize("noise", [0, 12])
@pytest.mark.parametrize("constraint", ["generalized", "ordinary"])
def test_the_defaults_cut_a_disc_from_its_ground(noise, constraint):
    pixels = np.where(disc()[..., None], (200, 90, 60), (70, 110, 170))
    data = photograph(pixels + np.random.default_rng(0).normal(0, noise, pixels.shape))
    assert adjusted_rand_index(analyze(data, constraint=constraint).labels, disc().ravel()) > 0.99


def test_two_patches_of_one_colour_can_be_two_segments():
    stripes = np.repeat([[0, 255, 0]], 8, axis=1).repeat(8, axis=0)
    assert analyze(photograph(stripes), clusters=3).clustering.sizes.tolist() == [64] * 3


def test_the_settings_say_what_was_used():
    result = analyze(photograph(disc() * 200), graph="knn", k=3, metric="cosine", tune=True)
    settings = result.settings
    assert (settings.graph, settings.kernel, settings.metric) == (
        "epsilon",
        "gaussian",
        "euclidean",
    )
    assert (settings.k, settings.epsilon) == (None, 2.5)
    assert settings.sigma > 0
    assert "no kinds of graph to try" in result.notices[-1].message


def test_a_reach_too_short_or_too_long_says_what_to_do():
    notices = analyze(photograph(disc() * 200), epsilon=0.5).notices
    assert [(n.setting, n.value) for n in notices if n.code == "no-edges"] == [("epsilon", 2.5)]
    with pytest.raises(InputError, match="Lower ε"):
        analyze(many_pixels(40_000), epsilon=5000)


def many_pixels(count):
    """More than a file would be scaled down to, as a saved workspace could hold."""
    small = photograph(np.zeros((2, 2)))
    frame = replace(small.photograph, rows=1, columns=count)
    points = np.zeros((count, 3))
    return replace(small, ids=np.arange(count), points=points, layout=None, photograph=frame)


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (3, 1), (9, 9)])
@pytest.mark.parametrize("embedding", ["eigenmap", "lpp", "pca"])
def test_tiny_and_blank_photographs(shape, embedding):
    result = analyze(photograph(np.full(shape, 7)), embedding=embedding)
    assert result.embedding.shape == (shape[0] * shape[1], 2)
    assert np.isfinite(result.embedding).all()


def test_a_change_of_count_keeps_the_graph():
    data, pipeline = photograph(disc() * 200), Pipeline()
    first, second = (pipeline.run(data, settings_for(data, clusters=count)) for count in (2, 3))
    assert first.graph is second.graph


def test_finer_labels_follow_the_edge_in_the_full_picture():
    truth = disc(120, 160)
    share = truth.reshape(15, 8, 20, 8).mean(axis=(1, 3))
    labels, tints = (share > 0.5).astype(np.uint8), (share[..., None] * 255).astype(np.uint8)
    y, x = ((np.arange(count) + 0.5) / 8 for count in truth.shape)
    fine = finer_labels(labels, tints, truth[..., None].astype(np.uint8) * 255, y, x)
    assert (labels.repeat(8, 0).repeat(8, 1) != truth).sum() > 300
    assert (fine != truth).sum() < 10
