"""Profiles: for each group of nodes, the columns that set it apart, by effect size.

A column's effect is (mean in the group − mean of the rest) / standard deviation over all nodes.
That ranks columns as Cohen's d does, but stays finite when a column is constant on both sides.
A category counts as a column of 0 and 1, whose mean is its share, so the two kinds compare.
Missing values are left out, column by column.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lapviz.analysis.profiles.members import hubs_by_group
from lapviz.analysis.profiles.variables import Categories, Variables, node_name
from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset

_MEDIUM_EFFECT = 0.5  # Cohen's convention; anything less is not worth a place in a description
_DESCRIBING = 3
# A column that correlates so well with one that a description has named adds nothing to it.
_REDUNDANT = 0.9
_CORRELATED_ROWS = 256
_MOST_CELLS = 4_000_000  # of a table of groups by categories; the rarest categories give way


@dataclass(frozen=True)
class Feature:
    """How one column tells a group from the rest."""

    name: str
    value: float  # the group's mean in the file's units, or its share of `category`
    overall: float  # the same over all nodes
    effect: float
    category: str | None = None  # for a column of text, its most telling value

    @property
    def phrase(self) -> str:
        """Such as "high price" or "cut: not Ideal"."""
        if self.category is None:
            return f"{'high' if self.effect > 0 else 'low'} {self.name}"
        return f"{self.name}: {'' if self.effect > 0 else 'not '}{self.category}"


class _Contrast(NamedTuple):
    """One column's figures, each (groups,). The value is NaN where a group has only gaps."""

    name: str
    values: Floats
    overall: Floats
    effects: Floats
    categories: list[str] | None = None
    spreads: Floats | None = None  # of numbers: the standard deviation over that of all nodes
    sample: Floats | None = None  # of numbers: the same few rows in each, centred, of length 1


class _Contrasts:
    """All columns' figures. `Feature`s are made on demand, as there can be millions."""

    def __init__(self, columns: list[_Contrast], count: int, data: Dataset) -> None:
        self._columns = columns
        self._effects = np.array([each.effects for each in columns]).reshape(-1, count)
        self._samples = {each.name: each.sample for each in columns}
        used = data.used_columns
        # Features that are merely numbered, as PC1 to PC50 or pixels are, tell a reader little.
        stems = {re.sub(r"\d+", "", name) for name in used}
        numbered = data.pictures is not None or (len(used) > 1 and len(stems) == 1)
        self.describing = frozenset(self._samples) - used if numbered else used

    def alike(self, one: Feature, other: Feature) -> bool:
        first, second = self._samples[one.name], self._samples[other.name]
        return not (first is None or second is None or abs(first @ second) <= _REDUNDANT)

    def narrowest(self, group: int) -> str | None:
        """The feature in which a group varies least, if it is less than half as much as all do."""
        used = [each for each in self._columns if each.name in self.describing] or self._columns
        spreads = {each.name: each.spreads[group] for each in used if each.spreads is not None}
        narrow = [name for name, spread in spreads.items() if spread < 0.5]
        return min(narrow, key=spreads.__getitem__, default=None)

    def ranked(self, group: int) -> Iterator[Feature]:
        for place in np.argsort(-np.abs(self._effects[:, group]), kind="stable"):
            name, values, overall, effects, categories, *_ = self._columns[place]
            if not np.isnan(values[group]):
                figures = float(values[group]), float(overall[group]), float(effects[group])
                yield Feature(name, *figures, categories[group] if categories else None)


class Profile:
    """What sets one group of nodes apart from all the others."""

    def __init__(self, size: int, contrasts: _Contrasts, group: int, hubs: list[str]) -> None:
        self.size = size
        self._contrasts, self._group, self._hubs = contrasts, group, hubs

    @cached_property
    def features(self) -> list[Feature]:
        """Every column, used or not, most telling first."""
        return list(self._contrasts.ranked(self._group))

    def leading(self, count: int) -> list[Feature]:
        """The start of `features`, without the cost of the rest."""
        ranked = self._contrasts.ranked(self._group)
        return [feature for _, feature in zip(range(count), ranked, strict=False)]

    @cached_property
    def description(self) -> str:
        """A few words: a network's hubs, or else the clear effects among the features.

        Features come before unused columns, which did not form the group.
        """
        if self._hubs:
            return "around " + ", ".join(self._hubs)
        clear = [each for each in self.leading(200) if abs(each.effect) >= _MEDIUM_EFFECT]
        telling = [each for each in clear if each.name in self._contrasts.describing] or clear
        named: list[Feature] = []
        for each in telling:
            if len(named) < _DESCRIBING and not any(self._contrasts.alike(each, b) for b in named):
                named.append(each)
        if not named and (narrowest := self._contrasts.narrowest(self._group)):
            return f"middling {narrowest}"
        return ", ".join(each.phrase for each in named) or "nothing stands out"

    def summary(self, most_features: int = 50) -> dict[str, Any]:
        """In types that JSON can hold."""
        features = [vars(feature).copy() for feature in self.leading(most_features)]
        return {"size": self.size, "description": self.description, "features": features}

    def __repr__(self) -> str:
        return f"<Profile of {counted(self.size, 'node')}: {self.description}>"


def cluster_profiles(data: Dataset, labels: Ints, monitor: Monitor = UNWATCHED) -> list[Profile]:
    """One for each cluster, against all the others. `labels` is (n,), numbered from 0."""
    sizes = np.bincount(labels)
    rows = np.random.default_rng(0).choice(len(data), min(len(data), _CORRELATED_ROWS), False)
    columns = []
    for name, column in Variables(data).telling(monitor):
        if isinstance(column, Categories):
            columns.append(_of_categories(name, column, labels, len(sizes)))
        else:
            contrast = _of_numbers(name, column, labels, sizes)
            columns.append(contrast._replace(sample=_unit(column[rows])))
    contrasts = _Contrasts(columns, len(sizes), data)
    hubs: list[list[str]] = [[] for _ in sizes]
    if data.weights is not None:
        found = hubs_by_group(data.weights, labels, _DESCRIBING)
        hubs = [[node_name(data, node) for node in nodes] for nodes in found]
    return [Profile(int(size), contrasts, group, hubs[group]) for group, size in enumerate(sizes)]


def selection_profile(data: Dataset, chosen: Bools, monitor: Monitor = UNWATCHED) -> Profile:
    """Of at least one chosen node, against the rest."""
    return cluster_profiles(data, (~chosen).astype(np.int64), monitor)[0]


def _of_numbers(name: str, numbers: Floats, labels: Ints, sizes: Ints) -> _Contrast:
    if not (known := np.isfinite(numbers)).all():
        numbers, labels = numbers[known], labels[known]
        sizes = np.bincount(labels, minlength=len(sizes))
    # Scaled by a power of two, which is exact, so that no square overflows or vanishes.
    exponent = int(np.frexp(np.abs(numbers).max())[1])
    scaled = np.ldexp(numbers, -exponent)
    centre = scaled.mean()
    deviations = scaled - centre
    squares = np.square(deviations)
    spread = np.sqrt(squares.mean()) if np.ptp(scaled) else 0.0
    sums = np.bincount(labels, deviations, len(sizes)).astype(np.float64)
    counts = np.where(sizes > 0, sizes, np.nan)
    means = np.bincount(labels, scaled, len(sizes)) / counts
    variances = np.bincount(labels, squares, len(sizes)) / counts - np.square(sums / counts)
    spreads = np.sqrt(variances.clip(0)) / spread if spread else None
    overall = np.full(len(sizes), np.ldexp(centre, exponent))
    effects = _effects(sums, sizes, spread)
    return _Contrast(name, np.ldexp(means, exponent), overall, effects, spreads=spreads)


def _unit(numbers: Floats) -> Floats:
    """Centred and of length 1, so that the product of two is their correlation. A gap is 0."""
    known, unit = np.isfinite(numbers), np.zeros(len(numbers))
    if peak := np.abs(numbers[known]).max(initial=0):
        unit[known] = numbers[known] / peak
        unit[known] -= unit[known].mean()
    return unit / float(np.linalg.norm(unit) or 1.0)


def _of_categories(name: str, column: Categories, labels: Ints, count: int) -> _Contrast:
    known = column.codes >= 0
    codes, labels = column.codes[known], labels[known]
    sizes, totals = np.bincount(labels, minlength=count), np.bincount(codes)
    common = np.argsort(-totals, kind="stable")[: max(2, _MOST_CELLS // count)]
    common = common[totals[common] > 0]
    places = np.full(len(totals), len(common))
    places[common] = np.arange(len(common))
    cells = np.bincount(places[codes] * count + labels, minlength=(len(common) + 1) * count)
    counts = cells.reshape(-1, count)[:-1]
    shares = totals[common, None] / len(codes)
    effects = _effects(counts - shares * sizes, sizes, np.sqrt(shares * (1 - shares)))
    # Of two categories, each mirrors the other: name the one that the group has more of.
    best, groups = (np.abs(effects) + 1e-9 * effects).argmax(axis=0), np.arange(count)
    values = counts[best, groups] / np.where(sizes > 0, sizes, np.nan)
    categories = [column.texts[code] for code in common[best]]
    return _Contrast(name, values, shares[best, 0], effects[best, groups], categories)


def _effects(sums: Floats, sizes: Ints, spread: Floats | float) -> Floats:
    """From each group's summed deviations from the overall mean. 0 with nothing to compare."""
    total = sizes.sum()
    divisor = spread * sizes * (total - sizes) / total
    return np.asarray(np.divide(sums, divisor, out=np.zeros(sums.shape), where=divisor > 0))
