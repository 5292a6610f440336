"""A pop-up list, for hundreds of entries, that typing narrows down."""

from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QListView, QVBoxLayout, QWidget

from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import explain

_WIDTH = 230
_MOST_LINES = 12
_MOVING = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class SearchList(QFrame):
    chosen = Signal(str)  # the entry's key

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setObjectName("popup")
        self._titles: Mapping[str, str] = {}
        self._matches: list[str] = []
        self._model = QStringListModel(self)
        self.box = QLineEdit(placeholderText="Type to find a column")
        explain(self.box, "Find a column", "Type any part of its name, then press Enter.")
        self.listing = QListView(uniformItemSizes=True)
        self.listing.setModel(self._model)
        self.listing.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.listing.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(3)
        layout.addWidget(self.box)
        layout.addWidget(self.listing)
        self.box.textChanged.connect(self._narrow)
        self.box.returnPressed.connect(lambda: self._take(self.listing.currentIndex()))
        self.listing.clicked.connect(self._take)

    def open(self, titles: Mapping[str, str], anchor: QWidget) -> None:
        """`titles` by key. It opens under the first line of `anchor`, and stays on the screen."""
        self._titles = titles
        self.box.clear()
        self._narrow("")
        self.ensurePolished()
        line = self.listing.sizeHintForRow(0)
        height = min(len(titles), _MOST_LINES) * line + self.box.sizeHint().height() + 24
        self.resize(round(_WIDTH * theme.active().scale), height)
        corner, screen = anchor.mapToGlobal(anchor.rect().topLeft()), anchor.screen().geometry()
        self.move(
            max(min(corner.x(), screen.right() - self.width()), screen.left()),
            max(min(corner.y() + line, screen.bottom() - self.height()), screen.top()),
        )
        self.show()
        self.box.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MOVING:
            self.listing.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _narrow(self, text: str) -> None:
        """The very name first, then those that start with it, then those that hold it."""
        wanted = text.strip().casefold()
        folded = ((key, title.casefold()) for key, title in self._titles.items())
        ranks = {
            key: (title != wanted, not title.startswith(wanted))
            for key, title in folded
            if wanted in title
        }
        self._matches = sorted(ranks, key=ranks.__getitem__)
        self._model.setStringList([self._titles[key] for key in self._matches])
        self.listing.setCurrentIndex(self._model.index(0))

    def _take(self, index: QModelIndex) -> None:
        if index.isValid():
            self.close()
            self.chosen.emit(self._matches[index.row()])
