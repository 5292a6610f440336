"""Columns with one entry for each node: floats with NaN for gaps, or text with ""."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
from lapviz.data.table.column_types import parse_columns
from lapviz.data.table.table import Column, text_array


def node_column(name: str, values: ArrayLike, count: int) -> NDArray[Any]:
    """A checked copy of the caller's values."""
    array = np.asarray(values)
    if array.shape != (count,):
        raise InputError(f"Column {quoted(name)} needs one value for each of the {count:,} nodes.")
    if array.dtype.kind in "biuf":
        return np.where(np.isfinite(array), array, np.nan).astype(np.float64)
    return text_array("" if value is None else str(value) for value in array.tolist())


def padded(values: NDArray[Any], count: int) -> NDArray[Any]:
    """With `count` gaps at the end."""
    gap = np.nan if values.dtype.kind == "f" else ""
    return np.concatenate([values, np.full(count, gap, values.dtype)])


def of_nodes(rows: NDArray[Any], ids: Ints) -> NDArray[Any]:
    """A table's column for these nodes. One drawn after the file was read has no row."""
    return np.asarray(padded(rows, 1)[np.minimum(ids, len(rows))])


def attribute_numbers(column: Column) -> Floats | None:
    """A graph's node attributes are held as text, even where every one is a number."""
    if column.numbers is not None or column.cells is None:
        return column.numbers
    parsed = parse_columns([column.header], [column.cells], decimal=".")[0][0]
    return None if len(parsed.strays) else parsed.numbers


def positions(rows: ArrayLike, count: int) -> Ints:
    """Checked indices, from indices or a mask."""
    try:
        array = np.atleast_1d(list(rows) if isinstance(rows, set | frozenset) else rows)
    except ValueError:
        array = np.array([None])
    if array.dtype == bool:
        if array.shape != (count,):
            raise InputError(f"A mask needs one entry for each of the {count:,} nodes.")
        return np.flatnonzero(array)
    whole = array.dtype.kind in "iu" and array.ndim == 1
    if array.size and not (whole and array.min() >= 0 and array.max() < count):
        raise InputError(f"Choose nodes by position, with whole numbers below {count}.")
    return array.astype(np.int64).ravel()


def mask(rows: ArrayLike, count: int) -> Bools:
    chosen = np.zeros(count, dtype=bool)
    chosen[positions(rows, count)] = True
    return chosen
