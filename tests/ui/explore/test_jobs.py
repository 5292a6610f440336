"""Five things that an analyst does, each by mouse from start to end."""

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import lapviz
from lapviz.ui.files.dialogs import Dialogs
from tests.ui.driving import CONTROL, click, key
from tests.ui.explore.reading import click_cell, column, type_text


def test_explain_and_name_the_segments(explore, settle):
    rng, group = np.random.default_rng(0), np.repeat([0, 1, 2], [50, 35, 20])
    frame = pd.DataFrame(
        {
            "age": rng.normal(30 + 30 * (group == 1), 2),
            "debt": rng.normal(100 + 5000 * (group == 2), 90),
            "home": np.where(group == 1, "owner", "rent"),
        }
    )
    window = explore(frame, "profiles", clusters=3, scale="standard")
    page = window.explore.profiles
    assert column(page.clusters, "Size") == ["50", "35", "20"]
    assert column(page.clusters, "Description")[2].startswith("high debt")
    click_cell(page.clusters, 1, "Size")
    settle(window)
    assert window.selection.tolist() == list(range(50, 85))
    shown = dict(zip(column(page.profile, "Column"), column(page.profile, "Here"), strict=True))
    assert shown["home: owner"] == "100%"
    assert float(shown["age"]) == pytest.approx(frame.age[group == 1].mean(), abs=0.01)
    click_cell(page.clusters, 1, "Name")
    type_text("Older owners")
    key(window, Qt.Key.Key_Return)
    settle(window)
    assert page.title.text == "Cluster 1 (Older owners) against the other 70"
    assert column(window.explore.table.view, "cluster_name").count("Older owners") == 35


def test_find_a_car_with_its_values_and_neighbours(open_window, settle, cars):
    window = open_window(cars)
    key(window, Qt.Key.Key_F, CONTROL)
    type_text("hauler 25")
    result, page = settle(window), window.explore.table
    assert window.selection.tolist() == [25]
    assert float(column(page.view, "power")[0]) == cars.power[25]
    weights = result.weights.toarray()[25]
    nearest = np.argsort(-weights)[: np.count_nonzero(weights)]
    assert column(page.neighbours, "name") == cars.name[nearest].tolist()
    assert np.allclose(np.array(column(page.neighbours, "weight"), float), weights[nearest], 0.01)
    click_cell(page.neighbours, 0, "name")
    assert window.selection.tolist() == [nearest[0]]


def test_isolate_a_group_cluster_it_again_and_export_its_rows(
    explore, settle, cars, tmp_path, monkeypatch
):
    window = explore(cars, "profiles", clusters=2)
    click_cell(window.explore.profiles.clusters, 1, "Size")
    click(window.explore.keep_button)
    result = settle(window)
    assert np.array_equal(result.data.points, cars[["power", "mass"]][20:])
    out = tmp_path / "group.csv"
    monkeypatch.setattr(
        Dialogs, "ask_where", lambda self, title, ending, types, then: then(str(out))
    )
    click(window.explore.export_button)
    settle(window)
    written = pd.read_csv(out)
    assert written.name.tolist() == cars.name[20:].tolist()
    assert written.cluster.tolist() == result.labels.tolist()
    click(window.selection_count.back_button)
    assert len(settle(window).labels) == 30
    assert not window.selection_count.back_button.isVisible()


def test_name_the_bridges_of_a_network(explore, settle):
    edges = [(f"{side}{a}", f"{side}{b}", 3) for side in "NS" for a in range(6) for b in range(a)]
    edges += [("N0", "N1x", 9), ("N4", "S2", 2), ("N4", "S5", 1)]
    frame = pd.DataFrame(edges, columns=["source", "target", "weight"])
    window = explore(frame, "profiles", clusters=2)
    page = window.explore.profiles
    assert page.bridges.names == ["N4", "S2", "S5"]
    assert page.members["Hubs"].names[0] == "N0"
    assert page.members["Bridges"].names == ["N4"]
    label = page.members["Bridges"].label
    start = label.fontMetrics().horizontalAdvance("Bridges  ")
    for x in range(start, start + 40, 4):  # along the line, until the name is hit
        if label.isVisible():
            click(label, (x, label.height() / 2))
    settle(window)
    assert window.explore.table.neighbours_title.text == "N4 has 7 neighbours"


def test_list_the_marker_genes_of_a_cluster(explore, settle):
    counts = np.random.default_rng(0).poisson(1.0, (70, 1200)).astype(float)
    markers = [3, 700, 1100]
    counts[45:, markers] += 30
    frame = pd.DataFrame(counts + 0.5, columns=[f"gene{place}" for place in range(1200)])
    window = explore(frame, "profiles", clusters=2, scale="none")
    page = window.explore.profiles
    click_cell(page.clusters, 1, "Size")
    settle(window)
    assert set(column(page.profile, "Column")[:3]) == {f"gene{place}" for place in markers}
    click(page.copy_button)
    listed = [line.split("\t")[0] for line in QApplication.clipboard().text().splitlines()[1:]]
    assert listed == [
        each.name
        for each in lapviz.analyze(frame, clusters=2, scale="none").profiles[1].leading(100)
    ]
