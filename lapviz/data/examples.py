"""The built-in datasets.

A shape draws its positions first and its noise afterwards, at unit size, so that with one seed a
change of noise moves the same points continuously.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np

from lapviz.data.dataset import Dataset
from lapviz.spectral.arrays import Floats, Ints
from lapviz.spectral.errors import InputError
from lapviz.spectral.limits import MAX_NODES

# Noise-free points, and the index of each one's class if there are classes.
Shape = Callable[[int, np.random.Generator], tuple[Floats, Ints | None]]


@dataclass(frozen=True, kw_only=True)
class Example:
    """Either generated from a `shape`, or `bundled` with scikit-learn and fixed."""

    title: str
    description: str
    size: int | None = None
    noise: float | None = None  # the standard deviation added to each coordinate
    max_noise: float | None = None  # where the shape is lost: the end of a slider, not a limit
    shape: Shape | None = None
    classes: tuple[str, ...] = ()
    bundled: str | None = None
    label: str = "group"
    preset: Mapping[str, Any] = field(default_factory=lambda: {"scale": "none"})


def _spread(counts: list[int], rng: np.random.Generator) -> tuple[Floats, Ints]:
    """Positions in [0, 1) for each group, one to each equal step, so that chance leaves no gap."""
    steps = [(np.arange(count) + rng.random(count)) / max(count, 1) for count in counts]
    return np.concatenate(steps), np.repeat(np.arange(len(counts)), counts)


def _shares(size: int, groups: int) -> list[int]:
    return [(size + groups - 1 - group) // groups for group in range(groups)]


def _polar(radius: Floats, angle: Floats) -> Floats:
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _moons(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    along, group = _spread(_shares(size, 2), rng)
    arc = _polar(np.ones(size), np.pi * along)
    return np.where(group[:, None] == 0, arc, [1.0, 0.4] - arc), group


def _circles(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    inner = size // 3
    along, group = _spread([size - inner, inner], rng)
    return _polar(np.where(group == 0, 1.0, 0.4), 2 * np.pi * along), group


def _spirals(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    along, group = _spread(_shares(size, 2), rng)
    # Arc length grows with the square of the radius, so the root spaces the points evenly.
    radius = np.sqrt(0.03 + 0.97 * along)
    return _polar(radius, 3 * np.pi * radius + np.pi * group), group


def _blobs(size: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    group = np.repeat(np.arange(3), _shares(size, 3))
    centres = _polar(np.ones(size), np.pi / 2 + 2 * np.pi / 3 * group)
    # Some width of their own, so that zero noise doesn't leave three piles of identical points.
    return centres + 0.05 * rng.standard_normal((size, 2)), group


def _swiss_roll(size: int, rng: np.random.Generator) -> tuple[Floats, None]:
    first, last = 1.5 * np.pi, 4.5 * np.pi
    along, _ = _spread([size], rng)
    angle = np.sqrt(first**2 + (last**2 - first**2) * along)
    # A sheet under half as wide as long has its two lowest modes both along the length, and its
    # eigenmap is a parabola. This one is about 89 long and 60 wide.
    golden_steps = np.arange(size) * (np.sqrt(5) - 1) / 2
    across = (golden_steps + rng.random(size) / np.sqrt(size)) % 1
    return np.column_stack([_polar(angle, angle), 60 * across]), None


EXAMPLES: dict[str, Example] = {
    "moons": Example(
        title="Two moons",
        description="Two interlocking arcs that no straight line separates.",
        size=400,
        noise=0.1,  # just enough for a few edges between the moons
        max_noise=0.35,
        shape=_moons,
        classes=("upper", "lower"),
    ),
    "circles": Example(
        title="Two circles",
        description="One ring inside another: the same centre, yet two clusters.",
        size=450,
        noise=0.06,
        max_noise=0.25,
        shape=_circles,
        classes=("outer", "inner"),
    ),
    "spirals": Example(
        title="Two spirals",
        description="Two arms that are close in the plane but far apart along the graph.",
        size=600,
        noise=0.025,
        max_noise=0.12,
        shape=_spirals,
        classes=("first", "second"),
    ),
    "blobs": Example(
        title="Three blobs",
        description="Three round clouds, the easy case, which plain k-means also solves.",
        size=300,
        noise=0.28,
        max_noise=1.0,
        shape=_blobs,
        classes=("top", "left", "right"),
    ),
    "swiss-roll": Example(
        title="Swiss roll",
        description="A sheet rolled up in three dimensions, which the eigenmap lays flat.",
        size=2000,
        noise=0.1,
        max_noise=2.0,
        shape=_swiss_roll,
    ),
    "iris": Example(
        title="Iris flowers",
        description="Four measurements of 150 flowers of three species, two of which overlap.",
        bundled="load_iris",
        label="species",
        preset={"scale": "none", "clusters": 3},
    ),
    "digits": Example(
        title="Handwritten digits",
        description="1,797 pictures of the digits 0 to 9, each a point with 64 pixel values.",
        bundled="load_digits",
        label="digit",
        preset={"scale": "none", "clusters": 10},
    ),
}


def example(
    name: str, *, size: int | None = None, noise: float | None = None, seed: int = 0
) -> Dataset:
    """A built-in dataset. `size`, `noise` and `seed` shape the generated ones."""
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    recipe = EXAMPLES[name]
    if recipe.shape is None:
        if size is not None or noise is not None:
            raise InputError(f"The {name} example is fixed data: leave out size and noise.")
        return _bundled(name, recipe)
    size = recipe.size if size is None else size
    noise = recipe.noise if noise is None else noise
    if not isinstance(size, Integral) or not 1 <= size <= MAX_NODES:
        raise InputError(f"size must be a whole number from 1 to {MAX_NODES:,}, not {size!r}.")
    if not isinstance(noise, Real) or not 0 <= noise < np.inf:
        raise InputError(f"noise must be a number, 0 or more, not {noise!r}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}.")

    rng = np.random.default_rng(seed)
    points, group = recipe.shape(size, rng)
    return Dataset(
        name=name,
        ids=np.arange(size),
        points=points + noise * rng.standard_normal(points.shape),
        features=("x", "y", "z")[: points.shape[1]],
        label=None if group is None else recipe.label,
        labels=None if group is None else np.array(recipe.classes)[group],
        preset=dict(recipe.preset),
    )


def _bundled(name: str, recipe: Example) -> Dataset:
    from sklearn import datasets  # takes seconds

    bunch = getattr(datasets, str(recipe.bundled))()
    return Dataset(
        name=name,
        ids=np.arange(len(bunch.data)),
        points=np.array(bunch.data, dtype=np.float64),
        features=tuple(bunch.feature_names),
        label=recipe.label,
        labels=np.array([str(target) for target in bunch.target_names])[bunch.target],
        preset=dict(recipe.preset),
    )
