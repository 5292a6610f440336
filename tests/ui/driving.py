"""Drives a window as a user does: events enter through the window system's path."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from lapviz.ui.painting.canvas import Canvas

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


def locate(widget, pixel=None):
    """A plot's pixel (or a widget's, or else its centre) in its window."""
    if pixel is None:
        point = widget.rect().center()
    elif isinstance(widget, Canvas):
        point = (widget.view.scenePos() + QPointF(*map(float, pixel))).toPoint()
    else:
        point = QPoint(*map(round, pixel))
    assert widget.isVisible()
    window = widget.window()
    # QTest can't send an event from outside the window.
    inside = np.subtract(window.size().toTuple(), 1)
    x, y = np.clip(widget.mapTo(window, point).toTuple(), 1, inside)
    return window.windowHandle(), QPoint(int(x), int(y))


def move(widget, pixel=None):
    QTest.mouseMove(*locate(widget, pixel))


def press(widget, pixel=None, button=LEFT, modifier=PLAIN):
    move(widget, pixel)
    handle, point = locate(widget, pixel)
    QTest.mousePress(handle, button, modifier, point)


def release(widget, pixel=None, button=LEFT, modifier=PLAIN):
    handle, point = locate(widget, pixel)
    QTest.mouseRelease(handle, button, modifier, point)


def click(widget, pixel=None):
    handle, point = locate(widget, pixel)
    QTest.mouseMove(handle, point)
    QTest.mouseClick(handle, LEFT, PLAIN, point)


def drag(widget, path, button=LEFT, modifier=PLAIN):
    # Located beforehand: the hand goes on even if the widget moves or hides meanwhile.
    (handle, point), *rest = [locate(widget, pixel) for pixel in path]
    QTest.mousePress(handle, button, modifier, point)
    for _, point in rest:
        QTest.mouseMove(handle, point)
    QTest.mouseRelease(handle, button, modifier, point)


def key(window, code, modifier=PLAIN):
    QTest.keyClick(window.windowHandle(), code, modifier)


def undo(window):
    key(window, Qt.Key.Key_Z, CONTROL)


def choose(choice, title):
    """Open a drop-down list and pick an entry with the keyboard."""
    steps = choice.findText(title) - choice.currentIndex()
    assert choice.findText(title) >= 0
    click(choice)
    for _ in range(abs(steps)):
        QTest.keyClick(choice.view(), Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
    QTest.keyClick(choice.view(), Qt.Key.Key_Return)


def type_number(control, text):
    click(control.box)
    control.box.selectAll()
    QTest.keyClicks(control.box, text)
    QTest.keyClick(control.box, Qt.Key.Key_Return)


def pixels_of(plot):
    return plot.pixel_transform().to_pixels(plot.positions)


def box_around(pixels, margin=4):
    (left, top), (right, bottom) = pixels.min(axis=0) - margin, pixels.max(axis=0) + margin
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def picture(widget):
    """(height, width, 3) as it is on the screen; of a plot, its plotting area."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    rgb = np.array(image.constBits()).reshape(image.height(), -1, 4)[:, :, :3].astype(int)
    if isinstance(widget, Canvas):
        corner = widget.view.scenePos()
        rgb = rgb[round(corner.y()) :, round(corner.x()) :][: int(widget.view.height())]
    return rgb


def colours_at(plot, pixels):
    x, y = np.atleast_2d(pixels).astype(int).T
    return picture(plot)[y, x]


def node_colours(plot):
    return colours_at(plot, pixels_of(plot))


def inked(plot):
    """How many pixels differ from the background."""
    rgb = picture(plot)
    return int((np.abs(rgb - np.median(rgb, axis=(0, 1))).sum(axis=2) > 30).sum())
