import numpy as np
import pytest
from scipy.spatial.distance import cdist

from lapviz import InputError, analyze, example
from tests.analysis.helpers import labelled, rng
from tests.benchmarks import shapes

POINTS, GROUPS = shapes.moons(rng(), 2000, 0.09)


def test_the_weights_follow_the_formula():
    distances = cdist(POINTS, POINTS)
    near = np.argsort(distances)[:, :11]
    level = -np.log(np.take_along_axis(distances, near, 1).sum(axis=1))
    level = level[near].mean(axis=1)
    rho = np.clip(
        np.exp(level - np.quantile(level[np.unique(near[np.unique(near[:, 1:]), 1:])], 0.8)), 0.3, 1
    )
    plain, weakened = (analyze(POINTS, density=beta, clusters=2).weights for beta in (0, 2.5))
    expected = plain.toarray() * np.minimum.outer(rho, rho) ** 2.5
    np.testing.assert_allclose(weakened.toarray(), expected, rtol=1e-9)


@pytest.mark.parametrize("shape", [shapes.moons, shapes.rings])
def test_more_data_gives_no_worse_clusters(shape):
    data = labelled(*shape(rng(), 12_000, 0.11))
    assert analyze(data, clusters=2, density=0).ari < 0.6
    assert analyze(data, clusters=2).ari > 0.95


@pytest.mark.parametrize(
    "chosen", [{"kernel": "local"}, {"sigma": 0.1}, {"graph": "epsilon"}, {"graph": "full"}]
)
def test_chosen_weights_are_left_plain(chosen):
    assert analyze(POINTS, clusters=2).settings.density == 6
    assert analyze(POINTS, clusters=2, **chosen).settings.density == 0


def test_manifolds_curves_and_integer_tables_are_left_plain():
    ratings = np.round(shapes.blobs(rng(), (300,) * 3, apart=4, dimensions=3)[0])
    for data in (example("swiss-roll"), rng().random((3000, 1)), ratings, example("chain")):
        assert analyze(data, clusters=2).settings.density == 0


def test_any_density_from_0_is_taken():
    assert np.isfinite(analyze(POINTS[::10], density=1e300).embedding).all()
    for wrong in (-1, float("nan"), float("inf"), True):
        with pytest.raises(InputError, match="density must be a number from 0"):
            analyze(POINTS, density=wrong)
