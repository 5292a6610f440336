"""A table that is a square matrix of similarities or distances."""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, counted, quoted
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.table.header_words import is_unnamed, words
from lapviz.data.table.table import Column, Table, text_column

_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Square:
    values: Floats  # (n, n), NaN where a cell is empty
    names: list[str]
    marked: bool  # the rows and the columns have the same names
    columns: list[Column]
    attributes: list[Column]


def find_square(table: Table) -> Square | None:
    """The table's n numeric columns, if it has n rows, perhaps beside columns of names."""
    count = len(table)
    if not count <= len(table.columns) <= count + 3:
        return None
    # A triangle without its diagonal has one empty column.
    columns = [c for c in table.columns if c.numbers is not None or not c.variety]
    first = table.columns[0]
    numbering = not first.variety or (first.whole and first.variety == count)
    if len(columns) == count + 1 and columns[0] is first and numbering:
        columns = columns[1:]
    if len(columns) != count or not table.numeric_headers:
        return None
    inside = set(columns)
    others = [column for column in table.columns if column not in inside]
    headers = [column.header for column in columns]
    names = [str(place + 1) for place in range(count)] if is_unnamed(headers[0]) else headers
    by_key = {_key(column.header): column for column in columns}
    matching = [c for c in others if len(by_key) == count and set(map(_key, c)) == set(by_key)]
    if matching or (first in others and first.variety):
        naming = matching[0] if matching else first
        others.remove(naming)
        names = [cell.strip() for cell in naming]
    if matching:
        columns = [by_key[_key(name)] for name in names]
    empty = np.full(count, np.nan)
    values = np.array([empty if c.numbers is None else c.values for c in columns]).T
    return Square(values, names, bool(matching), columns, others)


def refuse_broken_square(table: Table) -> None:
    """A matrix with a row too many or too few shouldn't pass for points."""
    first = table.columns[0]
    if first.numbers is not None or not 3 <= len(table) <= 1.25 * len(table.columns):
        return
    rows = {_key(cell): cell for cell in first}
    columns = {_key(header): header for header in table.numeric_headers}
    odd = [name for key, name in (rows | columns).items() if (key in rows) != (key in columns)]
    if odd and 3 * len(odd) <= len(rows.keys() & columns.keys()):
        raise InputError(
            f"Its rows and columns share their names, like a matrix, except for {choices(odd)}. "
            "Make them match, or set kind to points."
        )


def _key(name: str) -> str:
    """R turns "New York" into "New.York" in a header, and "1st" into "X1st"."""
    return " ".join(words(name.lower())).removeprefix("x ") or name


def guess_matrix_kind(square: Square) -> str | None:
    """None if it is just a table with as many rows as columns."""
    values, count = _mirrored(square.values), len(square.names)
    diagonal = np.nan_to_num(values.diagonal())
    between = values[~np.eye(count, dtype=bool)]
    between = between[~np.isnan(between)]
    if not between.size:
        return None
    hollow = np.abs(diagonal).max() <= _TOLERANCE * np.abs(between).max()
    if not square.marked:
        level = hollow or (diagonal == 1).all()
        # A zero half alone is no sign: (0,0,0), (1,0,0), (0,1,0) are three points.
        symmetric = _is_symmetric(values if count > 3 else _mirrored(square.values, zeros=False))
        if count < 3 or not between.any() or (values == values[0]).all():
            return None
        if not symmetric and not (level and count > 3 and between.min() >= 0):
            return None
    if not hollow or between.min() < 0 or np.isin(between, (0, 1)).all():
        return "similarity"
    if _obeys_triangle_inequality(np.nan_to_num(values)):
        return "distance"
    if (between == 0).any() or between.size < count * (count - 1):
        return "similarity"
    raise InputError(
        "This square matrix could hold similarities or distances. "
        "Set kind to similarity or distance."
    )


def _is_symmetric(values: Floats) -> bool:
    known = np.nan_to_num(values) / 2
    return bool(np.abs(known - known.T).max() <= _TOLERANCE * np.abs(known).max())


def _mirrored(values: Floats, *, zeros: bool = True) -> Floats:
    """With empty cells, or a whole half of `zeros`, taken from across the diagonal."""
    upper = np.triu(np.ones(values.shape, dtype=bool), 1)
    for half in (upper, upper.T):
        if zeros and not np.nan_to_num(values[half]).any():
            values = np.where(half, np.nan, values)
            break
    return np.where(np.isnan(values), values.T, values)


def _obeys_triangle_inequality(values: Floats) -> bool:
    """Nearly, on a sample. The root lets squared distances and roundabout roads pass."""
    chosen = np.unique(np.linspace(0, len(values) - 1, 60).astype(int))
    roots = np.sqrt(np.abs(values[np.ix_(chosen, chosen)]))
    detours = roots[:, None, :] + roots.T[None, :, :]
    broken = roots[:, :, None] > 1.05 * detours
    return bool(roots.any() and broken[roots > 0].mean() < 0.002)


def network_from_square(square: Square, table: Table, kind: str, *, guessed: bool) -> Network:
    count = len(square.names)
    check_size(count, 0)
    for column in square.columns:
        for row in column.strays[:2].tolist():
            if square.columns[row] is not column:
                raise InputError(
                    f"Row {row + 1:,} of {quoted(column.header)} holds {quoted(column.cell(row))}, "
                    "not a number. Mend that cell."
                )
    weights = distances = None
    if kind == "distance":
        distances, notices = _distances(_mirrored(square.values), square.names)
    else:
        values = _mirrored(square.values)
        sources, targets = np.nonzero(np.nan_to_num(values))
        weights, notices = simple_graph(
            count, sources, targets, values[sources, targets], directed=True, matrix=True
        )
        if gaps := int(np.triu(np.isnan(values), 1).sum()):
            message = f"Took {counted(gaps, 'pair')} with empty cells as not joined."
            notices.append(Notice("values-filled", message))
    # Weights with a zero diagonal can pass for distances, most easily when they lie below 1.
    if guessed and distances is not None and (distances.max() <= 1 or count < 8):
        message = "The zero diagonal suggests distances. If larger means closer, set kind to "
        notices.append(Notice("kind-guessed", message + "similarity."))
    attributes = [text_column(column.header, column, column.role) for column in square.attributes]
    nodes = Table(
        (text_column("node", square.names), *attributes),
        description=table.description,
        notices=(
            *(n for n in table.notices if n.code not in ("short-rows", "header-guessed")),
            *notices,
        ),
    )
    return Network(kind=kind, nodes=nodes, weights=weights, distances=distances)


def _distances(values: Floats, names: list[str]) -> tuple[Floats, list[Notice]]:
    notices = []
    rounding = _TOLERANCE * np.abs(np.nan_to_num(values)).max()
    if (np.abs(values.diagonal()) > rounding).any():
        message = "The diagonal was set to 0. If larger means closer, set kind to similarity."
        notices.append(Notice("diagonal-ignored", message))
    np.fill_diagonal(values, 0)
    for wrong, fault in ((np.isnan(values), "missing"), (values < -rounding, "negative")):
        if wrong.any():
            one, other = (quoted(names[place]) for place in np.argwhere(wrong)[0])
            raise InputError(
                f"The distance from {one} to {other} is {fault}. Mend it, or set another kind."
            )
    if not _is_symmetric(values):
        message = "The matrix isn't symmetric: each pair has the mean of its two distances."
        notices.append(Notice("asymmetric", message))
    return np.maximum(values / 2 + values.T / 2, 0), notices
