from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent, QFontInfo
from PySide6.QtWidgets import QApplication

import lapviz


def test_a_right_click_on_any_title_opens_the_menu(window):
    for panel in window.panel_grid.panels:
        place, heading = QPoint(9, 9), panel.heading
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, heading.mapToGlobal(place))
        QApplication.sendEvent(heading, event)
        menu = QApplication.activePopupWidget()
        assert menu.actions()[0].text() == "&Copy as picture", panel.name
        menu.close()


def test_type_grows_in_an_enlarged_panel_and_for_presenting(open_window, qtbot):
    window = open_window(lapviz.example("chain"))
    panel = window.panel_grid.embedding

    def sizes():
        """Of the axes' numbers and of the names, in pixels on the screen."""
        QApplication.processEvents()
        panel.plot.grab()
        magnified = panel.plot.view.height() / panel.plot.pixel_transform().height
        ticks = QFontInfo(panel.plot.getAxis("left").style["tickFont"]).pixelSize()
        return ticks, panel.plot.names.written[0][0].height() * magnified

    usual = sizes()
    window.panel_grid.enlarge(panel)
    assert all(new >= 1.15 * old for new, old in zip(sizes(), usual, strict=True))
    window.panel_grid.enlarge(None)
    assert sizes() == usual
    window.presenter.toggle()
    assert all(new >= 1.15 * old for new, old in zip(sizes(), usual, strict=True))
