"""How quickly the window answers: python -m tests.benchmarks.window [POINTS ...]

A point of the moons example is dragged with real mouse events. The time runs from the mouse event
until the embedding and the cluster plot have both been painted with the result for that position.
The peer is scikit-learn's spectral clustering of the same points, with nothing drawn.
"""

import os
import sys
import time
import warnings
from statistics import median, quantiles

if not os.environ.get("DISPLAY") and sys.platform == "linux":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import lapviz
from tests.ui import driving

MOVES = 100


def run_until(condition):
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def watch_painting(plot, painted):
    paint = plot.paint_content

    def paint_and_note(painter, frame):
        paint(painter, frame)
        painted[plot] = plot.data

    plot.paint_content = paint_and_note


def drag_latencies(window):
    board, document, painted = window.board, window.bench.document, {}
    for plot in (board.embedding.plot, board.clusters.plot):
        watch_painting(plot, painted)
    driving.click(board.data.tool_buttons["move"])
    start = driving.pixels_of(board.data.plot)[0]
    driving.press(board.data.plot, start)
    latencies = []
    for step in range(1, MOVES + 1):
        pixel = start + 30 * np.array([np.cos(step / 4) - 1, np.sin(step / 4)])
        before, began = document.data, time.perf_counter()
        driving.move(board.data.plot, pixel)
        assert document.data is not before
        run_until(lambda: list(painted.values()) == [document.data] * 2)
        latencies.append(time.perf_counter() - began)
    driving.release(board.data.plot, pixel)
    return latencies


def heat_frames(window):
    heat, seconds = window.board.heat, []
    for position in np.linspace(0.1, 0.9, MOVES):
        began = time.perf_counter()
        heat.clock.seek(position)
        heat.repaint()
        seconds.append(time.perf_counter() - began)
    return seconds


def scikit_learn(points):
    from sklearn.cluster import SpectralClustering

    seconds = []
    for _ in range(7):
        began = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            SpectralClustering(2, affinity="nearest_neighbors", random_state=0).fit(points)
        seconds.append(time.perf_counter() - began)
    return seconds


def main(sizes):
    print("| Points | Drag, median | 90th percentile | scikit-learn, undrawn | Heat frame |")
    print("|---|---|---|---|---|")
    for size in sizes:
        data = lapviz.example("moons", size=size)
        window = lapviz.show(data)
        window.showNormal()
        window.resize(1366, 740)
        run_until(lambda window=window: not window.busy)
        drags = drag_latencies(window)
        run_until(lambda window=window: not window.busy)
        frames = heat_frames(window)
        window.close()
        times = (
            median(drags),
            quantiles(drags, n=10)[-1],
            median(scikit_learn(data.points)),
            median(frames),
        )
        print(f"| {size:,} |", " | ".join(f"{1000 * each:.0f} ms" for each in times), "|")


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [1_000, 10_000])
