"""Opens every example, view and lesson step with an installed lapviz: python -P tests/installed.py

It needs nothing but lapviz's own dependencies, and refuses to run on this checkout's source.
"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import lapviz
from lapviz.data.examples import EXAMPLES
from lapviz.ui.lessons.controller import builtin_lessons
from lapviz.ui.view_list import VIEWS


def check(window, what):
    while window.busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.grab()
    assert window.status.error is None, f"{what}: {window.status.error!r}"
    assert window.result is not None, what


def main():
    assert Path(lapviz.__file__).parents[1] != Path(__file__).resolve().parents[1]
    window = lapviz.show()
    sys.excepthook = lambda kind, error, trace: window.window_state.complained.emit(error)
    for name in VIEWS:
        window.panel_grid.bring(name)
        check(window, name)
    for name in EXAMPLES:
        window.window_state.opener.open_example(name)
        check(window, name)
        assert window.result.data.name == name
    assert builtin_lessons(), "the lessons were not packed"
    for number, lesson in enumerate(builtin_lessons()):
        window.lessons.play_builtin(number)
        for step in lesson.steps:
            check(window, step.title)
            for _ in range(1 + bool(step.prediction.question)):
                window.lessons.turn(forward=True)
    window.close()
    print(f"Opened {len(EXAMPLES)} examples and {len(builtin_lessons())} lessons from the install.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LAPVIZ_HOME"]:
        try:
            main()
        finally:
            sys.excepthook = sys.__excepthook__
