"""Principal components, for drawing data with many features and for comparison."""

import numpy as np

from lapviz.spectral.arrays import Floats
from lapviz.spectral.signs import peak_signs


def principal_components(points: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Coordinates (n, count), axes (count, d) and the fraction of the variance along each.

    An axis's entry of largest magnitude is positive. Axes the data doesn't have are zero.
    """
    nodes, features = points.shape
    axes, explained = np.zeros((count, features)), np.zeros(count)
    if not (points != points[:1]).any():
        return np.zeros((nodes, count)), axes, explained
    centred = points - points[0]
    centred -= centred.mean(axis=0)
    unit = centred / np.abs(centred).max()
    # Whichever of XᵀX and XXᵀ is smaller; they have the same non-zero eigenvalues.
    variances, vectors = np.linalg.eigh(unit.T @ unit if features <= nodes else unit @ unit.T)
    found = min(count, int(np.sum(variances > 1e-13 * variances[-1])))
    leading = vectors[:, ::-1][:, :found]
    if features > nodes:
        leading = unit.T @ leading
        leading /= np.linalg.norm(leading, axis=0)
    axes[:found] = (leading * peak_signs(leading)).T
    explained[:found] = variances[::-1][:found] / variances.sum()
    return centred @ axes.T, axes, explained
