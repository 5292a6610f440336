import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import lapviz
from lapviz.ui.views.propagation.queries import Propagate
from tests.ui.driving import choose, click, drag, node_colours, pixels_of, undo


@pytest.fixture
def open_view(open_window, settle):
    def open_one(data, **settings):
        window = open_window(data, **settings)
        choose(window.panel_grid.heat.heading, "Label a few")
        panel = window.panel_grid.panel("propagate")
        window.panel_grid.enlarge(panel)
        settle(window)
        return window, panel

    return open_one


def found(window):
    return window.window_state.live.snapshot.answer_to(Propagate).found


def name_class(panel, name):
    click(panel.class_name)
    panel.class_name.selectAll()
    QTest.keyClicks(panel.class_name, name)
    QTest.keyClick(panel.class_name, Qt.Key.Key_Return)


def test_painted_labels_spread_and_leave_the_clusters_alone(open_view, settle, two_grids):
    window, panel = open_view(two_grids, k=4)
    clustering = window.result.clustering
    click(panel.plot, pixels_of(panel.plot)[0])
    settle(window)
    assert found(window).labels.tolist() == [0] * 25 + [-1] * 25
    assert "1 label given, 25 nodes not reached" in panel.caption.text
    assert "class: Class 1, given" in panel.plot.describe(0)

    choose(panel.chosen_class, "Class 2")
    drag(panel.plot, pixels_of(panel.plot)[[23, 24]])
    settle(window)
    known = np.full(50, -1)
    known[[0, 23, 24]] = 0, 1, 1
    expected = lapviz.propagate(window.result.weights, known)
    assert np.array_equal(found(window).labels, expected.labels)
    assert found(window).confidence == pytest.approx(expected.confidence)
    assert len(np.unique(node_colours(panel.plot)[[0, 23, 40]], axis=0)) == 3
    assert window.result.clustering is clustering

    click(panel.tool.buttons["erase"])
    click(panel.plot, pixels_of(panel.plot)[0])
    settle(window)
    assert found(window).labels.tolist() == [1] * 25 + [-1] * 25
    undo(window)
    undo(window)
    assert panel.given.ids.tolist() == [0], "a stroke is one step"
    window.window_state.opener.open_example("chain")
    settle(window)
    assert panel.given.ids.tolist() == []
    undo(window)
    assert panel.given.ids.tolist() == [0]


def test_it_starts_from_a_few_known_labels(open_view, settle):
    window, panel = open_view(lapviz.example("circles", size=200))
    click(panel.sample_button)
    settle(window)
    assert panel.given.names == window.window_state.data.classes[0]
    assert "6 labels given, 100.0% of the rest right" in panel.caption.text


def test_named_classes_are_saved_and_exported(open_view, settle, two_grids, tmp_path):
    window, panel = open_view(two_grids, k=4)
    click(panel.add_button)
    name_class(panel, "Class 1")
    assert panel.given.names[2] == "Class 3", "two classes can't share a name"
    name_class(panel, "=left")
    click(panel.plot, pixels_of(panel.plot)[12])
    settle(window)
    assert window.files.unsaved
    window.files.save_to(str(tmp_path / "work.lapviz"))
    settle(window)
    assert not window.files.unsaved
    panel.clear_button.click()
    window.files.open_path(str(tmp_path / "work.lapviz"))
    settle(window)
    assert not window.files.unsaved
    panel.export(str(tmp_path / "labels.csv"))
    settle(window)
    rows = list(csv.DictReader((tmp_path / "labels.csv").read_text().splitlines()))
    assert [row["propagated_class"] for row in rows] == ["'=left"] * 25 + [""] * 25
    assert [place for place, row in enumerate(rows) if row["given_class"]] == [12]
    assert [float(row["confidence"]) for row in rows] == pytest.approx([1] * 25 + [0] * 25)
