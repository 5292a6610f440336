from dataclasses import asdict
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from lapviz.analysis.model.settings import Settings
from lapviz.analysis.pipeline import analyze
from lapviz.analysis.tuning import suggest_settings
from lapviz.data.objects import as_dataset
from tests.analysis.helpers import CONSTRAINTS, labelled, notices, rng
from tests.benchmarks.shapes import SHAPES, blobs, moons


@pytest.mark.parametrize(
    ("shape", "constraint"),
    [
        *product(["sparse spirals", "ring and blobs"], CONSTRAINTS),
        ("cluttered moons", "generalized"),
    ],
)
def test_tuning_finds_what_the_defaults_miss(shape, constraint):
    points, groups = SHAPES[shape](rng())
    data, clusters = labelled(points, groups), groups.max() + 1
    assert analyze(data, clusters=clusters, density=0).ari < 0.6
    assert analyze(data, clusters=clusters, constraint=constraint, tune=True).ari > 0.95


def test_a_few_outliers_are_not_a_cluster():
    points, groups = blobs(rng(), (150, 150), apart=4.5)
    clump = points.max(axis=0) + 4 + rng().normal(0, 0.1, (4, 2))
    data = labelled(np.vstack([points, clump]), np.append(groups, [-1] * 4))
    assert analyze(data, clusters=2, tune=True).ari > 0.9


def test_a_small_true_cluster_is_kept():
    data = labelled(*blobs(rng(), (600, 25), apart=9))
    assert analyze(data, clusters=2, tune=True).ari == 1


def test_the_suggestion_is_what_tune_uses_and_labels_play_no_part():
    points, groups = SHAPES["sparse spirals"](rng())
    suggestion = suggest_settings(as_dataset(points), Settings(clusters=3, dimensions=3, sigma=9))
    assert (suggestion.settings.tune, suggestion.settings.dimensions) == (False, 3)
    assert f"k = {suggestion.settings.k}" in suggestion.reason
    tuned = analyze(labelled(points, rng().permutation(groups)), clusters=3, tune=True)
    assert notices(tuned)["tuned"].message == suggestion.reason
    assert np.array_equal(tuned.labels, analyze(points, **asdict(suggestion.settings)).labels)


def test_defaults_that_work_are_kept():
    tuned = analyze(moons(rng())[0], tune=True).settings
    assert (tuned.graph, tuned.k, tuned.kernel, tuned.clusters) == ("knn", 10, "local", 2)


@pytest.mark.parametrize(
    "data", [np.zeros((1, 2)), np.eye(2), np.ones((30, 2)), sparse.csr_array(1 - np.eye(4))]
)
@pytest.mark.parametrize("clusters", [None, 1, 40])
def test_nothing_to_tune(data, clusters):
    tuned = analyze(data, clusters=clusters, tune=True)
    assert "tuned" in notices(tuned)
    assert np.array_equal(tuned.labels, analyze(data, clusters=clusters).labels)


def test_without_a_count_a_coarse_graph_does_not_outvote_the_finer_ones():
    # A ring of seven groups far from a middle of eight, whose groups almost touch.
    turns = [np.exp(2j * np.pi * np.arange(7) / 7) * radius for radius in (2.2, 7)]
    centres = np.concatenate([[0], *turns]).repeat(40)
    points = np.c_[centres.real, centres.imag] + rng().normal(0, 0.3, (600, 2))
    result = analyze(labelled(points, np.arange(600) // 40), tune=True)
    assert len(result.clustering.sizes) == 15
    assert result.ari > 0.95


@pytest.mark.parametrize("clusters", [None, 5])
def test_tuning_keeps_what_the_defaults_get_right(clusters):
    points, _ = SHAPES["rings"](rng())
    corners = np.repeat([(-3, -3), (-3, 3), (3, 3)], 3, axis=0) + rng().normal(0, 0.05, (9, 2))
    points = np.vstack([points, corners])
    plain, tuned = (analyze(points, clusters=clusters, tune=tune) for tune in (False, True))
    assert np.array_equal(plain.labels, tuned.labels)
