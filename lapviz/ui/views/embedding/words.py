"""The embedding as a map of words, with a search for one and its neighbours."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QToolButton

from lapviz.analysis.diagnostics.node_search import NameIndex, strongest_neighbours
from lapviz.analysis.model.memo import Memo
from lapviz.base.wording import quoted
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.pixel_transform import Extent, bounds
from lapviz.ui.state.selection import NO_NODES
from lapviz.ui.views.embedding.panel import EmbeddingPanel
from lapviz.ui.views.embedding.word_plot import WordPlot
from lapviz.ui.widgets.actions import native_keys
from lapviz.ui.widgets.controls import explain

_NEIGHBOURS = 8


class WordsPanel(EmbeddingPanel):
    plot: WordPlot
    edges_at_first = False

    def make_plot(self) -> WordPlot:
        return WordPlot(self.window_state.selection)

    def build(self) -> None:
        super().build()
        self.found: list[str] = []  # the word that the search found, then its neighbours
        self._index: Memo[NameIndex] = Memo()
        self._close_up: Extent | None = None  # the zoom that the search chose
        self._about = ""
        prompt = f"Find ({native_keys('Ctrl+F')})"
        self.search = QLineEdit(placeholderText=prompt, maxLength=200)
        self.search.setClearButtonEnabled(True)
        explain(
            self.search,
            "Find a word",
            "Zoom to a word, and mark the words it is most strongly joined to. "
            "You can also click one in the map.",
        )
        for button in self.search.findChildren(QToolButton):
            explain(button, "Clear the search", "Clear the search, and show all words again.")
        self.search.setFixedWidth(self.fontMetrics().horizontalAdvance(prompt) + 34)
        self.search.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.search.textEdited.connect(self._look_up)
        self.search.returnPressed.connect(self._look_up)
        self.search.returnPressed.connect(self.search.clearFocus)
        self.add_to_header(self.search)
        self.plot.node_clicked.connect(self._look_up_node)
        self.landmarks["search"] = self.search
        self.remember_value("search", self.search.text, self._put_search, late=True)

    def start_over(self) -> None:
        super().start_over()
        self.search.clear()
        self.found = []

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return *super().parts(snapshot), snapshot.graph, snapshot.data

    def draw(self, snapshot: Snapshot) -> None:
        following = self._is_close_up
        super().draw(snapshot)
        self._about = self.caption.text
        self._mark(snapshot, zoom=following)

    @property
    def _is_close_up(self) -> bool:
        return self.plot.held is not None and self.plot.held == self._close_up

    def _put_search(self, text: Any) -> None:
        if not isinstance(text, str):
            raise TypeError(text)
        self.search.setText(text)
        # A zoom that was saved with it stays.
        self._look_up(zoom=self.plot.held is None or self._is_close_up)

    def _look_up_node(self, node: int) -> None:
        data, index = self.plot.data, self.plot.index_of(node)
        if data is not None and data.names is not None and index is not None:
            self.search.setText(str(data.names[index]))
            self._look_up(zoom=False)

    def _look_up(self, *_: object, zoom: bool = True) -> None:
        if self.drawn is not None:
            self._mark(self.drawn, zoom)

    def _mark(self, snapshot: Snapshot, zoom: bool) -> None:
        names, wanted, graph = snapshot.data.names, self.search.text().strip(), snapshot.graph
        marked, caption = NO_NODES, f"{self._about}  ·  scroll to zoom in for more names"
        if wanted and names is not None and graph is not None:
            node = self._index.get((names,), None, lambda: NameIndex(names)).find(wanted)
            caption = f"No name here contains {quoted(wanted)}"
            if node is not None:
                marked = np.append(node, strongest_neighbours(graph.weights, node, _NEIGHBOURS))
        self.found = [] if names is None else [str(name) for name in names[marked]]
        if self.found:
            word, *others = (" ".join(name.split()) for name in self.found)
            caption = f"{quoted(word)} is " + (
                f"joined most to {', '.join(others)}" if others else "joined to nothing"
            )
        self.caption.set_text(caption)
        self.plot.mark(marked)
        if zoom and len(marked):
            self._close_in()
        elif self._is_close_up and not len(marked):
            self.plot.fit()

    def _close_in(self) -> None:
        left, right, bottom, top = bounds(self.plot.positions[self.plot.marked])
        whole = bounds(self.plot.positions)
        # A lone word, or a component collapsed to a point, has no extent of its own.
        size = max(whole[1] - whole[0], whole[3] - whole[2])
        if np.ptp(self.plot.positions[self.plot.marked], axis=0).max() < 1e-6 * size:
            x, y = self.plot.positions[self.plot.marked[0]].tolist()
            left, right, bottom, top = x - size / 20, x + size / 20, y - size / 20, y + size / 20
        self.plot.look_at((left, right, bottom, top), padding=0.22)
        self.plot.zoomed.emit()
        self._close_up = self.plot.held
