"""Brings widgets in line with the theme: its colours, and its scale, which presenting raises."""

from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QProgressBar, QWidget

from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.plots.legend import Legend
from lapviz.ui.style import theme

_SIZED_BY_THE_STYLE_SHEET = (QAbstractButton, QComboBox, QLineEdit, QProgressBar)


def fit_to_theme(root: QWidget) -> None:
    """Widgets are built at scale 1, so a fixed size is multiplied here."""
    scale = theme.active().scale
    for widget in root.findChildren(QWidget):
        if isinstance(widget, Canvas | Legend):
            widget.apply_theme()
        if scale != (widget.property("scale") or 1.0) and not isinstance(widget, Legend):
            _resize(widget, scale)


def magnify_width(canvas: Canvas) -> None:
    """For a canvas that has just fixed its own width, at scale 1 as it paints."""
    canvas.setProperty("plainWidth", canvas.minimumWidth())
    _resize(canvas, theme.active().scale)


def _resize(widget: QWidget, scale: float) -> None:
    if widget.property("scale") is None:
        least, most = widget.minimumSize(), widget.maximumSize()
        styled = isinstance(widget, _SIZED_BY_THE_STYLE_SHEET)
        widget.setProperty("plainWidth", least.width() == most.width() and least.width())
        widget.setProperty(
            "plainHeight", not styled and least.height() == most.height() and least.height()
        )
        if isinstance(widget, Canvas) and least.height() < most.height():
            widget.setProperty("plainLeast", least.height())
    widget.setProperty("scale", scale)
    if least_height := widget.property("plainLeast"):
        widget.setMinimumHeight(round(least_height * scale))
    if width := widget.property("plainWidth"):
        widget.setFixedWidth(round(width * scale))
    if height := widget.property("plainHeight"):
        widget.setFixedHeight(round(height * scale))
