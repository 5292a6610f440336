"""A file's content: found, unpacked within the size limit, and decoded."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, Any

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.model.read_options import GUESS, ReadOptions
from lapviz.data.text.decoding import Text, decode

MAX_BYTES = 10**9
_PIECE_BYTES = 1 << 22
ZIP_SIGNATURE = b"PK\x03\x04"
# What the standard library's unpackers raise on damaged or encrypted input.
DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)

_PACKINGS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}


@dataclass(frozen=True, kw_only=True)
class Source:
    """Everything that a format's reader is given."""

    content: bytes
    suffix: str = ""  # lower case, of the file inside any compression
    kind: str | None = None
    options: ReadOptions = GUESS
    monitor: Monitor = UNWATCHED
    # Filled in as reading goes, so it also says how far a failed reading got: the value that
    # each option had in effect, and under "sheets" the choices for `sheet`.
    settled: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def pieces(self) -> Text:
        text = decode(self.content, self.options.encoding, self.monitor)
        self.settled["encoding"] = text.encoding
        return text

    @cached_property
    def text(self) -> str:
        """The content, with "\\n" at the end of every line."""
        return "".join(self.pieces)

    @property
    def text_notices(self) -> tuple[Notice, ...]:
        return self.pieces.notices


def read_file(path: str | os.PathLike[str], monitor: Monitor) -> tuple[bytes, str]:
    """The unpacked content, and the suffix that says what it is."""
    try:
        file = Path(path).expanduser()
        if file.is_dir():
            raise InputError("It is a folder. Choose a file inside it.")
        check_bytes(size := file.stat().st_size)
        with file.open("rb") as stream:
            monitor.report("Opening")
            # One read spares a copy, but a long one would put off Cancel. Pipes have no size.
            content = stream.read(size if size < 1 << 28 else 0) + read_bounded(stream, monitor)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("There is no such file. Check its name and folder.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"It can't be read ({cause}). Check its name and permissions.") from None
    try:
        content, name = _unpacked(content, file, monitor)
    except InputError:
        raise
    except DAMAGE:
        raise InputError("Its compressed data is damaged or encrypted. Get a new copy.") from None
    if not content:
        raise InputError("It is empty. Choose a file with data in it.")
    return content, name.suffix.lower()


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError("It is over the limit of 1 GB, unpacked. Save fewer rows or columns.")


def read_bounded(stream: IO[bytes], monitor: Monitor) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(_PIECE_BYTES):
        monitor.report("Opening")
        check_bytes(content.tell() + len(piece))
        content.write(piece)
    return content.getvalue()


def _stated_size(content: bytes) -> int:
    """What the end of a gzip or xz file says it unpacks to, or else 0. bzip2 doesn't say."""
    if content.startswith(b"\x1f\x8b"):
        # A file that was cut short ends in any number, so its start has to bear the number out.
        start = content[: 1 << 14]
        likely = len(zlib.decompressobj(31).decompress(start)) * len(content) // len(start)
        return min(int.from_bytes(content[-4:], "little"), 4 * likely)
    return _xz_size(content) if content.startswith(b"\xfd7zXZ") else 0


def _xz_size(content: bytes) -> int:
    """Each stream ends in an index of its blocks, which also leads back to the stream before."""
    total, end = 0, len(content)
    for _ in range(5000):
        if end < 32 or not content.endswith(b"YZ", 0, end):
            break
        length = 4 * (int.from_bytes(content[end - 8 : end - 4], "little") + 1)
        index = content[max(0, end - 12 - min(length, 1 << 16)) : end - 12]
        if zlib.crc32(index[:-4]).to_bytes(4, "little") != index[-4:]:
            break
        # A zero, the number of blocks, then each one's packed and unpacked size.
        sizes = [
            sum((byte & 127) << 7 * place for place, byte in enumerate(size))
            for size in re.findall(rb"[\x80-\xff]{0,8}[\0-\x7f]", index[:-4])[2:]
        ]
        total += sum(sizes[1::2])
        end -= 24 + length + sum(size + -size % 4 for size in sizes[::2])
    return total


def _unpacked(content: bytes, name: PurePath, monitor: Monitor) -> tuple[bytes, PurePath]:
    for signature, unpack in _PACKINGS.items():
        if re.match(signature, content):
            check_bytes(_stated_size(content))
            with unpack(io.BytesIO(content)) as stream:
                packed_name = name.suffix.lower() in (".gz", ".bz2", ".xz")
                return read_bounded(stream, monitor), PurePath(name.stem) if packed_name else name
    if not content.startswith(ZIP_SIGNATURE):
        return content, name
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        files = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if {"[Content_Types].xml", "mimetype"} & set(files):
            return content, PurePath("workbook.xlsx")
        if files and all(file.endswith(".npy") for file in files):
            return content, PurePath("arrays.npz")
        if len(files) != 1:
            raise InputError(f"It is an archive of {choices(files, 3)}. Unpack it and open one.")
        with archive.open(files[0]) as stream:
            inner = read_bounded(stream, monitor)
    if inner.startswith(ZIP_SIGNATURE):
        raise InputError(f"It holds {quoted(files[0])}, which is packed too. Unpack it first.")
    return inner, PurePath(files[0])
