"""A heading for a part of a panel."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent

from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Caption


class Title(Caption):
    """Like a caption, it never asks for more room."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            font = painter.font()
            font.setWeight(QFont.Weight.DemiBold)
            painter.setFont(font)
            painter.setPen(theme.active().text)
            metrics = painter.fontMetrics()
            text = metrics.elidedText(self.text, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)
