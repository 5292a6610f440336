"""A table from rows of cells, whether they came from text or from a sheet."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES, MAX_NODES
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.table.column_types import parse_columns
from lapviz.data.table.header_words import edge_ends
from lapviz.data.table.numerals import Converted, Parsed, is_number, is_word
from lapviz.data.table.packed_text import BLOCK_ROWS, Block, Cells, batches, pack
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Layout, Row, extent, find_layout, is_blank, is_marked

MAX_COLUMNS = 100_000
HEAD_ROWS = 120
# A first cell that is empty or starts like a comment.
_SUSPECT = re.compile(r"\n[^\S\n]*(?:[\n#%`]|//)")


@dataclass(frozen=True)
class ColumnBatch:
    """Consecutive rows of data that need no mending, by column."""

    count: int
    blocks: Sequence[Sequence[Block]]
    numbers: list[Parsed | None]


# A faster way to the same rows, given the first one's index, the width and the size of a batch.
FastReader = Callable[[int, int, int], Iterator[ColumnBatch | list[Row]]]


def read_rows(
    rows: Iterator[Row],
    source: Source,
    *,
    expected: int,
    separator: str | None,
    description: list[str],
    first_line: int = 1,
    layout: Layout | None = None,
    fast: FastReader | None = None,
) -> Table:
    """`expected` is roughly how many rows there are. `layout` is given by formats that state it."""
    options = source.options
    if layout is None:
        rows = islice(rows, options.skip_rows, None)
        first_line += options.skip_rows or 0
        head = _head(rows)
        exact = options.skip_rows is not None
        layout = find_layout(head, header=options.header, spaced=separator == " ", exact=exact)
        rows = chain(head[layout.start :], rows)
        first_line += layout.start
        above = (options.skip_rows or 0) + layout.top
        source.settled.update(header=layout.headers is not None, skip_rows=above)

    # The count can be high by blank lines and notes, so the exact limit is checked later.
    edges = source.kind == "edges" or edge_ends(layout.headers or []) is not None
    if expected > (MAX_EDGES if edges else MAX_NODES) * 1.01:
        raise InputError(too_many_rows(expected))
    body = _Body(layout, separator, 0 if fast is None else expected + 1)
    size = min(BLOCK_ROWS, max(64, 250_000 // body.width))
    for batch in batches(rows, size) if fast is None else fast(first_line - 1, body.width, size):
        source.monitor.report("Reading rows", min(1.0, body.count / max(expected, 1)))
        if isinstance(batch, ColumnBatch):
            body.extend(batch)
            first_line += batch.count
        else:
            body.add(batch, first_line)
            first_line += len(batch)
    if not body.count:
        raise InputError("It has a header but no rows. Add rows, or set header to false.")

    headers, texts, parsed = body.columns()
    columns, notices = parse_columns(
        headers,
        texts,
        decimal=options.decimal,
        separator=separator,
        parsed=parsed,
        monitor=source.monitor,
    )
    source.settled["decimal"] = "," if any(c.decimal == "," for c in columns) else "."
    if source.settled["decimal"] == ",":
        description = [*description, "decimal commas"]
    if layout.headers is None:
        description = [*description, "no header"]
    elif options.header is None and any(map(is_number, layout.headers)):
        message = "The first row holds numbers but was taken as the header. If it is data, set "
        notices.append(Notice("header-guessed", message + "header to false."))
    if layout.upper is not None:
        notices.append(_two_row_notice(layout.upper, layout.headers or []))
    if comments := body.comments + sum(map(is_marked, layout.skipped)):
        description = [*description, f"{counted(comments, 'comment')} skipped"]
    return Table(
        tuple(columns),
        description=", ".join(description),
        notices=(*notices, *body.notices()),
        preamble="\n".join(" ".join(row) for row in layout.skipped if is_marked(row)),
    )


def _two_row_notice(upper: Row, headers: Row) -> Notice:
    joined = headers[1].startswith(f"{upper[1].strip()} ")
    how = "joined into names" if joined else "of which only the second gives the names,"
    message = f"The header has two rows, {how} such as {quoted(headers[1])}."
    return Notice("two-row-header", f"{message} The first is {quoted(' '.join(upper))}.")


def too_many_rows(count: int) -> str:
    return (
        f"It has {count:,} rows; the limit is {MAX_NODES:,} points or {MAX_EDGES:,} edges. "
        "Take a sample, or set kind to edges if it is an edge list."
    )


def _head(rows: Iterator[Row]) -> list[Row]:
    head, filled = [], 0
    for row in rows:
        if len(row) > MAX_COLUMNS:
            raise InputError(f"It has over {MAX_COLUMNS:,} columns. Put one point in each row.")
        head.append(row)
        filled += not is_blank(row) and not is_marked(row)
        if filled == HEAD_ROWS or len(head) == 100_000:
            break
    if all(map(is_blank, head)):
        raise InputError("It holds no rows. Choose a file with data, or skip fewer rows.")
    return head


class _Body:
    """Collects the rows of data by column."""

    def __init__(self, layout: Layout, separator: str | None, room: int) -> None:
        self.shape, self.separator = layout.shape, separator
        self.headers = layout.headers or []
        self.width = max(layout.shape.width, len(self.headers))
        self.blocks: list[list[Block]] = [[] for _ in range(self.width)]
        self.parsed: list[Converted] = [Converted(room) for _ in range(self.width)]
        self.count = self.comments = 0
        self.notes = [row for row in layout.skipped if not is_marked(row)]
        self.short_lines: list[int] = []

    def add(self, rows: list[Row], first_line: int) -> None:
        regular = set(map(len, rows)) == {self.width}
        if not regular or _SUSPECT.search("\n".join(["", *(row[0] for row in rows), ""])):
            mended = (self._mended(row, line) for line, row in enumerate(rows, first_line))
            rows = [row for row in mended if row is not None]
        if rows:
            for blocks, cells in zip(self.blocks, zip(*rows, strict=True), strict=True):
                blocks.append(pack(cells))
            self.count += len(rows)

    def extend(self, batch: ColumnBatch) -> None:
        for place, numbers in enumerate(batch.numbers):
            if numbers is not None:
                self.parsed[place].add(len(self.blocks[place]), self.count, numbers)
            self.blocks[place] += batch.blocks[place]
        self.count += batch.count

    def _mended(self, row: Row, line: int) -> Row | None:
        """The row at the table's width, or None if it isn't data."""
        shape, width = self.shape, self.width
        if is_blank(row):
            return None
        if shape.is_comment(row):
            self.comments += 1
            return None
        if len(row) >= shape.used and extent(row) <= width:
            return row[:width] + [""] * (width - len(row))
        if shape.words_in(row) and 2 * shape.numbers_in(row) < len(shape.numeric):
            self.notes.append(row)
            return None
        if len(row) < shape.used and self.separator != " ":
            self.short_lines.append(line)
            return row + [""] * (width - len(row))
        if self.separator == "\t" and len(filled := [cell for cell in row if cell]) == width:
            return filled  # tabs doubled to line the columns up
        tail = row[width - 1 :]
        ends_in_text = bool(shape.numeric) and width - 1 not in shape.numeric
        spaced_name = self.separator == " " and ends_in_text and tail and is_word(tail[0])
        if spaced_name and not shape.words_in(row):
            return [*row[: width - 1], " ".join(tail)]
        # Which cell is extra or absent can't be known, and a guess would shift the values.
        raise InputError(
            f"Line {line:,} has {counted(extent(row), 'cell')} where the others have {shape.used}: "
            f"{quoted((self.separator or ' ').join(row))}. Mend that line, or set separator."
        )

    def columns(self) -> tuple[list[str], list[Cells], list[Converted]]:
        """Without the nameless empty columns that margins and trailing separators leave."""
        headers = self.headers + [""] * (self.width - len(self.headers))
        texts = [Cells(tuple(blocks), self.count) for blocks in self.blocks]
        used = [at for at in range(self.width) if headers[at].strip() or not texts[at].blank]
        kept = slice(used[0], used[-1] + 1)
        return headers[kept], texts[kept], self.parsed[kept]

    def notices(self) -> Iterator[Notice]:
        if self.notes:
            yield Notice(
                "lines-skipped",
                f"Skipped {counted(len(self.notes), 'line')} of titles or notes, starting with "
                f"{quoted(' '.join(self.notes[0]))}.",
            )
        if self.short_lines:
            yield Notice(
                "short-rows",
                f"Cells are absent from the end of {counted(len(self.short_lines), 'row')}, first "
                f"on line {self.short_lines[0]:,}. They count as missing.",
            )
