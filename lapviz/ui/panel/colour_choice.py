"""What a panel colours its nodes by: one of its own quantities, or any column of the data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lapviz.analysis.model.result import Result
from lapviz.analysis.profiles.variables import Variables
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.queries import answer_if_asked
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, by_column, carried_over
from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.search_list import SearchList
from lapviz.ui.widgets.controls import Choice

_COLUMN = "column:"  # before its name, in a saved view
_MOST_LISTED = 12  # columns; more get a list to search


@dataclass(frozen=True)
class ColumnColours(Query[Colouring | None]):
    provisional = True

    column: str

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.data,)

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Colouring | None:
        columns = Variables(snapshot.data)
        return (
            by_column(columns[self.column], self.column) if self.column in columns.names else None
        )


class ColourChoice(Choice):
    """The panel adds `queries` to its own and `part` to its parts, and draws with `colouring`."""

    def __init__(self, panel: Panel, own: Mapping[str, str]) -> None:
        tip = "What the nodes are coloured by. Any column will do, and no result changes."
        super().__init__("Colour by", tip, own)
        self._panel, self._own = panel, own
        self._columns: tuple[str, ...] = ()
        self._last: tuple[Dataset, Colouring] | None = None
        # The worker answers one query of each type, and each panel may want another column.
        self._kind = type("ColumnColours", (ColumnColours,), {})
        self.search = SearchList(panel)
        self.search.chosen.connect(self._take)
        self.chosen.connect(panel.redraw)
        panel.remember("colour", self)
        panel.legend.offers_choice = True
        panel.legend.title_clicked.connect(lambda: self.search.open(self._all(), panel.legend))
        panel.document.changed.connect(self._follow_data)
        self._follow_data()

    @property
    def column(self) -> str | None:
        return self.value.removeprefix(_COLUMN) if self.value not in self._own else None

    def queries(self) -> tuple[Query[Any], ...]:
        return () if self.column is None else (self._kind(self.column),)

    def part(self, snapshot: Snapshot) -> object:
        """Never None: a panel doesn't wait for its colours."""
        return self._answer(snapshot) or self

    def colouring(self, snapshot: Snapshot, data: Dataset | None = None) -> Colouring | None:
        """By the chosen column, if one is. `data` may be an edit that the snapshot has not seen."""
        if answer := self._answer(snapshot):
            self._last = snapshot.data, answer
        if self._last is None or self.column is None:
            return None
        data = snapshot.data if data is None else data
        coloured, colouring = self._last
        return carried_over(colouring, coloured, data) if coloured.lineage is data.lineage else None

    def offers(self, value: Any) -> bool:
        self._follow_data()
        return isinstance(value, str) and value in self._all()

    def set_value(self, value: Any) -> None:
        if not super().offers(value):
            self._list(value)
        super().set_value(value)

    def showPopup(self) -> None:
        if len(self._columns) > _MOST_LISTED:
            self.search.open(self._all(), self)
        else:
            super().showPopup()

    def _answer(self, snapshot: Snapshot) -> Colouring | None:
        return next((answer_if_asked(snapshot, query) for query in self.queries()), None)

    def _all(self) -> dict[str, str]:
        return {**self._own, **{_COLUMN + name: name for name in self._columns}}

    def _take(self, value: str) -> None:
        if self.offers(value):
            self.set_value(value)
            self.chosen.emit(value)

    def _follow_data(self) -> None:
        columns = tuple(self._panel.document.data.column_names)
        if columns != self._columns:
            self._columns = columns
            value = self.value if self.value in self._all() else next(iter(self._own))
            self._list(value)
            self.set_value(value)

    def _list(self, value: str) -> None:
        """Of many columns, the box itself holds only the chosen one."""
        titles = self._all()
        few = len(self._columns) <= _MOST_LISTED
        self.set_options(titles if few else {**self._own, value: titles[value]})
