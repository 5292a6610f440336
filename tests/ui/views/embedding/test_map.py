"""The map in the window: as an embedding, as the nodes' places, and the unfolding."""

import numpy as np
import pytest
from PIL import Image
from scipy import sparse

import lapviz
from lapviz.storage.workspace import migrated_view
from lapviz.ui.compute import graph_positions
from tests.ui.driving import choose, click, drag, inked, move, picture, pixels_of, press, release


def map_of(data, **settings):
    return lapviz.analyze(data, embedding="map", **settings).embedding


def places(window):
    return window.panel_grid.data.plot.positions


def paths(sizes):
    blocks = [np.eye(size, k=1) + np.eye(size, k=-1) for size in sizes]
    return sparse.csr_array(sparse.block_diag(blocks))


@pytest.fixture
def iris():
    return lapviz.example("iris")


def test_the_points_follow_the_spread_slider_from_the_eigenmap(open_window, settle, iris):
    window = open_window(iris, embedding="map")
    panel = window.panel_grid.embedding
    slider, spread_out = panel.spread.slider, inked(panel.plot)
    assert abs(panel.plot.coordinates) == pytest.approx(abs(map_of(iris)))
    assert "mean little" in panel.caption.text
    press(slider, (slider.pixel_of(500), 5))
    assert settle(window).settings.spread == 0.5
    assert abs(panel.plot.coordinates) == pytest.approx(abs(map_of(iris, spread=0.5)))
    move(slider, (1, 5))
    release(slider, (1, 5))
    settle(window)
    assert abs(panel.plot.coordinates) == pytest.approx(abs(lapviz.analyze(iris).embedding))
    assert inked(panel.plot) < spread_out / 2


def test_maps_are_drawn_as_they_settle(open_window, settle, iris, monkeypatch):
    monkeypatch.setattr(graph_positions, "_FRAME_SECONDS", 0.0)
    monkeypatch.setattr(graph_positions, "_FRAME_SECONDS_PER_NODE", 1e-4)
    window, seen = open_window(), []
    window.window_state.live.worker.published.connect(lambda _, snapshot: seen.append(snapshot))
    window.window_state.opener.open_example("iris")
    settle(window)
    shown = [(each.node_positions.basis, each.node_positions.settling) for each in seen]
    assert shown.index(("components", False)) < shown.index(("map", True)) < len(shown) - 1
    assert shown[-1] == ("map", False)
    window.set(embedding="map", k=7)
    settle(window)
    assert any(each.settling is not None for each in seen)
    assert seen[-1].settling is None


def test_wide_data_lies_on_a_map_that_holds_still_until_asked(open_window, settle, iris, tmp_path):
    window = open_window(iris)
    grid, first = window.panel_grid, map_of(iris)
    for panel in (grid.data, grid.graph, grid.heat, grid.spectrum, grid.clusters):
        assert np.array_equal(panel.plot.positions, first)
    before = picture(grid.data.plot)
    window.set(k=30)
    settle(window)
    assert np.array_equal(picture(grid.data.plot), before)

    window.files.save_to(path := str(tmp_path / "iris.lapviz"))
    settle(window)
    click(grid.data.options_button)
    click(grid.data.draw_on.again)
    settle(window)
    assert np.array_equal(places(window), map_of(iris, k=30))
    window.files.open_path(path)
    assert settle(window).settings.k == 30
    assert np.array_equal(places(window), first)


def test_the_map_outlasts_a_few_nodes_but_not_most(open_window, settle, iris):
    window = open_window(iris)
    first = places(window)
    window.window_state.leave_out([0, 1])
    settle(window)
    assert np.array_equal(places(window), first[2:])
    window.window_state.keep_only(np.arange(60))
    result = settle(window)
    assert np.array_equal(places(window), map_of(result.data, k=result.settings.k, clusters=2))


def test_a_drawing_tool_brings_flat_data_back_from_the_eigenmap(window, settle):
    panel = window.panel_grid.data
    click(panel.options_button)
    choose(panel.draw_on.basis, "Eigenmap")
    points = settle(window).data.points
    assert window.panel_grid.graph.plot.node_positions.basis == "eigenmap"
    assert not np.allclose(places(window), points)
    click(panel.tool_buttons["pen"])
    settle(window)
    assert places(window) is points


def test_many_components_open_apart_on_the_map_with_their_zeros_folded(open_window, settle):
    window = open_window(paths([60, 40, *[2] * 28]))
    embedding, spectrum = window.panel_grid.embedding, window.panel_grid.spectrum
    assert window.panel_grid.data.plot.node_positions.basis == "map"
    assert np.ptp(pixels_of(embedding.plot)[:60], axis=0).min() > 30
    assert np.ptp(window.result.embedding[:60], axis=0).max() == 0
    apart = inked(embedding.plot)
    click(embedding.apart)
    settle(window)
    assert np.ptp(pixels_of(embedding.plot)[:60], axis=0).max() < 1
    assert inked(embedding.plot) < apart / 3

    assert spectrum.values.folded == 29
    assert spectrum.values.pairs.values[1] == pytest.approx(1 - np.cos(np.pi / 59))
    assert spectrum.caption.text.startswith("λ₃₁ = 0.0014")
    click(spectrum.values, spectrum.values.place_of(2))
    assert spectrum.caption.text.startswith("λ₃₂ = 0.0032")
    x, y = spectrum.values.place_of(0).astype(int)
    assert picture(spectrum.values)[y - 22 : y - 6, : x - 6].min() < 120  # "0 × 30"

    window.window_state.view_options.restore(migrated_view({}, 1))
    settle(window)
    assert window.panel_grid.data.plot.node_positions.basis == "layout"
    assert np.count_nonzero(spectrum.values.pairs.values == 0) == 30
    assert not embedding.apart.isChecked()


def test_an_arbitrary_cut_does_not_colour_the_embedding(open_window, settle):
    window = open_window(np.random.default_rng(0).normal(size=(300, 2)))
    plot = window.panel_grid.embedding.plot
    assert len(np.unique(plot.points.colouring.shades)) > 20
    window.set(clusters=2)
    settle(window)
    assert len(np.unique(plot.points.colouring.shades)) == 2


def test_the_roll_has_its_position_as_a_column():
    roll = lapviz.example("swiss-roll", noise=0)
    position = roll.column("position")
    along = np.linalg.norm(np.diff(roll.points[np.argsort(position), :2], axis=0), axis=1).sum()
    assert np.ptp(position) == pytest.approx(along, rel=1e-3)
    assert roll.features == ("x", "y", "z")


def test_the_chain_untangles_as_the_slider_is_dragged(open_window, settle, qtbot, tmp_path):
    window = open_window(lapviz.example("chain"))
    window.panel_grid.bring("unfold")
    result, panel = settle(window), window.panel_grid.panel("unfold")
    plot, tangled = panel.plot, picture(panel.plot)
    assert np.corrcoef(plot.positions[:, 1], places(window)[:, 1])[0, 1] == pytest.approx(1)
    drag(panel.slider, [(8, 5), (panel.slider.width() - 1, 5)])
    assert np.ptp(pixels_of(plot)[:, 1]) < 1
    assert abs(np.corrcoef(plot.positions[:, 0], result.embedding[:, 0])[0, 1]) == pytest.approx(1)
    assert plot.edges.edges is not None
    assert not np.array_equal(picture(plot), tangled)

    window.exports.write_animation(panel, str(tmp_path / "chain.gif"))
    settle(window)
    with Image.open(tmp_path / "chain.gif") as gif:
        assert gif.n_frames == 50
    assert panel.progress == 1
    click(panel.play_button)
    qtbot.waitUntil(lambda: 0 < panel.progress < 1)
    click(panel.play_button)
    assert not panel.playing
