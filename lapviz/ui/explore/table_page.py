"""The linked table, and under it the neighbours of a single selected node."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from lapviz.analysis.diagnostics.node_search import strongest_neighbours
from lapviz.analysis.diagnostics.node_table import DataColumns, NodeTable
from lapviz.analysis.model.memo import same_objects
from lapviz.analysis.profiles.variables import Categories, node_name
from lapviz.base.arrays import Bools, Ints
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted, quoted
from lapviz.data.model.dataset import Dataset
from lapviz.ui.explore.findings import Findings, findings, node_table
from lapviz.ui.explore.rows_view import RowsView
from lapviz.ui.state.selection import NO_NODES
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.actions import add_action
from lapviz.ui.widgets.titles import Title

_MOST_NEIGHBOURS = 10_000


class TablePage(QWidget):
    listed = Signal(object)  # a new NodeTable
    condition_chosen = Signal(str, str, str)  # a header, a sign and a value

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self.table: NodeTable | None = None
        self._found: Findings | None = None
        self._asked: tuple[object, ...] = ()
        self._asked_names: dict[int, str] = {}
        self._sorting: tuple[str, bool] | None = None  # a header, and whether descending
        self._sorted: Ints = NO_NODES
        self._picking = False
        self.view = RowsView("Rows", window_state.selection)
        self.neighbours = RowsView("Neighbours", window_state.selection)
        self.neighbours_title = Title()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.neighbours_title)
        layout.addWidget(self.neighbours, 1)
        self.neighbours_title.hide()
        self.neighbours.hide()
        self.view.horizontalHeader().sectionClicked.connect(self._sort_by)
        self.view.picked.connect(self._pick_rows)
        self.neighbours.picked.connect(self._pick)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._offer_conditions)

    def refresh(self) -> None:
        """Make the table anew if it is out of date. While a result is due, the last one stays."""
        live, data = self._window_state.live, self._window_state.data
        found = findings(self._window_state)
        if found is None and live.busy and self._asked and self._asked[0] is data:
            return
        names = found.names if found else {}
        parts = (found.graph, found.coordinates, found.clusters[0]) if found else (None,) * 3
        asked = (data, self._sorting, *parts)
        if same_objects(asked, self._asked) and names == self._asked_names:
            return
        self._asked, self._asked_names = asked, names
        columns = self.table.columns if self.table and self.table.data is data else None
        work = partial(_listing, data, columns, found, self._sorting)
        self._window_state.listing.start(work, partial(self._show_table, found))

    def forget_request(self) -> None:
        """After a cancel, so that the next `refresh` asks again."""
        self._asked = ()

    def show_selection(self) -> None:
        """A selection made elsewhere moves to the top. One made here leaves the rows in place."""
        if self.table is None:
            return
        marked = self._marked(self.table)
        if not self._picking:
            self._arrange(self.table, marked)
            self.view.scrollToTop()
        self.view.rows.marked = marked
        self.view.viewport().update()
        self._show_neighbours(self.table, marked)

    def _show_table(self, found: Findings | None, listing: tuple[NodeTable, Ints]) -> None:
        table, order = listing
        # A new result alone must not move the row that the user has just clicked.
        in_place = self.table and self.table.data is table.data
        in_place = in_place and np.array_equal(order, self._sorted)
        self.table, self._sorted, self._found = table, order, found
        self.view.rows.marked = marked = self._marked(table)
        if in_place:
            self.view.show_rows(table, self.view.rows.nodes, found.clusters if found else None)
        else:
            self._arrange(table, marked)
        self._show_sorting(table)
        self._show_neighbours(table, marked)
        self.listed.emit(table)

    def _marked(self, table: NodeTable) -> Bools:
        return self._window_state.selection.among(table.data.ids)

    def _arrange(self, table: NodeTable, marked: Bools) -> None:
        nodes = self._sorted
        if marked.any():
            first = marked.take(nodes)
            nodes = np.concatenate([nodes.compress(first), nodes.compress(~first)])
        self.view.show_rows(table, nodes, self._found.clusters if self._found else None)

    def _show_neighbours(self, table: NodeTable, marked: Bools) -> None:
        found = self._found if np.count_nonzero(marked) == 1 else None
        if found:
            node, weights = int(marked.argmax()), found.graph.weights
            edges = slice(*weights.indptr[node : node + 2])
            to_node = np.full(len(marked), np.nan)
            to_node[weights.indices[edges]] = weights.data[edges]
            nodes = strongest_neighbours(weights, node, _MOST_NEIGHBOURS)
            self.neighbours.show_rows(table.with_first("weight", to_node), nodes, found.clusters)
            count = counted(edges.stop - edges.start, "neighbour")
            self.neighbours_title.set_text(f"{node_name(table.data, node)} has {count}")
        self.neighbours_title.setVisible(found is not None)
        self.neighbours.setVisible(found is not None)
        if found and self._picking:
            self.layout().activate()  # type: ignore[union-attr]
            self.view.scrollTo(self.view.currentIndex())

    def _sort_by(self, column: int) -> None:
        """Ascending, then descending, then back to the order of the file."""
        header = self.view.rows.headers[column]
        following = {(header, False): (header, True), (header, True): None}
        self._sorting = following.get(self._sorting or ("", False), (header, False))
        self.view.scrollToTop()
        self.forget_request()
        self.refresh()

    def _show_sorting(self, table: NodeTable) -> None:
        header, descending = self._sorting or ("", False)
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        column = table.headers.index(header) if header in table.headers else -1
        self.view.horizontalHeader().setSortIndicator(column, order)
        self.view.horizontalHeader().setSortIndicatorShown(column >= 0)

    def _pick_rows(self, nodes: Ints, modifiers: Qt.KeyboardModifier) -> None:
        self._picking = True
        try:
            self._pick(nodes, modifiers)
        finally:
            self._picking = False

    def _pick(self, nodes: Ints, modifiers: Qt.KeyboardModifier) -> None:
        assert self.table
        adding = modifiers & Qt.KeyboardModifier.ControlModifier
        marked = self._marked(self.table) & bool(adding)
        marked[nodes] = len(nodes) > 1 or not marked[nodes[0]]
        self._window_state.selection.select(self.table.data.ids[marked])

    def _offer_conditions(self, point: QPoint) -> None:
        index = self.view.indexAt(point)
        if self.table is None or not index.isValid():
            return
        header, node = self.table.headers[index.column()], int(self.view.rows.nodes[index.row()])
        value, shown = self.table.cell(header, node), self.view.rows.text(header, node)
        signs = {"=": "is", "≠": "is not"}
        if isinstance(self.table[header], Categories):
            shown = quoted(value)
        elif value:
            signs |= {"≥": "is at least", "≤": "is at most"}
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for sign, words in signs.items():
            text = f"Select where {quoted(header)} {words} {shown if value else 'empty'}"
            choose = partial(self.condition_chosen.emit, header, sign, value)
            add_action(menu, text.replace("&", "&&"), choose)
        menu.popup(self.view.viewport().mapToGlobal(point))


def _listing(
    data: Dataset,
    columns: DataColumns | None,
    found: Findings | None,
    sorting: tuple[str, bool] | None,
    monitor: Monitor,
) -> tuple[NodeTable, Ints]:
    """The table and the order of its rows. Runs off the GUI thread."""
    table = node_table(columns or DataColumns(data, monitor), found)
    if sorting is None or sorting[0] not in table.headers:
        return table, np.arange(len(data))
    monitor.report("Sorting")
    return table, table.order(*sorting)
