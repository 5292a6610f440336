from PySide6.QtCore import Qt

from lapviz.ui.style import theme
from tests.ui.driving import key, move, pixels_of


def test_presenting_magnifies_and_keeps_the_keys_and_the_mouse(window, settle, qtbot):
    plot = window.panel_grid.heat.plot
    plain = window.panel_grid.heat.caption.fontMetrics().height()
    key(window, Qt.Key.Key_F5)
    for step in "12456":
        key(window, Qt.Key[f"Key_{step}"])
    settle(window)
    assert window.isFullScreen()
    assert window.panel_grid.shown == ("heat",)
    assert window.menus.isHidden()
    scale = theme.active().scale
    if window.screen().size().width() > 1000:
        assert window.panel_grid.heat.caption.fontMetrics().height() > 1.3 * plain
    move(plot, pixels_of(plot)[17] * scale)
    assert window.window_state.selection.hovered == 17
    key(window, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: window.window_state.heat.clock.time > 0)
    key(window, Qt.Key.Key_Escape)
    assert not window.isFullScreen()
    assert theme.active() is theme.LIGHT
    assert window.panel_grid.heat.caption.fontMetrics().height() == plain
