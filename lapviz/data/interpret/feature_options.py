"""The forms in which each column can be a feature, for a list to choose from."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from lapviz.base.arrays import Ints
from lapviz.data.interpret.feature_notices import MOST_ADVISED, skewnesses
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.features import MOST_CATEGORIES, Feature, logarithm
from lapviz.data.table.table import Column

# Only so many rows are looked at, so that the list opens at once.
_FIRST_ROWS = 2000
_MOST_CODES = 10


@dataclass(frozen=True)
class FeatureOption:
    header: str
    title: str
    features: tuple[str, ...]  # as `load` takes them
    in_use: bool

    @property
    def is_plain(self) -> bool:
        return self.title == self.header


def feature_options(data: Dataset) -> list[FeatureOption]:
    """The numbers with their other forms, then the columns of text."""
    used: dict[Column, list[Feature]] = {}
    for feature in data.sources:
        used.setdefault(feature.column, []).append(feature)
    columns = () if data.table is None else data.table.columns
    advise = sum(column.numbers is not None for column in columns) <= MOST_ADVISED
    return [
        option
        for column in sorted(columns, key=lambda column: column.numbers is None)
        for option in _forms(column, used.get(column, []), advise, data.ids)
    ]


def _forms(
    column: Column, used: list[Feature], advise: bool, rows: Ints
) -> Iterator[FeatureOption]:
    header = column.header
    if column.numbers is not None:
        yield FeatureOption(header, header, (header,), Feature(column) in used)
    logs = [feature for feature in used if feature.log_offset is not None]
    if not logs and advise and _logarithm_helps(column, rows) and (log := logarithm(column)):
        logs = [log]
    for log in logs:
        yield FeatureOption(header, log.name, (log.name,), log in used)
    in_use = tuple(feature.name for feature in used if feature.category is not None)
    if in_use or ((advise or column.numbers is None) and _may_be_categories(column)):
        names = in_use or (f"category({header})",)
        yield FeatureOption(header, f"{header}, as categories", names, bool(in_use))


def _logarithm_helps(column: Column, rows: Ints) -> bool:
    """A list can offer more freely than a notice. A column of two values keeps its skewness."""
    plain, logged = skewnesses(column, rows)
    return plain > 1 and abs(logged) < 0.9 * plain


def _may_be_categories(column: Column) -> bool:
    if column.numbers is None:
        cells = list(islice(column, _FIRST_ROWS))
        return len(set(cells)) <= min(MOST_CATEGORIES, len(cells) - 1) and any(cells)
    first = column.values_at(slice(_FIRST_ROWS))
    codes = np.unique(first[~np.isnan(first)])
    # Two values weigh the same as a number or as categories.
    return bool(2 < len(codes) <= min(_MOST_CODES, len(first) / 3) and (codes % 1 == 0).all())
