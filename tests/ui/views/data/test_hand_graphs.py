import numpy as np
import pytest
import scipy.sparse
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import lapviz
from lapviz.storage.script import python_script
from tests.ui.driving import click, drag, inked, key, pixels_of, type_number, undo


@pytest.fixture
def chain(open_window):
    return open_window(lapviz.example("chain"))


def test_a_graph_is_drawn_from_nothing(window, settle):
    panel = window.panel_grid.data
    click(panel.clear_button)
    click(panel.tools.mode.buttons["graph"])
    settle(window)
    drag(panel.plot, [(60, 60), (200, 60)])
    drag(panel.plot, [(200, 60), (200, 150)])
    result = settle(window)
    assert result.data.names.tolist() == ["A", "B", "C"]
    assert result.eigenvalues == pytest.approx([0, 1, 2])
    assert inked(panel.plot) > 500
    key(window, Qt.Key.Key_N)
    click(panel.plot, (60, 150))
    assert settle(window).graph.component_sizes.tolist() == [3, 1]
    undo(window)
    undo(window)
    assert len(settle(window).data) == 2


def test_cutting_a_bridge_brings_the_second_eigenvalue_to_zero(chain, settle):
    plot = chain.panel_grid.data.plot
    a, c = pixels_of(plot)[[0, 2]]
    key(chain, Qt.Key.Key_X)
    spot = 0.9 * c + 0.1 * a
    drag(plot, spot + np.array([(0, -12), (0, 12)]))
    result = settle(chain)
    assert result.eigenvalues[1] == 0
    assert result.weights[0, 2] == 0
    assert result.graph.edge_count == 5
    undo(chain)
    assert settle(chain).eigenvalues[1] == pytest.approx(2 - 2 * np.cos(np.pi / 7))


def test_weights_and_names_are_edited_in_place(open_window, settle):
    window = open_window(lapviz.example("three-nodes"))
    plot, editor = window.panel_grid.data.plot, window.panel_grid.data.tools.editor
    click(plot, pixels_of(plot)[:2].mean(axis=0))
    assert editor.weight.box.text() == "0.2"
    type_number(editor.weight, "0.8")
    assert settle(window).weights.data.tolist() == [0.8] * 4
    type_number(editor.weight, "-1")
    assert "weight must be" in window.status.messages.text()
    click(plot, pixels_of(plot)[2])
    editor.name_box.selectAll()
    QTest.keyClicks(editor.name_box, "Bochum")
    QTest.keyClick(editor.name_box, Qt.Key.Key_Return)
    assert settle(window).data.names[2] == window.panel_grid.heat.plot.data.names[2] == "Bochum"
    undo(window)
    assert settle(window).data.names[2] == "v₃"


def test_moving_a_node_changes_no_result_and_is_undone(open_window, settle):
    ring = scipy.sparse.csr_array(np.roll(np.eye(12), 1, axis=0))
    window = open_window(ring + ring.T)
    plot, before = window.panel_grid.data.plot, window.result
    places = plot.positions.copy()
    key(window, Qt.Key.Key_M)
    drag(plot, [pixels_of(plot)[0], pixels_of(plot).mean(axis=0)])
    assert settle(window).eigenpairs is before.eigenpairs
    moved = np.any(window.panel_grid.graph.plot.positions != places, axis=1)
    assert np.flatnonzero(moved).tolist() == [0]
    undo(window)
    settle(window)
    assert np.array_equal(plot.positions, places)


def test_a_computed_graph_becomes_editable_and_back(window, settle):
    before = window.result
    click(window.panel_grid.data.tools.mode.buttons["graph"])
    result = settle(window)
    assert result.data.points is None
    # More are read of a given graph, to count its clusters.
    shared = result.eigenvalues[: len(before.eigenvalues)]
    assert shared == pytest.approx(before.eigenvalues, abs=1e-14)
    assert result.ari == before.ari
    click(window.panel_grid.data.tools.mode.buttons["points"])
    assert np.array_equal(settle(window).data.points, before.data.points)


@pytest.mark.parametrize("method", ["lpp", "pca"])
def test_switching_to_a_graph_leaves_a_projection_in_the_same_step(open_window, settle, method):
    window = open_window(lapviz.example("moons"), embedding=method)
    click(window.panel_grid.data.tools.mode.buttons["graph"])
    assert settle(window).embedded.method == "eigenmap"
    undo(window)
    assert settle(window).embedded.method == method


def test_other_features_say_that_edits_go_and_the_script_still_runs(window, settle, tmp_path):
    path = tmp_path / "table.csv"
    points = np.random.default_rng(0).normal(size=(20, 3))
    np.savetxt(path, points, delimiter=",", header="a,b,c", comments="")
    window.files.open_path(str(path))
    for mode in ("graph", "points"):
        settle(window)
        click(window.panel_grid.data.tools.mode.buttons[mode])
    window.window_state.opener.choose_columns(["a", "layout x"], "")
    result = settle(window)
    assert "without any edits" in window.status.messages.text()
    data, source, _ = window.files.unsaved_work.remaking()
    names = {}
    exec(python_script(data, window.window_state.document.settings, source), names)
    assert names["result"].eigenvalues == pytest.approx(result.eigenvalues)
