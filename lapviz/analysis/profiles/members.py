"""The nodes that stand for a group: typical members, hubs, and bridges to other groups."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Bools, Floats, Ints, Sparse, is_sparse


class Ties(NamedTuple):
    """Each node's degree, split by where its edges lead. Both are (n,)."""

    inside: Floats  # to its own group
    outside: Floats


def ties(weights: Sparse, labels: Ints) -> Ties:
    crossing = np.repeat(labels, np.diff(weights.indptr)) != labels[weights.indices]

    def total(edges: Bools) -> Floats:
        part = sparse.csr_array(
            (weights.data * edges, weights.indices, weights.indptr), weights.shape
        )
        return np.asarray(part @ np.ones(len(labels)))

    return Ties(total(~crossing), total(crossing))


def strongest(strengths: Floats, among: Bools, most: int) -> Ints:
    """The nodes with the greatest strengths above 0, greatest first.

    By `Ties.inside` these are a group's hubs, and by `Ties.outside` its bridges.
    """
    nodes = np.flatnonzero(among & (strengths > 0))
    return nodes[_least(-strengths[nodes], most)]


def hubs_by_group(weights: Sparse, labels: Ints, most: int) -> list[Ints]:
    """For each group, the members most strongly joined to the others in it."""
    order = np.lexsort((-ties(weights, labels).inside, labels))
    return [members[:most] for members in np.split(order, np.cumsum(np.bincount(labels))[:-1])]


def typical_members(points: Floats, among: Bools, most: int) -> Ints:
    """The members nearest to their mean, nearest first. `points` are as the graph sees them."""
    offsets = points[among]
    offsets /= np.abs(offsets).max() or 1.0
    if is_sparse(offsets):  # |x − μ|² but for |μ|², which all share
        squares = (offsets * offsets).sum(axis=1) - 2 * (offsets @ offsets.mean(axis=0))
        return np.flatnonzero(among)[_least(squares, most)]
    offsets -= offsets.mean(axis=0)
    return np.flatnonzero(among)[_least(np.einsum("ij,ij->i", offsets, offsets), most)]


def _least(values: Floats, most: int) -> Ints:
    """Ties go to the earlier."""
    limit = np.partition(values, most)[most] if len(values) > most else np.inf
    near = np.flatnonzero(values <= limit)
    return near[np.argsort(values[near], kind="stable")[:most]]
