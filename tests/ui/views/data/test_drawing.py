import re

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer

import lapviz
from tests.ui.driving import (
    CONTROL,
    SHIFT,
    box_around,
    click,
    colours_at,
    drag,
    inked,
    key,
    move,
    picture,
    pixels_of,
    press,
    release,
    undo,
)


def use(window, tool):
    click(window.panel_grid.data.tool_buttons[tool])
    return window.panel_grid.data.plot


def test_pen_puts_a_point_under_the_mouse(window, settle):
    plot = use(window, "pen")
    assert (colours_at(plot, (20, 15)) == 255).all()
    click(plot, (20, 15))
    assert len(settle(window).labels) == 401
    assert pixels_of(plot)[-1] == pytest.approx((20, 15), abs=1)
    move(plot, (100, 15))
    assert (colours_at(plot, (20, 15)) < 200).all()


def test_two_sprayed_strokes_become_two_clusters_and_two_undo_steps(window, settle):
    click(window.panel_grid.data.clear_button)
    assert settle(window) is None
    assert window.panel_grid.clusters.plot.message == "No points yet"
    assert window.status.error is None
    plot = window.panel_grid.data.plot
    drag(plot, [(40, 40), (70, 40), (100, 45)])
    first = len(window.window_state.document.data)
    drag(plot, [(160, 170), (200, 175), (230, 170)])
    window.set(clusters=2)
    labels = settle(window).labels
    assert first > 20
    assert len(set(labels[:first])) == len(set(labels[first:])) == 1
    assert labels[0] != labels[-1]
    assert inked(window.panel_grid.clusters.plot) > 500

    for expected in (len(labels), first, 0, 400):
        undo(window)
        assert len(window.window_state.document.data) == expected
    key(window, Qt.Key.Key_Z, CONTROL | SHIFT)
    assert len(window.window_state.document.data) == 0


def test_spray_goes_on_while_held_still(window, qtbot):
    plot = use(window, "spray")
    press(plot, (30, 30))
    qtbot.waitUntil(lambda: len(window.window_state.document.data) >= 409)
    release(plot, (30, 30))
    assert window.window_state.document.history.count() == 1


def test_results_follow_a_dragged_point_before_it_is_let_go(open_window, two_grids, settle):
    window = open_window(two_grids, k=4, clusters=2)
    plot = use(window, "move")
    pixels, extent = pixels_of(plot), plot.pixel_transform().extent
    assert window.result.labels[0] == window.result.labels[1]
    press(plot, pixels[0])
    move(plot, pixels[20])
    move(plot, pixels[37] + 6)
    labels = settle(window).labels
    assert labels[0] == labels[37] != labels[1]
    release(plot, pixels[37] + 6)
    assert plot.pixel_transform().extent == extent

    expected = lapviz.analyze(window.window_state.document.data, k=4, clusters=2)
    assert np.array_equal(window.result.eigenvectors, expected.eigenvectors)
    undo(window)
    assert np.array_equal(window.window_state.document.data.points, two_grids)


def test_a_selection_moves_together(open_window, two_grids):
    window = open_window(two_grids)
    plot = use(window, "move")
    pixels = pixels_of(plot)
    drag(plot, box_around(pixels[25:], margin=11))
    drag(plot, [pixels[30], pixels[30] + (0, -10), pixels[30] + (0, -25)])
    shift = pixels_of(plot) - pixels
    assert not shift[:25].any()
    assert shift[25:] == pytest.approx(np.tile((0, -25), (25, 1)), abs=1)
    assert window.window_state.document.history.count() == 1


def test_eraser_misses_nothing_on_a_fast_stroke(open_window, two_grids, settle):
    window = open_window(two_grids)
    plot = use(window, "eraser")
    pixels, before = pixels_of(plot), picture(plot)
    drag(plot, [pixels[2], pixels[47]])
    kept = settle(window).data.ids
    assert set(range(50)) - set(kept) == set(range(2, 50, 5))
    undo(window)
    settle(window)
    click(window.panel_grid.data.tool_buttons["lasso"])
    assert np.array_equal(picture(plot), before)


def test_delete_removes_the_selection(open_window, two_grids, settle):
    window = open_window(two_grids)
    plot = window.panel_grid.clusters.plot
    drag(plot, box_around(pixels_of(plot)[:25]))
    key(window, Qt.Key.Key_Delete)
    assert settle(window).data.ids.tolist() == list(range(25, 50))


def test_keys_choose_tools(window):
    key(window, Qt.Key.Key_P)
    assert window.panel_grid.data.tool_buttons["pen"].isChecked()
    click(window.panel_grid.data.plot, (20, 15))
    assert len(window.window_state.document.data) == 401


def test_drawing_needs_two_features(window, settle):
    plot = use(window, "pen")
    window.window_state.opener.open_example("iris")
    count = len(settle(window).data)
    assert not window.panel_grid.data.tool_buttons["pen"].isEnabled()
    click(plot, (20, 15))
    assert len(window.window_state.document.data) == count
    assert plot.node_positions.basis == "map"


def test_every_size_from_nothing_up_draws_without_error(window, settle):
    click(window.panel_grid.data.clear_button)
    settle(window)
    plot = use(window, "pen")
    for count, pixel in enumerate([(50, 50), (50, 50), (120, 90), (200, 60), (90, 150)], 1):
        click(plot, pixel)
        assert len(settle(window).labels) == count
        assert window.status.error is None
        for panel in window.panel_grid.panels:
            assert inked(panel.plot) > 20


def test_the_first_point_stays_under_the_mouse(window, settle):
    click(window.panel_grid.data.clear_button)
    settle(window)
    plot = use(window, "pen")
    click(plot, (20, 15))
    settle(window)
    assert pixels_of(plot)[0] == pytest.approx((20, 15), abs=1)


def test_a_dialog_ends_the_stroke_whose_release_it_swallows(window, qtbot):
    plot = use(window, "spray")
    press(plot, (30, 30))
    key(window, Qt.Key.Key_O, CONTROL)
    qtbot.waitUntil(lambda: not plot.is_dragged)
    assert not [timer for timer in plot.findChildren(QTimer) if timer.isActive()]
    release(plot, (30, 30))


def test_undo_ends_a_drag(open_window, two_grids):
    window = open_window(two_grids)
    plot = use(window, "move")
    start = pixels_of(plot)[0]
    press(plot, start)
    move(plot, start + 20)
    undo(window)
    move(plot, start + 30)
    release(plot, start + 30)
    assert np.array_equal(window.window_state.document.data.points, two_grids)


def test_drawn_points_stay_in_view_when_the_plot_shrinks(window, settle, qtbot):
    plot = use(window, "pen")
    click(plot, (100, 4))
    settle(window)
    height = plot.height()
    click(window.panel_grid.data.options_button)
    qtbot.waitUntil(lambda: plot.height() < height)
    assert (pixels_of(plot) >= 0).all()


def test_an_outlier_is_ringed_and_the_view_closes_in_once_it_is_deleted(
    open_window, two_grids, settle
):
    window = open_window(np.vstack([two_grids, [[900.0, 700.0]]]), k=4, scale="none")
    plot = window.panel_grid.graph.plot
    x, y = np.array(plot.node_pixels())[:, -1].astype(int)
    around = picture(plot)[max(y - 9, 0) : y + 10, x - 9 : x + 10]
    assert ((around[..., 0] > 150) & (around[..., 1] < 90)).sum() > 15
    link = re.search(r'href="(\d+)"[^>]*>Select<', window.status.messages.text())[1]
    window.status.messages.linkActivated.emit(link)
    key(window, Qt.Key.Key_Delete)
    assert np.array_equal(settle(window).data.points, two_grids)
    assert np.ptp(pixels_of(plot)[:, 0]) > 0.7 * plot.pixel_transform().width
