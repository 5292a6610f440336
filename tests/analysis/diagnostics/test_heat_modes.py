import numpy as np
import pytest
import scipy.linalg
from scipy import sparse

import lapviz
from lapviz.analysis.diagnostics.heat_modes import heat_modes
from lapviz.spectral.heat_steps import BLOWN_UP, fading_rates, heat_steps


def modes_of(data, initial, capacity="unit", **settings):
    result = lapviz.analyze(data, **settings)
    flow = lapviz.diffuse(result.weights, initial, capacity)
    return result, flow, heat_modes(result.graph, flow, capacity, result.eigenpairs)


def likeness(flow, modes, t):
    return modes.likeness(t, modes.rest_at(t, flow.deviation(t)))


def dense(weights, capacity):
    degrees = weights.sum(axis=1)
    capacities = degrees if capacity == "degree" else np.ones(len(degrees))
    return np.diag(degrees) - weights.toarray(), capacities


def path(nodes):
    return sparse.diags_array([np.ones(nodes - 1)] * 2, offsets=[-1, 1]).tocsr()


@pytest.mark.parametrize("constraint", ["ordinary", "generalized"])
@pytest.mark.parametrize("capacity", ["unit", "degree"])
def test_amplitudes_and_likeness_match_a_dense_solve_whatever_the_constraint(capacity, constraint):
    initial = np.random.default_rng(1).random(49)
    result, flow, modes = modes_of(lapviz.example("grid"), initial, capacity, constraint=constraint)
    laplacian, capacities = dense(result.weights, capacity)
    _, vectors = scipy.linalg.eigh(laplacian, np.diag(capacities))
    for t in (0, 0.7, 12):
        h = scipy.linalg.expm(-t * laplacian / capacities[:, None]) @ initial
        amplitudes = np.abs((capacities * h) @ vectors)
        listed = len(modes.modes)
        assert [mode.at(t) for mode in modes.modes] == pytest.approx(amplitudes[:listed], abs=1e-9)
        rest = np.linalg.norm(amplitudes[listed:])
        assert modes.rest_at(t, flow.deviation(t)) == pytest.approx(rest, abs=1e-9)
        assert likeness(flow, modes, t) == pytest.approx(
            amplitudes[1] / np.linalg.norm(amplitudes[1:])
        )


def test_a_repeated_eigenvalue_is_one_mode():
    ring = path(12).tolil()
    ring[0, 11] = ring[11, 0] = 1
    _, flow, modes = modes_of(ring.tocsr(), np.eye(12)[5])
    assert (modes.modes[1].first, modes.modes[1].last) == (1, 2)
    assert modes.modes[1].amplitude == pytest.approx((2 / 12) ** 0.5)
    assert likeness(flow, modes, flow.time_range[1]) == pytest.approx(1)


@pytest.mark.parametrize(("leaves", "whole"), [(40, True), (600, False)])
def test_a_much_repeated_eigenvalue_is_found_whole_or_said_not_to_be(leaves, whole):
    star = sparse.lil_array((leaves + 1, leaves + 1))
    star[0, 1:] = 1
    _, flow, modes = modes_of((star + star.T).tocsr(), np.eye(leaves + 1)[1])
    assert modes.second_is_whole == whole
    assert (likeness(flow, modes, 5) > 0.999999) == whole


def test_the_middle_of_a_path_has_no_u2_in_it():
    _, flow, modes = modes_of(path(31), np.eye(31)[15])
    assert modes.modes[1].amplitude == 0
    assert likeness(flow, modes, flow.time_range[1]) == 0


def test_between_components_the_second_mode_never_fades():
    initial = np.eye(7)[0]
    _, flow, modes = modes_of(lapviz.example("two-groups"), initial)
    u2 = np.resize([1 / 4, -1 / 3], 7)
    assert modes.modes[1].at(100) == pytest.approx(u2 @ initial / np.linalg.norm(u2))
    assert likeness(flow, modes, 20) == pytest.approx(1)


def test_an_even_start_is_like_nothing():
    _, flow, modes = modes_of(path(5), np.full(5, 0.3))
    assert np.isnan(likeness(flow, modes, 1))


@pytest.mark.parametrize("capacity", ["unit", "degree"])
def test_steps_are_powers_of_the_step_matrix(capacity):
    weights = lapviz.example("grid").weights
    laplacian, capacities = dense(weights, capacity)
    initial, step = np.eye(49)[3], np.eye(49) - 0.15 * laplacian / capacities[:, None]
    history = heat_steps(weights, capacities, initial, 0.15, 30)
    assert history[30] == pytest.approx(np.linalg.matrix_power(step, 30) @ initial)


@pytest.mark.parametrize("nodes", [7, 2000])
def test_steps_blow_up_just_past_the_limit_and_never_overflow(nodes):
    weights, ones = path(nodes), np.ones(nodes)
    limit = fading_rates(weights, ones).limit
    assert 2 / limit == pytest.approx(2 + 2 * np.cos(np.pi / nodes), rel=1e-4)
    initial = np.random.default_rng(0).random(nodes)
    below, above, far = (
        heat_steps(weights, ones, initial, factor * limit, 600) for factor in (0.99, 1.01, 1e305)
    )
    assert np.abs(below).max() < 2
    assert 100 < np.abs(above[-1]).max() <= BLOWN_UP
    assert len(far) == 1
