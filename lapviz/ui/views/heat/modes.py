"""The heat's modes: each amplitude fades at its own rate, and the second outlasts the rest."""

import math
from typing import Any

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from lapviz.analysis.diagnostics.heat_modes import Mode
from lapviz.analysis.model.symbols import subscripted
from lapviz.base.arrays import Floats
from lapviz.ui.compute.queries import answer_if_asked
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, Entry
from lapviz.ui.style.number_format import number
from lapviz.ui.style.theme import NO_VALUE
from lapviz.ui.views.heat.base import FlowView
from lapviz.ui.views.heat.queries import ModeHistory, Modes
from lapviz.ui.views.heat.time_plot import Curve, Reading, TimePlot
from lapviz.ui.widgets.controls import plain_tip

_SHADES = (11, 5, 0, 2, 3, 1, 4, 7, 9)  # the constant is neutral, and the second stands out
_MOST_DECADES = 9


class ModesPanel(FlowView):
    def build(self) -> None:
        self.history: ModeHistory | None = None
        self.likeness = math.nan  # at the present time
        self.build_transport()
        self.add_time_axis("linear")
        self.plot: TimePlot = TimePlot("Amplitudes of the modes", None, "amplitude")
        self.likeness_plot = TimePlot("Likeness to the second eigenvector", "t", "likeness")
        self.likeness_plot.getAxis("left").setTicks([[(0, "0"), (1, "1")]])
        self.likeness_plot.setMinimumHeight(6 * self.plot.fontMetrics().height() + 2)
        self.landmarks["likeness"] = self.likeness_plot
        both = QWidget()
        column = QVBoxLayout(both)
        column.setContentsMargins(0, 0, 0, 0)
        for plot, stretch in ((self.plot, 5), (self.likeness_plot, 2)):
            column.addWidget(plot, stretch)
            plot.sought.connect(self.clock.stop_at)
        self.add_picture(both)
        self.plot.view.sigResized.connect(self._mark_decades)

    def queries(self) -> tuple[Query[Any], ...]:
        return (Modes(self.heat.query),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (answer_if_asked(snapshot, Modes(self.heat.query)),)

    def clear(self) -> None:
        super().clear()
        self.history, self.likeness = None, math.nan
        self.plot.clear_curves()
        self.likeness_plot.clear_curves()

    def draw(self, snapshot: Snapshot) -> None:
        self.history = history = snapshot.answer_to(Modes)
        assert history
        modes, rest, times = history.expansion.modes, history.expansion.rest, history.times
        self._letters = vector, value = self.letters
        self._names = [_name(vector, mode) for mode in modes]
        curves = [
            Curve(_decades(np.array([mode.at(t) for t in times.tolist()])), shade)
            for mode, shade in zip(modes, _SHADES, strict=False)
        ]
        entries = [
            Entry(shade, f"{name}  {number(mode.rate, 2)}")
            for mode, name, shade in zip(modes, self._names, _SHADES, strict=False)
        ]
        if rest:
            curves.append(Curve(_decades(history.rest), NO_VALUE, dashed=True))
            entries.append(Entry(NO_VALUE, "the rest"))
        axis = history.diffusion.time_range, self.time_axis.value == "log"
        self.plot.show_curves(times, curves, _heights(curves), *axis)
        self._mark_decades()
        likeness = [] if np.isnan(history.likeness).any() else [Curve(history.likeness, _SHADES[1])]
        self.likeness_plot.show_curves(times, likeness, (-0.15, 1.15), *axis)
        self.plot.name_axes(None, f"|ω| exp(−{value}t)")
        self.legend.describe(
            Colouring(
                "categories",
                np.empty(0, dtype=np.uint8),
                f"mode, {value}",
                entries=tuple(entries),
                category_count=len(entries),
            )
        )
        self.likeness_plot.setAccessibleDescription(tip := _about_likeness(self._names[1]))
        self.likeness_plot.setToolTip(plain_tip(tip))
        self.draw_moment(snapshot)

    def draw_moment(self, snapshot: Snapshot) -> None:
        if self.history is None:
            return
        expansion, diffusion = self.history.expansion, self.history.diffusion
        time = min(self.clock.time, diffusion.time_range[1])
        rest = expansion.rest_at(time, self.heat.deviation(diffusion))
        self.likeness = expansion.likeness(time, rest)
        amplitudes = [mode.at(time) for mode in expansion.modes]
        *heights, rest_height = _decades(np.array([*amplitudes, rest])).tolist()
        readings = [
            Reading(height, shade, f"{name}: {number(amplitude, 2)}")
            for height, shade, name, amplitude in zip(
                heights, _SHADES, self._names, amplitudes, strict=False
            )
        ]
        # Too many labels would hide the lines that they name.
        room = max(3, int(self.plot.view.height() / self.plot.fontMetrics().height() / 4))
        readings[room:] = [Reading(each.height, each.shade) for each in readings[room:]]
        self.plot.show_moment(time, [*readings, Reading(rest_height, NO_VALUE)])
        self.likeness_plot.show_moment(time, [Reading(self.likeness, _SHADES[1])])
        self.caption.set_text(self._verdict(self.history))

    def _verdict(self, history: ModeHistory) -> str:
        if math.isnan(self.likeness):
            return "The temperatures are even, so there is nothing to fade"
        second, name = history.expansion.modes[1], self._names[1]
        value = subscripted(self._letters[1], 1)
        if not history.expansion.second_is_whole:
            return f"Likeness at least {self.likeness:.3f}: {value} repeats too often to find all"
        if not second.amplitude:
            heirs = zip(history.expansion.modes[2:], self._names[2:], strict=True)
            heir = next((each for mode, each in heirs if mode.amplitude), "a faster mode")
            return f"Likeness 0: this start has no {name} in it, so {heir} fades last"
        text = f"Likeness to {name}: {self.likeness:.3f}"
        if second.rate == 0:
            return f"{text}  ·  disconnected, so {value} = 0: it never fades"
        if second.last > second.first:
            return f"{text}  ·  {value} repeats, so a mixture fades last"
        return f"{text}  ·  drag in the plot to set t"

    def _mark_decades(self) -> None:
        bottom, top = self.plot.pixel_transform().extent[2:]
        room = max(self.plot.view.height() / (1.6 * self.plot.fontMetrics().height()), 1)
        step = math.ceil((top - bottom) / room)
        powers = [p for p in range(math.ceil(bottom + 0.2), math.floor(top) + 1) if not p % step]
        self.plot.getAxis("left").setTicks([[(power, number(10.0**power)) for power in powers]])


def _name(letter: str, mode: Mode) -> str:
    first, last = subscripted(letter, mode.first), subscripted(letter, mode.last)
    return {0: first, 1: f"{first}, {last}"}.get(mode.last - mode.first, f"{first}…{last}")


def _decades(amplitudes: Floats) -> Floats:
    return np.log10(np.maximum(amplitudes, 1e-300))


def _heights(curves: list[Curve]) -> tuple[float, float]:
    """Down to where the longest-lived of the modes that fade has got to in the end."""
    present = [curve.heights for curve in curves if curve.heights[0] > -300]
    top = max((float(heights[0]) for heights in present), default=0.0)
    ends = [float(heights[-1]) for heights in present if heights[-1] < heights[0]]
    lowest = min([max(ends, default=top), *(float(each[0]) for each in present[:2]), top - 2])
    return max(lowest - 0.6, top - _MOST_DECADES), top + 0.5


def _about_likeness(name: str) -> str:
    return (
        f"The cosine of the angle between h − mean and {name}: 1 when the temperatures have "
        "exactly that shape, 0 when they have none of it."
    )
