import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox

import lapviz
from lapviz.cli import main
from lapviz.data.model.edits import add_points
from lapviz.storage.workspace import read_workspace
from lapviz.ui import app
from lapviz.ui.files import actions, autosave
from tests.storage import samples
from tests.ui.driving import CONTROL, LEFT, SHIFT, click, drag, key, node_colours, undo
from tests.ui.files.test_files import answer_dialog, drop

Answer = QMessageBox.StandardButton
VERSION_1 = Path(__file__).parents[2] / "storage" / "version-1"

pytestmark = pytest.mark.usefixtures("questions")


def question(window):
    return next((box for box in window.findChildren(QMessageBox) if box.isVisible()), None)


def answer(window, choice):
    QTest.mouseClick(question(window).button(choice), LEFT)


def press_close_button(window):
    QApplication.sendEvent(window.windowHandle(), QCloseEvent())


def edit(window):
    document = window.window_state.document
    document.edit(add_points(document.data, [0.25, 0.5]), "drawing")
    return document.data


def copies():
    return list(autosave._folder().glob("*.lapviz"))


def test_a_workspace_brings_back_the_data_the_settings_and_the_view(
    window, open_window, tmp_path, qtbot, settle
):
    edit(window)
    window.set(k=7, constraint="ordinary")
    window.window_state.heat.heat_node(5)
    window.window_state.heat.clock.stop_at(2.5)
    window.panel_grid.enlarge(window.panel_grid.heat)
    before = settle(window)
    assert window.windowTitle() == "moons* – lapviz"
    key(window, Qt.Key.Key_S, CONTROL)
    answer_dialog(window, qtbot, tmp_path / "k=0.5")
    settle(window)
    assert window.windowTitle() == "k=0.5.lapviz – lapviz"

    other = open_window(lapviz.example("chain"))
    drop(other.panel_grid.data.plot, tmp_path / "k=0.5.lapviz")
    assert settle(other).summary() == before.summary()
    assert other.window_state.view_options.capture() == window.window_state.view_options.capture()
    assert (
        np.abs(
            node_colours(other.panel_grid.heat.plot) - node_colours(window.panel_grid.heat.plot)
        ).max()
        < 3
    )
    assert not other.files.unsaved
    other.set(k=8)
    assert other.files.unsaved
    key(other, Qt.Key.Key_S, CONTROL)
    settle(other)
    assert read_workspace(tmp_path / "k=0.5.lapviz").settings.k == 8
    undo(other)
    assert other.files.unsaved
    undo(other)
    assert other.windowTitle() == "chain – lapviz"


def test_trying_things_on_an_example_or_a_file_asks_nothing(window, tmp_path, settle):
    window.set(k=5)
    window.panel_grid.data.noise.changed.emit(0.2, None)
    settle(window)
    drop(window.panel_grid.data.plot, samples.awkward_file(tmp_path))
    settle(window)
    for features, label in ((["<b>x</b>", "=1+1"], ""), (["=1+1"], "label")):
        window.window_state.opener.choose_columns(features, label)
        assert settle(window).data.features == tuple(features)
        assert not window.files.unsaved
    press_close_button(window)
    assert not window.isVisible()


def test_a_drawing_is_replaced_only_with_consent(window, tmp_path, qtbot, settle):
    click(window.panel_grid.data.clear_button)
    settle(window)
    assert question(window) is None
    drag(window.panel_grid.data.plot, [(40, 40), (120, 90)])
    drawn = settle(window).data
    window.window_state.opener.open_example("blobs")
    settle(window)
    answer(window, Answer.Cancel)
    assert window.window_state.document.data is drawn

    window.window_state.opener.open_example("blobs")
    settle(window)
    answer(window, Answer.Save)
    answer_dialog(window, qtbot, tmp_path / "mine")
    assert settle(window).data.name == "blobs"
    assert np.array_equal(lapviz.load(tmp_path / "mine.lapviz").points, drawn.points)

    window.window_state.opener.open_pasted("x\ty\n1.5\t2\n3\t4.5\n5\t1\n")
    settle(window)
    window.window_state.opener.open_example("chain")
    settle(window)
    answer(window, Answer.Discard)
    assert settle(window).data.name == "chain"


def test_closing_asks_and_a_failed_save_keeps_the_window(window, tmp_path, qtbot, settle):
    edit(window)
    key(window, Qt.Key.Key_Q, CONTROL)
    QTest.keyClick(question(window), Qt.Key.Key_Escape)
    assert window.isVisible()
    (folder := tmp_path / "gone").mkdir()
    window.files.save_to(str(folder / "w.lapviz"))
    settle(window)
    (folder / "w.lapviz").unlink()
    folder.rmdir()
    latest = edit(window)
    press_close_button(window)
    answer(window, Answer.Save)
    settle(window)
    assert "Can't write" in str(window.status.error)
    assert window.isVisible()
    folder.mkdir()
    press_close_button(window)
    answer(window, Answer.Save)
    qtbot.waitUntil(lambda: not window.isVisible())
    assert len(lapviz.load(folder / "w.lapviz")) == len(latest)
    assert copies() == []


def test_closing_waits_for_a_file_being_written(window, tmp_path, qtbot):
    window.files.save_to(str(tmp_path / "w.lapviz"))
    press_close_button(window)
    assert window.isVisible()
    qtbot.waitUntil(lambda: not window.isVisible(), timeout=30_000)
    assert len(lapviz.load(tmp_path / "w.lapviz")) == 400


def test_a_program_closes_unasked_and_the_work_is_offered_back(window, open_window, qtbot, settle):
    drawn = edit(window)
    assert window.close()
    assert question(window) is None
    second = open_window(lapviz.example("chain"))
    assert QApplication.activeModalWidget() is None
    click(second.files.recovery.restore_button)
    assert np.array_equal(settle(second).data.points, drawn.points)
    assert second.files.unsaved
    assert not second.files.recovery.isVisible()
    press_close_button(second)
    answer(second, Answer.Discard)
    qtbot.waitUntil(lambda: not second.isVisible())
    assert copies() == []


def test_a_running_windows_copy_is_its_own_until_undone(window, open_window, qtbot, monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 0)
    edit(window)
    qtbot.waitUntil(lambda: len(copies()) == 1, timeout=30_000)
    assert open_window(lapviz.example("chain"), wait=False).files.recovery is None
    window.window_state.document.history.undo()
    qtbot.waitUntil(lambda: not copies(), timeout=30_000)


_HOLDS_A_LOCK = """
import sys
from PySide6.QtCore import QLockFile
lock = QLockFile(sys.argv[1])
print(lock.tryLock(0), flush=True)
sys.stdin.read()
"""


def test_a_copy_is_offered_once_its_process_has_died(open_window):
    autosave._folder().mkdir()
    (autosave._folder() / "a.lapviz").write_bytes((VERSION_1 / "graph.lapviz").read_bytes())
    command = [sys.executable, "-c", _HOLDS_A_LOCK, str(autosave._folder() / "a.lock")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as owner:
        assert owner.stdout.readline().strip() == b"True"
        assert autosave.claim_abandoned() is None
        owner.kill()
    window = open_window(lapviz.example("chain"))
    for _ in range(2):
        key(window, Qt.Key.Key_Backtab, SHIFT)
    assert window.focusWidget() is window.files.recovery.discard_button
    click(window.files.recovery.discard_button)
    assert list(autosave._folder().iterdir()) == []


def test_a_lesson_neither_asks_nor_touches_the_users_files(window, tmp_path, qtbot, settle):
    window.files.save_to(str(tmp_path / "own.lapviz"))
    settle(window)
    own = edit(window)
    window.files.suspended = True
    edit(window)
    window.files.save()
    window.findChild(QFileDialog).reject()
    window.window_state.opener.open_example("chain")
    assert settle(window).data.name == "chain"
    qtbot.waitUntil(lambda: not window.files.autosave.tasks.busy)
    assert [len(lapviz.load(path)) for path in copies()] == [len(own)]
    assert len(lapviz.load(tmp_path / "own.lapviz")) == 400


def test_data_opened_during_a_lesson_ends_it_and_is_guarded(window, tmp_path, settle):
    np.save(tmp_path / "mine.npy", np.random.default_rng(0).normal(size=(20, 2)))
    window.lessons.play_builtin(0)
    settle(window)
    drop(window.panel_grid.data.plot, tmp_path / "mine.npy")
    assert len(settle(window).data) == 20
    assert not window.lessons.playing
    edit(window)
    press_close_button(window)
    answer(window, Answer.Cancel)


def test_work_whose_file_is_overwritten_from_a_lesson_is_unsaved_again(window, tmp_path, settle):
    edit(window)
    window.files.save_to(str(tmp_path / "own.lapviz"))
    window.lessons.play_builtin(0)
    settle(window)
    window.files.save_to(str(tmp_path / "own.lapviz"))
    settle(window)
    window.lessons.leave()
    assert window.windowTitle() == "own.lapviz* – lapviz"


def test_an_examples_slider_says_that_it_drops_edits(window, settle):
    edited = edit(window)
    window.panel_grid.data.seed.changed.emit(3, None)
    settle(window)
    assert "without any edits" in window.status.messages.text()
    undo(window)
    assert window.window_state.document.data is edited


def test_a_damaged_workspace_is_explained_and_the_open_data_stays(window, tmp_path, settle):
    before = window.result
    (path := tmp_path / "<b>.lapviz").write_bytes((VERSION_1 / "table.lapviz").read_bytes()[:900])
    drop(window.panel_grid.data.plot, path)
    assert settle(window) is before
    assert "“&lt;b&gt;.lapviz”. It is damaged" in window.status.messages.text()
    assert "Reading options" not in window.status.messages.text()


def test_file_names_stay_text_in_the_menu_the_question_and_the_title(window, tmp_path, settle):
    path = samples.awkward_file(tmp_path).rename(tmp_path / "R&D\t<i>[*].csv")
    window.files.open_path(str(path), label="")
    settle(window)
    window.window_state.opener.open_example("chain")
    settle(window)
    recent = next(menu for menu in window.findChildren(QMenu) if menu.title() == "Open r&ecent")
    recent.aboutToShow.emit()
    entry = recent.actions()[0]
    assert entry.text() == "R&&D <i>[*].csv"
    assert "R&amp;D\t&lt;i&gt;" in entry.toolTip()
    entry.trigger()
    assert (len(settle(window).data), window.result.data.label) == (30, None)
    assert window.windowHandle().title() == "R&D <i>[*].csv – lapviz"
    edit(window)
    press_close_button(window)
    assert question(window).textFormat() == Qt.TextFormat.PlainText
    assert "<i>" in question(window).text()
    answer(window, Answer.Cancel)


def test_the_command_line_opens_workspaces_and_lessons(open_window, settle, monkeypatch):
    opened, handed = [], []
    monkeypatch.setattr(app, "run", lambda window: opened.append(window) or 0)
    monkeypatch.setattr(actions.FileActions, "open_path", lambda self, path: handed.append(path))
    try:
        assert main([str(VERSION_1 / "table.lapviz"), "--k", "6"]) == 0
        settings = settle(opened[0]).settings
        assert (settings.k, settings.constraint) == (6, "ordinary")
        assert (opened[0].window_state.heat.hot, opened[0].window_state.heat.clock.time) == (
            {3},
            0.5,
        )
        assert opened[0].windowTitle().startswith("table.lapviz")
        assert main(["mine.lapviz-lesson"]) == 0
        assert handed == ["mine.lapviz-lesson"]
    finally:
        for window in opened:
            window.close()


def test_a_lesson_file_is_handed_on(window, qtbot):
    with qtbot.waitSignal(window.files.lesson_chosen) as signal:
        window.files.open_path("mine.LAPVIZ-lesson")
    assert signal.args == ["mine.LAPVIZ-lesson"]
