"""The window inside other programs, and from one run to the next."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from lapviz.cli import main
from lapviz.storage.workspace import read_workspace
from lapviz.ui import app, host_event_loop
from lapviz.ui.shell import saved_layout
from lapviz.ui.view_list import CHAIN


@pytest.mark.parametrize(("running", "started"), [(None, ["qt6"]), ("tk", [])])
def test_ipython_gets_qts_event_loop_unless_it_has_one(open_window, monkeypatch, running, started):
    calls = []
    shell = SimpleNamespace(active_eventloop=running, enable_gui=calls.append)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setenv("QT_API", "pyside6")
    open_window()
    assert calls == started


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
