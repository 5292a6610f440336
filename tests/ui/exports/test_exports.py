import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

import lapviz
from lapviz.base.monitor import UNWATCHED
from lapviz.cli import main
from lapviz.data.model.graph_edits import set_weight
from lapviz.ui.exports import animation
from lapviz.ui.exports.actions import Exports
from lapviz.ui.exports.capture import capture_whole
from lapviz.ui.exports.figure import as_pillow
from lapviz.ui.exports.figure_dialog import FigureDialog
from lapviz.ui.painting import edge_layer, point_layer
from lapviz.ui.painting.paint_recording import Medium
from lapviz.ui.style import theme
from tests.storage import samples
from tests.ui.driving import CONTROL, SHIFT, click, drag, key, picture
from tests.ui.files.test_files import answer_dialog

SVG = "{http://www.w3.org/2000/svg}"
BLUE, ORANGE = (0x00, 0x72, 0xB2), (0xE6, 0x9F, 0x00)


@pytest.fixture
def export(tmp_path, settle):
    def write(window, panel, name):
        window.findChild(Exports).write_figure(panel, str(tmp_path / name))
        settle(window)
        assert window.status.error is None
        return tmp_path / name

    return write


def count(image, colour):
    return int((np.asarray(image.convert("RGB")) == colour).all(axis=2).sum())


def elements(path, tag):
    return list(ElementTree.parse(path).iter(SVG + tag))


def texts(path):
    return ["".join(element.itertext()).strip() for element in elements(path, "text")]


@pytest.mark.parametrize("as_shapes", [5000, 0])
def test_a_figure_matches_the_screen_when_zoomed_and_selected(window, monkeypatch, as_shapes):
    monkeypatch.setattr(point_layer, "MOST_AS_SHAPES", as_shapes)
    panel = window.panel_grid.graph
    panel.plot.view.scaleBy((0.4, 0.4))
    window.window_state.selection.select(window.result.data.ids[::2])
    screen = picture(panel)[8:-8, 8:-8]
    figure = capture_whole(panel, "", panel.size(), 1.0)
    drawn = np.asarray(as_pillow(figure.image(Medium(False, UNWATCHED))))[8:-8, 8:-8]
    assert (np.abs(screen - 255).sum(axis=2) > 150).sum() > 3000
    assert (np.abs(drawn - screen).sum(axis=2) > 150).mean() < 0.004


def test_a_panel_figure_is_light_and_leaves_a_dark_window_as_it_was(window, export):
    window.apply_theme("dark")
    QApplication.processEvents()
    panel = window.panel_grid.clusters
    before = picture(panel)
    with Image.open(export(window, panel, "figure.png")) as image:
        assert image.width >= 2000
        assert count(image, (255, 255, 255)) > 0.8 * image.width * image.height
        assert min(count(image, BLUE), count(image, ORANGE)) > 20_000
    assert theme.active().name == "dark"
    assert np.array_equal(picture(panel), before)


def test_vector_figures_have_real_shapes_and_no_controls(window, export, monkeypatch):
    panel = window.panel_grid.graph
    click(panel.options_button)
    path = export(window, panel, "figure.svg")
    assert len(elements(path, "circle")) == 400
    assert len(elements(path, "polyline")) > 1500
    assert not elements(path, "image")
    assert {"Similarity graph", "degree"} <= set(texts(path))
    assert not {"Suggest", "kNN", "k", "auto"} & set(texts(path))
    pdf = export(window, panel, "figure.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1
    assert b"/Subtype /Image" not in pdf

    monkeypatch.setattr(point_layer, "MOST_AS_SHAPES", 399)
    monkeypatch.setattr(edge_layer, "MOST_AS_LINES", 100)
    path = export(window, window.panel_grid.clusters, "crowd.svg")
    assert len(elements(path, "circle")) == 2  # of the legend
    renderer = QSvgRenderer(str(path))
    image = QImage(renderer.viewBox().size(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        renderer.render(painter)
    assert count(as_pillow(image), ORANGE) > 20_000
    assert b"/Subtype /Image" in export(window, panel, "crowd.pdf").read_bytes()


def test_a_figure_has_no_hint_about_the_mouse(window, export):
    said = texts(export(window, window.panel_grid.heat, "heat.svg"))
    assert any("total heat" in text for text in said)
    assert not any("click" in text for text in said)
    assert "click" in window.panel_grid.heat.caption.text


def test_users_text_stays_text_in_figures_and_tooltips(open_window, tmp_path, export):
    window = open_window(samples.table(tmp_path))
    path = export(window, window.panel_grid.data, "table.svg")
    assert {"<b>x</b>", "=1+1", "R&D"} <= set(texts(path))
    assert not elements(path, "b")
    tips = [widget.toolTip() for widget in window.findChildren(QWidget)]
    assert any("&lt;b&gt;x" in tip for tip in tips)
    assert not any("<b>x" in tip for tip in tips)
    window = open_window(samples.hand_graph(tmp_path))
    window.panel_grid.enlarge(window.panel_grid.data)
    QApplication.processEvents()
    assert "bell\ufffd]]>" in texts(export(window, None, "graph.svg"))


def test_a_right_click_on_a_title_copies_or_exports_that_panel(window, tmp_path, qtbot, settle):
    def right_click(widget):
        place = QPoint(5, 5)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, widget.mapToGlobal(place))
        QApplication.sendEvent(widget, event)
        return QApplication.activePopupWidget()

    assert right_click(window.panel_grid.clusters.plot.viewport()) is None
    menu = right_click(window.panel_grid.clusters.heading)
    copy, write = menu.actions()
    copy.trigger()
    settle(window)
    copied = QApplication.clipboard().image().convertToFormat(QImage.Format.Format_RGB32)
    assert count(as_pillow(copied), ORANGE) > 20_000
    QApplication.clipboard().clear()
    write.trigger()
    menu.close()
    window.findChild(FigureDialog).accept()
    answer_dialog(window, qtbot, tmp_path / "slide.svg")
    settle(window)
    assert "Clusters" in texts(tmp_path / "slide.svg")
    for panel in window.panel_grid.panels:
        assert right_click(panel.heading).close()


def test_the_animation_runs_from_start_to_end_and_puts_the_clock_back(
    open_window, tmp_path, settle, monkeypatch
):
    monkeypatch.setattr(animation, "FRAMES", 5)
    window = open_window(lapviz.example("blobs", size=60, noise=0.6))
    exports, clock = window.findChild(Exports), window.window_state.heat.clock
    clock.stop_at(0.3)
    times = []
    clock.moved.connect(lambda: times.append(clock.time))
    exports.write_animation(None, str(tmp_path / "heat.gif"))
    settle(window)
    assert (min(times), max(times), clock.time) == (0, clock.span[1], 0.3)
    with Image.open(tmp_path / "heat.gif") as gif:
        assert gif.n_frames == 5
        first = np.asarray(gif.convert("RGB"))
        assert first[2, 2].tolist() == [255, 255, 255]
        gif.seek(4)
        assert (np.asarray(gif.convert("RGB")) != first).any(axis=2).sum() > 3000

    for interrupt in (window.window_state.cancel, lambda: window.set(k=4)):
        exports.write_animation(None, str(tmp_path / "never.gif"))
        interrupt()
        settle(window)
        assert not (tmp_path / "never.gif").exists()
        assert clock.time == 0.3
    assert "changed while recording" in str(window.status.error)


def test_render_writes_a_workspace_as_svg_and_gif(qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(animation, "FRAMES", 4)
    monkeypatch.chdir(tmp_path)
    for line in (
        "analyze --example blobs --clusters 4 --save-workspace w.lapviz",
        "render w.lapviz --panel clusters --out saved.svg",
        "render w.lapviz --panel clusters --clusters 2 --out flag.svg",
        "render w.lapviz --panel heat --size 320x210 --out heat.gif",
    ):
        assert main(line.split()) == 0
    assert any(text.startswith("4 clusters") for text in texts("saved.svg"))
    assert any(text.startswith("2 clusters") for text in texts("flag.svg"))
    with Image.open("heat.gif") as gif:
        assert (gif.size, gif.n_frames) == ((320, 210), 4)


def test_the_copied_script_reproduces_each_result(window, tmp_path, settle):
    def check(expected):
        shown = settle(window)
        key(window, Qt.Key.Key_C, CONTROL | SHIFT)
        script, names = QApplication.clipboard().text(), {}
        exec(script, names)
        assert expected in script
        assert set(names) <= {"__builtins__", "lapviz", "data", "result"} | edge_names
        assert (names["result"].weights != shown.weights).nnz == 0
        assert names["result"].eigenvalues == pytest.approx(shown.eigenvalues, abs=1e-9)
        assert np.array_equal(names["result"].labels, shown.labels)

    opener, document = window.window_state.opener, window.window_state.document
    edge_names = {"sparse", "edges", "i", "j", "weight"}
    window.set(k=7, sigma=0.2)
    window.panel_grid.data.noise.changed.emit(0.15, None)
    check("lapviz.example('moons', noise=0.15)")

    path = samples.awkward_file(tmp_path).rename(tmp_path / "a');\nimport os#.csv")
    window.files.open_path(str(path), missing="fill")
    check("missing='fill'")
    opener.choose_columns(["=1+1"], "")
    check("features=['=1+1']")

    click(window.panel_grid.data.clear_button)
    settle(window)
    drag(window.panel_grid.data.plot, [(40, 40), (220, 60)])
    check("data = [")

    opener.adopt(samples.hand_graph(tmp_path))
    check("edges = [")
    window.set(constraint="ordinary", clusters=3)
    window.files.save_to(str(tmp_path / "w.lapviz"))
    settle(window)
    window.set(clusters=None)
    check("w.lapviz")
    document.edit(set_weight(document.data, np.array([[0, 9]]), 2.0), "adding an edge")
    check("(0, 9, 2.0)")
