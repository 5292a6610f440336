"""Where the rows of delimited text end, found 64 bytes at a time.

A mask has one bit for each byte, the first byte in the lowest bit of the first word.
"""

import csv
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Mask = NDArray[np.uint64]


def batch_ends(
    content: Bytes, size: int, separator: str, quote: str, holds: Callable[[str], bool]
) -> list[tuple[int, int]] | None:
    """For each batch of `size` rows, and for the rest: the place just past it, and its rows.

    `content` is whole lines, and `holds` says if a mark is in it. The answer is None if a quote is
    anywhere but round a whole cell, or a row may be too long for the `csv` module.
    """
    ends = _mask(content, "\n")
    if holds(quote):
        quotes = _mask(content, quote)
        inside = _between(quotes)
        edges = ends | quotes | _mask(content, separator)
        if holds("\r"):
            edges |= _mask(content, "\r")
        opening, closing = quotes & inside, quotes & ~inside
        loose = (opening & _after(~edges)) | (_after(closing) & ~edges)
        # Spaces are dropped at the start of a bare cell, but not of a quoted one.
        if loose.any() or (holds(" ") and (_after(opening) & _mask(content, " ")).any()):
            return None
        if separator == " " and (ends & inside).any():
            return None
        ends &= ~inside
    words = np.flatnonzero(ends != 0)
    if not len(words):
        return []
    if separator != " " and 64 * (np.diff(words, prepend=0).max() + 1) >= csv.field_size_limit():
        return None
    rows = np.cumsum(np.bitwise_count(ends), dtype=np.int64)
    found = []
    for first in range(0, int(rows[-1]), size):
        last = min(first + size, int(rows[-1]))
        word = int(rows.searchsorted(last))
        bits = int(ends[word])
        for _ in range(rows[word] - last):  # the ends of later rows
            bits ^= 1 << (bits.bit_length() - 1)
        found.append((64 * word + bits.bit_length(), last - first))
    return found


def _mask(content: Bytes, mark: str) -> Mask:
    bits = np.packbits(content == ord(mark), bitorder="little")
    mask: Mask = np.append(bits, np.zeros(-len(bits) % 8, np.uint8)).view("<u8")
    return mask


def _after(mask: Mask) -> Mask:
    """The bytes that follow one of these."""
    moved: Mask = mask << np.uint64(1)
    moved[1:] |= mask[:-1] >> 63
    return moved


def _between(quotes: Mask) -> Mask:
    """From each opening quote up to, but without, its closing one."""
    inside = quotes.copy()
    for step in (1, 2, 4, 8, 16, 32):
        inside ^= inside << step
    still_open = np.bitwise_xor.accumulate(inside >> 63)
    inside[1:] ^= -still_open[:-1]
    return inside
