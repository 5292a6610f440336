"""A dataset's columns as numbers or as coded categories, which are quick to count and search."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.data.table.table import LONG_ROWS, Column


class Categories(NamedTuple):
    texts: Sequence[str]  # distinct; some may belong to no node
    codes: Ints  # (n,) each node's place in `texts`, or -1 for a gap

    def text(self, node: int) -> str:
        return self.texts[code] if (code := self.codes[node]) >= 0 else ""


Variable: TypeAlias = Floats | Categories


class Variables:
    """A dataset's columns by name, used or not. Each is read when it is asked for."""

    def __init__(self, data: Dataset) -> None:
        self._data = data
        self._features = {name: place for place, name in enumerate(data.features)}
        self._in_table = (
            {column.header: column for column in data.table.columns} if data.table else {}
        )
        label = [data.label] if data.label and data.labels is not None else []
        self.names = list(dict.fromkeys([*self._in_table, *self._features, *label]))

    def __getitem__(self, name: str) -> Variable:
        """Classes are categories even if they are written 0, 1, 2."""
        data, column = self._data, self._in_table.get(name)
        if name in self._features and data.points is not None:
            values = np.ascontiguousarray(data.points[:, self._features[name]])
            if column is None or column.count == len(column):
                return values
            # A value that was filled in is still a gap in the file.
            return np.where(_of_nodes(np.isnan(column.values), data.ids, False), np.nan, values)
        if name == data.label or column is None:
            return Categories(*data.classes)
        if column.numbers is not None:
            return _of_nodes(column.numbers, data.ids, np.nan)
        return _of_text(column, data.ids)

    def holds_numbers(self, name: str) -> bool:
        column = self._in_table.get(name)
        numeric = column is not None and column.numbers is not None
        return name in self._features or (numeric and name != self._data.label)

    def telling(self, monitor: Monitor) -> Iterator[tuple[str, Variable]]:
        """Those that can describe a group: not empty ones, row numbers, names or free text."""
        naming, most = naming_column(self._data), max(2, len(self._data) / 2)
        for place, name in enumerate(self.names):
            monitor.report("Comparing columns", place / len(self.names))
            identifies = name == naming or _counts_rows(self._in_table.get(name))
            if identifies and name not in self._features:
                continue
            values = self[name]
            if not isinstance(values, Categories):
                if np.isfinite(values).any():
                    yield name, values
            elif 0 < np.count_nonzero(np.bincount(values.codes + 1)[1:]) <= most:
                yield name, values


def coded(texts: NDArray[Any]) -> Categories:
    """In pieces, because `np.unique` of many texts would hold up the window."""
    places, codes = {"": -1}, np.empty(len(texts), dtype=np.int64)
    for start in range(0, len(texts), BLOCK_ROWS):
        piece = texts[start : start + BLOCK_ROWS].tolist()
        codes[start : start + len(piece)] = [places.setdefault(t, len(places) - 1) for t in piece]
    return Categories(list(places)[1:], codes)


def naming_column(data: Dataset) -> str | None:
    """The column that the nodes' names were taken from, judged by the first few."""
    if data.names is None or data.table is None:
        return None
    named = zip(data.ids[:20].tolist(), data.names[:20].tolist(), strict=True)
    first = [(row, name) for row, name in named if row < len(data.table)]
    for column in data.table.columns:
        if first and all(column.cell(row).strip() == name for row, name in first):
            return column.header
    return None


def node_name(data: Dataset, node: int) -> str:
    """On one line. A node without a name goes by its number, from 1 as rows are counted."""
    name = "" if data.names is None else " ".join(str(data.names[node]).split())
    return name or f"#{data.ids[node] + 1}"


def _counts_rows(column: Column | None) -> bool:
    if column is None or column.numbers is None or len(column) < 3:
        return False
    return all((np.diff(part) == 1).all() for part in (column.numbers[:3], column.numbers))


def _of_text(column: Column, ids: Ints) -> Categories:
    """From the codes that the column keeps. Names are too many to tidy, and need none."""
    texts, codes = column.coded
    if len(texts) < LONG_ROWS:
        tidied = coded(column.classes())
        texts, codes = list(tidied.texts), tidied.codes[codes]
    elif "" in texts:
        codes = np.where(codes == texts.index(""), -1, codes)
    return Categories(texts, _of_nodes(codes, ids, -1))


def _of_nodes(rows: NDArray[Any], ids: Ints, gap: Any) -> NDArray[Any]:
    """A node that was drawn after the file was read has no row."""
    if len(ids) and ids[-1] >= len(rows):
        return np.append(rows, gap)[np.minimum(ids, len(rows))]
    return rows if len(ids) == len(rows) else rows[ids]
