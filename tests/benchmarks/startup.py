"""How soon the window appears: python -m tests.benchmarks.startup

Each time runs from starting a new Python until something has been painted: the window with empty
panels, then the panels' plots, then the embedding. The peer shows an empty pyqtgraph window. The
two take turns.
"""

import os
import subprocess
import sys
import time
from statistics import median

from tests.benchmarks.harness import print_table, scratch

RUNS = 11
PEER = """
import os, time
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
import pyqtgraph as pg

class Empty(pg.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        print(time.time(), flush=True)
        os._exit(0)

app = pg.mkQApp()
window = Empty()
window.show()
app.exec()
"""
# Each hook is set only once its module is needed anyway, so that nothing is imported early.
LAPVIZ = """
import os, time
from lapviz.cli import main
from lapviz.ui.widgets.placeholder import Placeholder
from lapviz.ui.window import Window

moments = {}

def after(kind, method, act):
    plain = getattr(kind, method)
    setattr(kind, method, lambda self, *rest: (plain(self, *rest), act(self))[0])

def note_plot(plot):
    moments.setdefault("plots", time.time())
    if plot.accessibleName() == "Embedding" and plot.data is not None:
        print(*moments.values(), time.time(), flush=True)
        os._exit(0)

def watch_plots(window):
    from lapviz.ui.painting.canvas import Canvas
    after(Canvas, "paint_surface", note_plot)

after(Placeholder, "paintEvent", lambda _: moments.setdefault("frame", time.time()))
after(Window, "fill", watch_plots)
main([])
"""


def moments(program):
    began = time.time()
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, check=True, timeout=60
    )
    return [float(line) - began for line in run.stdout.split()]


def main():
    # Both run from bytecode, as installed programs do. The first run writes it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = scratch.name
    runs = [moments(PEER) + moments(LAPVIZ) for _ in range(RUNS + 1)][1:]
    peer, *ours = (median(each) for each in zip(*runs, strict=True))
    cells = [f"{peer:.2f} s", *(f"{each:.2f} s, {each / peer:.2f} ×" for each in ours)]
    print_table(["Empty pyqtgraph window", "Window", "Plots", "First embedding"], [cells])


if __name__ == "__main__":
    main()
