"""Where a table starts among titles and comments, and whether it has a header."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.wording import counted, quoted
from lapviz.data.table.header_words import CLASS_WORDS, ID_WORDS, NAME_WORDS, edge_ends, words
from lapviz.data.table.numerals import any_number, is_missing, is_number, is_word

Row = list[str]

COMMENT_MARKS = ("#", "%", "//", "```")
_EXAMINED_COLUMNS = 80
_HEADER_WORDS = {*CLASS_WORDS, *NAME_WORDS, *ID_WORDS}
_UNIT = re.compile(r"[(\[].*[)\]]|[-=:+_ ]*|[kcmµn]?[mgsl]|°.?|%")


def is_blank(row: Row) -> bool:
    return not any(map(str.strip, row))


def is_marked(row: Row) -> bool:
    """Whether the row starts like a comment. `#N/A` doesn't."""
    first = row[0].strip() if row else ""
    return first.startswith(COMMENT_MARKS) and not is_missing(first)


def extent(row: Row) -> int:
    """The row's length without its trailing empty cells."""
    end = len(row)
    while end and not row[end - 1].strip():
        end -= 1
    return end


def _filled(row: Row) -> int:
    return sum(map(bool, map(str.strip, row)))


@dataclass(frozen=True)
class Shape:
    """What the table's ordinary rows look like."""

    width: int  # the commonest row length
    used: int  # the same without trailing empty cells
    numeric: tuple[int, ...]  # the places that hold numbers, among the first few

    @classmethod
    def of(cls, head: list[Row]) -> "Shape":
        rows = [row for row in head if not is_blank(row)]
        rows = [row for row in rows if not is_marked(row)] or rows
        counting = [row for row in rows if any(map(is_number, row[:_EXAMINED_COLUMNS]))]
        # A few numbers among many rows of words are in titles, or are names.
        if len(counting) >= len(rows) / 4 or len(rows) < 8:
            rows = counting or rows
        lengths = Counter(map(len, rows))
        width = max(lengths, key=lambda length: (lengths[length], length))
        rows = [row for row in rows if len(row) == width]
        numeric = []
        for place in range(min(width, _EXAMINED_COLUMNS)):
            numbers = sum(is_number(row[place]) for row in rows)
            if numbers and numbers >= sum(is_word(row[place]) for row in rows):
                numeric.append(place)
        return cls(width, max(map(extent, rows)), tuple(numeric))

    def numbers_in(self, row: Row) -> int:
        return sum(is_number(row[place]) for place in self.numeric if place < len(row))

    def words_in(self, row: Row) -> int:
        """How many words stand where numbers belong."""
        return sum(is_word(row[place]) for place in self.numeric if place < len(row))

    def is_comment(self, row: Row) -> bool:
        """A full row that starts with `#ff0000` or `#12` in a text column is data."""
        if not is_marked(row):
            return False
        mark_alone = row[0].split()[0] in COMMENT_MARKS
        return mark_alone or len(row) != self.width or self.words_in(row) > 0

    def is_data(self, row: Row) -> bool:
        if len(row) < self.used or extent(row) > self.width or self.is_comment(row):
            return False
        if not self.numeric:
            return _filled(row) >= min(self.used, 2)
        return 2 * self.numbers_in(row) > len(self.numeric)


@dataclass(frozen=True)
class Layout:
    shape: Shape
    headers: Row | None
    start: int  # the index of the first row of data
    skipped: list[Row]  # the titles, units and comments above it
    top: int = 0  # the index of the header, or else `start`
    upper: Row | None = None  # the first row of a header of two


def find_layout(head: list[Row], *, header: bool | None, spaced: bool, exact: bool) -> Layout:
    """`head` is the first rows, not all blank. If `exact`, the user said where the table starts."""
    top = _Top(head, Shape.of(head), spaced, exact or header is False)
    filled = [index for index, row in enumerate(head) if not is_blank(row)]
    if header is False:
        at = None
    elif exact:
        at = filled[0] if header or top.header_index(filled[:1]) is not None else None
    else:
        at = top.header_index([index for index in filled if index <= top.first_data])
        if at is None and header:
            at = top.first_data
        elif at is None:
            top.refuse_short_header()

    start = 0
    if at is not None:
        start = top.start_after(at)
    elif not exact:
        start = top.start_without_header()
    skipped = [head[index] for index in filled if index < start and index != at]
    if at is None:
        return Layout(top.shape, None, start, skipped, start)
    headers, upper = top.headers(at), None if exact else top.upper_header(at)
    if upper is not None:
        skipped = [row for row in skipped if row is not upper]
        if len(set(headers)) < len(headers):
            headers = [" ".join(pair).strip() for pair in zip(upper, headers, strict=False)]
    return Layout(top.shape, headers, start, skipped, at, upper)


@dataclass(frozen=True)
class _Top:
    """The first rows of a table, and the questions asked of them."""

    rows: list[Row]
    shape: Shape
    spaced: bool
    stated: bool  # the user said where the table starts, or that it has no header

    @cached_property
    def first_data(self) -> int:
        shape = self.shape

        def gappy(row: Row) -> bool:
            return len(row) == shape.width and shape.numbers_in(row) > shape.words_in(row)

        tests = (shape.is_data, gappy, lambda row: not is_blank(row))
        first = next(index for fits in tests for index, row in enumerate(self.rows) if fits(row))
        return first if self.stated else self._past_numeric_notes(first)

    def _past_numeric_notes(self, first: int) -> int:
        """A few rows with numbers are notes if the long table under them has its own header."""
        shape, data = self.shape, self._data
        if not shape.numeric or len(data) < 5:
            return first

        def names_all(index: int) -> bool:
            row = self.rows[index]
            distinct = len({cell.strip() for cell in row[: shape.used]}) == shape.used
            worded = shape.words_in(row) == len(shape.numeric) and extent(row) == shape.used
            return distinct and worded and not is_marked(row) and not self._text_recurs(index)

        above = [self.rows[index] for index in range(first) if names_all(index)]
        for index in range(first + 1, data[min(5, len(data) // 4)]):
            # Under another header it takes a blank line to start a new table.
            apart = not above or (is_blank(self.rows[index - 1]) and self.rows[index] not in above)
            if apart and shape.used > 1 and names_all(index):
                return next(at for at in data if at > index)
        return first

    def below(self, index: int) -> list[Row]:
        return [self.rows[at] for at in self._data if at > index]

    @cached_property
    def _data(self) -> list[int]:
        return [index for index, row in enumerate(self.rows) if self.shape.is_data(row)]

    def header_index(self, candidates: list[int]) -> int | None:
        if self.first_data in candidates and self._data_row_is_header(self.first_data):
            return self.first_data
        ranks = {index: self._rank(index) for index in candidates if index < self.first_data}
        fitting = [(rank, index) for index, rank in ranks.items() if rank is not None]
        return max(fitting)[1] if fitting else None

    def _uncommented(self, index: int) -> Row:
        """NumPy and SNAP write the header as a comment: `# x y`."""
        row = self.rows[index]
        first = row[0].strip()
        if first == "#" and self.spaced and len(row) > self.shape.width:
            return row[1:]
        if re.match(r"#+\s*(?!of\b)[^\s#]", first):
            return [first.lstrip("# "), *row[1:]]
        return row

    def _rank(self, index: int) -> tuple[bool, ...] | None:
        """How much a row above the data looks like its header; None if it can't be."""
        shape, row = self.shape, self._uncommented(index)
        marked, length = is_marked(self.rows[index]), extent(row)
        if marked and (length != shape.used or (self.spaced and row[0] in COMMENT_MARKS[1:])):
            return None
        if length > shape.width and self.spaced:
            return None
        names = self._with_row_names(row, index)
        if len(names) < shape.used - 1 or (_filled(row) < 2 < shape.used):
            return None
        if len(row) == 1 < shape.used and len(names) == 1:
            return None
        # Over a table of words with row numbers, the blank corner is what shows the header.
        cornered = shape.numeric == (0,) and _filled(names) == shape.used - 1 > 1
        cornered = cornered and not names[0].strip() and not self._text_recurs(index)
        if not (cornered or (shape.words_in(names) if shape.numeric else edge_ends(row))):
            return None
        numbers = shape.numbers_in(names)
        odd = marked or len(row) < shape.used
        recurs = self._text_recurs(index)
        if numbers and (recurs or (odd and numbers >= shape.words_in(names))):
            return None
        units = all(_UNIT.fullmatch(cell.strip()) for cell in row)
        complete = _filled(names) >= shape.used - (not names[0].strip())
        familiar = any(cell.strip().lower() in _HEADER_WORDS for cell in row)
        return (
            not units,
            not marked,
            not recurs,
            length <= shape.width,
            complete,
            not numbers,
            familiar,
        )

    def _with_row_names(self, row: Row, index: int) -> Row:
        """R leaves out the header of its first column, the row names."""
        shape = self.shape
        if len(row) >= shape.width or extent(row) != shape.used - 1:
            return row
        firsts = [below[0].strip() for below in self.below(index)]
        textual = 0 not in shape.numeric
        if textual or (
            shape.used > 2 and len(set(firsts)) == len(firsts) and all(map(str.isdigit, firsts))
        ):
            return ["", *row]
        return row

    def headers(self, index: int) -> Row:
        row = self._with_row_names(self._uncommented(index), index)
        return row[: extent(row)]

    def upper_header(self, index: int) -> Row | None:
        """The row above the header if it names each column too, as pandas' groups of columns do."""
        row, lower = self.rows[index - 1] if index else [], self.rows[index]
        full = extent(row) == extent(lower) == len(self.headers(index)) > 2
        # Between spaces, a title has as many cells as it has words.
        if not full or self.spaced or is_marked(row) or is_marked(lower):
            return None
        return row if all(map(str.strip, row[1 : extent(row)])) else None

    def _text_recurs(self, index: int) -> bool:
        """A class that comes again further down shows that the row is data."""
        row, below = self.rows[index], self.below(index)
        return any(
            is_word(cell) and any(other[place] == cell for other in below)
            for place, cell in enumerate(row[: min(self.shape.used, _EXAMINED_COLUMNS)])
            if place not in self.shape.numeric
        )

    def _data_row_is_header(self, index: int) -> bool:
        """A header may be all words over a table of words, or years or column numbers."""
        shape, row, below = self.shape, self.rows[index], self.below(index)
        if not shape.numeric:
            named = edge_ends(row) is not None or _names_categories(row[: shape.used], below)
            return named and not self._text_recurs(index)
        if not below or len(row) < shape.used or self._text_recurs(index):
            return False
        places = [place for place in shape.numeric if is_number(row[place])]
        if not places:
            return False
        down = [other[0].strip() for other in below][: len(row) - 1]
        across = [cell.strip() for cell in row[1 : len(below) + 1]]
        if not is_number(row[0]) and len(down) > 1 and across == down:
            return True  # a matrix whose nodes are numbered
        values = np.array([any_number(row[place]) for place in places], dtype=float)
        rest = np.array([[any_number(r[place]) for place in places] for r in below], dtype=float)
        if not (np.abs(values) < 1e15).all() or (np.diff(values) <= 0).any():
            return False
        said = {word for cell in row if is_word(cell) for word in words(cell)}
        titled = len(values) > 1 and said and said <= _HEADER_WORDS
        if titled or shape.words_in(row):
            return True
        corner = not row[0].strip() and all(other[0].strip() for other in below)
        square = len(below) + 1 == shape.used
        return _are_column_names(values, np.clip(rest, -1e15, 1e15), corner=corner, square=square)

    def refuse_short_header(self) -> None:
        """ "x,y" over "1,5,2,5" is a header over decimal commas, not a title."""
        row = self.rows[self.first_data - 1] if self.first_data else []
        if self.spaced or is_marked(row) or _filled(row) < 2 or not all(map(is_word, row)):
            return
        raise InputError(
            f"The header {quoted(', '.join(row))} has {counted(len(row), 'cell')} but the rows "
            f"have {self.shape.used}. Name every column, or set skip_rows to {self.first_data}."
        )

    def start_after(self, header: int) -> int:
        """Past any rows of units or rules under the header."""
        start = header + 1
        for index in range(start, self.first_data):
            row = self.rows[index]
            ruled = not "".join(row).strip("-– ")
            units = self.shape.words_in(row) and not self.shape.numbers_in(row)
            if not (ruled or units) or self._text_recurs(index):
                break
            start = index + 1
        return start

    def start_without_header(self) -> int:
        """The first row of data, counting those that have gaps."""
        start = self.first_data
        for index in reversed(range(start)):
            row = self.rows[index]
            if is_blank(row) or self.shape.is_comment(row):
                continue
            title = _filled(row) == 1 and is_word(row[0]) and not self._text_recurs(index)
            ragged = len(row) != self.shape.width and (self.spaced or any(map(is_word, row)))
            if title or (ragged and not 0 < self.shape.numbers_in(row) == len(self.shape.numeric)):
                break
            start = index
        return start


def _names_categories(row: Row, below: list[Row]) -> bool:
    """Whether the row's words are all new, which under 1% of rows of data would be by chance."""
    cells = row[:_EXAMINED_COLUMNS]
    if len(cells) < 2 or not all(map(is_word, cells)):
        return False
    if any(not set(cells).isdisjoint(other) for other in below):
        return False
    # Good and Turing: a new value is as likely as the share of values that were seen once.
    counts = (Counter(other[place] for other in below) for place in range(len(cells)))
    chances = [(list(each.values()).count(1) + 1) / (len(below) + 1) for each in counts]
    return bool(np.prod(chances) < 0.01)


def _are_column_names(values: Floats, rest: Floats, *, corner: bool, square: bool) -> bool:
    """Whether a rising first row is unlike the `rest`: years, wavelengths, or 0, 1, 2, …"""
    whole = bool((values == np.floor(values)).all())
    if corner and whole:
        return True
    rest = rest[~np.isnan(rest).all(axis=1)]
    if len(values) < 2 or len(rest) < 2:
        return False
    low, high = np.nanmin(rest), np.nanmax(rest)
    years = whole and values[0] >= 1800 and values[-1] <= 2100
    outside = bool(((values < 2 * low - high) | (values > 2 * high - low)).all())
    if outside and (years or len(values) >= 4):
        return True
    steps = np.diff(values)
    if not whole or (steps != steps[0]).any() or (np.diff(rest) == steps[0]).all(axis=1).any():
        return False
    if years:
        return len(values) >= 3 or not ((rest >= 1800) & (rest <= 2100)).all()
    if values[0] > 1 or values[0] < 0 or steps[0] != 1 or square:
        return False
    fractional = np.mean(rest != np.floor(rest))
    return bool(len(values) >= 6 or fractional > (0.5 if len(values) > 2 else 0.95 + values[0]))
