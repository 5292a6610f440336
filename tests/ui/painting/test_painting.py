"""Large plots take turns at redrawing, and few edges are drawn boldly."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from scipy import sparse

import lapviz
from lapviz.ui.painting import frame_budget
from lapviz.ui.painting.colouring import by_label, labels_carried_over, plain
from lapviz.ui.painting.edge_layer import EdgeLayer, sample_edges
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.painting.point_layer import PointLayer
from lapviz.ui.style import theme
from tests.ui import driving

FRAME = PixelTransform((0, 200, 0, 100), 200, 100)


def opacities(paint):
    image = QImage(200, 100, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        paint(painter)
    return np.array(image.constBits()).reshape(100, 200, 4)[:, :, 3] / 255


def middle(ink):
    rows, columns = np.indices(ink.shape) + 0.5
    return np.average(columns, weights=ink), np.average(rows, weights=ink)


@pytest.mark.parametrize("extent", [(30, 230, -10, 90), (40, 140, 30, 80), (-100, 300, -50, 150)])
def test_a_waiting_layer_shows_its_points_where_they_belong(qapp, extent):
    layer, moved = PointLayer(), PixelTransform(extent, 200, 100)
    layer.place(np.array([[80.0, 60.0]]))
    layer.colour(plain(1))
    opacities(lambda painter: layer.paint(painter, FRAME))
    ink = opacities(lambda painter: layer.paint(painter, moved, lambda: False))
    assert middle(ink) == pytest.approx(moved.to_pixels(layer.positions[0]), abs=0.6)


def test_plots_take_turns_and_all_end_up_exact(open_window, qtbot, monkeypatch):
    window = open_window(lapviz.example("moons", size=4000))
    panel_grid, turns = window.panel_grid, frame_budget.FrameBudget.of(window)
    monkeypatch.setattr(frame_budget, "_SECONDS_A_FRAME", -1)
    plots, on_screen, refused = [panel.plot for panel in panel_grid.panels], {}, set()

    def watch(plot):
        paint = plot.paint_content

        def paint_and_note(painter, transform):
            paint(painter, transform)
            on_screen[plot] = plot.points._map and plot.points._map[0]
            refused.update(turns.waiting)

        monkeypatch.setattr(plot, "paint_content", paint_and_note)

    qtbot.waitUntil(lambda: not turns.waiting)
    for plot in plots:
        watch(plot)
    plots.remove(panel_grid.embedding.plot)
    driving.drag(
        panel_grid.graph.plot, [(100, 100), (130, 110), (170, 90)], Qt.MouseButton.RightButton
    )
    qtbot.waitUntil(lambda: all(on_screen.get(plot) == plot.pixel_transform() for plot in plots))
    assert len(refused) >= 4

    # A grab never waits.
    panel_grid.graph.plot.selection.zoomed.emit((0, 0.5, 0, 0.5))
    window.grab()
    assert all(on_screen[plot] == plot.pixel_transform() for plot in plots)


def test_few_edges_are_bold_and_heavy_ones_wider(qapp, monkeypatch):
    weights = sparse.csr_array(([1.0, 1.0, 0.1, 0.1], ([0, 1, 2, 3], [1, 0, 3, 2])))
    layer = EdgeLayer()
    layer.place(sample_edges(weights), np.array([[9, 75.5], [190, 75.5], [9, 25.5], [190, 25.5]]))

    def across():
        return np.split(opacities(lambda painter: layer.paint(painter, FRAME, 5, False))[:, 100], 2)

    heavy, light = across()
    assert heavy.max() > 0.8
    assert light.max() > 0.4
    assert heavy.sum() / heavy.max() > 2 * light.sum() / light.max()
    monkeypatch.setattr(theme, "_active", theme.for_presenting(theme.LIGHT, 1.0))
    presented_heavy, presented_light = across()
    assert presented_light.sum() > 1.4 * light.sum()
    assert presented_heavy.sum() / presented_heavy.max() > 1.25 * heavy.sum() / heavy.max()


def test_colours_carried_over_an_edit_are_those_of_the_labels():
    shown = lapviz.example("moons", size=60)
    labels = shown.labels[5:].copy()
    labels[:20], labels[20:24] = shown.labels[-1], ""
    edited = replace(shown, points=shown.points[5:], ids=shown.ids[5:], labels=labels)
    assert np.array_equal(
        labels_carried_over(by_label(shown), shown, edited).shades, by_label(edited).shades
    )
