"""The embedding as a map of pictures, with a film strip of those along a path."""

from typing import Any

import numpy as np
from PySide6.QtGui import QResizeEvent

from lapviz.base.arrays import Ints
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.state.selection import NO_NODES
from lapviz.ui.state.view_options import checked
from lapviz.ui.views.embedding.film_strip import FilmStrip
from lapviz.ui.views.embedding.panel import EmbeddingPanel
from lapviz.ui.views.embedding.picture_plot import PicturePlot
from lapviz.ui.widgets.controls import IconButton, explain, row
from lapviz.ui.widgets.sliders import NumberControl

_LONGEST_PATH = 1000


class PicturesPanel(EmbeddingPanel):
    plot: PicturePlot
    edges_at_first = False

    def make_plot(self) -> PicturePlot:
        return PicturePlot(self.window_state.selection)

    def build(self) -> None:
        super().build()
        # Nodes and not places, so that it follows them when the embedding changes.
        self.path: Ints = NO_NODES
        self.strip = FilmStrip(self.window_state.selection)
        explain(
            self.strip, "Film strip", "The pictures along the path, from its start to its arrow."
        )
        self.strip.changed.connect(self.plot.show_path)
        self.plot.path_drawn.connect(self._take_path)
        self.close_strip = IconButton("close", "Close the film strip", "Remove the path.")
        self.close_strip.clicked.connect(lambda: self._take_path(NO_NODES))
        self._strip_row = row(self.strip, self.close_strip)
        self._pictures.addWidget(self._strip_row)
        self._strip_row.hide()
        self.magnification = NumberControl(
            "Picture size", "Smaller pictures leave room for more of them.", (0.5, 3)
        )
        self.magnification.show_value(1.0)
        self.magnification.changed.connect(self._magnify)
        self.add_options(self.magnification)
        self.remember("size", self.magnification)
        self.landmarks["strip"] = self.strip
        self.remember_value("path", lambda: self.path.tolist(), self._put_path)

    def start_over(self) -> None:
        super().start_over()
        self._take_path(NO_NODES)

    def clear(self) -> None:
        super().clear()
        self.strip.show_path(None, NO_NODES)

    def draw(self, snapshot: Snapshot) -> None:
        super().draw(snapshot)
        self.strip.show_path(snapshot.data, self.path)
        if snapshot.settings.dimensions < 3:
            self.caption.set_text(f"{self.caption.text}  ·  drag a path for a film strip")

    def hide_controls(self) -> None:
        super().hide_controls()
        self.close_strip.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._strip_row.setFixedHeight(max(self.height() // 9, 38))

    def _magnify(self, value: float) -> None:
        self.plot.magnification = self.magnification.within_span(value)
        self.magnification.show_value(self.plot.magnification)
        self.plot.redraw()

    def _put_path(self, nodes: Any) -> None:
        if not isinstance(nodes, list | tuple) or len(nodes) > _LONGEST_PATH:
            raise ValueError(nodes)
        self._take_path(np.array([checked(node, 0, 2**53) for node in nodes], dtype=np.int64))

    def _take_path(self, nodes: Ints) -> None:
        self.path = nodes
        self._strip_row.setVisible(len(nodes) > 0)
        self.strip.show_path(self.plot.data, nodes)
