"""The modes, the curves and the discrete steps."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import lapviz
from lapviz.ui.compute.queries import Heat
from tests.ui.driving import click, drag, inked, key, move, picture, pixels_of, type_number


@pytest.fixture
def show(open_window, settle):
    def show_views(example, views, hot=None):
        window = open_window(lapviz.example(example))
        start = {} if hot is None else {"heat.start": "node", "heat.hot": [hot]}
        window.window_state.view_options.apply({"board.panels": views, **start})
        settle(window)
        return window, *window.panel_grid.panels

    return show_views


def test_dragging_in_the_modes_moves_every_view_towards_the_second_eigenvector(show, settle):
    window, modes, heat = show("grid", ["modes", "heat"], hot=0)
    before, early = picture(modes.plot), modes.likeness
    drag(modes.plot, [(5, 40), (modes.plot.view.width() * 0.8, 40)])
    assert heat.clock.time == pytest.approx(0.8 * heat.clock.span[1], rel=0.03)
    assert not np.array_equal(picture(modes.plot), before)
    u2 = lapviz.spectrum(window.result.weights, 2, "ordinary").vectors[:, 1]
    assert early < modes.likeness == pytest.approx(abs(np.corrcoef(heat.temperatures, u2)[0, 1]))
    assert f"Likeness to u₂: {modes.likeness:.3f}" in modes.caption.text

    click(modes.options_button)
    click(modes.capacity.buttons["degree"])
    settle(window)
    assert heat.capacity.value == "degree"
    assert modes.history.expansion.modes[1].rate == pytest.approx(0.069578, abs=1e-6)
    assert "w₂" in modes.caption.text


@pytest.mark.parametrize(
    ("example", "hot", "words"),
    [("chain", 1, "no u₂ in it, so u₃ fades last"), ("two-groups", 0, "γ₂ = 0: it never fades")],
)
def test_the_modes_say_when_u2_does_not_fade_last(show, example, hot, words):
    _, modes = show(example, ["modes"], hot)
    assert words in modes.caption.text


def test_the_flow_is_solved_for_as_long_as_any_view_needs_it(show, settle):
    window, curves, _ = show("chain", ["curves", "heat"])
    window.panel_grid.arrange(["curves", "data"])
    window.set(constraint="generalized")
    settle(window)
    assert not curves.clock.waiting
    window.panel_grid.arrange(["data"])
    assert not any(isinstance(query, Heat) for query in window.window_state.live.request.queries)


def test_curves_show_every_node_of_a_small_graph(show):
    window, curves, data = show("three-nodes", ["curves", "data"], hot=0)
    type_number(curves, "1")
    assert [each.text for each in curves.plot.readings] == ["v₁: 0.832", "v₂: 0.124", "v₃: 0.044"]
    flow = lapviz.diffuse(window.result.weights, [1, 0, 0])
    exact = np.array([flow.at(t) for t in curves.history.times])
    assert np.column_stack([each.heights for each in curves.plot.curves]) == pytest.approx(
        exact, abs=1e-6
    )
    before = picture(curves.plot)
    move(data.plot, pixels_of(data.plot)[1])
    assert not np.array_equal(picture(curves.plot), before)
    move(curves.plot, curves.plot.pixel_transform().to_pixels(np.array([0.02, 1.0])))
    assert window.window_state.selection.hovered == 0


def test_curves_follow_the_selection(show):
    window, curves = show("moons", ["curves"])
    assert 2 <= len(curves.plot.curves) <= 5
    assert "select" in curves.caption.text
    window.window_state.selection.select(np.array([3, 250]))
    assert curves.plot.nodes.tolist() == [3, 250]
    window.window_state.selection.select(np.arange(300))
    assert "60 of the 300" in curves.caption.text
    assert inked(curves.plot) > 5000


def test_steps_go_from_smooth_to_blowing_up(show, settle, qtbot):
    window, steps, _ = show("three-nodes", ["steps", "data"], hot=0)
    assert (steps.regime, steps.limit.text()) == ("smooth", "2/γmax = 1.16")
    type_number(steps.dt, "1")
    settle(window)
    click(steps.step_button)
    key(window, Qt.Key.Key_Period)
    assert steps.temperatures == pytest.approx([0.68, 0.16, 0.16])
    assert steps.explanation.text().startswith("Oscillating")

    before = picture(steps.factor_plot)
    click(steps.dt.slider, (steps.dt.slider.width() * 0.9, 10))
    settle(window)
    assert steps.explanation.text().startswith("Blowing up")
    assert not np.array_equal(picture(steps.factor_plot), before)
    window.window_state.heat.set_speed(4)
    key(window, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: np.abs(steps.temperatures).max() > 2)
    click(steps.play_button)
    saved = window.window_state.view_options.capture()
    assert (saved["steps.dt"], saved["steps.number"]) == (steps.run.dt, steps.stepper.number)

    type_number(steps.dt, "1e308")
    settle(window)
    assert steps.run.cut_short
    assert np.isfinite(steps.run.temperatures).all()
    type_number(steps.dt, "0")
    assert "above 0" in str(window.status.error)


@pytest.mark.parametrize("nodes", [1, 2, 3, 40])
def test_tiny_edgeless_and_emptied_graphs_get_a_picture_or_a_reason(open_window, settle, nodes):
    window = open_window(np.arange(2.0 * nodes).reshape(-1, 2))
    window.panel_grid.arrange(["modes", "curves", "steps", "inside", "cut", "data"])
    window.window_state.view_options.apply(
        {"heat.time": 0.5, "inside.stage": 9, "heat.capacity": "degree"}
    )
    for change in (
        lambda: None,
        lambda: window.set(graph="epsilon", epsilon=1e-3),
        lambda: click(window.panel_grid.data.clear_button),
    ):
        change()
        settle(window)
        assert window.status.error is None
        for panel in window.panel_grid.panels[:5]:
            assert inked(panel.plot) > 30
            assert bool(panel.plot.message) != bool(panel.caption.text)
