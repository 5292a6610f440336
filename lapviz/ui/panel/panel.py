"""The card that every panel is built on."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from lapviz.analysis.model.memo import same_objects
from lapviz.base.monitor import Cancelled
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.panel.heading import Heading
from lapviz.ui.panel.legend_link import LegendLink
from lapviz.ui.plots.legend import Legend
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.view_options import checked
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.view_list import View
from lapviz.ui.widgets.actions import native_keys
from lapviz.ui.widgets.controls import Button, Caption, Choice, IconButton, Segments, row
from lapviz.ui.widgets.sliders import NumberControl

# A picture is dimmed, with a message, once it has been out of date for this long.
_GRACE_SECONDS = 0.5
# A panel this large at scale 1 has larger type in its plots, and so has any panel when presenting.
_ROOMY = (1000, 560)
_TYPE_GROWTH = 1.3

Control = Choice | Segments | NumberControl


class Panel(QFrame):
    """A header, the main controls, a drawer with the rest, the pictures and a caption."""

    plot: Canvas  # the main picture
    shows_samples = False  # whether a sample of the points makes it a fair provisional picture

    enlarge_toggled = Signal()
    redrawn = Signal()

    def __init__(self, window_state: WindowState, view: View, parent: QWidget) -> None:
        super().__init__(parent)
        self.view, self.name, self.title = view, view.name, view.title
        self.active = False  # whether it has a place in the grid; if not, it costs nothing
        self.window_state, self.document, self.live = (
            window_state,
            window_state.document,
            window_state.live,
        )
        self.setObjectName("card")
        self.setAccessibleName(self.title)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(340, 250)
        self.controls: dict[str, Control] = {}  # by the setting each one changes
        self.landmarks: dict[str, QWidget] = {}  # what a lesson can point at, besides `controls`
        self._asked: set[type[Query[Any]]] = set()
        self.drawn: Snapshot | None = None
        self._drawn_parts: tuple[object, ...] = ()
        self._fresh_at = 0.0
        self.legend = Legend()
        self.caption = Caption()
        self.options_button = IconButton("options", "More options", "More options", checkable=True)
        key = f" ({native_keys(f'Ctrl+{view.step}')})" if view.step else ""
        self.enlarge_button = IconButton(
            "enlarge", "Enlarge", f"Fill the window with this panel, or go back{key}"
        )
        self._lay_out()
        self.build()
        self.landmarks.update(plot=self.plot, caption=self.caption, heading=self.heading)
        self.remember("options", self.options_button)
        self._canvases: list[Canvas] = self.findChildren(Canvas)
        self._node_plots: list[NodePlot] = self.findChildren(NodePlot)
        self._legend_links = [
            LegendLink(each, self._node_plots, window_state) for each in self.findChildren(Legend)
        ]
        self.options_button.toggled.connect(self._drawer.setVisible)
        self.enlarge_button.clicked.connect(self.enlarge_toggled)
        window_state.data_replaced.connect(self.start_over)
        self.document.changed.connect(self._follow_document)
        self.live.updated.connect(self._follow_analysis)
        window_state.cluster_names.changed.connect(self._follow_analysis)
        window_state.complained.connect(self._follow_document)

    # What each panel supplies

    def build(self) -> None:
        raise NotImplementedError

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        """What the panel draws. It waits while one is None, and redraws when one is replaced."""
        raise NotImplementedError

    def draw(self, snapshot: Snapshot) -> None:
        raise NotImplementedError

    def queries(self) -> tuple[Query[Any], ...]:
        """The work it needs beyond the result. Asked for only while the panel is on show."""
        return ()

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
        for plot in self._node_plots:
            plot.clear_nodes()
        self.legend.describe(None)
        self.caption.set_text("")

    # Building

    def bind(self, setting: str, control: Control) -> None:
        self.controls[setting] = control
        signal = control.changed if isinstance(control, NumberControl) else control.chosen
        signal.connect(partial(self._set, setting))

    def remember(self, key: str, control: Control | Button) -> None:
        """Make a view option part of the saved view. Restoring it acts as the user would."""
        self.landmarks[key] = control
        if isinstance(control, Button):
            self.remember_value(key, control.isChecked, lambda on: control.setChecked(on is True))
        else:
            self.remember_value(key, lambda: control.value, partial(_operate, control))

    def remember_value(
        self, key: str, get: Callable[[], Any], put: Callable[[Any], object], late: bool = False
    ) -> None:
        """See `ViewOptions.keep`."""
        self.window_state.view_options.keep(f"{self.name}.{key}", get, put, late)

    def add_to_header(self, *parts: QWidget | str | None) -> None:
        self._header_controls.layout().addWidget(row(*parts))  # type: ignore[union-attr]

    def add_controls(self, *parts: QWidget | str | None) -> QWidget:
        line = row(*parts)
        self._main.addWidget(line)
        self._controls_area.show()
        return line

    def add_options(self, *parts: QWidget | str | None) -> QWidget:
        line = row(*parts)
        self._drawer.layout().addWidget(line)  # type: ignore[union-attr]
        self.options_button.show()
        return line

    def add_picture(self, plot: QWidget, stretch: int = 1, legend: bool = True) -> None:
        line = QHBoxLayout()
        line.setSpacing(6)
        line.addWidget(plot, 1)
        if legend:
            line.addWidget(self.legend)
        self._pictures.addLayout(line, stretch)

    def add_beneath(self, *parts: QWidget | str | None) -> None:
        only = parts[0] if len(parts) == 1 else None
        self._pictures.addWidget(only if isinstance(only, QWidget) else row(*parts))

    def _set(self, setting: str, value: object, gesture: object = None) -> None:
        self.window_state.set(gesture, **{setting: value})

    def _lay_out(self) -> None:
        badge = QLabel(str(self.view.step or "⇄"), alignment=Qt.AlignmentFlag.AlignCenter)
        badge.setObjectName("step")
        badge.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.heading = Heading(self.view)
        self._header_controls = row()
        self._buttons = row(self.options_button, self.enlarge_button)
        self._buttons.layout().setSpacing(0)  # type: ignore[union-attr]

        self._controls_area = QWidget()
        self._main = QVBoxLayout(self._controls_area)
        self._main.setContentsMargins(0, 0, 0, 0)
        self._main.setSpacing(3)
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
        self._controls_area.hide()
        self.options_button.hide()

    # Showing

    def set_active(self, active: bool) -> None:
        self.active = active
        if active and self.drawn and self.drawn.data.lineage is not self.document.data.lineage:
            self._forget_drawn()
        if active:
            self._follow_document()
            self.refresh()
        else:
            self._renew_queries()

    def _follow_document(self) -> None:
        if self.active:
            self.heading.offer(self.document.data)
            self.show_document()
            self._renew_queries()

    def _follow_analysis(self) -> None:
        if self.active:
            self.refresh()

    def _renew_queries(self) -> None:
        queries = self.queries() if self.active else ()
        kinds = {type(query) for query in queries}
        for kind in self._asked - kinds:
            self.live.withdraw(kind)
        self._asked = kinds
        for query in queries:
            self.live.ask(query)

    @property
    def snapshot(self) -> Snapshot:
        """The one to draw: the provisional one while there is one, or else the exact."""
        preview = self.live.preview
        suits = preview is not None and (self.shows_samples or not preview.sampled)
        return preview if preview and suits else self.live.snapshot

    def refresh(self) -> None:
        snapshot = self.snapshot
        parts = self.parts(snapshot)
        # A panel that has just come on show has no use for data that is on its way out.
        wanted = snapshot.data.lineage is self.document.data.lineage or self.drawn is not None
        ready = wanted and all(part is not None for part in parts)
        if ready:
            parts = (*parts, snapshot.data.names)
            self.drawn = snapshot
            if not same_objects(parts, self._drawn_parts):
                for plot in self._node_plots:
                    plot.sampled = snapshot.sampled
                self.draw(snapshot)
                self._drawn_parts, self._fresh_at = parts, time.monotonic()
                self.redrawn.emit()
        elif self.drawn and (
            self.drawn.data.lineage is not snapshot.data.lineage or not len(snapshot.data)
        ):
            self._forget_drawn()
        self._follow_degrees(snapshot)
        for link in self._legend_links:
            link.name_clusters(self.drawn)
        stands = self.live.is_current and self.live.stands_by(snapshot)
        self._show_message("" if ready and stands else self._why_outdated(snapshot))

    def _follow_degrees(self, snapshot: Snapshot) -> None:
        """They decide which nodes are named first."""
        if snapshot.graph is not None and snapshot.data.names is not None:
            for plot in self._node_plots:
                if plot.names.degrees is not snapshot.graph.degrees:
                    plot.names.degrees = snapshot.graph.degrees
                    plot.redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_type()

    def showEvent(self, event: QShowEvent) -> None:
        self._size_type()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self.isVisible():
            self._size_type()

    def _size_type(self) -> None:
        roomy = self.width() >= _ROOMY[0] and self.height() >= _ROOMY[1]
        growth = _TYPE_GROWTH if roomy or theme.active().contrast > 1 else 1.0
        for canvas in self._canvases:
            canvas.grow_type(growth)
        for link in self._legend_links:
            # When presenting, a wider legend would leave a small panel no picture.
            link.legend.grow_type(growth if roomy and theme.active().scale == 1 else 1.0)

    def _forget_drawn(self) -> None:
        self.drawn, self._drawn_parts = None, ()
        self.clear()

    def redraw(self) -> None:
        """After a change of the panel's own view options."""
        self._drawn_parts = ()
        self._renew_queries()
        self._follow_analysis()

    def _why_outdated(self, snapshot: Snapshot) -> str:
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
        return next((snapshot.refusals[kind] for kind in self._asked & set(snapshot.refusals)), "")

    def _show_message(self, message: str) -> None:
        for plot in self._canvases:
            plot.set_message(message if plot is self.plot or not message else " ")

    def reveal(self, setting: str) -> None:
        """Put the keyboard on a setting's control, opening the drawer if it is in there."""
        self.uncover(setting).setFocus(Qt.FocusReason.ShortcutFocusReason)

    def uncover(self, key: str) -> QWidget:
        """A control or a landmark, with the drawer open if it is in there."""
        widget = self.controls.get(key) or self.landmarks[key]
        if self._drawer.isAncestorOf(widget):
            self.options_button.setChecked(True)
        return widget

    def hide_controls(self) -> None:
        for part in (self._header_controls, self._buttons, self._controls_area, self._drawer):
            part.hide()
        self.heading.setEnabled(False)
        self.caption.hinting = False


def _operate(control: Control, value: Any) -> None:
    if isinstance(control, NumberControl):
        if value is not None or not control.auto.isHidden():
            value = None if value is None else control.within_span(checked(value))
            control.show_setting(value)
            control.changed.emit(value, None)
    elif control.offers(value):
        control.set_value(value)
        control.chosen.emit(control.value)
    elif value is not None:
        raise ValueError(value)
