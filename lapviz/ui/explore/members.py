"""A line of notable nodes, by name or as pictures. Each can be pointed at and clicked."""

from functools import partial
from html import escape

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from lapviz.analysis.profiles.variables import node_name
from lapviz.base.arrays import Ints
from lapviz.base.wording import quoted
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.bitmaps import from_bytes, thumbnail_size
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import explain, plain_tip

_MEANINGS = {
    "Typical": "The members nearest to the group's mean.",
    "Hubs": "The members with the most weight on edges inside the group.",
    "Bridges": "The members with the most weight on edges that leave the group.",
    "Bridges between clusters": "The nodes with the most weight on edges to other clusters.",
}
_PICTURE_SIDE = 48


class Members(QWidget):
    chosen = Signal(int)  # a node's id

    def __init__(self, title: str, selection: Selection) -> None:
        super().__init__()
        self._title, self._selection = title, selection
        self.names: list[str] = []
        self.pictures: list[QToolButton] = []
        self.label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.label.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse
            | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        explain(self.label, title, _MEANINGS[title])
        self.label.linkActivated.connect(self._choose)
        self.label.linkHovered.connect(self._point_at)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)
        self._layout.addWidget(self.label, 1)
        self.hide()

    def show_nodes(self, data: Dataset, nodes: Ints | None) -> None:
        """None hides the line."""
        for button in self.pictures:
            button.hide()
            button.deleteLater()
        self.pictures = []
        self.setVisible(nodes is not None)
        shown = [] if nodes is None else nodes.tolist()
        self.names = [node_name(data, node) for node in shown]
        style = f"color: {theme.active().accent}; text-decoration: none"
        links = [
            f'<a href="{data.ids[node]}" style="{style}">{escape(quoted(name)[1:-1])}</a>'
            for node, name in zip(shown, self.names, strict=True)
        ]
        listed = "" if data.pictures is not None else ", ".join(links) or "none"
        self.label.setText(f"<b>{self._title}</b>&nbsp; {listed}")
        if data.pictures is not None:
            size = thumbnail_size(data.pictures, _PICTURE_SIDE).toSize()
            for node, name in zip(shown, self.names, strict=True):
                pixmap = QPixmap.fromImage(from_bytes(data.pictures[node]))
                self._add_picture(pixmap, size, name, int(data.ids[node]))

    def _add_picture(self, pixmap: QPixmap, size: QSize, name: str, node: int) -> None:
        button = QToolButton(autoRaise=True)
        button.setIcon(QIcon(pixmap.scaled(size)))
        button.setIconSize(size)
        button.setMinimumWidth(16)
        button.setAccessibleName(name)
        button.setToolTip(plain_tip(name))
        button.clicked.connect(partial(self._choose, str(node)))
        self._layout.addWidget(button)
        self.pictures.append(button)

    def _choose(self, node: str) -> None:
        self.chosen.emit(int(node))

    def _point_at(self, node: str) -> None:
        self._selection.hover(int(node) if node else None)
