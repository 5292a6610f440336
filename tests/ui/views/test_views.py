"""What holds for every panel in the list."""

import json

import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QWidget

import lapviz
from lapviz.ui.view_list import CHAIN, VIEWS
from tests.ui.driving import choose, click, inked

JUNK = [None, True, -1, 10**30, 0.5, float("nan"), "", "x", [], [[1]], [-5, "a"], {"a": 1}]


def suitable(name):
    for example in ("iris", "chain", "faces"):
        if not VIEWS[name].unsuited(data := lapviz.example(example)):
            return data
    raise AssertionError(name)


@pytest.mark.parametrize("name", VIEWS)
def test_a_view_draws_fits_and_survives_any_saved_value(open_window, settle, name):
    window = open_window(suitable(name))
    window.board.bring(name)
    panel, memory = window.board.panel(name), window.bench.memory
    panel.options_button.setChecked(True)
    settle(window)
    assert inked(panel.plot) > 100
    assert (window.width(), window.height()) == (1366, 740)
    for widget in panel.findChildren(QWidget):
        if widget.isVisible() and isinstance(widget, QAbstractButton | QComboBox):
            assert widget.visibleRegion().boundingRect() == widget.rect()
            assert widget.accessibleName()
            assert widget.toolTip()
        if type(widget).__module__.startswith("lapviz") and not isinstance(widget, QLabel):
            own = {key for key, value in vars(widget).items() if not callable(value)}
            assert not own & set(dir(QWidget)), "Qt would call this as a virtual method"

    saved = json.loads(json.dumps(memory.capture()))
    keys = [key for key in memory.names() if key.split(".")[0] in (name, "focus")]
    for junk in JUNK:
        memory.apply(dict.fromkeys(keys, junk))
        settle(window)
        panel.grab()
        assert window.status.error is None
    memory.restore(saved)
    settle(window)
    assert memory.capture() == saved


def test_the_title_switches_the_view_and_a_hidden_view_asks_for_nothing(window, settle):
    choose(window.board.clusters.heading, "The cut")
    settle(window)
    assert window.board.shown == (*CHAIN[:5], "cut")
    assert window.board.clusters.isHidden()
    choose(window.board.panel("cut").heading, "Clusters")
    settle(window)
    assert window.board.shown == CHAIN
    assert "Cut" not in str(window.bench.live.request.queries)


def test_a_view_gives_way_to_data_that_it_cannot_show(window, settle):
    window.board.bring("confusion")
    click(window.board.data.clear_button)
    settle(window)
    assert window.board.shown == CHAIN
