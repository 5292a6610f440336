"""A ring around the control that a lesson is talking about."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import QEasingCurve, QPoint, QRect, QRectF, Qt, QVariantAnimation
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QWidget

from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.style import theme

_GAP = 4


class Landmarks:
    """What a lesson can point at: "panel.key", or the name of a control outside the panels."""

    def __init__(self, panel_grid: PanelGrid, outside: Mapping[str, QWidget]) -> None:
        self._panel_grid, self._outside = panel_grid, outside

    def find(self, name: str, uncover: bool = False) -> QWidget | None:
        """With `uncover`, the drawer that it is in is opened."""
        owner, _, key = name.partition(".")
        if owner not in self._panel_grid.shown:
            return self._outside.get(name)
        panel = self._panel_grid.built[owner]
        widget = {**panel.landmarks, **panel.controls}.get(key)
        return panel.uncover(key) if widget and uncover else widget or panel

    def titles(self, panels: Iterable[str]) -> dict[str, str]:
        titles = {name: _title(name, widget) for name, widget in self._outside.items()}
        for panel in map(self._panel_grid.panel, panels):
            for key, widget in {**panel.controls, **panel.landmarks}.items():
                titles[f"{panel.name}.{key}"] = f"{panel.title}: {_title(key, widget)}"
        return titles


def _title(key: str, widget: QWidget) -> str:
    plain = key.replace("_", " ").replace("-", " ")
    return plain if key == "caption" else widget.accessibleName() or plain


class Spotlight(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.target: QWidget | None = None
        self._pulse = QVariantAnimation(self, startValue=1.0, endValue=1.0, duration=600)
        self._pulse.setKeyValueAt(0.5, 0.15)
        self._pulse.setLoopCount(3)
        self._pulse.setEasingCurve(QEasingCurve.Type.InOutSine)
        self._pulse.valueChanged.connect(self._fade)
        self._opacity = 1.0
        self.hide()

    def point_at(self, target: QWidget | None) -> None:
        self.target = target
        self._pulse.stop()
        if target is not None:
            self._pulse.start()
        self.follow()

    def follow(self) -> None:
        target, parent = self.target, self.parentWidget()
        self.setVisible(target is not None and target.isVisible())
        if target is None or parent is None or self.isHidden():
            return
        area = QRect(target.mapTo(parent, QPoint()), target.size())
        area.adjust(-_GAP, -_GAP, _GAP, _GAP)
        if area != self.geometry():
            self.setGeometry(area)
            # Only the ring, or each frame of the plot inside would have to be blended with it.
            inside = self.rect().adjusted(_GAP + 2, _GAP + 2, -_GAP - 2, -_GAP - 2)
            self.setMask(QRegion(self.rect()) - QRegion(inside))
        self.raise_()

    def _fade(self, opacity: float) -> None:
        self._opacity = opacity
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.faded(theme.active().spotlight, self._opacity), 2.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.5, 1.5, -1.5, -1.5), 7, 7)
