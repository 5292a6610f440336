import json
from itertools import combinations

import numpy as np
import pytest
import scipy.linalg
from PySide6.QtCore import Qt

import lapviz
from tests.ui.driving import choose, click, drag, key, node_colours, picture, pixels_of, type_number


def exact(window, initial, time):
    weights = window.result.weights.toarray()
    return scipy.linalg.expm(time * (weights - np.diag(weights.sum(axis=1)))) @ initial


def seek(panel, part):
    click(panel.time_slider, (panel.time_slider.width() * part, 10))


def test_playing_follows_the_heat_equation(window, qtbot):
    panel = window.panel_grid.heat
    initial, before = panel.temperatures, picture(panel.plot)
    choose(panel.speed, "4×")
    click(panel.play_button)
    qtbot.waitUntil(lambda: panel.clock.time > 1)
    key(window, Qt.Key.Key_Space)
    assert not panel.clock.playing
    assert panel.temperatures == pytest.approx(exact(window, initial, panel.clock.time), abs=1e-6)
    assert f"total heat {initial.sum():.3f}" in panel.caption.text
    assert not np.array_equal(picture(panel.plot), before)

    time = panel.clock.time
    click(panel.step_button)
    assert panel.clock.time > time
    click(panel.reset_button)
    assert np.array_equal(picture(panel.plot), before)


def test_playback_stops_at_the_end_and_starts_over(window, qtbot):
    panel = window.panel_grid.heat
    seek(panel, 0.96)
    key(window, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: not panel.clock.playing)
    assert panel.time_slider.value() == panel.time_slider.maximum()
    key(window, Qt.Key.Key_Space)
    assert panel.clock.position < 0.5


def test_the_late_profile_is_u2_when_rescaled_and_flat_when_fixed(open_window):
    window = open_window(constraint="ordinary")
    panel = window.panel_grid.heat
    seek(panel, 0.99)
    u2 = window.result.eigenvectors[:, 1]
    assert abs(np.corrcoef(node_colours(panel.plot)[:, 0], u2)[0, 1]) > 0.9
    assert abs(np.corrcoef(panel.strip.positions[:, 0], u2)[0, 1]) > 0.999
    assert np.ptp(panel.strip.positions[:, 0]) == pytest.approx(1)
    click(panel.options_button)
    click(panel.scale.buttons["fixed"])
    assert np.ptp(panel.strip.positions[:, 0]) < 0.01


def test_a_clicked_node_gets_all_the_heat(open_window, two_grids, settle):
    window = open_window(two_grids, k=4)
    panel = window.panel_grid.heat
    click(panel.plot, pixels_of(panel.plot)[7])
    settle(window)
    assert panel.temperatures.tolist() == np.eye(50)[7].tolist()
    seek(panel, 0.99)
    assert panel.temperatures == pytest.approx([1 / 25] * 25 + [0] * 25, abs=1e-3)


def test_painted_heat(open_window, two_grids, settle):
    window = open_window(two_grids, k=4)
    panel = window.panel_grid.heat
    choose(panel.start, "Painted")
    settle(window)
    assert not panel.temperatures.any()
    pixels = pixels_of(panel.plot)
    drag(panel.plot, [pixels[25], pixels[29]])
    settle(window)
    initial = panel.temperatures
    assert np.flatnonzero(initial).tolist() == [25, 26, 27, 28, 29]
    seek(panel, 0.5)
    assert panel.temperatures == pytest.approx(exact(window, initial, panel.clock.time), abs=1e-6)


def test_heat_keeps_its_time_and_follows_the_graph_but_not_the_toggle(window, settle):
    panel = window.panel_grid.heat
    initial = panel.temperatures
    seek(panel, 0.5)
    time, before = panel.clock.time, panel.temperatures
    window.set(constraint="ordinary")
    settle(window)
    assert np.array_equal(panel.temperatures, before)
    window.set(k=25)
    settle(window)
    assert panel.temperatures == pytest.approx(exact(window, initial, time), abs=1e-6)


def three_nodes_heated(open_window, settle):
    window = open_window(lapviz.example("three-nodes"))
    click(window.panel_grid.heat.plot, pixels_of(window.panel_grid.heat.plot)[0])
    settle(window)
    return window, window.panel_grid.heat


def test_a_student_can_check_the_three_nodes_by_typing_a_time(open_window, settle):
    window, panel = three_nodes_heated(open_window, settle)
    type_number(panel, "1")
    picture(panel.plot)
    assert panel.plot.written == ["v₁: 0.832", "v₂: 0.124", "v₃: 0.044"]
    before = panel.equation.text()

    click(panel.options_button)
    click(panel.capacity.buttons["degree"])
    settle(window)
    assert panel.temperatures == pytest.approx([0.407837, 0.086466, 0.039958], abs=1e-6)
    assert "Σdᵢhᵢ = 0.200" in panel.caption.text
    assert "Dḣ" in panel.equation.text()
    assert "Dḣ" not in before

    type_number(panel, "-2")
    assert (panel.clock.time, panel.box.text()) == (1, "1")
    assert "0 or more" in str(window.status.error)


def test_the_heat_is_restored_exactly(open_window, settle):
    window, panel = three_nodes_heated(open_window, settle)
    window.window_state.heat.set_capacity("degree")
    choose(panel.speed, "2×")
    settle(window)
    seek(panel, 0.6)
    saved = json.loads(json.dumps(window.window_state.view_options.capture()))
    assert {"heat.start": "node", "heat.hot": [0], "heat.speed": 2}.items() <= saved.items()

    other = open_window(lapviz.example("three-nodes"), wait=False)
    other.window_state.view_options.restore(saved)
    settle(other)
    assert other.window_state.heat.clock.time == panel.clock.time
    assert np.array_equal(other.panel_grid.heat.temperatures, panel.temperatures)
    assert other.panel_grid.heat.start.currentText() == "One node"


@pytest.mark.parametrize("example", ["chain", "two-groups"])
def test_every_name_in_the_strip_can_be_read(open_window, example):
    window = open_window(lapviz.example(example))
    panel = window.panel_grid.heat
    for part in (0.0, 0.5, 0.99):
        seek(panel, part)
        picture(panel.strip)
        boxes, names = zip(*panel.strip.labels, strict=True)
        assert names == tuple("ABCDEFG")
        assert not any(first.intersects(second) for first, second in combinations(boxes, 2))
        assert all(panel.strip.view.rect().contains(box) for box in boxes)
