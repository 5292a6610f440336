from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist, pdist

from lapviz.base.monitor import Cancelled
from lapviz.spectral.force_layout import classical_scaling, force_layout
from lapviz.spectral.solvers.forces import exact_repulsion, mesh_repulsion
from tests.spectral import known_graphs as graphs


@pytest.mark.parametrize("n", [3, 12, 250, 251, 1000])
def test_a_ring_becomes_a_circle_in_order(n):
    places = force_layout(graphs.ring(n)) @ [1, 1j]
    places -= places.mean()
    assert_allclose(np.abs(places), np.abs(places).mean(), rtol=0.15)
    turns = np.angle(np.roll(places, 1) / places)
    assert np.abs(turns).sum() == pytest.approx(2 * np.pi)


@pytest.mark.parametrize("side", [7, 20])
def test_a_grid_is_unfolded_and_upright(side):
    line = graphs.path(np.ones(side - 1))
    places = (force_layout(graphs.product(line, line)) @ [1, 1j]).reshape(side, side)
    along, across = np.diff(places, axis=0)[:, 1:], np.diff(places, axis=1)[1:]
    assert len(np.unique(np.sign((along / across).imag))) == 1
    assert np.angle(along.mean() ** 4) == pytest.approx(0, abs=0.2)


def test_components_do_not_overlap():
    parts = [graphs.ring(30), graphs.star(8), *[graphs.path([1, 1])] * 4, graphs.path([1])]
    parts += [sparse.csr_array((1, 1))] * 3
    ends = np.cumsum([part.shape[0] for part in parts])
    for one, other in combinations(np.split(force_layout(graphs.union(*parts)), ends[:-1]), 2):
        gaps = np.maximum(one.min(axis=0) - other.max(axis=0), other.min(axis=0) - one.max(axis=0))
        assert gaps.max() > 1


def test_the_weights_of_a_complete_graph_show_its_groups():
    group = np.repeat(range(3), 40)
    points = force_layout(graphs.full_graph(graphs.cloud(120, 3) + 8 * np.eye(3)[group], 1))
    centres = [points[group == part].mean(axis=0) for part in range(3)]
    assert_array_equal(cdist(points, centres).argmin(axis=1), group)


@settings(max_examples=15)
@given(graphs.random_graphs(st.integers(1, 40), decades=(0, 300)))
def test_every_node_gets_a_place_of_its_own(weights):
    points = force_layout(weights)
    assert points.shape == (weights.shape[0], 2)
    assert np.isfinite(points).all()
    assert pdist(points).min(initial=1) > 0.01


def test_the_seed_fixes_the_layout():
    weights = graphs.star(9)
    assert_array_equal(force_layout(weights, seed=3), force_layout(weights, seed=3))
    assert not np.allclose(force_layout(weights, seed=3), force_layout(weights, seed=4))


def test_layout_can_be_cancelled():
    with pytest.raises(Cancelled):
        force_layout(graphs.ring(50), monitor=graphs.CancelAfter(60))


def test_repulsion_through_the_grid_is_close_to_exact():
    places = (graphs.cloud(1200) @ [1, 1j])[None] * 30
    exact = exact_repulsion(places)
    assert np.median(np.abs(mesh_repulsion(places) - exact) / np.abs(exact)) < 0.03


@pytest.mark.parametrize("n", [1, 2, 3, 400, 401])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_classical_scaling_recovers_points_of_a_plane(n, unit):
    points = graphs.cloud(n)
    recovered = classical_scaling(cdist(points, points) * unit) / unit
    assert recovered.shape == (n, 2)
    assert_allclose(pdist(recovered), pdist(points), atol=1e-9)


def test_classical_scaling_finds_both_axes_of_a_circle_measured_along_its_rim():
    steps = np.abs(np.subtract.outer(np.arange(500.0), np.arange(500.0)))
    radii = np.hypot(*classical_scaling(np.minimum(steps, 500 - steps)).T)
    assert_allclose(radii, radii[0], rtol=1e-6)


def test_classical_scaling_keeps_a_line_flat():
    places = np.arange(10.0)[:, None]
    assert not classical_scaling(cdist(places, places))[:, 1].any()
