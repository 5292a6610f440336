import numpy as np

import lapviz
from lapviz.ui.views.heat import panel as heat_panel
from tests.ui import driving


def test_skipping_hidden_nodes_leaves_the_picture_as_it_is(open_window, monkeypatch, qtbot):
    monkeypatch.setattr(heat_panel, "MOST_IN_EVERY_FRAME", 100)
    window = open_window(lapviz.example("moons", size=1500))
    panel, clock = window.panel_grid.heat, window.window_state.clock
    start = panel.temperatures
    driving.picture(panel.plot)
    clock.stop_at(2.0)
    assert panel.plot.points.colouring.values is None
    moving = driving.picture(panel.plot)
    qtbot.waitUntil(lambda: panel.plot.points.colouring.values is not None)
    assert np.array_equal(driving.picture(panel.plot), moving)
    assert np.allclose(panel.temperatures, lapviz.diffuse(window.result.graph.weights, start).at(2))
    assert not panel.strip.sampled
