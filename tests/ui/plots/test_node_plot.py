"""Far points, names, hover and the marks of a selection, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import lapviz
from lapviz.ui.style import theme
from tests.ui import driving
from tests.ui.driving import click, drag, picture, pixels_of


@pytest.fixture
def with_far_point(open_window, two_grids):
    return open_window(np.vstack([two_grids, [[900.0, 2.0]]]), k=4, scale="none")


def pixels_like(rgb, colour):
    wanted = list(bytes.fromhex(colour[1:]))
    return np.argwhere(np.abs(rgb - wanted).sum(axis=2) < 60)[:, ::-1]


def test_a_far_point_is_marked_at_the_border_and_can_be_pointed_at(with_far_point):
    grid = with_far_point.panel_grid
    for plot in (grid.data.plot, grid.graph.plot, grid.heat.plot, grid.clusters.plot):
        assert np.ptp(pixels_of(plot)[:-1, 0]) > 0.6 * plot.pixel_transform().width
    plot = grid.data.plot
    mark = np.array(plot.node_pixels())[:, -1]
    assert plot.pixel_transform().width - 10 < mark[0] < plot.pixel_transform().width
    inked = pixels_like(picture(plot), theme.LIGHT.no_value)
    assert (np.abs(inked - mark).max(axis=1) < 6).sum() > 8
    driving.move(plot, mark)
    assert plot.selection.hovered == 50


def test_a_far_point_comes_to_the_hand_that_drags_its_mark(with_far_point, settle):
    panel = with_far_point.panel_grid.data
    click(panel.tool_buttons["move"])
    mark = np.array(panel.plot.node_pixels())[:, -1]
    drag(panel.plot, [mark, (200, 60), (150, 40)])
    settle(with_far_point)
    assert pixels_of(panel.plot)[-1] == pytest.approx((150, 40), abs=1.5)


def test_a_point_drawn_far_out_stays_in_view(open_window, two_grids, settle):
    window = open_window(two_grids, k=4, scale="none")
    panel = window.panel_grid.data
    panel.plot.selection.zoomed.emit((-20, 200, -60, 60))
    click(panel.tool_buttons["pen"])
    click(panel.plot, panel.plot.pixel_transform().to_pixels(np.array([180.0, 0.0])))
    assert len(settle(window).data) == 51
    driving.key(window, Qt.Key.Key_F)
    for plot in (panel.plot, window.panel_grid.clusters.plot):
        assert 0.8 < pixels_of(plot)[-1, 0] / plot.pixel_transform().width < 1


@pytest.fixture
def network(open_window, tmp_path):
    """A ring of 150, and a hub that comes last in the file."""
    lines = [f"n{node},n{(node + 1) % 150}" for node in range(150)]
    lines += [f"n{node},hub" for node in range(0, 150, 5)]
    path = tmp_path / "ring.csv"
    path.write_text("\n".join(["source,target", *lines]))
    return open_window(lapviz.load(path))


def written(plot):
    plot.grab()
    return [text for _, text in plot.names.written]


def test_every_plot_names_the_best_connected_first_and_more_from_close_up(network):
    grid = network.panel_grid
    for panel in grid.panels:
        assert written(panel.plot)[0] == "hub"
        boxes = [box for box, _ in panel.plot.names.written]
        assert not any(a.intersects(b) for place, a in enumerate(boxes) for b in boxes[:place])
    plot = grid.graph.plot
    node = plot.data.names.tolist().index("n7")
    assert "n7" not in written(plot)
    (x, y), reach = plot.positions[node], np.ptp(plot.positions[:, 0]) / 30
    plot.selection.zoomed.emit((x - reach, x + reach, y - reach, y + reach))
    assert "n7" in written(plot)
    plot.reset_wanted.emit()
    plot.selection.select(plot.data.ids[[node]])
    assert written(plot)[0] == "n7"


def test_a_name_is_inked_and_leaves_what_is_behind_it_in_sight(network):
    plot = network.panel_grid.graph.plot
    plot.underlay = lambda painter, frame: painter.fillRect(0, 0, 2000, 2000, Qt.GlobalColor.red)
    rgb = picture(plot)
    behind = [
        rgb[int(box.top()) : int(box.bottom()) + 1, int(box.left()) : int(box.right()) + 1]
        for box, _ in plot.names.written
    ]
    assert all((each.max(axis=2) < 130).any() for each in behind)
    assert sum(len(pixels_like(each, "#ff0000")) for each in behind) > 3 * len(behind)


def test_hover_gives_the_name_and_main_values_as_plain_text(open_window, tmp_path):
    rows = [f"<b>car {row}</b>,{row * 7 % 13}.5,{1000 + row * row}" for row in range(30)]
    path = tmp_path / "cars.csv"
    path.write_text("\n".join(["name,mpg,weight", *rows]))
    plot = open_window(lapviz.load(path)).panel_grid.data.plot
    before = driving.inked(plot)
    driving.move(plot, pixels_of(plot)[3])
    assert plot.describe(3) == "<b>car 3</b>\nmpg = 8.5, weight = 1009"
    assert driving.inked(plot) != before


def test_one_selected_point_of_thousands_is_ringed_in_every_panel(open_window):
    window = open_window(lapviz.example("moons", size=6000))
    window.selection = [1234]
    for panel in window.panel_grid.panels:
        centre = np.array(panel.plot.node_pixels())[:, 1234]
        ring = pixels_like(picture(panel.plot), theme.LIGHT.accent) + 0.5 - centre
        assert (np.abs(np.hypot(*ring.T) - 5.5) < 1.5).sum() > 15, panel.name


def test_shift_adds_to_the_selection(open_window, two_grids):
    window = open_window(two_grids)
    plot = window.panel_grid.clusters.plot
    drag(plot, driving.box_around(pixels_of(plot)[:25]))
    drag(plot, driving.box_around(pixels_of(plot)[25:30]), modifier=driving.SHIFT)
    assert list(window.selection) == list(range(30))


def test_the_names_of_a_small_graph_keep_off_its_edges(open_window):
    plot = open_window(lapviz.example("chain")).panel_grid.graph.plot
    assert len(written(plot)) == len(plot.data)
    pixels, edges = pixels_of(plot), plot.edges.edges
    along = np.linspace(pixels[edges.sources], pixels[edges.targets], 500).reshape(-1, 2)
    for box, name in plot.names.written:
        assert not any(box.contains(x, y) for x, y in along.tolist()), name


def test_hover_gives_the_files_cells_for_features_made_from_them(open_window, tmp_path):
    rows = [f"{1000 + row * row},{('cat', 'dog')[row % 2]},town {row % 3}" for row in range(30)]
    path = tmp_path / "pay.csv"
    path.write_text("\n".join(["pay,pet,home", *rows]))
    data = lapviz.load(path, features=["log(pay)", "pet"], label="")
    plot = open_window(data).panel_grid.data.plot
    assert plot.describe(3) == "point 4\nhome: town 0\npay = 1009, pet = dog"
