"""Datasets from arrays and tables in memory. They hold copies of the caller's data."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, precision_for
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, counted
from lapviz.data.interpret.column_roles import guess_categories, guess_features
from lapviz.data.interpret.feature_notices import doubt_notices, suspect_features
from lapviz.data.interpret.points import points_from_table
from lapviz.data.model.dataset import NARROW, Dataset
from lapviz.data.table.column_types import parse_columns
from lapviz.data.table.packed_text import Cells
from lapviz.data.table.table import Column, Table, text_column
from lapviz.spectral.graph.laplacian import check_weights

_ALL_MISSING = "Every point has a missing or infinite value. Fill or remove those."


def from_sparse(matrix: Any) -> Dataset:
    """Weights if it is square, and otherwise features."""
    if matrix.ndim != 2:
        return from_array(matrix.toarray())
    if matrix.shape[0] != matrix.shape[1]:
        return sparse_features(matrix)
    weights = check_weights(matrix.copy())
    ids = np.arange(weights.shape[0])
    return Dataset(name="weights", kind="similarity", ids=ids, weights=weights)


def sparse_features(matrix: Any) -> Dataset:
    count, width = matrix.shape
    _check_count(count)
    if width <= NARROW:
        return _of_points(real_array(matrix.toarray()))
    if width > MAX_NODES:
        raise InputError(f"There are {width:,} features; the limit is {MAX_NODES:,}. Use fewer.")
    rows = sparse.csr_array(matrix)
    parts = real_array(rows.data), rows.indices.copy(), rows.indptr.copy()
    points = sparse.csr_array(parts, shape=rows.shape)
    points.sum_duplicates()
    points.eliminate_zeros()
    data = Dataset(name="matrix", ids=np.arange(count), points=points, features=_numbered(width))
    kept = np.ones(count, dtype=bool)
    kept[points.indptr.searchsorted(np.flatnonzero(np.isnan(points.data)), "right") - 1] = False
    if kept.all():
        return data
    if not kept.any():
        raise InputError(_ALL_MISSING)
    dropped = int(np.count_nonzero(~kept))
    return replace(data.subset(kept), dropped_rows=dropped, notices=(_rows_dropped(dropped),))


def _numbered(width: int) -> tuple[str, ...]:
    return tuple(f"column {place + 1}" for place in range(width))


def _rows_dropped(count: int) -> Notice:
    message = f"Left out {counted(count, 'row')} with missing or infinite values."
    return Notice("rows-dropped", message)


def real_array(data: Any, *, as_points: bool = False) -> Floats:
    """A float copy, with NaN for whatever is masked or not finite."""
    try:
        array = np.asanyarray(data)
        if array.dtype.kind == "c":
            raise InputError("The data is complex. Give the real and imaginary parts as columns.")
        if array.dtype.kind not in "biufO":
            raise TypeError
        if array.dtype == object and any(
            isinstance(v, complex | np.complexfloating) for v in array.flat
        ):
            raise TypeError
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.array(
                array, dtype=precision_for(array) if as_points else np.float64, order="C"
            )
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "The data must be real numbers in rows of equal length. For text, use a data frame."
        ) from None
    values[np.ma.getmaskarray(array) | np.isinf(values)] = np.nan
    return values


def _check_count(count: int) -> None:
    if count > MAX_NODES:
        raise InputError(f"There are {count:,} points; the limit is {MAX_NODES:,}. Take a sample.")


def from_array(data: Any) -> Dataset:
    _check_count(next(iter(getattr(data, "shape", ())), 0))
    points = real_array(data, as_points=True)
    dataset = _of_points(points[:, None] if points.ndim == 1 else points)
    return replace(dataset, notices=(*dataset.notices, *_maybe_graph(points)))


def _of_points(points: Floats) -> Dataset:
    if points.ndim != 2 or points.shape[1] == 0:
        raise InputError(f"The data has shape {points.shape}. Give n points by d features.")
    _check_count(len(points))
    if np.isnan(points).any():
        # A table, so that the rows left out keep their place in the output.
        columns = (Column(header="", numbers=values, role="feature") for values in points.T.copy())
        table = Table(tuple(columns))
        if np.isnan(points).any(axis=1).all():
            raise InputError(_ALL_MISSING)
        dataset = points_from_table(table, "array", features=table.headers, label="")
        return replace(dataset, notices=(_rows_dropped(dataset.dropped_rows),))
    features = _numbered(points.shape[1])
    return Dataset(name="array", ids=np.arange(len(points)), points=points, features=features)


def _maybe_graph(points: Floats) -> list[Notice]:
    """Points hardly ever make a square that is symmetric, or all 0 and 1 with an empty diagonal."""
    if points.ndim != 2 or not 3 <= len(points) == points.shape[1]:
        return []
    # A constant array, or the corners of a simplex, would make a graph with nothing to see.
    between = points[~np.eye(len(points), dtype=bool)]
    if np.ptp(between) == 0 and points[0, 0] >= between[0]:
        return []
    directed = not points.diagonal().any() and np.isin(points, (0, 1)).all()
    if points.min() < 0 or not (directed or np.allclose(points, points.T, atol=0)):
        return []
    given = "a + a.T" if directed and (points != points.T).any() else "a"
    message = (
        "This square array looks like an adjacency or distance matrix, but its rows were taken as "
        f"points. If it holds edge weights, pass scipy.sparse.csr_array({given})."
    )
    return [Notice("maybe-graph", message)]


def from_frame(frame: Any) -> Dataset:
    """Every numeric column is a feature: the caller has already chosen them."""
    if not len(frame.columns) or not len(frame):
        raise InputError("The data frame is empty. Give one with rows and a numeric column.")
    _check_count(len(frame))
    table = Table(tuple(frame_columns(frame)))
    if not table.numeric_headers and not guess_categories(table, None):
        raise InputError(
            "The data frame has no numeric column. Add one, or convert one to numbers."
        )
    features = table.numeric_headers or None
    dataset = points_from_table(table, "data frame", features=features, label=None)
    notices = []
    for notice in dataset.notices:
        if notice.code == "rows-dropped":  # its advice is about reading a file
            lacking = dataset.dropped_rows - any(n.code == "summary-row" for n in dataset.notices)
            notice = replace(notice, message=_rows_dropped(lacking).message)
        notices.append(notice)
    measured, aside = guess_features(table, None)
    unlikely = ("class", "identifier", "row number")
    if doubtful := [column.header for column, why in aside.items() if why in unlikely]:
        message = f"Every numeric column is a feature, including {choices(doubtful)}. Drop a class "
        notices.append(suspect_features(doubtful, message + "or identifier, or make it text."))
    notices += doubt_notices(measured, table)
    if dataset.points is not None:
        notices += _maybe_graph(dataset.points)
    return replace(dataset, notices=tuple(notices))


def frame_columns(frame: Any) -> Iterator[Column]:
    """Of a pandas, polars or Arrow table."""
    if hasattr(frame, "iloc"):
        if (index := np.asarray(frame.index)).dtype.kind in "OUT":
            yield text_column(str(frame.index.name or "name"), map(str, index), "name")
        for place, header in enumerate(frame.columns):  # a header may be repeated
            yield _frame_column(str(header), frame.iloc[:, place])
    elif hasattr(frame, "column_names"):
        for header, values in zip(frame.column_names, frame.columns, strict=True):
            yield from _typed_columns(header, values, values.to_pylist)
    else:
        for header in frame.columns:
            yield from _typed_columns(str(header), frame[header], _items_of(frame[header]))


def _items_of(series: Any) -> Callable[[], list[Any]]:
    return getattr(series, "to_list", lambda: list(series))


def _item_texts(header: str, items: list[Any]) -> Column:
    return text_column(header, ("" if item is None else str(item) for item in items))


def _typed_columns(header: str, series: Any, items: Callable[[], list[Any]]) -> Iterator[Column]:
    """Lists of one length, such as embeddings, give a column for each place."""
    kind = str(getattr(series, "type", None) or getattr(series, "dtype", "")).lower()
    if kind.startswith(("dictionary", "categor", "enum", "struct", "map")):
        yield _item_texts(header, items())
    elif kind.startswith("bool"):
        yield _frame_column(header, real_array(np.array(items(), dtype=object)))
    elif kind.startswith(("list", "array", "large_list", "fixed_size_list")):
        try:
            numbers = real_array(items()).reshape(len(series), -1)
        except InputError:
            yield _item_texts(header, items())
        else:
            for place, values in enumerate(numbers.T, 1):
                yield _frame_column(f"{header} {place}", values)
    else:
        yield _frame_column(header, series)


def _frame_column(header: str, series: Any) -> Column:
    values = np.asarray(series)
    categorical = "categor" in str(getattr(series, "dtype", "")).lower()
    if values.dtype.kind in "biufc" and not categorical:
        numbers = real_array(values)
        if np.isnan(numbers).all():
            return text_column(header, [""] * len(numbers))
        # Long integers are often identifiers, which a float would round in the output.
        inexact = values.dtype.kind in "iu" and np.abs(numbers).max() >= 2**53
        cells = Cells.of(map(str, values.tolist())) if inexact else None
        if values.dtype == np.float32:
            numbers = numbers.astype(values.dtype)
        return Column(header=header, numbers=numbers, cells=cells)
    cells = Cells.of("" if value is None else str(value) for value in values)
    # Text stays text even if it spells numbers: that is how a caller marks a class or a code.
    if (
        categorical
        or values.dtype != object
        or all(isinstance(v, str) or _is_gap(v) for v in values)
    ):
        return Column(header=header, cells=cells)
    return parse_columns([header], [cells], decimal=".")[0][0]


def _is_gap(value: object) -> bool:
    return str(value) in ("None", "nan", "<NA>")
