"""Nodes along one axis. They are spread out across it only so that a crowd can be seen."""

import numpy as np

from lapviz.spectral.arrays import Floats, Ints

_IRRATIONAL = 2**0.5  # its multiples spread evenly
_FEW = 12


def strip_positions(values: Floats, ids: Ints) -> Floats:
    """The second coordinate lies between −1 and 1, and stays the same for a node."""
    across = 2 * (ids * _IRRATIONAL % 1) - 1 if len(ids) > _FEW else np.zeros(len(ids))
    return np.column_stack([values, across])
