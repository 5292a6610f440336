"""Datasets from objects in memory."""

from typing import Any

import numpy as np

from lapviz.data.dataset import Dataset
from lapviz.data.notice import Notice
from lapviz.spectral.errors import InputError


def as_dataset(data: Any) -> Dataset:
    """A Dataset as it is, or one that holds a copy of an array, data frame or sparse matrix."""
    if isinstance(data, Dataset):
        return data
    if hasattr(data, "tocsr"):
        from lapviz.spectral.laplacian import check_weights

        weights = check_weights(data.copy())
        ids = np.arange(weights.shape[0])
        return Dataset(name="weights", kind="similarity", ids=ids, weights=weights)
    try:
        if np.iscomplexobj(data):
            raise TypeError
        points = np.array(data, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("The data must be real numbers, in rows of equal length.") from None
    if points.ndim == 1:
        points = points[:, None]
    if points.ndim != 2 or points.shape[1] == 0:
        raise InputError(f"The data has shape {points.shape}. Give n points by d features.")
    ids = np.flatnonzero(np.isfinite(points).all(axis=1))
    dropped = len(points) - len(ids)
    notice = Notice("rows-dropped", f"{dropped} rows with missing values were left out.")
    return Dataset(
        name="array",
        ids=ids,
        points=points[ids],
        features=tuple(f"column {index + 1}" for index in range(points.shape[1])),
        dropped_rows=dropped,
        notices=(notice,) if dropped else (),
    )
