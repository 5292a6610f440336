import csv
import re
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget
from scipy import sparse

import lapviz
from lapviz.cli import main
from lapviz.ui import app
from lapviz.ui.exports.figure import FigureOptions
from lapviz.ui.exports.figure_dialog import FigureDialog
from lapviz.ui.exports.shown import shown_now
from lapviz.ui.style import theme
from tests.ui.driving import click
from tests.ui.exports.test_exports import texts
from tests.ui.files.test_files import answer_dialog


@pytest.fixture
def rings(tmp_path):
    data = lapviz.example("circles", size=120, noise=0.02)
    path = tmp_path / "rings.csv"
    rows = zip(data.points.tolist(), data.labels, strict=True)
    path.write_text("x,<b>y</b>,ring\n" + "".join(f"{x},{y},r{ring}\n" for (x, y), ring in rows))
    return path


@pytest.fixture
def window(open_window, settle, rings, two_grids):
    window = open_window(two_grids)
    window.files.open_path(str(rings))
    settle(window)
    window.set(clusters=2, k=6)
    settle(window)
    return window


def read(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def column(rows, header):
    return np.array([float(row[header]) for row in rows])


def name_cluster(window, cluster, name):
    result = shown_now(window.window_state).result
    window.window_state.cluster_names.rename(result.data, result.clustering, cluster, name)


def page_sizes(path):
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", path.read_bytes())
    return np.array(boxes, dtype=float) / 72 * 2.54


def test_the_results_have_the_clusters_names_and_axes_on_screen(window, settle, tmp_path):
    said = []
    window.window_state.remarked.connect(said.append)
    grid = window.panel_grid
    click(grid.clusters.method.buttons["kmeans"])
    window.window_state.view_options.apply({"embedding.axes": [4, 3], "embedding.apart": False})
    settle(window)
    name_cluster(window, 1, "=half")
    window.exports.write_table("results", str(tmp_path / "out.csv"))
    settle(window)
    rows = read(tmp_path / "out.csv")
    clusters, shades = column(rows, "cluster"), grid.clusters.plot.points.colouring.shades
    assert np.array_equal(clusters == clusters[0], shades == shades[0])
    assert 0.3 < np.mean(clusters == window.result.labels) < 0.7
    assert {(row["cluster"], row["cluster_name"], row["cluster_method"]) for row in rows} == {
        ("0", "", "k-means"),
        ("1", "'=half", "k-means"),
    }
    plotted = grid.embedding.plot.coordinates
    assert column(rows, "embedding_1") == pytest.approx(plotted[:, 0])
    assert np.abs(plotted[:, 0]) == pytest.approx(np.abs(window.result.eigenvectors[:, 3]))
    assert said[-1] == "Wrote out.csv, with the k-means clusters."


def test_only_selected_or_kept_rows_are_written(window, settle, rings, tmp_path, qtbot):
    window.exports.ask_for_selected_rows()
    assert "Select some nodes" in str(window.status.error)
    window.selection = [3, 50, 7]
    window.exports.ask_for_selected_rows()
    answer_dialog(window, qtbot, tmp_path / "some.csv")
    settle(window)
    rows, xs = read(tmp_path / "some.csv"), column(read(rings), "x")
    assert column(rows, "x").tolist() == xs[[3, 7, 50]].tolist()
    assert column(rows, "cluster").tolist() == window.result.labels[[3, 7, 50]].tolist()
    window.window_state.keep_only(np.arange(20, 80))
    settle(window)
    assert not window.files.unsaved
    window.exports.write_table("results", str(tmp_path / "kept.csv"))
    settle(window)
    assert column(read(tmp_path / "kept.csv"), "x").tolist() == xs[20:80].tolist()


@pytest.mark.parametrize("suffix", [".csv", ".png", ".gif", ".pdf", ".lapviz"])
def test_the_window_never_writes_over_its_input(window, settle, rings, tmp_path, suffix):
    before, link = rings.read_bytes(), tmp_path / f"link{suffix}"
    link.hardlink_to(rings)
    write = {
        ".csv": lambda path: window.exports.write_table("eigenvalues", path),
        ".png": lambda path: window.exports.write_figure(None, path),
        ".gif": lambda path: window.exports.write_animation(None, path),
        ".pdf": window.exports.write_report,
        ".lapviz": window.files.save_to,
    }
    write[suffix](str(link))
    settle(window)
    assert "would overwrite the input" in str(window.status.error)
    assert link.read_bytes() == before


def test_a_figure_gets_the_title_and_size_that_are_typed(window, settle, tmp_path, qtbot):
    window.exports.ask_for_figure(window.panel_grid.clusters)
    dialog = window.findChild(FigureDialog)
    QTest.keyClicks(dialog.title, "<i>Two</i> rings")
    dialog.across.selectAll()
    QTest.keyClicks(dialog.across, "8")
    height = dialog.down.value()
    QTest.keyClick(dialog.across, Qt.Key.Key_Return)
    answer_dialog(window, qtbot, tmp_path / "figure.svg")
    settle(window)
    assert "<i>Two</i> rings" in texts(tmp_path / "figure.svg")
    size = re.search(
        r'width="([\d.]+)mm" height="([\d.]+)mm"', (tmp_path / "figure.svg").read_text()
    )
    assert np.array(size.groups(), float) == pytest.approx([80, 10 * height], abs=1)


def test_figures_have_sane_sizes(window, settle, tmp_path):
    def write(panel, name, *options):
        window.exports.write_figure(panel, str(tmp_path / name), *options)
        settle(window)
        return tmp_path / name

    panel = window.panel_grid.clusters
    assert page_sizes(write(None, "window.pdf"))[0, 0] == pytest.approx(27, abs=0.05)
    assert 10 < page_sizes(write(panel, "panel.pdf"))[0, 0] < 14
    with Image.open(write(panel, "px.png", FigureOptions("", 640, "px"))) as image:
        assert image.width == 640
    with Image.open(write(None, "cm.png", FigureOptions("Title", 20))) as image:
        assert image.width / image.info["dpi"][0] * 2.54 == pytest.approx(20, abs=0.01)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_the_report_tells_what_is_shown_and_keeps_text_as_text(window, settle, tmp_path):
    click(window.panel_grid.clusters.method.buttons["kmeans"])
    settle(window)
    name_cluster(window, 0, "<h1>$a_b$</h1>")
    window.exports.write_report(str(tmp_path / "report.pdf"))
    settle(window)
    text = subprocess.check_output(
        ["pdftotext", "-layout", tmp_path / "report.pdf", "-"], text=True
    )
    text = " ".join(text.split())
    expected = ["2 k-means clusters", "Cluster 0: <h1>$a_b$</h1>", "<b>y</b>", "k = 6", "Heat"]
    assert [part for part in expected if part not in text] == []
    assert window.result.notices[0].message[:30] in text


def test_render_writes_a_report_of_a4_pages(qapp, tmp_path):
    path = tmp_path / "report.pdf"
    words = ["render", "--example", "grid", "--clusters", "30", "--report", "--out", str(path)]
    assert main(words) == 0
    assert len(page_sizes(path)) > 1
    assert page_sizes(path) == pytest.approx(np.tile([21, 29.7], (len(page_sizes(path)), 1)), 0.01)


def test_a_subset_is_saved_with_the_way_back_and_with_names(window, settle, open_window, tmp_path):
    whole = window.result
    window.window_state.keep_only(np.arange(20, 80))
    part = settle(window)
    name_cluster(window, 0, "Inner")
    assert window.files.unsaved
    window.files.save_to(str(tmp_path / "part.lapviz"))
    settle(window)
    assert not window.files.unsaved

    other = open_window(whole.data.points[:30])
    other.files.open_path(str(tmp_path / "part.lapviz"))
    assert np.array_equal(settle(other).labels, part.labels)
    assert shown_now(other.window_state).names == {0: "Inner"}
    assert not other.files.unsaved
    other.window_state.keep_all()
    assert np.array_equal(settle(other).embedding, whole.embedding)
    assert other.result.data.table.column("ring").cell(0) == whole.data.labels[0]


@pytest.mark.parametrize("example", ["blobs", "ring"])
def test_a_workspace_comes_back_with_its_signs_and_colours(open_window, settle, tmp_path, example):
    def pictures(window):
        grid = window.panel_grid
        return grid.embedding.plot.coordinates, grid.clusters.plot.points.colouring.shades

    ring = sparse.csr_array(np.roll(np.eye(12), 1, axis=0) + np.roll(np.eye(12), -1, axis=0))
    window = open_window(ring if example == "ring" else lapviz.example(example, size=90), k=31)
    window.panel_grid.arrange(["embedding", "clusters"])
    # As if earlier results had led there. The ring's w₂ and w₃ may turn, having one eigenvalue.
    turn = [[1, 1, 0.6], [1, 2, 0.8], [2, 1, -0.8], [2, 2, 0.6]]
    pose = {"eigenpairs": turn if example == "ring" else [[1, 1, -1]], "clusters": [5, 3]}
    window.window_state.view_options.apply({"pose": pose})
    settle(window)
    window.set(clusters=4, k=30)
    settle(window)
    window.files.save_to(path := str(tmp_path / "work.lapviz"))
    settle(window)
    afresh = open_window(lapviz.load(path))
    assert not any(map(np.array_equal, pictures(afresh), pictures(window)))
    afresh.files.open_path(path)
    settle(afresh)
    assert pictures(afresh)[0] == pytest.approx(pictures(window)[0], abs=1e-12)
    assert np.array_equal(pictures(afresh)[1], pictures(window)[1])


@pytest.mark.parametrize("junk", [7, {"eigenpairs": [[1, 1, 0.5], "x"], "clusters": [-1, None]}])
def test_a_damaged_pose_is_passed_over(window, settle, junk):
    window.window_state.view_options.apply({"pose": junk, "embedding.apart": False})
    result = settle(window)
    assert np.abs(window.panel_grid.embedding.plot.coordinates) == pytest.approx(
        abs(result.embedding)
    )


def run_copied_script(window):
    window.exports.copy_script()
    script, names = QApplication.clipboard().text(), {}
    exec(script, names)
    assert names["result"].eigenvalues == pytest.approx(window.result.eigenvalues, abs=1e-9)
    return script


def test_the_copied_script_takes_the_subset(window, settle):
    window.window_state.keep_only(np.arange(20, 80))
    window.window_state.leave_out([0, 1])
    settle(window)
    assert "data.subset([\n    22, 23," in run_copied_script(window)


def test_the_window_opens_on_the_largest_component(open_window, settle, tmp_path, monkeypatch):
    windows, path = [], tmp_path / "edges.csv"
    monkeypatch.setattr(app, "run", lambda window: windows.append(window) or 0)
    path.write_text("source,target\nx,y\na,b\nb,c\nc,a\nc,d\n")
    assert main([str(path), "--largest-component"]) == 0
    assert len(settle(windows[0]).labels) == 4
    assert "data = data.largest_component()" in run_copied_script(windows[0])
    windows[0].window_state.keep_all()
    assert len(settle(windows[0]).labels) == 6
    assert not windows[0].files.unsaved
    windows[0].close()


def test_a_figures_size_can_be_read_in_the_dark(qtbot, monkeypatch):
    monkeypatch.setattr(theme, "_active", theme.DARK)
    qtbot.addWidget(parent := QWidget())
    parent.setStyleSheet(theme.style_sheet(theme.DARK))
    dialog = FigureDialog(parent, FigureOptions("Rings", 12, "cm"), 0.75)
    dialog.show()
    image = dialog.down.grab().toImage()
    assert image.pixelColor(image.width() - 4, image.height() // 2).name() == theme.DARK.control
    dialog.close()
