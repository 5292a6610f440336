"""Work on long columns of text, done by Arrow without the GIL. Import it only for large data.

Arrays go in and out through their buffers, because Arrow's converters import pandas.
"""

# mypy: disable-error-code="import-untyped"

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lapviz.base.arrays import Bools, Ints
from lapviz.base.monitor import UNWATCHED
from lapviz.base.parallel import parallel_map
from lapviz.data.table.packed_text import Block

Strings = Any  # an Arrow array of strings, without nulls
Bytes = NDArray[np.uint8]

_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))
_STEP = 1 << 15


def wrap(values: NDArray[Any]) -> Any:
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def unwrap(array: Any, dtype: type) -> NDArray[Any]:
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def strings(bounds: NDArray[np.int32], content: Any, valid: Bools | None = None) -> Strings:
    mask = None if valid is None else pa.py_buffer(np.packbits(valid, bitorder="little"))
    buffers = [mask, pa.py_buffer(bounds), pa.py_buffer(content)]
    return pa.Array.from_buffers(pa.string(), len(bounds) - 1, buffers)


def parts(array: Strings) -> tuple[NDArray[np.int32], Bytes]:
    """Where each string starts and the last one ends, and the bytes those places are in."""
    _, offsets, content = array.buffers()
    bounds = np.frombuffer(offsets, np.int32, array.offset + len(array) + 1)[array.offset :]
    return bounds, np.frombuffer(content or b"", np.uint8, int(bounds[-1]))


def from_texts(texts: Iterable[str]) -> Strings:
    encoded = [text.encode("utf-8", "surrogatepass") for text in texts]
    return strings(np.cumsum([0, *map(len, encoded)], dtype=np.int32), b"".join(encoded))


def to_texts(array: Strings) -> list[str]:
    texts: list[str] = []
    for start in range(0, len(array), _STEP):
        contents = array.slice(start, _STEP).view(pa.binary()).to_pylist()
        texts += [content.decode("utf-8", "surrogatepass") for content in contents]
    return texts


@dataclass(frozen=True, eq=False, slots=True)
class ArrowBlock:
    """A block of `Cells`: an array in which NUL stands for a line break."""

    cells: Strings
    marks: str = ".,"  # the decimal marks that it may hold

    def __len__(self) -> int:
        return len(self.cells)

    def __str__(self) -> str:
        whole = pa.ListArray.from_arrays(wrap(np.array([0, len(self)], np.int32)), self.cells)
        return to_texts(pc.binary_join(whole, _LINE_BREAK))[0]

    def __contains__(self, mark: str) -> bool:
        if mark in ".," and mark not in self.marks:
            return False
        bounds, content = parts(self.cells)
        return mark.encode() in content[bounds[0] :].tobytes()


def from_blocks(blocks: Sequence[Block]) -> Strings:
    """The cells, stripped of white space."""
    cells = pa.concat_arrays(
        block.cells
        if isinstance(block, ArrowBlock)
        else pc.split_pattern(from_texts([str(block)]), "\n").values
        for block in blocks
    )
    bounds, content = parts(cells)
    if not len(content):
        return cells
    if content.view(np.int8).min() > 32:  # as signed bytes, those beyond ASCII are negative
        return cells
    if content.min() == 0:
        return pc.utf8_trim(pc.replace_substring(cells, "\0", "\n"), _SPACES)
    edges = (content.take(places, mode="clip") for places in (bounds[:-1], bounds[1:] - 1))
    bare = all(edge.min() > 32 and edge.max() < 128 for edge in edges)
    return cells if bare else pc.utf8_trim(cells, _SPACES)


def count_distinct(cells: Strings, without: Iterable[str]) -> int:
    distinct = pc.unique(cells)
    return int(len(distinct) - pc.is_in(distinct, from_texts(without)).true_count)


def fewest_distinct(cells: Strings) -> int:
    """A lower bound, within about a tenth: how many places of a large table their hashes fill."""
    width = 8 + int(_lengths(cells).max()) // 8 * 8
    if width > 64:
        return 0
    bits = (4 * len(cells)).bit_length()
    filled = np.zeros(1 << bits, dtype=bool)

    def mark(_: slice, padded: Bytes) -> None:
        hashes = np.zeros(len(padded), np.uint64)
        for word in padded.view(np.uint64).T:
            hashes ^= (hashes >> 29) + word
            hashes *= 0x9E3779B97F4A7C15
        filled[(hashes >> (64 - bits)).view(np.int64)] = True

    _in_padded_pieces(mark, cells, width)
    return int(np.count_nonzero(filled))


def _lengths(cells: Strings) -> NDArray[np.int32]:
    return np.diff(parts(cells)[0])


def _in_padded_pieces(use: Callable[[slice, Bytes], None], cells: Strings, width: int) -> None:
    def pad(start: int) -> None:
        rows = slice(start, start + _STEP)
        use(rows, parts(pc.ascii_rpad(cells[rows], width, "\0"))[1].reshape(-1, width))

    list(parallel_map(pad, range(0, len(cells), _STEP), UNWATCHED))


def coded(cells: Strings) -> tuple[list[str], Ints]:
    """The distinct cells in order of appearance, and each cell's place among them."""
    encoded = cells.dictionary_encode()
    return to_texts(encoded.dictionary), unwrap(encoded.indices, np.int32).astype(np.int64)


def fixed_width(cells: Strings, most: int) -> NDArray[np.str_] | None:
    """As a NumPy array, if the cells are ASCII and none is longer than `most`."""
    width = int(_lengths(cells).max())
    if not 0 < width <= most or parts(cells)[1].max() > 127:
        return None
    letters = np.empty((len(cells), width), np.uint32)
    _in_padded_pieces(letters.__setitem__, cells, width)
    return letters.view(f"U{width}").ravel()


_LINE_BREAK = from_texts(["\n"])[0]
