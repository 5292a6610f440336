import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import lapviz
from tests.ui.driving import choose, click, colours_at, inked, undo


def test_suggest_sets_the_controls_as_one_step_and_says_why(open_window, settle):
    data = lapviz.example("spirals")
    window = open_window(data, k=45, kernel="binary", clusters=2)
    panel, expected = window.panel_grid.graph, lapviz.analyze(data, clusters=2, tune=True)
    assert window.result.ari < 0.5
    click(panel.suggest_button)
    assert settle(window).ari > 0.95
    assert np.array_equal(window.result.labels, expected.labels)
    assert (panel.kind.value, panel.k.value) == (expected.settings.graph, expected.settings.k)
    assert "Chose" in window.status.messages.text()
    undo(window)
    assert settle(window).settings.k == 45


def test_the_tune_setting_does_the_same(open_window, settle):
    data = lapviz.example("circles")
    window = open_window(data, k=60, tune=True)
    tuned = lapviz.analyze(data, tune=True).settings.k
    assert window.result.settings.k == tuned
    window.set(k=60)
    assert settle(window).settings.k == 60
    window.set(tune=True)
    assert settle(window).settings.k == tuned


def test_a_change_during_the_search_wins(window, settle):
    window.window_state.suggest_settings()
    window.set(k=33)
    assert settle(window).settings.k == 33


def test_the_sweep_shows_components_and_takes_a_click(window, settle):
    strip = window.panel_grid.graph.sweep
    click(strip.button)
    data, sweep = settle(window).data, strip.plot.sweep
    assert inked(strip.plot) > 300
    for k, parts in list(zip(sweep.values, sweep.components, strict=True))[::4]:
        assert connected_components(lapviz.analyze(data, k=int(k)).weights)[0] == parts
    click(strip.plot, strip.plot.place_of(4))
    assert settle(window).settings.k == 4
    assert strip.plot.sweep is sweep
    red, _, blue = colours_at(strip.plot, strip.plot.place_of(4, 0.5))[0]
    assert blue > red + 100

    choose(window.panel_grid.graph.kind, "ε-graph")
    settle(window)
    epsilon = strip.plot.sweep.values[5]
    click(strip.plot, strip.plot.place_of(epsilon))
    assert settle(window).settings.epsilon == pytest.approx(epsilon, rel=0.02)
