"""The card that every panel is built on."""

import time
from functools import partial
from typing import ClassVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from lapviz.analysis.memo import same_objects
from lapviz.spectral.monitor import Cancelled
from lapviz.ui.plots.canvas import Canvas
from lapviz.ui.plots.legend import Legend
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.snapshot import Snapshot
from lapviz.ui.widgets.controls import Caption, Choice, IconButton, Segments, explain, row
from lapviz.ui.widgets.sliders import NumberControl
from lapviz.ui.workbench import Workbench

# A picture is veiled once it has been out of date for this long.
_GRACE_SECONDS = 0.5

Control = Choice | Segments | NumberControl


class Panel(QFrame):
    """A header, the main controls, a drawer with the rest, the pictures and a caption."""

    name: ClassVar[str]  # for `lapviz render --panel`
    title: ClassVar[str]
    about: ClassVar[str]

    plot: NodePlot  # the main picture

    enlarge_toggled = Signal()

    def __init__(self, bench: Workbench, step: int) -> None:
        super().__init__()
        self.bench, self.document, self.live = bench, bench.document, bench.live
        self.setObjectName("card")
        self.setAccessibleName(self.title)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(370, 250)
        self.controls: dict[str, Control] = {}  # by the setting each one changes
        self.drawn: Snapshot | None = None
        self._drawn_parts: tuple[object, ...] = ()
        self._fresh_at = 0.0
        self.legend = Legend()
        self.caption = Caption()
        self.options_button = IconButton("options", "More options", "More options", checkable=True)
        self.enlarge_button = IconButton(
            "enlarge", "Enlarge", f"Fill the window with this panel, or go back (Ctrl+{step})"
        )
        self._lay_out(step)
        self.build()
        self._canvases: list[Canvas] = self.findChildren(Canvas)
        self.options_button.toggled.connect(self._drawer.setVisible)
        self.enlarge_button.clicked.connect(self.enlarge_toggled)
        bench.data_replaced.connect(self.start_over)
        self.document.changed.connect(self.show_document)
        self.live.updated.connect(self.refresh)
        bench.complained.connect(self.show_document)
        self.show_document()

    # What each panel supplies

    def build(self) -> None:
        raise NotImplementedError

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        """What the panel draws. It waits while one is None, and redraws when one is replaced."""
        raise NotImplementedError

    def draw(self, snapshot: Snapshot) -> None:
        raise NotImplementedError

    def show_document(self) -> None:
        """Bring the controls in line with the document."""
        for setting, control in self.controls.items():
            value = getattr(self.document.settings, setting)
            if isinstance(control, NumberControl):
                control.show_setting(value)
            else:
                control.set_value(value)

    def start_over(self) -> None:
        """Other data has been opened: forget the choices made for the last."""

    def clear(self) -> None:
        for plot in self.findChildren(NodePlot):
            plot.clear_nodes()
        self.legend.describe(None)
        self.caption.set_text("")

    # Building

    def bind(self, setting: str, control: Control) -> None:
        self.controls[setting] = control
        signal = control.changed if isinstance(control, NumberControl) else control.chosen
        signal.connect(partial(self._set, setting))

    def add_to_header(self, *parts: QWidget | str | None) -> None:
        self._header_controls.layout().addWidget(row(*parts))  # type: ignore[union-attr]

    def add_controls(self, *parts: QWidget | str | None) -> QWidget:
        line = row(*parts)
        self._main.addWidget(line)
        return line

    def add_options(self, *parts: QWidget | str | None) -> QWidget:
        line = row(*parts)
        self._drawer.layout().addWidget(line)  # type: ignore[union-attr]
        return line

    def add_picture(self, plot: QWidget, stretch: int = 1, legend: bool = True) -> None:
        line = QHBoxLayout()
        line.setSpacing(6)
        line.addWidget(plot, 1)
        if legend:
            line.addWidget(self.legend)
        self._pictures.addLayout(line, stretch)

    def add_beneath(self, *parts: QWidget | str | None) -> None:
        self._pictures.addWidget(row(*parts))

    def _set(self, setting: str, value: object, gesture: object = None) -> None:
        self.bench.set(gesture, **{setting: value})

    def _lay_out(self, step: int) -> None:
        badge = QLabel(str(step), alignment=Qt.AlignmentFlag.AlignCenter)
        badge.setObjectName("step")
        badge.setFixedSize(18, 18)
        self.heading = QLabel(self.title)
        self.heading.setObjectName("title")
        explain(self.heading, self.title, self.about)
        self._header_controls = row()
        self._buttons = row(self.options_button, self.enlarge_button)
        self._buttons.layout().setSpacing(0)  # type: ignore[union-attr]

        self._controls_area = QWidget()
        self._main = QVBoxLayout(self._controls_area)
        self._main.setContentsMargins(0, 0, 0, 0)
        self._drawer = QFrame()
        self._drawer.setObjectName("drawer")
        options = QVBoxLayout(self._drawer)
        options.setContentsMargins(0, 0, 0, 5)
        options.setSpacing(3)
        self._drawer.hide()
        self._pictures = QVBoxLayout()
        self._pictures.setSpacing(2)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(9, 5, 7, 4)
        layout.setSpacing(3)
        layout.addWidget(row(badge, self.heading, None, self._header_controls, self._buttons))
        layout.addWidget(self._controls_area)
        layout.addWidget(self._drawer)
        layout.addLayout(self._pictures, 1)
        layout.addWidget(self.caption)

    # Showing

    def refresh(self) -> None:
        snapshot = self.live.snapshot
        parts = self.parts(snapshot)
        ready = all(part is not None for part in parts)
        if ready:
            self.drawn = snapshot
            if not same_objects(parts, self._drawn_parts):
                self.draw(snapshot)
                self._drawn_parts, self._fresh_at = parts, time.monotonic()
        elif self.drawn and (
            self.drawn.data.lineage is not snapshot.data.lineage or not len(snapshot.data)
        ):
            self.drawn, self._drawn_parts = None, ()
            self.clear()
        self._veil("" if ready and self.live.is_current else self._excuse(snapshot))

    def redraw(self) -> None:
        """After a change of the panel's own view options."""
        self._drawn_parts = ()
        self.refresh()

    def _excuse(self, snapshot: Snapshot) -> str:
        live = self.live
        if not len(self.document.data):
            return "No points yet"
        if live.busy:
            waited = time.monotonic() - max(self._fresh_at, live.busy_since)
            return "Working…" if waited > _GRACE_SECONDS else ""
        if isinstance(live.failure, Cancelled):
            return "Cancelled"
        return "No result: see the message below" if live.failure else self.refusal(snapshot)

    def refusal(self, snapshot: Snapshot) -> str:
        """Why a query of this panel got no answer."""
        return ""

    def _veil(self, message: str) -> None:
        for plot in self._canvases:
            plot.set_message(message if plot is self.plot or not message else " ")

    def reveal(self, setting: str) -> None:
        """Put the keyboard on a setting's control, opening the drawer if it is in there."""
        control = self.controls[setting]
        if self._drawer.isAncestorOf(control):
            self.options_button.setChecked(True)
        control.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def hide_controls(self) -> None:
        for part in (self._header_controls, self._buttons, self._controls_area, self._drawer):
            part.hide()
