import numpy as np
import pytest
from sklearn.datasets import make_circles
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from lapviz.analysis.pipeline import analyze
from lapviz.analysis.transformer import LocalityPreservingProjection
from lapviz.base.errors import InputError
from tests.analysis.helpers import rng
from tests.benchmarks.shapes import rings


@parametrize_with_checks([LocalityPreservingProjection(), LocalityPreservingProjection(1, 2)])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_it_is_the_embedding_of_analyze():
    points = rng().normal(size=(80, 4))
    found = LocalityPreservingProjection(3, 2, k=5).fit_transform(points)
    expected = analyze(points, embedding="lpp", dimensions=3, degree=2, k=5).embedding
    np.testing.assert_array_equal(found, expected)


def test_it_separates_rings_it_has_not_seen():
    projection = LocalityPreservingProjection(n_components=3, degree=2)
    model = make_pipeline(projection, StandardScaler(), LogisticRegression()).fit(
        *rings(rng(0), noise=0.03)
    )
    assert model.score(*rings(rng(1), noise=0.03)) == 1
    assert len(projection.get_feature_names_out()) == len(projection.components_) == 3


def test_bad_input_is_named():
    with pytest.raises(InputError, match="n_components must be"):
        LocalityPreservingProjection(0).fit(np.eye(5))
    with pytest.raises(InputError, match="NaN"):
        LocalityPreservingProjection().fit(np.full((5, 2), np.nan))


@pytest.mark.parametrize(("noise", "radial"), [(0.01, 0), (0.03, 2)])
def test_the_radial_component_alone_separates_unseen_rings(noise, radial):
    def two_rings(seed):
        return make_circles(500, noise=noise, factor=0.4, random_state=seed)

    unseen, ring = two_rings(1)
    mapped = LocalityPreservingProjection(3, 2).fit(two_rings(0)[0]).transform(unseen)
    outer, inner = mapped[ring == 0], mapped[ring == 1]
    apart = (outer.min(axis=0) > inner.max(axis=0)) | (outer.max(axis=0) < inner.min(axis=0))
    assert np.flatnonzero(apart).tolist() == [radial]


def test_density_shapes_the_graph_and_an_older_pickle_keeps_the_plain_one():
    points = rng().normal(size=(200, 2))
    fitted = LocalityPreservingProjection(density=3).fit(points)
    assert (fitted.affinity_matrix_ != analyze(points, density=3).weights).nnz == 0
    del fitted.density, fitted.neighbours
    assert fitted.get_params()["density"] == 0
