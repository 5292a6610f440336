"""The defaults on data with known groups."""

import numpy as np
import pytest

from lapviz.analysis.pipeline import analyze
from lapviz.data.examples import example
from lapviz.data.load import load
from tests.analysis.helpers import rng
from tests.benchmarks import shapes
from tests.benchmarks.quality import clustering_sets


@pytest.mark.parametrize(
    ("name", "clusters", "least"),
    [
        ("tables/iris.data", 3, 0.73),
        ("tables/wine.data", 3, 0.85),
        ("tables/penguins.csv", 3, 0.90),
        ("tables/seeds_dataset.txt", 3, 0.75),
        ("clustering/jain.csv", 2, 0.99),
    ],
)
def test_public_files(public_data, name, clusters, least):
    assert analyze(load(public_data / name), clusters=clusters).ari >= least


def test_digits_are_left_unscaled():
    result = analyze(example("digits"), scale="auto", clusters=10)
    assert result.settings.scale == "none"
    assert result.ari >= 0.80


@pytest.mark.parametrize(("tune", "mean", "worst"), [(False, 0.90, 0.0), (True, 0.95, 0.6)])
def test_public_shapes(public_data, tune, mean, worst):
    scores = [
        analyze(data, clusters=len(data.classes[0]), tune=tune).ari
        for data in clustering_sets(public_data)
    ]
    assert np.mean(scores) >= mean
    assert min(scores) >= worst


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["moons", "circles", "spirals", "blobs"])
def test_the_automatic_count_on_the_examples(name, seed):
    data = example(name, seed=seed)
    assert analyze(data).settings.clusters == len(data.classes[0])


@pytest.mark.parametrize("count", [2, 3, 5, 9, 16])
def test_the_automatic_count_on_blobs(count):
    assert analyze(shapes.blobs(rng(count), (60,) * count)[0]).settings.clusters == count
