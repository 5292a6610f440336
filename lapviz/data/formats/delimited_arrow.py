"""The rows of a large text file, split and converted by Arrow.

It gives exactly what the `csv` module and `parse_number` give. Any part where it might not, such
as one with a comment, a ragged row or a loose quote, is handed back as ordinary rows.
"""

# mypy: disable-error-code="import-untyped"

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from lapviz.base.arrays import Bools, Ints
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.data.table import arrow_text
from lapviz.data.table.arrow_text import ArrowBlock, Bytes, Strings
from lapviz.data.table.numerals import Parsed, finite_or_nan, is_word, parse_number
from lapviz.data.table.packed_text import Block, batches
from lapviz.data.text.header_detection import COMMENT_MARKS, Row, is_marked
from lapviz.data.text.rows import ColumnBatch

WINDOW_BYTES = 3 << 20
_LINE_END, _RETURN, _SPACE, _TAB, _COMMA, _POINT = b"\n\r \t,."
# The first bytes of Unicode's white space in UTF-8, and what stands for an empty cell.
_MAYBE_BLANK = np.isin(np.arange(256), [*range(33), 0xC2, 0xE1, 0xE2, 0xE3])
_MAYBE_COMMENT = _MAYBE_BLANK | np.isin(np.arange(256), list(b"#%/`"))
_MOST_ODD_CELLS = 200


@dataclass(frozen=True, eq=False)
class ArrowReader:
    content: bytes  # UTF-8, ending in a line feed, with a return only before one
    separator: str  # ASCII; a space stands for any run of white space
    quote: str
    width: int
    size: int  # the rows in a batch
    split: Callable[[Iterable[str]], Iterator[Row]]  # the general way from pieces of text to rows

    def read(self, start: int, monitor: Monitor) -> Iterator[ColumnBatch | list[Row]]:
        """From the byte `start` on. Batches are the ones that `split` alone would give."""
        windows = parallel_map(lambda at: (at, self._parse(at)), self._windows(start), monitor)
        for bounds, whole in windows:
            if whole is not None:
                yield whole
            else:
                for row in range(0, len(bounds) - 1, self.size):
                    part = bounds[row : row + self.size + 1]
                    yield self._parse(part) or list(self.rows(part[0], part[-1]))
            start = bounds[-1]
        yield from batches(self.rows(start, len(self.content)), self.size)

    def _line_end(self, place: int) -> int:
        return self.content.find(b"\n", place) + 1 or len(self.content)

    def _holds(self, mark: str, start: int, end: int) -> bool:
        return self.content.find(mark.encode(), start, end) >= 0

    def rows(self, start: int, end: int, step: int = 1 << 18) -> Iterator[Row]:
        def pieces(at: int) -> Iterator[str]:
            while at < end:
                piece = self.content[at : (at := min(end, self._line_end(at + step)))]
                yield piece.decode("utf-8", "surrogatepass").replace("\r", "")

        return self.split(pieces(start))

    def _windows(self, start: int) -> Iterator[Ints]:
        """The bounds of the rows, some whole batches at a time, until the quoting is in doubt."""
        # Each column costs some calls, so a wide table needs more text at a time.
        reach = WINDOW_BYTES * min(1 + self.width // 200, 4)
        while start < len(self.content):
            end = self._line_end(start + reach)
            if (ends := self._row_ends(start, end)) is None:
                return
            if end < len(self.content):
                ends = ends[: len(ends) - len(ends) % self.size]
            elif not len(ends) or ends[-1] < end:
                return
            if len(ends):
                yield np.append(start, ends)
                start = ends[-1]
            else:
                reach *= 2

    def _row_ends(self, start: int, end: int) -> Ints | None:
        """None if a quote is anywhere but round a whole cell, or `csv` may find a row too long."""
        text = np.frombuffer(self.content, np.uint8)[start:end]
        ends = np.flatnonzero(text == _LINE_END)
        if self._holds(self.quote, start, end):
            quotes = np.flatnonzero(text == ord(self.quote))
            opening, closing = quotes[::2], quotes[1::2]
            edges = np.isin(np.arange(256), list(f"\n\r{self.separator}{self.quote}".encode()))
            tidy = edges[text[opening - 1]].all() and edges[text[closing + 1]].all()
            outside = quotes.searchsorted(ends) % 2 == 0
            # Spaces are dropped at the start of a bare cell, but not of a quoted one.
            if not tidy or _SPACE in text[opening + 1]:
                return None
            if self.separator == " " and not outside.all():
                return None
            ends = ends[outside]
        longest = np.diff(ends, prepend=0).max(initial=0)
        if self.separator != " " and longest >= csv.field_size_limit():
            return None
        return start + ends + 1

    def _parse(self, bounds: Ints) -> ColumnBatch | None:
        """None unless every row is full and is data. Runs on any thread."""
        count = len(bounds) - 1
        columns = self.columns(bounds[0], bounds[-1], count)
        if not columns or len(columns[0]) != count:
            return None
        if _may_have_blank_row(columns) or _has_comment(columns[0]):
            return None
        starts, numbers = range(0, count, self.size), []
        blocks: list[list[Block]] = []
        parts = [
            _Batch(self, bounds[at], bounds[end], end - at)
            for at, end in pairwise([*starts, count])
        ]
        for place, column in enumerate(columns):
            letters = arrow_text.parts(column)[1].tobytes()
            marks = "".join(mark for mark in ".," if mark.encode() in letters)
            numbers.append(_numbers(column, marks, len(starts)))
            # Fractions are seldom wanted as text, so theirs is left in the file's content.
            if marks and numbers[-1] is not None:
                blocks.append([_UnsplitBlock(part, place, marks) for part in parts])
            else:
                blocks.append([ArrowBlock(column[at : at + self.size], marks) for at in starts])
        return ColumnBatch(count, blocks, numbers)

    def columns(self, start: int, end: int, count: int) -> list[Strings]:
        """Text, with NUL for a line break in a cell. Empty if the rows aren't all full."""
        content = np.frombuffer(self.content, np.uint8)[start:end]
        quotes = self._holds(self.quote, start, end)
        if self.separator == " ":
            # As signed bytes, those beyond ASCII are negative.
            if quotes or np.count_nonzero(content.view(np.int8) < _SPACE) > count:
                if not _has_plain_spaces(content, self.quote):
                    return []
                others = (content == _TAB) | (content == _RETURN)
                content = np.where(others, np.uint8(_SPACE), content) if others.any() else content
            content = _single_spaced(content)
        names = [str(place) for place in range(self.width)]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(pa.py_buffer(content)),
                arrow_csv.ReadOptions(
                    use_threads=False, column_names=names, block_size=len(content) + 1
                ),
                arrow_csv.ParseOptions(
                    delimiter=self.separator,
                    quote_char=quotes and self.quote,
                    newlines_in_values=quotes,
                    ignore_empty_lines=False,
                ),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return []
        spaces = self.separator != " " and self._holds(" ", start, end)
        columns = [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]
        return list(map(_as_packed, columns)) if quotes or spaces else columns


@dataclass(frozen=True, eq=False)
class _Batch:
    reader: ArrowReader
    start: int
    end: int
    count: int

    @cached_property
    def first_row(self) -> Row:
        return next(self.reader.rows(self.start, self.end, step=0))

    @cached_property
    def columns(self) -> list[Strings]:
        return self.reader.columns(self.start, self.end, self.count)


@dataclass(frozen=True, eq=False, slots=True)
class _UnsplitBlock:
    """A block of `Cells` whose rows are split again if its text is ever wanted."""

    batch: _Batch
    place: int
    marks: str  # the decimal marks that it may hold

    def __len__(self) -> int:
        return self.batch.count

    def __str__(self) -> str:
        return str(ArrowBlock(self.batch.columns[self.place]))

    def __contains__(self, mark: str) -> bool:
        if mark in ".," and mark not in self.marks:
            return False
        return mark in self.batch.first_row[self.place] or mark in str(self)


def _as_packed(column: Strings) -> Strings:
    letters = arrow_text.parts(column)[1].tobytes()
    if b" " in letters and (_first_bytes(column) == _SPACE).any():
        column = pc.ascii_ltrim(column, " ")
    if b"\n" in letters:
        column = pc.replace_substring(pc.replace_substring(column, "\r", ""), "\n", "\0")
    return column


def _has_plain_spaces(content: Bytes, quote: str) -> bool:
    """Whether white space is spaces, tabs and line ends, and no quotes hold any or a backslash."""
    controls = content[content < _SPACE]
    if (
        content.max() > 127
        or ((controls != _LINE_END) & (controls != _TAB) & (controls != _RETURN)).any()
    ):
        return False
    quotes = content == ord(quote)
    if not quotes.any():
        return True
    doubtful = (content <= _SPACE) | (content == ord("\\"))
    return not (np.logical_xor.accumulate(quotes) & doubtful).any()


def _single_spaced(content: Bytes) -> Bytes:
    """With one space between cells, and none at the ends of a line."""
    gaps = content <= _SPACE
    if not gaps[0] and not (gaps[1:] & gaps[:-1]).any():
        return content
    content = content[(content != _SPACE) | ~np.roll(gaps, 1)]
    trimmed: Bytes = content[(content != _SPACE) | (np.roll(content, -1) != _LINE_END)]
    return trimmed


def _first_bytes(column: Strings) -> Bytes:
    """0 for an empty cell."""
    bounds, content = arrow_text.parts(column)
    if not len(content):
        return np.zeros(len(column), np.uint8)
    firsts: Bytes = content.take(bounds[:-1], mode="clip") * (bounds[1:] > bounds[:-1])
    return firsts


def _may_have_blank_row(columns: list[Strings]) -> bool:
    blank: Bools = np.ones(len(columns[0]), dtype=bool)
    for column in columns:
        blank &= _MAYBE_BLANK[_first_bytes(column)]
        if not blank.any():
            return False
    return True


def _has_comment(column: Strings) -> bool:
    bounds, content = arrow_text.parts(column)
    letters = content.tobytes()
    if not any(mark[0].encode() in letters for mark in COMMENT_MARKS):
        return False
    doubtful = np.flatnonzero(_MAYBE_COMMENT[_first_bytes(column)] & (bounds[1:] > bounds[:-1]))
    cells = arrow_text.to_texts(pc.unique(column.take(arrow_text.wrap(doubtful))))
    return any(is_marked([cell.replace("\0", "\n")]) for cell in cells)


def _numbers(column: Strings, marks: str, blocks: int) -> Parsed | None:
    """None unless nearly every cell is a bare number or one of a few words such as NA."""
    first = arrow_text.to_texts(column[:5])
    if len(marks) > 1 or sum(map(is_word, first)) > len(first) / 2:
        return None
    decimal = marks or None
    bounds, content = arrow_text.parts(column)
    if not len(content):
        return None
    # Arrow and Python agree on what ends in a digit. They don't on "nan(1)" or "5 ".
    plain = (content.take(bounds[1:] - 1, mode="clip") - np.uint8(48) < 10) & (
        bounds[1:] > bounds[:-1]
    )
    odd = np.flatnonzero(~plain)
    texts, codes = arrow_text.coded(column.take(arrow_text.wrap(odd))) if len(odd) else ([], odd)
    if len(texts) > _MOST_ODD_CELLS:
        return None
    if decimal == ",":
        content = content + (content == _COMMA) * np.uint8(_POINT - _COMMA)
    try:
        cast = arrow_text.strings(bounds, content, plain if len(odd) else None).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    values, words = arrow_text.unwrap(cast, np.float64), odd
    if len(odd):
        known = [parse_number(text.replace("\0", "\n"), decimal or ".") for text in texts]
        values = values.copy()
        values[odd] = np.array(known, dtype=np.float64)[codes]
        words = odd[np.array([value is None for value in known])[codes]]
    return Parsed(blocks, decimal, finite_or_nan(values), words)
