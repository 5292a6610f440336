"""Data with three features turns, in all its plots at once."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import lapviz
from lapviz.ui.plots.rotation import Solid
from lapviz.ui.style import theme
from tests.ui import driving
from tests.ui.driving import click, drag, pixels_of


@pytest.fixture
def cloud(open_window):
    return open_window(np.random.default_rng(0).uniform(-1, 1, (60, 3)), scale="none")


def test_the_view_is_a_projection_with_the_nearest_last():
    points = np.random.default_rng(0).uniform(-1, 1, (200, 3))
    solid = Solid(points)
    from_above, order = solid.seen_from((0.4, np.pi / 2))
    assert pdist(from_above) == pytest.approx(pdist(points[:, :2]))
    assert np.diff(points[order, 2]).min() > -1e-4
    from_the_front, order = solid.seen_from((0.0, 0.0))
    assert pdist(from_the_front) == pytest.approx(pdist(points[:, ::2]))
    assert np.diff(points[order, 1]).max() < 1e-4


def test_a_drag_turns_every_plot_and_the_angle_is_saved(cloud, settle):
    grid, options, result = cloud.panel_grid, cloud.window_state.view_options, cloud.result
    first = grid.data.plot.positions
    drag(grid.graph.plot, [(100, 150), (130, 110), (170, 60)])
    turned, saved = grid.data.plot.positions, options.capture()
    assert np.abs(turned - first).max() > 0.5
    for panel in (grid.data, grid.graph, grid.heat, grid.spectrum, grid.clusters):
        assert np.array_equal(panel.plot.positions, turned)
        frame = panel.plot.pixel_transform()
        assert (pixels_of(panel.plot) >= 0).all()
        assert (pixels_of(panel.plot) <= (frame.width, frame.height)).all()
    assert not len(cloud.selection)
    assert cloud.result is result
    for view, expected in (({}, first), (saved, turned)):
        options.restore(view)
        settle(cloud)
        assert grid.heat.plot.positions == pytest.approx(expected)


def test_hover_selection_and_heat_follow_the_turned_points(cloud, settle):
    plot = cloud.panel_grid.heat.plot
    drag(plot, [(100, 150), (170, 60)])
    top = int(pixels_of(plot)[:, 1].argmin())
    driving.move(plot, pixels_of(plot)[top])
    assert plot.selection.hovered == top
    click(plot, pixels_of(plot)[top])
    settle(cloud)
    assert cloud.window_state.heat.query.hot == {top}
    drag(plot, driving.box_around(pixels_of(plot)[[top]]), modifier=driving.SHIFT)
    assert list(cloud.selection) == [top]


@pytest.mark.parametrize(("tilt", "nearer"), [(np.pi / 2, 1), (-np.pi / 2, 0)])
def test_the_nearer_of_two_sheets_hides_the_other(open_window, tmp_path, tilt, nearer):
    rows = [f"{x + 0.04 * z},{y},{z},{'ab'[z]}" for z in (0, 1) for x in range(5) for y in range(5)]
    path = tmp_path / "sheets.csv"
    path.write_text("\n".join(["x,y,z,sheet", *rows]))
    data = lapviz.load(path, features=["x", "y", "z"], label="sheet")
    plot = open_window(data, scale="none").panel_grid.data.plot
    plot.selection.turn_to(0.0, tilt)
    seen = {"#" + bytes(rgb).hex() for rgb in driving.node_colours(plot)[[12, 37]].tolist()}
    assert seen == {theme.LIGHT.categories[nearer]}
