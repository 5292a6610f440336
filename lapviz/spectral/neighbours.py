"""Each node's nearest neighbours, exact and with ties broken by the data alone."""

from dataclasses import dataclass

import numpy as np

from lapviz.spectral.arrays import Bools, Floats, Ints
from lapviz.spectral.metrics import Space
from lapviz.spectral.monitor import UNWATCHED, Monitor
from lapviz.spectral.search import Candidates, blocks


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Nearest first. The list for a smaller count is exactly the first columns of this one."""

    indices: Ints  # (n, count); never the node itself
    distances: Floats  # (n, count)
    # (n, up to count) distances to the nearest other places: copies of a point count once.
    spacings: Floats

    @property
    def count(self) -> int:
        return int(self.indices.shape[1])


def nearest_neighbours(space: Space, count: int, monitor: Monitor = UNWATCHED) -> Neighbours:
    """The `count` (at most n − 1) nearest neighbours of every node."""
    count = min(count, len(space) - 1)
    places, lengths = _nearest_places(space, min(count + 1, len(space.first)), monitor)
    # Points that only rounding tells apart, such as parallel vectors under the cosine metric.
    lengths[lengths <= space.tolerance[:, None]] = 0.0
    distances = space.to_distance(lengths)
    monitor.check()
    spacings = distances[space.place, 1:]
    monitor.check()
    if len(space.first) == len(space):
        return Neighbours(space.first[places[space.place, 1:]], spacings, spacings)
    return Neighbours(*_share_among_copies(space, places, distances, count, monitor), spacings)


def _nearest_places(space: Space, count: int, monitor: Monitor) -> tuple[Ints, Floats]:
    """For each place: itself, then its nearest. Looks further wherever the last one is tied."""
    total = len(space.first)
    search = space.search(space.first, monitor)
    indices = np.empty((total, count), dtype=np.int32)
    lengths = np.empty((total, count))
    unsettled = np.ones(total, dtype=bool)
    asked, done = count + 1, 0
    while done < total:
        asked = min(asked, total)
        for found in search.nearest(np.flatnonzero(unsettled), asked):
            monitor.report("Finding neighbours", done / total)
            settled = _break_ties(found, space.tolerance[found.rows], count) | (asked == total)
            indices[found.rows] = found.indices[:, :count]
            lengths[found.rows] = found.distances[:, :count]
            unsettled[found.rows[settled]] = False
            done += int(settled.sum())
        asked *= 2
    return indices, lengths


def _break_ties(found: Candidates, tolerance: Floats, count: int) -> Bools:
    """Order equally distant candidates by number, in place. True where `count` are now certain."""
    rows, indices, distances, horizon = found
    reach = distances * (1 + 1e-13) + tolerance[:, None]
    apart = distances[:, 1:] > reach[:, :-1]
    # Certain once a clear step follows the last one wanted, with nothing unseen before it.
    clear_steps = apart & (reach[:, :-1] < horizon[:, None])
    settled = np.asarray(clear_steps[:, count - 1 :].any(axis=1))
    tied = np.flatnonzero(~apart.all(axis=1))
    if len(tied):
        rank = np.zeros((len(tied), indices.shape[1]), dtype=np.int64)
        np.cumsum(apart[tied], axis=1, out=rank[:, 1:])
        keys = np.where(indices[tied] == rows[tied, None], -1, (rank << 32) + indices[tied])
        order = np.argsort(keys, axis=1)
        indices[tied] = np.take_along_axis(indices[tied], order, 1)
        distances[tied] = np.take_along_axis(distances[tied], order, 1)
    return settled


def _share_among_copies(
    space: Space, places: Ints, distances: Floats, count: int, monitor: Monitor
) -> tuple[Ints, Floats]:
    """Turn lists of places into lists of nodes, taking the copies at a place in row order."""
    members = np.argsort(space.place, kind="stable")
    copies = np.bincount(space.place)
    offsets = np.cumsum(copies) - copies
    indices = np.empty((len(space), count), dtype=np.int64)
    shared = np.empty((len(space), count))
    for nodes in blocks(np.arange(len(space)), count + 1):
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
    return indices, shared
