"""Point clouds without their noise.

A shape draws its positions first and gets its noise afterwards, at unit size, so that with one seed
a change of noise moves the same points continuously.
"""

import numpy as np

from lapviz.base.arrays import Floats, Ints


def _spread(counts: list[int], rng: np.random.Generator) -> tuple[Floats, Ints]:
    """Positions in [0, 1) for each group, one to each equal step, so that chance leaves no gap."""
    steps = [(np.arange(count) + rng.random(count)) / max(count, 1) for count in counts]
    return np.concatenate(steps), np.repeat(np.arange(len(counts)), counts)


def _shares(size: int, groups: int) -> list[int]:
    return [(size + groups - 1 - group) // groups for group in range(groups)]


def _polar(radius: Floats, angle: Floats) -> Floats:
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def moons(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    along, group = _spread(_shares(size, 2), rng)
    arc = _polar(np.ones(size), np.pi * along)
    return np.where(group[:, None] == 0, arc, [1.0, 0.4] - arc), group


def circles(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    inner = size // 3
    along, group = _spread([size - inner, inner], rng)
    return _polar(np.where(group == 0, 1.0, 0.4), 2 * np.pi * along), group


def spirals(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    along, group = _spread(_shares(size, 2), rng)
    # Arc length grows with the square of the radius, so the root spaces the points evenly.
    radius = np.sqrt(0.03 + 0.97 * along)
    return _polar(radius, 3 * np.pi * radius + np.pi * group), group


def blobs(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    group = np.repeat(np.arange(3), _shares(size, 3))
    centres = _polar(np.ones(size), np.pi / 2 + 2 * np.pi / 3 * group)
    # Some width of their own, so that zero noise doesn't leave three piles of identical points.
    return centres + 0.05 * rng.standard_normal((size, 2)), group


def swiss_roll(size: int, rng: np.random.Generator) -> tuple[Floats, None]:
    first, last = 1.5 * np.pi, 4.5 * np.pi
    along, _ = _spread([size], rng)
    angle = np.sqrt(first**2 + (last**2 - first**2) * along)
    # A sheet under half as wide as long has its two lowest modes both along the length, and its
    # eigenmap is a parabola. This one is about 89 long and 60 wide.
    golden_steps = np.arange(size) * (np.sqrt(5) - 1) / 2
    across = (golden_steps + rng.random(size) / np.sqrt(size)) % 1
    return np.column_stack([_polar(angle, angle), 60 * across]), None


def swiss_roll_columns(points: Floats) -> dict[str, Floats]:
    """The position along the roll is the arc length from its inner end."""
    angle = np.append(np.hypot(points[:, 0], points[:, 1]), 1.5 * np.pi)
    length = (angle * np.sqrt(1 + angle**2) + np.arcsinh(angle)) / 2
    return {"position": length[:-1] - length[-1]}
