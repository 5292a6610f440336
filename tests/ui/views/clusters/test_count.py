"""The automatic count in the window: its marks, its caption, and holding it in a drag."""

import numpy as np
import pytest

import lapviz
from lapviz.ui.style.number_format import number
from tests.ui.driving import click, move, press, release


@pytest.fixture
def pairs_of_blobs():
    centres = np.array([(x + far, y) for far in (0, 30, 60) for x, y in ((0, 0), (0, 5))])
    return np.repeat(centres, 100, axis=0) + np.random.default_rng(0).normal(size=(600, 2))


def test_other_counts_can_be_clicked_on_the_spectrum_and_the_slider(
    open_window, settle, pairs_of_blobs
):
    window = open_window(pairs_of_blobs)
    assert (window.result.settings.clusters, window.result.other_counts[0]) == (6, 3)
    spectrum, slider = window.panel_grid.spectrum, window.panel_grid.clusters.count.slider
    values = window.result.eigenvalues
    assert f"λ₇ is {number(values[6] / values[5], 2)} × λ₆" in spectrum.caption.text
    other = next(gap for gap in spectrum.values.gaps if gap.clusters == 3)
    click(spectrum.values, spectrum.values.tag_of(other).center().toTuple())
    assert settle(window).settings.clusters == 3
    click(slider, (slider.pixel_of(6 - 1) + 3, 10))
    assert settle(window).settings.clusters == 6


def test_no_gap_is_marked_where_there_is_none(open_window):
    window = open_window(np.random.default_rng(0).random((1000, 2)) * (10, 1))
    grid = window.panel_grid
    assert not any(gap.main for gap in grid.spectrum.values.gaps)
    assert "no clear gap" in grid.spectrum.caption.text
    assert "arbitrar" in grid.clusters.caption.text
    assert "arbitrary" in window.status.messages.text()


def test_the_count_is_held_during_a_drag_and_found_again_after_it(
    open_window, settle, pairs_of_blobs
):
    window = open_window(pairs_of_blobs)
    slider = window.panel_grid.graph.k.slider
    press(slider, (slider.width() * 0.1, 10))
    move(slider, (0, 10))
    assert (settle(window).settings.k, window.result.settings.clusters) == (1, 6)
    release(slider, (0, 10))
    assert window.busy
    expected = lapviz.analyze(pairs_of_blobs, k=1)
    assert expected.settings.clusters > 6
    assert np.array_equal(settle(window).labels, expected.labels)


def test_the_density_slider_sets_the_density(window, settle):
    graph = window.panel_grid.graph
    graph.reveal("density")
    click(graph.density.slider, (graph.density.slider.width() - 1, 10))
    assert settle(window).settings.density == 10
    assert "β = 10" in graph.caption.text


def test_outliers_can_be_selected_or_left_out(open_window, settle, pairs_of_blobs):
    window = open_window(np.vstack([pairs_of_blobs, (30, 90), (30.2, 90)]), scale="none")
    place = [notice.code for notice in window.status.notices].index("outliers")
    window.status.messages.linkActivated.emit(str(place))
    assert sorted(window.selection) == [600, 601]
    window.status.messages.linkActivated.emit(f"mend-{place}-0")
    assert len(settle(window).labels) == 600
