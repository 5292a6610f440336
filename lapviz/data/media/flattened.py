"""Rows or columns of a table that are pictures, each laid out in one line."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.media.pictures import from_stack
from lapviz.data.media.pixels import as_bytes
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.read_options import PictureShape
from lapviz.data.table.table import Column
from lapviz.data.text.file_content import Source

_SHORTEST_SIDE = 8
_SAMPLE = 100  # pictures that are looked at


def as_pictures(data: Dataset, source: Source, *, features_given: bool) -> Dataset:
    """Points as pictures if that was asked for. Otherwise a notice offers it if they look so.

    A MATLAB file, where flattened pictures are the custom, is reshaped without being asked.
    """
    stated = source.options.picture_shape or source.settled.get("picture_shape")
    asked = source.kind == "images" or source.options.picture_shape is not None
    if not asked and (source.kind is not None or features_given):
        return data
    columns = _pixel_columns(data, features_given)
    shape = PictureShape.parse(stated) if stated else _guess_shape(columns, data)
    source.settled.setdefault("picture_shape", shape and str(shape))
    if shape is None and asked and (side := math.isqrt(len(columns))) ** 2 == len(columns):
        shape = PictureShape(side, side)
    if shape is None:
        if asked:
            raise InputError("The pictures' size isn't clear. Set picture_shape, as in 20x28.")
        return data
    if not asked and source.suffix != ".mat":
        source.settled["picture_shape"] = None
        lines = "rows" if shape.size == len(columns) else "columns"
        message = f"The {lines} look like pictures. To see them, set picture_shape to {shape}."
        return replace(data, notices=(*data.notices, Notice("maybe-pictures", message)))
    pictures = _reshaped(data, columns, shape, source)
    if asked or stated:
        return pictures
    message = "The numbers were taken for pixels. Set picture_shape to another, or kind to points."
    return replace(pictures, notices=(*pictures.notices, Notice("kind-guessed", message)))


def _pixel_columns(data: Dataset, features_given: bool) -> list[Column]:
    """The features, and the pixels that were left out of them for never changing."""
    used = set(data.features)

    def constant(column: Column) -> bool:
        return not features_given and not column.role and column.span[0] == column.span[1]

    numeric = (c for c in (data.table.columns if data.table else ()) if c.numbers is not None)
    return [column for column in numeric if column.header in used or constant(column)]


def _values(columns: list[Column], rows: NDArray[Any]) -> Floats:
    """Any gap that is left has its column's median."""
    values = np.array([column.values_at(rows) for column in columns])
    for place in np.flatnonzero(np.isnan(values).any(axis=1)):
        values[place, np.isnan(values[place])] = np.median(columns[place].present)
    return values.T


def _guess_shape(columns: list[Column], data: Dataset) -> PictureShape | None:
    if len(columns) >= _SHORTEST_SIDE**2:
        some = data.ids[:: 1 + len(data) // _SAMPLE]
        if shape := _shape_of(_values(columns, some)):
            return shape
    if len(columns) > _SAMPLE and _SHORTEST_SIDE**2 <= len(data) <= 256**2 and not data.label:
        return _shape_of(_values(columns[:: 1 + len(columns) // _SAMPLE], data.ids).T)
    return None


def _shape_of(lines: Floats) -> PictureShape | None:
    """A pixel is like the next one, and as like the one below it, a whole width further on."""
    size = lines.shape[1]
    lines = lines / (np.abs(lines).max() or 1)
    mean = lines.mean(axis=0)
    lines = lines - mean  # so that a pattern which all share is no evidence

    def change(lag: int) -> float:
        return float(np.mean((lines[:, lag:] - lines[:, :-lag]) ** 2))

    def dip(width: int) -> float:
        """How like the one below a pixel is, against those half a width to either side."""
        beside = min(change(width - width // 2), change(width + width // 2))
        sharp = change(width) < min(change(width - 1), change(width + 1))
        return change(width) / beside if sharp else 1.0

    widths = [w for w in range(_SHORTEST_SIDE, size // _SHORTEST_SIDE + 1) if size % w == 0]
    width = min((w for w in widths if size <= 4 * w * w <= 16 * size), key=dip, default=None)
    if width is None or dip(width) > 0.6 or change(1) > 1.2 * lines.var():
        return None
    height = size // width
    turned = _lies_on_its_side(mean.reshape(height, width), otherwise=False)
    return PictureShape(height, width) if turned else PictureShape(width, height)


def _reshaped(data: Dataset, columns: list[Column], shape: PictureShape, source: Source) -> Dataset:
    lines, by_row = _values(columns, data.ids), shape.size == len(columns)
    if not by_row and shape.size != len(data):
        raise InputError(
            f"A picture of {shape} has {shape.size:,} values, but the table has "
            f"{counted(len(columns), 'feature')} and {counted(len(data), 'row')}. "
            "Set another picture_shape, or name the pixels' columns in features."
        )
    values = _stack(lines if by_row else lines.T, shape, by_columns=source.suffix == ".mat")
    pictures = from_stack(as_bytes(values), values, data.name, source.monitor)
    others = [notice for notice in data.notices[1:] if notice.code != "suspect-value"]
    pictures = replace(
        pictures, notices=(*pictures.notices, *others), dropped_rows=data.dropped_rows
    )
    if not by_row:
        return pictures
    pixels = {data.label, *(column.header for column in columns)}
    extra = {name: data.column(name) for name in data.column_names if name not in pixels}
    pictures = replace(pictures, label=data.label, labels=data.labels, names=data.names)
    return pictures.with_columns(extra)


def _stack(lines: Floats, shape: PictureShape, *, by_columns: bool) -> Floats:
    """(n, height, width, channels), in the order of pixels that gives the smoothest pictures."""
    height, width, channels = shape.height, shape.width, shape.channels
    rows = [
        lines.reshape(-1, height, width, channels),
        lines.reshape(-1, channels, height, width).transpose(0, 2, 3, 1),
    ]
    columns = [lines.reshape(-1, channels, width, height).transpose(0, 3, 2, 1)]
    if shape.order is None and height == width:
        # Both orders are as smooth, but one lies on its side.
        by_columns = _lies_on_its_side(rows[0][:_SAMPLE].mean(axis=(0, 3)), otherwise=by_columns)
        return columns[0] if by_columns and channels == 1 else min(rows, key=_roughness)
    orders = {"rows": rows, "columns": columns, None: rows + columns}
    return min(orders[shape.order], key=_roughness)


def _roughness(stack: Floats) -> float:
    return sum(float(np.abs(np.diff(stack[:_SAMPLE], axis=axis)).sum()) for axis in (1, 2))


def _lies_on_its_side(mean: Floats, *, otherwise: bool) -> bool:
    """The mean of upright faces or objects is much like its mirror image, unlike upside down."""
    mirrored, upturned = (np.abs(mean - np.flip(mean, axis)).sum() for axis in (1, 0))
    clear = max(mirrored, upturned) > 1.5 * min(mirrored, upturned)
    return bool(upturned < mirrored) if clear else otherwise
