"""The rows of a large text file, split and converted by Arrow.

It gives exactly what the `csv` module and `parse_number` give. Any stretch where it might not,
such as one with a comment, a ragged row or a loose quote, is handed back as ordinary rows.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from lapviz.base.arrays import Bools, Floats
from lapviz.data.formats.row_ends import batch_ends
from lapviz.data.table import arrow_text
from lapviz.data.table.arrow_text import ArrowBlock, Bytes, Strings
from lapviz.data.table.numerals import UNKNOWN, Parsed, finite_or_nan, is_word, parse_number
from lapviz.data.table.packed_text import Block, batches
from lapviz.data.text.header_detection import COMMENT_MARKS, Row, is_marked
from lapviz.data.text.rows import Stretch

WINDOW_BYTES = 3 << 20
_LINE_END, _RETURN, _SPACE, _TAB, _COMMA, _POINT = b"\n\r \t,."
# The first bytes of Unicode's white space in UTF-8, and what stands for an empty cell.
_MAYBE_BLANK = np.isin(np.arange(256), [*range(33), 0xC2, 0xE1, 0xE2, 0xE3])
_MAYBE_COMMENT = _MAYBE_BLANK | np.isin(np.arange(256), list(b"#%/`"))
_MOST_ODD_CELLS = 200
_GAPS = sorted(UNKNOWN)


@dataclass(frozen=True, eq=False)
class BulkReader:
    content: bytes  # UTF-8, with a return only before a line feed
    separator: str  # ASCII; a space stands for any run of white space
    quote: str
    width: int
    size: int  # the rows in a batch
    split: Callable[[Iterable[str]], Iterator[Row]]  # the general way from pieces of text to rows
    # The columns of fractions so far, with their decimal marks. This affects only the speed.
    _fractions: dict[int, str] = field(default_factory=dict)

    def read(self, start: int) -> Iterator[Stretch | list[Row]]:
        """From the byte `start` on. Batches are the ones that `split` alone would give."""
        threads = min(4, pa.cpu_count())
        pool = ThreadPoolExecutor(threads, "lapviz-reader")
        ahead: deque[tuple[list[_Batch], Future[Stretch | None]]] = deque()
        try:
            while parts := self._next_rows(start):
                ahead.append((parts, pool.submit(self._stretch, parts)))
                start = parts[-1].end
                if len(ahead) > 2 * threads:
                    yield from self._batches(*ahead.popleft())
            while ahead:
                yield from self._batches(*ahead.popleft())
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        yield from batches(self.split(self.texts(start, len(self.content))), self.size)

    def _line_end(self, place: int) -> int:
        return self.content.find(b"\n", place) + 1 or len(self.content)

    def texts(self, start: int, end: int, step: int = 1 << 18) -> Iterator[str]:
        while start < end:
            stop = min(end, self._line_end(start + step))
            yield self.content[start:stop].decode("utf-8", "surrogatepass").replace("\r", "")
            start = stop

    def _bytes(self, start: int, end: int) -> Bytes:
        """Whole lines, the last one ended too."""
        part = np.frombuffer(self.content, np.uint8)[start:end]
        return part if part[-1] == _LINE_END else np.append(part, np.uint8(_LINE_END))

    def _holds(self, mark: str, start: int, end: int) -> bool:
        return self.content.find(mark.encode(), start, end) >= 0

    def _next_rows(self, start: int) -> list[_Batch]:
        """Some whole batches; none at the end, or if in doubt."""
        # Each column costs some calls, so a wide table needs more text at a time.
        reach, last = WINDOW_BYTES * min(1 + self.width // 200, 4), len(self.content)
        while start < last:
            end = self._line_end(start + reach)
            holds = partial(self._holds, start=start, end=end)
            found = batch_ends(
                self._bytes(start, end), self.size, self.separator, self.quote, holds
            )
            if found is None:
                break
            parts, at = [], start
            for length, count in found:
                parts.append(_Batch(self, at, at := min(start + length, last), count))
            if end == last:
                return parts if at == last else []
            if whole := [part for part in parts if part.count == self.size]:
                return whole
            reach *= 2
        return []

    def _batches(
        self, parts: list[_Batch], whole: Future[Stretch | None]
    ) -> Iterator[Stretch | list[Row]]:
        if (stretch := whole.result()) is not None:
            yield stretch
            return
        for part in parts:
            yield self._stretch([part]) or list(self.split(self.texts(part.start, part.end)))

    def _stretch(self, parts: list[_Batch]) -> Stretch | None:
        """None unless every row is full and is data. Runs on any thread."""
        start, end, count = parts[0].start, parts[-1].end, sum(part.count for part in parts)
        fractions = self._fractions.copy()
        decimal = next(iter(fractions.values()), ".")
        direct = [place for place, mark in fractions.items() if mark == decimal]
        columns = self.columns(start, end, count, direct, decimal)
        values = {place: _fractions(columns[place]) for place in direct if columns}
        if direct and (not columns or any(each is None for each in values.values())):
            self._fractions.clear()
            columns, values = self.columns(start, end, count), {}
        if not columns or len(columns[0]) != count:
            return None
        if _may_have_blank_row(columns) or (0 not in values and _has_comment(columns[0])):
            return None
        blocks: list[list[Block]] = []
        numbers: list[Parsed | None] = []
        for place, column in enumerate(columns):
            if (ready := values.get(place)) is not None:
                marks = decimal
                numbers.append(Parsed(len(parts), decimal, ready, np.arange(0)))
            else:
                letters = arrow_text.parts(column)[1].tobytes()
                marks = "".join(mark for mark in ".," if mark.encode() in letters)
                numbers.append(parsed := _numbers(column, marks, len(parts)))
                if marks and parsed is not None and _is_bare(column, parsed):
                    self._fractions[place] = marks
            # Fractions are seldom wanted as text, so theirs is left in the file's content.
            if marks and numbers[-1] is not None:
                blocks.append([_UnsplitBlock(part, place, marks) for part in parts])
            else:
                starts = range(0, count, self.size)
                blocks.append([ArrowBlock(column[at : at + self.size], marks) for at in starts])
        return Stretch(count, blocks, numbers)

    def columns(
        self, start: int, end: int, count: int, numeric: Sequence[int] = (), decimal: str = "."
    ) -> list[Strings]:
        """Text, with NUL for a line break in a cell; but floats at the `numeric` places.

        Empty if the `count` rows aren't all full, or a word stands where a float should.
        """
        content, quotes = self._bytes(start, end), self._holds(self.quote, start, end)
        if self.separator == " ":
            # As signed bytes, those beyond ASCII are negative.
            if quotes or np.count_nonzero(content.view(np.int8) < _SPACE) > count:
                if not _has_plain_spaces(content, self.quote):
                    return []
                others = (content == _TAB) | (content == _RETURN)
                content = np.where(others, np.uint8(_SPACE), content) if others.any() else content
            content = _single_spaced(content)
        names = [str(place) for place in range(self.width)]
        types = dict.fromkeys(names, pa.string()) | {names[at]: pa.float64() for at in numeric}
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
                    column_types=types, check_utf8=False, null_values=_GAPS, decimal_point=decimal
                ),
            )
        except pa.ArrowInvalid:
            return []
        spaces = self.separator != " " and self._holds(" ", start, end)
        columns = [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]
        return list(map(_as_packed, columns)) if quotes or spaces else columns


def _as_packed(column: Strings) -> Strings:
    if column.type != pa.string():
        return column
    letters = arrow_text.parts(column)[1].tobytes()
    if b" " in letters and (_first_bytes(column) == _SPACE).any():
        column = pc.ascii_ltrim(column, " ")
    if b"\n" in letters:
        column = pc.replace_substring(pc.replace_substring(column, "\r", ""), "\n", "\0")
    return column


@dataclass(frozen=True, eq=False)
class _Batch:
    reader: BulkReader
    start: int
    end: int
    count: int

    @cached_property
    def first_row(self) -> Row:
        return next(self.reader.split(self.reader.texts(self.start, self.end, step=0)))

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
    for column in sorted(columns, key=lambda each: each.type == pa.string()):
        textual = column.type == pa.string()
        blank &= _MAYBE_BLANK[_first_bytes(column)] if textual else arrow_text.nulls(column)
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


def _fractions(column: Any) -> Floats | None:
    """Arrow's floats, with NaN for a gap. None unless finite: it takes "nan(1)" for a number."""
    values = arrow_text.unwrap(column, np.float64)
    if not np.isfinite(values).all():
        return None
    if column.null_count:
        values = values.copy()
        values[arrow_text.nulls(column)] = np.nan
    return values


def _is_bare(column: Strings, parsed: Parsed) -> bool:
    """Whether Arrow knows all the ways in which this column says that a number is missing."""
    absent = column.take(arrow_text.wrap(np.flatnonzero(np.isnan(parsed.values))))
    return set(arrow_text.to_texts(pc.unique(absent))) <= UNKNOWN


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
