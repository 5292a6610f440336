"""Opening and saving, and the questions that keep unsaved work from being lost."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow

from lapviz.base.errors import InputError
from lapviz.data.model.provenance import Origin
from lapviz.storage.overwriting import input_paths, refuse_overwriting
from lapviz.storage.workspace import (
    SUFFIX,
    Workspace,
    is_lesson,
    is_workspace,
    read_workspace,
    write_workspace,
)
from lapviz.ui.files.autosave import Autosave, Slot, claim_abandoned
from lapviz.ui.files.dialogs import Act, Dialogs
from lapviz.ui.files.preview.dialog import ReadingOptions
from lapviz.ui.files.recent import note_recent
from lapviz.ui.files.recovery import RecoveryBar
from lapviz.ui.files.unsaved import UnsavedWork
from lapviz.ui.files.work import state_of, workspace_of
from lapviz.ui.state.window_state import WindowState

_EDITS_DROPPED = "The points were made afresh, without any edits. Undo brings those back."


def _nothing() -> None:
    pass


class FileActions(QObject):
    lesson_chosen = Signal(str)  # a path
    own_data_chosen = Signal()  # any lesson must end, or work on it would go with the lesson

    def __init__(self, window: QMainWindow, window_state: WindowState) -> None:
        super().__init__(window)
        self._window, self._window_state = window, window_state
        self._suspended = False
        self._user_is_closing = self._close_agreed = False
        self._closing_after_writing = False
        self.unsaved_work = UnsavedWork(window_state.document, window_state.view_options, self)
        self.dialogs = Dialogs(window, lambda: self.name)
        self.autosave = Autosave(self.workspace, self)
        self.recovery: RecoveryBar | None = None
        self.autosave.failed.connect(window_state.complained)
        self.unsaved_work.changed.connect(self._follow_work)
        window_state.cluster_names.changed.connect(self._follow_work)
        self.unsaved_work.edits_dropped.connect(lambda: window_state.remarked.emit(_EDITS_DROPPED))
        window_state.writing.busy_changed.connect(self._close_once_written)
        window_state.writing.failed.connect(self._stay_open)
        window_state.opener.guard = self._guard_replacing
        # Only put: signs and colours belong in a workspace, but not in every captured view.
        window_state.view_options.keep("pose", lambda: None, self._put_pose)
        window.installEventFilter(self)
        self._follow_work()

    @property
    def suspended(self) -> bool:
        """True while the document is a lesson's, and not the user's work."""
        return self._suspended

    @suspended.setter
    def suspended(self, suspended: bool) -> None:
        if suspended and not self._suspended:
            self.autosave.flush()
        self._suspended = self.unsaved_work.starting_anew = suspended
        self._follow_work()

    @property
    def unsaved(self) -> bool:
        return self.unsaved_work.unsaved and not self._suspended

    @property
    def name(self) -> str:
        return (
            Path(self.unsaved_work.path).name
            if self.unsaved_work.path
            else self._window_state.data.name
        )

    # Opening

    def ask_to_open(self) -> None:
        self.dialogs.ask_for_file(self.open_path)

    def ask_to_open_folder(self) -> None:
        self.dialogs.ask_for_folder(self.open_path)

    def open_path(self, path: str, **options: object) -> None:
        """Any file or folder. `options` are those of `load`."""
        if is_lesson(path):
            self.lesson_chosen.emit(path)
            return
        self.own_data_chosen.emit()
        if is_workspace(path):
            self._read(path, partial(self._take_on, path=os.path.abspath(path)))
        else:
            self._window_state.opener.open_file(path, **options)

    def open_pasted(self, text: str) -> None:
        self.own_data_chosen.emit()
        self._window_state.opener.open_pasted(text)

    def start_on(self, path: str | None, workspace: Workspace | None) -> None:
        """The command line's lesson, or the workspace that the window was made from."""
        if path and workspace:
            self.unsaved_work.expect(workspace, os.path.abspath(path))
            note_recent(Origin(path, {}))
        elif workspace:  # only a part of it
            self.unsaved_work.expect(workspace, None)
        elif path:
            self.open_path(path)
        elif origin := self._window_state.origin:
            note_recent(origin)

    def show_reading_options(self, origin: Origin | None) -> None:
        if origin is not None:
            ReadingOptions(self._window, self._window_state, origin.path, origin.options).show()

    def offer_recovery(self) -> None:
        if slot := claim_abandoned():
            self.recovery = RecoveryBar(self._window, slot)
            self.recovery.restore_wanted.connect(self._recover)

    def _recover(self, slot: Slot) -> None:
        def restore_work(workspace: Workspace) -> None:
            if self.recovery and self.recovery.slot is slot:
                self.autosave.take_over(slot)
                self.recovery.hand_over()
            self._take_on(workspace, None)

        if self._suspended:
            self._window_state.complained.emit(InputError("Leave the lesson first, then restore."))
        else:
            self._read(str(slot.path), restore_work)

    def _read(self, path: str, restore_work: Callable[[Workspace], None]) -> None:
        def deliver(workspace: Workspace) -> None:
            # Saving may overwrite the very file that has just been read.
            again = (
                partial(self._read, path, restore_work) if path == self.unsaved_work.path else None
            )
            self._guard(partial(restore_work, workspace), once_saved=again)

        self._window_state.opener.last_tried = None  # reading options can't help with a workspace
        self._window_state.reading.start(partial(read_workspace, path), deliver)

    def _take_on(self, workspace: Workspace, path: str | None) -> None:
        self.unsaved_work.expect(workspace, path)
        action = f"opening {Path(path or 'autosave').name}"
        self._window_state.restore_work(state_of(workspace), workspace.view, action)
        if path:
            note_recent(Origin(path, {}))

    # Saving

    def save(self, then: Act = _nothing) -> None:
        if self.unsaved_work.path is None or self._suspended:
            self.save_as(then)
        else:
            self.save_to(self.unsaved_work.path, then)

    def save_as(self, then: Act = _nothing) -> None:
        types = {SUFFIX[1:]: "lapviz workspace"}
        self.dialogs.ask_where("Save workspace", "", types, partial(self.save_to, then=then))

    def save_to(self, path: str, then: Act = _nothing) -> None:
        def deliver(_: None) -> None:
            self.unsaved_work.note_overwritten(os.path.abspath(path))
            if own_work:
                self.unsaved_work.note_saved(workspace, os.path.abspath(path))
            note_recent(Origin(path, {}))
            self._window_state.remarked.emit(f"Saved {Path(path).name}.")
            then()

        if self.may_write(path, own_workspace_too=True):
            workspace, own_work = self.workspace(), not self._suspended
            self._window_state.writing.start(partial(write_workspace, path, workspace), deliver)

    def may_write(self, path: str, own_workspace_too: bool = False) -> bool:
        """If not, the user is told why."""
        inputs = input_paths(self._window_state.origin)
        if self.unsaved_work.path and not own_workspace_too:
            inputs.append(self.unsaved_work.path)
        try:
            refuse_overwriting(path, inputs)
        except InputError as error:
            self._window_state.complained.emit(error)
            return False
        return self.free_to_write()

    def free_to_write(self) -> bool:
        if busy := self._window_state.writing.busy:
            message = "Another file is still being written. Try again after it."
            self._window_state.complained.emit(InputError(message))
        return not busy

    def workspace(self) -> Workspace:
        view, live = self._window_state.view_options.capture(), self._window_state.live
        if pose := (live.result and live.snapshot.pose) or live.request.pose:
            view["pose"] = dict(pose)
        return workspace_of(self._window_state.document.state, view)

    def _put_pose(self, pose: object) -> None:
        if isinstance(pose, dict):
            self._window_state.live.take_pose(pose)

    def _follow_work(self) -> None:
        # Qt reads "[*]" in a title as the place of the mark, and a doubled one as the text itself.
        name = " ".join(self.name.replace("[*]", "[*][*]").split())
        self._window.setWindowTitle(f"{name}{'*' if self.unsaved else ''} – lapviz")
        data = self._window_state.data
        if self.unsaved:
            self.autosave.schedule(len(data) * max(len(data.features), 10))
        elif not self._suspended:
            self.autosave.forget()

    # Replacing and closing

    def _guard(self, proceed: Act, once_saved: Act | None = None) -> None:
        if self.unsaved:
            # Asked again after saving, in case the work went on meanwhile.
            again = once_saved or partial(self._guard, proceed)
            self.dialogs.ask_about_unsaved(partial(self.save, again), proceed)
        else:
            proceed()

    def _guard_replacing(self, replace_data: Callable[[], None]) -> None:
        def proceed() -> None:
            self.unsaved_work.starting_anew = True
            try:
                replace_data()
            finally:
                self.unsaved_work.starting_anew = self._suspended
            if origin := self._window_state.origin:
                note_recent(origin)

        self._guard(proceed)

    def quit(self) -> None:
        """As the close button of the window's frame does, with a question if work is unsaved."""
        QCoreApplication.sendEvent(self._window.windowHandle(), QCloseEvent())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            self._user_is_closing = event.spontaneous()
        return False

    def may_close(self) -> bool:
        """A program's `close()` is never asked about; unsaved work then stays autosaved."""
        if self._user_is_closing and self._window_state.writing.busy:
            self._window_state.remarked.emit("lapviz will close once the file is written.")
            self._closing_after_writing = True
            return False
        if self._user_is_closing and self.unsaved:
            self._guard(self._agree_to_close)
            return False
        self.autosave.close(keep=self._suspended or (self.unsaved and not self._close_agreed))
        if self.recovery:
            self.recovery.withdraw()
        return True

    def _agree_to_close(self) -> None:
        self._close_agreed = True
        QTimer.singleShot(0, self._window, self._window.close)

    def _close_once_written(self) -> None:
        if self._closing_after_writing and not self._window_state.writing.busy:
            # A turn later, by when a failure has been heard of.
            QTimer.singleShot(0, self, self._resume_closing)

    def _resume_closing(self) -> None:
        if self._closing_after_writing:
            self._closing_after_writing = False
            self.quit()

    def _stay_open(self) -> None:
        self._closing_after_writing = False
