"""One sheet on what the panels show and what the mouse and keys do."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout

from lapviz.ui.views import VIEWS

if TYPE_CHECKING:
    from lapviz.ui.window import Window

_NOTATION = (
    "W holds the edge weights, D has each node's degree (the sum of its weights) on its diagonal, "
    "and L = D − W is the graph Laplacian. Rest the mouse on any control to read what it does."
)
_MOUSE_AND_KEYS = {
    "Point": "Marks the same node in every panel",
    "Drag, or Shift-drag with any tool": "Selects nodes in every panel",
    "Wheel, right-drag, double click": "Zooms, pans, fits again",
    "S, P, B, M, E": "Select, pen, spray brush, move, eraser",
    "G": "Switches between the ordinary and generalized constraint",
    "Space, full stop, R": "Plays, steps, resets the heat",
    "Ctrl+1 to Ctrl+6": "Enlarges a panel, and back",
    "Esc": "Cancels work, deselects, or shows all panels",
}


class HelpSheet(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Using lapviz")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        panels = {f"{view.step or ''} {view.title}": view.about for view in VIEWS.values()}
        self.text = QTextBrowser()
        self.text.setHtml(
            f"<p>{_NOTATION}</p><h3>Panels</h3>{_table(panels)}"
            f"<h3>Mouse and keys</h3>{_table(_MOUSE_AND_KEYS)}"
        )
        QVBoxLayout(self).addWidget(self.text)
        self.resize(760, 600)


def _table(rows: dict[str, str]) -> str:
    cells = (
        f"<tr><td><nobr><b>{escape(key)}</b></nobr></td><td>{escape(text)}</td></tr>"
        for key, text in rows.items()
    )
    return f'<table cellpadding="4">{"".join(cells)}</table>'
