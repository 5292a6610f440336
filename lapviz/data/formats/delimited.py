"""Text with a separator between its cells: CSV and its relatives."""

import codecs
import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from itertools import islice

from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.wording import quoted
from lapviz.data.table.numerals import is_number
from lapviz.data.table.table import Table
from lapviz.data.text.decoding import Text
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Row, extent, is_marked
from lapviz.data.text.rows import HEAD_ROWS, ColumnBatch, FastReader, read_rows

ARROW_BYTES = 1 << 20  # about where Arrow saves more time than importing it takes
# In order of preference: the later ones are the likelier to occur inside a cell.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SPACED_CELL = re.compile(r'"((?:\\"|[^"]|"")*)"(?!\S)|(\S+)')  # R escapes a quote as \"


@dataclass(frozen=True)
class _Cleaned:
    """Pieces of text, without the first `start` characters or the semicolons of `statements`."""

    text: Text
    start: int = 0
    statements: bool = False

    def __iter__(self) -> Iterator[str]:
        for place, whole in enumerate(self.text):
            piece = whole if place else whole[self.start :]
            yield re.sub(r";[ \t]*$", "", piece, flags=re.M) if self.statements else piece


def read_delimited(source: Source) -> Table:
    pieces, options = _Cleaned(source.pieces), source.options
    separator = options.delimiter
    if hint := re.match(r'"?sep=(.)"?[,;\t]*\n', next(iter(pieces), "")):  # Excel's hint
        separator, pieces = separator or hint[1], replace(pieces, start=hint.end() - 1)
    sample = _sample(pieces, options.skip_rows or 0)
    _refuse_markup(sample)
    if separator != ";" and _ends_statements(sample):
        pieces = replace(pieces, statements=True)
        sample = _sample(pieces, options.skip_rows or 0)
    quote = _quote_mark(sample)
    separator = separator or _find_separator(sample, quote, options.decimal)
    name = "one column" if separator is None else _SEPARATORS.get(separator, quoted(separator))
    source.settled["separator"] = separator
    mark = separator or "\t"

    def read(rows: Iterator[Row], fast: FastReader | None) -> Table:
        table = read_rows(
            rows,
            source,
            expected=_count_rows(source.pieces),
            separator=mark,
            description=[name],
            fast=fast,
        )
        return replace(table, notices=(*source.text_notices, *table.notices))

    large = len(source.content) >= ARROW_BYTES and mark.isascii() and mark != quote
    large = large and find_spec("pyarrow") is not None
    try:
        rows = split_rows(lines_of(pieces), mark, quote)
        return read(rows, partial(_with_arrow, pieces, mark, quote) if large else None)
    except csv.Error:
        # An unmatched quote would swallow the rows after it, so let none reach past its line.
        return read((split_line(line, mark, quote) for line in lines_of(pieces)), None)


def _count_rows(text: Text) -> int:
    """Roughly. Looking for blank lines is slow, so it is done only if it could matter."""
    if text.lines <= MAX_NODES:
        return text.lines
    return text.lines - sum(piece.count("\n\n") for piece in text)


def _with_arrow(
    pieces: _Cleaned, separator: str, quote: str, start: int, width: int, size: int
) -> Iterator[ColumnBatch | list[Row]]:
    from lapviz.data.formats.delimited_arrow import ArrowReader

    content = pieces.text.content
    if pieces.start or pieces.statements or not pieces.text.plain:
        content = b"".join([piece.encode("utf-8", "surrogatepass") for piece in pieces])
    if not content.endswith(b"\n"):
        content += b"\n"
    offset = 3 * content.startswith(codecs.BOM_UTF8)

    def passed(line: str) -> str:
        nonlocal offset
        offset = content.find(b"\n", offset) + 1 or len(content)
        return line

    deque(islice(split_rows(map(passed, lines_of(pieces)), separator, quote), start), maxlen=0)

    def split(text: Iterable[str]) -> Iterator[Row]:
        return split_rows(lines_of(text), separator, quote)

    return ArrowReader(content, separator, quote, width, size, split).read(
        offset, pieces.text.monitor
    )


def lines_of(pieces: str | Iterable[str]) -> Iterator[str]:
    """With their ends, and without a second copy of the text."""
    for text in [pieces] if isinstance(pieces, str) else pieces:
        start = 0
        while start < len(text):
            end = text.find("\n", start + (1 << 16)) + 1 or len(text)
            lines = text[start:end].removesuffix("\n").split("\n")
            yield from [line + "\n" for line in lines]
            start = end


def split_rows(lines: Iterable[str], separator: str, quote: str) -> Iterator[Row]:
    if separator == " ":
        return (split_line(line, separator, quote) for line in lines)
    return csv.reader(
        lines, delimiter=separator, quotechar=quote, skipinitialspace=True, strict=True
    )


def split_line(line: str, separator: str, quote: str) -> Row:
    line = line.removesuffix("\n")
    if quote not in line:
        return line.split() if separator == " " else line.split(separator)
    if separator == " ":
        cells = re.findall(_SPACED_CELL.pattern.replace('"', quote), line)
        return [bare or re.sub(rf"[\\{quote}]{quote}", quote, inside) for inside, bare in cells]
    try:
        return next(csv.reader([line], delimiter=separator, quotechar=quote, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"A cell is too long, in {quoted(line)}. Remove that column.") from None


def _sample(pieces: Iterable[str], skip: int) -> list[str]:
    """The first lines that are neither blank nor comments."""
    lines = (line for line in islice(lines_of(pieces), skip, skip + 100_000) if line.strip())
    first = list(islice(lines, HEAD_ROWS))
    plain = [
        line
        for line in first
        if not is_marked([re.split(r"[,;\t ]", line.lstrip(), maxsplit=1)[0]])
    ]
    if len(plain) < len(first) / 2:
        plain += islice((line for line in lines if not is_marked([line])), HEAD_ROWS)
    sample = plain or first
    while len(sample) > 3 and sum(map(len, sample)) > 500_000:
        sample = sample[: len(sample) // 2 + 1]
    if any(len(line) > 10_000_000 for line in sample):
        raise InputError("A line is over 10 MB long. Put each point on a line of its own.")
    return sample


def _refuse_markup(sample: list[str]) -> None:
    start = "".join(sample[:3]).lstrip()
    if re.fullmatch(r"(?:[-+]?[\d.]+(?: +\d+:[-+\d.e]+){2,}+ *\n)+", start):
        raise InputError("It is in LIBSVM's format, which lapviz doesn't read. Save it as CSV.")
    if re.match(r"(?i)<(!doctype|html|\?xml|table)", start):
        raise InputError("It is a web page or XML, not a table. Save the data itself as CSV.")
    if re.match(r'\{\s*"|\[\s*(\{|\[|-?[\d.]+\s*,)', start):
        raise InputError("It is JSON. Give it the suffix .json, or save it as UTF-8.")
    if re.match(r"[(\[]+ *-?[\d.]+[, ]+-?[\d.][-+\d.,e ]*[)\]]+,?\n", start):
        raise InputError("Its rows are in brackets, as Python prints them. Remove the brackets.")
    if start.startswith("version https://git-lfs"):
        raise InputError("It is a Git LFS pointer, not the data. Fetch it with git lfs pull.")


def _ends_statements(sample: list[str]) -> bool:
    """Whether each line ends in a semicolon that separates nothing, as MATLAB's rows do."""
    body = sample[1:] or sample
    return bool(body) and all(line.rstrip().endswith(";") and line.count(";") == 1 for line in body)


def _quote_mark(sample: list[str]) -> str:
    single = re.compile(r"(?:^|[,;\t| ])'[^']*'(?:$|[,;\t| ])")
    if any('"' in line for line in sample) or not sample:
        return '"'
    enough = sum(bool(single.search(line)) for line in sample) > len(sample) / 2
    return "'" if enough or re.fullmatch(r"('[^']*'[,;\t| ]*)+\n", sample[0]) else '"'


def _find_separator(sample: list[str], quote: str, decimal: str | None) -> str | None:
    """The one that splits the lines most evenly into whole cells; None for a single column."""
    if not sample or _is_one_column(sample, decimal):
        return None
    scores = {
        separator: score - 0.02 * rank - (0.1 if separator == " " else 0)
        for rank, separator in enumerate(_SEPARATORS)
        if (score := _score(sample, separator, quote)) is not None
    }
    return max(scores, key=scores.__getitem__) if scores else None


def _score(sample: list[str], separator: str, quote: str) -> float | None:
    try:
        rows = list(split_rows(sample, separator, quote))
    except csv.Error:
        rows = [split_line(line, separator, quote) for line in sample]
    lengths = Counter(len(row) for row in rows if extent(row) > 1)
    if not lengths or (lengths.total() < len(rows) / 2 and not _splits_numbers(rows)):
        return None
    width, count = max(lengths.items(), key=lambda item: (item[1], item[0]))
    cells = [cell for row in rows if len(row) == width for cell in row[:20]][-400:]
    texts = [cell for cell in cells if not is_number(cell)]
    unsplit = sum(sum(map(is_number, re.split(r"[\s;|,]+", cell[:200]))) > 1 for cell in texts)
    # A wrong separator cuts through quotes, and leaves the right one inside the cells.
    cut = sum(cell.count(quote) == 1 or (separator in ", " and ";" in cell) for cell in texts)
    numeric = len(cells) - len(texts) >= len(cells) / min(width, 20) / 2
    return count / len(rows) + 0.5 * numeric - (unsplit + 0.5 * cut) / len(cells)


def _splits_numbers(rows: list[Row]) -> bool:
    """Under many lines of titles, a short table still shows by its numbers."""
    lone = sum(len(row) == 1 and is_number(row[0]) for row in rows)
    return sum(len(row) > 1 and any(map(is_number, row[:20])) for row in rows) > lone


def _is_one_column(sample: list[str], decimal: str | None) -> bool:
    """ "1,5" is two cells, unless something says that it is one number."""
    headed = not is_number(sample[0])
    body = [line.strip() for line in sample[headed:]]
    if not body or not all(is_number(line) and " " not in line for line in body):
        return False
    with_comma = [line for line in body if "," in line]
    if headed and "," in sample[0]:
        return not with_comma
    uneven = len(with_comma) < len(body)
    if not with_comma or decimal == "," or (uneven and (headed or decimal is not None)):
        return True
    if headed or uneven:
        raise InputError(
            f"{quoted(with_comma[0])} could be one number or two. "
            "Set decimal to ',' for one, or separator to ',' for two."
        )
    return False
