import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial import KDTree

from lapviz import analyze
from lapviz.base.errors import InputError
from lapviz.data.examples import EXAMPLES, example, faces
from lapviz.spectral.pca import principal_components

GENERATED = [name for name, entry in EXAMPLES.items() if entry.size]


@pytest.mark.parametrize("name", GENERATED)
def test_noise_moves_the_same_points_along_straight_lines(name):
    none, some, more = (example(name, size=51, noise=noise).points for noise in (0, 0.1, 0.2))
    assert len(none) == 51
    np.testing.assert_allclose(more - some, some - none, atol=1e-12)
    assert (some - none).std() == pytest.approx(0.1, rel=0.25)
    assert not np.allclose(some, example(name, size=51, noise=0.1, seed=1).points)
    assert len(example(name, size=1)) == 1


@pytest.mark.parametrize(
    ("name", "lowest"),
    {
        "moons": 0.98,
        "circles": 0.98,
        "spirals": 0.98,
        "blobs": 0.98,
        "iris": 0.7,
        "digits": 0.75,
    }.items(),
)
def test_the_defaults_find_the_classes(name, lowest):
    assert analyze(example(name)).ari >= lowest


def test_a_few_edges_join_the_moons():
    data = example("moons")
    upper = data.labels == "upper"
    assert 1 <= analyze(data, k=10).weights[upper][:, ~upper].nnz <= 8


def test_the_swiss_roll_unrolls():
    data = example("swiss-roll")
    x, y, across = data.points.T
    first, second = analyze(data).embedding.T
    assert abs(np.corrcoef(first, x**2 + y**2)[0, 1]) > 0.95
    assert abs(np.corrcoef(second, across)[0, 1]) > 0.95


def test_generated_examples_need_no_scikit_learn():
    script = "import sys, lapviz.data.examples as e; e.example('moons'); print(*sys.modules)"
    assert "sklearn" not in subprocess.check_output([sys.executable, "-c", script], text=True)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("moon", {}, "Choose from moons"),
        ("moons", {"size": 0}, "size"),
        ("moons", {"noise": np.nan}, "noise"),
        ("moons", {"seed": -1}, "seed"),
        ("iris", {"size": 10}, "fixed"),
    ],
)
def test_refusals(name, options, cause):
    with pytest.raises(InputError, match=cause):
        example(name, **options)


def test_the_eigenmap_parts_the_bars_and_pca_does_not():
    data = example("bars")
    assert data.pictures.shape == (1000, 40, 40, 1)
    upright, result = data.labels == "vertical", analyze(data)
    assert result.ari >= 0.99
    assert len(result.graph.component_sizes) == 1
    along = result.embedding[:, 0]
    assert len(np.unique(np.sign(along[upright]))) == len(np.unique(np.sign(along[~upright]))) == 1
    assert along[upright].mean() * along[~upright].mean() < 0
    plane = principal_components(data.points, 2)[0]
    nearest = KDTree(plane).query(plane, 2)[1][:, 1]
    assert (upright[nearest] == upright).mean() < 0.85


def test_linear_lpp_gives_pose_and_expression_an_axis_each():
    data = example("faces")
    result = analyze(data)
    assert (result.settings.embedding, result.settings.degree) == ("lpp", 1)
    assert len(data.features) < len(data), "or any embedding at all would be linear"
    for factor, axis in zip(faces.factors(), result.embedding.T, strict=True):
        assert abs(np.corrcoef(factor, axis)[0, 1]) > 0.97
    assert "synthetic" in data.notices[0].message


def test_the_segmentation_cuts_out_the_flower_and_the_bud():
    data = example("segmentation")
    labels = analyze(data).labels
    orange = data.points[:, 1] > 5
    assert ((labels > 0) == orange).mean() > 0.97
    flower, bud = (data.layout[labels == label, 1] for label in (1, 2))
    assert bud.max() < flower.min()


@pytest.mark.parametrize("name", ["bars", "words", "faces", "segmentation"])
def test_a_made_example_is_the_same_each_time(name):
    np.testing.assert_array_equal(example(name).points, example(name).points)
