"""Line icons, drawn in the theme's colours at any scale."""

from functools import cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from lapviz.ui.style import theme

# SVG path data on a 16 × 16 grid.
_OUTLINES = {
    "lasso": "M5 10.3C3.2 9.6 2 8.4 2 6.8 2 4.6 4.7 3 8 3s6 1.6 6 3.8-2.7 4-6 4"
    "C6 10.8 5 10 4.5 11s1 2-.5 3",
    "pen": "M2.5 13.5l.8-3.3 7.7-7.7 2.5 2.5-7.7 7.7zM9.5 4l2.5 2.5",
    "spray": "M3 7h5v7h-5zM4.5 7v-2.5h2v2.5M9.5 4.5h.1M11.5 3h.1M11.5 6h.1"
    "M13.8 1.8h.1M13.8 4.5h.1M13.8 7.2h.1",
    "move": "M8 1.5v13M1.5 8h13M6.2 3.3l1.8-1.8 1.8 1.8M6.2 12.7l1.8 1.8 1.8-1.8"
    "M3.3 6.2l-1.8 1.8 1.8 1.8M12.7 6.2l1.8 1.8-1.8 1.8",
    "eraser": "M5.5 13.5l-3.5-3.5 7.5-7.5 4.5 4.5-6.5 6.5zM5.5 6.5l4.5 4.5M7 13.5h7",
    "play": "M4.5 3l8.5 5-8.5 5z",
    "pause": "M4.5 3h1.5v10h-1.5zM10 3h1.5v10h-1.5z",
    "step": "M3.5 3.5l6.5 4.5-6.5 4.5zM12.5 3.5v9",
    "reset": "M12.5 3.5l-6.5 4.5 6.5 4.5zM3.5 3.5v9",
    "sweep": "M2 2.5v11h12M4.5 10.5l3-5.5 2.5 3.5 3.5-4",
    "options": "M2 4.5h6M12 4.5h2M10 2.5v4M2 11.5h2M8 11.5h6M6 9.5v4",
    "enlarge": "M9.5 2.5h4v4M13.5 2.5l-4 4M6.5 13.5h-4v-4M2.5 13.5l4-4",
    "shrink": "M13.5 6.5h-4v-4M9.5 6.5l4-4M2.5 9.5h4v4M6.5 9.5l-4 4",
    "node": "M6.5 6.5a3 3 0 1 0 0 6a3 3 0 1 0 0-6M12 1.5v5M9.5 4h5",
    "edge": "M3.5 10.5a2 2 0 1 0 0 4a2 2 0 1 0 0-4M12.5 1.5a2 2 0 1 0 0 4a2 2 0 1 0 0-4M5 11l6-6",
    "scissors": "M4 10a2 2 0 1 0 0 4a2 2 0 1 0 0-4M12 10a2 2 0 1 0 0 4a2 2 0 1 0 0-4"
    "M5.2 10.3L11.5 2M10.8 10.3L4.5 2",
    "text": "M3 4.5v-1.5h10v1.5M8 3v10M6 13h4",
    "path": "M2 12C4 3 7 4 8 8s4 4 6-4M11.5 5l2.5-1.2 .8 2.6",
    "back": "M10 3l-5 5 5 5",
    "forward": "M6 3l5 5-5 5",
    "close": "M4 4l8 8M12 4l-8 8",
    "chevron": "M5 6.5l3 3 3-3",
}  # fmt: skip


@cache
def _drawing(name: str, colour: str) -> bytes:
    return (
        f'<svg viewBox="0 0 16 16"><path d="{_OUTLINES[name]}" fill="none" stroke="{colour}" '
        'stroke-width="1.4" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    ).encode()


def paint_icon(painter: QPainter, name: str, colour: str, area: QRectF) -> None:
    side = 16 * theme.active().scale
    square = QRectF(0, 0, side, side)
    square.moveCenter(area.center())
    QSvgRenderer(_drawing(name, colour)).render(painter, square)


def window_icon() -> QIcon:
    """Three joined nodes, from hot to cold."""
    drawing = (
        b'<svg viewBox="0 0 16 16"><path d="M3.5 12L8 4l4.5 8z" fill="none" stroke="#7d8696"/>'
        b'<circle cx="8" cy="4" r="3" fill="#f0ab1f"/><circle cx="3.5" cy="12" r="3" '
        b'fill="#cc4778"/><circle cx="12.5" cy="12" r="3" fill="#2a62d4"/></svg>'
    )
    pixmap = QPixmap(128, 128)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(drawing).render(painter)
    return QIcon(pixmap)
