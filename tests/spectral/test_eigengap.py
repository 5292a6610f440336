import numpy as np
import pytest

from lapviz.spectral.eigengap import eigenvalues_read, largest_gap, relative_gap

CHAIN = np.arange(20.0) ** 2


@pytest.mark.parametrize(
    ("values", "components", "count"),
    [
        pytest.param(CHAIN.repeat(2), 2, 2, id="two chains"),
        pytest.param([0, 0.05, *CHAIN[1:].repeat(2)], 1, 2, id="two chains that touch"),
        pytest.param([0, 0, 0.001, 0.02, *np.linspace(1, 2, 12)], 2, 4, id="four blobs"),
        pytest.param([0, 0.2, 0.21, 0.22, 0.35, 0.36, 0.37], 1, 4, id="four communities"),
        pytest.param([0, 1, 1, 1, 1], 1, 2, id="no gap"),
        pytest.param(np.zeros(12), 300, 300, id="more components than values"),
        pytest.param([0], 1, 1, id="one node"),
    ],
)
def test_largest_gap(values, components, count):
    for unit in (1, 1e-9):
        assert largest_gap(np.array(values) * unit, components) == count


def test_further_eigenvalues_change_nothing():
    values = np.array([0, 0.01, 0.02, *np.linspace(1, 2, 15), 1000])
    assert largest_gap(values, 1) == largest_gap(values[: eigenvalues_read(1)], 1) == 3


def test_relative_gap():
    values = np.array([0, 0, 1, 4.0])
    assert [relative_gap(values, count) for count in (1, 2, 3, 4)] == [0, 1, 0.75, 0]
