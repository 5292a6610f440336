"""The map's slider, with the pictures that it passes named beneath it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent

from lapviz.analysis.model.embeddings import SPREAD_LANDMARKS, USUAL_SPREAD
from lapviz.ui.style import theme
from lapviz.ui.widgets.sliders import NumberControl


class SpreadControl(NumberControl):
    def __init__(self) -> None:
        tip = "How hard the nodes push each other away, against the pull of the edges."
        super().__init__("Spread", tip, (0, 1))
        self.slider.marks = tuple(round(at * self.slider.maximum()) for at in SPREAD_LANDMARKS)
        self.setContentsMargins(0, 0, 0, self.fontMetrics().height() - 1)

    def show_setting(self, value: float | None) -> None:
        self.show_value(USUAL_SPREAD if value is None else value)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        with QPainter(self) as painter:
            painter.setPen(theme.active().muted)
            for mark, name in zip(self.slider.marks, SPREAD_LANDMARKS.values(), strict=True):
                width, height = metrics.horizontalAdvance(name) + 2, metrics.height()
                left = self.slider.x() + self.slider.pixel_of(mark) - width / 2
                box = QRectF(left, self.height() - height, width, height)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)
