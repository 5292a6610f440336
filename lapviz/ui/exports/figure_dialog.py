"""Asks for a figure's title and size."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from lapviz.ui.exports.figure import FigureOptions
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Segments, explain, muted, row

_UNITS = {
    "cm": ("cm", "The size on paper. A PNG gets 300 pixels to the inch, or more."),
    "px": ("pixels", "The size of a PNG or an SVG. A PDF keeps to a width that fits A4."),
}
_WIDTHS = {"cm": (2, 60), "px": (100, 8000)}


class FigureDialog(QDialog):
    """Width and height go together, since the figure has the shape of what is on the screen."""

    def __init__(self, parent: QWidget, usual: FigureOptions, aspect: float) -> None:
        """`aspect` is height over width."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Export figure")
        self._aspect, self._widths = aspect, {"cm": usual.width, "px": float(usual.pixels)}
        self.title = QLineEdit(usual.title, maxLength=200, placeholderText="None")
        self.title.selectAll()
        self.across, self.down, self.unit = QDoubleSpinBox(), QDoubleSpinBox(), Segments(_UNITS)
        for box, name in ((self.across, "Width"), (self.down, "Height")):
            explain(box, name, f"{name} of the figure")
            box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        colours = theme.active()
        self.setStyleSheet(
            f"QDoubleSpinBox {{ background: {colours.control}; border: 1px solid {colours.border};"
            f" border-radius: 5px; padding: 2px; }}"
            f"QDoubleSpinBox:focus {{ border-color: {colours.accent}; }}"
        )
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Save | standard.Cancel)
        self.buttons.button(standard.Save).setText("&Save…")
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("Size", row(self.across, "×", self.down, self.unit, None))
        form.addRow(muted("The figure has the shape that it has on the screen."))
        form.addRow(self.buttons)
        self.across.valueChanged.connect(self._take_width)
        self.down.valueChanged.connect(self._take_height)
        self.unit.chosen.connect(self._show_unit)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._show_unit()

    @property
    def options(self) -> FigureOptions:
        return FigureOptions(self.title.text().strip(), self.across.value(), self.unit.value)

    def _show_unit(self) -> None:
        unit = self.unit.value
        least, most = _WIDTHS[unit]
        for box, factor in ((self.across, 1.0), (self.down, self._aspect)):
            box.blockSignals(True)
            box.setDecimals(1 if unit == "cm" else 0)
            box.setRange(least * factor, most * factor)
            box.setValue(self._widths[unit] * factor)
            box.blockSignals(False)

    def _take_width(self, width: float) -> None:
        self._follow(width, self.down, self._aspect)

    def _take_height(self, height: float) -> None:
        self._follow(height / self._aspect, self.across, 1.0)

    def _follow(self, width: float, other: QDoubleSpinBox, factor: float) -> None:
        self._widths[self.unit.value] = width
        other.blockSignals(True)
        other.setValue(width * factor)
        other.blockSignals(False)
