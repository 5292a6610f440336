"""Starting Qt and opening windows."""

import gc
import os
import signal
import sys
from collections.abc import Mapping
from types import TracebackType
from typing import Any

from PySide6.QtCore import QEventLoop, QSize, Qt
from PySide6.QtWidgets import QApplication

from lapviz.ui import theme
from lapviz.ui.document import State
from lapviz.ui.window import Window
from lapviz.ui.worker import stop_all_workers

_PREFERRED_SIZE = QSize(1600, 940)

# A window must stay open even if the caller drops it.
_windows: list[Window] = []


def application() -> QApplication:
    """The running application. One that another program made keeps its own style."""
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    app = QApplication(["lapviz"])
    app.setApplicationName("lapviz")
    app.setStyle("Fusion")
    if app.styleHints().colorScheme() == Qt.ColorScheme.Dark:
        theme.activate(theme.DARK)
    app.setPalette(theme.palette(theme.active()))
    return app


def open_window(state: State, view: Mapping[str, Any] | None = None) -> Window:
    application()
    window = Window(state, view)
    window.files.offer_recovery()
    _windows[:] = [*(other for other in _windows if other.isVisible()), window]
    room = window.screen().availableSize()
    window.resize(_PREFERRED_SIZE.boundedTo(room))
    if room.width() <= _PREFERRED_SIZE.width():
        window.showMaximized()
    else:
        window.show()
    return window


def wait_until_closed(window: Window) -> None:
    loop = QEventLoop()
    window.closed.connect(loop.quit)
    loop.exec()


def run(window: Window) -> int:
    """The window as a program of its own."""

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        window.bench.complained.emit(error)

    sys.excepthook = report
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # What exists by now lives for good, and scanning it again would be felt as a pause.
    gc.freeze()
    status = application().exec()
    sys.excepthook = sys.__excepthook__
    if not stop_all_workers(wait_ms=200):
        # The user must not wait for a solve that nobody will see.
        sys.stdout.flush()
        os._exit(status)
    return status
