"""Records what a panel or the window shows as a figure. GUI thread only.

Nothing is resized or hidden for it, so the figure has exactly the present view. The slow painting
is left on a `PaintRecording`, for a worker.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPicture, QTransform
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSlider,
    QComboBox,
    QLineEdit,
    QWidget,
)

from lapviz.ui.exports.figure import Figure
from lapviz.ui.exports.frame_queue import Captures
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.paint_recording import PaintRecording, Stroke, play_picture
from lapviz.ui.panel.panel import Panel
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Caption, without_hints

_CONTROLS = (QAbstractButton, QAbstractSlider, QComboBox, QLineEdit)
_WIDEST_GAP = 6

Placed = list[tuple[QWidget, QPoint]]


def capture_whole(widget: QWidget, title: str, size: QSize, scale: float) -> Figure:
    """`widget` as it is, magnified by `scale` and cut to `size`."""
    with _light(widget), _without_hints(widget):
        strokes = _record([(widget, QPoint())], scale)
    return Figure(title, size, [_paper(size, theme.LIGHT.card), *strokes])


def capture_window(centre: QWidget, panel_grid: PanelGrid, scale: float) -> Captures:
    """In layers, a panel at a time: restyling a dark window at once would be felt."""
    # The status line is left out: it would show this very export under way.
    bottom = panel_grid.geometry().bottom()
    size = QSize(centre.width(), bottom + _WIDEST_GAP) * scale
    yield Figure("lapviz", size, [_paper(size, theme.LIGHT.window)])
    parts = [
        part for part in centre.children() if isinstance(part, QWidget) and part is not panel_grid
    ]
    for part in (*panel_grid.panels, *parts):
        if part.isVisible() and part.mapTo(centre, QPoint()).y() < bottom:
            with _light(part):
                strokes = _record([(part, part.mapTo(centre, QPoint()))], scale)
            yield Figure("", size, strokes)


def capture_panel(panel: Panel, least_width: int, least_scale: float = 1.0) -> Figure:
    """Its title, pictures and caption, closed up where the controls were."""
    font = QFont(panel.heading.font())
    font.setBold(True)
    heading = QRect(9, 6, panel.width() - 18, QFontMetrics(font).height() + 2)
    placed, bottom = _close_up(panel, list(_pictures(panel, panel)), heading.bottom())
    scale = max(least_width / panel.width(), least_scale)
    size = QSize(panel.width(), bottom + _WIDEST_GAP) * scale
    with _light(panel), _without_hints(panel):
        strokes = [_paper(size, theme.LIGHT.card), *_record(placed, scale)]
    recording = PaintRecording()
    recording.scale(scale, scale)
    recording.setFont(font)
    recording.setPen(theme.LIGHT.text)
    recording.drawText(heading, Qt.AlignmentFlag.AlignVCenter, panel.title)
    return Figure(panel.title, size, strokes + recording.finish())


def _pictures(holder: QWidget, panel: Panel) -> Iterator[QWidget]:
    """The parts that aren't controls, or labels in a row of controls."""
    for part in holder.children():
        if not isinstance(part, QWidget) or part.isWindow() or not part.isVisibleTo(panel):
            continue
        inner = [each for each in part.findChildren(QWidget) if each.isVisibleTo(panel)]
        if isinstance(part, QAbstractScrollArea):
            yield part
        elif not any(isinstance(each, _CONTROLS) for each in (part, *inner)):
            if part.layout() is None or inner:
                yield part
        elif any(isinstance(each, QAbstractScrollArea) for each in inner):
            yield from _pictures(part, panel)


def _close_up(panel: Panel, parts: list[QWidget], bottom: int) -> tuple[Placed, int]:
    placed, lift = [], 0
    corners = [(part, part.mapTo(panel, QPoint())) for part in parts]
    for part, corner in sorted(corners, key=lambda pair: pair[1].y()):
        lift += max(0, corner.y() - lift - bottom - _WIDEST_GAP)
        placed.append((part, corner - QPoint(0, lift)))
        bottom = max(bottom, corner.y() - lift + part.height())
    return placed, bottom


@contextmanager
def _without_hints(widget: QWidget) -> Iterator[None]:
    """Nobody can click a slide."""
    texts = {each: each.text for each in widget.findChildren(Caption) if isinstance(widget, Panel)}
    for caption, whole in texts.items():
        caption.text = without_hints(whole)
    try:
        yield
    finally:
        for caption, whole in texts.items():
            caption.text = whole


@contextmanager
def _light(widget: QWidget) -> Iterator[None]:
    """No event is handled meanwhile, so the screen never shows it."""
    before, sheet = theme.active(), widget.styleSheet()
    if before.name == theme.LIGHT.name:
        yield
        return

    def dress(look: theme.Theme, style_sheet: str) -> None:
        theme.activate(look)
        widget.setStyleSheet(style_sheet)
        for canvas in widget.findChildren(Canvas):
            canvas.apply_theme()

    light = replace(theme.LIGHT, scale=before.scale, contrast=before.contrast)
    dress(light, theme.style_sheet(light))
    try:
        yield
    finally:
        dress(before, sheet)


def _paper(size: QSize, colour: str) -> Stroke:
    # A little over, since a PDF's page is a whole number of points.
    return lambda painter, _: painter.fillRect(QRect(QPoint(), size + QSize(2, 2)), QColor(colour))


def _record(placed: Placed, scale: float) -> list[Stroke]:
    """First the widgets with their plotting areas left empty, then each plot over them."""
    places: dict[Canvas, QTransform] = {}

    def note_place(canvas: Canvas, painter: QPainter) -> None:
        places[canvas] = QTransform(painter.deviceTransform())

    widgets = (each for part, _ in placed for each in (part, *part.findChildren(Canvas)))
    canvases: list[Canvas] = [each for each in widgets if isinstance(each, Canvas)]
    picture, caching = QPicture(), [canvas.cacheMode() for canvas in canvases]
    try:
        # Qt gives each widget a painter of its own making, which can't be a PaintRecording.
        for canvas in canvases:
            canvas.paint_surface = partial(note_place, canvas)  # type: ignore[method-assign]
            canvas.setCacheMode(Canvas.CacheModeFlag.CacheNone)  # or its background is a bitmap
        with QPainter(picture) as painter:
            painter.scale(scale, scale)
            for part, corner in placed:
                QWidget.render(part, painter, corner, renderFlags=QWidget.RenderFlag.DrawChildren)
    finally:
        for canvas, mode in zip(canvases, caching, strict=True):
            del canvas.paint_surface
            canvas.setCacheMode(mode)
    strokes: list[Stroke] = [partial(play_picture, picture)]
    for canvas, place in places.items():
        recording = PaintRecording()
        try:
            recording.setTransform(place)
            recording.setClipRect(QRectF(canvas.view.rect()))
            canvas.paint_surface(recording)
        finally:
            strokes += recording.finish()
    return strokes
