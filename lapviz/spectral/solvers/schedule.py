"""Which expansion of the heat serves which times."""

from math import exp, floor, frexp, log

import numpy as np

from lapviz.spectral.arrays import Floats
from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import UNWATCHED
from lapviz.spectral.solvers.cholesky import Operator
from lapviz.spectral.solvers.flow import Flow
from lapviz.spectral.solvers.modes import (
    HORIZON,
    Modes,
    fading_modes,
    polynomial_krylov,
    rational_krylov,
)
from lapviz.spectral.solvers.series import (
    EARLY,
    SHIFT,
    STEP_SHIFT,
    STEPS,
    WINDOW,
    Series,
    chebyshev_series,
    poisson_series,
    stepped_series,
)

WINDOWS_TO_HORIZON = 3
RATIONAL_STEPS = 96
POLYNOMIAL_STEPS = 1000
BASIS_ENTRIES = 150_000_000


class Schedule:
    """exp(−tC⁻¹L)h for a start h that holds no heat and whose largest magnitude is 1.

    The fading modes serve whatever times they are accurate for. The Poisson series and Chebyshev
    windows fill in the rest: at once up to the horizon, and on demand after it.
    """

    def __init__(self, flow: Flow, start: Floats, slowest: float) -> None:
        self._flow, self._start = flow, start
        self._resolvents: dict[int, Operator] = {}
        self._modes = modes = self._find_modes(slowest)
        self._early = None if modes.covers(0, EARLY) else poisson_series(flow.cooling, start)
        self._windows = {
            window: chebyshev_series(self._resolvent(window), start)
            for window in range(WINDOWS_TO_HORIZON if flow.should_factorize else 0)
            if not modes.covers(window_start(window), window_start(window + 1))
        }
        self._late_window: dict[int, Series | None] = {}
        self._late_octave: dict[int, Series] = {}
        self._resolvents.clear()
        flow.monitor = UNWATCHED  # the job that it watches ends here

    @property
    def ready_until(self) -> float:
        """The last time, in the flow's units, that needs no more solving."""
        if self._flow.should_factorize:
            return HORIZON
        return max(EARLY, self._modes.until if self._modes.since <= EARLY else 0)

    def __call__(self, t: float) -> Floats:
        time = t * self._flow.fastest
        if self._modes.covers(time, time):
            return self._modes.series(time)
        if self._early is not None and time <= EARLY:
            return self._early(time)
        # Long implicit steps leak a little heat through rounding.
        return self._flow.centered(self._by_windows(t))

    def _by_windows(self, t: float) -> Floats:
        # By logarithms, since the time in the flow's units can overflow.
        position = max(0.0, (log(t) + log(self._flow.fastest) - log(EARLY)) / log(WINDOW))
        window = floor(position + 1e-12)
        if window not in self._windows and window - 1 in self._windows and position <= window:
            window -= 1  # on the edge between two windows
        elapsed = WINDOW ** (position - window)
        if (series := self._window(window)) is not None:
            return series(elapsed)
        fraction, octave = frexp(t)
        return self._octave(octave, t / (2 * fraction))(2 * fraction)

    def _find_modes(self, slowest: float) -> Modes:
        flow, n = self._flow, len(self._start)
        # The late profile of a well-knit graph is reached before the Poisson series ends.
        since = min(EARLY, 4 / max(slowest, 1 / HORIZON))
        factoring = flow.shape.factorize + 50 * flow.shape.solve
        steps = min(n, POLYNOMIAL_STEPS, BASIS_ENTRIES // n)
        if flow.should_factorize:
            steps = min(steps, max(40, int(factoring / (flow.shape.multiply + 100 * n))))
        likely = min(n, 10 / np.sqrt(slowest) if slowest * HORIZON > 1 else 15 * flow.shape.depth)
        if likely <= steps or not flow.should_factorize:
            modes = fading_modes(flow, self._start, polynomial_krylov(flow, steps), since)
            if modes.covers(EARLY, HORIZON) or not flow.should_factorize:
                return modes
        # A shift far above the slowest rate converges slowly, unless that rate stands alone.
        window = 0
        while slowest * HORIZON > 1 and window_shift(window) > WINDOW * slowest:
            window += 1
        steps = min(n, RATIONAL_STEPS)
        krylov = rational_krylov(self._resolvent(window), window_shift(window), steps)
        return fading_modes(flow, self._start, krylov, window_start(window) if window else since)

    def _resolvent(self, window: int) -> Operator:
        if window not in self._resolvents:
            self._resolvents[window] = self._flow.resolvent(window_shift(window))
        return self._resolvents[window]

    def _window(self, window: int) -> Series | None:
        if window in self._windows:
            return self._windows[window]
        # Only the latest is kept, as weights may span a hundred windows.
        if window not in (late := self._late_window):
            begins = exp(log(EARLY) + window * log(WINDOW) - log(self._flow.fastest))
            series = chebyshev_series(self._any_resolvent(begins / SHIFT), self._start)
            self._late_window = late = {window: series}
        return late[window]

    def _octave(self, octave: int, begins: float) -> Series:
        if octave not in (late := self._late_octave):
            series = stepped_series(self._any_resolvent(begins / STEPS / STEP_SHIFT), self._start)
            self._late_octave = late = {octave: series}
        return late[octave]

    def _any_resolvent(self, duration: float) -> Operator:
        flow = self._flow
        if not flow.can_factorize:
            raise InputError(
                f"Heat on this graph can be followed only to t = "
                f"{self.ready_until / flow.fastest:.3g}, as it is large, densely knit and unevenly "
                "weighted: use fewer nodes or more even weights."
            )
        return flow.graded.resolvent(duration, dense=flow.dense)


def window_start(window: int) -> float:
    return EARLY * WINDOW**window


def window_shift(window: int) -> float:
    return SHIFT / window_start(window)
