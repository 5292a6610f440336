"""A column's spread of values in a group, beside that in the rest."""

from typing import NamedTuple

import numpy as np

from lapviz.analysis.profiles.variables import Categories, Variable
from lapviz.base.arrays import Floats, Ints

_BINS = 24
MOST_CATEGORIES = 8


class Distribution(NamedTuple):
    """The share of each side's known values that falls in each bin or category."""

    inside: Floats
    rest: Floats
    categories: list[str]  # empty for numbers
    span: tuple[float, float] | None = None  # of the bins; values beyond it join the outer ones


def distribution(values: Variable, inside: Ints, rest: Ints, leading: str | None) -> Distribution:
    """Of the nodes `inside` and of the `rest`. The category `leading` comes first."""
    if isinstance(values, Categories):
        return _of_categories(values, inside, rest, leading)
    sides = [side[np.isfinite(side)] for side in (values[inside], values[rest])]
    # A few far values would squeeze all the others into one bin.
    ends = [np.quantile(side, [0.01, 0.99], method="nearest") for side in sides if len(side)]
    low, high = float(np.min(ends or 0)), float(np.max(ends or 0))
    whole = all((side == np.round(side)).all() for side in sides)
    bins = int(high - low) + 1 if whole and high - low < 2 * _BINS else _BINS
    width = (high / 2 - low / 2) or 1.0  # halved, so that it can't overflow
    parts = [(side.clip(low, high) / 2 - low / 2) / width for side in sides]
    here, there = (
        _shares((part * bins).astype(np.int64).clip(0, bins - 1), bins) for part in parts
    )
    return Distribution(here, there, [], (low, high))


def _of_categories(
    values: Categories, inside: Ints, rest: Ints, leading: str | None
) -> Distribution:
    sides = values.codes[inside], values.codes[rest]
    here, there = (_shares(codes[codes >= 0], len(values.texts)) for codes in sides)
    rank = here + there
    if leading is not None:
        rank[values.texts.index(leading)] = np.inf
    shown = np.argsort(-rank, kind="stable")[: min(np.count_nonzero(rank), MOST_CATEGORIES)]
    return Distribution(here[shown], there[shown], [values.texts[code] for code in shown])


def _shares(bins: Ints, count: int) -> Floats:
    return np.bincount(bins, minlength=count) / max(1, len(bins))
