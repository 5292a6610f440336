"""A set of pictures as data: a node for each, whose features are its pixels."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, counted
from lapviz.data.media.pixels import (
    SUFFIXES,
    Pixels,
    check_pixels,
    fitted,
    flattened,
    opened,
    pixels_of,
    resized,
    upright_size,
)
from lapviz.data.model.dataset import Dataset

_MOST_PIXELS = 64 * 64
_FEWEST_PIXELS = 8 * 8
_MOST_VALUES = 50_000_000  # 400 MB of features


def picture_set(
    pictures: Pixels, name: str, values: NDArray[Any] | None = None, **fields: Any
) -> Dataset:
    """Both arrays are (n, height, width, 1 or 3). The features are `values`, or else the pixels."""
    values = pictures if values is None else values
    count, height, width, channels = values.shape
    tints = ("",) if channels == 1 else (" red", " green", " blue")
    places = product(range(1, height + 1), range(1, width + 1), tints)
    return Dataset(
        name=name,
        kind="images",
        ids=np.arange(count),
        points=np.ascontiguousarray(values.reshape(count, -1), dtype=np.float64),
        features=tuple(f"row {row} column {column}{tint}" for row, column, tint in places),
        pictures=np.ascontiguousarray(pictures),
        preset={"scale": "none"},
        **fields,
    )


def from_stack(pictures: Pixels, values: NDArray[Any], name: str, monitor: Monitor) -> Dataset:
    """`pictures` shows `values`, which are kept exactly unless they must be scaled down."""
    count, height, width, channels = pictures.shape
    size = _affordable((width, height), count, channels)
    notices = _about(count, (width, height), size)
    if size == (width, height):
        return picture_set(pictures, name, values, notices=notices)
    smaller = []
    for index, picture in enumerate(pictures):
        monitor.report("Scaling the pictures", index / count)
        smaller.append(resized(picture, size))
    return picture_set(np.stack(smaller), name, notices=notices)


def read_frames(content: bytes, name: str, monitor: Monitor) -> Dataset:
    """An animation, or a TIFF of many pages."""
    with opened(content) as image:
        count, usual = getattr(image, "n_frames", 1), upright_size(image)
        if count < 2:
            raise InputError("It is one picture. Open its folder, or set kind to image.")
        size, frames = _affordable(usual, count, 3), []
        for index in range(count):
            monitor.report("Reading the frames", index / count)
            image.seek(index)
            check_pixels(image.size)
            frames.append(pixels_of(flattened(image, max(usual)), size))
    return picture_set(_stacked(frames), name, notices=_about(count, usual, size))


def picture_files(folder: Path, monitor: Monitor) -> list[Path]:
    """In the order a person would number them. Hidden files and folders are passed over."""
    found: list[Path] = []
    for parent, folders, files in os.walk(folder):
        monitor.report("Looking for pictures")
        folders[:] = [each for each in folders if not each.startswith((".", "__MACOSX"))]
        named = (each for each in files if each.lower().endswith(SUFFIXES) and each[0] != ".")
        found += (Path(parent, each) for each in named)
    return sorted(found, key=lambda path: (re.sub(r"\d+", _padded, str(path).casefold()), path))


def _padded(number: re.Match[str]) -> str:
    return number[0].zfill(20)


def read_folder(folder: Path, files: Sequence[Path], name: str, monitor: Monitor) -> Dataset:
    """A file's name is its node's name, and the sub-folder it lies in is its label."""
    _affordable((1, 1), len(files), 3)
    sizes = _sizes(files, monitor)
    usual = Counter(sizes.values()).most_common(1)[0][0] if sizes else (1, 1)
    size, read = _affordable(usual, len(files), 3), {}
    for index, file in enumerate(sizes):
        monitor.report("Reading the pictures", index / len(sizes))
        with suppress(InputError), opened(file) as image:
            read[file] = pixels_of(flattened(image, 2 * max(size)), size)
    if not read:
        raise InputError(
            f"None of its {counted(len(files), 'picture file')} can be read. Save them as PNG."
        )
    notices = list(_about(len(read), usual, size))
    if odd := sum(sizes[file] != usual for file in read):
        message = (
            f"The pictures differ in size, so {odd:,} of them had to be stretched to the "
            f"commonest shape, {usual[0]:,} × {usual[1]:,}."
        )
        notices.append(Notice("mixed-sizes", message))
    if unread := [_text(file.name) for file in files if file not in read]:
        message = f"Left out {counted(len(unread), 'unreadable file')}: {choices(unread, 3)}."
        notices.append(Notice("unreadable-files", message))
    data = picture_set(
        _stacked(list(read.values())),
        name,
        names=np.array([_text(file.name) for file in read]),
        dropped_rows=len(unread),
        notices=tuple(notices),
    )
    labels = [_text("/".join(file.relative_to(folder).parts[:-1])) for file in read]
    return replace(data, label="folder", labels=np.array(labels)) if len(set(labels)) > 1 else data


def _sizes(files: Sequence[Path], monitor: Monitor) -> dict[Path, tuple[int, int]]:
    sizes = {}
    for index, file in enumerate(files):
        monitor.report("Measuring the pictures", index / len(files))
        # A pipe with a picture's name would never open.
        if os.path.isfile(file):
            with suppress(InputError), opened(file) as image:
                sizes[file] = upright_size(image)
    return sizes


def _text(name: str) -> str:
    """A file's name need not be valid Unicode, but a node's must."""
    return os.fsencode(name).decode("utf-8", "replace")


def _stacked(pictures: Sequence[Pixels]) -> Pixels:
    """With one channel if all are grey."""
    stack = np.stack(np.broadcast_arrays(*pictures))
    return stack[..., :1] if (stack == stack[..., :1]).all() else stack


def _affordable(size: tuple[int, int], count: int, channels: int) -> tuple[int, int]:
    pixels = min(_MOST_PIXELS, _MOST_VALUES // (count * channels))
    if pixels < _FEWEST_PIXELS:
        most = _MOST_VALUES // (_FEWEST_PIXELS * channels)
        raise InputError(f"It has {count:,} pictures, and the limit is {most:,}. Take a sample.")
    return fitted(*size, pixels)


def _about(count: int, before: tuple[int, int], after: tuple[int, int]) -> tuple[Notice, ...]:
    was = f"{before[0]:,} × {before[1]:,}"
    read = Notice("read-as", f"Read as {counted(count, 'picture')} of {was} pixels.")
    message = f"The pictures were scaled down from {was} to {after[0]:,} × {after[1]:,} pixels."
    return (read,) if before == after else (read, Notice("scaled-down", message))
