"""Making and playing lessons."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.ui.driving import CONTROL, choose, click, drag, key, undo


def test_leaving_a_lesson_brings_back_the_work_its_view_and_its_history(window, settle):
    key(window, Qt.Key.Key_P)
    drag(window.panel_grid.data.plot, [(30, 30), (90, 30)])
    window.set(k=7)
    window.panel_grid.bring("modes")
    window.window_state.heat.clock.seek(0.5)
    own, view = settle(window), window.window_state.view_options.capture()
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
    assert window.window_state.view_options.capture() == view
    undo(window)
    undo(window)
    assert len(settle(window).data) == 400


def test_captured_steps_are_saved_and_played(window, settle, tmp_path, qtbot):
    window.set(k=4)
    key(window, Qt.Key.Key_K, CONTROL)
    editor = window.lessons.editor
    QTest.keyClicks(editor.form.text, "<img src=x> It has {{edges}} edges.")
    edges = settle(window).graph.edge_count
    window.window_state.opener.open_example("chain")
    settle(window)
    window.panel_grid.arrange(["matrices", "heat"])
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
    assert window.panel_grid.shown == ("matrices", "heat")
    click(pane.next_button)
    assert editor.isVisible()


def test_a_lesson_saved_in_version_1_still_plays(window, settle):
    path = Path(__file__).parents[2] / "storage" / "version-1" / "two-steps.lapviz-lesson"
    window.files.open_path(str(path))
    assert settle(window).eigenvalues == pytest.approx([0, 0.278890, 1.721110], abs=1e-6)
    assert window.panel_grid.shown == ("heat", "matrices")
    assert window.panel_grid.heat.temperatures == pytest.approx(
        [0.832111, 0.124005, 0.043884], abs=1e-6
    )
    key(window, Qt.Key.Key_PageDown)
    assert settle(window).data.name == "moons"
    assert window.lessons.player.step.goal[0].holds(3)


def test_a_challenge_and_a_prediction_are_written_in_the_editor(window, settle, qtbot, tmp_path):
    window.set(k=3)
    settle(window)
    key(window, Qt.Key.Key_K, CONTROL)
    editor = window.lessons.editor
    form = editor.form
    QTest.keyClicks(form.text, r"$\frac{1}{2}$ of {{nodez}}")
    qtbot.waitUntil(lambda: "Did you mean “nodes”" in editor.warning.text())
    form.text.setPlainText(r"$\frac{1}{2}$ of {{nodes}}")
    qtbot.waitUntil(lambda: "of 400" in editor.preview.text() and editor.warning.isHidden())
    assert "<img" in editor.preview.text()
    choose(form.ring, "Similarity graph: Suggest")
    qtbot.waitUntil(lambda: editor.spotlight.target is window.panel_grid.graph.suggest_button)

    click(form.page.buttons["task"])
    for box, text in ((form.task, "Join it"), (form.hint, "Raise k"), (form.goal, "zeros = 1")):
        QTest.keyClicks(box, text)
    qtbot.waitUntil(lambda: "does not meet" in editor.preview.words)
    window.set(k=30)
    qtbot.waitUntil(lambda: "meets the goal" in editor.preview.words)
    click(form.page.buttons["solution"])
    click(form.take_solution)
    click(form.page.buttons["predict"])
    QTest.keyClicks(form.question, "How many?")
    form.choices.setPlainText("One\n+ Many")

    path = tmp_path / "mine.lapviz-lesson"
    window.lessons.save(str(path))
    settle(window)
    window.files.open_path(str(path))
    assert settle(window).settings.k == 3
    player = window.lessons.player
    click(player.pane.choice_buttons[1])
    assert "Well predicted" in player.pane.verdict.words
    assert player.spotlight.target is window.panel_grid.graph.suggest_button
    assert player.step.hint == "Raise k"
    player.show_solution()
    assert settle(window).settings.k == 30
    qtbot.waitUntil(lambda: player.solved)
