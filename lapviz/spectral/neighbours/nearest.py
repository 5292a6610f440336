"""Each node's nearest neighbours, with ties broken by the data alone."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.approximate import Approximation
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.search import Candidates, blocks


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Nearest first. If exact, the list for a smaller count is the first columns of this one."""

    indices: Ints  # (n, count); never the node itself
    distances: Floats  # (n, count)
    # (n, up to count) distances to the nearest other places: copies of a point count once.
    spacings: Floats
    recall: float | None = None  # None if the search was exact

    @property
    def count(self) -> int:
        return int(self.indices.shape[1])


def nearest_neighbours(space: Space, count: int, monitor: Monitor = UNWATCHED) -> Neighbours:
    """The `count` (at most n − 1) nearest neighbours of every node, exactly."""
    count = min(count, len(space) - 1)
    pieces = _nearest_places(space, min(count + 1, len(space.first)), monitor)
    return _of_nodes(space, count, pieces, monitor)


def approximate_list(
    space: Space, count: int, monitor: Monitor = UNWATCHED, *, insist: bool = False
) -> Neighbours | None:
    """Nearly all of them. None where the exact search is quick, unless we `insist`, or needed."""
    if (rough := space.approximation(count + 1, monitor, insist=insist)) is None:
        return None
    return replace(
        _of_nodes(space, count, _in_pieces(rough, monitor), monitor), recall=rough.recall
    )


def _of_nodes(
    space: Space, count: int, pieces: Iterator[tuple[Ints, Ints, Floats]], monitor: Monitor
) -> Neighbours:
    """From places, each with itself and its nearest and the lengths to them."""
    total, wanted = len(space.first), min(count + 1, len(space.first))
    distinct = total == len(space)
    # Without copies the lists of places are those of nodes, and are written as such at once.
    names, skip = (space.first, 1) if distinct else (np.arange(total), 0)
    names = names.astype(np.int32)
    shape = total, wanted - skip
    # Filled now, or the first scattered write would have to fetch every page in one step.
    indices, distances = run_cancellable(
        lambda _: (np.full(shape, -1, dtype=np.int32), np.full(shape, np.nan)),
        monitor,
        when=total * wanted > PROMPT_ENTRIES,
    )
    for rows, places, lengths in pieces:
        # Points that only rounding tells apart, such as parallel vectors under the cosine metric.
        lengths[lengths <= space.tolerance[rows, None]] = 0.0
        indices[names[rows]] = names.take(places[:, skip:])
        distances[names[rows]] = space.to_distance(lengths[:, skip:])
    if distinct:
        return Neighbours(indices, distances, distances)
    share = partial(_share_among_copies, space, indices, distances, count)
    return run_cancellable(share, monitor, when=len(space) * count > PROMPT_ENTRIES)


def _in_pieces(rough: Approximation, monitor: Monitor) -> Iterator[tuple[Ints, Ints, Floats]]:
    for rows in blocks(np.arange(len(rough.indices)), 4 * rough.indices.shape[1]):
        monitor.check()
        yield rows, rough.indices[rows], rough.lengths[rows]


def _nearest_places(
    space: Space, count: int, monitor: Monitor
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Places, each with itself and its nearest. One whose last is tied comes again, put right."""
    total = len(space.first)
    search = space.search(space.first, monitor)
    unsettled = np.ones(total, dtype=bool)
    asked, done = count + 1, 0
    while done < total:
        asked = min(asked, total)
        for found in search.nearest(np.flatnonzero(unsettled), asked):
            monitor.report("Finding neighbours", done / total)
            settled = _break_ties(found, space.tolerance[found.rows], count) | (asked == total)
            yield found.rows, found.indices[:, :count], found.distances[:, :count]
            unsettled[found.rows[settled]] = False
            done += int(np.count_nonzero(settled))
        asked *= 2


def _break_ties(found: Candidates, tolerance: Floats, count: int) -> Bools:
    """Order equally distant candidates by number, in place. True where `count` are now certain."""
    rows, indices, distances, horizon = found
    reach = distances * (1 + 1e-13) + tolerance[:, None]
    apart = distances[:, 1:] > reach[:, :-1]
    # Certain once a clear step follows the last one wanted, with nothing unseen before it.
    clear_steps = apart[:, count - 1 :] & (reach[:, count - 1 : -1] < horizon[:, None])
    settled = np.asarray(clear_steps.any(axis=1))
    if not apart.all():
        tied = np.flatnonzero(~apart.all(axis=1))
        rank = np.zeros((len(tied), indices.shape[1]), dtype=np.int64)
        np.cumsum(apart[tied], axis=1, out=rank[:, 1:])
        keys = np.where(indices[tied] == rows[tied, None], -1, (rank << 32) + indices[tied])
        order = np.argsort(keys, axis=1)
        indices[tied] = np.take_along_axis(indices[tied], order, 1)
        distances[tied] = np.take_along_axis(distances[tied], order, 1)
    return settled


def _share_among_copies(
    space: Space, places: Ints, distances: Floats, count: int, monitor: Monitor
) -> Neighbours:
    """Turn lists of places into lists of nodes, taking the copies at a place in row order."""
    members = space.order
    copies = np.bincount(space.place)
    offsets = np.cumsum(copies) - copies
    indices = np.empty((len(space), count), dtype=np.int32)
    shared = np.empty((len(space), count))
    for nodes in blocks(np.arange(len(space)), 4 * (count + 1)):
        monitor.check()
        near = places[space.place[nodes]]
        filled = np.minimum(np.cumsum(copies[near], axis=1), count + 1)
        taken = np.diff(filled, axis=1, prepend=0).ravel()
        nth_copy = np.arange(taken.sum()) - np.repeat(np.cumsum(taken) - taken, taken)
        listed = members[np.repeat(offsets[near].ravel(), taken) + nth_copy].reshape(len(nodes), -1)
        # Each list has one entry too many: the node itself, or else the last.
        keep = listed != nodes[:, None]
        keep[keep.all(axis=1), -1] = False
        indices[nodes] = listed[keep].reshape(len(nodes), count)
        listed_distances = np.repeat(distances[space.place[nodes]].ravel(), taken)
        shared[nodes] = listed_distances[keep.ravel()].reshape(len(nodes), count)
    return Neighbours(indices, shared, distances[space.place, 1:])
