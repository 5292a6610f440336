"""A sentence that explains what a panel shows just now."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from lapviz.ui.painting.canvas import small_font
from lapviz.ui.widgets.controls import explain


class Explanation(QLabel):
    """Plain text with room for two lines, so that changing it moves nothing."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setFont(small_font(self))
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def say(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            explain(self, text, text)

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().lineSpacing() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def heightForWidth(self, width: int) -> int:
        """A third line, where the panel is too narrow for two."""
        return max(super().heightForWidth(width), self.sizeHint().height())
