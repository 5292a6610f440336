"""Takes the manual's pictures from real windows. Run it through assets/remake."""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PIL import Image
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QWidget

import lapviz
from lapviz.data.model.provenance import Origin
from lapviz.launch import Start
from lapviz.ui.app import application, open_window
from lapviz.ui.explore.findings import findings
from lapviz.ui.exports.figure import FigureOptions
from lapviz.ui.state.document import State
from lapviz.ui.window import Window

ASSETS = Path(__file__).parent
WINE = ASSETS / "samples" / "wine.csv"
WINDOW_SIZE, PANEL_SIZE = (1366, 740), (600, 380)
ROOMIER = {"compare": (900, 520), "properties": (900, 520), "pairs": (600, 520)}
WINE_NAMES = ("Light", "High proline", "Dark")

# Each view's example, settings and view options.
VIEWS: dict[str, tuple[str, dict[str, Any], dict[str, Any]]] = {
    "data": ("swiss-roll", {}, {}),
    "graph": ("moons", {}, {}),
    "matrices": ("barbell", {}, {}),
    "heat": ("spirals", {}, {"heat.time": 30}),
    "flow": ("three-nodes", {}, {"heat.start": "node", "heat.hot": [1], "heat.time": 0.3}),
    "modes": ("chain", {}, {"heat.seed": 1, "heat.time": 4}),
    "curves": ("chain", {}, {"heat.seed": 1, "heat.time": 4}),
    "steps": ("chain", {}, {"steps.dt": 0.6, "steps.number": 12}),
    "propagate": ("moons", {}, {}),
    "spectrum": ("blobs", {}, {}),
    "waves": ("cycle", {}, {}),
    "properties": ("moons", {}, {}),
    "beat": ("chain", {}, {}),
    "constraints": ("three-nodes", {}, {}),
    "embedding": ("swiss-roll", {}, {}),
    "unfold": ("swiss-roll", {}, {"unfold.colour": "column:position", "unfold.progress": 0.5}),
    "projection": ("moons", {"embedding": "lpp", "degree": 7}, {}),
    "words": ("words", {}, {}),
    "pictures": ("faces", {}, {}),
    "clusters": ("spirals", {}, {}),
    "inside": ("iris", {}, {"inside.stage": 1}),
    "cut": ("moons", {}, {}),
    "confusion": ("iris", {}, {}),
    "pairs": ("iris", {}, {}),
    "compare": ("grid", {}, {}),
}


def settle(window: Window) -> None:
    application().processEvents()
    while window.busy or window.panel_grid.gliding:
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def window_on(start: Start, **settings: Any) -> Window:
    window = open_window(State(start.data, start.settings(settings), start.source))
    window.files.suspended = True
    window.showNormal()
    window.setFixedSize(*WINDOW_SIZE)
    settle(window)
    return window


def alone(window: Window, name: str, options: dict[str, Any]) -> QWidget:
    window.panel_grid.arrange([name])
    panel = window.panel_grid.panel(name)
    panel.setFixedSize(*ROOMIER.get(name, PANEL_SIZE))
    settle(window)
    window.window_state.view_options.apply(options)
    return panel


def view(name: str) -> QWidget:
    example, settings, options = VIEWS[name]
    panel = alone(window_on(Start.of_example(example), **settings), name, options)
    if name == "propagate":
        panel.sample_button.click()
    return panel


def moons() -> Window:
    window = window_on(Start.of_example("moons"))
    window.window_state.clock.seek(0.6)
    return window


def digits_map() -> QWidget:
    window = window_on(Start.of_example("digits"), embedding="map")
    return alone(window, "embedding", {"embedding.colour": "label", "embedding.edges": False})


def wine() -> Window:
    return window_on(Start(lapviz.load(WINE), Origin(str(WINE), {})))


def wine_profiles() -> Window:
    window = wine()
    window.window_state.view_options.apply({"explore.open": True, "explore.page": "profiles"})
    window.selection = window.result.labels == 1
    return window


def export_wine_figure(path: Path) -> None:
    window = wine()
    state = window.window_state
    for cluster, name in enumerate(WINE_NAMES):
        state.cluster_names.rename(state.data, findings(state).clusters.clustering, cluster, name)
    settle(window)
    options = FigureOptions("Three kinds of wine", PANEL_SIZE[0], "px")
    window.exports.write_figure(window.panel_grid.clusters, str(path), options=options)
    settle(window)
    window.close()


def grab(stage: Callable[[], QWidget], path: Path) -> None:
    subject = stage()
    for _ in range(2):  # captions learn from a first painting what was drawn
        settle(subject.window())
        picture = subject.grab()
    picture.save(str(path))
    subject.window().close()


PICTURES: dict[str, Callable[[Path], None]] = {
    "window": partial(grab, wine),
    "moons": partial(grab, moons),
    "map": partial(grab, digits_map),
    "tutorial/confusion": partial(grab, lambda: alone(wine(), "confusion", {})),
    "tutorial/profiles": partial(grab, wine_profiles),
    "tutorial/figure": export_wine_figure,
    **{f"views/{name}": partial(grab, partial(view, name)) for name in VIEWS},
}


def reduce_to_palette(path: Path) -> None:
    with Image.open(path) as full:
        small = full.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    small.save(path, optimize=True)


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    for name in sys.argv[1:] or PICTURES:
        with tempfile.TemporaryDirectory() as home:  # so that no saved layout or theme shows
            os.environ["LAPVIZ_HOME"] = home
            PICTURES[name](path := ASSETS / f"{name}.png")
            reduce_to_palette(path)


if __name__ == "__main__":
    main()
