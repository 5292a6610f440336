import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lapviz.spectral.trial_vectors import Trials
from tests.spectral import known_graphs as graphs

both = pytest.mark.parametrize("constraint", ["ordinary", "generalized"])


@both
@settings(max_examples=40)
@given(graphs.random_graphs(st.integers(2, 20)), st.integers(0, 1000))
def test_no_move_leaves_the_constraints_or_beats_the_second_eigenvalue(constraint, weights, seed):
    trials, mass = Trials(weights, constraint), graphs.mass_of(weights, constraint)
    second = graphs.dense_eigenpairs(weights, constraint)[0][1]
    random, values, earlier = np.random.default_rng(seed), trials.random(seed), None
    for move in range(24):
        before = values
        if move % 8 < 3:
            node, grip = random.integers(len(mass)), random.random(len(mass)) ** 3
            grip = [0 * grip, grip.round(), grip][move % 8]
            grip[node] = 1
            values = trials.pull(values, grip, node, 3 * trials.level * random.normal())
        else:
            values = trials.descend(values, earlier)
            assert trials.cost(values) <= trials.cost(before) + 1e-12
        earlier = before
        assert mass @ values == pytest.approx(0, abs=1e-10)
        assert mass @ values**2 == pytest.approx(1)
        half_sum = (np.subtract.outer(values, values) ** 2 * weights.toarray()).sum() / 2
        assert trials.cost(values) == pytest.approx(half_sum, abs=1e-14)
        assert second - 1e-11 <= half_sum <= trials.ceiling + 1e-11


@both
def test_a_pulled_node_goes_where_it_is_put_or_as_far_as_it_can(constraint):
    weights = graphs.chain()
    trials, mass = Trials(weights, constraint), graphs.mass_of(weights, constraint)
    start, grip = trials.random(0), np.eye(7)[2]
    farthest = np.sqrt(1 / mass[2] - 1 / mass.sum())
    for height in (-0.5, 0, 0.3, 99):
        assert trials.pull(start, grip, 2, height)[2] == pytest.approx(min(height, farthest))
    assert trials.pull(start, grip, 2, start[2]) == pytest.approx(start)


@both
def test_descent_finds_the_second_eigenvector_even_from_the_last(constraint):
    weights = graphs.path([0.2, 0.8, 0.5, 1, 0.3])
    trials, (values, vectors) = (
        Trials(weights, constraint),
        graphs.dense_eigenpairs(weights, constraint),
    )
    now, earlier = vectors[:, -1], None
    for _ in range(30):
        now, earlier = trials.descend(now, earlier), now
    assert trials.cost(now) == pytest.approx(values[1])


def test_a_constant_cannot_be_projected():
    trials = Trials(graphs.chain(), "generalized")
    assert trials.project(np.full(7, 0.3)) is None
    assert trials.project(np.zeros(7)) is None
