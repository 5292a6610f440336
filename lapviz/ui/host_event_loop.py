"""Keeps a window from `show` alive in someone else's program: IPython, Jupyter, or a script."""

import atexit
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lapviz.storage.workspace import SUFFIX, write_workspace
from lapviz.ui.app import open_windows
from lapviz.ui.window import Window

_SCREENLESS = ("offscreen", "minimal")
_QT_LOOPS = ("qt", "qt6")

_unattended: list[Window] = []  # for which Qt has not yet processed a single event


class _IPythonWatch:
    """Sees after each cell that Qt's event loop is still on: `%matplotlib inline` turns it off."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._complained_of: str | None = None
        shell.events.register("post_run_cell", self.check)

    def check(self, *_: object) -> None:
        running = self._shell.active_eventloop
        if not open_windows() or running in _QT_LOOPS:
            self._complained_of = None
        elif not running:
            os.environ.setdefault("QT_API", "pyside6")
            self._shell.enable_gui("qt6")
        elif running != self._complained_of:
            self._complained_of = running
            print(
                f"lapviz: The window can't respond while IPython runs the {running} event loop. "
                "Enter %gui to turn that off, or use lapviz.show(..., block=True).",
                file=sys.stderr,
            )


_watches: dict[int, _IPythonWatch] = {}  # by the id of the shell, which each keeps alive


def attend(window: Window) -> None:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if shell is not None:
        if id(shell) not in _watches:
            _watches[id(shell)] = _IPythonWatch(shell)
        _watches[id(shell)].check()
    elif QApplication.platformName() not in _SCREENLESS:
        _unattended.append(window)
        QTimer.singleShot(0, window, partial(_unattended.remove, window))


@atexit.register
def _hand_over() -> None:
    """A script that ends straight after `show` gets its windows, and waits for them.

    They reopen in a process of their own, since a closing interpreter can start no threads.
    """
    windows = [window for window in _unattended if window in open_windows()]
    if not windows or hasattr(sys, "last_value") or hasattr(sys, "ps1"):
        return
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, f"{place}{SUFFIX}")) for place in range(len(windows))]
        for window, path in zip(windows, paths, strict=True):
            write_workspace(path, window.files.workspace())
            window.close()
        QApplication.processEvents()
        program = "import sys, lapviz.launch; lapviz.launch.resume(sys.argv[1:])"
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with suppress(KeyboardInterrupt):
            subprocess.run([sys.executable, "-c", program, *paths], env=environment, check=False)
