import numpy as np

import lapviz
from tests.ui import driving
from tests.ui.driving import click, drag


def line(legend, place):
    return legend.rows()[place][0].center().toTuple()


def test_a_click_selects_a_cluster_by_its_exported_number(open_window):
    window = open_window(lapviz.example("blobs"), clusters=3)
    legend, labels = window.panel_grid.clusters.legend, window.result.labels
    assert [(entry.name, entry.size) for entry in legend.entries] == [
        (str(cluster), (labels == cluster).sum()) for cluster in range(3)
    ]
    click(legend, line(legend, 1))
    assert np.array_equal(window.selection, np.flatnonzero(labels == 1))
    drag(legend, [line(legend, 2)], modifier=driving.CONTROL)
    assert np.array_equal(window.selection, np.flatnonzero(labels >= 1))
    for expected in (np.flatnonzero(labels == 0), []):
        click(legend, line(legend, 0))
        assert np.array_equal(window.selection, expected)


def test_a_typed_name_shows_in_every_legend_of_the_clusters(window):
    result, grid = window.result, window.panel_grid
    before = driving.picture(grid.embedding.legend)
    window.window_state.cluster_names.rename(result.data, result.clustering, 1, "<i>top")
    for panel in (grid.clusters, grid.embedding):
        assert [entry.name for entry in panel.legend.entries] == ["0", "1 <i>top"]
    assert not np.array_equal(driving.picture(grid.embedding.legend), before)
    assert "top" not in grid.data.legend.toolTip()


def test_a_drag_along_the_colour_bar_selects_that_range(window):
    legend, degrees = window.panel_grid.graph.legend, window.result.graph.degrees
    bar = legend.bar
    drag(legend, [bar.center().toTuple(), (4, bar.top() - 5)])
    chosen = np.isin(np.arange(len(degrees)), window.selection)
    assert degrees[chosen].min() > degrees[~chosen].max()
    middle = np.mean(legend.colouring.limits)
    assert abs(degrees[chosen].min() - middle) < 0.02 * np.ptp(degrees)


def test_a_long_legend_turns_its_pages(open_window):
    window = open_window(lapviz.example("moons"), clusters=40)
    legend = window.panel_grid.clusters.legend
    shown = len(legend.rows()) - 1
    click(legend, line(legend, -1))
    click(legend, line(legend, 0))
    assert np.array_equal(window.selection, np.flatnonzero(window.result.labels == shown))
    assert len(set(legend.colouring.shades.tolist())) == 40
