"""Use the freedom in a result (signs, rotations, cluster numbers) to resemble the one before."""

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.blas_threads import threads_for

REPEATED_WITHIN = 1e-7


def shared_nodes(ids: Ints, earlier_ids: Ints) -> tuple[Ints, Ints]:
    """Where the nodes common to two ascending id lists stand in each."""
    if not len(earlier_ids):
        return earlier_ids, earlier_ids
    if np.array_equal(ids, earlier_ids):
        return np.arange(len(ids)), np.arange(len(ids))
    earlier = np.minimum(np.searchsorted(earlier_ids, ids), len(earlier_ids) - 1)
    now = np.flatnonzero(earlier_ids[earlier] == ids)
    return now, earlier[now]


def repeated_groups(values: Floats) -> list[Ints]:
    """Runs of equal eigenvalues. The first, constant, eigenvector always stands alone."""
    starts_group = np.diff(values) > REPEATED_WITHIN * np.abs(values[1:])
    starts_group[:1] = True
    return np.split(np.arange(len(values)), np.flatnonzero(starts_group) + 1)


def aligning_rotation(vectors: Floats, earlier: Floats, groups: list[Ints]) -> Floats:
    """The orthogonal R that mixes columns only within a group and brings vectors @ R near earlier.

    Both hold the same nodes in the same order. A group is matched with the earlier columns it
    overlaps most, so a vector keeps its sign when its eigenvalue overtakes another.
    """
    overlap = _cosines(vectors, earlier)
    rotation = np.eye(vectors.shape[1])
    alone = np.array([group[0] for group in groups if len(group) == 1], dtype=np.int64)
    closest = overlap[alone, np.abs(overlap[alone]).argmax(axis=1)]
    rotation[alone, alone] = np.where(closest < 0, -1.0, 1.0)
    for group in groups:
        if not 1 < len(group) <= earlier.shape[1]:
            continue
        likeness = np.linalg.norm(overlap[group], axis=0)
        partners = np.sort(np.argsort(-likeness, kind="stable")[: len(group)])
        left, _, right = np.linalg.svd(overlap[np.ix_(group, partners)])
        rotation[np.ix_(group, group)] = left @ right
    return rotation


def _cosines(first: Floats, second: Floats) -> Floats:
    """Between each column of the one and each of the other; 0 for a column of zeros."""
    with threads_for(0):
        (first, down), (second, across) = _with_lengths(first), _with_lengths(second)
        return np.asarray(first.T @ second / down[:, None] / across)


def _with_lengths(vectors: Floats) -> tuple[Floats, Floats]:
    """The columns, rescaled only if their squares leave the floating-point range."""
    with np.errstate(over="ignore", under="ignore"):
        squares = np.einsum("ij,ij->j", vectors, vectors)
    if ((squares > 1e-200) & (squares < 1e200)).all():
        return vectors, np.sqrt(squares)
    peak = np.abs(vectors).max(axis=0, initial=0.0)
    scaled = vectors / np.where(peak > 0, peak, 1.0)
    return scaled, np.maximum(np.linalg.norm(scaled, axis=0), 1.0)


def matching_numbers(count: int, groups: Ints, earlier: Ints) -> Ints:
    """A distinct number for each of `count` groups: that of the earlier group it shares most with.

    `groups` and `earlier` label the same nodes; a negative earlier label means none. Groups left
    over take the smallest free numbers.
    """
    known = earlier >= 0
    width = int(earlier.max(initial=0)) + 1
    pairs, shared = np.unique(
        groups[known].astype(np.int64) * width + earlier[known], return_counts=True
    )
    numbers = np.full(count, -1, dtype=np.int64)
    taken = np.zeros(max(count, width), dtype=bool)
    for pair in pairs[np.argsort(-shared, kind="stable")].tolist():
        group, number = divmod(pair, width)
        if numbers[group] < 0 and not taken[number]:
            numbers[group], taken[number] = number, True
    unmatched = numbers < 0
    numbers[unmatched] = np.flatnonzero(~taken)[: unmatched.sum()]
    return numbers
