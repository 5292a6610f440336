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
    window.panel_grid.bring(name)
    panel, view_options = window.panel_grid.panel(name), window.window_state.view_options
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

    saved = json.loads(json.dumps(view_options.capture()))
    keys = [key for key in view_options.names() if key.split(".")[0] in (name, "focus")]
    for junk in JUNK:
        view_options.apply(dict.fromkeys(keys, junk))
        settle(window)
        panel.grab()
        assert window.status.error is None
    view_options.restore(saved)
    settle(window)
    assert view_options.capture() == saved


def test_the_title_switches_the_view_and_a_hidden_view_asks_for_nothing(window, settle):
    choose(window.panel_grid.clusters.heading, "The cut")
    settle(window)
    assert window.panel_grid.shown == (*CHAIN[:5], "cut")
    assert window.panel_grid.clusters.isHidden()
    choose(window.panel_grid.panel("cut").heading, "Clusters")
    settle(window)
    assert window.panel_grid.shown == CHAIN
    assert "Cut" not in str(window.window_state.live.request.queries)


def test_a_view_gives_way_to_data_that_it_cannot_show(window, settle):
    window.panel_grid.bring("confusion")
    click(window.panel_grid.data.clear_button)
    settle(window)
    assert window.panel_grid.shown == CHAIN
