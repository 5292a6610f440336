import numpy as np
import pytest

from lapviz.spectral.scaling import has_unlike_units, standardize

NOISE = np.random.default_rng(0).normal(size=(200, 20))


@pytest.mark.parametrize(
    ("points", "unlike"),
    [
        pytest.param(NOISE[:, :2] * (30, 1), False, id="long thin drawing"),
        pytest.param(NOISE[:, :2] * (0, 1), False, id="vertical line"),
        pytest.param(NOISE[:, :2] * (12, 20_000) + (40, 60_000), True, id="age and income"),
        pytest.param(NOISE[:, :4] * (1, 2, 3, 0), False, id="like units"),
        pytest.param(NOISE[:, :3] * (1, 2, 30), True, id="unlike units"),
        pytest.param(np.maximum(NOISE * np.arange(1, 21), 0), False, id="pixels"),
        pytest.param(np.vstack([NOISE[:, :3], (1e9, 0, 0)]), False, id="one far outlier"),
        pytest.param(
            NOISE[:, :3] + np.outer(np.arange(200) % 3, (1e4, 0, 0)), False, id="in a row"
        ),
        pytest.param(NOISE[:1], False, id="one point"),
    ],
)
def test_unlike_units(points, unlike):
    assert has_unlike_units(points) is unlike
    assert has_unlike_units(points * 1e-6) is unlike
    assert has_unlike_units(points + 1e9) is unlike


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_standardize(unit):
    points = NOISE[:, :3] * (1, 50, 0) + 0.1
    scaled, divisors = standardize(points * unit)
    varying = points[:, :2]
    expected = (varying - varying.mean(axis=0)) / varying.std(axis=0)
    np.testing.assert_allclose(scaled[:, :2], expected, atol=1e-12)
    np.testing.assert_allclose(divisors, [*(varying.std(axis=0) * unit), 1])
    assert not scaled[:, 2].any()


def test_a_wild_value_does_not_flatten_its_column():
    scaled, _ = standardize(np.vstack([NOISE[:, :2], (1e12, 0)]))
    assert scaled[:-1, 0].std() == pytest.approx(1)
