"""Products of tall, narrow arrays.

BLAS copies large operands into its own layout first, which for a few columns costs more than the
arithmetic. A stack of short pieces goes to its routines for small matrices instead.
"""

import numpy as np

from lapviz.base.arrays import Floats

PIECE_ROWS = 256
# Rows × columns of the small factor, or result, up to which that is quicker.
NARROW = 3900


def inner_products(left: Floats, right: Floats) -> Floats:
    """`left.T @ right`; quickest with the narrower on the left."""
    if len(left) < 4 * PIECE_ROWS or left.shape[1] * right.shape[1] > NARROW:
        return left.T @ right
    (left_pieces, left_rest), (right_pieces, right_rest) = _pieces(left), _pieces(right)
    return np.asarray((left_pieces.mT @ right_pieces).sum(axis=0) + left_rest.T @ right_rest)


def combinations(vectors: Floats, coefficients: Floats) -> Floats:
    """`vectors @ coefficients`."""
    if len(vectors) < 4 * PIECE_ROWS or coefficients.size > NARROW:
        return vectors @ coefficients
    result = np.empty((len(vectors), coefficients.shape[1]))
    coefficients = np.ascontiguousarray(coefficients)
    for part, out in zip(_pieces(vectors), _pieces(result), strict=True):
        np.matmul(part, coefficients, out=out)
    return result


def _pieces(array: Floats) -> tuple[Floats, Floats]:
    count = len(array) // PIECE_ROWS
    whole = count * PIECE_ROWS
    return array[:whole].reshape(count, PIECE_ROWS, array.shape[1]), array[whole:]
