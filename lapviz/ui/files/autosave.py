"""Copies of unsaved work, offered back if the program ends without the user's say."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.storage.workspace import SUFFIX, Workspace, write_workspace
from lapviz.ui.compute.tasks import Tasks
from lapviz.ui.state.preferences import data_folder

DELAY_MS = 2000
# Large data is copied less often: a millisecond more for so many of its values.
_VALUES_PER_MS = 50
_LONGEST_DELAY_MS = 120_000


def _folder() -> Path:
    return data_folder() / "autosave"


@dataclass(frozen=True)
class Slot:
    """A copy's file. Its lock is held for as long as a window answers for it."""

    path: Path
    lock: QLockFile

    @classmethod
    def claim(cls, path: Path) -> "Slot | None":
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only when its process is gone, however old
        return cls(path, lock) if lock.tryLock(0) else None

    def empty(self) -> None:
        with suppress(OSError):
            self.path.unlink()


def claim_abandoned() -> Slot | None:
    """The newest copy that no running window answers for."""
    with suppress(OSError):
        copies = _folder().glob(f"*{SUFFIX}")
        for path in sorted(copies, key=lambda each: each.stat().st_mtime, reverse=True):
            if slot := Slot.claim(path):
                return slot
    return None


class Autosave(QObject):
    failed = Signal(object)  # an InputError, once until a copy succeeds again

    def __init__(self, gather: Callable[[], Workspace], parent: QObject) -> None:
        super().__init__(parent)
        self._gather = gather
        self.slot: Slot | None = None
        self._behind = self._warned = False
        # A thread of its own: it shows no progress, and never holds up a save.
        self.tasks = Tasks(self)
        self.tasks.failed.connect(self._warn)
        self._due = QTimer(self, singleShot=True)
        self._due.timeout.connect(self.flush)

    def schedule(self, values: int) -> None:
        self._behind = True
        # Not restarted, or someone who never pauses would never be saved.
        if not self._due.isActive():
            self._due.start(min(DELAY_MS + values // _VALUES_PER_MS, _LONGEST_DELAY_MS))

    def flush(self) -> None:
        """Start on the copy now, if one is due."""
        self._due.stop()
        if self._behind and (slot := self._own_slot()):
            self._behind, workspace = False, self._gather()

            def write(monitor: Monitor) -> None:
                write_workspace(slot.path, workspace, monitor)

            self.tasks.start(write, self._note_success)

    def forget(self) -> None:
        """Nothing is unsaved any more."""
        self._due.stop()
        self._behind = False
        if slot := self.slot:
            # On the thread, so that it follows any copy still being written.
            self.tasks.start(lambda _: slot.empty(), lambda _: None)

    def take_over(self, slot: Slot) -> None:
        """A recovered copy stays until its work is saved or discarded."""
        self.tasks.cancel()
        if self.slot:
            self.slot.empty()
            self.slot.lock.unlock()
        self.slot = slot

    def close(self, keep: bool) -> None:
        behind = self._behind or self.tasks.busy
        self._due.stop()
        self._behind = False
        self.tasks.stop()
        self.tasks.worker.wait()
        if keep and behind and (slot := self._own_slot()):
            with suppress(InputError):
                write_workspace(slot.path, self._gather(), UNWATCHED)
        if self.slot:
            if not keep:
                self.slot.empty()
            self.slot.lock.unlock()
            self.slot = None

    def _own_slot(self) -> Slot | None:
        with suppress(OSError):
            _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        self.slot = self.slot or Slot.claim(_folder() / f"{secrets.token_hex(8)}{SUFFIX}")
        if self.slot is None:
            self._warn(InputError(f"Can't write in {_folder()}."))
        return self.slot

    def _note_success(self, _: None) -> None:
        self._warned = False

    def _warn(self, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            cause = str(error).removesuffix(" Choose another name or folder.")
            self.failed.emit(InputError(f"Autosave failed, so save your work yourself. {cause}"))
