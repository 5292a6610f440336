"""What the calling program has set for NumPy changes no result, and is left as it was."""

import numpy as np
import pytest

import lapviz

FAINT = [[0, 1e-200, 0], [1e-200, 0, 1], [0, 1, 0]]
POINTS = np.random.default_rng(0).normal(size=(60, 2))
CALLS = {
    "analyze": lambda: lapviz.analyze(POINTS, graph="full", sigma=0.05).eigenvalues,
    "spectrum": lambda: lapviz.spectrum(FAINT, 3).values,
    "diffuse": lambda: lapviz.diffuse(FAINT, [1, 0, 1]).at(1e4),
    "propagate": lambda: lapviz.propagate(FAINT, [0, -1, 1]).confidence,
    "transformer": lambda: lapviz.LocalityPreservingProjection(sigma=0.02).fit_transform(POINTS),
    "example": lambda: lapviz.example("faces").points,
}


@pytest.mark.parametrize("name", CALLS)
def test_errstate_does_not_reach_lapviz(name):
    expected = CALLS[name]()
    with np.errstate(all="raise"):
        assert np.array_equal(CALLS[name](), expected)
        assert set(np.geterr().values()) == {"raise"}
