"""What is shown of the node under the mouse, and of the few that are selected."""

from itertools import islice

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from lapviz.base.arrays import Floats, is_sparse
from lapviz.data.media.photograph import is_photograph
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.bitmaps import paint_thumbnail, thumbnail_size
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_MOST_VALUES = 4
_MOST_CELLS = 2
_LONGEST_TEXT = 60


def describe_node(data: Dataset, index: int, colouring: Colouring | None, remark: str) -> str:
    """Plain text: who it is, what its colour says, and its first features."""
    name = "" if data.names is None else str(data.names[index])
    who, facts = [name or _numbered(data, index)], []
    if data.labels is not None and data.labels[index]:
        who.append(f"{data.label}: {data.labels[index]}")
    title = "" if colouring is None else colouring.title
    if colouring is not None and title and title != data.label:
        facts.append(_colour_fact(colouring, index))
    facts.append(remark)
    values = _main_values(data, index, title)
    lines = (who, facts, _other_cells(data, index, title), values[:2], values[2:])
    return "\n".join(
        ", ".join(map(_on_one_line, filter(None, each))) for each in lines if any(each)
    )


def _on_one_line(text: str) -> str:
    text = " ".join(text[: 4 * _LONGEST_TEXT].split())
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _numbered(data: Dataset, index: int) -> str:
    if data.photograph is not None and is_photograph(data):
        row, column = divmod(int(data.ids[index]), data.photograph.columns)
        return f"row {row + 1:,}, column {column + 1:,}"
    return f"{'point' if data.pictures is None else 'picture'} {data.ids[index] + 1:,}"


def _colour_fact(colouring: Colouring, index: int) -> str:
    if colouring.values is not None:
        value = float(colouring.values[index])
        return f"{colouring.title} = {number(value, 4) if value == value else 'none'}"
    if colouring.codes is None:
        return ""
    code = colouring.codes[index]
    name = next((entry.name for entry in colouring.entries if entry.code == code), "")
    return name and f"{colouring.title}: {name}"


def _main_values(data: Dataset, index: int, said: str) -> list[str]:
    """One pixel's brightness or one context's count would say nothing."""
    if data.points is None or data.kind != "points" or is_sparse(data.points):
        return []
    row = int(data.ids[index])
    if data.table and row < len(data.table) and not all(each.is_plain for each in data.sources):
        # The file's own cell says more than its logarithm, or a category's 0 or 1.
        columns = dict.fromkeys(each.column for each in data.sources if each.column.header != said)
        return [f"{each.header} = {each.cell(row)}" for each in islice(columns, _MOST_VALUES)]
    first = zip(data.features[: _MOST_VALUES + 1], data.points[index], strict=False)
    return [f"{name} = {number(value, 4)}" for name, value in first if name != said][:_MOST_VALUES]


def _other_cells(data: Dataset, index: int, said: str) -> list[str]:
    """From the first columns that are no features, which often say who a row is."""
    row = int(data.ids[index])
    if data.table is None or data.points is None or row >= len(data.table):
        return []
    name = "" if data.names is None else str(data.names[index])
    known = {*(each.column.header for each in data.sources), *data.features, data.label, said}
    cells = (
        (each.header, each.cell(row)) for each in data.table.columns if each.header not in known
    )
    telling = (f"{header}: {cell}" for header, cell in cells if cell.strip() not in ("", name))
    return list(islice(telling, _MOST_CELLS))


def paint_rings(painter: QPainter, centres: Floats, radius: float, colour: str) -> None:
    """On a wider ring of the background, so that they stand out in any crowd."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for ink, width in ((theme.active().card, 4), (colour, 1.8)):
        painter.setPen(QPen(QColor(ink), width))
        for x, y in centres.tolist():
            painter.drawEllipse(QPointF(x, y), radius, radius)


def paint_picture(
    painter: QPainter, transform: PixelTransform, data: Dataset, index: int, centre: QPointF
) -> None:
    """Beside a node that is a picture."""
    if data.pictures is None:
        return
    size = thumbnail_size(data.pictures, min(max(transform.height / 3, 40), 120))
    left = centre.x() + 14 if centre.x() < transform.width / 2 else centre.x() - 14 - size.width()
    top = max(min(centre.y() - size.height() / 2, transform.height - size.height() - 2), 2)
    box = QRectF(QPointF(left, top), size)
    paint_thumbnail(painter, box, data.pictures[index], QColor(theme.active().text))
