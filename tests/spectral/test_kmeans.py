import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs

from lapviz.spectral.kmeans import kmeans


def sum_of_squares(points, labels):
    return sum(points[labels == c].var(axis=0).sum() * np.sum(labels == c) for c in set(labels))


@pytest.mark.parametrize(("size", "count"), [(50, 2), (600, 5), (900, 12), (9000, 6)])
def test_as_good_as_scikit_learn(size, count):
    points, _ = make_blobs(size, 3, centers=count, cluster_std=2.0, random_state=size)
    theirs = KMeans(count, n_init=10, random_state=0).fit(points).inertia_
    assert sum_of_squares(points, kmeans(points, count)) <= 1.005 * theirs


def test_the_seed_decides():
    points = np.random.default_rng(0).random((300, 5))
    assert np.array_equal(kmeans(points, 9, seed=3), kmeans(points, 9, seed=3))
    assert not np.array_equal(kmeans(points, 9, seed=3), kmeans(points, 9, seed=4))


@pytest.mark.parametrize("distinct", [1, 3])
def test_fewer_distinct_points_than_clusters(distinct):
    points = np.repeat(np.random.default_rng(0).random((distinct, 2)), 10, axis=0)
    labels = kmeans(points, 5).reshape(distinct, 10)
    assert (labels == labels[:, :1]).all()
    assert len(set(labels[:, 0])) == distinct


def test_a_tiny_distant_cluster_is_found_although_large_data_is_sampled():
    points = np.random.default_rng(0).normal(size=(60_000, 2))
    points[:2] += 5000
    labels = kmeans(points, 2)
    assert np.flatnonzero(labels == labels[0]).tolist() == [0, 1]
