"""Seeded k-means. The restarts run side by side, as the first axis of every array."""

import math
from collections.abc import Iterator

import numpy as np

from lapviz.spectral.arrays import Floats, Ints
from lapviz.spectral.monitor import UNWATCHED, Monitor
from lapviz.spectral.search import blocks

RESTARTS = 8
_MAX_STEPS = 100
# On more points than this the restarts see a sample, and only the best of them sees all.
_SAMPLE = 4000
# Steps end once they lower the sum of squares by less than this fraction.
_SETTLED = 1e-5


def kmeans(points: Floats, count: int, seed: int = 0, monitor: Monitor = UNWATCHED) -> Ints:
    """A label below `count` for each point. Fewer distinct points than that use fewer labels."""
    points, _, _ = _centred(points)
    return _nearest_centres(points, _winning_path(points, count, seed, monitor)[-1], monitor)


def kmeans_steps(
    points: Floats, count: int, seed: int = 0, monitor: Monitor = UNWATCHED
) -> Iterator[tuple[Floats, Ints]]:
    """The centres, and each point's nearest, from the seeding to the labels of `kmeans`."""
    points, origin, unit = _centred(points)
    for centres in _winning_path(points, count, seed, monitor):
        yield origin + unit * centres, _nearest_centres(points, centres, monitor)


def _centred(points: Floats) -> tuple[Floats, Floats, float]:
    """The points within ±1 of 0, and the origin and unit that put them there."""
    if not (points != points[0]).any():
        return np.zeros_like(points), points[0], 1.0
    origin = points.mean(axis=0)
    points = points - origin
    unit = float(max(points.max(), -points.min()))
    points /= unit
    return points, origin, unit


def _winning_path(points: Floats, count: int, seed: int, monitor: Monitor) -> list[Floats]:
    """The (count, d) centres of the best restart, before each step and after the last."""
    if count == 1 or not points.any():
        return [np.zeros((count, points.shape[1]))]
    random = np.random.default_rng(seed)
    sample = points
    if len(points) > max(_SAMPLE, 20 * count):
        sample = points[random.choice(len(points), max(_SAMPLE, 20 * count), replace=False)]
    _, path = lloyd(sample, kmeans_plus_plus(sample, count, RESTARTS, random, monitor), monitor)
    if sample is points:
        return path
    # The sample can miss a small, distant cluster; seeding on all the points does not.
    rival = kmeans_plus_plus(points, count, 1, random, monitor)[0]
    winner, trial = lloyd(points, np.stack([path[-1], rival]), monitor, steps=2)
    path = trial if winner else path[:-1] + trial
    return path[:-1] + lloyd(points, path[-1][None], monitor)[1]


def _nearest_centres(points: Floats, centres: Floats, monitor: Monitor) -> Ints:
    labels = np.empty(len(points), dtype=np.int64)
    for rows in blocks(np.arange(len(points)), len(centres)):
        monitor.check()
        span = slice(rows[0], rows[-1] + 1)
        labels[span] = _squared_distances(points[span], centres[None])[0].argmin(axis=0)
    return labels


def kmeans_plus_plus(
    points: Floats, count: int, restarts: int, random: np.random.Generator, monitor: Monitor
) -> Floats:
    """(restarts, count, d) centres, each the best of a few points drawn by squared distance."""
    each = np.arange(restarts)
    trials = 2 + int(math.log(count))
    norms = np.einsum("ij,ij->i", points, points)
    chosen = [random.integers(len(points), size=restarts)]
    nearest = _squared_distances(points, points[chosen[0]][:, None], norms)[:, 0]
    for _ in range(count - 1):
        monitor.check()
        totals = np.cumsum(np.maximum(nearest, 0.0), axis=1)
        draws = random.random((restarts, trials)) * totals[:, -1:]
        drawn = np.array([row.searchsorted(draw) for row, draw in zip(totals, draws, strict=True)])
        after = _squared_distances(points, points[drawn], norms)
        np.minimum(after, nearest[:, None], out=after)
        best = after.sum(axis=2).argmin(axis=1)
        chosen.append(drawn[each, best])
        nearest = after[each, best]
    return points[np.stack(chosen, axis=1)]


def lloyd(
    points: Floats, centres: Floats, monitor: Monitor, steps: int = _MAX_STEPS
) -> tuple[int, list[Floats]]:
    """Move centres to the means of their points until they rest. The best restart, and its path."""
    paths = [[start] for start in centres]
    centres = centres.copy()
    norms = np.einsum("ij,ij->i", points, points)
    inertia = np.full(len(centres), np.inf)
    moving = np.arange(len(centres))
    for _ in range(steps):
        centres[moving], now = _lloyd_step(points, norms, centres[moving], monitor)
        for restart in moving:
            paths[restart].append(centres[restart].copy())
        gain = inertia[moving] - now
        inertia[moving] = now
        moving = moving[gain > _SETTLED * np.abs(now)]
        if not len(moving):
            break
    # Among restarts that are equal but for rounding, the first.
    best = int(np.argmax(inertia <= inertia.min() + 1e-10 * norms.sum()))
    return best, paths[best]


def _lloyd_step(
    points: Floats, norms: Floats, centres: Floats, monitor: Monitor
) -> tuple[Floats, Floats]:
    """The means of the points nearest to each centre, and each restart's sum of squares."""
    restarts, count, _ = centres.shape
    sums = np.zeros_like(centres)
    sizes = np.zeros((restarts, count, 1))
    inertia = np.zeros(restarts)
    for rows in blocks(np.arange(len(points)), restarts * count):
        monitor.check()
        span = slice(rows[0], rows[-1] + 1)
        distances = _squared_distances(points[span], centres)
        least = distances.min(axis=1, keepdims=True)
        members = (distances == least).astype(np.float64)
        sums += members @ points[span]
        sizes += members.sum(axis=2, keepdims=True)
        inertia += least.sum(axis=(1, 2)) + norms[span].sum()
    return np.where(sizes > 0, sums / np.maximum(sizes, 1), centres), inertia


def _squared_distances(points: Floats, centres: Floats, norms: Floats | None = None) -> Floats:
    """(restarts, count, n). Without `norms`, less each point's own, which no centre changes."""
    flat = centres.reshape(-1, centres.shape[2])
    distances: Floats = (-2 * flat) @ points.T
    distances += np.einsum("ij,ij->i", flat, flat)[:, None]
    if norms is not None:
        distances += norms
    return distances.reshape(*centres.shape[:2], len(points))
