"""The built-in datasets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.limits import MAX_NODES
from lapviz.data.examples import faces, graphs, media, shapes
from lapviz.data.model.dataset import Dataset

# Noise-free points, and the index of each one's class if there are classes.
Shape = Callable[[int, np.random.Generator], tuple[Floats, Ints | None]]


@dataclass(frozen=True, kw_only=True)
class Example:
    """Generated from a `shape`; or else fixed, and `bundled` with scikit-learn or from `make`."""

    title: str
    description: str
    size: int | None = None
    noise: float | None = None  # the standard deviation added to each coordinate
    max_noise: float | None = None  # where the shape is lost: the end of a slider, not a limit
    shape: Shape | None = None
    classes: tuple[str, ...] = ()
    columns: Callable[[Floats], dict[str, Floats]] | None = None  # more, of the noise-free points
    bundled: str | None = None
    make: Callable[[], Dataset] | None = None
    label: str = "group"
    preset: Mapping[str, Any] = field(default_factory=lambda: {"scale": "none"})
    # The panels and view options that show its point, by the keys of the window's view memory.
    view: Mapping[str, Any] = field(default_factory=dict)


EXAMPLES: dict[str, Example] = {
    "moons": Example(
        title="Two moons",
        description="Two interlocking arcs that no straight line separates.",
        size=400,
        noise=0.1,  # just enough for a few edges between the moons
        max_noise=0.35,
        shape=shapes.moons,
        classes=("upper", "lower"),
    ),
    "circles": Example(
        title="Two circles",
        description="One ring inside another: the same centre, yet two clusters.",
        size=450,
        noise=0.06,
        max_noise=0.25,
        shape=shapes.circles,
        classes=("outer", "inner"),
    ),
    "spirals": Example(
        title="Two spirals",
        description="Two arms that are close in the plane but far apart along the graph.",
        size=600,
        noise=0.025,
        max_noise=0.12,
        shape=shapes.spirals,
        classes=("first", "second"),
    ),
    "blobs": Example(
        title="Three blobs",
        description="Three round clouds, the easy case, which plain k-means also solves.",
        size=300,
        noise=0.28,
        max_noise=1.0,
        shape=shapes.blobs,
        classes=("top", "left", "right"),
    ),
    "swiss-roll": Example(
        title="Swiss roll",
        description="A sheet rolled up in three dimensions, which the eigenmap lays flat.",
        size=2000,
        noise=0.1,
        max_noise=2.0,
        shape=shapes.swiss_roll,
        columns=shapes.swiss_roll_columns,
        view={"data.colour": "column:position", "embedding.colour": "column:position"},
    ),
    "iris": Example(
        title="Iris flowers",
        description="Four measurements of 150 flowers of three species, two of which overlap.",
        bundled="load_iris",
        label="species",
        preset={"scale": "none", "clusters": 3},
        view={"board.panels": ["data", "clusters", "embedding", "confusion"]},
    ),
    "digits": Example(
        title="Handwritten digits",
        description="1,797 pictures of the digits 0 to 9, each a point with 64 pixel values.",
        bundled="load_digits",
        label="digit",
        preset={"scale": "none", "clusters": 10},
    ),
    "three-nodes": Example(
        title="Three nodes",
        description="A path with weights 0.2 and 0.8, small enough to check every matrix by hand.",
        make=graphs.three_nodes,
        preset={"clusters": 2},
        view={"board.panels": ["data", "matrices", "heat", "constraints", "embedding", "clusters"]},
    ),
    "chain": Example(
        title="Chain",
        description="Seven scrambled nodes in a chain. Late heat and u₂ both put them in order.",
        make=graphs.chain,
        preset={"constraint": "ordinary", "dimensions": 1, "clusters": 2},
    ),
    "two-groups": Example(
        title="Two groups",
        description="Seven nodes in two unconnected groups, each with a temperature of its own.",
        make=graphs.two_groups,
        preset={"constraint": "ordinary", "dimensions": 1},
        view={"embedding.apart": False},
    ),
    "cycle": Example(
        title="Cycle",
        description="Twelve nodes in a ring. Its eigenvectors are sines and cosines, in pairs.",
        make=graphs.cycle,
        preset={"constraint": "ordinary", "clusters": 2},
        view={"board.panels": ["data", "spectrum", "waves"]},
    ),
    "star": Example(
        title="Star",
        description="A hub with seven leaves. All eigenvalues but the first and last are 1.",
        make=graphs.star,
        preset={"constraint": "ordinary", "clusters": 2},
        view={"board.panels": ["data", "spectrum", "waves"]},
    ),
    "complete": Example(
        title="Complete graph",
        description="Six nodes, each joined to every other. No cut is better than another.",
        make=graphs.complete,
        preset={"constraint": "ordinary", "clusters": 2},
        view={"board.panels": ["data", "spectrum", "waves"]},
    ),
    "barbell": Example(
        title="Barbell",
        description="Two complete graphs and a bridge, which makes one eigenvalue small.",
        make=graphs.barbell,
        preset={"constraint": "ordinary", "clusters": 2},
        view={"board.panels": ["data", "spectrum", "waves"]},
    ),
    "pendant": Example(
        title="Pendant",
        description="The ordinary constraint cuts off a stray node; the generalized, half.",
        make=graphs.pendant,
        preset={"clusters": 2},
        view={"board.panels": ["data", "graph", "compare"]},
    ),
    "even-grid": Example(
        title="Even grid",
        description="A 7 × 7 grid with four neighbours a node. Both constraints map it alike.",
        make=graphs.even_grid,
        preset={"dimensions": 2, "clusters": 2},
        view={"board.panels": ["data", "graph", "compare"]},
    ),
    "grid": Example(
        title="Uneven grid",
        description="A 7 × 7 grid with a denser half, which the ordinary constraint squeezes.",
        make=graphs.grid,
        preset={"dimensions": 2, "clusters": 2},
        view={"board.panels": ["data", "graph", "compare"]},
    ),
    "bars": Example(
        title="Bars",
        description="1,000 pictures of a bar. The eigenmap parts upright from level; PCA can't.",
        make=media.bars,
        preset={"graph": "knn", "k": 15, "density": 0, "dimensions": 2, "clusters": 2},
        view={
            "board.panels": ["data", "clusters", "pictures"],
            "pictures.colour": "label",
            "pictures.size": 0.7,
        },
    ),
    "words": Example(
        title="Words",
        description="300 words from Python's help texts, which fall into parts of speech.",
        make=media.words,
        # kNN would pack the many nouns into one spot.
        preset={"graph": "full", "density": 0, "dimensions": 2},
        view={"board.panels": ["data", "clusters", "words"]},
    ),
    "faces": Example(
        title="Synthetic faces",
        description="A drawn face that turns and smiles. Linear LPP gives each change an axis.",
        make=faces.faces,
        preset={"graph": "knn", "density": 0, "embedding": "lpp", "dimensions": 2, "clusters": 2},
        view={"board.panels": ["data", "graph", "pictures"], "pictures.path": faces.stroll()},
    ),
    "segmentation": Example(
        title="Segmentation",
        description="A photograph with a node for each pixel, cut into flower, bud and leaves.",
        make=media.segmentation,
        preset={"sigma": 5.0, "clusters": 3},
    ),
}


@usual_errstate
def example(
    name: str, *, size: int | None = None, noise: float | None = None, seed: int = 0
) -> Dataset:
    """A built-in dataset. `size`, `noise` and `seed` shape the generated ones."""
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    entry = EXAMPLES[name]
    if entry.shape is None:
        if size is not None or noise is not None:
            raise InputError(f"The {name} example is fixed data: leave out size and noise.")
        data = _bundled(name, entry) if entry.make is None else entry.make()
        return replace(data, name=name, preset={**data.preset, **entry.preset})
    size = entry.size if size is None else size
    noise = entry.noise if noise is None else noise
    if not isinstance(size, Integral) or not 1 <= size <= MAX_NODES:
        raise InputError(f"size must be a whole number from 1 to {MAX_NODES:,}, not {size!r}.")
    if not isinstance(noise, Real) or not 0 <= noise < np.inf:
        raise InputError(f"noise must be a number, 0 or more, not {noise!r}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}.")

    rng = np.random.default_rng(seed)
    points, group = entry.shape(size, rng)
    data = Dataset(
        name=name,
        ids=np.arange(size),
        points=points + noise * rng.standard_normal(points.shape),
        features=("x", "y", "z")[: points.shape[1]],
        label=None if group is None else entry.label,
        labels=None if group is None else np.array(entry.classes)[group],
        preset=dict(entry.preset),
    )
    return data.with_columns(entry.columns(points)) if entry.columns else data


def _bundled(name: str, entry: Example) -> Dataset:
    from sklearn import datasets  # takes seconds

    bunch = getattr(datasets, str(entry.bundled))()
    return Dataset(
        name=name,
        ids=np.arange(len(bunch.data)),
        points=np.array(bunch.data, dtype=np.float64),
        features=tuple(bunch.feature_names),
        label=entry.label,
        labels=np.array([str(target) for target in bunch.target_names])[bunch.target],
    )
