"""Heat in discrete steps, and why steps longer than 2/γmax blow up."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import continuous
from lapviz.ui.panel.explanation import Explanation
from lapviz.ui.panel.stepper import Stepper
from lapviz.ui.state.view_options import checked
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.views.heat.base import HeatView
from lapviz.ui.views.heat.factor_plot import FactorPlot
from lapviz.ui.views.heat.queries import Run, StepRates, Steps
from lapviz.ui.views.heat.temperature_plot import TemperaturePlot
from lapviz.ui.widgets.controls import muted, row
from lapviz.ui.widgets.sliders import NumberControl, Slider, handle_width

_STEP_MS = 200
_SPAN = (0.01, 1.5)  # of the slider, in multiples of the limit
_EXPLANATIONS = {
    "smooth": "Smooth: Δt is at most 1/{0}max, so each step shrinks every mode without flipping "
    "it, as the true flow does.",
    "oscillating": "Oscillating: Δt is past 1/{0}max, so the fastest modes overshoot and flip "
    "at each step, but still fade.",
    "limit": "At the limit: Δt is 2/{0}max, so the fastest mode flips at each step and neither "
    "fades nor grows.",
    "unstable": "Blowing up: Δt is past 2/{0}max, so each step flips the fastest mode and "
    "makes it {1} times as large.",
}


def regime_of(factor: float) -> str:
    """From ξ of the fastest mode."""
    if abs(factor + 1) < 1e-9:
        return "limit"
    return "smooth" if factor > -1e-9 else "oscillating" if factor > -1 else "unstable"


class _LimitMark(QWidget):
    """Lies over the Δt slider, whose span always puts the limit in the same place."""

    def __init__(self, slider: Slider) -> None:
        super().__init__(slider)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        slider.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        handle = handle_width()
        x = handle / 2 + (self.width() - handle) * (1 - _SPAN[0]) / (_SPAN[1] - _SPAN[0])
        with QPainter(self) as painter:
            painter.setPen(QPen(QColor(theme.active().error), 2))
            painter.drawLine(QPointF(x, 2), QPointF(x, self.height() - 2))
            painter.setPen(QPen(theme.faded(theme.active().error, 0.35), 4))
            middle = self.height() / 2
            painter.drawLine(QPointF(x + 3, middle), QPointF(self.width() - 2, middle))


class EulerStepsPanel(HeatView):
    equations = ("h ← (I − ΔtL)h", "h ← (I − ΔtD⁻¹L)h")

    def build(self) -> None:
        self.run: Run | None = None
        self.temperatures: Floats | None = None
        self.regime = ""
        self._wanted_dt: float | None = None
        self.stepper = Stepper(Slider("Step", "How many steps have been taken."), _STEP_MS, self)
        self.stepper.moved.connect(self._draw_step)
        self.build_shared(self.stepper)
        self.stepper.playing_changed.connect(self.play_button.show_playing)
        buttons = self.reset_button, self.play_button, self.step_button
        self.add_controls(*buttons, self.stepper.slider, self.speed, self.start)
        self.dt = NumberControl(
            "Δt",
            "The length of a step. Beyond the red mark the temperatures blow up.",
            _SPAN,
            automatic="A step short enough for a smooth flow on this graph.",
        )
        self.dt.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000000") + 8)
        self.dt.changed.connect(self._choose_dt)
        self._mark = _LimitMark(self.dt.slider)
        self.limit = muted("")
        self.add_controls(self.dt, self.limit)
        self.plot: TemperaturePlot = TemperaturePlot(
            "Temperatures after the steps", self.window_state.selection, self.heat
        )
        self.factor_plot = FactorPlot()
        pictures = row(self.plot, self.legend, self.factor_plot)
        self.add_picture(pictures, legend=False)
        self.explanation = Explanation()
        self.add_picture(self.explanation, stretch=0, legend=False)
        self.landmarks.update(
            dt=self.dt,
            limit=self.limit,
            number=self.stepper.slider,
            factors=self.factor_plot,
            sentence=self.explanation,
        )
        self.remember_value("dt", lambda: self._wanted_dt, self._put_dt)
        self.remember_value("number", lambda: self.stepper.wanted, self.stepper.stop_at)
        self.heat.restarted.connect(self.stepper.reset)

    def queries(self) -> tuple[Query[Any], ...]:
        return StepRates(self.heat.capacity), Steps(self.heat.query, self._wanted_dt)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        # A run for an earlier Δt will do, or the picture would stand still during a drag.
        fits = any(
            isinstance(query, Steps) and query.heat == self.heat.query
            for query in snapshot.request.queries
        )
        return snapshot.node_positions, snapshot.answer_to(Steps) if fits else None

    def set_active(self, active: bool) -> None:
        self.stepper.pause()
        self.heat.stand_in(self.stepper if active else None)
        super().set_active(active)

    def show_document(self) -> None:
        super().show_document()
        self.dt.show_setting(self._wanted_dt)
        self.stepper.timer.setInterval(round(_STEP_MS / self.heat.clock.speed))

    def start_over(self) -> None:
        self._put_dt(None)

    def clear(self) -> None:
        super().clear()
        self.run, self.temperatures, self.regime = None, None, ""
        self.factor_plot.clear_factors()
        self.stepper.set_last(0)
        self.explanation.say("")
        self.limit.setText("")

    def draw(self, snapshot: Snapshot) -> None:
        self.run = run = snapshot.answer_to(Steps)
        assert run
        limit, letter = run.rates.limit, self.letters[1]
        self.dt.set_span((_SPAN[0] * limit, _SPAN[1] * limit))
        if self.dt.slider.gesture is None:
            self.dt.show_value(run.dt)
        self.limit.setText(f"2/{letter}max = {number(limit)}")
        self.factor_plot.show_factors(run.rates.values, run.dt, letter)
        factor = float(self.factor_plot.factors[-1])
        self.regime = regime_of(factor)
        # Enough digits that a growing mode is never said to grow 1 times.
        growth = next((text for n in range(3, 11) if (text := number(-factor, n)) != "1"), "1")
        self.explanation.say(_EXPLANATIONS[self.regime].format(letter, growth))
        self.stepper.set_last(len(run.temperatures) - 1)
        self._draw_step()

    def _draw_step(self) -> None:
        run, snapshot, step = self.run, self.drawn, self.stepper.number
        if not (self.active and run and snapshot and snapshot.node_positions):
            return
        self.plot.temperatures = self.temperatures = run.temperatures[step]
        colouring = continuous(self.temperatures, "plasma", "h")
        self.plot.show_data(snapshot.data, snapshot.node_positions, colouring, snapshot.edges)
        self.legend.describe(colouring)
        low, high = (number(each) for each in colouring.limits or ())
        end = "  ·  stopped here" if run.cut_short and step == self.stepper.last else ""
        self.caption.set_text(
            f"Step {step}, t = {number(step * run.dt)}, h from {low} to {high}{end}"
        )

    def _choose_dt(self, dt: float | None) -> None:
        if dt is not None and dt <= 0:
            self.window_state.complained.emit(InputError("Δt must be above 0."))
        else:
            self._put_dt(dt)

    def _put_dt(self, dt: Any) -> None:
        self._wanted_dt = None if dt is None else checked(dt, 5e-324)
        self.dt.show_setting(self._wanted_dt)
        self.redraw()
