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
        self._features = frozenset(data.features)
        columns = () if data.table is None else data.table.columns
        self._in_table = {column.header: column for column in columns}
        self.names = list(data.column_names)

    def __getitem__(self, name: str) -> Variable:
        """Classes are categories even if they are written 0, 1, 2."""
        data, column = self._data, self._in_table.get(name)
        if name == data.label and name not in self._features:
            return Categories(*data.classes)
        if column is not None and column.numbers is None and data.kind == "points":
            return _of_text(column, data.ids)
        values = data.column(name)
        return values if values.dtype.kind == "f" else coded(values)

    def holds_numbers(self, name: str) -> bool:
        """True only where that is known without reading the column."""
        if (column := self._in_table.get(name)) is None:
            return name in self._features
        is_plain = self._data.kind == "points" and name != self._data.label
        return is_plain and column.numbers is not None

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
    # A node that was drawn after the file was read has no row.
    return Categories(texts, np.append(codes, -1)[np.minimum(ids, len(codes))])
