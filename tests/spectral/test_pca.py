import numpy as np
import pytest
from sklearn.decomposition import PCA

from lapviz.spectral.pca import principal_components


@pytest.mark.parametrize("shape", [(80, 6), (10, 40)])
def test_matches_scikit_learn(shape):
    points = np.random.default_rng(0).normal(size=shape) * np.arange(1, shape[1] + 1) + 100
    coordinates, axes, explained = principal_components(points, 3)
    theirs = PCA(3, svd_solver="full").fit(points)
    np.testing.assert_allclose(axes, theirs.components_, atol=1e-9)
    np.testing.assert_allclose(coordinates, theirs.transform(points), atol=1e-8)
    np.testing.assert_allclose(explained, theirs.explained_variance_ratio_)


@pytest.mark.parametrize(("nodes", "rank"), [(0, 0), (1, 0), (2, 1), (9, 2)])
def test_missing_axes_are_zero(nodes, rank):
    points = np.random.default_rng(0).normal(size=(nodes, 2))
    coordinates, axes, explained = principal_components(points, 3)
    assert (coordinates.shape, axes.shape) == ((nodes, 3), (3, 2))
    assert axes.any(axis=1).tolist() == (explained > 0).tolist() == [i < rank for i in range(3)]
    assert not coordinates[:, rank:].any()


@pytest.mark.parametrize("shape", [(450, 600), (700, 420)])
def test_many_features_match_a_dense_svd_with_a_repeated_variance(shape):
    random = np.random.default_rng(0)
    scores = random.normal(size=(shape[0], 300))
    left = np.linalg.qr(scores - scores.mean(axis=0))[0]
    right = np.linalg.qr(random.normal(size=(shape[1], 300)))[0]
    singular = np.concatenate([[9, 9, 5], random.random(297)])
    coordinates, axes, explained = principal_components(left * singular @ right.T, 3)
    assert np.linalg.norm(coordinates, axis=0) == pytest.approx([9, 9, 5])
    assert explained == pytest.approx(singular[:3] ** 2 / np.sum(singular**2))
    assert axes.T @ axes == pytest.approx(right[:, :3] @ right[:, :3].T, abs=1e-9)
