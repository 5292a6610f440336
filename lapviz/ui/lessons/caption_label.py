"""A paragraph of a lesson, with its formulas typeset."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from lapviz.ui.style.formulas import typeset
from lapviz.ui.style.latex import Ink

_NARROWEST = 100  # pixels; less means that it has not been laid out yet


class CaptionLabel(QLabel):
    """It is hidden while it has nothing to say."""

    def __init__(self, style: str) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setObjectName(style)
        policy = self.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        self.setSizePolicy(policy)
        self.words = ""
        self.hide()

    def say(self, words: str) -> None:
        if words != self.words:
            self.words = words
            self.setAccessibleDescription(words)
            self._typeset()
            self.setVisible(bool(words))

    def _typeset(self) -> None:
        colour = self.palette().color(self.foregroundRole()).name()
        width = max(self.contentsRect().width() - 8, _NARROWEST)
        html = typeset(self.words, Ink(self.font(), colour, width, self.devicePixelRatioF()))
        # Extra spacing would be multiplied by the height of a matrix.
        html = html if "<img" in html else f'<p style="line-height: 112%">{html}</p>'
        if html != self.text():
            self.setText(html)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._typeset()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.PaletteChange) and self.text():
            self._typeset()
