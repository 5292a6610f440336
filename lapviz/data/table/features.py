"""Features as they are made from columns: the numbers, their logarithm, or a category's 0 and 1.

A feature's name says how it was made, so names alone can be saved and chosen again:
`income`, `log(income)`, `log(1+visits)`, `island=Biscoe`. A header outranks all of these.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
from lapviz.data.table.table import Column, Table, tidy

MOST_CATEGORIES = 100
_CALL = re.compile(r"(log|category)\((.+)\)")


@dataclass(frozen=True)
class Feature:
    column: Column
    log_offset: int | None = None  # 0 for log(x), 1 for log(1+x)
    category: str | None = None

    @property
    def name(self) -> str:
        header = self.column.header
        if self.category is not None:
            return f"{header}={self.category}"
        if self.log_offset is None:
            return header
        return f"log(1+{header})" if self.log_offset else f"log({header})"

    @property
    def is_plain(self) -> bool:
        return self.log_offset is None and self.category is None

    @cached_property
    def values(self) -> Floats:
        """For each row, with NaN for a gap. A column's own numbers keep their precision."""
        column = self.column
        if self.category is not None:
            classes = column.classes()
            return np.where(classes == "", np.nan, classes == self.category)[column.coded[1]]
        if self.log_offset is None:
            return column.stored
        if (lowest := column.span[0]) + self.log_offset <= 0:
            other = f"log(1+{column.header})" if lowest > -1 else column.header
            raise InputError(
                f"{quoted(self.name)} is undefined, because the column holds {lowest:g}. "
                f"Use {quoted(other)} instead."
            )
        return np.log1p(column.values) if self.log_offset else np.log(column.values)

    def filled(self) -> Floats:
        """The values, with the median or the commonest category in the gaps."""
        gaps = np.isnan(self.values)
        if not gaps.any():
            return self.values
        if self.category is None:
            return np.where(gaps, np.median(self.values[~gaps]), self.values)
        sizes = category_sizes(self.column)
        return np.where(gaps, max(sizes, key=sizes.__getitem__) == self.category, self.values)


def category_sizes(column: Column) -> dict[str, int]:
    """How many rows each category has, in alphabetical order."""
    sizes: dict[str, int] = {}
    for text, size in zip(column.classes().tolist(), np.bincount(column.coded[1]), strict=True):
        sizes[text] = sizes.get(text, 0) + int(size)
    return {text: sizes[text] for text in sorted(sizes) if text}


def categories(column: Column) -> list[Feature]:
    if column.has_variety_over(MOST_CATEGORIES) or not column.variety:
        raise InputError(
            f"Column {quoted(column.header)} has {column.variety:,} different values, and a "
            f"category column needs from 1 to {MOST_CATEGORIES}. Choose the features without it."
        )
    return [Feature(column, category=text) for text in category_sizes(column)]


def logarithm(column: Column) -> Feature | None:
    """log(x), or log(1+x) if there are zeros. None for text and for negative numbers."""
    if column.numbers is None or column.span[0] < 0:
        return None
    return Feature(column, log_offset=int(column.span[0] == 0))


def select_features(table: Table, names: str | int | Iterable[str | int]) -> list[Feature]:
    """From a sequence of names or a comma-separated string of them.

    A column of text, or `category(header)`, stands for all its categories.
    """
    if isinstance(names, str) and tidy(names) not in table.headers:
        names = [name for name in names.split(",") if name.strip()]
    elif isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    chosen = list(dict.fromkeys(f for name in names for f in _named(table, tidy(str(name)))))
    for feature in chosen:
        if not feature.is_plain and table.has(feature.name):
            raise InputError(f"There is already a column {quoted(feature.name)}. Use or rename it.")
    return chosen


def _named(table: Table, name: str) -> list[Feature]:
    if not table.has(name) and (call := _CALL.fullmatch(name)):
        if call[1] == "category":
            return categories(table.column(call[2]))
        header = call[2] if table.has(call[2]) else re.sub(r"^1 ?\+", "", call[2])
        column = table.column(header)
        _ = column.stored  # refuses text
        return [Feature(column, log_offset=int(header != call[2]))]
    if feature := _one_category(table, name):
        if feature not in categories(feature.column):
            header = feature.column.header
            raise InputError(
                f"Column {quoted(header)} has no category {quoted(feature.category)}. "
                f"Choose {quoted(header)} to use all that it has."
            )
        return [feature]
    column = table.column(name)
    return categories(column) if column.numbers is None else [Feature(column)]


def _one_category(table: Table, name: str) -> Feature | None:
    if not table.has(name):
        for sign in re.finditer("=", name):
            if table.has(header := name[: sign.start()]):
                return Feature(table.column(header), category=name[sign.end() :])
    return None


def features_named(table: Table, names: Sequence[str]) -> list[Feature]:
    """One for each of a dataset's feature names, without reading any cells."""
    return [_one_category(table, name) or _named(table, name)[0] for name in names]
