"""Numbers as people write them, and the marks for a missing one."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.data.table.packed_text import Cells, unpack

# Narrower than MISSING, because "none" and "-" are fine names for a class.
UNKNOWN = frozenset({"", "?", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"})
MISSING = frozenset(mark.lower() for mark in UNKNOWN) | {
    *("none", "nil", "missing", "n.a.", "\\n", ".", "..", "...", "-", "--", "–", "—", "'-inf"),
    *(":", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"),
}
# Spreadsheet errors in any language, such as #VALUE!, #WERT! and #N/D; Stata's and SAS's .a to .z.
_MISSING_FORM = re.compile(r"#[¡¿]?[^\W\d_a-z][^\sa-z]{1,14}[!?]|#[^\W\d]/[^\W\d]|\.[a-zA-Z]")

# Full-width forms become plain, and marks of no width or of direction go.
_ASCII_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    (0x200B, 0x200E, 0x200F, 0x2060)
)
# Run together with one digit or a leading zero, the letters are a name: the gene GBP2, case CHF01.
_CURRENCY = r"(?:[$€£¥₹₩₽]|[RAC]\$|US\$|(?:EUR|USD|GBP|CHF)(?!\d$|0\d))"
# Excel's accounting style puts the sign outside the brackets, and writes zero as a dash.
_ACCOUNTING = re.compile(rf"{_CURRENCY}\s*(?:(\(.+\))|-)|-\s+{_CURRENCY}")


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}'’ \xa0\u202f\u2009]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}" if decimal == "." else grouped
    return re.compile(
        rf"(?P<bracket>\()?(?P<sign>[-+−–])?(?:{_CURRENCY}\s*(?P<late_sign>[-−])?)?"
        rf"(?=[{decimal}]?\d)(?P<whole>{grouped}|{lakhs}|\d*)(?:[{decimal}](?P<fraction>\d*))?"
        rf"(?:(?:[eE]|[dD](?=[-+]))(?P<exponent>[-+−]?\d{{1,4}}))?"
        r"(?(sign)|(?P<last_sign>-)?)"
        rf"(?:\s?(?:(?P<percent>%)|{_CURRENCY}))?(?(bracket)\))"
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def is_missing(stripped: str) -> bool:
    return stripped.lower() in MISSING or _MISSING_FORM.fullmatch(stripped) is not None


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's value; NaN if it is marked as missing; None if it is a word."""
    # float() would take the code "2019_01" for a number.
    if "_" not in cell and (decimal == "." or "." not in cell):
        try:
            return float(cell if decimal == "." else cell.replace(",", "."))
        except ValueError:
            pass
    cell = cell.strip() if cell.isascii() else cell.translate(_ASCII_FORMS).strip()
    if is_missing(cell):
        return math.nan
    if accounting := _ACCOUNTING.fullmatch(cell):
        if accounting[1] is None:
            return 0.0
        cell = accounting[1]
    match = _SPELLINGS[decimal].fullmatch(cell)
    if match is None:
        return None
    whole = "".join(filter(str.isdigit, match["whole"]))
    exponent = int((match["exponent"] or "0").replace("−", "-")) - (2 if match["percent"] else 0)
    signs = match.group("bracket", "sign", "late_sign", "last_sign")
    negative = any(sign not in (None, "+") for sign in signs)
    return float(f"{'-' if negative else ''}0{whole}.{match['fraction'] or 0}e{exponent}")


def any_number(cell: str) -> float | None:
    """`parse_number` with whichever decimal mark fits, for use before the mark is known."""
    value = parse_number(cell, ".")
    return parse_number(cell, ",") if value is None else value


def is_number(cell: str) -> bool:
    value = any_number(cell)
    return value is not None and not math.isnan(value)


def is_word(cell: str) -> bool:
    return any_number(cell) is None


def may_be_numeric(cells: Cells) -> bool:
    """A quick look that spares a column of text from being parsed cell by cell."""
    step = max(1, len(cells.blocks) // 8)
    spread = (c for block in cells.blocks[::step] for c in str(block).split("\n", 40)[:40])
    sample = list(islice(spread, 9))
    if sum(map(is_word, sample)) < len(sample) / 2:
        return True
    sample += spread
    return sum(map(is_word, sample)) <= 0.9 * len(sample) or len(cells) <= 400


def decimal_votes(cells: Cells) -> tuple[dict[str, int], str | None]:
    """How many sampled cells make sense only with each decimal mark, and one that suits both.

    "1,5" and "1.234,5" vote for the comma. "1,234" suits both, with different values.
    """
    votes = {".": 0, ",": 0}
    doubtful = None
    marked = [block for block in cells.blocks if "," in block]
    if marked:
        sample: Iterable[str] = (
            c for block in marked[:: 1 + len(marked) // 3] for c in unpack(str(block))
        )
    else:
        sample = (cell for block in cells.blocks if "." in block for cell in unpack(str(block)))
    for cell in sample:
        if "," not in cell and "." not in cell:
            continue
        dot, comma = parse_number(cell, "."), parse_number(cell, ",")
        if (dot is None) != (comma is None):
            votes["." if comma is None else ","] += 1
            if max(votes.values()) >= 20:
                break
        elif dot is not None and not math.isnan(dot) and dot != comma:
            doubtful = doubtful or cell.strip()
    return votes, doubtful


@dataclass(frozen=True)
class Parsed:
    """The values of consecutive blocks of a column."""

    blocks: int  # how many
    decimal: str | None  # the mark that they were read with; None if it makes no difference
    values: Floats  # NaN where there is no finite one
    words: Ints


class Converted:
    """The parts of a column that were converted while it was read."""

    def __init__(self, room: int = 0) -> None:
        self.numbers = np.empty(room)  # the values go straight to their rows, to spare a copy
        self.parts: dict[int, Parsed] = {}  # by the index of their first block

    def add(self, block: int, row: int, part: Parsed) -> None:
        place = self.numbers[row : row + len(part.values)]
        if len(place) == len(part.values):
            place[:] = part.values
            part = replace(part, values=place)
        self.parts[block] = part


def parse_cells(
    cells: Cells, decimal: str, monitor: Monitor, ready: Converted
) -> tuple[Floats, Ints]:
    """Each cell's value, NaN where there is no finite one; and the rows that hold words."""
    count = len(cells)
    numbers = ready.numbers[:count] if len(ready.numbers) >= count else np.empty(count)
    words = []
    place = start = 0
    while place < len(cells.blocks):
        monitor.check()
        part = ready.parts.get(place)
        if part is None or part.decimal not in (None, decimal):
            part = _parse_block(str(cells.blocks[place]), decimal)
        numbers[start : start + len(part.values)] = part.values
        words.append(start + part.words)
        place, start = place + part.blocks, start + len(part.values)
    return numbers, np.concatenate(words)


def _parse_block(block: str, decimal: str) -> Parsed:
    values, words = _plain_numbers(block, decimal), []
    if values is None:
        texts = unpack(block)
        known = {text: parse_number(text, decimal) for text in set(texts)}
        parsed = [known[text] for text in texts]
        words = [row for row, value in enumerate(parsed) if value is None]
        values = np.array(parsed, dtype=np.float64)
    return Parsed(1, decimal, finite_or_nan(values), np.array(words, dtype=np.int64))


def finite_or_nan(values: Floats) -> Floats:
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else values


def _plain_numbers(block: str, decimal: str) -> Floats | None:
    """The fast path: a block of nothing but bare numbers."""
    if not block.strip() or ";" in block or "\r" in block or (decimal == "," and "." in block):
        return None
    line = block.replace("\n", ";").replace(decimal, ".")
    with suppress(ValueError):
        return np.loadtxt([line], delimiter=";", comments=None, ndmin=1)
    return None


def number_text(value: float) -> str:
    """The shortest text that reads back as `value`; empty for NaN."""
    return "" if math.isnan(value) else repr(value).removesuffix(".0")
