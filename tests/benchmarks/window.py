"""How quickly the window answers: python -m tests.benchmarks.window [first] [drag] [frames]

first: a Swiss roll of 1,000,000 points is handed to an open window. The times run until all six
panels are painted, sharp, with the provisional picture and then with the exact one. Cancel is
pressed during a change of k, and timed until the worker is free again.

drag: a point of the moons, or the k slider, is dragged with real mouse events. The time runs from
the mouse event until all six panels have its result and every plot that changed is painted, sharp.
Above 3,000 points that result is provisional; the exact one is timed from letting go.
The peer is scikit-learn's spectral clustering of the same points, with nothing drawn.

frames: on the moons, the heat is played, or the graph panned, zoomed or hovered in six panels.
A frame lasts from the event until every plot that it concerns is painted. While the view moves, a
large plot may show its last picture moved; the last column is the wait for all to be sharp again.
"""

import sys
import time
import warnings
from functools import partial
from statistics import median, quantiles

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

import lapviz
from lapviz.analysis.model.settings import settings_for
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.state.document import State
from tests.benchmarks.harness import (
    is_sharp,
    ms,
    open_window,
    paint,
    print_table,
    run_until,
    settle,
)
from tests.ui import driving

FRAMES = 100
MOVES = 30


def watch_painting(window):
    """What each plot's panel had drawn when the plot was last painted."""
    painted, live = {}, window.window_state.live

    def watch(panel, plot):
        paint_content = plot.paint_content

        def paint_and_note(painter, transform):
            paint_content(painter, transform)
            if drawn := panel.drawn:
                exact = live.snapshot if drawn is live.snapshot.preview else drawn
                painted[plot] = exact.data, exact.settings

        plot.paint_content = paint_and_note

    for panel in window.panel_grid.panels:
        for plot in panel.findChildren(Canvas):
            watch(panel, plot)
    return painted


def drag_latencies(window, painted, widget, path):
    document = window.window_state.document
    # The data panel is painted at the edit itself, and has nothing to show of a setting.
    plots = [panel.plot for panel in window.panel_grid.panels[1:]]

    def all_painted():
        now = document.data, document.settings
        return all(painted.get(plot) == now for plot in plots) and is_sharp(window)

    driving.press(widget, path[0])
    settle(window)
    latencies = []
    for pixel in path[1:]:
        before, began = document.state, time.perf_counter()
        driving.move(widget, pixel)
        if document.state is not before:
            run_until(all_painted)
            latencies.append(time.perf_counter() - began)
    began = time.perf_counter()
    driving.release(widget, path[-1])
    run_until(lambda: window.result is not None)
    exact = time.perf_counter() - began
    settle(window)
    return latencies, exact


def scikit_learn(points):
    from sklearn.cluster import SpectralClustering

    seconds = []
    for _ in range(3 if len(points) <= 10_000 else 1):
        began = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            SpectralClustering(2, affinity="nearest_neighbors", random_state=0).fit(points)
        seconds.append(time.perf_counter() - began)
    return median(seconds)


def circle(centre, radius, steps):
    turns = np.arange(steps + 1) / 4
    return centre + radius * np.column_stack([np.cos(turns) - 1, np.sin(turns)])


def drag_row(size):
    data = lapviz.example("moons", size=size)
    window = open_window(data)
    plot, slider = window.panel_grid.data.plot, window.panel_grid.graph.k.slider
    painted = watch_painting(window)
    driving.click(window.panel_grid.data.tool_buttons["move"])
    point, exact = drag_latencies(
        window, painted, plot, circle(driving.pixels_of(plot)[0], 30, MOVES)
    )
    ks = 5 + np.abs(np.arange(MOVES + 1) % 20 - 10)
    along = 7 + (ks - 1) / slider.maximum() * (slider.width() - 14)
    slid, _ = drag_latencies(window, painted, slider, [(x, 10) for x in along])
    window.close()
    spread = [f"{ms(median(each))} ({ms(quantiles(each, n=10)[-1])})" for each in (point, slid)]
    return [f"{size:,}", *spread, ms(exact), ms(scikit_learn(data.points))]


def first_row(size):
    window, data = open_window(), lapviz.example("swiss-roll", size=size)
    plots, painted = [panel.plot for panel in window.panel_grid.panels], watch_painting(window)
    state, seconds = window.window_state, []

    def is_painted(provisional):
        shown = all(painted.get(plot, [None])[0] is data for plot in plots)
        return window.provisional == provisional and shown and is_sharp(window)

    began = time.perf_counter()
    state.document.change(State(data, settings_for(data), None), "opening")
    run_until(partial(is_painted, True))
    seconds.append(time.perf_counter() - began)
    run_until(lambda: window.result is not None)
    paint()
    run_until(partial(is_painted, False))
    seconds.append(time.perf_counter() - began)
    waits = [cancel_wait(window, k, delay) for k, delay in ((11, 0.1), (12, 1.0), (13, 2.0))]
    window.close()
    return [f"{size:,}", *(f"{each:.1f} s" for each in seconds), ms(max(waits))]


def cancel_wait(window, k, delay):
    worker, ended = window.window_state.live.worker, []
    window.set(k=k)
    due, generation = time.perf_counter() + delay, worker.generation
    run_until(lambda: time.perf_counter() > due)
    worker.ended.connect(lambda which, _: ended.append(which))
    window.window_state.cancel()
    run_until(lambda: generation in ended)
    return time.perf_counter() - due


def frame_rate(window, painted, plots, act):
    """From the mean frame, so that an occasional slow one counts; and the wait for sharpness."""
    began = time.perf_counter()
    for step in range(FRAMES):
        painted.clear()
        act(step)
        run_until(lambda: all(plot in painted for plot in plots), 3)
    ended = time.perf_counter()
    run_until(lambda: is_sharp(window))
    blurred = time.perf_counter() - ended
    settle(window)
    return FRAMES / (ended - began), blurred


def frames_row(size):
    window = open_window(lapviz.example("moons", size=size), clusters=2)
    panel_grid, clock = window.panel_grid, window.window_state.heat.clock
    plot, every = panel_grid.graph.plot, [panel.plot for panel in panel_grid.panels]
    linked = [each for each in every if each is not panel_grid.embedding.plot]
    measure = partial(frame_rate, window, watch_painting(window))
    path = circle(np.array([220.0, 120.0]), 40, FRAMES)
    handle, middle = driving.locate(plot, path[0])
    clock.seek(0.1)
    settle(window)  # the flow is solved for once, on leaving t = 0
    assert not clock.waiting
    heat_plots = [panel_grid.heat.plot, panel_grid.heat.strip]
    heat = measure(heat_plots, lambda step: clock.seek(0.11 + 0.8 * step / FRAMES))
    nodes = driving.pixels_of(plot)
    nodes = nodes[np.argsort(nodes[:, 0])[:: size // FRAMES]]
    hover = measure(every, lambda step: driving.move(plot, nodes[step * 37 % FRAMES]))
    driving.press(plot, path[0], Qt.MouseButton.RightButton)
    pan = measure(linked, lambda step: driving.move(plot, path[step + 1]))
    driving.release(plot, path[-1], Qt.MouseButton.RightButton)
    turns = [QPoint(0, 40 if step < FRAMES / 2 else -40) for step in range(FRAMES)]
    zoom = measure(linked, lambda step: QTest.wheelEvent(handle, QPointF(middle), turns[step]))
    window.close()
    rates, waits = zip(heat, pan, zoom, hover, strict=True)
    return [f"{size:,}", *(f"{rate:.0f}" for rate in rates), ms(max(waits))]


def main(parts):
    if "drag" in parts:
        heads = ["Points", "Point: median (90%)", "k slider, 5 to 15", "Exact after"]
        print_table([*heads, "scikit-learn, undrawn"], map(drag_row, (1_000, 10_000, 100_000)))
    if "frames" in parts:
        heads = ["Nodes", "Heat, frames a second", "Pan", "Zoom", "Hover", "Sharp after"]
        print_table(heads, [frames_row(1_000_000)])
    if "first" in parts:  # last, as a cancelled step may run on for a while
        print_table(["Points", "First picture", "Exact", "Cancel"], [first_row(1_000_000)])


if __name__ == "__main__":
    main(sys.argv[1:] or ["first", "drag", "frames"])
