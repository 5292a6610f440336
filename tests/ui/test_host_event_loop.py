"""The window inside other programs, and from one run to the next."""

import gc
import os
import signal
import sys
import threading
import weakref
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QObject, Qt, QTimer

import lapviz
from lapviz.cli import main
from lapviz.storage.workspace import read_workspace
from lapviz.ui import app, find_fonts_offscreen, host_event_loop
from lapviz.ui.shell import saved_layout
from lapviz.ui.view_list import CHAIN


class Shell:
    """As much of IPython's as lapviz uses."""

    def __init__(self):
        self.active_eventloop, self.after_cell = None, []
        self.events = SimpleNamespace(register=lambda _, hook: self.after_cell.append(hook))

    def enable_gui(self, gui):
        self.active_eventloop = gui

    def run_cell(self, gui):
        self.enable_gui(gui)
        for hook in self.after_cell:
            hook(None)


@pytest.fixture
def shell(monkeypatch):
    shell = Shell()
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setenv("QT_API", "pyside6")
    return shell


def test_ipython_keeps_qts_event_loop_while_a_window_is_open(shell, open_window, two_grids):
    window = open_window(two_grids)
    assert shell.active_eventloop == "qt6"
    shell.run_cell(None)  # as %matplotlib inline does
    assert shell.active_eventloop == "qt6"
    window.close()
    shell.run_cell(None)
    assert shell.active_eventloop is None


def test_another_event_loop_is_left_on_and_named_once(shell, open_window, two_grids, capsys):
    shell.enable_gui("tk")
    open_window(two_grids)
    shell.run_cell("tk")
    assert shell.active_eventloop == "tk"
    assert capsys.readouterr().err.count("the tk event loop") == 1


class Cycle:
    def __init__(self, content=None):
        self.itself, self.content = self, content


def test_the_hosts_garbage_is_collected_while_no_events_are_processed(open_window, two_grids):
    open_window(two_grids, wait=False)
    made = [weakref.ref(Cycle()) for _ in range(50_000)]
    assert gc.isenabled()
    assert sum(each() is not None for each in made) < 10_000


def test_a_worker_leaves_qt_objects_for_the_gui_thread_to_destroy(open_window, two_grids, qtbot):
    tasks, destroyers = open_window(two_grids).window_state.reading, []
    doomed = [Cycle(QObject())]
    doomed[0].content.destroyed.connect(
        lambda: destroyers.append(threading.get_ident()), Qt.ConnectionType.DirectConnection
    )
    tasks.start(lambda _: (doomed.clear(), gc.collect()), lambda _: None)
    qtbot.waitUntil(lambda: bool(destroyers))
    assert destroyers == [threading.get_ident()]
    assert (gc.get_debug(), gc.garbage) == (0, [])


def test_ctrl_c_ends_a_blocking_show(open_window, two_grids, request):
    # A run started in the background inherits an ignored SIGINT, and would wait for ever.
    usual = signal.default_int_handler
    inherited = signal.signal(signal.SIGINT, usual)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    QTimer.singleShot(0, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        lapviz.show(two_grids, block=True)
    assert not app.open_windows()
    assert signal.getsignal(signal.SIGINT) is usual


@pytest.mark.parametrize(("platform", "told"), [("win32", True), ("darwin", False)])
def test_the_offscreen_platform_is_told_where_windows_keeps_fonts(monkeypatch, platform, told):
    environment = {"QT_QPA_PLATFORM": "offscreen", "WINDIR": "W"}
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", environment)
        patch.setattr(sys, "platform", platform)
        find_fonts_offscreen()
    assert environment.get("QT_QPA_FONTDIR") == (os.path.join("W", "Fonts") if told else None)


def test_a_script_that_just_ends_hands_its_window_over(open_window, two_grids, monkeypatch):
    handed = []
    monkeypatch.setattr(
        host_event_loop.subprocess,
        "run",
        lambda command, **_: handed.append(read_workspace(command[-1])),
    )
    monkeypatch.delattr(sys, "last_value", raising=False)
    monkeypatch.delattr(sys, "ps1", raising=False)
    monkeypatch.setattr(host_event_loop, "_SCREENLESS", ())
    window = open_window(two_grids, k=4)
    host_event_loop._hand_over()
    assert not handed, "this window has had its events processed"
    host_event_loop.attend(window)
    host_event_loop._hand_over()
    assert np.array_equal(handed[0].data.points, two_grids)
    assert handed[0].settings.k == 4
    assert not window.isVisible()


def test_the_program_remembers_its_panels_but_not_an_examples(open_window, settle, monkeypatch):
    windows = []
    monkeypatch.setattr(app, "run", lambda window: windows.append(window) or 0)

    def start(*words):
        assert main(words) == 0
        settle(windows[-1])
        return windows[-1]

    first = start()
    first.panel_grid.arrange(["data", "matrices"])
    first.close()
    second = start("--example", "grid")
    assert "compare" in second.panel_grid.shown
    second.close()
    third = start()
    assert third.panel_grid.shown == ("data", "matrices")
    third.reset_layout()
    third.close()
    assert saved_layout.recalled_panels() == list(CHAIN)
