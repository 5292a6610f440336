"""Pictures of a learned function: a field behind 2-D data, or the weights of its terms."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPen

from lapviz.base.arrays import Floats
from lapviz.ui.painting.canvas import Canvas, paint_tag
from lapviz.ui.painting.colouring import continuous, plain
from lapviz.ui.painting.edge_layer import draw_lines
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.painting.point_layer import PointLayer
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.style.number_format import number
from lapviz.ui.views.embedding.queries import Field, Weights

# Paler than the nodes, which are coloured by the same values.
_FIELD_OPACITY = 0.42
_FARTHEST_PIXEL = 1e5
_MOST_OUTLINED = 3000


def _diverging_image(values: Floats) -> QImage:
    """From −1 to 1."""
    shades = continuous(values.ravel(), "diverging", "", (-1, 1)).shades
    argb = colour_table(theme.active(), "diverging")[shades] | np.uint32(0xFF000000)
    return QImage(argb.data, values.shape[1], values.shape[0], QImage.Format.Format_RGB32).copy()


class FieldLayer:
    def __init__(self) -> None:
        self.field: Field | None = None
        self._image: tuple[Field, theme.Theme, QImage] | None = None
        self._rims = PointLayer()
        self._rims.scale = 1.3

    def outline(self, positions: Floats) -> None:
        """Nodes have the field's own colour, and would be lost in it near 0."""
        self._rims.place(positions if len(positions) <= _MOST_OUTLINED else positions[:0])
        self._rims.colour(plain(len(self._rims.positions)))

    def paint(self, painter: QPainter, transform: PixelTransform) -> None:
        field, look = self.field, theme.active()
        if field is None:
            return
        left, right, bottom, top = field.extent
        corners = transform.to_pixels(np.array([[left, top], [right, bottom]]))
        if np.abs(corners).max() > _FARTHEST_PIXEL:
            return  # the view has left it far behind, and another is on its way
        if self._image is None or self._image[:2] != (field, look):
            self._image = field, look, _diverging_image(field.values)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setOpacity(_FIELD_OPACITY)
        painter.drawImage(QRectF(QPointF(*corners[0]), QPointF(*corners[1])), self._image[2])
        painter.restore()
        for lines, opacity, width in ((field.contours, 0.28, 0.8), (field.zero, 0.7, 1.0)):
            pen = QPen(theme.faded(look.text, opacity), width)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            painter.setPen(pen)
            draw_lines(painter, transform.to_pixels(lines))
        self._rims.paint(painter, transform)


class WeightsPlot(Canvas):
    """As many of the strongest terms as fit, or the weights of pixels as a picture."""

    def __init__(self) -> None:
        super().__init__("Weights of the features")
        self.view.setMouseEnabled(False, False)
        self.weights: Weights | None = None
        self._title = ""
        self._mouse: Floats | None = None

    def show_weights(self, weights: Weights | None, coordinate: str = "") -> None:
        self.weights, self._title = weights, f"Weights in {coordinate}"
        self.redraw()

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if (weights := self.weights) is None:
            return
        line, title = painter.fontMetrics().height(), self._title
        area = QRectF(0, line + 4, transform.width - 4, transform.height - line - 4)
        if weights.picture is not None:
            self._paint_picture(painter, area, weights.picture)
        else:
            count = min(len(weights.names), max(int(area.height() // (line + 9)), 1))
            if count < weights.term_count:
                title += f": top {count} of {weights.term_count:,}"
            self._paint_bars(painter, transform, area, weights, count)
        painter.setPen(theme.active().text)
        title = painter.fontMetrics().elidedText(
            title, Qt.TextElideMode.ElideRight, int(transform.width)
        )
        painter.drawText(QRectF(0, 0, transform.width, line), title)

    def _paint_picture(self, painter: QPainter, area: QRectF, picture: Floats) -> None:
        height, width = picture.shape
        zoom = min(area.width() / width, area.height() / height)
        box = QRectF(area.left(), area.top(), width * zoom, height * zoom)
        painter.drawImage(box, _diverging_image(picture / (np.abs(picture).max() or 1.0)))

    def _paint_bars(
        self,
        painter: QPainter,
        transform: PixelTransform,
        area: QRectF,
        weights: Weights,
        count: int,
    ) -> None:
        """Each name lies above its bar, and so has the whole width."""
        look, metrics = theme.active(), painter.fontMetrics()
        line, values = metrics.height(), weights.values[:count]
        pitch = min(area.height() / count, 3.0 * line)
        low, high = min(float(values.min()), 0.0), max(float(values.max()), 0.0)
        scale = area.width() / (high - low or 1.0)
        zero, thickness = -low * scale, max((pitch - line) * 0.6, 2)
        for place, (name, value) in enumerate(zip(weights.names, values.tolist(), strict=False)):
            box = QRectF(0, area.top() + place * pitch, area.width(), line)
            figure = number(value, 2)
            room = int(box.width()) - metrics.horizontalAdvance(figure) - 8
            painter.setPen(look.muted)
            painter.drawText(box, metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room))
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, figure)
            painter.fillRect(QRectF(0, box.bottom(), box.width(), thickness), look.control)
            bar = QRectF(zero, box.bottom(), value * scale, thickness).normalized()
            painter.fillRect(bar, QColor(look.diverging[3 if value > 0 else 1]))
        if self._mouse is not None and 0 <= (row := (self._mouse[1] - area.top()) / pitch) < count:
            text = weights.names[int(row)].replace(" · ", "\n· ")
            paint_tag(painter, transform, QPointF(*self._mouse), text)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = self.pixel_of(event)
        self.redraw()

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse = None
        self.redraw()
