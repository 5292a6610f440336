"""Reads and clicks the cells of the pane's tables."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.ui.driving import LEFT, PLAIN, click, locate


def headers(view):
    model, across = view.model(), view.horizontalHeader().orientation()
    return [model.headerData(place, across) for place in range(model.columnCount())]


def column(view, header):
    model, place = view.model(), headers(view).index(header)
    return [model.index(row, place).data() for row in range(model.rowCount())]


def cell_centre(view, row, header):
    QApplication.processEvents()  # for a layout that is due
    return view.visualRect(view.model().index(row, headers(view).index(header))).center()


def click_cell(view, row, header, modifier=PLAIN):
    handle, point = locate(view.viewport(), cell_centre(view, row, header).toTuple())
    QTest.mouseClick(handle, LEFT, modifier, point)


def click_header(view, header):
    click(view.horizontalHeader().viewport(), (cell_centre(view, 0, header).x(), 8))


def type_text(text):
    QTest.keyClicks(QApplication.focusWidget(), text)
