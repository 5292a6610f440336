import numpy as np
import pytest

import lapviz
from tests.ui.driving import click, drag, inked, pixels_of


def test_a_chain_s_waves_are_cosines_and_closing_it_changes_the_formula(open_window, settle):
    window = open_window(lapviz.example("chain"))
    window.panel_grid.bring("waves")
    settle(window)
    panel = window.panel_grid.panel("waves")
    assert [plot.isVisible() for plot in panel.plots] == [True] * 7 + [False]
    for k, plot in enumerate(panel.plots[:7]):
        place, height = plot.positions.T
        cosine = np.cos(np.pi * k * (place + 0.5) / 7)
        assert abs(height @ cosine) == pytest.approx(np.linalg.norm(cosine))
        assert plot.wave.remark.split()[0] == str(k)
        assert inked(plot) > 100
    assert "chain of 7 nodes has γ = 2 − 2 cos(πk/7)" in panel.formula.text()

    data = window.panel_grid.data
    click(data.tool_buttons["edge"])
    drag(data.plot, pixels_of(data.plot)[[2, 5]])
    settle(window)
    assert "cycle of 7 nodes" in panel.formula.text()
    drag(data.plot, pixels_of(data.plot)[[2, 3]])
    settle(window)
    assert not panel.formula.isVisible()


@pytest.mark.parametrize("points", [[[0, 0]], [[0, 0], [1, 1]], [[1, 1]] * 20])
def test_the_smallest_graphs_have_waves_too(open_window, settle, points):
    window = open_window(np.array(points, dtype=float))
    window.panel_grid.arrange(["waves", "flow", "pairs"])
    settle(window)
    assert window.status.error is None
    assert inked(window.panel_grid.panel("waves").plot) > 20
