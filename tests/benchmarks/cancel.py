"""How long the solvers keep Cancel and the window waiting: python -m tests.benchmarks.cancel

The gap is the longest time between two checks of the monitor. The stall is the longest that
another thread waits for the GIL. Both include any wait for a core, so use a quiet machine.
"""

import argparse
import threading
import time

import numpy as np

from lapviz.base.monitor import Monitor
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.force_layout import force_layout
from lapviz.spectral.graph.laplacian import check_weights
from lapviz.spectral.heat import solve_heat
from tests.benchmarks.eigenpairs import POINTS, duration, heading, row, ten_neighbour_graph

WORK = {
    "eigenpairs": lambda weights, monitor: solve_spectrum(
        weights, 12, "generalized", monitor=monitor
    ),
    "heat": lambda weights, monitor: solve_heat(
        weights, np.random.default_rng(0).random(weights.shape[0]), "unit", monitor=monitor
    ),
    "layout": lambda weights, monitor: force_layout(weights, monitor=monitor),
}


class Stopwatch(Monitor):
    def __init__(self):
        self.checks = [time.perf_counter()]

    def check(self):
        self.checks.append(time.perf_counter())


def waits(work, weights):
    """The seconds that the work took, its longest gap and its longest stall."""
    watch, turns = Stopwatch(), Stopwatch()
    worker = threading.Thread(target=work, args=(weights, watch))
    worker.start()
    while worker.is_alive():
        time.sleep(0.001)
        turns.check()
    watch.check()
    return np.ptp(watch.checks), np.diff(watch.checks).max(), np.diff(turns.checks).max(initial=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", help=f"of {', '.join(POINTS)}")
    parser.add_argument("--work", nargs="*", choices=WORK, default=list(WORK))
    options = parser.parse_args()
    print(heading("Graph", "Work", "Takes", "Longest gap", "Longest stall"))
    for name in options.graphs or ["roll-20k", "cube-30k", "roll-100k"]:
        weights = check_weights(ten_neighbour_graph(POINTS[name]()))
        for work in options.work:
            print(row(name, work, *map(duration, waits(WORK[work], weights))), flush=True)


if __name__ == "__main__":
    main()
