"""What the window holds for the moment that the numerical libraries take to load."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS


class Placeholder(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme.active(), self.fontMetrics().height()
        panel_grid = QRectF(self.rect()).adjusted(3, 28, -3, -2 * line - 6)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(QColor(colours.card))
            for place, name in enumerate(CHAIN):
                row, column = divmod(place, 3)
                card = QRectF(0, 0, panel_grid.width() / 3, panel_grid.height() / 2)
                card.moveTo(
                    panel_grid.x() + column * card.width(), panel_grid.y() + row * card.height()
                )
                painter.setPen(colours.border)
                painter.drawRoundedRect(card.adjusted(3.5, 3.5, -3.5, -3.5), 8, 8)
                painter.setPen(colours.muted)
                painter.drawText(card, Qt.AlignmentFlag.AlignCenter, VIEWS[name].title)
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(self.rect().adjusted(0, 0, -12, -10), corner, "Starting…")
