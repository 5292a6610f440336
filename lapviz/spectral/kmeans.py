"""Seeded k-means. The restarts run side by side, as the first axis of every array.

Inside, the points are the columns of one (d + 2, n) array: their coordinates, 1, and ‖x‖². A single
product then gives all the squared distances, and another the sums and sizes of all the clusters.
"""

import math
from collections.abc import Iterator

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.search import spans

RESTARTS = 8
_MAX_STEPS = 100
# On more points than this the restarts see a sample, and only the best of them sees all.
_SAMPLE = 4000
# Steps end once they lower the sum of squares by less than this fraction.
_SETTLED = 1e-5


def kmeans(points: Floats, count: int, seed: int = 0, monitor: Monitor = UNWATCHED) -> Ints:
    """A label below `count` for each point. Fewer distinct points than that use fewer labels."""
    columns, _, _ = _as_columns(points, monitor)
    with threads_for(0):
        return _nearest_centres(columns, _winning_path(columns, count, seed, monitor)[-1], monitor)


def kmeans_steps(
    points: Floats, count: int, seed: int = 0, monitor: Monitor = UNWATCHED
) -> list[tuple[Floats, Ints]]:
    """The centres, and each point's nearest, from the seeding to the labels of `kmeans`."""
    columns, origin, unit = _as_columns(points, monitor)
    small = np.min_scalar_type(-count)
    with threads_for(0):
        return [
            (origin + unit * centres, _nearest_centres(columns, centres, monitor).astype(small))
            for centres in _winning_path(columns, count, seed, monitor)
        ]


def _as_columns(points: Floats, monitor: Monitor) -> tuple[Floats, Floats, float]:
    """The points as columns, within ±1 of 0; and the origin and unit that put them there."""
    columns = np.empty((points.shape[1] + 2, len(points)))
    coordinates = columns[:-2]
    for span in spans(len(points), 8 * len(columns)):
        monitor.check()
        coordinates[:, span] = (points[span] - points[0]).T
    mean = coordinates.mean(axis=1)
    coordinates -= mean[:, None]
    monitor.check()
    unit = float(max(coordinates.max(), -coordinates.min())) or 1.0
    coordinates /= unit
    monitor.check()
    columns[-2], columns[-1] = 1.0, np.einsum("ij,ij->j", coordinates, coordinates)
    return columns, points[0] + mean, unit


def _winning_path(columns: Floats, count: int, seed: int, monitor: Monitor) -> list[Floats]:
    """The (count, d) centres of the best restart, before each step and after the last."""
    if count == 1 or not columns[-1].any():
        return [np.zeros((count, len(columns) - 2))]
    random = np.random.default_rng(seed)
    sample, most = columns, max(_SAMPLE, 20 * count)
    if columns.shape[1] > most:
        sample = columns.take(random.choice(columns.shape[1], most, replace=False), axis=1)
    _, path = lloyd(sample, kmeans_plus_plus(sample, count, RESTARTS, random, monitor), monitor)
    if sample is columns:
        return path
    # The sample can miss a small, distant cluster; seeding on all the points does not.
    rival = kmeans_plus_plus(columns, count, 1, random, monitor)[0]
    winner, trial = lloyd(columns, np.stack([path[-1], rival]), monitor, steps=2)
    path = trial if winner else path[:-1] + trial
    return path[:-1] + lloyd(columns, path[-1][None], monitor)[1]


def kmeans_plus_plus(
    columns: Floats, count: int, restarts: int, random: np.random.Generator, monitor: Monitor
) -> Floats:
    """(restarts, count, d) centres, each the best of a few points drawn by squared distance."""
    points, each = columns[:-2].T, np.arange(restarts)
    trials = 2 + int(math.log(count))
    chosen = [random.integers(len(points), size=restarts)]
    nearest = _factors(points[chosen[0]]) @ columns
    after = np.empty((restarts * trials, len(points)))
    by_trial = after.reshape(restarts, trials, -1)
    for _ in range(count - 1):
        monitor.check()
        totals = np.cumsum(np.maximum(nearest, 0.0), axis=1)
        draws = random.random((restarts, trials)) * totals[:, -1:]
        drawn = np.array([row.searchsorted(draw) for row, draw in zip(totals, draws, strict=True)])
        np.matmul(_factors(points[drawn]), columns, out=after)
        np.minimum(by_trial, nearest[:, None], out=by_trial)
        best = by_trial.sum(axis=2).argmin(axis=1)
        chosen.append(drawn[each, best])
        nearest = by_trial[each, best]
    return points[np.stack(chosen, axis=1)]


def lloyd(
    columns: Floats, centres: Floats, monitor: Monitor, steps: int = _MAX_STEPS
) -> tuple[int, list[Floats]]:
    """Move centres to the means of their points until they rest. The best restart, and its path."""
    history = [centres]
    taken = np.zeros(len(centres), dtype=np.int64)
    inertia = np.full(len(centres), np.inf)
    moving = np.arange(len(centres))
    for step in range(1, steps + 1):
        centres = centres.copy()
        centres[moving], now = _lloyd_step(columns, centres[moving], monitor)
        history.append(centres)
        gain = inertia[moving] - now
        inertia[moving], taken[moving] = now, step
        moving = moving[gain > _SETTLED * np.abs(now)]
        if not len(moving):
            break
    # Among restarts that are equal but for rounding, the first.
    best = int(np.argmax(inertia <= inertia.min() + 1e-10 * columns[-1].sum()))
    return best, [at[best] for at in history[: taken[best] + 1]]


def _lloyd_step(columns: Floats, centres: Floats, monitor: Monitor) -> tuple[Floats, Floats]:
    """The means of the points nearest to each centre, and each restart's sum of squares."""
    restarts, count, _ = centres.shape
    totals, inertia = np.zeros((restarts * count, len(columns))), np.zeros(restarts)
    for span, distances in _squared_distances(columns, centres, monitor):
        least = distances.min(axis=1, keepdims=True)
        members = np.equal(distances, least, out=distances)
        totals += members.reshape(restarts * count, -1) @ columns[:, span].T
        inertia += least[:, 0].sum(axis=1)
    totals = totals.reshape(restarts, count, -1)
    sizes = totals[..., -2:-1]
    return np.divide(totals[..., :-2], sizes, out=centres.copy(), where=sizes > 0), inertia


def _nearest_centres(columns: Floats, centres: Floats, monitor: Monitor) -> Ints:
    pieces = _squared_distances(columns, centres[None], monitor)
    return np.concatenate([distances[0].argmin(axis=0) for _, distances in pieces])


def _squared_distances(
    columns: Floats, centres: Floats, monitor: Monitor
) -> Iterator[tuple[slice, Floats]]:
    """Spans of the points, each with its (restarts, count, points), small enough for the cache."""
    factors = _factors(centres)
    for span in spans(columns.shape[1], min(16 * len(factors), 4096)):
        monitor.check()
        yield span, (factors @ columns[:, span]).reshape(*centres.shape[:2], -1)


def _factors(centres: Floats) -> Floats:
    """A row (−2c, ‖c‖², 1) for each centre."""
    flat = centres.reshape(-1, centres.shape[-1])
    factors = np.ones((len(flat), flat.shape[1] + 2))
    factors[:, :-2], factors[:, -2] = -2 * flat, (flat * flat).sum(axis=1)
    return factors
