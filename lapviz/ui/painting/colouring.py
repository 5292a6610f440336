"""How nodes are coloured, said without naming a colour, so that the theme can change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lapviz.analysis.profiles.variables import Categories, Variable
from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.painting.bulk import bulk_limits
from lapviz.ui.style.colour_tables import CATEGORY_COUNT
from lapviz.ui.style.theme import NO_VALUE

DISTINCT_COLOURS = CATEGORY_COUNT
_MOST_LISTED = 1_000
_ALPHABETICAL = 16  # categories; of more, the commonest are listed first
_SKEWED = 0.25  # the median's height on an even scale, below which that wastes most colours


class Entry(NamedTuple):
    """A line of a legend."""

    shade: int
    name: str
    code: int = -1
    size: int | None = None


@dataclass(frozen=True, eq=False)
class Colouring:
    scale: str  # a colour table of the theme
    shades: NDArray[np.uint8]  # (n,) each node's place in the table
    title: str = ""
    # For a continuous scale: the values (NaN for none), and those at its two ends.
    values: Floats | None = None
    limits: tuple[float, float] | None = None
    beyond: tuple[bool, bool] = (False, False)  # whether values lie below and above the limits
    # Above 0 the scale is logarithmic: height ∝ log(1 + bend × height on an even scale).
    bend: float = 0.0
    # For categories: those that are listed, how many there are, and each node's (−1 for none).
    entries: tuple[Entry, ...] = ()
    category_count: int = 0
    codes: Ints | None = None

    def value_at(self, height: float) -> float:
        """On the colour bar, from 0 to 1."""
        assert self.limits
        low, high = self.limits
        if self.bend:
            height = float(np.expm1(height * np.log1p(self.bend))) / self.bend
        return low * (1 - height) + high * height

    def between(self, lower: float, upper: float) -> Bools:
        """The nodes between two heights on the colour bar. Its ends include all beyond them."""
        assert self.values is not None
        low = self.value_at(lower) if lower > 0 else -np.inf
        high = self.value_at(upper) if upper < 1 else np.inf
        return (self.values >= low) & (self.values <= high)


def plain(count: int) -> Colouring:
    return Colouring("categories", np.full(count, NO_VALUE, dtype=np.uint8))


def bend_for(median: float) -> float:
    """That which brings a low median, as a height on an even scale, to the middle."""
    return (1 - 2 * median) / median**2 if 1e-12 < median < _SKEWED else 0.0


def bent(heights: Floats, bend: float) -> Floats:
    return np.log1p(bend * heights) / np.log1p(bend) if bend else heights


def continuous(
    values: Floats,
    scale: str,
    title: str,
    limits: tuple[float, float] | None = None,
    bend: float = 0.0,
) -> Colouring:
    least, most = float(values.min()), float(values.max())
    low, high = limits or (least, most)
    # Without this, rounding noise on a constant would be stretched over the whole scale.
    varies = high - low > 1e-12 * max(abs(low), abs(high))
    part = np.clip((values - low) / (high - low), 0, 1) if varies else np.full(len(values), 0.5)
    shades = (bent(part, bend) * (NO_VALUE - 1) + 0.5).astype(np.uint8)
    slack = 1e-3 * (high - low)
    beyond = least < low - slack, most > high + slack
    return Colouring(scale, shades, title, values, (low, high), beyond, bend if varies else 0.0)


def diverging(values: Floats, title: str) -> Colouring:
    peak = max(map(abs, bulk_limits(values)))
    return continuous(values, "diverging", title, (-peak, peak))


def by_number(values: Floats, title: str) -> Colouring:
    """Over the bulk of the values. If they are skewed, the median gets the middle colour."""
    known = np.isfinite(values)
    if not known.any():
        return replace(plain(len(values)), title=title)
    numbers = values.compress(known)
    low, high = bulk_limits(numbers)
    # Zeros of a sparse column would put the median at the very end.
    sample = numbers[:: len(numbers) // 4_000 + 1]
    above = sample.compress(sample > low)
    median = (np.median(above) - low) / (high - low) if len(above) and high > low else 0.5
    colouring = continuous(numbers, "viridis", title, (low, high), bend_for(float(median)))
    shades = np.full(len(values), NO_VALUE, dtype=np.uint8)
    shades[known] = colouring.shades
    return replace(colouring, shades=shades, values=values)


def by_label(data: Dataset) -> Colouring:
    names, codes = data.classes
    return _by_category(names, codes, data.label or "") if names else plain(len(data))


def by_column(column: Variable, title: str) -> Colouring:
    """For the worker thread."""
    if not isinstance(column, Categories):
        return by_number(column, title)
    texts, codes = column
    used = np.flatnonzero(np.bincount(codes + 1)[1:]).tolist()
    if len(used) <= _MOST_LISTED:
        # As a label's classes are, so that the colours are the same.
        used.sort(key=texts.__getitem__)
    places = np.full(len(texts) + 1, -1)
    places[used] = np.arange(len(used))
    return _by_category([texts[code] for code in used], places[codes], title)


def _by_category(names: Sequence[str], codes: Ints, title: str) -> Colouring:
    shades = np.where(codes < 0, NO_VALUE, codes % DISTINCT_COLOURS).astype(np.uint8)
    gaps, sizes = np.split(np.bincount(codes + 1, minlength=len(names) + 1), [1])
    listed = np.arange(len(names))
    if len(names) > _ALPHABETICAL:
        listed = np.argsort(-sizes, kind="stable")[:_MOST_LISTED]
    entries = [Entry(code % DISTINCT_COLOURS, names[code], code) for code in listed.tolist()]
    if gaps[0]:
        entries.append(Entry(NO_VALUE, "none"))
    count = len(names) + bool(gaps[0])
    return Colouring(
        "categories", shades, title, entries=tuple(entries), category_count=count, codes=codes
    )


def carried_over(colouring: Colouring, shown: Dataset, edited: Dataset) -> Colouring:
    """A quick stand-in after an edit: nodes keep their colours, and new ones have none yet."""
    if edited.ids is shown.ids:
        return colouring
    now, before = shared_nodes(edited.ids, shown.ids)

    def moved(each: NDArray[Any] | None, gap: float) -> Any:
        if each is None:
            return None
        result = np.full(len(edited), gap, dtype=each.dtype)
        result[now] = each[before]
        return result

    return replace(
        colouring,
        shades=moved(colouring.shades, NO_VALUE),
        values=moved(colouring.values, np.nan),
        codes=moved(colouring.codes, -1),
    )


def labels_carried_over(colouring: Colouring, shown: Dataset, edited: Dataset) -> Colouring:
    """A quick stand-in for `by_label` after an edit: a label that is new has no colour yet."""
    if edited.labels is None or shown.labels is None:
        return plain(len(edited))
    codes = np.full(len(edited), -1)
    if colouring.codes is not None:
        now, before = shared_nodes(edited.ids, shown.ids)
        kept = edited.labels[now] == shown.labels[before]
        codes[now[kept]] = colouring.codes[before[kept]]
    changed = np.flatnonzero(codes < 0)
    labels = edited.labels[changed]
    for entry in colouring.entries[:DISTINCT_COLOURS]:
        codes[changed[labels == entry.name]] = entry.code
    shades = np.where(codes < 0, NO_VALUE, codes % DISTINCT_COLOURS).astype(np.uint8)
    return replace(colouring, shades=shades, codes=codes)


def by_group(groups: Ints, sizes: Sequence[int] | Ints, colours: Ints, title: str) -> Colouring:
    """Clusters or components, each listed by its number, which is the export's, and its size."""
    shades = (colours % DISTINCT_COLOURS).astype(np.uint8)
    entries = tuple(
        Entry(int(shades[group]), str(group), group, int(size))
        for group, size in enumerate(sizes[:_MOST_LISTED])
    )
    return Colouring(
        "categories",
        shades[groups],
        title,
        entries=entries,
        category_count=len(sizes),
        codes=groups,
    )


def with_names(entries: tuple[Entry, ...], names: Mapping[int, str]) -> tuple[Entry, ...]:
    """The names that the user has typed, after the groups' numbers."""
    return tuple(
        entry._replace(name=f"{entry.name} {names[entry.code]}") if names.get(entry.code) else entry
        for entry in entries
    )
