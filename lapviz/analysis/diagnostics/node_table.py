"""A row for each node: its name, all the data's columns, and what the analysis found."""

# mypy: disable-error-code="import-untyped"

import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from lapviz.analysis.profiles.variables import (
    Categories,
    Variable,
    Variables,
    coded,
    naming_column,
)
from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.numerals import number_text
from lapviz.data.table.packed_text import batches
from lapviz.data.table.table import LONG_ROWS, unique_headers

_NUMBERS_KEPT = 64  # columns; more than a screen shows


class DataColumns:
    """A dataset's columns, the names first. Making it is slow, and reading a column is quick.

    Text is coded once. Numbers are fetched as they come in sight, since a copy of thousands of
    columns would double the memory.
    """

    def __init__(self, data: Dataset, monitor: Monitor = UNWATCHED) -> None:
        self.data = data
        variables, naming = Variables(data), naming_column(data)
        self.headers = [name for name in variables.names if name != naming]
        self._fetch = lru_cache(_NUMBERS_KEPT)(variables.__getitem__)
        self._held: dict[str, Variable] = {}
        for place, name in enumerate(self.headers):
            monitor.report("Listing the rows", place / len(self.headers))
            if not variables.holds_numbers(name):
                self._held[name] = variables[name]
            elif place < _NUMBERS_KEPT // 4:
                self._fetch(name)
        plain = "row" if data.names is None else "name"
        self.headers.insert(0, naming or unique_headers([*self.headers, plain])[-1])
        if data.names is None:
            self._held[self.headers[0]] = data.ids.astype(np.float64) + 1
        elif naming and len(data) >= LONG_ROWS:
            self._held[naming] = variables[naming]
        else:
            self._held[self.headers[0]] = coded(data.names)

    def holds_numbers(self, header: str) -> bool:
        return not isinstance(self._held.get(header), Categories)

    def __getitem__(self, header: str) -> Variable:
        return self._held[header] if header in self._held else self._fetch(header)

    @property
    def texts(self) -> list[Categories]:
        return [values for values in self._held.values() if isinstance(values, Categories)]


class NodeTable:
    def __init__(
        self, columns: DataColumns, before: Mapping[str, Variable], after: Mapping[str, Variable]
    ) -> None:
        """The analysis' own columns go `before` and `after` the data's, and yield their names."""
        self.columns, self.data = columns, columns.data
        self._before, self._after = before, after
        added = unique_headers([*columns.headers, *before, *after])[len(columns.headers) :]
        self.added = dict(zip(added, [*before.values(), *after.values()], strict=True))
        first, *own = columns.headers
        self.headers = [first, *added[: len(before)], *own, *added[len(before) :]]

    def __getitem__(self, header: str) -> Variable:
        return self.added[header] if header in self.added else self.columns[header]

    @property
    def texts(self) -> list[Categories]:
        added = [values for values in self.added.values() if isinstance(values, Categories)]
        return self.columns.texts + added

    def holds_numbers(self, header: str) -> bool:
        """Without fetching the column."""
        if header in self.added:
            return not isinstance(self.added[header], Categories)
        return self.columns.holds_numbers(header)

    def with_first(self, header: str, values: Variable) -> "NodeTable":
        """With one more column, straight after the names."""
        return NodeTable(self.columns, {header: values, **self._before}, self._after)

    def cell(self, header: str, node: int) -> str:
        """In full: a number reads back as itself. A gap is empty."""
        values = self[header]
        if isinstance(values, Categories):
            return values.text(node)
        return number_text(float(values[node]))

    def order(self, header: str, descending: bool) -> Ints:
        """The nodes sorted by a column. Gaps come last, and equal values keep their order."""
        values = self[header]
        if isinstance(values, Categories):
            values = np.append(_ranks(values.texts), np.nan)[values.codes]
        return np.argsort(-values if descending else values, kind="stable")


def _ranks(texts: Sequence[str]) -> Floats:
    """Alphabetical without regard to case, or by value if all the texts are numbers."""
    try:
        return np.array([float(text) for text in texts])
    except ValueError:
        pass
    # Python's sort would hold the GIL, and with it the window, for a second a million.
    import pyarrow as pa
    import pyarrow.compute as pc

    from lapviz.data.table import arrow_text

    pieces = [arrow_text.from_texts(map(folded, batch)) for batch in batches(texts)]
    ranks = np.empty(len(texts))
    ranks[arrow_text.unwrap(pc.sort_indices(pa.concat_arrays(pieces)), np.int64)] = np.arange(
        len(texts)
    )
    return ranks


def folded(text: str) -> str:
    """Without case and accents, so that "zurich" is "Zürich"."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("’", "'"))
    return "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
