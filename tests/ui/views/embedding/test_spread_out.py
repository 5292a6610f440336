import numpy as np
import pytest
from scipy import sparse

import lapviz
from lapviz.storage.workspace import migrated_view
from lapviz.ui.exports.shown import shown_now
from lapviz.ui.views.embedding.squeezing import is_squeezed
from tests.ui.driving import click, inked, move, press, release


@pytest.fixture
def bottlenecks():
    """Three groups of 40 nodes in a row, with one edge from each to the next."""
    group = lapviz.analyze(np.random.default_rng(0).normal(size=(40, 5))).graph.weights
    weights = sparse.block_diag([group] * 3).toarray()
    weights[[0, 40, 41, 80], [40, 0, 80, 41]] = 1
    return sparse.csr_array(weights)


def test_a_squeezed_eigenmap_opens_spread_out_and_one_click_undoes_it(
    open_window, settle, bottlenecks
):
    window = open_window(bottlenecks)
    panel, view = window.panel_grid.embedding, window.window_state.view_options
    assert np.array_equal(window.result.embedding, lapviz.analyze(bottlenecks).embedding)
    assert panel.spread_out.isChecked()
    assert panel.caption.text.startswith("Spread out")
    assert "gaps mean little" in panel.caption.text
    assert not panel.axes[0].isVisible()
    assert not is_squeezed(panel.plot.coordinates)
    assert np.array_equal(shown_now(window.window_state).coordinates, panel.plot.coordinates)
    roomy = inked(panel.plot)

    click(panel.spread_out)
    settle(window)
    assert panel.caption.text == "Laplacian eigenmap"
    assert panel.axes[0].isVisible()
    assert np.allclose(abs(panel.plot.coordinates), abs(window.result.embedding))
    assert inked(panel.plot) < roomy / 1.5
    assert view.capture()["embedding.spread_out"] is False

    for version in (2, 1):
        view.restore(migrated_view({}, version))
        settle(window)
        assert is_squeezed(panel.plot.coordinates) == (version == 1)


def test_an_eigenmap_asked_for_by_name_is_drawn_as_it_is(open_window, bottlenecks):
    window = open_window(bottlenecks, embedding="eigenmap")
    panel = window.panel_grid.embedding
    assert np.allclose(abs(panel.plot.coordinates), abs(window.result.embedding))
    assert panel.spread_out.isVisible()
    assert not panel.spread_out.isChecked()


def test_lone_nodes_do_not_hide_a_squeezed_component(open_window, settle, bottlenecks):
    window = open_window(sparse.block_diag([bottlenecks, sparse.csr_array((60, 60))]))
    panel = window.panel_grid.embedding
    assert panel.spread_out.isChecked()
    assert not is_squeezed(panel.plot.coordinates[:120])
    click(panel.apart)
    settle(window)
    assert not panel.spread_out.isVisible()
    assert np.ptp(panel.plot.coordinates[:120], axis=0).max() == 0


def test_a_drag_is_followed_by_the_eigenmap(open_window, settle, qtbot):
    points = np.random.default_rng(0).normal(size=(120, 4)) + np.repeat(5 * np.eye(4), 30, axis=0)
    points[::30] = points.mean(axis=0) + 0.1 * np.eye(4)
    window = open_window(points, density=0)
    panel, slider = window.panel_grid.embedding, window.panel_grid.graph.controls["k"].slider
    assert panel.caption.text.startswith("Spread out")
    handle = np.array([slider.pixel_of(slider.value()), slider.height() // 2])
    press(slider, handle)
    move(slider, handle + np.array([8, 0]))
    qtbot.waitUntil(lambda: panel.caption.text.startswith("Laplacian eigenmap"))
    release(slider, handle + np.array([8, 0]))
    settle(window)
    assert panel.caption.text.startswith("Spread out")


def test_a_roomy_eigenmap_is_left_alone(open_window):
    panel = open_window(np.random.default_rng(0).normal(size=(100, 5))).panel_grid.embedding
    assert not panel.spread_out.isVisible()
    assert panel.caption.text == "Laplacian eigenmap"


def test_a_few_points_are_judged_on_a_coarser_grid():
    cloud = np.random.default_rng(0).random((30, 2))
    assert not is_squeezed(cloud)
    assert is_squeezed(cloud * (1, 0.01))
