"""What the benchmarks of the window share."""

import gc
import os
import sys
import tempfile
import time

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

import lapviz
from lapviz.ui.painting.frame_budget import FrameBudget
from lapviz.ui.plots.node_plot import NodePlot

if not os.environ.get("DISPLAY") and sys.platform == "linux":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
scratch = tempfile.TemporaryDirectory()
os.environ["LAPVIZ_HOME"] = scratch.name


def run_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    ticks = QTimer(interval=2)
    ticks.start()
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still waiting after {seconds} s.")
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def paint():
    # Twice: a plot asks for its painting only once it has heard of the change.
    QApplication.processEvents()
    QApplication.processEvents()


def is_sharp(window):
    """Whether no plot is making do with an earlier picture."""
    return not FrameBudget.of(window).waiting


def settle(window):
    run_until(lambda: not window.busy)
    plots = window.findChildren(NodePlot)
    run_until(lambda: not window.busy and not any(plot.gliding for plot in plots))
    paint()
    run_until(lambda: is_sharp(window))


def open_window(data=None, **settings):
    window = lapviz.show(data, **settings)
    window.showNormal()
    window.resize(1366, 740)
    run_until(window.windowHandle().isExposed)
    settle(window)
    gc.freeze()  # as the program does once it has started
    return window


def print_table(heads, rows):
    print("|", " | ".join(heads), "|\n" + "|---" * len(heads) + "|")
    for cells in rows:
        print("|", " | ".join(cells), "|", flush=True)
    print()


def ms(seconds):
    return f"{1000 * seconds:.0f} ms"
