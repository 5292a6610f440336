"""Pictures in NumPy's .npy and .npz files."""

import math
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.formats.common import as_texts, choose_part, other_parts
from lapviz.data.formats.named_arrays import LABEL_NAMES, POINTS_NAMES
from lapviz.data.formats.npy import npz_arrays, parse_array, read_header
from lapviz.data.media.photograph import from_pixels
from lapviz.data.media.pictures import from_stack
from lapviz.data.media.pixels import as_bytes, check_pixels, on_white
from lapviz.data.model.dataset import Dataset
from lapviz.data.text.file_content import DAMAGE, ZIP_SIGNATURE, Source

NPY_SIGNATURE = b"\x93NUMPY"
_CHANNELS = (1, 3, 4)
_NAMES = ("name", "names", "files", "filenames")


def holds_pictures(file: Path, sheet: str | None) -> bool:
    """From the headers alone. In doubt it doesn't, and the table reader has its say."""
    try:
        if not zipfile.is_zipfile(file):
            with file.open("rb") as stream:
                return _axes(stream) in (3, 4)
        axes = {}
        with zipfile.ZipFile(file) as archive:
            for member in archive.namelist():
                with archive.open(member) as inner:
                    axes[member.removesuffix(".npy")] = _axes(inner)
        if sheet is not None:
            return axes[choose_part(list(axes), sheet, "array")] in (3, 4)
    except (*DAMAGE, TypeError, SyntaxError, OverflowError, TokenError, Warning):
        return False
    table = any(count == 2 and name.lower() in POINTS_NAMES for name, count in axes.items())
    return not table and not {"format", "shape"} <= set(axes) and bool({3, 4} & {*axes.values()})


def _axes(stream: IO[bytes]) -> int:
    return len(read_header(stream)[0])


def read_arrays(source: Source, name: str, label: str | None) -> Dataset:
    """A stack or a photograph. In an .npz, arrays with an entry a picture may label and name."""
    packed = source.content.startswith(ZIP_SIGNATURE)
    arrays, notices = npz_arrays(source) if packed else ({"array": parse_array(source.content)}, [])
    array = arrays.pop(main := _main(arrays, source.options.sheet))
    if not array.size:
        raise InputError(f"The array has shape {array.shape}, and so no pixels. Save it again.")
    # No one keeps a stack of pictures that are three pixels wide.
    one_picture = array.ndim == 3 and array.shape[2] in (3, 4) and array.shape[1] > 4
    if source.kind == "image" or (source.kind is None and one_picture):
        return _photograph(array, name, guessed=source.kind is None)
    values = _as_stack(array)
    pictures = on_white(_shown(values))
    data = from_stack(pictures, pictures if values.shape[3] == 4 else values, name, source.monitor)
    columns = {
        key: each.ravel()
        for key, each in arrays.items()
        if each.shape in ((len(data),), (len(data), 1)) and each.dtype.kind != "V"
    }
    if source.options.sheet is None:
        notices += other_parts(main, [key for key in arrays if key not in columns], "array")
    data = replace(data, notices=(*data.notices, *notices))
    if named := next((key for key in columns if key.lower() in _NAMES), None):
        data = replace(data, names=np.array(as_texts(columns[named])))
    if label is None:
        label = next((key for key in columns if key.lower().split("_")[0] in LABEL_NAMES), "")
    if label and label not in columns:
        remedy = f"Choose from {choices(list(columns))}." if columns else "Leave out label."
        raise InputError(f"It has no array {quoted(label)} with an entry a picture. {remedy}")
    return replace(data, label=label, labels=np.array(as_texts(columns[label]))) if label else data


def _main(arrays: Mapping[str, NDArray[Any]], wanted: str | None) -> str:
    if wanted is not None:
        return choose_part(list(arrays), wanted, "array")
    for least in (3, 2, 0):
        if len(found := [name for name, each in arrays.items() if each.ndim >= least]) == 1:
            return found[0]
    raise InputError(f"It holds the arrays {choices(list(arrays))}. Set sheet to the one to read.")


def _as_stack(array: NDArray[Any]) -> NDArray[Any]:
    """(n, height, width, channels)"""
    if array.ndim == 2 and (side := math.isqrt(array.shape[1])) ** 2 == array.shape[1]:
        return array.reshape(-1, side, side, 1)
    if array.ndim == 3:
        return array[..., None]
    if array.ndim == 4 and array.shape[3] in _CHANNELS:
        return array
    if array.ndim == 4 and array.shape[1] in _CHANNELS:
        return array.transpose(0, 2, 3, 1)
    raise InputError(
        f"The array has shape {array.shape}. Save pictures as n × height × width, "
        "with a last axis of 3 for colour."
    )


def _shown(values: NDArray[Any]) -> NDArray[np.uint8]:
    """Opacity has a scale of its own."""
    if values.shape[-1] != 4:
        return as_bytes(values)
    return np.concatenate([as_bytes(values[..., :3]), as_bytes(values[..., 3:])], axis=-1)


def _photograph(array: NDArray[Any], name: str, guessed: bool) -> Dataset:
    values = array[..., None] if array.ndim == 2 else array
    if values.ndim != 3 or values.shape[2] not in _CHANNELS:
        raise InputError(
            f"The array has shape {array.shape}. Save a photograph as height × width, with a "
            "last axis of 3 for colour, or set kind to images."
        )
    check_pixels(values.shape)
    message = "The last axis was taken for colour. For a stack of pictures, set kind to images."
    notices = (Notice("kind-guessed", message),) if guessed else ()
    return from_pixels(on_white(_shown(values)), name, (values.shape[1], values.shape[0]), notices)
