"""How nodes are coloured, said without naming a colour, so that the theme can change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.style.theme import LIGHT, NO_VALUE

DISTINCT_COLOURS = len(LIGHT.categories)


@dataclass(frozen=True, eq=False)
class Colouring:
    scale: str  # a colour table of the theme
    shades: NDArray[np.uint8]  # (n,) each node's place in the table
    title: str = ""
    # For a continuous scale: the values, and those at its two ends.
    values: Floats | None = None
    limits: tuple[float, float] | None = None
    # For categories: the shade and name of the first few, and how many there are.
    entries: tuple[tuple[int, str], ...] = ()
    category_count: int = 0


def plain(count: int) -> Colouring:
    return Colouring("categories", np.full(count, NO_VALUE, dtype=np.uint8))


def continuous(
    values: Floats, scale: str, title: str, limits: tuple[float, float] | None = None
) -> Colouring:
    low, high = limits or (float(values.min()), float(values.max()))
    # Without this, rounding noise on a constant would be stretched over the whole scale.
    varies = high - low > 1e-12 * max(abs(low), abs(high))
    part = np.clip((values - low) / (high - low), 0, 1) if varies else np.full(len(values), 0.5)
    return Colouring(
        scale, (part * (NO_VALUE - 1) + 0.5).astype(np.uint8), title, values, (low, high)
    )


def diverging(values: Floats, title: str) -> Colouring:
    peak = float(np.abs(values).max())
    return continuous(values, "diverging", title, (-peak, peak))


def by_label(data: Dataset) -> Colouring:
    names, codes = data.classes
    if not names:
        return plain(len(data))
    shades = np.where(codes < 0, NO_VALUE, codes % DISTINCT_COLOURS).astype(np.uint8)
    entries = tuple(enumerate(names[:DISTINCT_COLOURS]))
    if (codes < 0).any():
        entries += ((NO_VALUE, "none"),)
    count = len(names) + int((codes < 0).any())
    return Colouring("categories", shades, data.label or "", entries=entries, category_count=count)


def carried_over(colouring: Colouring, shown: Dataset, edited: Dataset) -> Colouring:
    """A quick stand-in for `by_label` after an edit: a label that is new has no colour yet."""
    shades = np.full(len(edited), NO_VALUE, dtype=np.uint8)
    if edited.labels is not None and shown.labels is not None:
        now, before = shared_nodes(edited.ids, shown.ids)
        kept = edited.labels[now] == shown.labels[before]
        shades[now[kept]] = colouring.shades[before[kept]]
        changed = np.flatnonzero(shades == NO_VALUE)
        labels = edited.labels[changed]
        for shade, name in colouring.entries:
            if shade != NO_VALUE:
                shades[changed[labels == name]] = shade
    return replace(colouring, shades=shades)


def by_group(groups: Ints, sizes: Sequence[int] | Ints, colours: Ints, title: str) -> Colouring:
    """Clusters or components, largest first, each listed by its size beside its colour number."""
    shades = (colours % DISTINCT_COLOURS).astype(np.uint8)
    listed = sorted(range(min(len(sizes), DISTINCT_COLOURS)), key=lambda group: colours[group])
    entries = tuple((int(shades[group]), f"{sizes[group]:,}") for group in listed)
    return Colouring(
        "categories", shades[groups], title, entries=entries, category_count=len(sizes)
    )
