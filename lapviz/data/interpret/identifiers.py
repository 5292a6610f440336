"""Evidence from a column's values that it numbers or codes the rows, and measures nothing."""

from collections.abc import Sequence

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.data.table.header_words import SERIAL_WORDS, is_time, words
from lapviz.data.table.table import Column

# The share of steps that must be +1. Row numbers keep it through a few repeated or deleted rows.
_COUNTING = 0.8
# With fewer different values, a code can't be told from a rating or a small count.
_FEWEST_CODES = 8
_FEWEST_ROWS = 20  # to tell that a correlation is absent
_SAMPLED_ROWS = 2000
_COMPARED_COLUMNS = 60


def counts_rows(column: Column) -> bool:
    """1, 2, 3, …, perhaps with a few numbers repeated or skipped."""
    return _counts(column) and bool((np.diff(column.present) >= 0).all())


def counts_in_groups(column: Column) -> bool:
    """1, 2, 3, …, 1, 2, 3, …, starting again from the same number."""
    if not _counts(column):
        return False
    values = column.present
    restarts = values[1:][np.diff(values) < 0]
    return bool(len(restarts) and np.median(restarts) <= 1 and column.span[0] >= 0)


def _counts(column: Column) -> bool:
    if not column.whole or column.count < 5:
        return False
    # The first rows settle it for nearly every column.
    parts = (column.present[:_SAMPLED_ROWS], column.present)
    return all(np.mean(np.diff(part) == 1) >= _COUNTING for part in parts)


def numbers_groups(column: Column) -> bool:
    """1, 1, 1, 2, 2, 3, 3, 3, …: each number has one stretch of rows, and the next follows on."""
    if not column.whole or column.count < _FEWEST_CODES:
        return False
    steps = np.diff(column.present[:_SAMPLED_ROWS])
    changes = steps[steps != 0]
    rising = len(changes) >= _FEWEST_CODES - 1 and (changes > 0).all()
    # A table sorted by age or year looks the same, but starts higher.
    return bool(rising and column.span[0] in (0, 1) and np.mean(changes == 1) >= _COUNTING)


def doubts(features: Sequence[Column]) -> dict[Column, str]:
    """Features that may be identifiers or codes, each with the evidence in words."""
    compared = features[:_COMPARED_COLUMNS]
    integers = [column for column in compared if column.whole and not is_time(column.header)]
    found = {column: why for column in integers if (why := _doubt_alone(column))}
    suspects = [c for c in integers if c not in found and _spread_like_codes(c)]
    if suspects and len(compared) == len(features):
        for column in _unrelated(suspects, [c for c in compared if c not in found]):
            found[column] = "holds whole numbers that are unrelated to every other feature"
    # Where most columns look like this, as on a grid, it is the nature of the data.
    return found if 2 * len(found) <= max(2, len(features)) else {}


def _doubt_alone(column: Column) -> str | None:
    said = words(column.header)
    if counts_rows(column) or counts_in_groups(column):
        return "counts up from row to row"
    if numbers_groups(column):
        return "numbers one group of rows after another"
    if said and said[-1] in SERIAL_WORDS - {"index", "number", "num", "no"} and column.variety > 2:
        return "is named like a serial number"
    return None


def _sample(column: Column) -> Floats:
    """Rows at random, since a fixed step could fall in with a pattern in the file."""
    if len(column) <= _SAMPLED_ROWS:
        return column.values
    return column.values_at(np.random.default_rng(0).integers(len(column), size=_SAMPLED_ROWS))


def _spread_like_codes(column: Column) -> bool:
    """Evenly over their range, or all long and different. Measurements pile up somewhere."""
    values = _sample(column)
    values = values[~np.isnan(values)]
    variety = len(np.unique(values))
    if variety < _FEWEST_CODES or len(values) < _FEWEST_ROWS or values.min() < 0:
        return False
    low, lower, upper, high = np.percentile(values, [0, 25, 75, 100])
    long = low >= 10_000 and variety > 0.9 * len(values) and len(str(low)) == len(str(high))
    # The middle half takes up 50% of an even spread, and about 25% of a bell curve's.
    return bool(long or upper - lower >= 0.4 * (high - low))


def _unrelated(suspects: Sequence[Column], features: Sequence[Column]) -> list[Column]:
    """The suspects whose rank correlations are all down to chance, while most others' aren't."""
    if len(features) < 3:
        return []
    ranks = np.array([_unit_ranks(_sample(column)) for column in features])
    correlations = np.abs(ranks @ ranks.T)
    np.fill_diagonal(correlations, 0)
    # Chance gives a standard deviation of 1/√n. With many rows, real but slight ties abound.
    related = correlations.max(axis=1) > max(0.1, 2.5 / np.sqrt(ranks.shape[1]))
    if 2 * related.sum() < len(features):
        return []
    return [column for column in suspects if not related[features.index(column)]]


def _unit_ranks(values: Floats) -> Floats:
    """Centred, of length 1, and 0 at a gap."""
    ordered = np.sort(values[~np.isnan(values)])
    below, through = ordered.searchsorted(values), ordered.searchsorted(values, "right")
    ranks = np.where(np.isnan(values), 0.0, below + through - len(ordered))
    return np.asarray(ranks / (np.linalg.norm(ranks) or 1.0))
