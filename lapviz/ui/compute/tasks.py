"""One-off work, such as reading or writing a file, kept off the GUI thread."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from lapviz.base.monitor import Cancelled, Monitor
from lapviz.ui.compute.worker import Worker

T = TypeVar("T")


class Tasks(QObject):
    """A newer task cancels the one before it."""

    busy_changed = Signal()
    failed = Signal(object)  # the exception

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.worker = Worker()
        self._deliver: Callable[[Any], None] | None = None
        self.worker.published.connect(self._receive)
        self.worker.ended.connect(self._finish)

    @property
    def busy(self) -> bool:
        return self._deliver is not None

    def start(self, work: Callable[[Monitor], T], deliver: Callable[[T], None]) -> None:
        """Run `work` on the thread, then `deliver` what it returns on the GUI thread."""
        self._deliver = deliver
        self.worker.submit(lambda ticket: ticket.publish(work(ticket)))
        self.busy_changed.emit()

    def cancel(self) -> None:
        if self.busy:
            self.worker.cancel()
            self._finish(self.worker.generation, None)

    def stop(self) -> None:
        self.worker.stop()
        self._deliver = None

    def _receive(self, generation: int, value: object) -> None:
        if generation == self.worker.generation and self._deliver:
            self._deliver(value)

    def _finish(self, generation: int, failure: Exception | None) -> None:
        if generation == self.worker.generation:
            self._deliver = None
            self.busy_changed.emit()
            if failure is not None and not isinstance(failure, Cancelled):
                self.failed.emit(failure)
