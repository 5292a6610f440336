"""Making and playing lessons, presenting, the gallery and the help."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lapviz.ui.help import HelpSheet
from lapviz.ui.shell.gallery import Gallery
from lapviz.ui.style import theme
from lapviz.ui.style.formulas import typeset
from lapviz.ui.view_list import CHAIN
from tests.ui.driving import CONTROL, click, drag, inked, key, move, picture, pixels_of, undo


def test_leaving_a_lesson_brings_back_the_work_its_view_and_its_history(window, settle):
    key(window, Qt.Key.Key_P)
    drag(window.board.data.plot, [(30, 30), (90, 30)])
    window.set(k=7)
    window.board.bring("modes")
    window.bench.heat.clock.seek(0.5)
    own, view = settle(window), window.bench.memory.capture()
    window.lessons.play_builtin(0)
    settle(window)
    key(window, Qt.Key.Key_PageDown)
    settle(window)
    assert window.lessons.player.place == 1
    undo(window)
    assert settle(window).data.name == "three-nodes"
    click(window.lessons.player.pane.close_button)
    assert settle(window).data is own.data
    assert window.result.settings == own.settings
    assert window.bench.memory.capture() == view
    undo(window)
    undo(window)
    assert len(settle(window).data) == 400


def test_captured_steps_are_saved_and_played(window, settle, tmp_path, qtbot):
    window.set(k=4)
    key(window, Qt.Key.Key_K, CONTROL)
    editor = window.lessons.editor
    QTest.keyClicks(editor.caption, "<img src=x> It has {{edges}} edges.")
    edges = settle(window).graph.edge_count
    window.bench.sources.open_example("chain")
    settle(window)
    window.board.arrange(["matrices", "heat"])
    click(editor.capture_button)
    assert editor.unsaved
    path = tmp_path / "mine.lapviz-lesson"
    window.lessons.save(str(path))
    settle(window)
    assert not editor.unsaved

    window.files.open_path(str(path))
    assert settle(window).settings.k == 4
    pane = window.lessons.player.pane
    qtbot.waitUntil(lambda: f"It has {edges:,} edges." in pane.text.text())
    assert "<img" not in pane.text.text()
    key(window, Qt.Key.Key_PageDown)
    assert len(settle(window).data) == 7
    assert window.board.shown == ("matrices", "heat")
    click(pane.next_button)
    assert editor.isVisible()


def test_presenting_magnifies_and_keeps_the_keys_and_the_mouse(window, settle, qtbot):
    plot = window.board.heat.plot
    plain = window.board.heat.caption.fontMetrics().height()
    key(window, Qt.Key.Key_F5)
    for step in "12456":
        key(window, Qt.Key[f"Key_{step}"])
    settle(window)
    assert window.isFullScreen()
    assert window.board.shown == ("heat",)
    assert window.menus.isHidden()
    scale = theme.active().scale
    if window.screen().size().width() > 1000:
        assert window.board.heat.caption.fontMetrics().height() > 1.3 * plain
    move(plot, pixels_of(plot)[17] * scale)
    assert window.bench.focus.hovered == 17
    key(window, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: window.bench.heat.clock.time > 0)
    key(window, Qt.Key.Key_Escape)
    assert not window.isFullScreen()
    assert theme.active() is theme.LIGHT
    assert window.board.heat.caption.fontMetrics().height() == plain


def test_the_gallery_draws_each_example_and_opens_one(window, settle, qtbot):
    key(window, Qt.Key.Key_G, CONTROL)
    gallery = window.findChild(Gallery)
    qtbot.waitUntil(lambda: not gallery.undrawn, timeout=60_000)
    for name, card in gallery.cards.items():
        upper = picture(card)[10 : card.height() // 2, 10:-10]
        assert np.count_nonzero(upper.min(axis=2) < 200) > 100, name
    click(gallery.cards["spirals"])
    assert settle(window).data.name == "spirals"
    assert window.board.shown == CHAIN
    assert inked(window.board.data.plot) > 300


def test_the_list_of_keys_has_the_menus_and_the_tools(window):
    key(window, Qt.Key.Key_Slash, CONTROL)
    text = window.findChild(HelpSheet).text.toPlainText()
    for entry in ("Ctrl+O", "Presenter mode", "Enlarge: Heat", "Spray brush"):
        assert entry in text


def test_formulas_are_typeset_and_nothing_else_is_markup():
    html = typeset('<u>a</u> *b* $W_{ij} < "exp" x^T$ costs $5')
    assert html.startswith("&lt;u&gt;a&lt;/u&gt; <b>b</b>")
    assert "<i>W</i><sub><i>ij</i></sub>&nbsp;&lt;&nbsp;exp&nbsp;<i>x</i><sup>T</sup>" in html
    assert html.endswith("costs $5")


def test_a_lesson_saved_in_version_1_still_plays(window, settle):
    path = Path(__file__).parents[2] / "storage" / "version-1" / "two-steps.lapviz-lesson"
    window.files.open_path(str(path))
    assert settle(window).eigenvalues == pytest.approx([0, 0.278890, 1.721110], abs=1e-6)
    assert window.board.shown == ("heat", "matrices")
    assert window.board.heat.temperatures == pytest.approx([0.832111, 0.124005, 0.043884], abs=1e-6)
    key(window, Qt.Key.Key_PageDown)
    assert settle(window).data.name == "moons"
    assert window.lessons.player.step.goal[0].holds(3)
