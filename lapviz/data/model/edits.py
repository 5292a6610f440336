"""Edits to a dataset. Each returns a new one of the same lineage, in time linear in its size."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.node_columns import mask, padded, positions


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
        labels=None if data.labels is None else padded(data.labels, count),
        names=None if data.names is None else padded(data.names, count),
        extra_columns={name: padded(v, count) for name, v in data.extra_columns.items()},
    )


def move_points(data: Dataset, indices: ArrayLike, points: ArrayLike) -> Dataset:
    """Put the nodes at `indices` (positions in the dataset, not ids) at `points`."""
    moved = _points_of(data).copy()
    chosen, places = positions(indices, len(data)), _coordinates(points, moved.shape[1])
    if len(chosen) != len(places):
        raise InputError(f"Give one place for each of the {len(chosen)} points, not {len(places)}.")
    moved[chosen] = places
    return replace(data, points=moved)


def remove_nodes(data: Dataset, indices: ArrayLike) -> Dataset:
    """Drop the nodes at `indices` (positions in the dataset, not ids), with their edges."""
    return data.subset(~mask(indices, len(data)))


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
