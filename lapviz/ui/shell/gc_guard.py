"""Keeps the cyclic garbage collector from destroying Qt objects on lapviz's worker threads.

It runs on whichever thread happens to allocate, and a Qt object destroyed on a worker crashes the
process. It can't just be turned off, since the window may be a guest in someone's program. So a
collection on a worker only sets aside what it finds, and the GUI thread frees that later.

Threads are also made to take shorter turns at the interpreter.
"""

import gc
import sys
import threading
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QObject, QTimer

# The GUI thread gives up the lock at each large NumPy call, and waits this long to get it back.
_TURN_SECONDS = 0.0002
# How the names of our threads begin. Python calls a QThread "Dummy".
_WORKERS = ("lapviz", "Dummy")

# The generations in which workers have left garbage.
_postponed: set[int] = set()


class _CollectionCallback(threading.local):
    """For `gc.callbacks`. On the host's threads no Python code runs, as it would swallow Ctrl+C."""

    __call__ = property(attrgetter("_on_this_thread"))

    def __init__(self) -> None:
        on_worker = threading.current_thread().name.startswith(_WORKERS)
        self._on_this_thread = self._free_nothing if on_worker else slice
        self._flags = self._listed = 0

    def _free_nothing(self, phase: str, info: dict[str, int]) -> None:
        if phase == "start":
            self._flags, self._listed = gc.get_debug(), len(gc.garbage)
            gc.set_debug(self._flags | gc.DEBUG_SAVEALL)
            return
        gc.set_debug(self._flags)
        if len(gc.garbage) > self._listed:
            # Its cycles keep it alive, now one generation older.
            del gc.garbage[self._listed :]
            _postponed.add(min(info["generation"] + 1, 2))


_callback: Any = _CollectionCallback()


class GuiThreadCollector(QObject):
    """In force from the first of these until the last is released."""

    _holders = 0
    _usual_turn = 0.005

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        if not GuiThreadCollector._holders:
            GuiThreadCollector._usual_turn = sys.getswitchinterval()
            sys.setswitchinterval(_TURN_SECONDS)
        # Never removed: a worker may outlive its window, or be in the middle of a collection.
        if _callback not in gc.callbacks:
            gc.callbacks.append(_callback)
        GuiThreadCollector._holders += 1
        self._timer = QTimer(self, interval=1000)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def release(self) -> None:
        if not self._timer.isActive():
            return
        self._timer.stop()
        GuiThreadCollector._holders -= 1
        if not GuiThreadCollector._holders:
            sys.setswitchinterval(GuiThreadCollector._usual_turn)

    def _collect(self) -> None:
        """What workers left, and what is due: the `lapviz` program collects only here."""
        counts = enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
        due = _postponed | {
            generation for generation, (count, limit) in counts if count > limit > 0
        }
        _postponed.clear()
        if due:
            gc.collect(max(due))
