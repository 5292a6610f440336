import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from tests.ui.driving import (
    SHIFT,
    box_around,
    choose,
    click,
    colours_at,
    drag,
    inked,
    key,
    locate,
    move,
    node_colours,
    picture,
    pixels_of,
)


@pytest.fixture
def grids(open_window, two_grids):
    return open_window(two_grids, k=4, clusters=2)


def test_hover_marks_the_same_node_in_every_panel(grids):
    before = [picture(panel.plot) for panel in grids.panel_grid.panels]
    move(grids.panel_grid.data.plot, pixels_of(grids.panel_grid.data.plot)[12])
    assert grids.window_state.selection.hovered == 12
    for panel, earlier in list(zip(grids.panel_grid.panels, before, strict=True))[1:]:
        y, x = np.nonzero((picture(panel.plot) != earlier).any(axis=2))
        middle = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
        assert middle == pytest.approx(pixels_of(panel.plot)[12], abs=4), panel.name
    move(grids.status)
    assert grids.window_state.selection.hovered is None


def test_hover_draws_the_epsilon_circle_to_scale(open_window, two_grids):
    window = open_window(two_grids, graph="epsilon", epsilon=1.8)
    plot = window.panel_grid.graph.plot
    centre, radius = pixels_of(plot)[22], 1.8 * plot.pixel_transform().zoom[0]
    move(plot, centre)
    inside, outside = colours_at(plot, np.add(centre, [(radius - 4, 0), (radius + 4, 0)]))
    assert inside[2] - inside[0] > 8
    assert (outside == 255).all()
    neighbours = (np.linalg.norm(two_grids - two_grids[22], axis=1) < 1.8).sum() - 1
    assert f"{neighbours} neighbours, ε = 1.8" in plot.describe(22)


def test_edges_are_shaded_by_weight(open_window):
    points = np.array([[0.0, 0.0], [1.0, 0.0], [3.0, 0.0]])
    plot = open_window(points, k=1, sigma=1.0).panel_grid.graph.plot
    pixels, rgb = pixels_of(plot), picture(plot)
    strong, weak = (rgb[:, int(pixels[end - 1 : end + 1, 0].mean()), 0].min() for end in (1, 2))
    assert strong + 40 < weak < 245


def test_colour_by_component(grids):
    click(grids.panel_grid.graph.options_button)
    choose(grids.panel_grid.graph.colour, "Component")
    colours = node_colours(grids.panel_grid.graph.plot)
    assert len(np.unique(colours[:25], axis=0)) == len(np.unique(colours[25:], axis=0)) == 1
    assert (colours[0] != colours[-1]).any()


def test_a_lasso_in_the_embedding_selects_in_every_panel(grids):
    plot, clusters = grids.panel_grid.embedding.plot, grids.panel_grid.clusters.plot
    before = node_colours(clusters)
    drag(plot, box_around(pixels_of(plot)[25:]))
    assert grids.window_state.selection.selected.tolist() == list(range(25, 50))
    after = node_colours(clusters)
    assert np.array_equal(after[25:], before[25:])
    assert (after[:25].sum(axis=1) > before[:25].sum(axis=1) + 150).all()
    click(clusters, (5, 5))
    assert np.array_equal(node_colours(clusters), before)


def test_shift_selects_whatever_the_tool(grids):
    plot = grids.panel_grid.data.plot
    key(grids, Qt.Key.Key_E)
    drag(plot, box_around(pixels_of(plot)[:25]), modifier=SHIFT)
    assert len(grids.window_state.document.data) == 50
    assert len(grids.window_state.selection.selected) == 25


def test_zoom_and_pan_are_shared_and_can_be_undone(grids):
    plot, other = grids.panel_grid.graph.plot, grids.panel_grid.clusters.plot
    home, pixel = other.pixel_transform(), pixels_of(plot)[12]
    handle, point = locate(plot, pixel)
    QTest.wheelEvent(handle, QPointF(point), QPoint(0, 360))
    assert other.pixel_transform().zoom[0] > 1.5 * home.zoom[0]
    assert pixels_of(plot)[12] == pytest.approx(pixel, abs=2)
    drag(plot, [(50, 50), (80, 50)], button=Qt.MouseButton.RightButton)
    assert pixels_of(plot)[12] == pytest.approx(np.add(pixel, (30, 0)), abs=2)
    key(grids, Qt.Key.Key_F)
    assert other.pixel_transform() == home


def test_pictures_neither_flip_nor_swap_colours(window, settle):
    panel_grid, raw_flips = window.panel_grid, 0
    for change in [{"k": k} for k in range(11, 19)] + [{"constraint": "ordinary"}, {"seed": 5}]:
        raw, places = window.result.embedding, panel_grid.embedding.plot.positions
        shades = panel_grid.clusters.plot.points.colouring.shades
        window.set(clusters=2, density=0, **change)
        raw_flips += ((settle(window).embedding * raw).sum(axis=0) < 0).sum()
        assert ((panel_grid.embedding.plot.positions * places).sum(axis=0) > 0).all()
        assert (panel_grid.clusters.plot.points.colouring.shades == shades).mean() > 0.7
    assert raw_flips, "the unaligned result never flipped, so this shows nothing"


def test_colours_stay_when_the_smaller_cluster_becomes_the_larger(open_window, two_grids, settle):
    window = open_window(two_grids[:-2], k=4, clusters=2)
    plot = window.panel_grid.clusters.plot
    label, colour = window.result.labels[-1], node_colours(plot)[-1]
    drag(plot, box_around(pixels_of(plot)[:10]))
    key(window, Qt.Key.Key_Delete)
    assert settle(window).labels[-1] != label
    assert np.array_equal(node_colours(plot)[-1], colour)


def test_points_glide_to_their_new_places(window, settle, monkeypatch):
    plot = window.panel_grid.embedding.plot
    before, placed, place = pixels_of(plot), [], plot.points.place

    def note_and_place(positions, *order):
        placed.append(positions)
        place(positions, *order)

    monkeypatch.setattr(plot.points, "place", note_and_place)
    choose(window.panel_grid.embedding.axes[0], "w₅")
    settle(window)
    start = next(positions for positions in placed if positions is not plot.positions)
    assert plot.pixel_transform().to_pixels(start) == pytest.approx(before, abs=2)
    assert placed[-1] is plot.positions
    assert np.abs(pixels_of(plot) - before).max() > 60
    assert inked(plot) > 300


def test_a_full_graph_shows_no_fog_where_its_weights_vanish(open_window, two_grids, settle):
    window = open_window(two_grids, graph="full", sigma=1.0)
    plot = window.panel_grid.graph.plot
    between = pixels_of(plot).mean(axis=0)
    assert (colours_at(plot, between) == 255).all()
    assert "not all drawn" in window.panel_grid.graph.caption.text
    window.set(sigma=8.0)
    settle(window)
    assert (colours_at(plot, between) < 240).all()
