"""Which expansion of the heat serves which times."""

from collections.abc import Callable
from functools import partial
from math import exp, floor, frexp, log
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.blas_threads import threads_for
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED
from lapviz.base.parallel import parallel_map
from lapviz.spectral.solvers.heat.krylov import (
    HORIZON,
    Modes,
    fading_modes,
    polynomial_krylov,
    rational_krylov,
)
from lapviz.spectral.solvers.heat.operators import Flow
from lapviz.spectral.solvers.heat.series import (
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
from lapviz.spectral.solvers.linalg.cholesky import USUAL_SOLVES, Operator

WINDOWS_TO_HORIZON = 3
RATIONAL_STEPS = 96
POLYNOMIAL_STEPS = 1000
BASIS_ENTRIES = 150_000_000
# Polynomial modes of m steps last to the end of the time range if m² × the slowest rate is this.
REACH = 256
# They converge in about this many steps over √(slowest rate), or else for each edge of depth.
STEPS_PER_RATE, STEPS_PER_DEPTH = 10, 15
# However cheap a factorisation is, so many steps are tried. Each also works on every node.
LEAST_STEPS, STEP_WORK_PER_NODE = 40, 100
# Above this, two factorisations at once would take too much memory.
SIDE_BY_SIDE_NODES = range(5000, 300_000)


class Schedule:
    """exp(−tC⁻¹L)h for a start h that holds no heat and whose largest magnitude is 1.

    The fading modes serve whatever times they are accurate for. The Poisson series and Chebyshev
    windows fill in the rest: at once up to the horizon, and on demand after it.
    """

    def __init__(self, flow: Flow, start: Floats, slowest: float) -> None:
        self._flow, self._start = flow, start
        self._resolvents: dict[int, Operator] = {}
        self._most_steps = min(len(start), POLYNOMIAL_STEPS, BASIS_ENTRIES // len(start))
        self._factorizes = flow.should_factorize(far=self._most_steps**2 * slowest < REACH)
        self._early: Series | None = None
        self._windows: dict[int, Series | None] = {}
        self._modes = modes = self._find_modes(slowest)
        if self._early is None and not modes.covers(0, EARLY):
            self._add_early()
        for window in range(WINDOWS_TO_HORIZON if self._factorizes else 0):
            covered = modes.covers(window_start(window), window_start(window + 1))
            if not covered and window not in self._windows:
                self._add_window(window)
        self._late_window: dict[int, Series | None] = {}
        self._late_octave: dict[int, Series] = {}
        self._resolvents.clear()
        flow.monitor = UNWATCHED  # the job that it watches ends here

    @property
    def ready_until(self) -> float:
        """The last time, in the flow's units, that needs no more solving."""
        if self._factorizes:
            return HORIZON
        return max(EARLY, self._modes.until if self._modes.since <= EARLY else 0)

    def __call__(self, t: float, nodes: Ints | None = None) -> Floats:
        time = t * self._flow.fastest
        if self._modes.covers(time, time):
            return self._modes.series(time, nodes)
        if self._early is not None and time <= EARLY:
            return self._early(time, nodes)
        values = self._by_windows(t, nodes)
        # Long implicit steps leak a little heat through rounding.
        return self._flow.centered(values) if nodes is None else values

    def _by_windows(self, t: float, nodes: Ints | None) -> Floats:
        # By logarithms, since the time in the flow's units can overflow.
        position = max(0.0, (log(t) + log(self._flow.fastest) - log(EARLY)) / log(WINDOW))
        window = floor(position + 1e-12)
        if window not in self._windows and window - 1 in self._windows and position <= window:
            window -= 1  # on the edge between two windows
        elapsed = WINDOW ** (position - window)
        if (series := self._window(window)) is not None:
            return series(elapsed, nodes)
        fraction, octave = frexp(t)
        return self._octave(octave, t / (2 * fraction))(2 * fraction, nodes)

    def _find_modes(self, slowest: float) -> Modes:
        flow, n = self._flow, len(self._start)
        # The late profile of a well-knit graph is reached before the Poisson series ends.
        since = min(EARLY, 4 / max(slowest, 1 / HORIZON))
        factoring = flow.shape.factorize + USUAL_SOLVES * flow.shape.solve
        steps = self._most_steps
        if self._factorizes:
            one_step = flow.shape.multiply + STEP_WORK_PER_NODE * n
            steps = min(steps, max(LEAST_STEPS, int(factoring / one_step)))
        if slowest * HORIZON > 1:
            likely = min(n, STEPS_PER_RATE / np.sqrt(slowest))
        else:
            likely = min(n, STEPS_PER_DEPTH * flow.shape.depth)
        if likely <= steps or not self._factorizes:
            modes = fading_modes(flow, self._start, polynomial_krylov(flow, steps), since)
            if modes.covers(EARLY, HORIZON) or not self._factorizes:
                return modes
        # A shift far above the slowest rate converges slowly, unless that rate stands alone.
        window = 0
        while slowest * HORIZON > 1 and window_shift(window) > WINDOW * slowest:
            window += 1
        return self._rational_modes(window, window_start(window) if window else since)

    def _rational_modes(self, window: int, since: float) -> Modes:
        """On a large graph, other cores meanwhile see to the times before this window."""
        n = len(self._start)

        def find() -> Modes:
            steps = min(n, RATIONAL_STEPS)
            krylov = rational_krylov(self._resolvent(window), window_shift(window), steps)
            return fading_modes(self._flow, self._start, krylov, since)

        if window == 0 or n not in SIDE_BY_SIDE_NODES:
            return find()
        earlier = [partial(self._add_window, number) for number in range(window)]
        tasks: list[Callable[[], Any]] = [find, *earlier, self._add_early]
        with threads_for(0):
            done = list(parallel_map(lambda task: task(), tasks, self._flow.monitor))
        modes: Modes = done[0]
        return modes

    def _add_early(self) -> None:
        self._early = poisson_series(self._flow.cooling, self._start)

    def _add_window(self, window: int) -> None:
        self._windows[window] = chebyshev_series(self._resolvent(window), self._start)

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
