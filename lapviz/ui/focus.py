"""What the user is pointing at. Shared by all plots, so a point is the same point in each."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from lapviz.spectral.arrays import Ints

NO_NODES: Ints = np.empty(0, dtype=np.int64)


class Focus(QObject):
    """Nodes are named by id, which survives drawing and erasing."""

    hover_changed = Signal()
    selection_changed = Signal()
    # The part of the data plane zoomed to, as (left, right, bottom, top); None for all of it.
    zoomed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.hovered: int | None = None
        self.selected = NO_NODES

    def hover(self, node: int | None) -> None:
        if node != self.hovered:
            self.hovered = node
            self.hover_changed.emit()

    def select(self, nodes: Ints) -> None:
        if not np.array_equal(nodes, self.selected):
            self.selected = nodes
            self.selection_changed.emit()

    def clear(self) -> None:
        self.hover(None)
        self.select(NO_NODES)
