"""Inside clustering, the cut and the confusion table."""

import numpy as np
import pytest
from PySide6.QtGui import QColor

import lapviz
from lapviz.ui.style import theme
from tests.ui.driving import click, colours_at, node_colours, picture, pixels_of, type_number


@pytest.fixture
def show(open_window, settle):
    def show_view(example, view, **settings):
        window = open_window(lapviz.example(example), **settings)
        window.panel_grid.arrange([view, "clusters"])
        settle(window)
        return window, window.panel_grid.panel(view)

    return show_view


def test_rows_move_onto_the_circle_and_are_then_assigned(show, qtbot):
    window, panel = show("three-nodes", "inside")
    rows = window.result.eigenvectors[:, :2]
    assert panel.plot.positions == pytest.approx(rows)
    before = picture(panel.plot)
    click(panel.next_button)
    assert panel.plot.gliding
    qtbot.waitUntil(lambda: not panel.plot.gliding)
    assert panel.plot.positions == pytest.approx(rows / np.linalg.norm(rows, axis=1)[:, None])
    assert "unit circle" in panel.explanation.text()
    assert not np.array_equal(picture(panel.plot), before)
    assert panel.assignment is None
    click(panel.stages.buttons[2])
    assert panel.plot.trails.shape == (1, 2, 2)
    assert window.window_state.view_options.capture()["inside.stage"] == 2


def test_the_last_stage_is_the_clusters_panel_at_every_count(show, settle):
    window, panel = show("iris", "inside")
    click(panel.stepper.slider, (panel.stepper.slider.width() - 2, 10))
    for count in (6, 1, 2, 3, 12):
        type_number(panel.count, str(count))
        settle(window)
        assert np.array_equal(panel.assignment, window.result.labels)
        shades = window.panel_grid.clusters.plot.points.colouring.shades
        assert np.array_equal(panel.data_plot.points.colouring.shades, shades)
        assert panel.plot.trails.shape[1] == count
        plane = panel.projected.plane
        assert count == 1 or plane.T @ plane == pytest.approx(np.eye(2))


def test_the_cut_edge_is_bold_and_the_figures_are_those_by_hand(show, settle):
    window, panel = show("three-nodes", "cut")
    first, second, third = pixels_of(panel.plot)
    cut, kept = colours_at(panel.plot, [(first + second) / 2, (second + third) / 2])
    assert cut == pytest.approx(QColor(theme.LIGHT.error).getRgb()[:3], abs=10)
    assert kept.min() > 150
    assert panel.cut.normalized == pytest.approx(0.2 / 0.2 + 0.2 / 1.8)
    assert "1 edge cut" in panel.caption.text
    assert "≥" in panel.formula.text()
    window.set(constraint="ordinary")
    settle(window)
    assert "≥" not in panel.formula.text()


def test_a_cell_of_the_confusion_table_has_its_clusters_colour_and_selects_its_nodes(show):
    window, panel = show("iris", "confusion")
    plot, result = panel.plot, window.result
    setosa = plot.box_of((0, 0)).topLeft().toTuple() + np.array([6, 6])
    clusters = node_colours(window.panel_grid.clusters.plot)[:50]
    assert np.array_equal(colours_at(plot, setosa)[0], np.median(clusters, axis=0))
    click(plot, plot.box_of((2, 1)).center().toTuple())
    strays = (result.data.labels == "virginica") & (result.labels == plot.table.clusters[1])
    assert strays.sum() == plot.table.counts[2, 1] > 0
    assert np.array_equal(window.window_state.selection.selected, np.flatnonzero(strays))
    click(plot, (3, 3))
    assert not len(window.window_state.selection.selected)
