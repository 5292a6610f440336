"""What the heat views have in common: the equation, the start, the capacity and the transport."""

from typing import cast

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QLineEdit, QWidget

from lapviz.base.errors import InputError
from lapviz.ui.compute.queries import Heat
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.stepper import PlayButton
from lapviz.ui.state.heat_clock import Player
from lapviz.ui.state.heat_state import SPEEDS, STARTS
from lapviz.ui.state.view_options import checked
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.widgets.controls import Button, Choice, IconButton, Segments, explain
from lapviz.ui.widgets.sliders import FINE_STEPS, Slider

_CAPACITIES = {
    "unit": (
        "Unit",
        "Every node warms equally easily: ḣ = −Lh. Σhᵢ is conserved, and u₂ fades last.",
    ),
    "degree": (
        "Degree",
        "A node takes as much heat to warm as its degree: Dḣ = −Lh. Σdᵢhᵢ is conserved, and w₂ "
        "fades last.",
    ),
}

_TIME_AXES = {
    "linear": ("Linear", "Equal times take equal room."),
    "log": ("Log", "As on the slider: the fast beginning gets as much room as the slow end."),
}


class _Equation(QLabel):
    """Draws the dot of ḣ itself: at this size, fonts lose it in the letter's stem."""

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, colour = self.fontMetrics(), QColor(theme.active().muted)
        baseline = (self.height() + metrics.ascent() - metrics.descent()) // 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour)
            painter.drawText(0, baseline, self.text().replace("ḣ", "h"))
            before, dotted, _ = self.text().partition("ḣ")
            if dotted:
                x = metrics.horizontalAdvance(before) + 0.65 * metrics.horizontalAdvance("h")
                radius = metrics.ascent() / 9
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colour)
                painter.drawEllipse(QPointF(x, baseline - 0.95 * metrics.ascent()), radius, radius)


class HeatView(Panel):
    """Subclasses lay out the controls that are made here."""

    equations = ("ḣ = −Lh", "Dḣ = −Lh")  # with unit and with degree capacity

    def build_shared(self, player: Player) -> None:
        self.heat = heat = self.window_state.heat
        self.equation = _Equation()
        header = cast(QBoxLayout, cast(QWidget, self.heading.parentWidget()).layout())
        header.insertWidget(header.indexOf(self.heading) + 1, self.equation)
        self.reset_button = IconButton("reset", "Reset", "Back to the start (R)")
        self.play_button = PlayButton("Play or pause (Space)")
        self.step_button = IconButton("step", "Step", "One step forward (.)")
        self.reset_button.clicked.connect(player.reset)
        self.play_button.clicked.connect(player.toggle)
        self.step_button.clicked.connect(player.step)
        self.speed = Choice("Speed", "How fast it plays.", SPEEDS)
        self.speed.chosen.connect(heat.set_speed)
        self.start = Choice(
            "Start from",
            "The temperatures at t = 0: random, 1 on a node you click, or 1 wherever you paint.",
            STARTS,
        )
        self.start.chosen.connect(heat.begin)
        self.capacity = Segments(_CAPACITIES)
        self.capacity.chosen.connect(heat.set_capacity)
        self.again_button = Button(
            "New start", "Other random temperatures, another node, or wipe the paint."
        )
        self.again_button.clicked.connect(self._start_again)
        self.add_options("Heat capacity", self.capacity, None, self.again_button)
        self.landmarks.update(
            equation=self.equation,
            reset=self.reset_button,
            play=self.play_button,
            step=self.step_button,
            speed=self.speed,
            start=self.start,
            capacity=self.capacity,
        )
        heat.changed.connect(self._follow_heat)

    @property
    def by_degree(self) -> bool:
        return self.heat.capacity == "degree"

    @property
    def letters(self) -> tuple[str, str]:
        """Those of the eigenvectors and the eigenvalues that go with the capacity."""
        return ("w", "λ") if self.by_degree else ("u", "γ")

    def show_document(self) -> None:
        super().show_document()
        self.equation.setText(self.equations[self.by_degree])
        explain(self.equation, "Equation", _CAPACITIES[self.heat.capacity][1])
        self.start.set_value(self.heat.start)
        self.capacity.set_value(self.heat.capacity)
        self.speed.set_value(self.heat.clock.speed)

    def refresh(self) -> None:
        super().refresh()
        if self.drawn and self.refusal(self.live.snapshot):
            # Figures of an earlier graph would contradict the message over the plot.
            self.drawn, self._drawn_parts = None, ()
            self.clear()

    def _start_again(self) -> None:
        self.heat.begin(self.heat.start)

    def _follow_heat(self) -> None:
        if self.active:
            self.show_document()
            self.redraw()


class FlowView(HeatView):
    """A view of the continuous flow, at the time of the shared clock."""

    shows_all_times = True

    def draw_moment(self, snapshot: Snapshot) -> None:
        """What changes with the time. `snapshot` has been through `draw`."""
        raise NotImplementedError

    def build_transport(self) -> None:
        self.clock = clock = self.window_state.clock
        self.build_shared(clock)
        self.time_slider = Slider(
            "Time", "Time, on a logarithmic scale from the fastest mode's life to the slowest's."
        )
        self.time_slider.moved.connect(self._slide)
        self.box = QLineEdit(alignment=Qt.AlignmentFlag.AlignCenter)
        explain(self.box, "Time t", "Type a time to go straight to it.")
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000000") + 8)
        self.box.editingFinished.connect(self._take_typed_time)
        self.box.returnPressed.connect(self.box.clearFocus)
        buttons = self.reset_button, self.play_button, self.step_button
        self.add_controls(*buttons, "t", self.time_slider, self.box, self.speed)
        self.add_to_header(self.start)
        self.landmarks.update(time=self.time_slider, time_box=self.box)
        clock.moved.connect(self.follow_clock)
        clock.playing_changed.connect(self._follow_playing)

    def add_time_axis(self, default: str) -> None:
        self.time_axis = Segments(_TIME_AXES)
        self.time_axis.set_value(default)
        self.time_axis.chosen.connect(self.redraw)
        self.remember("axis", self.time_axis)
        self.add_options("Time axis", self.time_axis, None)

    def set_active(self, active: bool) -> None:
        self.heat.watch(self.name, active, self.shows_all_times)
        super().set_active(active)
        self.follow_clock()

    def refusal(self, snapshot: Snapshot) -> str:
        return snapshot.refusals.get(Heat) or super().refusal(snapshot)

    def follow_clock(self) -> None:
        if not self.active:
            return
        if self.time_slider.gesture is None:
            self.time_slider.place(round(self.clock.position * FINE_STEPS))
        if not self.box.isModified():
            self.box.setText(f"{self.clock.time:.{4 if self.clock.time >= 1 else 3}g}")
            self.box.setCursorPosition(0)
        self.refresh()
        if self.drawn:
            self.draw_moment(self.drawn)

    def _follow_playing(self) -> None:
        self.play_button.show_playing(self.clock.playing)

    def _slide(self, position: int) -> None:
        self.clock.pause()
        self.clock.seek(position / FINE_STEPS)

    def _take_typed_time(self) -> None:
        if not self.box.isModified():
            return
        self.box.setModified(False)
        try:
            time = checked(float(self.box.text().replace(",", ".")), 0)
        except ValueError:
            self.window_state.complained.emit(
                InputError("The time must be a number, of 0 or more.")
            )
            self.follow_clock()
        else:
            self.clock.stop_at(time)
            if self.clock.time < time and not self.clock.waiting:
                last = number(self.clock.time)
                self.window_state.remarked.emit(
                    f"On this graph the heat is followed up to t = {last}."
                )
