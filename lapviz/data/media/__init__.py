"""Data that isn't a table: a photograph, a set of pictures, or prose."""

import os
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.wording import quoted
from lapviz.data.interpret.points import Features, Label
from lapviz.data.media.photograph import read_photograph
from lapviz.data.media.pictures import picture_files, read_folder, read_frames
from lapviz.data.media.pixels import SIGNATURE, SUFFIXES
from lapviz.data.media.prose import is_plainly_prose, read_prose
from lapviz.data.media.stacks import NPY_SIGNATURE, holds_pictures, read_arrays
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.read_options import GUESS, ReadOptions
from lapviz.data.text.file_content import ZIP_SIGNATURE, Source, read_file

MEDIA_PATTERNS = tuple(f"*{suffix}" for suffix in SUFFIXES)
_KINDS = ("images", "image", "text")
_PROSE_SUFFIXES = ("", ".txt", ".text", ".md", ".rst")
_SAMPLE_BYTES = 1 << 16


def read_media(
    path: str | os.PathLike[str],
    name: str,
    kind: str | None,
    label: Label,
    features: Features,
    options: ReadOptions,
    monitor: Monitor,
) -> Dataset | None:
    """None if `path` is for the table and graph readers."""
    if kind is not None and kind not in _KINDS:
        return None
    file = Path(os.path.expanduser(path))
    given = {**asdict(options), "features": features}
    if os.fspath(path) and os.path.isdir(file):
        return _labelled(_read_folder(file, name, kind, given, monitor), label)
    if kind == "images" and _guess(file, options, columns_named=True) is None:
        return None  # a table of flattened pictures
    if kind is None:
        columns_named = bool(label) or features is not None
        form = _guess(file, options, columns_named)
        if form is None:
            return None
        kind = "text" if form == "prose" else None
    content, suffix = read_file(path, monitor)
    source = Source(content=content, suffix=suffix, kind=kind, options=options, monitor=monitor)
    if kind == "text":
        _refuse_unused(given, "prose", "encoding")
        data = read_prose(source.text, name, source.text_notices, monitor)
    elif content.startswith((NPY_SIGNATURE, ZIP_SIGNATURE)):
        _refuse_unused(given, "pictures", "sheet")
        data = read_arrays(source, name, None if label is None else str(label))
    else:
        _refuse_unused(given, "pictures")
        data = (read_frames if kind == "images" else read_photograph)(content, name, monitor)
    return _labelled(data, label)


def _read_folder(
    folder: Path, name: str, kind: str | None, given: dict[str, object], monitor: Monitor
) -> Dataset:
    if kind in ("image", "text"):
        raise InputError("It is a folder. Choose a file inside it, or set kind to images.")
    if not (files := picture_files(folder, monitor)):
        raise InputError("It is a folder with no pictures in it. Choose a file inside it.")
    _refuse_unused(given, "pictures")
    return read_folder(folder, files, name, monitor)


def _guess(file: Path, options: ReadOptions, columns_named: bool) -> str | None:
    """From the start of the file: "pictures", "prose" or None."""
    try:
        # A pipe can be read only once.
        if not file.is_file():
            return None
        with file.open("rb") as stream:
            start = stream.read(_SAMPLE_BYTES)
    except (OSError, ValueError):
        return None
    suffix = file.suffix.lower()
    inner = Path(file.stem).suffix.lower() if suffix in (".gz", ".bz2", ".xz") else suffix
    if SIGNATURE.match(start) or inner in SUFFIXES:
        return "pictures"
    if start.startswith((NPY_SIGNATURE, ZIP_SIGNATURE)):
        return "pictures" if holds_pictures(file, options.sheet) else None
    if suffix not in _PROSE_SUFFIXES or columns_named or replace(options, encoding=None) != GUESS:
        return None
    # The sample may end inside a character.
    for end in range(len(start), len(start) - 4, -1):
        with suppress(InputError):
            text = Source(content=start[:end], options=options).text
            return "prose" if is_plainly_prose(text) else None
    return None


def _refuse_unused(given: dict[str, object], subject: str, *used: str) -> None:
    if unused := [key for key, value in given.items() if value is not None and key not in used]:
        raise InputError(f"It is read as {subject}, so leave out {' and '.join(unused)}.")


def _labelled(data: Dataset, label: Label) -> Dataset:
    if label == "":
        return replace(data, label=None, labels=None)
    if label is not None and str(label) != data.label:
        raise InputError(f"It has no labels called {quoted(label)}. Leave out label.")
    return data
