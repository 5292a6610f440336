"""Bytes as text, a piece at a time: no single step holds the GIL for long."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from lapviz.data.notice import Notice
from lapviz.data.wording import quoted
from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import Monitor

PIECE_BYTES = 1 << 20
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Text:
    pieces: tuple[str, ...]  # each of whole lines, and every line ended by "\n"
    encoding: str
    notices: tuple[Notice, ...]


def decode(content: bytes, encoding: str | None, monitor: Monitor) -> Text:
    used = stated = encoding or _evident_encoding(content)
    try:
        parts = _parts(content, stated or "utf-8", "strict", monitor)
    except LookupError:
        raise InputError(f"There is no encoding {quoted(stated)}. Try utf-8 or cp1252.") from None
    except ValueError:
        if stated:
            raise InputError(f"It isn't valid {stated} text. Set another encoding.") from None
        parts, used = _not_quite_utf8(content, monitor)

    # DOS ends a file with Ctrl-Z, and some programs pad it with zeros.
    while parts and not parts[-1].rstrip("\0\x1a"):
        parts.pop()
    parts[-1:] = [part.rstrip("\0\x1a") for part in parts[-1:]]
    _refuse_binary(parts)
    pieces = tuple(_whole_lines(parts, monitor))
    if all(map(str.isspace, pieces)):
        raise InputError("It is empty. Choose a file with data in it.")
    notices = (_encoding_notice(pieces, used),) if used and not stated else ()
    return Text(pieces, used or "UTF-8", notices)


def _parts(content: bytes, encoding: str, errors: str, monitor: Monitor) -> list[str]:
    b"0".decode(encoding, "ignore")  # refuses codecs that aren't for text, such as hex
    decoder, parts = codecs.getincrementaldecoder(encoding)(errors), []
    for start in range(0, len(content), PIECE_BYTES):
        monitor.report("Opening", start / len(content))
        end = start + PIECE_BYTES
        # Joined files leave marks in the middle.
        parts.append(decoder.decode(content[start:end], end >= len(content)).replace("\ufeff", ""))
    return parts


def _refuse_binary(parts: list[str]) -> None:
    start = "".join(part[:4096] for part in parts[:4096])[:4096]
    controls = len(re.findall(r"[\x00-\x08\x0e-\x1a]", start))
    if controls > min(40, 1 + len(start) / 50):
        raise InputError("It is neither text nor a format that lapviz reads. Save it as CSV.")
    for place, part in enumerate(parts):
        if "\0" in part:
            before = [*parts[:place], part[: part.index("\0")]]
            line = sum(text.count("\n") for text in before) + 1
            raise InputError(f"Line {line:,} holds a NUL character, a sign of damage. Remove it.")


def _whole_lines(parts: list[str], monitor: Monitor) -> Iterator[str]:
    """Empties `parts` as it goes, so that the text is never held twice."""
    parts.reverse()
    unfinished, returns = [""], ""
    while parts:
        monitor.check()
        part = returns + parts.pop()
        # The line feed that goes with a return may be in the next part.
        held = min(3, len(part) - len(part.rstrip("\r"))) if parts else 0
        part, returns = _with_line_feeds(part[: len(part) - held]), "\r" * held
        if end := part.rfind("\n") + 1:
            yield "".join([*unfinished, part[:end]])
            unfinished = []
        unfinished.append(part[end:])
    if any(unfinished):
        yield "".join([*unfinished, "\n"])


def _with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    content = np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)
    if not text.endswith("\r") and not ((content[:-1] == 13) & (content[1:] != 10)).any():
        return text.replace("\r", "")  # the usual case, four times as fast
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _not_quite_utf8(content: bytes, monitor: Monitor) -> tuple[list[str], str]:
    """The text and its likeliest encoding. One bad byte shouldn't garble every accent."""
    parts = _parts(content, "utf-8", "replace", monitor)
    bad = sum(part.count("\ufffd") for part in parts)
    if sum(len(part) - len(part.encode("ascii", "ignore")) for part in parts) >= 2 * bad:
        return parts, "UTF-8"
    parts.clear()
    content = content.removeprefix(codecs.BOM_UTF8)
    return _parts(content, "cp1252", "replace", monitor), "Windows-1252"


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


def _encoding_notice(pieces: Iterable[str], encoding: str) -> Notice:
    foreign = [piece for piece in pieces if not piece.isascii()]
    text = next((piece for piece in foreign if "\ufffd" in piece), "".join(foreign[:1]))
    odd = re.search("\ufffd", text) or re.search(r"[^\x00-\x7f]", text)
    at = odd.start() if odd else 0
    word = re.search(r"\w*[^\x00-\x7f]\w*", text[max(0, at - 15) : at + 15])
    return Notice(
        "encoding-guessed",
        f"The file isn't clean UTF-8; the best guess was {encoding}. "
        f"If {quoted(word[0] if word else '')} looks wrong, set encoding.",
    )
