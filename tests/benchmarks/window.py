"""How quickly the window answers: python -m tests.benchmarks.window [drag] [frames]

drag: a point of the moons, or the k slider, is dragged with real mouse events. The time runs from
the mouse event until the embedding and the clusters, the last plots in line, are painted with its
result. The peer is scikit-learn's spectral clustering of the same points, with nothing drawn.

frames: the heat is played, or the graph panned, zoomed or hovered, with all six panels on show.
A frame lasts from the event until everything that it changed is painted.
"""

import sys
import time
import warnings
from statistics import median, quantiles

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lapviz
from tests.benchmarks.harness import ms, open_window, print_table, run_until, settle
from tests.ui import driving

MOVES = 100


def watch_painting(panel, painted):
    paint = panel.plot.paint_content

    def paint_and_note(painter, frame):
        paint(painter, frame)
        painted[panel] = panel.drawn.data, panel.drawn.settings

    panel.plot.paint_content = paint_and_note


def drag_latencies(window, widget, path):
    board, document, painted = window.board, window.bench.document, {}
    for panel in (board.embedding, board.clusters):
        watch_painting(panel, painted)
    driving.press(widget, path[0])
    settle(window)
    latencies = []
    for pixel in path[1:]:
        before, began = document.state, time.perf_counter()
        driving.move(widget, pixel)
        if document.state is not before:
            run_until(lambda: list(painted.values()) == [(document.data, document.settings)] * 2)
            latencies.append(time.perf_counter() - began)
    driving.release(widget, path[-1])
    settle(window)
    return latencies


def scikit_learn(points):
    from sklearn.cluster import SpectralClustering

    seconds = []
    for _ in range(7):
        began = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            SpectralClustering(2, affinity="nearest_neighbors", random_state=0).fit(points)
        seconds.append(time.perf_counter() - began)
    return median(seconds)


def circle(centre, radius):
    turns = np.arange(MOVES + 1) / 4
    return centre + radius * np.column_stack([np.cos(turns) - 1, np.sin(turns)])


def drag_row(size):
    data = lapviz.example("moons", size=size)
    window = open_window(data)
    plot, slider = window.board.data.plot, window.board.graph.k.slider
    driving.click(window.board.data.tool_buttons["move"])
    point = drag_latencies(window, plot, circle(driving.pixels_of(plot)[0], 30))
    ks = 5 + np.abs(np.arange(MOVES + 1) % 20 - 10)
    along = 7 + (ks - 1) / slider.maximum() * (slider.width() - 14)
    slid = drag_latencies(window, slider, [(x, 10) for x in along])
    window.close()
    spread = [f"{ms(median(each))} ({ms(quantiles(each, n=10)[-1])})" for each in (point, slid)]
    return [f"{size:,}", *spread, ms(scikit_learn(data.points))]


def frame_rate(window, act):
    """From the mean frame, so that an occasional slow one counts."""
    began = time.perf_counter()
    for step in range(MOVES):
        act(step)
        # Twice: a plot asks for its painting only once it has heard of the change.
        QApplication.processEvents()
        QApplication.processEvents()
    rate = MOVES / (time.perf_counter() - began)
    settle(window)
    return f"{rate:.0f}"


def frames_row(size):
    window = open_window(lapviz.example("moons", size=size))
    plot, clock = window.board.graph.plot, window.bench.heat.clock
    path = circle(np.array([220.0, 120.0]), 40)
    handle, middle = driving.locate(plot, path[0])
    heat = frame_rate(window, lambda step: clock.seek(0.1 + 0.8 * step / MOVES))
    nodes = driving.pixels_of(plot)
    hover = frame_rate(window, lambda step: driving.move(plot, nodes[step * size // MOVES]))
    driving.press(plot, path[0], Qt.MouseButton.RightButton)
    pan = frame_rate(window, lambda step: driving.move(plot, path[step + 1]))
    driving.release(plot, path[-1], Qt.MouseButton.RightButton)
    turns = [QPoint(0, 40 if step < MOVES / 2 else -40) for step in range(MOVES)]
    zoom = frame_rate(window, lambda step: QTest.wheelEvent(handle, QPointF(middle), turns[step]))
    window.close()
    return [f"{size:,}", heat, pan, zoom, hover]


def main(parts):
    if "drag" in parts:
        heads = ["Points", "Point: median (90%)", "k slider, 5 to 15", "scikit-learn, undrawn"]
        print_table(heads, map(drag_row, (1_000, 10_000)))
    if "frames" in parts:
        heads = ["Nodes", "Heat, frames a second", "Pan", "Zoom", "Hover"]
        print_table(heads, map(frames_row, (20_000, 100_000)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["drag", "frames"])
