"""A recorded figure, and its files. Safe on any thread."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import shiboken6
from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import (
    QImage,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPicture,
    QTransform,
)

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.storage.atomic import replacing
from lapviz.storage.graphs import NOT_XML
from lapviz.ui.painting.paint_recording import Medium, Stroke, saved_state

if TYPE_CHECKING:
    from PIL.Image import Image


CM_PER_INCH = 2.54
_WIDEST_CM = 27.0  # unless more is asked for; it fits across a sheet of A4
_SCREEN_DPI, _PRINT_DPI = 96, 300
_LEAST_PIXELS = 2000  # across


@dataclass(frozen=True)
class FigureOptions:
    title: str
    width: float
    unit: str = "cm"  # or "px"

    @classmethod
    def usual(cls, title: str, screen_width: int) -> "FigureOptions":
        """As large as on the screen, so that its type has a size that can be read."""
        return cls(title, round(_paper_width(screen_width), 1))

    @property
    def centimetres(self) -> float | None:
        return self.width if self.unit == "cm" else None

    @property
    def pixels(self) -> int:
        if self.unit == "px":
            return round(self.width)
        return max(round(self.width / CM_PER_INCH * _PRINT_DPI), _LEAST_PIXELS)


@dataclass(frozen=True)
class Figure:
    title: str
    size: QSize  # in pixels
    strokes: list[Stroke]
    centimetres: float | None = None  # its width on paper, if one was chosen

    def play(self, device: QPaintDevice, medium: Medium) -> None:
        with painting(device) as painter:
            self._strike(painter, medium)

    def draw(self, painter: QPainter, medium: Medium, box: QRectF) -> None:
        """Scaled into `box`. Strokes set the world transform, so this uses the viewport."""
        with saved_state(painter):
            painter.setViewport(painter.transform().mapRect(box).toRect())
            painter.setWindow(QRect(QPoint(), self.size))
            painter.setTransform(QTransform())
            self._strike(painter, medium)

    def _strike(self, painter: QPainter, medium: Medium) -> None:
        for stroke in self.strokes:
            medium.monitor.check()
            stroke(painter, medium)

    def image(self, medium: Medium) -> QImage:
        image = QImage(self.size, QImage.Format.Format_RGB32)
        if image.isNull():
            raise MemoryError
        self.play(image, medium)
        return image


class PdfFile:
    """A PDF being made in memory."""

    def __init__(self, title: str, page: QPageSize) -> None:
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self.writer = QPdfWriter(self._buffer)
        self.writer.setResolution(_recorded_dpi())
        self.writer.setPageSize(page)
        self.writer.setPageMargins(QMarginsF())
        self.writer.setTitle(title)
        self.writer.setCreator("lapviz")

    def content(self) -> bytes:
        return bytes(self._buffer.data().data())


@contextmanager
def painting(device: QPaintDevice) -> Iterator[QPainter]:
    painter = QPainter(device)
    try:
        yield painter
    finally:
        # Unlike end(), this lets go of the interpreter's lock. Ending a PDF is slow, and ending
        # an SVG takes Qt's signal lock, whose holder may be waiting for the interpreter's.
        shiboken6.delete(painter)


def joined(layers: Iterable[Figure]) -> Figure:
    first, *rest = layers
    return replace(first, strokes=[s for layer in (first, *rest) for s in layer.strokes])


def as_pillow(image: QImage) -> "Image":
    """Pillow, unlike Qt, lets the window run while it compresses."""
    from PIL.Image import frombytes

    order = "BGRX" if sys.byteorder == "little" else "XRGB"
    return frombytes("RGB", (image.width(), image.height()), image.constBits(), "raw", order)


def write_figure(path: str, figure: Figure, monitor: Monitor) -> None:
    encoders = {".png": _png, ".svg": _svg, ".pdf": _pdf}
    if (suffix := Path(path).suffix.lower()) not in encoders:
        raise InputError(f"End the figure's name in .png, .svg or .pdf, not {Path(path).name!r}.")
    monitor.report("Drawing the figure")
    write_bytes(path, encoders[suffix](figure, monitor), monitor)


def write_bytes(path: str, content: bytes, monitor: Monitor) -> None:
    with replacing(path) as stream:
        stream.buffer.write(content)
        monitor.check()


def _png(figure: Figure, monitor: Monitor) -> bytes:
    content = io.BytesIO()
    dpi = _dpi(figure) if figure.centimetres else _SCREEN_DPI
    as_pillow(figure.image(Medium(False, monitor))).save(content, "PNG", dpi=(dpi, dpi))
    return content.getvalue()


def _svg(figure: Figure, monitor: Monitor) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    # The default version has no clipping, so zoomed points would spill over the axes.
    page = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    page.setResolution(_recorded_dpi())
    page.setSize(figure.size * (_recorded_dpi() / _dpi(figure) if figure.centimetres else 1.0))
    page.setViewBox(QRect(0, 0, figure.size.width(), figure.size.height()))
    page.setTitle(figure.title)
    page.setDescription("Drawn by lapviz")
    text = ""
    # Not a QBuffer: Qt would call into Python for it while holding that same signal lock.
    with suppress(OSError), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page.setFileName(str(draft := Path(folder, "figure.svg")))
        try:
            figure.play(page, Medium(True, monitor))
        finally:
            shiboken6.delete(page)
        text = draft.read_text("utf-8", "replace")
    if not text.rstrip().endswith("</svg>"):
        raise InputError("Can't write in the folder for temporary files. Make room on its disk.")
    # Qt escapes markup in the user's text, but lets through what XML can't hold at all.
    return "".join(NOT_XML.sub("\ufffd", line) for line in io.StringIO(text)).encode()


def _pdf(figure: Figure, monitor: Monitor) -> bytes:
    points = QSizeF(figure.size) * 72 / _dpi(figure)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    file = PdfFile(figure.title, QPageSize(points, QPageSize.Unit.Point, "", exactly))
    with painting(file.writer) as painter:
        box = QRectF(0, 0, file.writer.width(), file.writer.height())
        figure.draw(painter, Medium(True, monitor), box)
    return file.content()


def _dpi(figure: Figure) -> float:
    width = figure.size.width()
    return width * CM_PER_INCH / (figure.centimetres or _paper_width(width))


def _paper_width(pixels: int) -> float:
    return min(pixels / _SCREEN_DPI * CM_PER_INCH, _WIDEST_CM)


def _recorded_dpi() -> int:
    # Qt rescales a QPicture that is played at any other.
    return QPicture().logicalDpiX()
