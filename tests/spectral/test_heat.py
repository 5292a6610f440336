import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, sparse

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Cancelled
from lapviz.spectral.eigenpairs import spectrum
from lapviz.spectral.heat import CONSTRAINTS, diffuse, solve_heat
from lapviz.spectral.solvers.heat import method_choice, operators
from tests.spectral import known_graphs as graphs

both_capacities = pytest.mark.parametrize("capacity", CONSTRAINTS)


def temperatures(n):
    return np.random.default_rng(1).random(n)


def assert_exact_at_all_times(weights, initial, capacity, stride=47):
    heat = diffuse(weights, initial, capacity)
    capacities = graphs.mass_of(weights, CONSTRAINTS[capacity])
    for doubling, (t, exact) in enumerate(graphs.doubling_heat(weights, capacities, initial, 720)):
        if (doubling < 44 or doubling % stride == 0) and t < 1e300:
            assert_allclose(heat.at(t), exact, rtol=0, atol=2e-7, err_msg=f"t = {t:g}")
            assert heat.total(t) == pytest.approx(capacities @ initial, abs=1e-9 * capacities.sum())


def test_three_nodes():
    weights = graphs.path([0.2, 0.8])
    assert_allclose(diffuse(weights, [1, 0, 0]).at(1), [0.832111, 0.124005, 0.043884], atol=1e-6)
    by_degree = diffuse(weights, [1, 0, 0], "degree")
    assert_allclose(by_degree.at(1), [0.407837, 0.086466, 0.039958], atol=1e-6)
    assert_allclose(by_degree.equilibrium, 0.1)


@pytest.mark.parametrize("t", [0, 1e-300, 1e-3, 1, 32, 300, 1e308, np.inf])
def test_two_joined_nodes(t):
    heat = diffuse([[0, 1], [1, 0]], [1, 0])
    fading = np.exp(-t) ** 2 * np.array([0.5, -0.5])
    assert_allclose(heat.at(t), 0.5 + fading, atol=1e-15)
    assert_allclose(heat.deviation(t), fading, rtol=1e-11)


def test_late_temperatures_are_monotonic_along_the_chain():
    late = diffuse(graphs.chain(), temperatures(7)).at(40)[graphs.CHAIN_ORDER]
    assert abs(np.sign(np.diff(late)).sum()) == 6


@both_capacities
@given(graphs.random_graphs(st.integers(1, 70)), st.floats(-3, 4))
def test_random_graphs_match_the_matrix_exponential(capacity, weights, exponent):
    initial, t = temperatures(weights.shape[0]), 10**exponent
    generator = graphs.dense_laplacian(weights) / graphs.mass_of(weights, CONSTRAINTS[capacity])
    expected = scipy.linalg.expm(-t * generator.T) @ initial
    assert_allclose(diffuse(weights, initial, capacity).at(t), expected, rtol=0, atol=1e-7)


@both_capacities
@settings(max_examples=15)
@given(graphs.random_graphs(st.integers(5, 50), (12, 40, 200)).filter(lambda graph: graph.nnz))
def test_weights_over_many_decades_are_exact_at_all_times(capacity, weights):
    assert_exact_at_all_times(weights, temperatures(weights.shape[0]), capacity, stride=97)


HARD_GRAPHS = {
    "narrow kernel": lambda: graphs.neighbour_graph(graphs.cloud(100), sigma=0.04),
    "narrow full kernel": lambda: graphs.full_graph(graphs.cloud(80), 0.06),
    "faint bridge": lambda: graphs.with_edges(
        graphs.union(graphs.ring(20), graphs.star(9)), 30, [0], [25], 1e-200
    ),
    "far outliers": lambda: graphs.path([0.2, 0.8, 1e-100, 1e-200]),
    "steep chain": lambda: graphs.path(1e-3 ** np.arange(60)),
    "sloping chain": lambda: graphs.path(0.5 ** np.arange(110)),
    "subnormal": lambda: graphs.path([1, 1e-320, 5e-324, 1e-310]),
    "huge": lambda: graphs.path([1e200, 1e100, 1e200, 1]),
}


@both_capacities
@pytest.mark.parametrize("name", HARD_GRAPHS)
@pytest.mark.parametrize("spike", [False, True])
def test_hard_graphs_are_exact_at_all_times(capacity, name, spike):
    weights = HARD_GRAPHS[name]()
    n = weights.shape[0]
    initial = np.eye(n)[weights.sum(axis=1).argmin()] if spike else temperatures(n)
    assert_exact_at_all_times(weights, initial, capacity)


@pytest.mark.parametrize("sides", [(10_000,), (150, 140), (28, 27, 26), (5,) * 5])
def test_large_grids_match_the_cosine_transform(sides):
    weights = graphs.product(*(graphs.path(np.ones(side - 1)) for side in reversed(sides)))
    rates = sum(np.ix_(*(4 * np.sin(np.pi * np.arange(side) / side / 2) ** 2 for side in sides)))
    initial = temperatures(weights.shape[0])
    initial[: len(initial) // 3] /= 4
    heat, amounts = diffuse(weights, initial), fft.dctn(initial.reshape(sides))
    for t in [*np.geomspace(1e-3, 1e10, 40), 16, 2400, 360_000]:
        expected = fft.idctn(amounts * np.exp(-t * rates)).ravel()
        assert_allclose(heat.at(t), expected, rtol=0, atol=1e-7)


@both_capacities
@pytest.mark.parametrize(
    "build",
    [
        graphs.chain,
        lambda: graphs.neighbour_graph(graphs.cloud(1000) * [4, 1]),
        lambda: graphs.full_graph(graphs.cloud(200).clip(-2, 2) * [2, 1], 0.8),
        lambda: graphs.neighbour_graph(np.random.default_rng(0).random((25_000, 2)) * [3, 1]),
    ],
)
def test_the_last_trace_of_heat_has_the_shape_of_the_second_eigenvector(capacity, build):
    weights = build()
    pairs = spectrum(weights, 4, CONSTRAINTS[capacity])
    initial = temperatures(weights.shape[0])
    heat, t = diffuse(weights, initial, capacity), 28 / pairs.values[1]
    amounts = (heat.capacities * initial) @ pairs.vectors * np.exp(-t * pairs.values)
    expected = pairs.vectors[:, 1:] @ amounts[1:]
    assert np.abs(expected).max() < 1e-12
    assert_allclose(heat.deviation(t), expected, rtol=0, atol=1e-4 * np.abs(expected).max())


@both_capacities
def test_each_component_keeps_its_heat(capacity):
    weights = graphs.union(graphs.ring(300), graphs.star(4), sparse.csr_array((1, 1)))
    initial = temperatures(306)
    heat = diffuse(weights, initial, capacity)
    for t in [0.1, 50, 1e4, 1e12, np.inf]:
        change = np.add.reduceat(heat.capacities * (heat.at(t) - initial), [0, 300, 305])
        assert_allclose(change, 0, atol=1e-10)
    assert_array_equal(heat.at(0), initial)
    assert_array_equal(heat.at(np.inf), heat.equilibrium)
    assert len(set(heat.equilibrium)) == 3


def test_seeking_equals_playing():
    weights, initial = HARD_GRAPHS["narrow kernel"](), temperatures(100)
    times = np.geomspace(1e-2, 1e20, 30)
    played, sought = diffuse(weights, initial), diffuse(weights, initial)
    frames = [played.at(t) for t in times]
    assert_array_equal([sought.at(t) for t in times[::-1]][::-1], frames)
    assert_allclose(diffuse(weights, played.at(3)).at(400), played.at(403), atol=1e-7)


@pytest.mark.parametrize(("offset", "unit"), [(1e9, 1), (0, 1e-200), (0, 1e200), (0.1, 0)])
def test_the_temperature_scale_does_not_matter(offset, unit):
    weights, initial = graphs.ring(60), np.arange(60.0)
    heat = diffuse(weights, offset + unit * initial)
    expected = unit * diffuse(weights, initial).deviation(50)
    assert_allclose(heat.deviation(50), expected, rtol=0, atol=1e-7 * unit)


@both_capacities
def test_the_time_range_spans_the_spectrum_whatever_the_start(capacity):
    weights = graphs.union(graphs.neighbour_graph(graphs.cloud(300)), graphs.ring(5))
    rates = graphs.dense_eigenpairs(weights, CONSTRAINTS[capacity])[0]
    starts = temperatures(305), np.ones(305), np.eye(305)[-1]
    ((first, last),) = {diffuse(weights, start, capacity).time_range for start in starts}
    assert 0.01 < first * rates[-1] < 0.1
    assert last * rates[2] == pytest.approx(8)


@both_capacities
@pytest.mark.parametrize("weights", [[1, 1e-200, 1], [5e-324], [1e300], [0]])
def test_the_time_range_is_always_usable(capacity, weights):
    heat = diffuse(graphs.path(weights), temperatures(len(weights) + 1), capacity)
    first, last = heat.time_range
    assert 0 < first < last / 100 < first * 1e8 < np.inf
    assert np.isfinite([heat.at(first), heat.at(last)]).all()


@both_capacities
def test_no_frame_within_the_time_range_factorises(monkeypatch, capacity):
    heat = diffuse(HARD_GRAPHS["narrow kernel"](), temperatures(100), capacity)
    monkeypatch.setattr(operators, "graded_system", None)
    frames = np.array([heat.at(t) for t in np.geomspace(*heat.time_range, 100)])
    assert (np.diff(frames.max(axis=1)) < 1e-7).all()


def test_a_graph_too_large_to_factorise_says_how_far_it_can_go(monkeypatch):
    monkeypatch.setattr(operators, "AFFORDABLE", 0)
    blobs = graphs.union(graphs.ring(30), graphs.ring(30))
    heat = diffuse(graphs.with_edges(blobs, 60, [0], [30], 1e-50), np.arange(60))
    assert_allclose(heat.at(heat.time_range[1]), np.repeat([14.5, 44.5], 30), atol=1e-5)
    with pytest.raises(InputError, match="can be followed only to t = "):
        heat.at(1e50)


@both_capacities
def test_a_slow_factorisation_waits_until_a_late_time_is_asked_for(monkeypatch, capacity):
    monkeypatch.setattr(operators, "SLOW", 0)
    monkeypatch.setattr(operators.Flow, "resolvent", None)
    assert_exact_at_all_times(HARD_GRAPHS["narrow kernel"](), temperatures(100), capacity)


def test_the_time_range_of_a_large_surface_reaches_its_slowest_mode(monkeypatch):
    rows, columns = 300, 30
    weights = graphs.product(graphs.path(np.ones(columns - 1)), graphs.path(np.ones(rows - 1)))
    shape = operators.structure(weights, UNWATCHED)
    # As on a far larger one: too slow to factorise lightly, and too long for the polynomials.
    monkeypatch.setattr(operators, "SLOW", shape.factorize / 3)
    monkeypatch.setattr(operators, "SLOW_NODES", 900)
    monkeypatch.setattr(method_choice, "POLYNOMIAL_STEPS", 100)
    initial = temperatures(rows * columns)
    heat = diffuse(weights, initial)
    down, across = (4 * np.sin(np.pi * np.arange(n) / (2 * n)) ** 2 for n in (rows, columns))
    assert heat.time_range[1] == pytest.approx(8 / down[1])
    amounts = fft.dctn(initial.reshape(rows, columns), norm="ortho")
    for t in np.geomspace(*heat.time_range, 9):
        exact = fft.idctn(amounts * np.exp(-t * np.add.outer(down, across)), norm="ortho")
        assert_allclose(heat.at(t), exact.ravel(), atol=2e-7)


def test_cancelling_stops_the_set_up_but_not_later_frames():
    weights, initial = HARD_GRAPHS["narrow kernel"](), temperatures(100)
    monitor = graphs.CancelAfter()
    heat = solve_heat(weights, initial, "unit", monitor=monitor)
    with pytest.raises(Cancelled):
        solve_heat(weights, initial, "unit", monitor=graphs.CancelAfter(monitor.checks // 2))
    monitor.allowed = 0
    assert heat.total(1e40) == pytest.approx(initial.sum())


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ([1, 2], r"shape \(2,\).*each of the 3 nodes"),
        ([1, np.nan, 2], r"at \[1\] is nan"),
        (["hot", "cold", "warm"], "not real numbers"),
        (np.array([1j, 0, 0]), "not real numbers"),
    ],
)
def test_bad_temperatures_name_the_cause(initial, message):
    with pytest.raises(InputError, match=message):
        diffuse(graphs.ring(3), initial)


def test_an_unknown_capacity_is_refused():
    with pytest.raises(InputError, match="'unit' or 'degree'"):
        diffuse(graphs.ring(3), [1, 0, 0], "mass")


@pytest.mark.parametrize("t", [-1, np.nan, "1", None, 1j, [1, 2], np.arange(3)])
def test_a_bad_time_is_refused(t):
    with pytest.raises(InputError, match="0 or more"):
        diffuse(graphs.ring(3), [1, 0, 0]).at(t)
