"""What the user is pointing at. Shared by all plots, so a point is the same point in each."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Bools, Ints
from lapviz.ui.state.view_options import checked

NO_NODES: Ints = np.empty(0, dtype=np.int64)
FIRST_ANGLES = (-0.3, 1.45)  # nearly from above, where a Swiss roll shows as a wound band


class Selection(QObject):
    """Nodes are named by id, which survives drawing and erasing."""

    hover_changed = Signal()
    selection_changed = Signal()
    # The part of the data plane zoomed to, as (left, right, bottom, top); None for all of it.
    zoomed = Signal(object)
    turned = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.hovered: int | None = None
        self.hovered_edge: tuple[int, int] | None = None
        self.selected = NO_NODES
        self.extent: tuple[float, ...] | None = None  # as last `zoomed`
        self.angles = FIRST_ANGLES  # turn and tilt of 3-D data, in radians
        self._mask: Memo[Bools] = Memo()
        self.zoomed.connect(self._note_zoom)

    def keep_in(self, keep: Callable[..., None]) -> None:
        """`keep` is that of `ViewOptions`."""
        keep("focus.selected", lambda: self.selected.tolist(), self._put_selection)
        keep("focus.zoom", lambda: self.extent and list(self.extent), self._put_zoom, late=True)
        keep("focus.angles", lambda: list(self.angles), self._put_angles)

    def hover(self, node: int | None) -> None:
        if node != self.hovered:
            self.hovered = node
            self.hover_changed.emit()

    def hover_edge(self, edge: tuple[int, int] | None) -> None:
        if edge != self.hovered_edge:
            self.hovered_edge = edge
            self.hover_changed.emit()

    def select(self, nodes: Ints) -> None:
        if not np.array_equal(nodes, self.selected):
            self.selected = nodes
            self.selection_changed.emit()

    def among(self, ids: Ints) -> Bools:
        """Which of these nodes are selected. All who ask share one array, so don't change it."""
        return self._mask.get((ids, self.selected), None, lambda: np.isin(ids, self.selected))

    def turn_to(self, turn: float, tilt: float) -> None:
        if (turn, tilt) != self.angles:
            self.angles = turn, tilt
            self.turned.emit()

    def clear(self) -> None:
        self.turn_to(*FIRST_ANGLES)
        self.hover(None)
        self.hover_edge(None)
        self.select(NO_NODES)
        self.extent = None

    def _note_zoom(self, extent: tuple[float, ...] | None) -> None:
        self.extent = extent

    def _put_selection(self, nodes: Any) -> None:
        self.select(np.unique(np.array(list(nodes), dtype=np.int64)))

    def _put_angles(self, angles: Any) -> None:
        turn, tilt = angles
        self.turn_to(checked(turn), checked(tilt, -np.pi / 2, np.pi / 2))

    def _put_zoom(self, extent: Any) -> None:
        if extent is not None:
            left, right, bottom, top = extent = tuple(float(side) for side in extent)
            if not (1e-250 < right - left < 1e301 and 1e-250 < top - bottom < 1e301):
                raise ValueError(extent)
        self.zoomed.emit(extent)
