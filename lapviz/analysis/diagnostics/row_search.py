"""Finding rows: by a piece of their text, or by a condition on one column."""

import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from lapviz.analysis.diagnostics.node_table import NodeTable, folded
from lapviz.analysis.profiles.variables import Categories
from lapviz.base.arrays import Bools
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import quoted
from lapviz.data.table.packed_text import batches

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le, "≤": operator.le, ">=": operator.ge, "≥": operator.ge,
    "!=": operator.ne, "≠": operator.ne, "==": operator.eq, "=": operator.eq,
    "<": operator.lt, ">": operator.gt,
}  # fmt: skip
_SIGN = re.compile("|".join(_COMPARISONS))


def find_rows(table: NodeTable, query: str, monitor: Monitor = UNWATCHED) -> Bools:
    """The rows that meet a condition such as "price > 500", or else whose text holds `query`."""
    # A header may itself hold a sign, as in "age<30 = yes".
    for sign in reversed(list(_SIGN.finditer(query))):
        if header := _header_called(table, query[: sign.start()].strip()):
            return rows_where(table, header, sign[0], query[sign.end() :].strip(), monitor)
    wanted, found = folded(query.strip()), np.zeros(len(table.data), dtype=bool)
    if not wanted:
        return found
    for column in table.texts:
        found |= _where_text(column, lambda text: wanted in text, monitor)
    if wanted.isdecimal() and not isinstance(numbers := table[table.headers[0]], Categories):
        found |= numbers == float(wanted)
    return found


def rows_where(
    table: NodeTable, header: str, sign: str, value: str, monitor: Monitor = UNWATCHED
) -> Bools:
    """A gap meets no condition, except that it equals an empty `value`."""
    values, compare = table[header], _COMPARISONS[sign]
    ordering = compare not in (operator.eq, operator.ne)
    if not value and not ordering:
        gaps = values.codes < 0 if isinstance(values, Categories) else np.isnan(values)
        return np.asarray(compare(gaps, True))
    if isinstance(values, Categories):
        if ordering:
            raise InputError(f"{quoted(header)} holds text. Compare it with = or !=.")
        # "a" and "A" may be two categories, so the very spelling wins where it occurs.
        if value in values.texts:
            return np.asarray(
                compare(values.codes, values.texts.index(value)) & (values.codes >= 0)
            )
        wanted = folded(value)
        return _where_text(values, lambda text: compare(text, wanted), monitor)
    try:
        number = float(value.replace("−", "-"))
    except ValueError:
        raise InputError(f"Compare {quoted(header)} with a number, such as 1500 or 2.5.") from None
    return np.asarray(compare(values, number) & ~np.isnan(values))


def _header_called(table: NodeTable, name: str) -> str | None:
    if name in table.headers:
        return name
    return next((header for header in table.headers if folded(header) == folded(name)), None)


def _where_text(column: Categories, test: Callable[[str], bool], monitor: Monitor) -> Bools:
    """Each distinct text is tested once."""
    passed = []
    for batch in batches(column.texts):
        monitor.report("Searching")
        passed.append(np.array([test(folded(text)) for text in batch], dtype=bool))
    return np.concatenate([*passed, [False]])[column.codes]
