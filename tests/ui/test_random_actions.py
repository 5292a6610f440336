"""A seeded stranger at the controls. LAPVIZ_RANDOM_ACTIONS=10000 makes it a long run."""

import gc
import os
import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit

import lapviz
from lapviz.base.monitor import Cancelled
from lapviz.data.examples import EXAMPLES
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.plots.legend import Legend
from lapviz.ui.view_list import VIEWS
from lapviz.ui.widgets.controls import Button, Choice
from lapviz.ui.widgets.sliders import NumberControl, Slider
from tests.ui import driving

ACTIONS = int(os.environ.get("LAPVIZ_RANDOM_ACTIONS", "200"))
SEED = int(os.environ.get("LAPVIZ_RANDOM_SEED", "0"))
FILES = {
    "pair.csv": "x,y\n0,0\n1,1\n",
    "same.csv": "x,y\n" + "2.5,2.5\n" * 9,
    "line.csv": "x\n" + "".join(f"{n * n / 7}\n" for n in range(30)),
    "wide.csv": "a,b,c,label\n"
    + "".join(f"{n / 3},{n % 7 * 1e6},{n % 3 / 9},k{n % 2}\n" for n in range(40)),
    "graph.csv": "source,target\n" + "".join(f"n{n},n{n * 2 % 23}\n" for n in range(1, 23)),
    "empty.csv": "",
}
SLOW_EXAMPLES = ("digits", "swiss-roll", "bars")
KEYS = ["G", "Space", "Period", "R", "F", "Escape", "Delete", "P", "B", "M", "E", "S", "Left"]
KEYS += ["C", "N", "J", "X", "T", "Backspace"]
TEXTS = ["", "k1", "<b>", "=1", "a > 3", "n2", "Class 1"]


class Stranger:
    def __init__(self, window, folder):
        self.window, self.folder = window, folder
        self.random = np.random.default_rng(SEED)

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def some(self, kind):
        # The size slider would make each step slow, and the other two open dialogs.
        data = self.window.panel_grid.data
        avoided = (
            data.size_control,
            data.size_control.slider,
            data.open_button,
            data.columns.features,
        )
        usable = [
            widget
            for widget in self.window.panel_grid.findChildren(kind)
            + self.window.explore.findChildren(kind)
            + self.window.constraint.findChildren(kind)
            if widget.isVisible() and widget.isEnabled() and widget not in avoided
        ]
        return self.pick(usable) if usable else None

    def path(self, widget):
        size = (
            (widget.view.width(), widget.view.height())
            if isinstance(widget, Canvas)
            else widget.size().toTuple()
        )
        start = self.random.uniform(0.05, 0.95, 2) * size
        return [start, *(start + self.random.normal(0, 30, (self.random.integers(4), 2)))]

    def draw(self):
        plot = self.window.panel_grid.data.plot
        if plot.isVisible():
            driving.drag(plot, self.path(plot))

    def drag(self):
        plot = self.some(Canvas)
        driving.drag(
            plot, self.path(plot), self.pick([driving.LEFT] * 3 + [Qt.MouseButton.MiddleButton])
        )

    def hover_and_zoom(self):
        plot = self.some(Canvas)
        handle, point = driving.locate(plot, self.path(plot)[0])
        QTest.mouseMove(handle, point)
        QTest.wheelEvent(handle, QPointF(point), QPoint(0, self.pick([-240, 120, 600])))

    def slide(self):
        if slider := self.some(Slider):
            driving.drag(slider, self.path(slider))

    def type_number(self):
        if control := self.some(NumberControl):
            driving.type_number(
                control, self.pick(["0", "1", "2", "3", "0.001", "1e-300", "40", "x", "-1"])
            )

    def type_text(self):
        if (box := self.some(QLineEdit)) and not isinstance(box.parent(), NumberControl):
            driving.click(box)
            box.selectAll()
            QTest.keyClicks(box, self.pick(TEXTS))
            QTest.keyClick(box, Qt.Key.Key_Return)

    def click_in_a_list(self):
        if widget := self.some(self.pick([QAbstractItemView, Legend])):
            driving.drag(widget, self.path(widget)[:2])

    def explore(self):
        pane = self.window.explore
        pane.show_page(self.pick(["table", "profiles"]))
        pane.set_open(self.random.random() < 0.7)

    def take_a_subset(self):
        state = self.window.window_state
        nodes = self.random.random(len(state.data)) < 0.7
        self.pick([state.select, state.keep_only, state.leave_out, lambda _: state.keep_all()])(
            nodes
        )

    def export(self):
        exports, table = self.window.exports, str(self.folder / "out.csv")
        self.pick(
            [
                lambda: exports.write_table(self.pick(["results", "profiles"]), table),
                lambda: exports.write_selected_rows(table),
                lambda: exports.write_report(str(self.folder / "out.pdf")),
                exports.copy_script,
            ]
        )()

    def save_or_reopen(self):
        path = self.folder / "work.lapviz"
        reopen = path.exists() and self.random.random() < 0.5
        (self.window.files.open_path if reopen else self.window.files.save_to)(str(path))

    def push(self):
        driving.click(self.some(Button))

    def choose(self):
        if (choice := self.some(Choice)) and choice.count():
            QTest.keyClick(choice, self.pick([Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Home]))

    def press_key(self):
        driving.key(self.window, Qt.Key[f"Key_{self.pick(KEYS)}"])

    def undo_or_redo(self):
        driving.key(
            self.window, self.pick([Qt.Key.Key_Z, Qt.Key.Key_Z, Qt.Key.Key_Y]), driving.CONTROL
        )

    def load(self):
        if self.random.random() < 0.5:
            self.window.window_state.opener.open_example(
                self.pick([name for name in EXAMPLES if name not in SLOW_EXAMPLES])
            )
        else:
            self.window.window_state.opener.open_file(str(self.folder / self.pick(list(FILES))))

    def switch_view(self):
        self.window.panel_grid.bring(self.pick(list(VIEWS)))

    def follow_a_lesson(self):
        lessons = self.window.lessons
        if lessons.playing:
            player = lessons.player
            helps = player.show_hint, player.show_solution, lessons.capture
            self.pick([lessons.leave, player.forward, player.forward, player.back, *helps])()
        else:
            lessons.play_builtin(self.pick(range(6)))

    def cancel(self):
        self.window.window_state.cancel()

    def resize(self):
        self.window.resize(*self.random.integers((900, 500), (1700, 1000)).tolist())

    def act(self):
        frequent = [self.draw, self.drag, self.slide, self.push, self.choose, self.press_key]
        rare = [
            self.hover_and_zoom,
            self.type_number,
            self.undo_or_redo,
            self.load,
            self.switch_view,
            self.follow_a_lesson,
            self.cancel,
            self.resize,
            self.type_text,
            self.click_in_a_list,
            self.explore,
            self.take_a_subset,
            self.export,
            self.save_or_reopen,
        ]
        self.pick(frequent * 3 + rare)()
        QApplication.processEvents()
        if dialog := QApplication.activeModalWidget():
            dialog.reject()
        if popup := QApplication.activePopupWidget():
            popup.close()
        assert isinstance(self.window.status.error, lapviz.InputError | None), (
            self.window.status.error
        )


def assert_matches_analyze(window):
    document, live = window.window_state.document, window.window_state.live
    try:
        expected = lapviz.analyze(document.data, **vars(document.settings))
    except lapviz.InputError as refusal:
        expected = refusal
    if isinstance(expected, Exception):
        assert window.result is None
        assert not len(document.data) or str(live.failure) == str(expected)
        return
    assert (window.result.weights != expected.weights).nnz == 0
    assert np.array_equal(window.result.embedding, expected.embedding)
    assert np.array_equal(window.result.labels, expected.labels)
    for panel in window.panel_grid.panels:
        if panel.name in ("graph", "clusters") and panel.drawn is live.snapshot:
            assert panel.plot.data.points is document.data.points
    assert "graph" not in window.panel_grid.shown or window.panel_grid.graph.drawn is live.snapshot


@pytest.mark.timeout(120 + ACTIONS)
def test_random_actions_break_nothing(window, settle, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    stranger = Stranger(window, tmp_path)
    for name in VIEWS:
        window.panel_grid.panel(name)
    window.lessons.play_builtin(0)
    window.lessons.leave()
    window.lessons.edit()
    window.lessons.edit(False)
    objects, threads = len(window.findChildren(QObject)), threading.active_count()
    for step in range(1, ACTIONS + 1):
        stranger.act()
        if step % 20 == 0:
            settle(window)
            if isinstance(window.window_state.live.failure, Cancelled):
                window.window_state.live.restart()
                settle(window)
            assert_matches_analyze(window)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    # Qt makes a few objects on first use; a leak would grow with the number of actions.
    assert len(window.findChildren(QObject)) < objects + 100
    assert threading.active_count() <= threads + 8
    held = [each for each in gc.get_objects() if type(each) is Snapshot]
    assert sum(each.data.lineage is window.window_state.document.data.lineage for each in held) < 20
