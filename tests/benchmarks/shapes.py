"""Generated point sets with known groups. Each takes a random generator; gives (points, groups)."""

import numpy as np


def _joined(*parts):
    groups = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return np.vstack(parts), groups


def _arc(random, size, radius, noise, turn=(0, 2 * np.pi), centre=(0, 0)):
    angles = np.linspace(*turn, size, endpoint=False)
    curve = radius * np.column_stack([np.cos(angles), np.sin(angles)]) + centre
    return curve + random.normal(0, noise, (size, 2))


def moons(random, size=400, noise=0.06):
    upper = _arc(random, size // 2, 1, noise, (0, np.pi))
    lower = _arc(random, size // 2, 1, noise, (np.pi, 2 * np.pi), (1, 0.5))
    return _joined(upper, lower)


def rings(random, size=500, noise=0.05, radii=(0.4, 1.0)):
    return _joined(*(_arc(random, size // len(radii), radius, noise) for radius in radii))


def spirals(random, size=600, noise=0.03, arms=2):
    along = np.sqrt(np.linspace(0.02, 1, size // arms))
    curves = [along * np.exp(2j * np.pi * (1.5 * along + arm / arms)) for arm in range(arms)]
    points, groups = _joined(*(np.column_stack([curve.real, curve.imag]) for curve in curves))
    return points + random.normal(0, noise, points.shape), groups


def blobs(random, sizes=(100, 100, 100), spreads=1.0, apart=6.0, dimensions=2):
    """Gaussian blobs whose centres are at least `apart` from each other."""
    centres = []
    while len(centres) < len(sizes):
        centre = random.uniform(0, 1.5 * apart * len(sizes) ** (1 / dimensions), dimensions)
        if all(np.linalg.norm(centre - other) >= apart for other in centres):
            centres.append(centre)
    spreads = np.broadcast_to(spreads, len(sizes))
    return _joined(
        *(
            random.normal(centre, spread, (size, dimensions))
            for centre, spread, size in zip(centres, spreads, sizes, strict=True)
        )
    )


def stripes(random, size=450, noise=0.17):
    along = (random.uniform(0, 8, size // 3) for _ in range(3))
    return _joined(
        *(np.column_stack([x, random.normal(row, noise, len(x))]) for row, x in enumerate(along))
    )


def ring_and_blobs(random):
    inner = (random.normal((x, 0), 0.11, (100, 2)) for x in (-0.3, 0.3))
    return _joined(_arc(random, 200, 1, 0.05), *inner)


def dense_in_sparse(random):
    sparse = random.uniform(-1, 1, (250, 2))
    sparse = sparse[np.abs(sparse).max(axis=1) > 0.3]
    return _joined(sparse, random.uniform(-0.2, 0.2, (200, 2)))


def linked_rings(random, noise=0.14):
    first, second = (np.pad(_arc(random, 300, 1, 0), ((0, 0), (0, 1))) for _ in range(2))
    points, groups = _joined(first, second[:, [0, 2, 1]] + (1, 0, 0))
    return points + random.normal(0, noise, points.shape), groups


def with_clutter(random, shape, share=0.05):
    """`shape` among uniformly strewn points, whose group is −1."""
    points, groups = shape
    extra = int(share * len(points))
    clutter = random.uniform(points.min(axis=0), points.max(axis=0), (extra, points.shape[1]))
    return np.vstack([points, clutter]), np.append(groups, np.full(extra, -1))


SHAPES = {
    "moons": moons,
    "noisy moons": lambda random: moons(random, noise=0.11),
    "sparse moons": lambda random: moons(random, size=80, noise=0.06),
    "cluttered moons": lambda random: with_clutter(random, moons(random), 0.15),
    "rings": rings,
    "noisy rings": lambda random: rings(random, noise=0.1),
    "three rings": lambda random: rings(random, 600, 0.05, (0.3, 0.65, 1)),
    "spirals": spirals,
    "sparse spirals": lambda random: spirals(random, 300, 0.01, arms=3),
    "three blobs": blobs,
    "eight blobs": lambda random: blobs(random, (60,) * 8),
    "unequal blobs": lambda random: blobs(random, (400, 100, 25), (1.5, 0.8, 0.4), apart=7),
    "small beside large": lambda random: blobs(random, (570, 30), (1.5, 0.5), apart=7),
    "touching blobs": lambda random: blobs(random, (150,) * 4, apart=4),
    "cluttered blobs": lambda random: with_clutter(random, blobs(random, (100,) * 5), 0.1),
    "20-D blobs": lambda random: blobs(random, (100,) * 5, 2.5, apart=8, dimensions=20),
    "stripes": stripes,
    "ring and blobs": ring_and_blobs,
    "dense in sparse": dense_in_sparse,
    "linked rings": linked_rings,
}
