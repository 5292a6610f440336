"""Where a matrix's cells lie on the screen, and their colours."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from lapviz.base.arrays import Floats
from lapviz.spectral.graph.matrices import Block
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table

# In pixels. A bin any smaller could be missed.
_LEAST_BIN = 1.6
# The faintest entry is this far along its half of the colour scale.
_LEAST_SHADE = 0.16
_OPAQUE = np.uint32(0xFF000000)


@dataclass(frozen=True)
class Grid:
    """The square part of a matrix that is in view."""

    count: int
    top: float  # in rows
    left: float
    span: float
    x: float  # in pixels
    y: float
    side: float

    @property
    def cell(self) -> float:
        return self.side / self.span

    @property
    def area(self) -> QRectF:
        return QRectF(self.x, self.y, self.side, self.side)

    def box(self, row: float, column: float, rows: float = 1, columns: float = 1) -> QRectF:
        x, y = self.x + (column - self.left) * self.cell, self.y + (row - self.top) * self.cell
        return QRectF(x, y, columns * self.cell, rows * self.cell)

    def place(self, pixel: Floats) -> tuple[float, float]:
        """The row and column at a pixel."""
        x, y = pixel.tolist()
        return self.top + (y - self.y) / self.cell, self.left + (x - self.x) / self.cell

    def block(self, least_step: int = 1) -> Block:
        step = max(least_step, 2 ** max(0, math.ceil(math.log2(_LEAST_BIN / self.cell))))
        rows, columns = (
            range(
                int(start // step) * step,
                min(self.count, math.ceil((start + self.span) / step - 1e-9) * step),
            )
            for start in (self.top, self.left)
        )
        return Block(rows, columns, step)


def shades_of(values: Floats, low: float, high: float) -> NDArray[np.uint32]:
    """0xAARRGGBB. Each sign has its own half of the diverging scale, and 0 is clear."""
    part = values / np.where(values < 0, -low or 1.0, high or 1.0)
    part = np.sign(values) * _LEAST_SHADE + part * (1 - _LEAST_SHADE)
    table = colour_table(theme.active(), "diverging") | _OPAQUE
    shades = ((np.clip(part, -1, 1) + 1) / 2 * (theme.NO_VALUE - 1) + 0.5).astype(np.intp)
    return np.where(values == 0, np.uint32(0), table[shades])


def image_of(argb: NDArray[np.uint32]) -> QImage:
    argb = np.ascontiguousarray(argb)
    return QImage(argb.data, argb.shape[1], argb.shape[0], QImage.Format.Format_ARGB32).copy()
