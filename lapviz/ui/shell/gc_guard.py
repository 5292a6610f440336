"""Keeps the cyclic garbage collector on the GUI thread.

Left to itself it runs on whichever thread happens to allocate, and a Qt object destroyed on a
worker thread crashes the process. Threads are also made to take shorter turns at the interpreter.
"""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

# The GUI thread gives up the lock at each large NumPy call, and waits this long to get it back.
_TURN_SECONDS = 0.0002


class GuiThreadCollector(QObject):
    """Automatic collection is off from the first of these until the last is released."""

    _holders = 0
    _was_enabled = True
    _usual_turn = 0.005

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        if not GuiThreadCollector._holders:
            GuiThreadCollector._was_enabled = gc.isenabled()
            GuiThreadCollector._usual_turn = sys.getswitchinterval()
            sys.setswitchinterval(_TURN_SECONDS)
        GuiThreadCollector._holders += 1
        gc.disable()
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
            if GuiThreadCollector._was_enabled:
                gc.enable()

    def _collect(self) -> None:
        due = [
            count > limit > 0
            for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)
        ]
        if any(due):
            gc.collect(max(generation for generation in range(3) if due[generation]))
