"""A zip of one JSON manifest and plain arrays: the container of workspaces and lessons.

Nothing in it is ever executed. docs/saving.md specifies it.
"""

import json
import math
import os
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NoReturn

import numpy as np
from numpy.lib import format as npy

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Cancelled, Monitor
from lapviz.base.wording import quoted
from lapviz.data.text.file_content import MAX_BYTES, ZIP_SIGNATURE
from lapviz.storage.atomic import replacing

Arrays = dict[str, np.ndarray]

MANIFEST = "manifest.json"
# Parsed, JSON takes many times its own size.
MAX_MANIFEST_BYTES = 64 * 10**6
_NUMBER_KINDS = "biuf"
_HEADER_BYTES = 256  # at most, for an array of ours
_STEP = 1 << 21


def damaged(part: str) -> InputError:
    return InputError(f"It is damaged ({part}). Get a new copy.")


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Puts the file's name in front of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Can't open {quoted(Path(path).name, 80)}. {error}") from None


def write_archive(
    path: str | os.PathLike[str],
    manifest: Mapping[str, Any],
    arrays: Mapping[str, np.ndarray],
    monitor: Monitor = UNWATCHED,
) -> None:
    """All at once or not at all. The same content gives the same bytes."""
    try:
        text = json.dumps(manifest, allow_nan=False, indent=1, default=np.generic.item).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"Can't save a value that JSON can't hold: {error}.") from None
    if odd := [name for name, array in arrays.items() if array.dtype.kind not in _NUMBER_KINDS]:
        raise InputError(f"Can't save {quoted(odd[0])}: give an array of real numbers.")
    total = len(text) + sum(array.nbytes + _HEADER_BYTES for array in arrays.values())
    if total > MAX_BYTES or len(text) > MAX_MANIFEST_BYTES:
        raise InputError(
            f"This is too much to save: {total / 1e9:.2f} GB, and the limit is 1 GB. "
            "Take a sample of the data, or export the results."
        )
    done = 0
    with replacing(path) as stream, zipfile.ZipFile(stream.buffer, "w") as archive:
        archive.writestr(_entry(MANIFEST, packed=True), text)
        for name, array in arrays.items():
            # Measured values hardly shrink, and trying takes twenty times as long.
            packed = array.dtype.kind != "f" or array.nbytes < _STEP
            header = npy.header_data_from_array_1_0(array)
            content = array.ravel("F" if header["fortran_order"] else "C").view(np.uint8)
            with archive.open(_entry(f"{name}.npy", packed), "w") as member:
                npy.write_array_header_1_0(member, header)
                for start in range(0, len(content), _STEP):
                    monitor.report("Saving", done / total)
                    done += member.write(content[start : start + _STEP].tobytes())
        monitor.check()


def _entry(name: str, packed: bool) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED if packed else zipfile.ZIP_STORED
    entry.external_attr = 0o644 << 16
    # The quickest level. Python 3.13 gave the attribute a public name and kept this one.
    entry._compresslevel = 1  # type: ignore[attr-defined]
    return entry


def read_archive(
    path: str | os.PathLike[str],
    monitor: Monitor = UNWATCHED,
    vet: Callable[[dict[str, Any]], object] | None = None,
) -> tuple[dict[str, Any], Arrays]:
    """The manifest and the arrays. `vet` sees the manifest first, to refuse a newer version.

    Raises only `InputError` and `Cancelled`. Call it within `naming`: messages begin "It…".
    """
    try:
        with Path(path).expanduser().open("rb") as stream:
            if stream.read(len(ZIP_SIGNATURE)) != ZIP_SIGNATURE:
                raise InputError("It isn't a file that lapviz saved, or its start is lost.")
            return _read(stream, monitor, vet)
    except OSError as error:
        raise InputError(f"{error.strerror or error}. Check the name and the folder.") from None


def _read(
    stream: IO[bytes], monitor: Monitor, vet: Callable[[dict[str, Any]], object] | None
) -> tuple[dict[str, Any], Arrays]:
    part = "cut short"
    try:
        with zipfile.ZipFile(stream) as archive:
            entries = archive.infolist()
            total = sum(entry.file_size for entry in entries)
            part = MANIFEST
            manifest = _manifest(archive)
            if vet:
                vet(manifest)
            if total > MAX_BYTES:
                raise InputError(f"It unpacks to {total / 1e9:.1f} GB; the limit is 1 GB.")
            arrays, done = {}, 0

            def advance(count: int) -> None:
                nonlocal done
                done += count
                monitor.report("Opening", done / total)

            for entry in entries:
                if entry.filename.endswith(".npy"):
                    part = quoted(entry.filename)
                    with _member(archive, entry) as member:
                        arrays[entry.filename[:-4]] = _array(member, entry.file_size, advance)
            return manifest, arrays
    except (InputError, Cancelled):
        raise
    except MemoryError:
        raise InputError("It doesn't fit in memory. Close other programs and try again.") from None
    except Exception:  # zipfile, zlib, json and NumPy's header parser raise a dozen kinds
        raise damaged(part) from None


def _member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    # zipfile unpacks the other methods without a bound, whatever size the entry declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise damaged("compression method")
    return archive.open(entry)


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    def refuse(constant: str) -> NoReturn:
        raise ValueError(constant)

    if MANIFEST not in archive.namelist():
        raise InputError("It has no manifest, so lapviz didn't save it or it is damaged.")
    entry = archive.getinfo(MANIFEST)
    if entry.file_size > MAX_MANIFEST_BYTES:
        raise damaged("its manifest is too long")
    with _member(archive, entry) as member:
        manifest = json.loads(member.read(entry.file_size), parse_constant=refuse)
    if not isinstance(manifest, dict):
        raise damaged(MANIFEST)
    return manifest


def _array(member: IO[bytes], size: int, advance: Callable[[int], None]) -> np.ndarray:
    if npy.read_magic(member) != (1, 0):
        raise ValueError("version")
    shape, by_columns, dtype = npy.read_array_header_1_0(member)
    count = size - member.tell()
    if dtype.kind not in _NUMBER_KINDS or math.prod(shape) * dtype.itemsize != count:
        raise ValueError("header")
    content = np.empty(count, dtype=np.uint8)
    for start in range(0, count, _STEP):
        wanted = min(_STEP, count - start)
        content.data[start : start + wanted] = member.read(wanted)
        advance(wanted)
    array = content.view(dtype).reshape(shape, order="F" if by_columns else "C")
    return array.astype(dtype.newbyteorder("="), copy=False)
