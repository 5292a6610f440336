"""One sheet on what the panels show, and one on what the mouse and keys do."""

from collections.abc import Iterator
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QMenuBar, QTextBrowser, QVBoxLayout, QWidget

from lapviz.ui.style.formulas import typeset
from lapviz.ui.view_list import VIEWS
from lapviz.ui.views.data.toolbar import TOOLS
from lapviz.ui.widgets.actions import native_keys

_NOTATION = (
    "$W$ holds the edge weights, $D$ has each node's degree (the sum of its weights) on its "
    "diagonal, and $L = D − W$ is the graph Laplacian. A panel's title opens the other views of "
    "its step. Rest the mouse on any control to read what it does, or start with the Lessons menu."
)
_NATIVE = QKeySequence.SequenceFormat.NativeText
_SHIFT, _CONTROL = (native_keys(f"{key}+A").rstrip("+A") for key in ("Shift", "Ctrl"))
_MOUSE = {
    "Point": "Marks the same node in every panel",
    "Drag": "Selects nodes in every panel, or turns 3-D data",
    f"Drag with {_SHIFT} or {_CONTROL}": "Adds to the selection",
    "Click in a legend": "Selects that group; a drag along a colour bar selects a range",
    "Wheel": "Zooms",
    "Right or middle drag": "Pans",
    "Double click": "Fits the plot to its points",
    "Right click a cell": "In Explore's table, selects the rows with that value",
}
_OTHER_KEYS = {
    "Tab": "Goes from control to control; Space presses it, and the arrows change it",
    "1 to 6": "Shows or hides a step's panel",
}


class HelpSheet(QDialog):
    def __init__(self, window: QWidget, title: str, html: str) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QTextBrowser()
        self.text.setAccessibleName(title)
        self.text.setHtml(html)
        QVBoxLayout(self).addWidget(self.text)
        self.resize(780, 620)


def show_panels(window: QWidget) -> None:
    panels = {f"{view.step or ''} {view.title}": view.about for view in VIEWS.values()}
    html = f"<p>{typeset(_NOTATION)}</p>{_table('Panels', panels)}"
    HelpSheet(window, "Using lapviz", html).show()


def show_shortcuts(window: QWidget, bar: QMenuBar) -> None:
    """The menus' keys are read from the menus, so the list can't fall behind them."""
    menus = [each for action in bar.actions() if isinstance(each := action.menu(), QMenu)]
    left = [_table(_plain(menu.title()), dict(_keys(menu))) for menu in menus]
    tools = {key: title for title, key, _ in TOOLS.values()}
    right = [_table("Mouse", _MOUSE), _table("Drawing", tools), _table("Also", _OTHER_KEYS)]
    columns = "".join(f'<td width="50%">{"".join(side)}</td>' for side in (left, right))
    HelpSheet(window, "Mouse and keys", f'<table width="100%"><tr>{columns}</tr></table>').show()


def _keys(menu: QMenu, prefix: str = "") -> Iterator[tuple[str, str]]:
    for action in menu.actions():
        if isinstance(inner := action.menu(), QMenu):
            yield from _keys(inner, f"{_plain(inner.title())}: ")
        elif keys := [key.toString(_NATIVE) for key in action.shortcuts() if not key.isEmpty()]:
            yield " or ".join(keys[:2]), prefix + _plain(action.text())


def _plain(entry: str) -> str:
    return entry.replace("&", "").rstrip("…")


def _table(title: str, rows: dict[str, str]) -> str:
    cells = (
        f'<tr><td width="150"><b>{escape(key)}</b></td><td>{escape(text)}</td></tr>'
        for key, text in rows.items()
    )
    return f'<h3>{title}</h3><table cellpadding="3">{"".join(cells)}</table>' if rows else ""
