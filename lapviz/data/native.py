"""Work on long columns of text, done by Arrow without the GIL. Import it only for large data.

Arrays go in and out through their buffers, because Arrow's converters import pandas.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lapviz.spectral.arrays import Bools, Ints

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


def to_blocks(array: Strings, size: int) -> list[str]:
    """The strings, `size` at a time, joined by line breaks."""
    bounds = np.append(np.arange(0, len(array), size), len(array)).astype(np.int32)
    return to_texts(pc.binary_join(pa.ListArray.from_arrays(wrap(bounds), array), _LINE_BREAK))


def from_blocks(blocks: Sequence[str]) -> Strings:
    """The cells of `Cells.blocks`, stripped of white space."""
    groups = (from_texts(blocks[at : at + 16]) for at in range(0, len(blocks), 16))
    cells = pa.concat_arrays([pc.split_pattern(group, "\n").values for group in groups])
    if any("\0" in block for block in blocks):
        cells = pc.replace_substring(cells, "\0", "\n")
    _, content = parts(cells)
    if not len(content) or (content.min() > 32 and content.max() < 128):
        return cells
    return pc.utf8_trim(cells, _SPACES)


def count_distinct(cells: Strings, without: Iterable[str]) -> int:
    distinct = pc.unique(cells)
    return int(len(distinct) - pc.is_in(distinct, from_texts(without)).true_count)


def coded(cells: Strings) -> tuple[list[str], Ints]:
    """The distinct cells in order of appearance, and each cell's place among them."""
    encoded = cells.dictionary_encode()
    return to_texts(encoded.dictionary), unwrap(encoded.indices, np.int32).astype(np.int64)


def fixed_width(cells: Strings, most: int) -> NDArray[np.str_] | None:
    """As a NumPy array, if the cells are ASCII and none is longer than `most`."""
    bounds, content = parts(cells)
    width = int(np.diff(bounds).max())
    if not 0 < width <= most or content.max() > 127:
        return None
    _, padded = parts(pc.ascii_rpad(cells, width, "\0"))
    return padded.astype(np.uint32).view(f"U{width}")


_LINE_BREAK = from_texts(["\n"])[0]
