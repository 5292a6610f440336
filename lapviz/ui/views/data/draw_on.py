"""The one choice of where the nodes lie, in every panel that draws them on the data."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.node_positions import GRAPH_BASES, NodePositions
from lapviz.ui.panel.panel import Panel
from lapviz.ui.state.view_options import checked
from lapviz.ui.views.data.toolbar import Toolbar
from lapviz.ui.widgets.controls import Button, Choice

_MOST_AXES = 500
_PLACING_NOTHING = ("lasso", "eraser")


class DrawOn(QObject):
    def __init__(self, panel: Panel, tools: Toolbar) -> None:
        super().__init__(panel)
        self._live, self._document, self._tools = panel.live, panel.document, tools
        tip = "Where the nodes lie in the panels. It changes no result."
        self.basis = Choice("Draw on", tip)
        self.x, self.y = Choice("Horizontal axis", tip), Choice("Vertical axis", tip)
        self.again = Button(
            "Redraw",
            "Places hold still while settings change. Take them from the present graph.",
        )
        self.row = panel.add_options("Draw on", self.basis, self.x, self.y, self.again, None)
        self.basis.chosen.connect(self._choose_basis)
        self.x.chosen.connect(self._choose_axes)
        self.y.chosen.connect(self._choose_axes)
        self.again.clicked.connect(self._live.draw_again)
        for name, button in tools.buttons.items():
            button.toggled.connect(partial(self._follow_tool, name))
        panel.remember_value("axes", self._saved, self._put)
        self._show_parts("")

    def show_places(self, data: Dataset, node_positions: NodePositions) -> None:
        width = len(data.features) if data.layout is None and data.points is not None else 0
        options = {"data": "Columns" if width else "Layout"}
        if width > 2:
            options = {"columns": "Columns", "components": "Principal components"}
        if width == 3:
            options = {"data": "All three, turning", **options}
        self.basis.set_options({**options, "map": "Map", "eigenmap": "Eigenmap"})
        basis = node_positions.basis
        if node_positions.solid is not None or not self.basis.offers(basis):
            basis = "data"
        self.basis.set_value(basis)
        named = dict(enumerate(data.features[:_MOST_AXES]))
        for choice, column in zip((self.x, self.y), node_positions.columns or (0, 1), strict=True):
            choice.set_options(named)
            choice.set_value(column)
        self._show_parts(basis)

    def _show_parts(self, basis: str) -> None:
        self.x.setVisible(basis == "columns")
        self.y.setVisible(basis == "columns")
        self.again.setVisible(basis in GRAPH_BASES)

    def _choose_basis(self, basis: Any) -> None:
        if basis in GRAPH_BASES:
            self._tools.use("lasso")
        if basis == "columns":
            self._choose_axes()
        else:
            self._live.draw_on(basis)

    def _choose_axes(self) -> None:
        x, y = self.x.value, self.y.value
        if x == y and self.sender() is self.x:
            y = 0 if x else 1
        self._live.draw_on((x, y))

    def _follow_tool(self, name: str, chosen: bool) -> None:
        """A tool that puts nodes somewhere works on the data's own places."""
        if chosen and name not in _PLACING_NOTHING and self._live.request.columns in GRAPH_BASES:
            self._live.draw_on(None)

    def _saved(self) -> object:
        columns = self._live.request.columns
        return [index + 1 for index in columns] if isinstance(columns, tuple) else columns

    def _put(self, axes: Any) -> None:
        if axes not in (None, "data", "components", *GRAPH_BASES):
            x, y = (int(checked(each, 1, len(self._document.data.features))) - 1 for each in axes)
            axes = x, y
        self._live.draw_on(axes)
