from collections import Counter

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu

from tests.ui.driving import SHIFT, click, key

TAB, SPACE = Qt.Key.Key_Tab, Qt.Key.Key_Space


def test_tab_goes_once_round_the_window_as_it_is_laid_out(window):
    stops = []
    key(window, TAB)
    while window.focusWidget() not in stops:
        stops.append(window.focusWidget())
        key(window, TAB)
    assert window.focusWidget() is stops[0] is window.constraint.buttons["generalized"]
    key(window, Qt.Key.Key_Backtab, SHIFT)
    assert window.focusWidget() is stops[-1]
    visited = []
    for panel in window.panel_grid.panels:
        inside = [stop for stop in stops if panel.isAncestorOf(stop)]
        visited += inside
        top = inside[: inside.index(panel.enlarge_button) + 1]
        across = [stop.mapTo(window, QPoint()).x() for stop in top]
        assert across == sorted(across)
    assert visited == stops[3:]


def test_arrows_and_space_work_the_control_that_tab_reached(window):
    key(window, TAB)
    key(window, Qt.Key.Key_Left)
    assert window.window_state.document.settings.constraint == "ordinary"
    key(window, TAB)
    key(window, SPACE)
    assert "compare" in window.panel_grid.shown
    assert not window.window_state.heat.clock.playing


def test_space_plays_the_heat_after_the_focused_control_has_gone(window):
    click(window.panel_grid.clusters.count.slider)
    click(window.panel_grid.heat.enlarge_button)
    key(window, SPACE)
    assert window.window_state.heat.clock.playing


def test_no_key_has_two_meanings(window):
    keys = [each for action in window.findChildren(QAction) for each in action.shortcuts()]
    keys += [each.key() for each in window.findChildren(QShortcut) if each.parent() is window]
    groups = [keys]
    for menu in window.menus.findChildren(QMenu):
        menu.aboutToShow.emit()
        groups.append([QKeySequence.mnemonic(action.text()) for action in menu.actions()])
    for group in groups:
        counts = Counter(each.toString() for each in group if not each.isEmpty())
        assert [name for name, count in counts.items() if count > 1] == []
