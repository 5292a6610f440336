"""Draws the window, or one panel, into a picture file without a display."""

from PySide6.QtCore import QBuffer, QEventLoop, QPoint, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from lapviz.spectral.errors import InputError
from lapviz.ui import theme
from lapviz.ui.app import application
from lapviz.ui.document import State
from lapviz.ui.views import VIEWS
from lapviz.ui.window import Window

# A picture is laid out at about this size and then magnified, so its text stays legible.
_WINDOW_SIZE = QSize(1366, 720)
_PANEL_SIZE = QSize(640, 420)
_HEAT_POSITION = 0.6


def render_png(state: State, panel_name: str | None, width: int, height: int) -> bytes:
    application()
    window = Window(state)
    try:
        window.apply_theme(theme.LIGHT.name)
        subject, least = _subject(window, panel_name)
        scale = min(width / least.width(), height / least.height())
        subject.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        subject.setFixedSize(int(width / scale + 0.99), int(height / scale + 0.99))
        subject.show()
        _settle(window)
        window.bench.heat.clock.seek(_HEAT_POSITION)
        image = QImage(width, height, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        # Twice: captions learn from the first pass what was drawn.
        for _ in range(2):
            application().processEvents()
            image.fill(theme.active().card)
            with QPainter(image) as painter:
                subject.render(painter, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
    finally:
        window.close()
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _subject(window: Window, panel_name: str | None) -> tuple[QWidget, QSize]:
    if panel_name is None:
        return window, _WINDOW_SIZE
    if panel_name not in VIEWS:
        raise InputError(f"There is no panel {panel_name!r}. Choose from {', '.join(VIEWS)}.")
    if reason := VIEWS[panel_name].unsuited(window.bench.document.data):
        raise InputError(f"The {panel_name} panel can't show this. {reason}")
    window.board.arrange([panel_name])
    panel = window.board.panel(panel_name)
    panel.hide_controls()
    panel.setParent(window, Qt.WindowType.Window)
    panel.setStyleSheet("QFrame#card { border: none; }")
    return panel, _PANEL_SIZE


def _settle(window: Window) -> None:
    while window.busy or window.board.embedding.plot.gliding:
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    if window.bench.live.failure:
        raise window.bench.live.failure
