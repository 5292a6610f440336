"""A ring around the control that a lesson is talking about."""

from PySide6.QtCore import QEasingCurve, QPoint, QRect, QRectF, Qt, QVariantAnimation
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QWidget

from lapviz.ui.style import theme

_GAP = 4


class Spotlight(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.target: QWidget | None = None
        self._pulse = QVariantAnimation(self, startValue=1.0, endValue=1.0, duration=600)
        self._pulse.setKeyValueAt(0.5, 0.15)
        self._pulse.setLoopCount(3)
        self._pulse.setEasingCurve(QEasingCurve.Type.InOutSine)
        self._pulse.valueChanged.connect(self._fade)
        self._opacity = 1.0
        self.hide()

    def point_at(self, target: QWidget | None) -> None:
        self.target = target
        self._pulse.stop()
        if target is not None:
            self._pulse.start()
        self.follow()

    def follow(self) -> None:
        target, parent = self.target, self.parentWidget()
        self.setVisible(target is not None and target.isVisible())
        if target is None or parent is None or self.isHidden():
            return
        area = QRect(target.mapTo(parent, QPoint()), target.size())
        area.adjust(-_GAP, -_GAP, _GAP, _GAP)
        if area != self.geometry():
            self.setGeometry(area)
            # Only the ring, or each frame of the plot inside would have to be blended with it.
            inside = self.rect().adjusted(_GAP + 2, _GAP + 2, -_GAP - 2, -_GAP - 2)
            self.setMask(QRegion(self.rect()) - QRegion(inside))
        self.raise_()

    def _fade(self, opacity: float) -> None:
        self._opacity = opacity
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.faded(theme.active().spotlight, self._opacity), 2.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.5, 1.5, -1.5, -1.5), 7, 7)
