"""Hands figures from the GUI thread to the writing thread, one each turn of the event loop."""

import queue
from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer

from lapviz.base.monitor import Monitor
from lapviz.ui.compute.tasks import Tasks
from lapviz.ui.exports.figure import Figure

T = TypeVar("T")
# Runs on the GUI thread, and yields None while it has to wait. It is closed however things end.
Captures = Generator[Figure | None, None, None]

_MOST_WAITING = 2


class FrameQueue(QObject):
    """To the user it is one task, with one progress bar and one Cancel."""

    def __init__(
        self,
        tasks: Tasks,
        captures: Captures,
        work: Callable[[Iterator[Figure], Monitor], T],
        deliver: Callable[[T], None],
    ) -> None:
        super().__init__(tasks)
        self._tasks, self._captures = tasks, captures
        self._waiting: queue.SimpleQueue[Figure | Exception] = queue.SimpleQueue()
        self._turns = QTimer(self, interval=5)
        self._turns.timeout.connect(self._take_turn)
        tasks.start(lambda monitor: work(self._received(monitor), monitor), deliver)
        tasks.busy_changed.connect(self._finish)
        self._turns.start()
        self._take_turn()

    def _take_turn(self) -> None:
        if not self._tasks.busy:  # the window has closed
            self._turns.stop()
        elif self._waiting.qsize() < _MOST_WAITING:
            try:
                if figure := next(self._captures):
                    self._waiting.put(figure)
            except Exception as end:  # StopIteration too
                self._turns.stop()
                self._waiting.put(end)

    def _finish(self) -> None:
        self._turns.stop()
        self._tasks.busy_changed.disconnect(self._finish)
        self._captures.close()
        self.deleteLater()

    def _received(self, monitor: Monitor) -> Iterator[Figure]:
        """On the worker."""
        while True:
            monitor.check()
            try:
                item = self._waiting.get(timeout=0.05)
            except queue.Empty:
                continue
            if isinstance(item, StopIteration):
                return
            if isinstance(item, Exception):
                raise item
            yield item
