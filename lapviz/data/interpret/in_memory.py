"""Datasets from objects in memory. They hold copies, so the caller's data stays the caller's."""

import os
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, counted
from lapviz.data.interpret.column_roles import guess_features
from lapviz.data.interpret.points import points_from_table
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.column_types import parse_columns
from lapviz.data.table.packed_text import Cells
from lapviz.data.table.table import Column, Table, text_column
from lapviz.spectral.graph.laplacian import check_weights


def as_dataset(data: Any) -> Dataset:
    """From a Dataset, n×d numbers (1-D is one feature), a data frame, or sparse weights."""
    if isinstance(data, Dataset):
        return data
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError("That is a name, not data. Open a file with lapviz.load first.")
    if sparse.issparse(data):
        weights = check_weights(data.copy())
        ids = np.arange(weights.shape[0])
        return Dataset(name="weights", kind="similarity", ids=ids, weights=weights)
    if hasattr(data, "columns") and hasattr(data, "__getitem__"):
        return _from_frame(data)
    return _from_array(data)


def real_array(data: Any) -> Floats:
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
            values = np.array(array, dtype=np.float64, order="C")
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


def _from_array(data: Any) -> Dataset:
    _check_count(next(iter(getattr(data, "shape", ())), 0))
    points = real_array(data)
    if points.ndim == 1:
        points = points[:, None]
    if points.ndim != 2 or points.shape[1] == 0:
        raise InputError(f"The data has shape {points.shape}. Give n points by d features.")
    _check_count(len(points))
    if np.isnan(points).any():
        # A table, so that the rows left out keep their place in the output.
        columns = (Column(header="", numbers=values, role="feature") for values in points.T)
        table = Table(tuple(columns))
        if np.isnan(points).any(axis=1).all():
            raise InputError("Every point has a missing or infinite value. Fill or remove those.")
        dataset = points_from_table(table, "array", features=table.headers, label="")
        dropped = (
            f"Left out {counted(dataset.dropped_rows, 'row')} with missing or infinite values."
        )
        return replace(dataset, notices=(Notice("rows-dropped", dropped),))
    features = tuple(f"column {place + 1}" for place in range(points.shape[1]))
    return Dataset(name="array", ids=np.arange(len(points)), points=points, features=features)


def _from_frame(frame: Any) -> Dataset:
    """Every numeric column is a feature: the caller has already chosen them."""
    headers = list(frame.columns)
    if not headers or not len(frame):
        raise InputError("The data frame is empty. Give one with rows and a numeric column.")
    _check_count(len(frame))
    by_place = hasattr(frame, "iloc")  # a pandas header may be repeated
    columns = [
        _frame_column(str(header), frame.iloc[:, place] if by_place else frame[header])
        for place, header in enumerate(headers)
    ]
    index = np.asarray(frame.index) if by_place else np.arange(0)
    if index.dtype.kind in "OUT":
        columns.insert(0, text_column(str(frame.index.name or "name"), map(str, index), "name"))
    table = Table(tuple(columns))
    if not table.numeric_headers:
        raise InputError(
            "The data frame has no numeric column. Add one, or convert one to numbers."
        )
    dataset = points_from_table(table, "data frame", features=table.numeric_headers, label=None)
    _, aside = guess_features(table, None)
    doubtful = [
        c.header for c, why in aside.items() if why in ("class", "identifier", "row number")
    ]
    notices = [notice for notice in dataset.notices if notice.code != "rows-dropped"]
    if lacking := dataset.dropped_rows - sum(n.code == "summary-row" for n in notices):
        message = f"Left out {counted(lacking, 'row')} with missing or infinite values."
        notices.append(Notice("rows-dropped", message))
    if doubtful:
        message = f"Every numeric column is a feature, including {choices(doubtful)}. Drop a class "
        notices.append(Notice("suspect-feature", message + "or identifier, or make it text."))
    return replace(dataset, notices=tuple(notices))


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
