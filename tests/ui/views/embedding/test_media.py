from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest

import lapviz
from lapviz.data.examples import EXAMPLES
from lapviz.data.media import photograph
from lapviz.data.media.pictures import picture_set
from lapviz.data.model.edits import remove_nodes
from tests.ui.driving import (
    CONTROL,
    LEFT,
    PLAIN,
    click,
    colours_at,
    drag,
    key,
    move,
    picture,
    pixels_of,
    type_number,
    undo,
)

RED, BLUE = (200, 60, 40), (40, 90, 190)


@pytest.fixture
def disc(tmp_path, monkeypatch):
    """A red disc on blue, with ten pixels of the file to each node's side."""
    monkeypatch.setattr(photograph, "MOST_NODES", 600)
    y, x = np.indices((200, 300)) + 0.5
    pixels = np.where(np.hypot(y - 100, x - 120)[..., None] < 60, RED, BLUE)
    Image.fromarray(pixels.astype(np.uint8)).save(tmp_path / "disc.png")
    return tmp_path / "disc.png"


@pytest.fixture
def shades():
    """Pictures whose red and green run through a grid, so that each can be told on screen."""
    red, green = np.indices((20, 14)).reshape(2, -1) * 12
    colours = np.column_stack([red, green, np.full(len(red), 77)]).astype(np.uint8)
    return picture_set(np.tile(colours[:, None, None], (1, 3, 3, 1)), "shades")


def on_disc(plot, radius, count=60):
    """Screen pixels on a circle around its centre; `radius` is in the file's pixels."""
    turn = np.linspace(0, 2 * np.pi, count)
    places = np.column_stack([120 + radius * np.cos(turn), 100 + radius * np.sin(turn)]) / 10 - 0.5
    return plot.pixel_transform().to_pixels(places)


def drop(window, path):
    urls = QMimeData()
    urls.setUrls([QUrl.fromLocalFile(str(path))])
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, urls, LEFT, PLAIN))


def test_a_dropped_photograph_is_drawn_as_pictures_with_round_segments(window, settle, disc):
    drop(window, disc)
    assert len(settle(window).clustering.sizes) == 2
    panel_grid = window.panel_grid
    for radius, colour in ((57, RED), (63, BLUE)):
        assert (
            colours_at(panel_grid.data.plot, on_disc(panel_grid.data.plot, radius)) == colour
        ).all()
    # A node is ten pixels wide, so squares would cross these circles.
    plot = panel_grid.clusters.plot
    inside, outside = (colours_at(plot, on_disc(plot, radius)) for radius in (57, 63))
    assert len(np.unique(inside, axis=0)) == len(np.unique(outside, axis=0)) == 1
    assert inside[0].tolist() not in (outside[0].tolist(), list(RED))
    plot = panel_grid.spectrum.plot
    inside, outside = (colours_at(plot, on_disc(plot, radius)) for radius in (40, 85))
    assert np.abs(inside - outside).sum(axis=1).min() > 100
    move(panel_grid.data.plot, pixels_of(panel_grid.data.plot)[65] + 3)
    assert window.window_state.selection.hovered == 65
    assert panel_grid.data.plot.describe(65) == "row 3, column 6"


def test_colour_and_reach_have_a_control_each(open_window, settle, disc):
    window = open_window(lapviz.load(disc))
    panel, before = window.panel_grid.graph, window.result
    assert (panel.epsilon.value, panel.sigma.value) == (2.5, before.settings.sigma)
    assert panel.sigma.slider.accessibleName() == "Colour σ"
    assert not panel.kind.isVisible()
    for button in (panel.suggest_button, panel.sweep.button):
        assert not button.isEnabled()
        assert "photograph" in button.toolTip()
    type_number(panel.epsilon, "1.1")
    assert settle(window).graph.edge_count == 29 * 20 + 30 * 19
    type_number(panel.sigma, "10000")
    assert np.ptp(settle(window).weights.data) < 1e-3
    window.window_state.opener.open_example("blobs")
    settle(window)
    assert panel.sigma.slider.accessibleName() == "σ"
    assert panel.kind.isVisible()


def test_erased_pixels_leave_a_hole_until_undone(open_window, settle, disc):
    window = open_window(lapviz.load(disc))
    plot = window.panel_grid.data.plot
    key(window, Qt.Key.Key_E)
    click(plot, middle := on_disc(plot, 0)[0])
    move(window.panel_grid.graph.caption)
    assert len(settle(window).data) < 600
    for each in (plot, window.panel_grid.clusters.plot, window.panel_grid.graph.plot):
        assert (colours_at(each, on_disc(each, 0)) == 255).all()
    undo(window)
    settle(window)
    assert (colours_at(plot, middle) == RED).all()
    window.window_state.document.edit(remove_nodes(window.result.data, np.arange(600)), "erasing")
    settle(window)
    assert not (picture(plot) == RED).all(axis=2).any()


def test_a_hovered_node_shows_its_picture(open_window, shades):
    window = open_window(shades)
    for plot in (window.panel_grid.data.plot, window.panel_grid.clusters.plot):
        move(plot, pixels_of(plot)[100])
        colour = shades.pictures[window.window_state.selection.hovered, 0, 0]
        assert (picture(plot) == colour).all(axis=2).sum() > 1000


def test_thumbnails_keep_apart_and_fill_in_with_zoom(open_window, qtbot, shades):
    plot = open_window(shades).panel_grid.panel("pictures").plot
    screen = picture(plot)
    assert 8 < len(plot.strewn) < 100
    for index, box in plot.strewn:
        x, y = box.center().toPoint().toTuple()
        assert (screen[y, x] == shades.pictures[index, 0, 0]).all()
    assert not any(a.intersects(b) for (_, a), (_, b) in combinations(plot.strewn, 2))
    before = {index for index, _ in plot.strewn}
    plot.view.scaleBy((0.3, 0.3))
    picture(plot)
    assert len({index for index, _ in plot.strewn} - before) > 5


def test_a_drawn_path_gives_a_film_strip(open_window, settle, qtbot, shades):
    window = open_window(shades)
    panel, view_options = window.panel_grid.panel("pictures"), window.window_state.view_options
    qtbot.waitUntil(lambda: panel.plot.view.scenePos().x() > 20)  # the axes are laid out
    drag(panel.plot, pixels_of(panel.plot)[[49, 105, 161, 231]])
    settle(window)
    screen, frames = picture(panel.strip), panel.strip.frames
    reds = [screen[int(box.center().y()), int(box.center().x()), 0] for _, box in frames]
    assert len(reds) > 5
    assert reds == sorted(reds)
    assert (reds[0], reds[-1]) == (36, 192)
    move(panel.strip, frames[2][1].center().toTuple())
    assert window.window_state.selection.hovered == frames[2][0]
    saved = view_options.capture()
    click(panel.close_strip)
    assert not panel.strip.isVisible()
    view_options.restore(saved)
    window.window_state.document.edit(remove_nodes(shades, [frames[0][0]]), "erasing")
    settle(window)
    assert panel.strip.isVisible()
    assert panel.strip.frames[0][0] != frames[0][0]
    assert panel.strip.frames[-1][0] == frames[-1][0]


def test_words_thin_out_and_a_search_closes_in(open_window, settle):
    window = open_window(lapviz.example("words"))
    panel = window.panel_grid.panel("words")
    plot = panel.plot

    def written():
        picture(plot)
        assert not any(a.box.intersects(b.box) for a, b in combinations(plot.written, 2))
        return {word.text: word.box for word in plot.written}

    before, whole = written(), plot.pixel_transform().extent
    assert "the" in before
    assert 15 < len(before) < 150
    key(window, Qt.Key.Key_F, CONTROL)
    QTest.keyClicks(window.focusWidget(), "SHOUL")
    assert panel.found[0] == "should"
    assert {"may", "can", "must"} <= set(panel.found)
    after = written()
    assert set(panel.found) <= set(after)
    assert len(set(after) - set(before)) > 5
    edge = after["should"].left() + 1, after["should"].center().y()
    assert np.ptp(colours_at(plot, edge)) > 100, "it lies on the accent colour"
    saved, close = window.window_state.view_options.capture(), plot.pixel_transform().extent
    QTest.keyClicks(panel.search, "zz")
    assert "No name" in panel.caption.text
    panel.search.selectAll()
    QTest.keyClick(panel.search, Qt.Key.Key_Backspace)
    assert plot.pixel_transform().extent == pytest.approx(whole)
    window.window_state.view_options.restore(saved)
    assert panel.found[0] == "should"
    assert plot.pixel_transform().extent == pytest.approx(close)
    click(plot, written()["may"].center().toTuple())
    assert panel.search.text() == "may"


def test_each_example_opens_on_its_own_view(window, settle):
    for name, example in EXAMPLES.items():
        if example.view:
            window.window_state.opener.open_example(name)
            settle(window)
            assert window.window_state.view_options.present(example.view) == example.view, name


@pytest.mark.parametrize("view", ["words", "pictures"])
def test_the_maps_on_few_nodes_no_edges_and_every_dimension(
    open_window, settle, qtbot, shades, view
):
    data = replace(shades, names=np.array([f"<b>{n}" for n in range(len(shades))]))
    window = open_window(data)
    window.panel_grid.bring(view)
    plot = window.panel_grid.panel(view).plot
    window.window_state.view_options.apply(
        {"words.search": "<b>1", "pictures.path": [0, 1, 2, 999]}
    )
    for count, settings in (
        (40, {"dimensions": 3}),
        (40, {"dimensions": 1, "constraint": "ordinary"}),
        (3, {"dimensions": 2, "graph": "epsilon", "epsilon": 1e-3}),
        (2, {}),
        (1, {}),
        (0, {}),
    ):
        window.window_state.document.edit(
            remove_nodes(data, np.arange(count, len(data))), "erasing"
        )
        window.set(**settings)
        settle(window)
        qtbot.waitUntil(lambda: not plot.gliding)
        window.grab()
        assert window.status.error is None
        assert bool(plot.written if view == "words" else plot.strewn) == bool(count)
