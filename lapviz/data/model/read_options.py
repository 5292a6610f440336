"""Overrides for what the readers would otherwise guess."""

import re
from dataclasses import dataclass, field
from typing import Any

from lapviz.base.errors import InputError

KINDS = ("points", "edges", "similarity", "distance", "images", "image", "text")


def _option(help: str, type: type = str, choices: tuple[str, ...] | None = None) -> Any:
    return field(default=None, metadata={"help": help, "type": type, "choices": choices})


@dataclass(frozen=True)
class PictureShape:
    width: int
    height: int
    channels: int = 1
    order: str | None = None  # whether the pixels go along "rows" or down "columns"

    @classmethod
    def parse(cls, text: object) -> "PictureShape":
        side = r"\s*([1-9]\d{0,4})\s*"
        pattern = rf"{side}[x×]{side}(?:[x×]\s*([13]))?\s*(?:,\s*(rows|columns))?"
        if not isinstance(text, str) or not (match := re.fullmatch(pattern, text.lower())):
            raise InputError(
                f"picture_shape must be like '20x28', or '32x32x3' for colour, not {text!r}."
            )
        return cls(int(match[1]), int(match[2]), int(match[3] or 1), match[4])

    @property
    def size(self) -> int:
        return self.width * self.height * self.channels

    def __str__(self) -> str:
        return f"{self.width}x{self.height}" + "x3" * (self.channels == 3)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None means "guess". Each field's metadata holds its `help`, `type` and `choices`."""

    separator: str | None = _option("the character between cells, or 'tab' or 'space'")
    decimal: str | None = _option("the decimal mark", choices=(".", ","))
    encoding: str | None = _option("the text encoding, such as utf-8, cp1252 or shift-jis")
    header: bool | None = _option("whether the first row names the columns", bool)
    skip_rows: int | None = _option("how many lines come before the table", int)
    sheet: str | None = _option(
        "which sheet, array or graph of the file to read, by name or number"
    )
    missing: str | None = _option(
        "leave out rows with missing features (the default), or fill in the column's median",
        choices=("drop", "fill"),
    )
    label_file: str | None = _option("a second file that holds the nodes' labels or names")
    names: str | None = _option("the column that names the nodes, by header or number; '' for none")
    picture_shape: str | None = _option(
        "the width and height of the pictures that the rows or columns hold, as in 20x28"
    )

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.missing not in (None, "drop", "fill"):
            raise InputError(f"missing must be 'drop' or 'fill', not {self.missing!r}.")
        if self.header not in (None, True, False):
            raise InputError(f"header must be True or False, not {self.header!r}.")
        if self.picture_shape is not None:
            PictureShape.parse(self.picture_shape)
        rows = self.skip_rows
        if rows is not None and (not isinstance(rows, int) or rows < 0):
            raise InputError(f"skip_rows must be a whole number, 0 or more, not {rows!r}.")
        if self.separator is not None and self.delimiter is None:
            raise InputError(
                f"separator must be one character, 'tab' or 'space', not {self.separator!r}."
            )

    @property
    def delimiter(self) -> str | None:
        """`separator` as a character; a space stands for any run of spaces and tabs."""
        named = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
        mark = named.get(str(self.separator), self.separator)
        return mark if isinstance(mark, str) and len(mark) == 1 and mark not in '"\r\n' else None


GUESS = ReadOptions()
