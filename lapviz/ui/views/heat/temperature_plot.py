"""The nodes coloured by temperature, where a click or a brush sets the start."""

from collections.abc import Callable

from PySide6.QtGui import QPainter

from lapviz.base.arrays import Floats
from lapviz.ui.painting.label_placement import place_names
from lapviz.ui.painting.labels import FEW, short_names, write_haloed
from lapviz.ui.painting.paint_recording import PaintRecording
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.mouse_tools import Brush
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.heat_state import HeatState
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

HINTS = {
    "random": "click a node to heat it alone",
    "node": "click another node to start there",
    "painted": "drag to paint heat",
}


def degrees_text(temperature: float) -> str:
    """Three decimals, so that the text keeps its width as it plays."""
    if abs(temperature) >= 100:
        return number(temperature, 2)
    return f"{round(temperature, 3) + 0.0:.3f}".replace("-", "−")


class _HeatBrush(Brush):
    def __init__(self, plot: NodePlot, heat: Callable[[list[int]], None]) -> None:
        super().__init__(plot)
        self._heat = heat

    def apply(self, centres: Floats) -> None:
        self._heat(self.touched(centres).tolist())


class TemperaturePlot(DataPlot):
    def __init__(self, name: str, selection: Selection, heat: HeatState) -> None:
        super().__init__(name, selection)
        self.temperatures: Floats | None = None  # written by the nodes, if they are few
        self.written: list[str] = []  # as last painted
        self.complete: Callable[[], None] | None = None  # colours the hidden nodes too
        self.edges.opacity = 0.6
        self._heat, self._brush = heat, _HeatBrush(self, heat.paint)
        self.node_clicked.connect(heat.heat_node)
        heat.changed.connect(self._choose_tool)
        self._choose_tool()

    def _choose_tool(self) -> None:
        self.use_tool(self._brush if self._heat.start == "painted" else None)

    def paint_graph(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.complete and isinstance(painter, PaintRecording):  # a figure shows more of them
            self.complete()
        super().paint_graph(painter, transform)

    def paint_labels(self, painter: QPainter, transform: PixelTransform) -> None:
        self.written = []
        if self.data is None or self.temperatures is None or len(self.data) > FEW:
            super().paint_labels(painter, transform)
            return
        metrics = painter.fontMetrics()
        texts = [degrees_text(value) for value in self.temperatures.tolist()]
        if self.data.names is not None:
            names = short_names(metrics, self.data, range(len(texts)), 42)
            texts = [f"{name}: {text}" for name, text in zip(names, texts, strict=True)]
        radius = self.points.radius(transform) + 1
        positions, edges = self.points.positions, self.edges.edges
        for box, text in place_names(metrics, transform, texts, positions, radius, edges):
            write_haloed(painter, box, text, theme.active().text)
            self.written.append(text)
