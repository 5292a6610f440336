import pytest

import lapviz
from tests.ui.driving import click, pixels_of


def test_arrows_run_from_warm_to_cold_and_balance(open_window, settle):
    window = open_window(lapviz.example("three-nodes"))
    window.panel_grid.arrange(["flow"])
    settle(window)
    panel = window.panel_grid.panel("flow")
    click(panel.plot, pixels_of(panel.plot)[1])
    settle(window)
    flows = panel.flows
    assert (flows.sources.tolist(), flows.targets.tolist()) == ([1, 1], [0, 2])
    assert flows.amounts == pytest.approx([0.2, 0.8])
    assert "v₁ +0.2, v₂ −1, v₃ +0.8" in " ".join(panel.balance.text().split())

    click(panel.plot, pixels_of(panel.plot)[0])
    window.window_state.clock.stop_at(1)
    settle(window)
    h = lapviz.diffuse(window.result.weights, [1, 0, 0]).at(1)
    assert panel.flows.amounts == pytest.approx([0.8 * (h[1] - h[2]), 0.2 * (h[0] - h[1])])
