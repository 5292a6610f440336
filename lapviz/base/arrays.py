"""Names for the array types used throughout."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.base.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
# A scipy.sparse.csr_array of float64. SciPy ships no annotations.
Sparse: TypeAlias = Any

_MOST_FILLED_IN = 50_000_000  # 400 MB


def precision_for(points: NDArray[Any]) -> type[np.floating[Any]]:
    """Large, wide points in single precision stay so, which halves their time and memory."""
    wide = points.ndim == 2 and points.shape[1] > 7 and points.size >= 1_000_000
    return np.float32 if wide and points.dtype == np.float32 else np.float64


def is_sparse(points: object) -> bool:
    """A dataset's points, and so its scaled features, may be `Sparse`."""
    return hasattr(points, "toarray")


def dense(points: Floats | Sparse) -> Floats:
    """For the few steps that can't work on sparse points. Too many are refused."""
    if isinstance(points, np.ndarray):
        return points
    if (entries := points.shape[0] * points.shape[1]) > _MOST_FILLED_IN:
        raise InputError(
            f"This needs the sparse features written out, as {entries:,} numbers. Use fewer."
        )
    return np.asarray(points.toarray())


def same_points(these: Sparse, those: Sparse) -> bool:
    """Each may be dense, sparse or None."""
    if is_sparse(these) and is_sparse(those):
        return these.shape == those.shape and not (these != those).nnz
    return not (is_sparse(these) or is_sparse(those)) and np.array_equal(these, those)
