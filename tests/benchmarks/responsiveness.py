"""Whether the window keeps answering: python -m tests.benchmarks.responsiveness [stalls] [stops]

stalls: a timer ticks every millisecond on the GUI thread while something is done to 100,000
labelled points. Its longest gap, until all is finished and painted, is the stall.

stops: a solve is interrupted at several moments. One time runs until the window has taken the act
in, and another until the worker has left the solve. On closing, the `lapviz` program waits only
0.2 s for that.
"""

import sys
import time
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer

import lapviz
from lapviz.ui.view_list import CHAIN, VIEWS
from tests.benchmarks.harness import ms, open_window, print_table, run_until, scratch, settle

SIZE = 100_000
RUNS = 3
FOLDER = Path(scratch.name)
MOMENTS = {100_000: (0.05, 0.2, 0.4, 0.7, 1.0), 1_000_000: (0.3, 2.0, 5.0, 9.0)}


def longest_stall(window, act):
    ticks = [time.perf_counter()]
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    act()
    settle(window)
    timer.stop()
    return np.diff([*ticks, time.perf_counter()]).max()


def write_points():
    data, path = lapviz.example("moons", size=SIZE), FOLDER / "moons.csv"
    rows = (
        f"{x},{y},moon {label}\n" for (x, y), label in zip(data.points, data.labels, strict=True)
    )
    path.write_text("x,y,label\n" + "".join(rows))
    return str(path)


def acts(window, path):
    panel_grid, exports, out = window.panel_grid, window.exports, str(FOLDER / "out")
    yield "Open a CSV file and solve", partial(window.files.open_path, path)
    assert len(window.result.data) == SIZE
    yield "Change k", partial(window.set, k=12)
    yield "Switch the constraint", window.toggle_constraint
    yield "Save", partial(window.files.save_to, f"{out}.lapviz")
    for table in ("results", "eigenvalues", "eigenvectors", "graph"):
        yield f"Export the {table}", partial(exports.write_table, table, f"{out}.csv")
    for kind in ("png", "svg", "pdf"):
        yield f"Export the window, {kind}", partial(exports.write_figure, None, f"{out}.{kind}")
    yield "Export the heat, gif", partial(exports.write_animation, None, f"{out}.gif")
    for name, view in VIEWS.items():
        if name not in CHAIN and not view.unsuited(window.window_state.document.data):
            yield f"Show {view.title}", partial(panel_grid.bring, name)
            yield "Go back to the six panels", partial(panel_grid.arrange, CHAIN)


def stall_rows():
    path, stalls, complaints = write_points(), defaultdict(list), []
    for _ in range(RUNS):
        window = open_window()
        window.window_state.complained.connect(complaints.append)
        for name, act in acts(window, path):
            stalls[name].append(longest_stall(window, act))
            assert not complaints, (name, complaints)
        window.close()
    return [[name, ms(median(each)), ms(max(each))] for name, each in stalls.items()]


class Endings(QObject):
    """When each of the worker's jobs was heard to end."""

    def __init__(self, worker):
        super().__init__()
        self.times = {}
        worker.ended.connect(self.note)

    def note(self, generation, _):
        self.times[generation] = time.perf_counter()


def start_solving(window, data, seconds):
    """Whether it is still under way after so long."""
    # As if from another file, so that nothing is reused.
    window.window_state.opener.adopt(replace(data, points=data.points.copy(), lineage=object()))
    until = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() > until)
    return window.window_state.live.busy


def time_to_stop(window, data, seconds, interrupt):
    worker = window.window_state.live.worker
    endings = Endings(worker)
    if not start_solving(window, data, seconds):
        return None
    job, began = worker.generation, time.perf_counter()
    interrupt()
    answered = time.perf_counter()
    run_until(lambda: job in endings.times)
    return answered - began, endings.times[job] - began


def stop_rows(size):
    data, delays = lapviz.example("swiss-roll", size=size), defaultdict(list)
    for seconds in MOMENTS[size]:
        window = open_window()
        window.files.suspended = True  # no question about unsaved work, and no autosave
        for name, interrupt in (
            ("Cancel", window.window_state.cancel),
            ("A newer request", partial(window.set, k=12)),
            ("Close the window", window.close),
        ):
            if delay := time_to_stop(window, data, seconds, interrupt):
                delays[name].append(delay)
        window.close()
    for name, each in delays.items():
        answered, left = zip(*each, strict=True)
        yield [f"{size:,}", name, ms(max(answered)), ms(median(left)), ms(max(left))]


def main(parts):
    if "stalls" in parts:
        print_table([f"At {SIZE:,} points", "Longest stall: median", "Worst"], stall_rows())
    if "stops" in parts:
        heads = ["Points", "Act", "Window answers: worst", "Worker stops: median", "Worst"]
        print_table(heads, (row for size in MOMENTS for row in stop_rows(size)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["stalls", "stops"])
