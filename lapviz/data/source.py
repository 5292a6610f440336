"""A file's content: found, unpacked within the size limit, and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, Any

from lapviz.data.notice import Notice
from lapviz.data.options import GUESS, ReadOptions
from lapviz.data.wording import choices, quoted
from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import UNWATCHED, Monitor

MAX_BYTES = 10**9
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
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True, kw_only=True)
class Source:
    """Everything that a format's reader is given."""

    content: bytes
    suffix: str = ""  # lower case, of the file inside any compression
    kind: str | None = None
    options: ReadOptions = GUESS
    monitor: Monitor = UNWATCHED

    @cached_property
    def _decoded(self) -> tuple[str, tuple[Notice, ...]]:
        return _decode(self.content, self.options.encoding)

    @property
    def text(self) -> str:
        """The content, with "\\n" for every line end."""
        return self._decoded[0]

    @property
    def text_notices(self) -> tuple[Notice, ...]:
        return self._decoded[1]


def read_file(path: str | os.PathLike[str], monitor: Monitor) -> tuple[bytes, str]:
    """The unpacked content, and the suffix that says what it is."""
    try:
        file = Path(path).expanduser()
        if file.is_dir():
            raise InputError("It is a folder. Choose a file inside it.")
        _check_size(file.stat().st_size)
        with file.open("rb") as stream:
            content = _read_bounded(stream, monitor)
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


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError("It is over the limit of 1 GB, unpacked. Save fewer rows or columns.")


def _read_bounded(stream: IO[bytes], monitor: Monitor) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(1 << 22):
        monitor.report("Opening")
        _check_size(content.tell() + len(piece))
        content.write(piece)
    return content.getvalue()


def _unpacked(content: bytes, name: PurePath, monitor: Monitor) -> tuple[bytes, PurePath]:
    for signature, unpack in _PACKINGS.items():
        if re.match(signature, content):
            with unpack(io.BytesIO(content)) as stream:
                packed_name = name.suffix.lower() in (".gz", ".bz2", ".xz")
                return _read_bounded(stream, monitor), PurePath(name.stem) if packed_name else name
    if not content.startswith(ZIP_SIGNATURE):
        return content, name
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()))
        files = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if {"[Content_Types].xml", "mimetype"} & set(files):
            return content, PurePath("workbook.xlsx")
        if files and all(file.endswith(".npy") for file in files):
            return content, PurePath("arrays.npz")
        if len(files) != 1:
            raise InputError(f"It is an archive of {choices(files, 3)}. Unpack it and open one.")
        with archive.open(files[0]) as stream:
            inner = _read_bounded(stream, monitor)
    if inner.startswith(ZIP_SIGNATURE):
        raise InputError(f"It holds {quoted(files[0])}, which is packed too. Unpack it first.")
    return inner, PurePath(files[0])


def _decode(content: bytes, encoding: str | None) -> tuple[str, tuple[Notice, ...]]:
    stated = encoding or _evident_encoding(content)
    guessed = None
    try:
        text = content.decode(stated or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding {quoted(stated)}. Try utf-8 or cp1252.") from None
    except ValueError:
        if stated:
            raise InputError(f"It isn't valid {stated} text. Set another encoding.") from None
        text, guessed = _not_quite_utf8(content)

    # Joined files leave marks in the middle; DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    controls = len(re.findall(r"[\x01-\x08\x0e-\x1a]", text[:4096]))
    if controls + text.count("\0", 0, 4096) > min(40, 1 + len(text) / 50):
        raise InputError("It is neither text nor a format that lapviz reads. Save it as CSV.")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line:,} holds a NUL character, a sign of damage. Remove it.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError("It is empty. Choose a file with data in it.")
    return text, (_encoding_notice(text, guessed),) if guessed else ()


def _not_quite_utf8(content: bytes) -> tuple[str, str]:
    """The text and its likeliest encoding. One bad byte shouldn't garble every accent."""
    text = content.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * bad:
        return text, "UTF-8"
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), "Windows-1252"


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 have a zero in every other byte.
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _encoding_notice(text: str, encoding: str) -> Notice:
    odd = re.search("\ufffd", text) or re.search(r"[^\x00-\x7f]", text)
    at = odd.start() if odd else 0
    word = re.search(r"\w*[^\x00-\x7f]\w*", text[max(0, at - 15) : at + 15])
    return Notice(
        "encoding-guessed",
        f"The file isn't clean UTF-8; the best guess was {encoding}. "
        f"If {quoted(word[0] if word else '')} looks wrong, set encoding.",
    )
