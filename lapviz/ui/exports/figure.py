"""A recorded figure, and its files. Safe on any thread."""

import io
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import shiboken6
from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter, QPicture

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.storage.atomic import replacing
from lapviz.storage.graphs import NOT_XML
from lapviz.ui.painting.paint_recording import Medium, Stroke

if TYPE_CHECKING:
    from PIL.Image import Image


@dataclass(frozen=True)
class Figure:
    title: str
    size: QSize  # in pixels
    strokes: list[Stroke]

    def play(self, device: QPaintDevice, medium: Medium) -> None:
        painter = QPainter(device)
        try:
            for stroke in self.strokes:
                medium.monitor.check()
                stroke(painter, medium)
        finally:
            # Unlike end(), this lets go of the interpreter's lock. Ending a PDF is slow, and ending
            # an SVG takes Qt's signal lock, whose holder may be waiting for the interpreter's.
            shiboken6.delete(painter)

    def image(self, medium: Medium) -> QImage:
        image = QImage(self.size, QImage.Format.Format_RGB32)
        if image.isNull():
            raise MemoryError
        self.play(image, medium)
        return image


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
    content = encoders[suffix](figure, monitor)
    with replacing(path) as stream:
        stream.buffer.write(content)
        monitor.check()


def _png(figure: Figure, monitor: Monitor) -> bytes:
    content = io.BytesIO()
    as_pillow(figure.image(Medium(False, monitor))).save(content, "PNG")
    return content.getvalue()


def _svg(figure: Figure, monitor: Monitor) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    # The default version has no clipping, so zoomed points would spill over the axes.
    page = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    page.setResolution(_recorded_dpi())
    page.setSize(figure.size)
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
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    page, dpi = QPdfWriter(buffer), _recorded_dpi()
    page.setResolution(dpi)
    points = QSizeF(figure.size) * 72 / dpi
    page.setPageSize(
        QPageSize(points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    page.setPageMargins(QMarginsF())
    page.setTitle(figure.title)
    page.setCreator("lapviz")
    figure.play(page, Medium(True, monitor))
    return bytes(buffer.data().data())


def _recorded_dpi() -> int:
    # Qt rescales a QPicture that is played at any other.
    return QPicture().logicalDpiX()
