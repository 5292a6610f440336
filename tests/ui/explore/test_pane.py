import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu

import lapviz
from tests.ui.driving import CONTROL, SHIFT, choose, click, key, move
from tests.ui.explore.reading import (
    cell_centre,
    click_cell,
    click_header,
    column,
    headers,
    type_text,
)


def in_sight(window):
    return [panel.name for panel in window.panel_grid.panels if panel.isVisible()]


def test_the_pane_costs_nothing_until_opened_and_then_takes_no_more_room(window, settle):
    size, chain = window.size(), in_sight(window)
    assert window.explore.table.table is None
    key(window, Qt.Key.Key_T)
    settle(window)
    assert in_sight(window) == ["data", "graph", "embedding", "clusters"]
    window.panel_grid.bring("heat")
    settle(window)
    assert "heat" in in_sight(window)
    assert window.size() == size
    assert window.window_state.view_options.capture()["explore.open"] is True
    key(window, Qt.Key.Key_Escape)
    assert in_sight(window) == chain


def test_the_table_sorts_and_is_linked_and_changes_no_result(explore, settle, cars):
    window = explore(cars)
    view, result = window.explore.table.view, window.result
    assert headers(view) == [
        "name",
        "cluster",
        *cars.columns[1:],
        "degree",
        "embedding_1",
        "embedding_2",
    ]
    assert column(view, "cluster") == [str(label) for label in result.labels]
    for _ in range(2):
        click_header(view, "power")
        settle(window)
    order = cars.sort_values("power", ascending=False, kind="stable")
    assert column(view, "name") == order.name.tolist()
    click_cell(view, 2, "mass")
    click_cell(view, 4, "mass", SHIFT)
    click_cell(view, 3, "power", CONTROL)
    assert set(window.selection) == set(order.index[[2, 4]])
    assert column(view, "name") == order.name.tolist()
    move(view.viewport(), cell_centre(view, 1, "mass").toTuple())
    assert window.window_state.selection.hovered == order.index[1]
    window.selection = [0]
    assert column(view, "name")[0] == "Minnow 0"
    assert settle(window).clustering is result.clustering


def test_find_marks_all_matches_in_every_panel_and_can_add(explore, settle, cars):
    window = explore(cars)
    pane = window.explore
    click(pane.finder)
    type_text("DIESEL")
    settle(window)
    assert pane.count.text == "10 of 30 selected"
    for name in in_sight(window):
        marked = window.panel_grid.panel(name).plot.points.selected
        assert np.flatnonzero(marked).tolist() == list(range(20, 30))
    click(pane.finder.add_button)
    type_text("minnow 17")
    settle(window)
    assert window.selection.tolist() == [17, *range(20, 30)]
    type_text("x")
    settle(window)
    assert pane.count.text == "Nothing matches “minnow 17x”"
    click(pane.close_button)
    assert window.selection_count.count_button.text() == "10 selected"


def test_select_by_a_cells_value_then_grow_and_invert(explore, settle, cars):
    window = explore(cars)
    view = window.explore.table.view
    point = cell_centre(view, 21, "power")
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.mapToGlobal(point))
    QApplication.sendEvent(view.viewport(), event)
    menu = window.explore.findChild(QMenu)
    next(action for action in menu.actions() if "at least" in action.text()).trigger()
    menu.close()
    weights = settle(window).weights.toarray()
    chosen = (cars.power >= cars.power[21]).to_numpy()
    assert window.selection.tolist() == np.flatnonzero(chosen).tolist()
    click(window.explore.grow_button)
    settle(window)
    click(window.explore.invert_button)
    grown = chosen | weights[chosen].any(axis=0)
    assert window.selection.tolist() == np.flatnonzero(~grown).tolist()


def test_text_stays_text(explore, settle, cars):
    cars.loc[0, "name"], cars.loc[1, "name"] = "=1+1", "<img src=x>\tb"
    window = explore(cars)
    view = window.explore.table.view
    assert "<img" not in view.model().index(1, 0).data(Qt.ItemDataRole.ToolTipRole)
    window.selection = [0, 1]
    key(window, Qt.Key.Key_C, CONTROL)
    settle(window)
    _, first, second = QApplication.clipboard().text().splitlines()
    assert first.startswith("'=1+1\t")
    assert second.startswith('"<img src=x>\tb"\t')
    window.explore.show_page("profiles")
    settle(window)
    typical = window.explore.profiles.members["Typical"]
    assert "&lt;img" in typical.label.text()


def test_the_table_has_the_clusters_and_coordinates_that_are_shown(open_window, settle):
    window = open_window(lapviz.example("moons", size=120), clusters=2)
    click(window.explore_button)
    click(window.panel_grid.clusters.method.buttons["kmeans"])
    result, table = settle(window), window.explore.table.table
    shades = window.panel_grid.clusters.plot.points.colouring.shades
    assert len(set(zip(table["cluster"], shades, strict=True))) == 2
    assert len(set(zip(table["cluster"], result.labels, strict=True))) > 2
    assert np.array_equal(table["embedding_1"], window.panel_grid.embedding.plot.positions[:, 0])
    choose(window.panel_grid.embedding.axes[0], "w₄")
    settle(window)
    fourth = window.window_state.live.snapshot.eigenpairs.vectors[:, 3]
    assert np.array_equal(window.explore.table.table["embedding_1"], fourth)


def test_typical_pictures_are_shown_as_pictures(open_window, settle):
    window = open_window(lapviz.example("faces"))
    click(window.explore_button)
    click(window.explore.page.buttons["profiles"])
    settle(window)
    pictures = window.explore.profiles.members["Typical"].pictures
    assert len(pictures) == 8
    QApplication.processEvents()
    click(pictures[0])
    assert window.result.labels[window.selection].tolist() == [0]


def test_backspace_deletes_points_but_not_while_typing(explore, settle, cars):
    window = explore(cars)
    click(window.explore.finder)
    type_text("haulerr")
    key(window, Qt.Key.Key_Backspace)
    assert len(settle(window).labels) == 30
    click_cell(window.explore.table.view, 0, "mass")
    key(window, Qt.Key.Key_Backspace)
    assert len(settle(window).labels) == 29
    assert "Hauler 20" not in column(window.explore.table.view, "name")


def test_the_pane_follows_other_data_and_no_data(explore, settle, cars):
    window = explore(cars, "profiles")
    window.window_state.opener.clear()
    settle(window)
    assert window.explore.profiles.title.text == "No clusters yet"
    assert window.explore.table.view.model().rowCount() == 0
    window.window_state.opener.open_example("three-nodes")
    settle(window)
    assert window.explore.table.view.model().rowCount() == 3


def test_a_half_typed_name_never_goes_to_another_cluster(explore, settle, cars):
    window = explore(cars, "profiles", clusters=2)
    clusters = window.explore.profiles.clusters
    click_cell(clusters, 0, "Name")
    type_text("Small")
    click_cell(clusters, 1, "Name")
    type_text("Lar")
    window.set(clusters=3)
    settle(window)
    QApplication.processEvents()
    window.set(clusters=2)
    settle(window)
    assert column(clusters, "Name") == ["Small", "Lar"]
