import gc
import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QWidget

import lapviz
from lapviz.analysis.pipeline import Pipeline
from lapviz.ui.compute.worker import stop_all_workers
from lapviz.ui.files.dialogs import Dialogs
from lapviz.ui.style import theme


@pytest.fixture(scope="session")
def qapp_cls(qapp_cls):
    qapp_cls.setStyle("Fusion")
    return qapp_cls


@pytest.fixture
def questions():
    """A test that names this fixture gets the real question about unsaved work."""


@pytest.fixture(autouse=True)
def discard_unasked(request, monkeypatch):
    if "questions" not in request.fixturenames:
        monkeypatch.setattr(Dialogs, "ask_about_unsaved", lambda self, save, discard: discard())


@pytest.fixture
def settle(qtbot):
    def wait(window):
        plot = window.panel_grid.embedding.plot

        def at_rest():
            # Qt lays out one level at a time, and a plot that is about to grow has other pixels.
            before = None
            while before != (boxes := [each.geometry() for each in window.findChildren(QWidget)]):
                before = boxes
                QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            return not window.busy and not plot.gliding

        qtbot.waitUntil(at_rest, timeout=60_000)
        return window.result

    return wait


@pytest.fixture
def open_window(qtbot, settle):
    windows = []

    def open_one(data=None, wait=True, **settings):
        window = lapviz.show(data, **settings)
        windows.append(window)
        window.showNormal()
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.activateWindow()
        if wait:
            settle(window)
        return window

    yield open_one
    for window in windows:
        window.close()
    assert stop_all_workers(wait_ms=20_000), "a worker thread outlived its window"
    assert gc.isenabled()
    # A closed window that lived on would slow each later change of style, and keep its dialogs.
    for window in windows:
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    theme.activate(theme.LIGHT)


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def two_grids():
    """Two 5 × 5 lattices far apart, slightly irregular so that no distances tie."""
    grid = np.indices((5, 5)).reshape(2, -1).T.astype(float)
    points = np.vstack([grid, grid + np.array([9.0, 0.0])])
    return points + np.random.default_rng(0).uniform(-0.1, 0.1, points.shape)


class Gate:
    """Holds the worker at the start of the pipeline, as a slow solve would."""

    def __init__(self):
        self.reached, self.opened = threading.Event(), threading.Event()
        self.interruptible = True
        self.requests = []

    def wait(self, settings, monitor):
        self.requests.append(settings)
        self.reached.set()
        while not self.opened.wait(0.005):
            if self.interruptible:
                monitor.report("Holding", 0.5)


@pytest.fixture
def gate(window, monkeypatch):
    gate, stages = Gate(), Pipeline.stages

    def held(self, data, settings, *, monitor, **options):
        gate.wait(settings, monitor)
        # Unwatched if uninterruptible, so that it really delivers its stale results.
        watch = {"monitor": monitor} if gate.interruptible else {}
        yield from stages(self, data, settings, **options, **watch)

    monkeypatch.setattr(Pipeline, "stages", held)
    yield gate
    gate.opened.set()
