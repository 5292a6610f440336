"""The tools that edit the data. Each press-to-release is one gesture, and so one undo step."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, QTimer

from lapviz.base.arrays import Floats
from lapviz.data.model.edits import add_points, move_points, remove_nodes
from lapviz.data.model.graph_edits import move_nodes
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.painting.pixel_transform import contains, tight_bounds
from lapviz.ui.plots.mouse_tools import Brush, Lasso, Tool
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.document import Document
from lapviz.ui.state.selection import NO_NODES


class Editing(Tool):
    plot: NodePlot

    def __init__(self, plot: NodePlot, document: Document) -> None:
        super().__init__(plot)
        self.document = document

    @property
    def positions_are_shown(self) -> bool:
        """False if other data arrived in the middle of a gesture."""
        data = self.document.data
        return self.plot.data is data and (
            self.plot.positions is data.points or data.weights is not None
        )

    def within_plot(self, pixels: Floats) -> Floats:
        transform = self.plot.pixel_transform()
        return np.asarray(np.clip(pixels, 1, (transform.width - 1, transform.height - 1)))


class Pen(Editing, Brush):
    """One point for a click, a trail of them for a drag."""

    radius = 3.0
    spacing = 9.0
    action = "drawing"

    def apply(self, centres: Floats) -> None:
        centres = centres[(self.within_plot(centres) == centres).all(axis=1)]
        if len(centres) and self.positions_are_shown:
            data = add_points(self.document.data, self.plot.pixel_transform().to_data(centres))
            self.document.edit(data, self.action, self.gesture)


class Spray(Pen):
    """Scatters points under the brush, and goes on while it is held still."""

    radius = 16.0
    spacing = 6.0
    action = "spraying"

    def __init__(self, plot: NodePlot, document: Document) -> None:
        super().__init__(plot, document)
        self._random = np.random.default_rng(0)
        self._holding = QTimer(plot, interval=70)
        self._holding.timeout.connect(self._spray_in_place)

    def apply(self, centres: Floats) -> None:
        self._holding.start()
        centres = np.repeat(centres, 3, axis=0)
        angle = self._random.uniform(0, 2 * np.pi, len(centres))
        reach = self.radius * self._random.random(len(centres)) ** 0.6
        super().apply(centres + np.column_stack([reach * np.cos(angle), reach * np.sin(angle)]))

    def release(self, pixel: Floats) -> None:
        self._holding.stop()

    def _spray_in_place(self) -> None:
        self.apply(self._last[None])


class Eraser(Editing, Brush):
    spacing = 4.0

    def apply(self, centres: Floats) -> None:
        data = self.document.data
        if self.plot.data is not None and self.plot.data.lineage is data.lineage:
            indices, _ = shared_nodes(data.ids, self.touched(centres))
            if len(indices):
                self.document.edit(remove_nodes(data, indices), "erasing", self.gesture)


class Move(Editing, Lasso):
    """Drags a point, or the selection it belongs to. Away from any point it selects."""

    cursor = Qt.CursorShape.OpenHandCursor

    def press(self, pixel: Floats) -> None:
        self._held = NO_NODES
        node = self.plot.node_at(pixel)
        if node is None or not self.positions_are_shown:
            super().press(pixel)
            return
        selected = self.plot.selection.selected
        self._held = selected if node in selected else np.array([node])
        self._gesture, self._last = object(), self.plot.pixel_transform().to_data(pixel)
        index = self.plot.index_of(node) or 0
        if len(self._held) == 1 and not contains(
            self.plot.pixel_transform().extent, tight_bounds(self.plot.positions[[index]])
        ):
            # Taken by its mark at the border, a far point comes to the hand.
            self._last = self.plot.positions[index]
        self.plot.selection.hover(node)

    def drag(self, pixel: Floats) -> None:
        if not len(self._held):
            super().drag(pixel)
        elif self.positions_are_shown:
            data = self.document.data
            indices, _ = shared_nodes(data.ids, self._held)
            here = self.plot.pixel_transform().to_data(self.within_plot(pixel))
            shift, self._last = here - self._last, here
            if shift.any():
                places = self.plot.positions[indices] + shift
                if data.weights is None:
                    moved = move_points(data, indices, places)
                else:
                    moved = move_nodes(replace(data, layout=self.plot.positions), indices, places)
                self.document.edit(moved, "moving", self._gesture)

    def release(self, pixel: Floats) -> None:
        if not len(self._held):
            super().release(pixel)
