"""How soon the window appears: python -m tests.benchmarks.startup

Each time runs from starting a new Python until a plot has been painted. The peer shows an empty
pyqtgraph window. The two take turns.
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
# The hooks are set as the window's module is imported, so that nothing is imported early.
LAPVIZ = """
import builtins, os, sys, time
from lapviz.cli import main

def watch(kind, painted=[]):
    paint = kind.paint_surface
    def paint_surface(self, painter):
        paint(self, painter)
        if not painted:
            painted.append(print(time.time()))
        if self.accessibleName() == "Embedding" and self.data is not None:
            print(time.time(), flush=True)
            os._exit(0)
    kind.paint_surface = paint_surface

def importing(*arguments, plain=builtins.__import__, **options):
    module = plain(*arguments, **options)
    if kind := getattr(sys.modules.get("lapviz.ui.plots.canvas"), "Canvas", None):
        if builtins.__import__ is importing:
            builtins.__import__ = plain
            watch(kind)
    return module

builtins.__import__ = importing
main([])
"""


def moments(program):
    began = time.time()
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    return [float(line) - began for line in run.stdout.split()]


def main():
    # Both run from bytecode, as installed programs do. The first run writes it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = scratch.name
    runs = [moments(PEER) + moments(LAPVIZ) for _ in range(RUNS + 1)][1:]
    peer, *ours = (median(each) for each in zip(*runs, strict=True))
    cells = [f"{peer:.2f} s", *(f"{each:.2f} s, {each / peer:.2f} ×" for each in ours)]
    print_table(["Empty pyqtgraph window", "Window painted", "First embedding drawn"], [cells])


if __name__ == "__main__":
    main()
