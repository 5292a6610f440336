"""Single-precision coordinates along the principal components of a sample, to search in."""

from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.neighbours.search import spans
from lapviz.spectral.neighbours.top_k import Singles

_SAMPLE = 5000
_POWER_STEPS = 3


class Projector:
    """For dense or sparse points."""

    def __init__(self, points: Any, monitor: Monitor) -> None:
        self._points, self._monitor = points, monitor
        total = points.shape[0]
        drawn = np.sort(np.random.default_rng(1).choice(total, min(total, _SAMPLE), replace=False))
        self._sample = points[drawn]
        self._dense = not sparse.issparse(points)
        # Near the origin single precision is enough. A median, as a far point would drag a mean.
        self._origin = np.median(self._sample, axis=0) if self._dense else None
        self._sample = self._centred(self._sample)
        self._unit = float(abs(self._sample).max()) or 1.0

    def project(self, dimensions: int) -> Singles:
        total, width = self._points.shape
        axes = self._axes(dimensions) if dimensions < width else None

        def project(span: slice) -> Singles:
            block = self._centred(self._points[span]) / self._unit
            block = block.astype(np.float32)
            if axes is None:
                block = block if self._dense else block.toarray()
            # Squares of a stray value must stay within the range.
            return np.asarray(np.clip(block if axes is None else block @ axes, -1e15, 1e15))

        pieces = spans(total, width if self._dense else dimensions)
        return np.vstack(list(parallel_map(project, pieces, self._monitor)))

    def _centred(self, block: Any) -> Any:
        return block - self._origin if self._dense else block

    def _axes(self, dimensions: int) -> Singles:
        """By subspace iteration, which is cheap however many features there are."""
        sample = (self._sample / self._unit).astype(np.float32)
        shape = sample.shape[1], min(dimensions, sample.shape[0])
        axes = np.random.default_rng(2).standard_normal(shape, dtype=np.float32)
        for _ in range(_POWER_STEPS):
            self._monitor.check()
            axes = np.linalg.qr(sample.T @ (sample @ axes))[0]
        return axes
