"""One LaTeX formula as a picture in Qt's rich text. ziamath lays it out, with a font of its own."""

import math
import re
import threading
import warnings
from dataclasses import dataclass
from functools import lru_cache
from xml.etree import ElementTree

from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetrics, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from lapviz.base.errors import InputError
from lapviz.base.wording import quoted

_LONGEST = 1_000  # characters
_SIZE = 20  # at which formulas are laid out, before scaling
_GROWTH = 1.15  # its font has smaller letters than the text's, size for size
_TALLEST = 12  # times the font's size
_SHAPES = {"svg", "g", "path", "rect", "ellipse"}
# A macro that calls others can grow without bound.
_DEFINITION = re.compile(r"\\(?:(?:re)?new(?:command|environment)|def|let)(?![A-Za-z])")
_LAYING_OUT = threading.Lock()  # ziamath reads its font through one open file


@dataclass(frozen=True)
class Ink:
    """The text that formulas are to match."""

    font: QFont
    colour: str
    width: float  # a wider formula is shrunk to it
    density: float = 1.0  # device pixels per pixel


@lru_cache(maxsize=256)
def outline(source: str, display: bool = False) -> tuple[bytes, QRectF]:
    """The formula as SVG, and its box, in which the baseline is at 0. Safe on any thread."""
    refusal = f"The formula {quoted(source)}"
    if len(source) > _LONGEST or _DEFINITION.search(source):
        raise InputError(f"{refusal} must define no macro, and be at most {_LONGEST:,} letters.")
    with _LAYING_OUT:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            from ziamath.config import config
            from ziamath.tex import tex2mml
            from ziamath.zmath import Math

        config.svg2 = False  # Qt reads only SVG Tiny
        try:
            mathml = tex2mml(source, inline=not display)
            if r"\widehat" not in source:
                # It would stretch every hat, and leave gaps around the letter.
                mathml = mathml.replace("<mo>&#x00302;", '<mo stretchy="false">&#710;')
            formula = Math(mathml, size=_SIZE)
            svg = formula.svgxml()
            box = QRectF(*map(float, svg.attrib["viewBox"].split()))
        except Exception:  # its parsers raise a dozen kinds, with no common base
            raise InputError(f"{refusal} can't be read as LaTeX. Check its braces.") from None
    if unknown := next((each for each in formula.mathml.itertext() if re.match(r"\\\w", each)), ""):
        raise InputError(f"{refusal} uses {quoted(unknown)}, which lapviz doesn't know.")
    if not (box.isValid() and math.isfinite(box.width() + box.height())) or any(
        each.tag not in _SHAPES for each in svg.iter()
    ):
        raise InputError(f"{refusal} has nothing that can be drawn.")
    return ElementTree.tostring(svg), box


def picture(source: str, ink: Ink, display: bool = False) -> str:
    """An <img> that holds its own pixels, and sits on the baseline of the text around it."""
    svg, box = outline(source, display)
    size = QFontInfo(ink.font).pixelSize()
    reach = max(-box.top(), box.bottom())
    scale = min(_GROWTH * size / _SIZE, ink.width / box.width(), _TALLEST * size / (2 * reach))
    # Qt puts the middle of a picture a quarter of an x above the baseline.
    middle = QFontMetrics(ink.font).xHeight() / 4
    half = math.ceil(max(-box.top() * scale - middle, box.bottom() * scale + middle))
    width = math.ceil(box.width() * scale)
    image = QImage(
        math.ceil(width * ink.density),
        math.ceil(2 * half * ink.density),
        QImage.Format.Format_ARGB32_Premultiplied,
    )
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.scale(ink.density, ink.density)
        top = half + middle + box.top() * scale
        QSvgRenderer(svg).render(painter, QRectF(0, top, box.width() * scale, box.height() * scale))
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
        painter.fillRect(0, 0, width + 1, 2 * half + 1, QColor(ink.colour))
    file = QBuffer()
    image.save(file, "PNG")  # type: ignore[call-overload]
    content = bytes(file.data().toBase64().data()).decode()
    return (
        f'<img src="data:image/png;base64,{content}" width="{width}" height="{2 * half}" '
        'style="vertical-align: middle">'
    )
