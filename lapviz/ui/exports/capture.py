"""Records what a panel or the window shows as a figure. GUI thread only.

Nothing is resized or hidden for it, so the figure has exactly the present view. The slow painting
is left on a `PaintRecording`, for a worker.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPicture, QTextDocument, QTransform
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSlider,
    QComboBox,
    QLineEdit,
    QWidget,
)

from lapviz.ui.exports.figure import Figure, FigureOptions
from lapviz.ui.exports.frame_queue import Captures
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.paint_recording import PaintRecording, Stroke, play_picture
from lapviz.ui.panel.panel import Panel
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Caption, without_hints

_CONTROLS = (QAbstractButton, QAbstractSlider, QComboBox, QLineEdit)
_WIDEST_GAP = 6
_TITLE_FLAGS = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap

Placed = list[tuple[QWidget, QPoint]]


def capture_whole(widget: QWidget, title: str, size: QSize, scale: float) -> Figure:
    """`widget` as it is, magnified by `scale` and cut to `size`."""
    with _light(widget), _without_hints(widget):
        strokes = _record([(widget, QPoint())], scale)
    return Figure(title, size, [_paper(size, theme.LIGHT.card), *strokes])


def capture_window(centre: QWidget, panel_grid: PanelGrid, options: FigureOptions) -> Captures:
    """In layers, a panel at a time: restyling a dark window at once would be felt."""
    scale, heading = options.pixels / centre.width(), _heading(centre, options.title)
    size = window_size(centre, panel_grid, options.title) * scale
    strokes = [_paper(size, theme.LIGHT.window), *_title(centre, options.title, scale)]
    yield Figure(options.title or "lapviz", size, strokes, options.centimetres)
    parts = [
        part for part in centre.children() if isinstance(part, QWidget) and part is not panel_grid
    ]
    for part in (*panel_grid.panels, *parts):
        corner = part.mapTo(centre, QPoint())
        if part.isVisible() and corner.y() < panel_grid.geometry().bottom():
            with _light(part):
                strokes = _record([(part, corner + QPoint(0, heading.bottom()))], scale)
            yield Figure("", size, strokes)


def window_size(centre: QWidget, panel_grid: PanelGrid, title: str) -> QSize:
    # The status line is left out: it would show this very export under way.
    height = _heading(centre, title).bottom() + panel_grid.geometry().bottom()
    return QSize(centre.width(), height + _WIDEST_GAP)


def capture_panel(panel: Panel, least_width: int) -> Figure:
    options = FigureOptions(panel.title, max(least_width, panel.width()), "px")
    return capture_panel_as(panel, options)


def capture_panel_as(panel: Panel, options: FigureOptions) -> Figure:
    """Its title, pictures and caption, closed up where the controls were."""
    placed, size = _laid_out(panel, options.title)
    scale = options.pixels / panel.width()
    with _light(panel), _without_hints(panel):
        strokes = [_paper(size * scale, theme.LIGHT.card), *_record(placed, scale)]
    strokes += _title(panel, options.title, scale)
    return Figure(options.title or panel.title, size * scale, strokes, options.centimetres)


def panel_size(panel: Panel) -> QSize:
    """Of its figure, at the scale of the screen."""
    return _laid_out(panel, panel.title)[1]


def capture_rich_text(html: str, font: QFont, width: float) -> Figure:
    """For text with formulas, from `typeset`."""
    document = QTextDocument()
    document.setDefaultFont(font)
    document.setDocumentMargin(0)
    document.setUseDesignMetrics(True)
    document.setHtml(f'<span style="color: {theme.LIGHT.text}">{html}</span>')
    document.setTextWidth(width)
    recording = PaintRecording()
    document.drawContents(recording)
    return Figure("", document.size().toSize(), recording.finish())


def _laid_out(panel: Panel, title: str) -> tuple[Placed, QSize]:
    top = _heading(panel, title).bottom()
    placed, bottom = _close_up(panel, list(_pictures(panel, panel)), top)
    return placed, QSize(panel.width(), bottom + _WIDEST_GAP)


def _title_font(subject: QWidget) -> QFont:
    font = QFont((subject.heading if isinstance(subject, Panel) else subject).font())
    font.setBold(True)
    return font


def _heading(subject: QWidget, title: str) -> QRect:
    """Where the title goes. A long one takes several lines."""
    room = QRect(9, 6, subject.width() - 18, 0)
    height = QFontMetrics(_title_font(subject)).boundingRect(room, _TITLE_FLAGS, title).height()
    return room.adjusted(0, 0, 0, height + 2) if title else QRect(0, 0, 1, 1)


def _title(subject: QWidget, title: str, scale: float) -> list[Stroke]:
    recording = PaintRecording()
    recording.scale(scale, scale)
    recording.setFont(_title_font(subject))
    recording.setPen(theme.LIGHT.text)
    recording.drawText(_heading(subject, title), _TITLE_FLAGS, title)
    return recording.finish()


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
    placed: Placed = []
    lift = 0
    corners = [(part, part.mapTo(panel, QPoint())) for part in parts]
    for part, corner in sorted(corners, key=lambda pair: pair[1].y()):
        spare = corner.y() - lift - bottom - _WIDEST_GAP
        lift += max(0, spare) if placed else spare  # a long title pushes the first part down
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
