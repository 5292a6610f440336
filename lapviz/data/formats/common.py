"""What the readers share: optional libraries, damage, size limits and typed columns."""

import importlib
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES, MAX_NODES
from lapviz.base.monitor import Cancelled
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.table.header_words import edge_ends
from lapviz.data.table.table import Column, Role, text_column, unique_headers
from lapviz.data.text.file_content import Source
from lapviz.data.text.rows import MAX_COLUMNS, too_many_rows

MAX_CELLS = 125_000_000  # 1 GB of floats


def library(module: str, reads: str) -> Any:
    """A module that lapviz can be installed without."""
    try:
        return importlib.import_module(module)
    except ImportError:
        name = module.partition(".")[0]
        how = "" if name == "pyarrow" else ", which comes with lapviz[formats]"
        raise InputError(
            f"Reading {reads} needs {name}{how}. Run “pip install {name}”, or save the data as CSV."
        ) from None


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """Libraries meet damage with errors of every type, and a Rust panic is no Exception."""
    try:
        yield
    except (InputError, Cancelled, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        raise InputError(message.format(cause=quoted(error, 100))) from None


def check_cells(shape: Sequence[int]) -> None:
    if math.prod(map(int, shape)) > MAX_CELLS:
        raise InputError(
            f"{' by '.join(f'{side:,}' for side in shape)} is too large a table: the limit is "
            f"{MAX_CELLS:,} cells. Save fewer rows or columns."
        )


def check_table(rows: int, columns: int, source: Source, headers: Sequence[str] = ()) -> None:
    """For the size that a file states, before anything is allocated."""
    edges = source.kind == "edges" or edge_ends(headers) is not None
    if rows > (MAX_EDGES if edges else MAX_NODES):
        raise InputError(too_many_rows(rows))
    if columns > MAX_COLUMNS:
        raise InputError(f"It has over {MAX_COLUMNS:,} columns. Put one point in each row.")
    if rows < 1 or columns < 1:
        raise InputError("Its table is empty. Choose a file with data in it.")
    check_cells((rows, columns))


def choose_part(names: list[str], wanted: str | int, noun: str) -> str:
    """By name, or else by number from 1."""
    numbered = {str(place): name for place, name in enumerate(names, 1)}
    known = numbered | {name.lower(): name for name in names} | {name: name for name in names}
    if (name := known.get(str(wanted), known.get(str(wanted).lower()))) is None:
        raise InputError(f"There is no {noun} {quoted(wanted)}. Choose from {choices(names)}.")
    return name


def pick_part(names: list[str], usual: str, noun: str, source: Source) -> str:
    """The one of a file's parts that `sheet` asks for, or else `usual`."""
    source.settled.update(sheets=names, sheet=None)
    wanted = source.options.sheet
    name = source.settled["sheet"] = usual if wanted is None else choose_part(names, wanted, noun)
    return name


def pick_graph(titles: list[str], source: Source, noun: str = "graph") -> tuple[int, list[Notice]]:
    """The place of the one to read among those in a file: the first, unless `sheet` is set."""
    if len(titles) == 1:
        return 0, []
    names = unique_headers([title or str(place) for place, title in enumerate(titles, 1)])
    name = pick_part(names, names[0], noun, source)
    return names.index(name), other_parts(name, names, noun) if source.options.sheet is None else []


def other_parts(name: str, names: Sequence[str], noun: str) -> list[Notice]:
    """The notice that only `name` was read."""
    others = [other for other in names if other != name]
    message = f"Read the {noun} {quoted(name)}, and not {choices(others, 5)}. "
    return [Notice("other-sheets", message + "Set sheet to read another.")] if others else []


def unread(names: Sequence[str], why: str) -> list[Notice]:
    """The notice for parts of a file that can't be used."""
    return [Notice("parts-skipped", f"Left out {choices(names, 5)}: {why}.")] if names else []


def array_column(header: str, values: NDArray[Any], role: Role | None = None) -> Column:
    """Numbers if the array's type is numeric, and otherwise text, even if that spells numbers."""
    if values.ndim != 1:
        raise InputError(f"The field {quoted(header)} is itself an array. Save it on its own.")
    if values.dtype.kind == "c":
        raise InputError("The data is complex. Give the real and imaginary parts as columns.")
    # Floats would merge long identifiers.
    long = values.dtype.kind in "iu" and values.max() > 2**53
    if values.dtype.kind not in "biuf":
        return text_column(header, as_texts(values), role)
    with np.errstate(over="ignore", invalid="ignore"):
        numbers: NDArray[Any] = values.astype(np.float32 if values.dtype == np.float32 else float)
    numbers[np.isinf(numbers)] = np.nan
    if np.isnan(numbers).all():
        return text_column(header, [""] * len(numbers))
    cells = text_column(header, as_texts(values)).cells if long else None
    return Column(header=header, cells=cells, numbers=numbers, role=role)


def as_category(column: Column) -> Column:
    """For text that a file declares to be no number, whatever it looks like."""
    return Column(header=column.header, cells=column.cells, role=column.role)


def as_texts(values: NDArray[Any]) -> list[str]:
    if (
        values.dtype.kind == "U"
        and (np.ascontiguousarray(values).view(f"{values.dtype.str[0]}u4") > 0x10FFFF).any()
    ):
        raise InputError("Its text is damaged. Get a new copy.")
    return [as_text(value) for value in values.tolist()]


def as_text(value: object) -> str:
    if value is None or value != value:
        return ""
    text = value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)
    return text.removesuffix(".0") if isinstance(value, float) else text.replace("\0", "")
