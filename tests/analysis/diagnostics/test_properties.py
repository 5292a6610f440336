from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lapviz
from lapviz.analysis.diagnostics.properties import check_properties
from tests.spectral import known_graphs as graphs


def spectra(weights):
    count = min(weights.shape[0], 8)
    return [lapviz.spectrum(weights, count, each) for each in ("ordinary", "generalized")]


def failing(*arguments):
    findings = check_properties(*arguments).findings
    assert len(findings) == 12
    return {place + 1 for place, finding in enumerate(findings) if not finding.holds}


@settings(max_examples=40)
@given(graphs.random_graphs(st.integers(1, 30), (0, 3, 12)), st.sampled_from([1, 1e-100, 1e100]))
def test_all_hold_on_any_graph(weights, unit):
    assert not failing(weights * unit, *spectra(weights * unit))


def test_the_numbers_of_three_nodes():
    weights = graphs.path([0.2, 0.8])
    found = check_properties(weights, *spectra(weights)).findings
    assert found[6].numbers == pytest.approx({"residual": 0, "u": 3**-0.5, "w": 2**-0.5})
    assert found[8].numbers["zeros"] == 1
    # Twenty random directions in a plane come close to the best one.
    assert 0.278889 < found[11].numbers["rival_u"] < 0.35
    assert 1 < found[11].numbers["rival_w"] < 1.1


def test_each_property_fails_when_it_is_false():
    weights = graphs.path([0.2, 0.8, 0.5])
    ordinary, generalized = spectra(weights)

    def shifted(pairs):
        return replace(pairs, vectors=pairs.vectors + 0.01)

    assert failing(weights, shifted(ordinary), generalized) == {2, 4, 7, 10}
    assert failing(weights, ordinary, shifted(generalized)) == {2, 4, 5, 6, 7, 8, 11}
    raised = replace(ordinary, values=ordinary.values + 0.01)
    assert failing(weights, raised, generalized) == {4, 9, 12}
    assert 3 in failing(-weights, ordinary, generalized)
    lopsided = weights.copy()
    lopsided.data[0] += 0.25
    found = check_properties(lopsided, ordinary, generalized).findings[0]
    assert not found.holds
    assert found.numbers["plain"] == pytest.approx(0.25)
    assert np.isfinite(found.numbers["hat"])
