"""The Lessons menu's acts, and the place beside the panels where a lesson is played or made."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QMessageBox, QWidget

from lapviz.spectral.errors import InputError
from lapviz.storage.lessons import SUFFIX, Lesson, read_lesson, write_lesson
from lapviz.ui.lessons.editor import LessonEditor
from lapviz.ui.lessons.facts import check_facts
from lapviz.ui.lessons.player import LessonPlayer
from lapviz.ui.magnify import fit_to_theme

if TYPE_CHECKING:
    from lapviz.ui.window import Window


@cache
def builtin_lessons() -> tuple[Lesson, ...]:
    return tuple(map(read_lesson, sorted(Path(__file__).with_name("builtin").glob("*.toml"))))


class LessonDesk(QWidget):
    """The player and the editor are made on first use."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._window, self._bench = window, window.bench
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
        player = LessonPlayer(self._window)
        player.ended.connect(self._end)
        player.sequel_wanted.connect(self._play_next)
        self._layout.addWidget(player.pane)
        return player

    @cached_property
    def editor(self) -> LessonEditor:
        editor, self._has_editor = LessonEditor(self._bench), True
        editor.play_wanted.connect(lambda: self.play(editor.lesson, place=editor.list.currentRow()))
        editor.close_button.clicked.connect(partial(self.edit, False))
        editor.save_button.clicked.connect(self.ask_to_save)
        editor.open_button.clicked.connect(self._ask_to_continue)
        self._layout.addWidget(editor)
        return editor

    def play_builtin(self, number: int) -> None:
        self.play(builtin_lessons()[number], number)

    def play(self, lesson: Lesson, number: int | None = None, place: int = 0) -> None:
        self._number, self.playing = number, True
        self.player.start(lesson, number is not None and number + 1 < len(builtin_lessons()), place)
        self._show()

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
            self._bench.remarked.emit(f"Captured as step {len(self.editor.steps)} of your lesson.")
        else:
            self.edit()
            self.editor.step_title.setFocus()

    def open_file(self, path: str, then: Callable[[Lesson], None] | None = None) -> None:
        self._bench.sources.last_tried = None
        self._bench.reading.start(
            lambda monitor: check_facts(read_lesson(path, monitor)), then or self.play
        )

    def ask_to_open(self) -> None:
        self._dialog("Open a lesson", self.open_file).open()

    def ask_to_save(self) -> None:
        dialog = self._dialog("Save the lesson", self.save)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setFileMode(QFileDialog.FileMode.AnyFile)
        dialog.setDefaultSuffix(SUFFIX[1:])
        dialog.selectFile(f"lesson{SUFFIX}")
        dialog.open()

    def save(self, path: str) -> None:
        lesson = self.editor.lesson

        def done(_: None) -> None:
            self.editor.saved = lesson
            self._bench.remarked.emit(f"Wrote {Path(path).name}.")

        if self._bench.writing.busy:
            self._bench.complained.emit(InputError("Another file is being written. Try again."))
        else:
            self._bench.writing.start(partial(write_lesson, path, lesson), done)

    def may_drop_steps(self) -> bool:
        """Asks first, if there are steps that no file holds."""
        if not (self._has_editor and self.editor.unsaved):
            return True
        choices = QMessageBox.StandardButton
        answer = QMessageBox.warning(
            self._window,
            "Unsaved lesson",
            "The steps that you captured are not saved.",
            choices.Save | choices.Discard | choices.Cancel,
        )
        if answer == choices.Save:
            self.edit()
            self.ask_to_save()
        return answer == choices.Discard

    def _ask_to_continue(self) -> None:
        if self.may_drop_steps():
            self._dialog("Open a lesson", partial(self.open_file, then=self.editor.take)).open()

    def _dialog(self, title: str, then: Callable[[str], None]) -> QFileDialog:
        dialog = QFileDialog(self._window, title, filter=f"Lessons (*{SUFFIX} *.toml)")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(then)
        return dialog

    def _play_next(self) -> None:
        assert self._number is not None
        self.play_builtin(self._number + 1)

    def _end(self) -> None:
        self.playing = False
        self._show()

    def _show(self) -> None:
        # Or the keyboard would land on whichever control follows the one that hides.
        self._window.centralWidget().setFocus()
        self.player.pane.setVisible(self.playing)
        if self._editing or self._has_editor:
            self.editor.setVisible(self._editing and not self.playing)
        self.setVisible(self.is_open)
        fit_to_theme(self)
        self._window.presenter.refit()
