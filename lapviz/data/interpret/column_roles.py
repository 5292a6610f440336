"""Guessing what each column is for: a feature, the class, the names, or none of these."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from lapviz.data.interpret.identifiers import counts_in_groups, counts_rows, numbers_groups
from lapviz.data.table.header_words import (
    CLASS_WORDS,
    DATE_WORDS,
    ID_WORDS,
    NAME_WORDS,
    SERIAL_WORDS,
    TIME_WORDS,
    YEAR_WORDS,
    ends_in_id,
    is_time,
    is_unnamed,
    words,
)
from lapviz.data.table.numerals import is_number
from lapviz.data.table.table import Column, Table

_MOST_CLASSES = 100
_RESULT_HEADERS = re.compile(r"(\ncluster( \(\d+\))?(\nembedding_\d+( \(\d+\))?)+)+$")


def result_columns(table: Table) -> tuple[Column, ...]:
    """The cluster and embedding columns that lapviz itself added."""
    match = _RESULT_HEADERS.search("\n".join(table.headers[-200:]))
    return table.columns[-match[0].count("\n") :] if match else ()


def guess_features(table: Table, label: Column | None) -> tuple[list[Column], dict[Column, str]]:
    """The features, and why each other numeric column is not one. `label` is the user's choice."""
    numeric = [c for c in table.columns if c.numbers is not None and c is not label]
    if any(column.role == "feature" for column in numeric):
        numeric = [c for c in numeric if c.role not in (None, "other")]
    results = result_columns(table)
    aside = {}
    for column in numeric:
        reason = "earlier result" if column in results else _plain_reason(column, table)
        if reason:
            aside[column] = reason

    # What follows is less sure, so it never leaves fewer than two features.
    kept = [column for column in numeric if column not in aside]
    open_to_doubt = [c for c in kept if c.role != "feature" and not is_axis(c, table)]
    likely = {c: reason for c in open_to_doubt if (reason := _likely_reason(c, table))}
    if len(likely) < len(kept):
        spare = max(0, len(kept) - 2)
        aside |= sorted(likely.items(), key=lambda item: item[1] != "constant")[:spare]
    kept = [column for column in kept if column not in aside]
    if len(kept) > 2 and (label is None or label.role == "attached"):
        coded = _coded_class(kept, table)
        if coded is not None:
            aside[coded] = "class"
    features = [column for column in kept if column not in aside]
    if not features:
        features = [column for column in results if column.header.startswith("embedding")]
        features = [column for column in features if column in aside]
    if not features and not guess_categories(table, label):
        # Numbers that nothing but their values speak against are better than none.
        unfit = ("class", "marked", "identifier")
        features = [c for c, why in aside.items() if why not in unfit and not _says_serial(c)]
    for column in features:
        aside.pop(column, None)
    return features, aside


def guess_categories(table: Table, label: Column | None) -> list[Column]:
    """The features of a table without measurements. One category column alone has no shape."""
    results = result_columns(table)
    own = [c for c in table.columns if c.role in (None, "feature") and c not in (label, *results)]
    found = [c for c in own if c.numbers is None and _repeats(c)]
    if label is None and not any(column.role == "label" for column in table.columns):
        named = [column for column in found if _class_rank(column) is not None]
        if named and len(found) > 2:
            found.remove(min(named, key=lambda column: _class_rank(column) or 0))
    return found if len(found) >= 2 else []


def _says_serial(column: Column) -> bool:
    said = [word for word in words(column.header) if word != "0"]
    return bool(said) and set(said) <= SERIAL_WORDS


def _plain_reason(column: Column, table: Table) -> str | None:
    """Why the file's declaration, the header or the gaps rule a column out."""
    if column.role is not None:
        return None if column.role == "feature" else "marked"
    count = column.count
    if len(column.strays) > max(3, 0.1 * count):
        return "partly text"
    if count < len(table) / 2 and 2 * count < _fullest(table):
        return "mostly empty"
    if not column.whole:
        return None
    said = words(column.header)
    if _class_rank(column) is not None and _has_classes(column):
        return "class"
    if said and (said[-1] in ID_WORDS or said[0] in ID_WORDS):
        return "identifier"
    if column.variety == count > 2:
        nameless = is_unnamed(column.header) and not all(map(is_unnamed, table.headers[:3]))
        if column is table.columns[0] and nameless and not _is_output(table):
            return "identifier"
        if _says_serial(column) or ends_in_id(column.header):
            return "identifier"
    # A key into another table repeats, but has more values than a flag or a rating.
    if ends_in_id(column.header) and column.variety > 5:
        return "identifier"
    return None if is_axis(column, table) else _counting_reason(column, table)


def _counting_reason(column: Column, table: Table) -> str | None:
    """Counting alone may be a measurement, of days or doses. It takes a second sign."""
    said = words(column.header)
    serial = bool(said) and said[-1] in SERIAL_WORDS
    leading = column is table.columns[0] and not is_time(column.header)
    if counts_rows(column):
        exact = column.span[1] - column.span[0] + 1 == column.count == column.variety
        if serial or (column.span[0] in (0, 1) and (exact or leading)):
            return "row number"
    elif (serial or leading) and counts_in_groups(column):
        return "identifier"
    return "identifier" if serial and numbers_groups(column) else None


def _is_output(table: Table) -> bool:
    """Our output of a file without a header has nameless columns before its named ones."""
    return bool(result_columns(table)) and is_unnamed(table.headers[1])


def _fullest(table: Table) -> float:
    """How many rows the typical numeric column fills."""
    numeric = [column for column in table.columns[:50] if column.numbers is not None]
    return float(np.percentile([column.count for column in numeric] or [0], 75))


def _likely_reason(column: Column, table: Table) -> str | None:
    if column.count > 3 and column.span[0] == column.span[1]:
        return "constant"
    if _is_date_number(column):
        return "date"
    if not column.whole:
        return None
    values = column.present
    said, unnamed = set(words(column.header)), is_unnamed(column.header)
    in_years = values.min() >= 1800 and values.max() <= 2100
    if said & YEAR_WORDS and (in_years or len(said) == 1):
        return "year"
    if said & DATE_WORDS:
        return "date"
    if len(values) < 5:
        return None
    padded = column.cells and re.search(r"(?m)^ *0\d+ *$", str(column.cells.blocks[0]))
    if padded and column.variety == len(values):
        return "identifier"
    first = column is table.columns[0]
    if first and (np.diff(values) == 1).all():
        return "row number"
    # What R calls the row numbers of a file that it read and wrote again.
    renamed = column in table.columns[:3] and re.fullmatch(r"\.\.\.\d+|X(\.\d)?", column.header)
    if renamed and (np.diff(values) > 0).all() and len(table.numeric_headers) > 3:
        return "row number"
    # A column of years or long codes stands out only where its neighbours are unlike it.
    if not (unnamed or (first and said & SERIAL_WORDS)) or values.min() < 1000:
        return None
    if any(c.span[1] >= 1000 for c in table.columns[:20] if c is not column and c.whole):
        return None
    if unnamed and in_years:
        return "year"
    long = np.median(values) >= 100_000 or not unnamed
    return "identifier" if first and long and column.variety >= 0.9 * len(values) else None


def may_be_dates(column: Column) -> bool:
    """Whether the numbers are how a spreadsheet counts the days from 1990 to 2040."""
    low, high = column.span
    return column.count > 4 and 32_874 <= low < high <= 51_500


def _is_date_number(column: Column) -> bool:
    """Dates written as 20240131, or as a spreadsheet's serial numbers where that is clear."""
    (low, high), said = column.span, set(words(column.header))
    if column.count > 4 and low >= 19_000_101 and high <= 21_001_231 and column.whole:
        months, days = np.divmod(column.present % 10_000, 100)
        return bool(((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)).all())
    if said & DATE_WORDS:
        return low >= 10_000
    if not may_be_dates(column):
        return False
    steps = np.abs(np.diff(column.present))
    regular = np.isin(steps, (0, 7)).all() or np.isin(steps, (0, 28, 29, 30, 31)).all()
    return bool(said & TIME_WORDS or regular or np.isin(steps, (0, 1)).all())


def is_axis(column: Column, table: Table) -> bool:
    if column.header.lower() not in ("x", "y", "z"):
        return False
    return {"x", "y"} <= {header.lower() for header in table.headers}


def _is_code(column: Column) -> bool:
    """Small integers, close together, each used several times."""
    # A column that someone named is likelier to be a count or an age.
    most = 50 if is_unnamed(column.header) else 20
    if not column.whole or not 2 <= column.variety <= min(most, len(column) / 3):
        return False
    low, high = column.span
    return bool(-1 <= low <= 3 and high - low < 2 * column.variety)


def _coded_class(features: Sequence[Column], table: Table) -> Column | None:
    """A class written as small integers in the last or first place."""
    results = result_columns(table)
    own = [c for c in table.columns if c not in results and c.role != "attached"]
    if any(c.role == "label" or (_class_rank(c) is not None and _has_classes(c)) for c in own):
        return None
    textual = any(column.numbers is None and _repeats(column) for column in own)
    for column in (features[-1], features[0]):
        if column.role or is_axis(column, table) or not _is_code(column):
            continue
        # Beside a text column of classes, a code has to be at the very end to count.
        if textual and (column is not own[-1] or not is_unnamed(column.header)):
            continue
        others = [other for other in features[:200] if other is not column]
        codes = [other for other in others if _is_code(other)]
        # A named column that ends a row of small counts, like gears and carburettors, is one too.
        neighbour = features[-2] if column is features[-1] else features[1]
        counts = (each.variety > 2 and _is_code(each) for each in (column, neighbour))
        if not is_unnamed(column.header) and all(counts):
            continue
        alike = [other for other in codes if other.span == column.span]
        # Answers on one scale, and coordinates on a grid, all look like codes.
        wide = len(others) >= 4
        stands_out = 2 * len(codes) < len(others) or (wide and 4 * len(alike) < len(others))
        if stands_out and (wide or len(column) >= 30 or not all(c.whole for c in others)):
            return column
    return None


def _class_rank(column: Column) -> int | None:
    """Lower for a header that more surely names a class; None for one that doesn't."""
    said = [word for word in words(column.header) if word not in ("id", "name", "code")]
    if not said or said[-1] not in CLASS_WORDS:
        return None
    return CLASS_WORDS.index(said[-1]) + (len(CLASS_WORDS) if len(said) > 1 else 0)


def _has_classes(column: Column) -> bool:
    """The test for a column whose header already says that it is a class."""
    if column.numbers is not None and not column.whole:
        return False
    few = column.variety <= len(column) / 2 or column.variety < min(len(column), 20)
    return column.variety > 0 and (few or (column.whole and len(column) <= 3))


def _repeats(column: Column) -> bool:
    """The test for a column that nothing marks as a class."""
    most = min(_MOST_CLASSES, len(column) / 2 if len(column) > 12 else len(column) - 1)
    if column.has_variety_over(most) or column.variety < 2 or _is_date(column):
        return False
    # Notes under a table don't make classes of a column that is otherwise constant.
    counts = np.bincount(column.coded[1])
    notes = len(counts) - 1
    lone = counts[0] == len(column) - notes and not column.coded[1][:-notes].any()
    return not (lone and len(column) > 20)


def _is_date(column: Column) -> bool:
    return re.match(r"\s*\d{1,4}[-/.]\d\d?[-/.]\d{1,4}", column.cell(0)) is not None


def guess_label(table: Table, features: Sequence[Column], coded: Sequence[Column]) -> Column | None:
    """The class column among those that aren't `features`. `coded` are numeric ones found to be."""
    taken, results = set(features), result_columns(table)
    free = [c for c in table.columns if c not in taken and c not in results and c.role != "name"]
    for group in ([c for c in free if c.role == "attached"], free):
        declared = [c for c in group if c.role == "label" and _has_classes(c)]
        ranked = {c: rank for c in group if (rank := _class_rank(c)) is not None}
        named = sorted(filter(_has_classes, ranked), key=ranked.__getitem__)
        textual = [column for column in group if column.numbers is None and _repeats(column)]
        textual.sort(key=_says_name)
        last = [column for column in textual if column is group[-1]]
        for found in (declared, named, [c for c in group if c in coded], last, textual):
            if found:
                return found[0]
    return results[0] if results and results[0] not in taken else None


def guess_names(
    table: Table, taken: Sequence[Column], aside: dict[Column, str], *, points: bool = False
) -> Column | None:
    """A column of mostly different texts, or else an identifier. Only `points` may share names."""
    used = set(taken)
    free = [column for column in table.columns if column not in used]
    distinct = [c for c in free if c.numbers is None and c.has_variety_over(len(table) / 2)]
    declared = [column for column in free if column.role == "name"]
    attached = [column for column in distinct if column.role == "attached"]
    named = [column for column in distinct if {*NAME_WORDS, "label"} & set(words(column.header))]
    if not points:  # a graph's attributes are text even where they are measurements
        distinct = [
            c for c in distinct if not all(is_number(cell) for cell in islice(filter(None, c), 20))
        ]
    numbered = [
        column
        for column in free
        if aside.get(column) in ("identifier", "row number") and column.variety > len(table) / 2
    ]
    attached.sort(key=lambda column: column not in named)
    # A country that has a row for each year still says more than the row's number.
    shared = [
        c for c in free if points and c.numbers is None and _says_name(c) and c.has_variety_over(2)
    ]
    return next(iter([*declared, *attached, *named, *distinct, *shared, *numbered]), None)


def _says_name(column: Column) -> bool:
    return bool(NAME_WORDS & set(words(column.header)))
