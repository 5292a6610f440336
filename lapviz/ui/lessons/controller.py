"""The Lessons menu's acts, and the place beside the panels where a lesson is played or made."""

from collections.abc import Callable, Mapping
from functools import cache, cached_property, partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.storage.lessons import Lesson, read_lesson, write_lesson
from lapviz.storage.workspace import LESSON_SUFFIX
from lapviz.ui.files.actions import FileActions
from lapviz.ui.files.dialogs import Act
from lapviz.ui.lessons.editor import LessonEditor
from lapviz.ui.lessons.handout_process import request_handout
from lapviz.ui.lessons.mistakes import checked_lesson
from lapviz.ui.lessons.player import LessonPlayer
from lapviz.ui.lessons.spotlight import Landmarks
from lapviz.ui.plots.rescale import fit_to_theme
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.shell.saved_layout import note_lesson_opened
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.actions import add_action

_PDF = {"pdf": "PDF handout"}


@cache
def builtin_lessons() -> tuple[Lesson, ...]:
    paths = Path(__file__).with_name("builtin").glob("*.toml")
    return tuple(map(read_lesson, sorted(paths, key=lambda path: int(path.name.split("-")[0]))))


def find_lesson(source: str | int) -> Lesson:
    """From a file, or the built-in one of that number, from 1."""
    if isinstance(source, str):
        return checked_lesson(read_lesson(source))
    if not 1 <= source <= len(builtin_lessons()):
        raise InputError(f"There is no lesson {source}. Choose from 1 to {len(builtin_lessons())}.")
    return builtin_lessons()[source - 1]


class LessonController(QWidget):
    """The player and the editor are made on first use."""

    shown_changed = Signal()
    staged = Signal()  # `wants` may now answer differently

    def __init__(
        self,
        window: QWidget,
        window_state: WindowState,
        panel_grid: PanelGrid,
        files: FileActions,
        landmarks: Mapping[str, QWidget],
    ) -> None:
        """`landmarks` are the controls outside the panels that a lesson can point at."""
        super().__init__()
        self._window, self._window_state, self._panel_grid, self._files = (
            window,
            window_state,
            panel_grid,
            files,
        )
        self._landmarks = Landmarks(panel_grid, landmarks)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._number: int | None = None  # of the built-in lesson being played
        self._editing = self._has_editor = False
        self.playing = False
        self.hide()

    @property
    def is_open(self) -> bool:
        return self.playing or self._editing

    @cached_property
    def player(self) -> LessonPlayer:
        player = LessonPlayer(
            self._window, self._window_state, self._panel_grid, self._files, self._landmarks
        )
        player.staged.connect(self.staged)
        player.pane.handout_button.clicked.connect(lambda: self.ask_for_handout())
        player.ended.connect(self._end)
        player.sequel_wanted.connect(self._play_next)
        self._layout.addWidget(player.pane)
        return player

    @cached_property
    def editor(self) -> LessonEditor:
        editor = LessonEditor(self._window, self._window_state, self._panel_grid, self._landmarks)
        self._has_editor = True
        editor.play_wanted.connect(lambda: self.play(editor.lesson, place=editor.list.currentRow()))
        editor.close_button.clicked.connect(partial(self.edit, False))
        editor.save_button.clicked.connect(lambda: self.ask_to_save())
        editor.handout_button.clicked.connect(lambda: self.ask_for_handout(editor.lesson))
        editor.open_button.clicked.connect(self._ask_to_continue)
        self._layout.addWidget(editor)
        return editor

    def play_builtin(self, number: int) -> None:
        self.play(builtin_lessons()[number], number)

    def play(self, lesson: Lesson, number: int | None = None, place: int = 0) -> None:
        self._number, self.playing = number, True
        note_lesson_opened()
        self.player.start(lesson, number is not None and number + 1 < len(builtin_lessons()), place)
        self._show()

    def wants(self, notice: Notice) -> bool:
        """Whether the status line should show it."""
        return not self.playing or self.player.wants(notice)

    def turn(self, forward: bool) -> None:
        if self.playing:
            (self.player.forward if forward else self.player.back)()

    def leave(self) -> None:
        if self.playing:
            self.player.leave()

    def edit(self, wanted: bool = True) -> None:
        self.leave()
        self._editing = wanted
        self._show()

    def capture(self) -> None:
        self.editor.capture()
        if self.playing:
            self._window_state.remarked.emit(
                f"Captured as step {len(self.editor.steps)} of your lesson."
            )
        else:
            self.edit()
            self.editor.form.title.setFocus()

    def open_file(self, path: str, then: Callable[[Lesson], None] | None = None) -> None:
        """The editor, as `then`, takes a lesson with mistakes too, so that they can be mended."""

        def read(monitor: Monitor) -> Lesson:
            lesson = read_lesson(path, monitor)
            return lesson if then else checked_lesson(lesson)

        self._window_state.opener.last_tried = None
        self._window_state.reading.start(read, then or self.play)

    def ask_to_open(self) -> None:
        self._files.dialogs.ask_for_lesson(self.open_file)

    def ask_to_save(self, then: Act = lambda: None) -> None:
        types = {LESSON_SUFFIX[1:]: "lapviz lesson"}
        self._files.dialogs.ask_where(
            "Save the lesson", "-lesson", types, partial(self.save, then=then)
        )

    def save(self, path: str, then: Act = lambda: None) -> None:
        lesson = self.editor.lesson

        def done(_: None) -> None:
            self.editor.saved = lesson
            self._window_state.remarked.emit(f"Saved {Path(path).name}.")
            try:
                checked_lesson(lesson)
            except InputError as error:
                message = f"Saved, but it won't play until this is mended. {error}"
                self._window_state.complained.emit(InputError(message))
            then()

        if self._files.free_to_write():
            self._window_state.writing.start(partial(write_lesson, path, lesson), done)

    def ask_for_handout(self, lesson: Lesson | None = None) -> None:
        """Of the lesson being played, if none is given."""
        if (lesson := lesson or self.player.lesson) is None:
            return
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, ending in (("Without answers…", "-handout"), ("With answers…", "-answers")):
            write = partial(self.write_handout, lesson, ending == "-answers")
            ask = partial(self._files.dialogs.ask_where, "Save the handout", ending, _PDF, write)
            add_action(menu, title, ask)
        menu.popup(QCursor.pos())

    def write_handout(self, lesson: Lesson, answers: bool, path: str) -> None:
        def done(_: None) -> None:
            self._window_state.remarked.emit(f"Saved {Path(path).name}.")

        if self._files.free_to_write():
            self._window_state.writing.start(partial(request_handout, path, lesson, answers), done)

    @property
    def unsaved(self) -> bool:
        return self._has_editor and self.editor.unsaved

    def guard_steps(self, proceed: Act) -> None:
        """Asks first, if there are steps that no file holds."""

        def discard() -> None:
            self.editor.take(Lesson(self.editor.lesson.title, ()))
            proceed()

        if self.unsaved:
            self._files.dialogs.ask_about_steps(partial(self.ask_to_save, proceed), discard)
        else:
            proceed()

    def _ask_to_continue(self) -> None:
        open_it = partial(self.open_file, then=self.editor.take)
        self.guard_steps(partial(self._files.dialogs.ask_for_lesson, open_it))

    def _play_next(self) -> None:
        assert self._number is not None
        self.play_builtin(self._number + 1)

    def _end(self) -> None:
        self.playing = False
        self._show()

    def _show(self) -> None:
        # Or the keyboard would land on whichever control follows the one that hides.
        self._panel_grid.setFocus()
        self.player.pane.setVisible(self.playing)
        if self._editing or self._has_editor:
            self.editor.setVisible(self._editing and not self.playing)
        self.setVisible(self.is_open)
        fit_to_theme(self)
        self.shown_changed.emit()
