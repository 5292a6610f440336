"""Covers a panel until the student has made a prediction."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from lapviz.ui.panel.panel import Panel
from lapviz.ui.style import theme

_MARGIN = 5


class Veil(QWidget):
    def __init__(self, panel: Panel) -> None:
        super().__init__(panel)
        self._panel = panel
        self.setAccessibleName("Hidden until you predict")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        panel.installEventFilter(self)
        self.hide()

    def cover(self, covered: bool) -> None:
        self.setVisible(covered)
        if covered:
            panel = self._panel
            top = panel.heading.mapTo(panel, QPoint(0, panel.heading.height())).y() + 2
            self.setGeometry(panel.rect().adjusted(_MARGIN, top, -_MARGIN, -_MARGIN + 2))
            self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.cover(not self.isHidden())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.active()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.card))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.control))
            painter.drawRoundedRect(self.rect().adjusted(2, 2, -2, -3), 6, 6)
            painter.setPen(colours.muted)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.accessibleName())
