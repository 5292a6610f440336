import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import lapviz
from lapviz.ui.panel import colour_choice
from lapviz.ui.style import theme
from tests.ui import driving
from tests.ui.driving import click


@pytest.fixture
def table(tmp_path, two_grids):
    """Two features, and many columns that are not."""
    genes = [f"gene{number}" for number in range(200)]
    rows = [
        [x, y, "north" if y > 2.5 else "south", row * 10 if row else "", *range(row, row + 200)]
        for row, (x, y) in enumerate(two_grids.tolist())
    ]
    lines = [["x", "y", "side", "income", *genes], *rows]
    path = tmp_path / "table.csv"
    path.write_text("\n".join(",".join(map(str, line)) for line in lines))
    return lapviz.load(path, features=["x", "y"], label="")


def search(panel, text):
    click(panel.legend, (8, 6))
    QTest.keyClicks(panel.colour.search.box, text)
    QTest.keyClick(panel.colour.search.box, Qt.Key.Key_Return)


def test_any_column_colours_the_nodes_and_changes_nothing(open_window, settle, table, monkeypatch):
    window, threads, by_column = open_window(table), [], colour_choice.by_column
    monkeypatch.setattr(
        colour_choice,
        "by_column",
        lambda *given: threads.append(threading.current_thread()) or by_column(*given),
    )
    before, panel = window.result, window.panel_grid.data
    search(panel, "INCO")
    after = settle(window)
    assert after.data is before.data
    assert after.graph is before.graph
    assert not window.window_state.document.history.canUndo()
    assert threads
    assert threading.main_thread() not in threads
    assert [text for text, _ in panel.legend.marks()] == ["490", "10", "250"]
    colours = driving.node_colours(panel.plot)
    assert bytes(colours[0].tolist()).hex() == theme.LIGHT.no_value[1:]
    assert (np.diff(colours[1:, 1]) >= 0).all()
    assert np.ptp(colours[1:, 1]) > 200

    search(panel, "side")
    settle(window)
    assert [entry.name for entry in panel.legend.entries] == ["north", "south"]
    click(panel.legend, panel.legend.rows()[0][0].center().toTuple())
    assert np.array_equal(window.selection, np.flatnonzero(table.points[:, 1] > 2.5))


def test_the_column_is_saved_survives_edits_and_yields_to_other_data(open_window, settle, table):
    window = open_window(table)
    panel, options = window.panel_grid.data, window.window_state.view_options
    search(panel, "gene17")
    settle(window)
    saved = options.capture()
    assert saved["data.colour"] == "column:gene17"
    for view, title in (({}, ""), (saved, "gene17"), ({"data.colour": "column:gone"}, "")):
        options.restore(view)
        settle(window)
        assert panel.legend.colouring.title == title
    options.restore(saved)
    settle(window)
    click(panel.tool_buttons["pen"])
    click(panel.plot, (170, 100))
    for _ in range(2):  # at once, and after the worker has seen it
        values = panel.plot.points.colouring.values
        assert np.array_equal(values, [*range(17, 67), np.nan], equal_nan=True)
        settle(window)
    window.window_state.opener.open_example("iris")
    settle(window)
    assert panel.colour.value == "label"
    assert len(panel.legend.entries) == 3


def test_each_panel_has_a_column_of_its_own(open_window, settle):
    data = lapviz.example("moons", size=60)
    along = np.arange(60.0)
    window = open_window(data.with_columns({"along": along, "back": -along}))
    grid = window.panel_grid
    for panel, column in ((grid.embedding, "along"), (grid.graph, "back")):
        click(panel.options_button)
        settle(window)
        driving.choose(panel.colour, column)
    settle(window)
    assert np.array_equal(grid.embedding.plot.points.colouring.values, along)
    assert np.array_equal(grid.graph.plot.points.colouring.values, -along)
    assert grid.data.legend.colouring.title == data.label
