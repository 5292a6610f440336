"""The result table: the input's rows, with cluster and embedding columns added."""

import csv
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints, is_sparse
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.features import Feature
from lapviz.data.table.numerals import number_text
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.data.table.table import Column, unique_headers
from lapviz.spectral.propagation import Propagation
from lapviz.storage.atomic import replacing

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"\s*(?:[-+]+|[-+][$€£¥]?[\d.,' ]+(?:[eE][-+]?\d+)?\s?[%$€£¥]?)\s*")

Output = tuple[str, Iterable[str]]  # a header and its cells
Added = Mapping[str, NDArray[Any]]  # further columns by header: (n,) numbers or texts


def result_columns(
    labels: Ints, embedding: Floats, names: Mapping[int, str] | None = None
) -> Added:
    """`labels` is (n,) and `embedding` (n, dimensions). `names` are those of some clusters."""
    added: dict[str, NDArray[Any]] = {"cluster": labels}
    if names:
        added["cluster_name"] = _named(labels, [names.get(c, "") for c in range(labels.max() + 1)])
    return added | {f"embedding_{axis}": values for axis, values in enumerate(embedding.T, 1)}


def write_propagation(
    path: str | os.PathLike[str],
    data: Dataset,
    names: Sequence[str],
    known: Ints,
    found: Propagation,
    only: Ints | None,
    monitor: Monitor = UNWATCHED,
) -> None:
    added = {
        "given_class": _named(known, names),
        "propagated_class": _named(found.labels, names),
        "confidence": found.confidence,
    }
    write_rows(path, data, added, only, monitor)


def write_results(
    path: str | os.PathLike[str],
    data: Dataset,
    labels: Ints,
    embedding: Floats,
    monitor: Monitor = UNWATCHED,
) -> None:
    labels, embedding = np.asarray(labels), np.asarray(embedding, dtype=np.float64)
    if labels.shape != (len(data),) or embedding.ndim != 2 or len(embedding) != len(data):
        raise InputError("These results belong to other data. Analyse this data, then save again.")
    write_rows(path, data, result_columns(labels, embedding), None, monitor)


def write_rows(
    path: str | os.PathLike[str],
    data: Dataset,
    added: Added,
    only: Ints | None = None,
    monitor: Monitor = UNWATCHED,
) -> None:
    """Write CSV, all at once or not at all.

    The table's rows come first, in order, with empty results where one was left out or erased.
    Points drawn since then follow. Given the indices of `only` some nodes, it has just their rows.
    """
    rows = _rows(data, added, only, monitor)
    headers = next(rows)
    columns = (*data.extra_columns.values(), *added.values())
    texts = (values.tolist() for values in columns if not _is_numeric(values))
    # Excel needs the mark to see UTF-8; other readers are happier without it.
    encoding = "utf-8" if _is_ascii(data, chain(headers, *texts)) else "utf-8-sig"
    with replacing(path, encoding=encoding) as stream:
        csv.writer(stream).writerows(chain([headers], rows))


def _rows(
    data: Dataset, added: Added, only: Ints | None, monitor: Monitor
) -> Iterator[Sequence[str]]:
    """The headers come first."""
    nodes = _node_of_each_row(data)
    columns = [
        *(_own_columns(data) if data.table is None else _table_columns(data, nodes)),
        *((header, _cells(values, nodes)) for header, values in data.extra_columns.items()),
        *((header, _cells(values, nodes)) for header, values in added.items()),
    ]
    yield [as_text(header) for header in unique_headers([header for header, _ in columns])]
    wanted = np.ones(len(nodes), dtype=bool) if only is None else np.isin(nodes, only)
    for place, row in enumerate(zip(*(cells for _, cells in columns), strict=True)):
        if not place % 1024:
            monitor.report("Writing the rows", place / len(nodes))
        if wanted[place]:
            yield row


def _named(codes: Ints, names: Sequence[str]) -> NDArray[Any]:
    """−1 gets no name."""
    return np.array([*names, ""], dtype=object)[codes]


def _is_numeric(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "iuf"


def _cells(values: NDArray[Any], nodes: Ints) -> Iterator[str]:
    if not _is_numeric(values):
        return map(as_text, np.append(values, "")[nodes])
    return _numbers(values, nodes)


def as_text(cell: str) -> str:
    """With an apostrophe in front if a spreadsheet would take the cell for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell) else cell


def _node_of_each_row(data: Dataset) -> Ints:
    """-1 for a row that has no node."""
    rows = 0 if data.table is None else len(data.table)
    read = int(np.searchsorted(data.ids, rows))
    nodes = np.full(rows, -1)
    nodes[data.ids[:read]] = np.arange(read)
    return np.append(nodes, np.arange(read, len(data)))


def _numbers(values: NDArray[Any], nodes: Ints) -> Iterator[str]:
    padded = np.append(values.astype(np.float64), np.nan)  # where -1 points
    for start in range(0, len(nodes), BLOCK_ROWS):
        yield from map(number_text, padded[nodes[start : start + BLOCK_ROWS]].tolist())


def _own_columns(data: Dataset) -> Iterator[Output]:
    if data.photograph is not None and data.points is not None:
        rows, columns = np.divmod(data.ids, data.photograph.columns)
        yield "row", map(str, rows + 1)
        yield "column", map(str, columns + 1)
    elif data.pictures is not None and data.names is None:
        yield "picture", map(str, data.ids + 1)
    if data.names is not None:
        yield "name", map(as_text, map(str, data.names))
    elif data.points is None or is_sparse(data.points):
        yield "node", map(str, data.ids + 1)
    if data.points is not None and not is_sparse(data.points):
        for header, values in zip(data.features, data.points.T, strict=True):
            yield header, _numbers(values, np.arange(len(data)))
    if data.labels is not None:
        yield data.label or "label", map(as_text, map(str, data.labels))


def _table_columns(data: Dataset, nodes: Ints) -> Iterator[Output]:
    assert data.table is not None
    places = {header: place for place, header in enumerate(data.features)}
    for column in data.table.columns:
        cells: Iterable[str] = chain(_as_read(column), repeat("", len(nodes) - len(column)))
        if data.points is not None and column.header in places:
            read = Feature(column).filled() if data.table.fill else column.values
            cells = _with_edits(cells, read, data.points[:, places[column.header]], nodes)
        yield column.header, cells
    if data.names is not None:
        names = np.append(data.names, "")[nodes]
        if not any(_holds(column, names, nodes) for column in data.table.columns):  # given by hand
            yield "name", map(as_text, map(str, names))


def _holds(column: Column, names: NDArray[Any], nodes: Ints) -> bool:
    rows = zip(chain(column, repeat("")), names, nodes, strict=False)
    return all(node < 0 or cell.strip() == name for cell, name, node in rows)


def _as_read(column: Column) -> Iterator[str]:
    if column.decimal == ".":
        return map(as_text, column)
    # One decimal mark to a file: beside the embedding, "1.234" must not mean 1234.
    swapped = str.maketrans({",": ".", ".": None})
    cells = zip(column, np.isnan(column.stored).tolist(), strict=True)
    return (as_text(cell if absent else cell.translate(swapped)) for cell, absent in cells)


def _with_edits(cells: Iterable[str], read: Floats, present: Floats, nodes: Ints) -> Iterable[str]:
    before = np.append(read, np.full(len(nodes) - len(read), np.nan))
    now = np.append(present, np.nan)[nodes]
    rows = np.flatnonzero((nodes >= 0) & (now != before))
    edits = dict(zip(rows.tolist(), map(number_text, now[rows].tolist()), strict=True))
    return (edits.get(row, cell) for row, cell in enumerate(cells)) if edits else cells


def _is_ascii(data: Dataset, more: Iterable[str]) -> bool:
    texts: Iterable[Iterable[str]]
    if data.table is None:
        texts = () if data.labels is None else (map(str, data.labels),)
    else:
        texts = (column.cells.texts() for column in data.table.columns if column.cells)
    names = () if data.names is None else map(str, data.names)
    return all(map(str.isascii, chain(more, names, *texts)))
