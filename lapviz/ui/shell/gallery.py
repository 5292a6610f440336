"""The examples as cards, each with a small picture drawn from its own data."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QDialog, QGridLayout, QScrollArea, QWidget

from lapviz.base.arrays import Floats, Ints
from lapviz.data.examples import EXAMPLES, example
from lapviz.spectral.pca import principal_components
from lapviz.ui.compute.tasks import Tasks
from lapviz.ui.painting.colouring import by_label
from lapviz.ui.painting.edge_layer import draw_lines
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.widgets.controls import explain

_COLUMNS = 5
_MOST_DOTS = 700


@dataclass(frozen=True)
class Sketch:
    """A picture, some words, or else dots within the unit square and lines between them."""

    picture: QImage | None = None
    words: tuple[str, ...] = ()
    dots: Floats | None = None
    shades: Ints | None = None
    lines: Ints | None = None


def sketch(name: str) -> Sketch:
    """For a worker thread."""
    data = example(name)
    if data.photograph is not None:
        return Sketch(picture=_image(data.photograph.full[::2, ::2]))
    if data.pictures is not None:
        some = data.pictures[np.random.default_rng(1).choice(len(data), 8, replace=False)]
        framed = np.pad(some, ((0, 0), (1, 1), (1, 1), (0, 0)), constant_values=128)
        return Sketch(
            picture=_image(np.vstack([np.hstack(list(line)) for line in np.split(framed, 2)]))
        )
    if data.kind == "text" and data.names is not None:
        return Sketch(words=tuple(data.names[:24].tolist()))
    places = data.layout if data.points is None else data.points
    assert places is not None
    places = places[:, :2] if places.shape[1] <= 3 else principal_components(places, 2)[0]
    dots = (places - (places.min(axis=0) + places.max(axis=0)) / 2) / np.ptp(places, axis=0)[1]
    every = -(-len(data) // _MOST_DOTS)
    lines = None if data.weights is None else np.column_stack(data.weights.nonzero())
    return Sketch(dots=dots[::every], shades=by_label(data).shades[::every], lines=lines)


def _image(pixels: np.ndarray) -> QImage:
    rgb = np.ascontiguousarray(np.broadcast_to(pixels, (*pixels.shape[:2], 3)))
    height, width, _ = rgb.shape
    return QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()


class Card(QAbstractButton):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.example, self.sketch = EXAMPLES[name], Sketch()
        explain(self, self.example.title, self.example.description)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(15 * line, 13 * line)

    minimumSizeHint = sizeHint

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme.active(), self.fontMetrics().height()
        inside = QRectF(self.rect()).adjusted(10, 10, -10, -6)
        lit = self.underMouse() or self.hasFocus()
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setPen(QPen(QColor(colours.accent if lit else colours.border), 1 + lit))
            painter.setBrush(QColor(colours.card))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 8, 8)
            words = inside.adjusted(0, inside.height() - 5.4 * line, 0, 0)
            self._paint_sketch(painter, inside.adjusted(0, 0, 0, -5.9 * line))
            painter.setPen(colours.muted)
            text = self.example.description
            painter.drawText(words.adjusted(0, 1.2 * line, 0, 0), Qt.TextFlag.TextWordWrap, text)
            bold = QFont(self.font())
            bold.setBold(True)
            painter.setFont(bold)
            painter.setPen(colours.text)
            painter.drawText(words, self.example.title)

    def _paint_sketch(self, painter: QPainter, area: QRectF) -> None:
        drawn, colours = self.sketch, theme.active()
        if drawn.picture is not None:
            size = drawn.picture.size().toSizeF()
            box = QRectF(QPointF(), size.scaled(area.size(), Qt.AspectRatioMode.KeepAspectRatio))
            box.moveCenter(area.center())
            painter.drawImage(box, drawn.picture)
        painter.setPen(colours.accent)
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(area, flags, "   ".join(drawn.words))
        if drawn.dots is None or drawn.shades is None:
            return
        zoom = min(area.height(), area.width() / np.ptp(drawn.dots[:, 0])) * 0.94
        pixels = drawn.dots * (zoom, -zoom) + (area.center().x(), area.center().y())
        if drawn.lines is not None:
            painter.setPen(QPen(theme.faded(colours.edge, 0.35), 1))
            draw_lines(painter, pixels[drawn.lines])
        table = colour_table(colours, "categories")
        radius = 4.5 if len(pixels) < 20 else 2.5 if len(pixels) < 200 else 1.5
        painter.setPen(Qt.PenStyle.NoPen)
        for (x, y), shade in zip(pixels.tolist(), drawn.shades.tolist(), strict=True):
            painter.setBrush(
                QColor(colours.accent if shade == theme.NO_VALUE else int(table[shade]))
            )
            painter.drawEllipse(QPointF(x, y), radius, radius)


class Gallery(QDialog):
    """Not modal. The pictures arrive one by one, and are kept for the next time."""

    def __init__(self, window: QWidget, window_state: WindowState) -> None:
        super().__init__(window)
        self.setWindowTitle("Examples")
        self._window_state = window_state
        self.cards = {name: Card(name) for name in EXAMPLES}
        page, scroller = QWidget(), QScrollArea(widgetResizable=True)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid = QGridLayout(page)
        for place, (name, card) in enumerate(self.cards.items()):
            grid.addWidget(card, *divmod(place, _COLUMNS))
            card.clicked.connect(partial(self._open, name))
        scroller.setWidget(page)
        scroller.setMinimumWidth(
            page.sizeHint().width() + scroller.verticalScrollBar().sizeHint().width()
        )
        outer = QGridLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(scroller)
        self.resize(scroller.minimumWidth(), min(page.sizeHint().height(), window.height() - 60))
        # Those from scikit-learn last, as importing it takes seconds.
        self.undrawn = sorted(EXAMPLES, key=lambda name: EXAMPLES[name].bundled is not None)
        self.tasks = Tasks(self)
        self.tasks.failed.connect(window_state.complained)
        window_state.stopped.connect(self.tasks.stop)
        self._draw_next()

    def _draw_next(self) -> None:
        if self.undrawn:
            name = self.undrawn[0]
            self.tasks.start(lambda _: sketch(name), self._take)

    def _take(self, drawn: Sketch) -> None:
        card = self.cards[self.undrawn.pop(0)]
        card.sketch = drawn
        card.update()
        self._draw_next()

    def _open(self, name: str) -> None:
        self.hide()
        self._window_state.opener.open_example(name)
