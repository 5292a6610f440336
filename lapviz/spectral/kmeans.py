"""Seeded k-means. The restarts run side by side, as the first axis of every array."""

import math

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
    if count == 1 or not (points != points[0]).any():
        return np.zeros(len(points), dtype=np.int64)
    points = points - points.mean(axis=0)
    points /= np.abs(points).max()
    random = np.random.default_rng(seed)
    sample = points
    if len(points) > max(_SAMPLE, 20 * count):
        sample = points[random.choice(len(points), max(_SAMPLE, 20 * count), replace=False)]
    centres = lloyd(sample, kmeans_plus_plus(sample, count, RESTARTS, random, monitor), monitor)
    if sample is not points:
        # The sample can miss a small, distant cluster; seeding on all the points does not.
        rival = kmeans_plus_plus(points, count, 1, random, monitor)
        centres = lloyd(points, np.concatenate([centres, rival]), monitor, steps=2)
        centres = lloyd(points, centres, monitor)
    return np.concatenate(
        [
            _squared_distances(points[rows], centres)[0].argmin(axis=0)
            for rows in blocks(np.arange(len(points)), count)
        ]
    )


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


def lloyd(points: Floats, centres: Floats, monitor: Monitor, steps: int = _MAX_STEPS) -> Floats:
    """Move centres to the means of their points until they rest; keep the best restart."""
    centres = centres.copy()
    norms = np.einsum("ij,ij->i", points, points)
    inertia = np.full(len(centres), np.inf)
    moving = np.arange(len(centres))
    for _ in range(steps):
        centres[moving], now = _lloyd_step(points, norms, centres[moving], monitor)
        gain = inertia[moving] - now
        inertia[moving] = now
        moving = moving[gain > _SETTLED * np.abs(now)]
        if not len(moving):
            break
    # Among restarts that are equal but for rounding, the first.
    best = np.argmax(inertia <= inertia.min() + 1e-10 * norms.sum())
    return centres[best : best + 1]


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
