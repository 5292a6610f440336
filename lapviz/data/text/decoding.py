"""Bytes as text, a piece at a time: no single step holds the GIL for long."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import quoted
from lapviz.data.text.codepages import guess_code_page

PIECE_BYTES = 1 << 20
_PADDING = "\0\x1a"  # DOS ends a file with Ctrl-Z, and some programs pad it with zeros
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1a]")
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Text:
    """Iterates over pieces of whole lines, each line ended by "\\n".

    They are decoded anew on every pass, which is quicker than finding memory to keep them in.
    """

    content: bytes
    encoding: str
    errors: str
    monitor: Monitor
    lines: int = 0  # roughly
    # Whether `content` is this text in UTF-8, but for a leading mark and returns before line feeds.
    plain: bool = False
    notices: tuple[Notice, ...] = ()

    def parts(self) -> Iterator[str]:
        decoder = codecs.getincrementaldecoder(self.encoding)(self.errors)
        for start in range(0, len(self.content), PIECE_BYTES):
            self.monitor.check()
            end = start + PIECE_BYTES
            part = decoder.decode(self.content[start:end], end >= len(self.content))
            yield part.replace("\ufeff", "")  # joined files leave marks in the middle

    def __iter__(self) -> Iterator[str]:
        unfinished, returns = [""], ""
        for part in self.parts():
            part = returns + part
            # The line feed that goes with a return may be in the next part.
            held = min(3, len(part) - len(part.rstrip("\r")))
            part, returns = _with_line_feeds(part[: len(part) - held]), "\r" * held
            if end := part.rfind("\n") + 1:
                yield "".join([*unfinished, part[:end]])
                unfinished = []
            unfinished.append(part[end:])
        if last := _with_line_feeds("".join([*unfinished, returns])).rstrip(_PADDING):
            yield last.removesuffix("\n") + "\n"


def decode(content: bytes, encoding: str | None, monitor: Monitor) -> Text:
    """Checks all of `content`, so that iterating over the result can't fail."""
    stated = encoding or _evident_encoding(content)
    try:
        b"0".decode(stated or "utf-8", "ignore")  # refuses codecs that aren't for text
        return _checked(Text(content, stated or "UTF-8", "strict", monitor))
    except LookupError:
        raise InputError(f"There is no encoding {quoted(stated)}. Try utf-8 or cp1252.") from None
    except InputError:
        raise
    except ValueError:
        if stated:
            raise InputError(f"It isn't valid {stated} text. Set another encoding.") from None
    text = _checked(_not_quite_utf8(content, monitor))
    return replace(text, notices=(_encoding_notice(text),))


def _checked(text: Text) -> Text:
    """With its lines counted, unless it is empty, binary or damaged."""
    utf8 = codecs.lookup(text.encoding).name == "utf-8" and text.errors == "strict"
    start, zero_line, blank = "", 0, True
    size = feeds = returns = pairs = last = 0
    for place, part in enumerate(text.parts()):
        text.monitor.report("Opening", place * PIECE_BYTES / len(text.content))
        start += part[: 4096 - len(start)]
        body = part.rstrip(_PADDING)
        if not zero_line and "\0" in part:
            zero_line = feeds + part.count("\n", 0, part.index("\0")) + 1
            body = body[part.index("\0") :]
            blank = blank and not part[: part.index("\0")].strip()
        if zero_line and body:
            _refuse_binary(start)
            raise InputError(
                f"Line {zero_line:,} holds a NUL character, a sign of damage. Remove it."
            )
        blank = blank and (not body or body.isspace())
        if len(codes := _codes(part)):
            feeds += int(np.count_nonzero(codes == 10))
            pairs += last == 13 and part[0] == "\n"
            if "\r" in part:
                returns += int(np.count_nonzero(codes == 13))
                pairs += int(np.count_nonzero((codes[:-1] == 13) & (codes[1:] == 10)))
            size, last = size + len(codes), int(codes[-1])
    _refuse_binary(start)
    if blank:
        raise InputError("It is empty. Choose a file with data in it.")
    whole = size + 3 * text.content.startswith(codecs.BOM_UTF8) == len(text.content)
    plain = utf8 and whole and pairs == returns and chr(last) not in _PADDING
    return replace(text, lines=max(feeds, returns), plain=plain)


def _refuse_binary(start: str) -> None:
    start = start.rstrip(_PADDING)
    if len(_CONTROLS.findall(start)) > min(40, 1 + len(start) / 50):
        raise InputError("It is neither text nor a format that lapviz reads. Save it as CSV.")


def _codes(text: str) -> NDArray[np.uint8]:
    return np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)


def _with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    content = _codes(text)
    if not text.endswith("\r") and not ((content[:-1] == 13) & (content[1:] != 10)).any():
        return text.replace("\r", "")  # the usual case, four times as fast
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _not_quite_utf8(content: bytes, monitor: Monitor) -> Text:
    """In its likeliest encoding. One bad byte shouldn't garble every accent."""
    text, bad, foreign = Text(content, "UTF-8", "replace", monitor), 0, 0
    for part in text.parts():
        bad += part.count("\ufffd")
        foreign += len(part) - len(part.encode("ascii", "ignore"))
    if foreign >= 2 * bad:
        return text
    content = content.removeprefix(codecs.BOM_UTF8)
    return Text(content, guess_code_page(content), "replace", monitor)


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


def _encoding_notice(whole: Text) -> Notice:
    damaged = (piece for piece in whole if "\ufffd" in piece)
    text = next(damaged, None) or next((piece for piece in whole if not piece.isascii()), "")
    odd = re.search("\ufffd", text) or re.search(r"[^\x00-\x7f]", text)
    at = odd.start() if odd else 0
    word = re.search(r"\w*[^\x00-\x7f]\w*", text[max(0, at - 15) : at + 15])
    return Notice(
        "encoding-guessed",
        f"The file isn't clean UTF-8; the best guess was {whole.encoding}. "
        f"If {quoted(word[0] if word else '')} looks wrong, set encoding.",
    )
