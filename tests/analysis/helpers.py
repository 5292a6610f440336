import numpy as np

from lapviz.data.model.dataset import Dataset
from lapviz.spectral.scores import adjusted_rand_index

GRAPHS = ["knn", "mutual-knn", "epsilon", "full"]
CONSTRAINTS = ["generalized", "ordinary"]


def rng(seed=0):
    return np.random.default_rng(seed)


def labelled(points, groups):
    """A Dataset whose label is unknown where `groups` is negative."""
    labels = np.where(groups >= 0, groups.astype(str), "")
    return Dataset(name="test", ids=np.arange(len(points)), points=points, label="g", labels=labels)


def distance_data(distances):
    return Dataset(name="test", kind="distance", ids=np.arange(len(distances)), distances=distances)


def notices(result):
    return {notice.code: notice for notice in result.notices}


def same_partition(first, second):
    return adjusted_rand_index(first, second) == 1


def assert_identical(first, second):
    assert (first.weights != second.weights).nnz == 0
    for name in ("eigenvalues", "eigenvectors", "embedding", "labels"):
        np.testing.assert_array_equal(getattr(first, name), getattr(second, name))
    assert first.summary() == second.summary()
