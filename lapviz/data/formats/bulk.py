"""The rows of a large text file, split and converted by Arrow.

It gives exactly what the `csv` module and `parse_number` give. Any stretch where it might not,
such as one with a comment, a ragged row or a loose quote, is handed back as ordinary rows.
"""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from lapviz.data import native
from lapviz.data.cells import batches
from lapviz.data.layout import Row, is_marked
from lapviz.data.native import Bytes, Strings
from lapviz.data.numerals import Parsed, is_word, parse_number
from lapviz.data.rows import Stretch
from lapviz.spectral.arrays import Bools, Ints

WINDOW_BYTES = 3 << 20
_LINE_END, _SPACE, _TAB, _COMMA, _POINT = b"\n \t,."
# The first bytes of Unicode's white space in UTF-8, and what stands for an empty cell.
_MAYBE_BLANK = np.isin(np.arange(256), [*range(33), 0xC2, 0xE1, 0xE2, 0xE3])
_MAYBE_COMMENT = _MAYBE_BLANK | np.isin(np.arange(256), list(b"#%/`"))
_MAYBE_COMMENT[0] = False
_COMMENT = re.compile(r"\n((?:[^\S\n]|\0)*[#%/`].*)")
_MOST_ODD_CELLS = 200


@dataclass(frozen=True)
class BulkReader:
    separator: str  # ASCII; a space stands for any run of white space
    quote: str
    width: int
    size: int  # the rows in a batch
    split: Callable[[Iterable[str]], Iterator[Row]]  # the general way from pieces of text to rows

    def read(self, pieces: Iterator[str]) -> Iterator[Stretch | list[Row]]:
        """`pieces` hold whole lines. Batches are the ones that `split` alone would give."""
        held: list[bytes] = []
        wanted = WINDOW_BYTES
        for piece in chain(pieces, [None]):
            if piece is not None:
                held.append(piece.encode("utf-8", "surrogatepass"))
                if sum(map(len, held)) < wanted:
                    continue
            window = b"".join(held)
            ends = self._row_ends(window)
            if ends is None or (piece is None and window and ends[-1:].sum() != len(window)):
                yield from batches(self.split(chain([_decoded(window)], pieces)), self.size)
                return
            if piece is not None:
                ends = ends[: len(ends) - len(ends) % self.size]
            if len(ends):
                yield from self._batches(window, ends)
            held = [window[ends[-1:].sum() :]]
            wanted = max(WINDOW_BYTES, 2 * len(held[0]))

    def _row_ends(self, window: bytes) -> Ints | None:
        """Just past each row's line end. None if a quote is anywhere but round a whole cell."""
        content = np.frombuffer(window, np.uint8)
        ends = np.flatnonzero(content == _LINE_END)
        if self.quote.encode() in window:
            quotes = np.flatnonzero(content == ord(self.quote))
            opening, closing = quotes[::2], quotes[1::2]
            may_touch = np.isin(np.arange(256), list(f"{self.separator}{self.quote}\n".encode()))
            # Before the window's first byte comes its last, a line end.
            tidy = may_touch[content[opening - 1]].all() and may_touch[content[closing + 1]].all()
            # Spaces are dropped at the start of a bare cell, but not of a quoted one.
            if not tidy or (content[opening + 1] == _SPACE).any():
                return None
            outside = np.searchsorted(quotes, ends) % 2 == 0
            if self.separator == " " and not outside.all():
                return None
            ends = ends[outside]
        return ends + 1

    def _batches(self, window: bytes, ends: Ints, start: int = 0) -> Iterator[Stretch | list[Row]]:
        content = np.frombuffer(window, np.uint8)[start : ends[-1]]
        stretch = None
        if self.separator == " " or np.diff(ends, prepend=start).max() < csv.field_size_limit():
            stretch = self._stretch(content, len(ends))
        if stretch is not None:
            yield stretch
        elif len(ends) <= self.size:
            yield list(self.split([_decoded(content.tobytes())]))
        else:
            for first in range(0, len(ends), self.size):
                begin = int(ends[first - 1]) if first else start
                yield from self._batches(window, ends[first : first + self.size], begin)

    def _stretch(self, content: Bytes, count: int) -> Stretch | None:
        """None unless every row is full and is data."""
        columns = self._columns(content)
        if columns is None or len(columns[0]) != count or _may_have_blank_row(columns):
            return None
        blocks, numbers = [], []
        for place, column in enumerate(columns):
            letters = native.parts(column)[1].tobytes()
            if b" " in letters:
                column = pc.ascii_ltrim(column, " ")
            if b"\n" in letters:
                column = pc.replace_substring(column, "\n", "\0")
            blocks.append(native.to_blocks(column, self.size))
            if place == 0 and _has_comment(column, blocks[0]):
                return None
            numbers.append(_numbers(column, letters, blocks[-1]))
        return Stretch(count, blocks, numbers)

    def _columns(self, content: Bytes) -> list[Strings] | None:
        if self.separator == " ":
            odd = (content < _SPACE) & (content != _LINE_END) & (content != _TAB)
            if odd.any() or content.max() > 127:
                return None
            quotes = content == ord(self.quote)
            if quotes.any() and (np.logical_xor.accumulate(quotes) & (content <= _SPACE)).any():
                return None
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
                    quote_char=self.quote,
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                ),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None
        return [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]


def _decoded(content: bytes) -> str:
    return content.decode("utf-8", "surrogatepass")


def _single_spaced(content: Bytes) -> Bytes:
    """With one space between cells, and none at the ends of a line."""
    if (content == _TAB).any():
        content = np.where(content == _TAB, np.uint8(_SPACE), content)
    surplus = (content == _SPACE) & (np.roll(content, 1) <= _SPACE)
    content = content[~surplus] if surplus.any() else content
    surplus = (content == _SPACE) & (np.roll(content, -1) == _LINE_END)
    return content[~surplus] if surplus.any() else content


def _first_bytes(column: Strings) -> Bytes:
    """0 for an empty cell."""
    bounds, content = native.parts(column)
    if not len(content):
        return np.zeros(len(column), np.uint8)
    firsts: Bytes = content.take(bounds[:-1], mode="clip") * (bounds[1:] > bounds[:-1])
    return firsts


def _may_have_blank_row(columns: list[Strings]) -> bool:
    blank: Bools = np.ones(len(columns[0]), dtype=bool)
    for column in columns:
        firsts = _first_bytes(column)
        if (firsts == _SPACE).any():
            firsts = _first_bytes(pc.ascii_ltrim(column, " "))
        blank &= _MAYBE_BLANK[firsts]
        if not blank.any():
            return False
    return True


def _has_comment(column: Strings, blocks: list[str]) -> bool:
    if not _MAYBE_COMMENT[_first_bytes(column)].any() and not any("\0" in b for b in blocks):
        return False
    cells = {cell for block in blocks for cell in _COMMENT.findall("\n" + block)}
    return any(is_marked([cell.replace("\0", "\n")]) for cell in cells)


def _numbers(column: Strings, letters: bytes, blocks: list[str]) -> Parsed | None:
    """None unless nearly every cell is a bare number or one of a few marks such as NA."""
    comma, point = b"," in letters, b"." in letters
    first = blocks[0].split("\n", 5)[:5]
    if not letters or (comma and point) or sum(map(is_word, first)) > len(first) / 2:
        return None
    decimal = "," if comma else "." if point else None
    bounds, content = native.parts(column)
    if not len(content):
        return None
    # Arrow and Python agree on what ends in a digit. They don't on "nan(1)" or "5 ".
    plain = (content.take(bounds[1:] - 1, mode="clip") - np.uint8(48) < 10) & (
        bounds[1:] > bounds[:-1]
    )
    odd = np.flatnonzero(~plain)
    texts, codes = native.coded(column.take(native.wrap(odd))) if len(odd) else ([], odd)
    if len(texts) > _MOST_ODD_CELLS:
        return None
    if comma:
        content = content + (content == _COMMA) * np.uint8(_POINT - _COMMA)
    try:
        cast = native.strings(bounds, content, plain if len(odd) else None).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    values, words = native.unwrap(cast, np.float64), odd
    if len(odd):
        known = [parse_number(text.replace("\0", "\n"), decimal or ".") for text in texts]
        values = values.copy()
        values[odd] = np.array(known, dtype=np.float64)[codes]
        words = odd[np.array([value is None for value in known])[codes]]
    return Parsed(len(blocks), decimal, values, words)
