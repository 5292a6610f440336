"""Rows as they were read, held by column."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.util import find_spec
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.table.numerals import UNKNOWN, number_text
from lapviz.data.table.packed_text import BLOCK_ROWS, Cells, batches

# What the file itself says a column is. "attached" columns came from a label file.
Role = Literal["feature", "label", "name", "other", "attached"]

LONG_ROWS = 50_000  # from here on, Arrow saves more time than importing it takes
HAS_ARROW = find_spec("pyarrow") is not None
_WIDEST = 48


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    header: str
    cells: Cells | None = None  # None if the source held numbers rather than text
    # NaN where missing; None if this can't be a feature. float32 if the source's were.
    numbers: Floats | None = None
    # The rows where a numeric column holds a word.
    strays: Ints = field(default_factory=lambda: np.arange(0))
    decimal: str = "."
    role: Role | None = None

    def __len__(self) -> int:
        return len(self.stored if self.cells is None else self.cells)

    def __iter__(self) -> Iterator[str]:
        """The cells as they were read."""
        if self.cells is not None:
            return iter(self.cells)
        blocks = (self.stored[at : at + BLOCK_ROWS] for at in range(0, len(self), BLOCK_ROWS))
        return (number_text(value) for block in blocks for value in block.tolist())

    def cell(self, row: int) -> str:
        return number_text(float(self.stored[row])) if self.cells is None else self.cells[row]

    @property
    def values(self) -> Floats:
        """The numbers in double precision, to compute with."""
        return self.stored.astype(np.float64, copy=False)

    def values_at(self, rows: Ints | slice) -> Floats:
        """`values[rows]`, without converting the other rows."""
        return self.stored[rows].astype(np.float64, copy=False)

    @property
    def stored(self) -> Floats:
        """`numbers`, for a caller that needs them."""
        if self.numbers is None:
            raise InputError(f"Column {quoted(self.header)} isn't numeric. Choose one that is.")
        return self.numbers

    @property
    def present(self) -> Floats:
        values = self.values
        return values if self.count == len(self) else values[~np.isnan(values)]

    @cached_property
    def count(self) -> int:
        """How many numbers are present."""
        return len(self) - int(np.count_nonzero(np.isnan(self.stored)))

    @cached_property
    def span(self) -> tuple[float, float]:
        """The least and the greatest number."""
        return float(np.fmin.reduce(self.stored)), float(np.fmax.reduce(self.stored))

    @cached_property
    def whole(self) -> bool:
        """Whether the column is numeric and all its numbers are integers."""
        if self.numbers is None:
            return False
        return not any((part != np.floor(part))[~np.isnan(part)].any() for part in self._parts())

    def _parts(self) -> tuple[Floats, Floats]:
        # The first few rows settle most questions.
        return self.stored[:64], self.stored[64:]

    @cached_property
    def variety(self) -> int:
        """How many different values there are, missing ones aside."""
        if self.numbers is not None and not len(self.strays):
            values = self.present
            return len(values if (values[1:] > values[:-1]).all() else np.unique(values))
        if not self._is_long:
            return _variety(self)
        if self._early_variety < BLOCK_ROWS / 40:
            return _variety(self.coded[0])  # likely to be classes, whose codes are wanted anyway
        from lapviz.data.table import arrow_text

        return arrow_text.count_distinct(self._stripped, without=UNKNOWN)

    def has_variety_over(self, count: float) -> bool:
        """The first rows often show that it has, far sooner than counting all would."""
        quick = self._is_long and self.numbers is None
        return (quick and self._least_variety > count) or self.variety > count

    @cached_property
    def _early_variety(self) -> int:
        return _variety(islice(self, BLOCK_ROWS))

    @cached_property
    def _least_variety(self) -> int:
        """In a column of names, enough to show that over half of them differ."""
        if self._early_variety <= min(len(self), BLOCK_ROWS) / 2:
            return self._early_variety
        from lapviz.data.table import arrow_text

        start = self._stripped[: 1 + int(0.6 * len(self))]
        return max(self._early_variety, arrow_text.fewest_distinct(start) - len(UNKNOWN))

    def survey(self) -> None:
        """Work out what guessing its role will ask, so that columns can be done side by side."""
        if self.numbers is None:
            self.has_variety_over(len(self) / 2)
        else:
            _ = self.span, self.whole

    def as_names(self) -> NDArray[Any]:
        if self._is_long:
            from lapviz.data.table import arrow_text

            if (names := arrow_text.fixed_width(self._stripped, _WIDEST)) is not None:
                return names
        return text_array(cell.strip() for cell in self)

    def as_labels(self) -> NDArray[Any]:
        return self.classes()[self.coded[1]]

    def classes(self) -> NDArray[Any]:
        """The label that each of the distinct cells in `coded` stands for."""
        texts = ["" if (text := tidy(cell)) in UNKNOWN else text for cell in self.coded[0]]
        # Joined files often spell one class both "1" and "1.0".
        seen = set(texts)
        spellings = (re.fullmatch(r"(-?\d+)\.0+", text) for text in seen)
        plain = {match[0]: match[1] for match in spellings if match and match[1] in seen}
        # numpy.savetxt writes the class 1 as 1.000000000000000000e+00.
        plain |= {t: number_text(float(t)) for t in seen if re.fullmatch(r"-?\d\.\d+e\+0\d", t)}
        return text_array(plain.get(text, text) for text in texts)

    @cached_property
    def coded(self) -> tuple[list[str], Ints]:
        """The distinct stripped cells in order of appearance, and each row's place among them."""
        if self._is_long:
            from lapviz.data.table import arrow_text

            return arrow_text.coded(self._stripped)
        places: dict[str, int] = {}
        codes = [places.setdefault(cell.strip(), len(places)) for cell in self]
        return list(places), np.array(codes, dtype=np.int64)

    @property
    def _is_long(self) -> bool:
        return HAS_ARROW and self.cells is not None and len(self) >= LONG_ROWS

    @cached_property
    def _stripped(self) -> Any:
        from lapviz.data.table import arrow_text

        assert self.cells is not None
        return arrow_text.from_blocks(self.cells.blocks)


@dataclass(frozen=True, eq=False)
class Table:
    """At least one column, all of one length. Headers are made unique on construction."""

    columns: tuple[Column, ...]
    description: str = ""  # how it was read: "semicolons, decimal commas, no header"
    notices: tuple[Notice, ...] = ()
    preamble: str = ""  # the comments above the table
    fill: bool = False  # whether missing features are filled in, or their rows left out

    def __post_init__(self) -> None:
        headers = unique_headers([column.header for column in self.columns])
        named = tuple(
            column if column.header == header else replace(column, header=header)
            for column, header in zip(self.columns, headers, strict=True)
        )
        object.__setattr__(self, "columns", named)

    def __len__(self) -> int:
        return len(self.columns[0])

    @cached_property
    def headers(self) -> tuple[str, ...]:
        return tuple(column.header for column in self.columns)

    @cached_property
    def numeric_headers(self) -> tuple[str, ...]:
        return tuple(column.header for column in self.columns if column.numbers is not None)

    @cached_property
    def _by_header(self) -> dict[str, Column]:
        return dict(zip(self.headers, self.columns, strict=True))

    def has(self, header: str) -> bool:
        return header in self._by_header

    def column(self, name: str | int) -> Column:
        """By header; failing that, by the header in another case, or by number from 1."""
        text = tidy(str(name))
        if text in self._by_header:
            return self._by_header[text]
        alike = [column for column in self.columns if column.header.lower() == text.lower()]
        if len(alike) == 1:
            return alike[0]
        if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(self.columns):
            return self.columns[int(text) - 1]
        raise InputError(f"There is no column {quoted(name)}. Choose from {choices(self.headers)}.")

    def select(self, names: str | int | Iterable[str | int]) -> list[Column]:
        """Columns from a sequence of names or a comma-separated string of them."""
        if isinstance(names, str) and tidy(names) not in self._by_header:
            names = [name for name in names.split(",") if name.strip()]
        elif isinstance(names, str) or not isinstance(names, Iterable):
            names = [names]
        return list(dict.fromkeys(self.column(name) for name in names))


def _variety(cells: Iterable[str]) -> int:
    return len({cell.strip() for cell in cells} - UNKNOWN)


def tidy(text: str) -> str:
    """Without the differences that nobody can see: in spacing, and in how accents are stored."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\u200b", "")
    return " ".join(text.split())


def lookalikes(names: Iterable[str], noun: str) -> list[Notice]:
    """Points out two of the distinct `names` that may be one, such as "Ada" and "ada."."""
    seen: dict[str, str] = {}
    for name in names:
        key = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if len(key) > 2 and seen.setdefault(key, name) != name:
            message = f"{quoted(seen[key])} and {quoted(name)} count as two {noun}. "
            return [Notice("similar-names", message + "If they are one, spell them alike.")]
    return []


def unique_headers(headers: Sequence[str]) -> list[str]:
    """Blank headers become `column 3`; a repeat becomes `x (2)`."""
    wanted = [tidy(header) or f"column {place}" for place, header in enumerate(headers, 1)]
    reserved, repeats = set(wanted), dict.fromkeys(wanted, 0)
    names = []
    for header in wanted:
        repeats[header] += 1
        while repeats[header] > 1 and f"{header} ({repeats[header]})" in reserved:
            repeats[header] += 1
        names.append(header if repeats[header] == 1 else f"{header} ({repeats[header]})")
    return names


def text_array(texts: Iterable[str]) -> NDArray[Any]:
    """Fixed-width text sorts fastest, but one long cell would widen all the others."""
    parts = [
        np.array(batch, dtype=str if max(map(len, batch)) <= _WIDEST else object)
        for batch in batches(texts)
    ]
    return np.concatenate(parts) if parts else np.array([], dtype=str)


def text_column(header: str, cells: Iterable[str], role: Role | None = None) -> Column:
    return Column(header=header, cells=Cells.of(cells), role=role)
