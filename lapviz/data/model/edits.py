"""Edits to a dataset. Each returns a new one of the same lineage, in time linear in its size."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.data.model.dataset import Dataset


def blank() -> Dataset:
    """An empty drawing."""
    return Dataset(
        name="drawing",
        ids=np.arange(0),
        points=np.empty((0, 2)),
        features=("x", "y"),
        preset={"scale": "none"},
    )


def add_points(data: Dataset, points: ArrayLike) -> Dataset:
    """Append (m, d) points, or one point of shape (d,). They have no label and no name."""
    present = _points_of(data)
    added = _coordinates(points, present.shape[1])
    return replace(with_new_nodes(data, len(added)), points=np.concatenate([present, added]))


def with_new_nodes(data: Dataset, count: int) -> Dataset:
    """Their ids, labels and names; the caller adds their points or edges."""
    if len(data) + count > MAX_NODES:
        raise InputError(f"The limit is {MAX_NODES:,} points. Erase some before adding more.")
    first = data.next_id
    return replace(
        data,
        ids=np.concatenate([data.ids, np.arange(first, first + count)]),
        labels=_padded(data.labels, count),
        names=_padded(data.names, count),
    )


def move_points(data: Dataset, indices: ArrayLike, points: ArrayLike) -> Dataset:
    """Put the nodes at `indices` (positions in the dataset, not ids) at `points`."""
    moved = _points_of(data).copy()
    chosen, places = _positions(data, indices), _coordinates(points, moved.shape[1])
    if len(chosen) != len(places):
        raise InputError(f"Give one place for each of the {len(chosen)} points, not {len(places)}.")
    moved[chosen] = places
    return replace(data, points=moved)


def remove_nodes(data: Dataset, indices: ArrayLike) -> Dataset:
    """Drop the nodes at `indices` (positions in the dataset, not ids), with their edges."""
    kept = np.ones(len(data), dtype=bool)
    kept[_positions(data, indices)] = False
    return replace(
        data,
        ids=data.ids[kept],
        unused_id=data.next_id,
        points=None if data.points is None else data.points[kept],
        weights=None if data.weights is None else data.weights[kept][:, kept],
        distances=None if data.distances is None else data.distances[np.ix_(kept, kept)],
        labels=None if data.labels is None else data.labels[kept],
        names=None if data.names is None else data.names[kept],
        layout=None if data.layout is None else data.layout[kept],
        pictures=None if data.pictures is None else data.pictures[kept],
    )


def _points_of(data: Dataset) -> Floats:
    if data.points is None:
        raise InputError("These nodes have no coordinates to edit. Start a new drawing instead.")
    return data.points


def _coordinates(points: ArrayLike, width: int) -> Floats:
    array = np.asarray(points, dtype=np.float64)
    array = np.atleast_2d(array) if array.size else array.reshape(0, width)
    if array.shape[1:] != (width,) or not np.isfinite(array).all():
        raise InputError(f"Give each point as {width} finite coordinates, one for each feature.")
    return array


def _positions(data: Dataset, indices: ArrayLike) -> Ints:
    array = np.atleast_1d(indices)
    if array.dtype == bool and array.shape == (len(data),):
        return np.flatnonzero(array)
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= len(data)):
        raise InputError(f"Choose nodes by position, with whole numbers below {len(data)}.")
    return array.astype(np.int64)


def _padded(texts: NDArray[Any] | None, count: int) -> NDArray[Any] | None:
    return None if texts is None else np.concatenate([texts, np.full(count, "", texts.dtype)])
