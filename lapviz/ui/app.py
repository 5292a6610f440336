"""Starting Qt and opening windows."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Mapping
from types import TracebackType
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from lapviz.ui import find_fonts_offscreen
from lapviz.ui.compute.worker import stop_all_workers
from lapviz.ui.shell import saved_layout
from lapviz.ui.style import theme
from lapviz.ui.window import Window

if TYPE_CHECKING:
    from lapviz.ui.state.document import State

_EXPOSURE_SECONDS = 0.3
_INTERRUPT_POLL_MS = 100

# A window must stay open even if the caller drops it.
_windows: list[Window] = []


def application() -> QApplication:
    """The running application. One that another program made keeps its own style."""
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    find_fonts_offscreen()
    app = QApplication(["lapviz"])
    app.setApplicationName("lapviz")
    app.setStyle("Fusion")
    if app.styleHints().colorScheme() == Qt.ColorScheme.Dark:
        theme.activate(theme.DARK)
    saved_layout.recall_theme()
    app.setPalette(theme.palette(theme.active()))
    return app


def open_frame() -> Window:
    """An empty window, painted before the numerical libraries are imported."""
    app = application()
    window = Window()
    saved_layout.show_as_it_was(window)
    deadline = time.monotonic() + _EXPOSURE_SECONDS
    while not window.windowHandle().isExposed() and time.monotonic() < deadline:
        app.processEvents()
    app.processEvents()
    return window


def open_window(
    state: State, view: Mapping[str, Any] | None = None, frame: Window | None = None
) -> Window:
    """Only the program itself, which passes its `frame`, opens on the panels last used."""
    application()
    window = frame or Window()
    window.fill(state, view, saved_layout.recalled_panels() if frame else None)
    window.files.offer_recovery()
    window.closed.connect(window.keep_layout)
    _windows[:] = [*open_windows(), window]
    if frame is None:
        saved_layout.show_as_it_was(window)
    return window


def open_windows() -> list[Window]:
    return [window for window in _windows if isValid(window) and window.isVisible()]


def wait_until_closed(window: Window) -> None:
    """Ctrl+C closes the window, whose unsaved work stays autosaved, and then has its usual effect.

    Left to Python, it would be raised inside one of Qt's callbacks, which only print it.
    """
    loop = QEventLoop()
    window.closed.connect(loop.quit)
    interrupted = False

    def note_interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True

    # Python hears of a signal only while it runs.
    watch = QTimer(loop, interval=_INTERRUPT_POLL_MS)
    watch.timeout.connect(lambda: interrupted and window.close())
    usual = signal.getsignal(signal.SIGINT)
    if handled := callable(usual) and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, note_interrupt)
    try:
        watch.start()
        loop.exec()
    finally:
        watch.stop()
        if handled:
            signal.signal(signal.SIGINT, usual)
    if interrupted:
        signal.raise_signal(signal.SIGINT)


def run(window: Window) -> int:
    """The window as a program of its own."""
    from lapviz.base.cancellable import stop_cancellable_work

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        window.window_state.complained.emit(error)

    sys.excepthook = report
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # What exists by now lives for good, and scanning it again would be felt as a pause.
    gc.freeze()
    gc.disable()  # the process is ours, so collecting can wait for the window's timer
    status = application().exec()
    sys.excepthook = sys.__excepthook__
    if not (stop_all_workers(wait_ms=200) and stop_cancellable_work(0.05)):
        # The user must not wait for a solve that nobody will see.
        sys.stdout.flush()
        os._exit(status)
    return status
