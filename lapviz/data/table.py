"""Rows as they were read."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from lapviz.spectral.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    header: str
    cells: NDArray[Any]
    numbers: Floats | None


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(column.header for column in self.columns)

    @property
    def numeric_headers(self) -> tuple[str, ...]:
        return tuple(column.header for column in self.columns if column.numbers is not None)
