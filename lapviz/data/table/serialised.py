"""A table as JSON and plain arrays, for saved workspaces.

Saved files depend on this form, so it may only be added to. The description is an object with

    rows         how many rows there are
    description  how the table was read
    preamble     the comments above it
    fill         whether missing features are filled in
    notices      objects with `code`, `message`, `setting` and `value`
    columns      objects with `header`, `decimal` ("." or ","), `role` (or null), `text` and
                 `numbers` (whether the column has each), `strays` (how many it has), and
                 `single` (true if its numbers are float32; absent otherwise)

There are always three arrays. Each runs through the columns that have a share in it, in order:

    text     uint8, every cell in UTF-8 (lone surrogates allowed) and ended by a zero byte
    numbers  float64, (numeric columns, rows), NaN where a value is missing
    strays   int64, the rows, from 0, where a numeric column holds a word

A fourth, `singles`, is there if any column is `single`. It holds their numbers in float32, in place
of `numbers`.
"""

from collections.abc import Iterator, Mapping
from types import NoneType
from typing import Any, get_args

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.data.table.packed_text import BLOCK_ROWS, Cells
from lapviz.data.table.table import Column, Role, Table

_TABLE_FIELDS = {
    "rows": (int,),
    "description": (str,),
    "preamble": (str,),
    "fill": (bool,),
    "notices": (list,),
    "columns": (list,),
}
_COLUMN_FIELDS = {
    "header": (str,),
    "decimal": (str,),
    "role": (str, NoneType),
    "text": (bool,),
    "numbers": (bool,),
    "strays": (int,),
}
_NOTICE_FIELDS = {
    "code": (str,),
    "message": (str,),
    "setting": (str, NoneType),
    "value": (int, float, str, NoneType),
}
# Cells ends a cell with a line break and has NUL for a break inside one; here it is the reverse.
_SWAP = bytes.maketrans(b"\n\0", b"\0\n")
_SCAN_BYTES = 1 << 20


def pack_table(table: Table) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The description and the arrays that `unpack_table` turns back into `table`."""
    description = {
        "rows": len(table),
        "description": table.description,
        "preamble": table.preamble,
        "fill": table.fill,
        "notices": [{key: getattr(n, key) for key in _NOTICE_FIELDS} for n in table.notices],
        "columns": [
            {
                "header": column.header,
                "decimal": column.decimal,
                "role": column.role,
                "text": column.cells is not None,
                "numbers": column.numbers is not None,
                "strays": len(column.strays),
            }
            | ({"single": True} if _is_single(column) else {})
            for column in table.columns
        ],
    }
    text = bytearray()
    for column in table.columns:
        for block in () if column.cells is None else column.cells.texts():
            text += (block + "\n").encode("utf-8", "surrogatepass").translate(_SWAP)
    numbers = [c.numbers for c in table.columns if c.numbers is not None and not _is_single(c)]
    arrays: dict[str, np.ndarray] = {
        "text": np.frombuffer(text, dtype=np.uint8),
        "numbers": np.array(numbers, dtype=np.float64).reshape(len(numbers), len(table)),
        "strays": np.concatenate([column.strays for column in table.columns]).astype(np.int64),
    }
    if singles := [column.numbers for column in table.columns if _is_single(column)]:
        arrays["singles"] = np.array(singles)
    return description, arrays


def _is_single(column: Column) -> bool:
    return column.numbers is not None and column.numbers.dtype == np.float32


def unpack_table(description: Any, arrays: Mapping[str, np.ndarray]) -> Table:
    """Raises `InputError`, and nothing else, if the parts are damaged."""
    whole = _fields(description, _TABLE_FIELDS)
    rows, listed = whole["rows"], [_fields(entry, _COLUMN_FIELDS) for entry in whole["columns"]]
    text, strays = _array(arrays, "text", np.uint8, 1), _array(arrays, "strays", np.int64, 1)
    _require(rows > 0 and bool(listed), "size")
    values = _numbers(arrays, rows, [c.get("single") for c in whole["columns"] if c["numbers"]])
    _require(sum(entry["strays"] for entry in listed) == len(strays), "strays")
    _require(bool(((strays >= 0) & (strays < rows)).all()), "strays")

    texts = _texts(text, rows, sum(entry["text"] for entry in listed))
    columns = []
    for entry in listed:
        count, numeric = entry["strays"], entry["numbers"]
        _require(entry["role"] in (None, *get_args(Role)), "role")
        _require(entry["decimal"] == "." or (entry["decimal"] == "," and numeric), "decimal")
        _require(entry["text"] or numeric, "columns")
        _require(count == 0 or (count > 0 and numeric), "strays")
        columns.append(
            Column(
                header=entry["header"],
                cells=next(texts) if entry["text"] else None,
                numbers=next(values) if numeric else None,
                strays=strays[:count],
                decimal=entry["decimal"],
                role=entry["role"],
            )
        )
        strays = strays[count:]
    return Table(
        tuple(columns),
        description=whole["description"],
        notices=tuple(Notice(**_fields(entry, _NOTICE_FIELDS)) for entry in whole["notices"]),
        preamble=whole["preamble"],
        fill=whole["fill"],
    )


def _damaged(part: str) -> InputError:
    return InputError(f"Its table is damaged ({part}). Get a new copy.")


def _require(sound: bool, part: str) -> None:
    if not sound:
        raise _damaged(part)


def _fields(record: Any, types: Mapping[str, tuple[type, ...]]) -> dict[str, Any]:
    _require(isinstance(record, dict), "description")
    for key, allowed in types.items():
        _require(key in record and type(record[key]) in allowed, key)
    return {key: record[key] for key in types}


def _array(arrays: Mapping[str, np.ndarray], name: str, dtype: type, axes: int) -> np.ndarray:
    array = arrays.get(name)
    if not isinstance(array, np.ndarray) or array.ndim != axes:
        raise _damaged(name)
    _require(np.can_cast(array.dtype, dtype, "equiv"), name)  # either byte order
    return np.asarray(array, dtype=dtype)


def _numbers(
    arrays: Mapping[str, np.ndarray], rows: int, single: list[object]
) -> Iterator[np.ndarray]:
    """Of each numeric column in turn. `single` says which of the two arrays has them."""

    def checked(name: str, dtype: type, count: int) -> Iterator[np.ndarray]:
        numbers = _array(arrays, name, dtype, 2)
        _require(numbers.shape == (count, rows), name)
        _require(not np.isinf(numbers).any() and not np.isnan(numbers).all(axis=1).any(), name)
        return iter(numbers)

    count = sum(map(bool, single))
    doubles = checked("numbers", np.float64, len(single) - count)
    singles = checked("singles", np.float32, count) if count else iter(())
    return (next(singles if each else doubles) for each in single)


def _texts(text: np.ndarray, rows: int, columns: int) -> Iterator[Cells]:
    # A cell takes at least one byte, so a false count is refused before it is allocated for.
    _require(rows * columns <= len(text) and not text[-1:].any(), "text")
    sizes = [
        min(BLOCK_ROWS, rows - start) for start in range(0, rows if columns else 0, BLOCK_ROWS)
    ]
    last_cells = np.cumsum(np.tile(sizes, columns), dtype=np.int64) - 1
    ends, seen = [-1], 0
    for start in range(0, len(text), _SCAN_BYTES):
        zeros = np.flatnonzero(text[start : start + _SCAN_BYTES] == 0)
        low, high = np.searchsorted(last_cells, [seen, seen + len(zeros)])
        ends += (start + zeros[last_cells[low:high] - seen]).tolist()
        seen += len(zeros)
    _require(seen == rows * columns, "text")

    def block(place: int) -> str:
        content = text[ends[place] + 1 : ends[place + 1]].tobytes().translate(_SWAP)
        try:
            return content.decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            raise _damaged("text") from None

    places = (range(at * len(sizes), (at + 1) * len(sizes)) for at in range(columns))
    return (Cells(tuple(map(block, column)), rows) for column in places)
