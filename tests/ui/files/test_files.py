import csv

import numpy as np
import pytest
import scipy.sparse
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

import lapviz
from lapviz.ui.exports.actions import Exports
from tests.ui.driving import CONTROL, LEFT, PLAIN, choose, click, drag, inked, key, undo


def drop(widget, path):
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(path))])
    point, action = widget.mapTo(widget.window(), QPoint(30, 30)), Qt.DropAction.CopyAction
    handle = widget.window().windowHandle()
    QApplication.sendEvent(handle, QDragEnterEvent(QPointF(point), action, mime, LEFT, PLAIN))
    QApplication.sendEvent(handle, QDropEvent(QPointF(point), action, mime, LEFT, PLAIN))


def answer_dialog(window, qtbot, path):
    qtbot.waitUntil(lambda: window.findChild(QFileDialog) is not None)
    dialog = window.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    QTest.keyClick(dialog, Qt.Key.Key_Return)


@pytest.fixture
def table(tmp_path, two_grids):
    path = tmp_path / "grids.csv"
    rows = [
        f"{x},{y},{(row * 7) % 5 / 10},{'west' if row < 25 else '<b>east</b>'},{'ab'[row % 2]}"
        for row, (x, y) in enumerate(two_grids)
    ]
    path.write_text("\n".join(["across,up,depth,label,batch", *rows]))
    return path


def test_a_file_dropped_on_a_plot_opens_and_can_be_undone(window, table, settle):
    drop(window.panel_grid.graph.plot, table)
    assert settle(window).data.features == ("across", "up", "depth")
    assert window.windowTitle().startswith("grids")
    assert "&lt;b&gt;east" in window.panel_grid.data.legend.toolTip()
    undo(window)
    assert settle(window).data.name == "moons"


def test_open_button(window, table, qtbot, settle):
    click(window.panel_grid.data.open_button)
    answer_dialog(window, qtbot, table)
    assert len(settle(window).labels) == 50


@pytest.mark.parametrize(
    "content", [None, b"", b"name,colour\nann,red\nbo,blue\n", bytes(range(256)) * 4]
)
def test_a_bad_file_is_explained_and_the_open_data_stays(window, tmp_path, settle, content):
    path, before = tmp_path / "bad.csv", window.result
    if content is not None:
        path.write_bytes(content)
    drop(window.panel_grid.data.plot, path)
    assert settle(window) is before
    assert isinstance(window.status.error, lapviz.InputError)
    assert "bad.csv" in window.status.messages.text()


def test_choosing_features_label_axes_and_scaling(open_window, table, settle, two_grids):
    window = open_window(lapviz.load(table), clusters=2, scale="none")
    panel = window.panel_grid.data
    columns = panel.columns
    assert window.result.ari == 1
    click(panel.options_button)
    choose(columns.label, "batch")
    assert settle(window).ari < 0.1
    choose(panel.draw_on.basis, "Principal components")
    settle(window)
    assert panel.plot.getAxis("bottom").labelText.startswith("principal component 1")
    choose(panel.draw_on.basis, "Columns")
    settle(window)
    choose(panel.draw_on.x, "depth")
    settle(window)
    assert np.array_equal(panel.plot.positions, window.result.data.points[:, [2, 1]])
    assert panel.plot.getAxis("bottom").labelText == "depth"

    click(columns.features)
    depth = columns.checklist.visualItemRect(columns.checklist.item(2)).center()
    QTest.mouseClick(columns.checklist.viewport(), LEFT, pos=depth)
    QTest.mouseClick(columns.apply_button, LEFT)
    assert np.array_equal(settle(window).data.points, two_grids)

    choose(panel.scale, "Standardise")
    assert settle(window).settings.scale == "standard"
    zoom = np.abs(panel.plot.pixel_transform().zoom) * two_grids.std(axis=0)
    assert zoom[0] == pytest.approx(zoom[1], rel=0.01)
    assert "standardised" in panel.caption.text


def test_export_writes_the_result(window, tmp_path, qtbot, settle):
    path = tmp_path / "out.csv"
    key(window, Qt.Key.Key_E, CONTROL)
    answer_dialog(window, qtbot, path)
    result = settle(window)
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    assert [int(row["cluster"]) for row in rows] == result.labels.tolist()
    assert "out.csv" in window.status.messages.text()


def test_a_graph_without_coordinates_is_laid_out(open_window):
    ring = scipy.sparse.csr_array(np.roll(np.eye(30), 1, axis=0))
    window = open_window(ring + ring.T)
    assert not window.panel_grid.graph.kind.isVisible()
    assert not window.panel_grid.clusters.method.buttons["kmeans"].isEnabled()
    for panel in window.panel_grid.panels:
        assert inked(panel.plot) > 300
    assert np.linalg.norm(window.panel_grid.embedding.plot.positions, axis=1) == pytest.approx(
        30**-0.5
    )


@pytest.mark.parametrize(
    ("points", "settings", "cause"),
    [
        (np.ones((20, 3)), {}, "identical"),
        (np.arange(12.0), {"graph": "epsilon", "epsilon": 0.5}, "no edges"),
        (np.eye(3) * 1e-9 + 1e3, {"k": 50, "dimensions": 3, "clusters": 9}, "k was lowered"),
    ],
)
def test_degenerate_data_draws_and_names_the_cause(open_window, points, settings, cause):
    window = open_window(points, **settings)
    window.panel_grid.heat.clock.seek(0.7)
    assert cause in window.status.messages.text()
    for panel in window.panel_grid.panels:
        assert inked(panel.plot) > 20, panel.name


def test_escape_leaves_the_features_as_they_were(open_window, table):
    window = open_window(lapviz.load(table))
    columns = window.panel_grid.data.columns
    click(window.panel_grid.data.options_button)
    click(columns.features)
    first = columns.checklist.visualItemRect(columns.checklist.item(0)).center()
    QTest.mouseClick(columns.checklist.viewport(), LEFT, pos=first)
    QTest.keyClick(columns.menu, Qt.Key.Key_Escape)
    assert not columns.menu.isVisible()
    assert not window.busy
    assert len(window.result.data.features) == 3


def test_pasted_cells_open_as_data(window, settle):
    QApplication.clipboard().setText("x\ty\n1.5\t2\n3\t4.5\n5\t1\n")
    key(window, Qt.Key.Key_V, CONTROL)
    assert settle(window).data.points.tolist() == [[1.5, 2], [3, 4.5], [5, 1]]


def test_an_exported_drawing_opens_with_the_same_points(window, tmp_path, settle):
    click(window.panel_grid.data.clear_button)
    settle(window)
    drag(window.panel_grid.data.plot, [(40, 40), (120, 90)])
    drawn = settle(window).data.points
    window.findChild(Exports).write_table("results", str(tmp_path / "drawing.csv"))
    settle(window)
    assert np.array_equal(lapviz.load(tmp_path / "drawing.csv").points, drawn)
