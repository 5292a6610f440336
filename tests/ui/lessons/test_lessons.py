"""Plays every step of every built-in lesson, and meets each challenge with mouse and keys."""

import re

import numpy as np
import pytest
from PySide6.QtCore import Qt

from lapviz.ui.lessons.controller import builtin_lessons
from lapviz.ui.lessons.facts import FACTS
from tests.ui.driving import choose, click, drag, inked, key, pixels_of, type_number

CHAIN_ORDER = [2, 0, 4, 1, 6, 3, 5]


def on_edge(plot, first, second):
    start, end = pixels_of(plot)[[first, second]]
    return 0.8 * start + 0.2 * end


def make_a_triangle(window, settle):
    panel = window.panel_grid.data
    for pair in ((0, 1), (1, 2)):
        click(panel.plot, on_edge(panel.plot, *pair))
        type_number(panel.tools.editor.weight, "1")
    click(panel.tool_buttons["edge"])
    drag(panel.plot, pixels_of(panel.plot)[[0, 2]])


def heat_the_middle(window, settle):
    plot = window.panel_grid.heat.plot
    click(plot, pixels_of(plot)[CHAIN_ORDER[3]])


def cut_twice(window, settle):
    plot = window.panel_grid.data.plot
    for place in (1, 4):
        click(plot, on_edge(plot, *CHAIN_ORDER[place : place + 2]))


def make_a_ramp(window, settle):
    plot = window.panel_grid.panel("beat").plot
    heights = [0.52, 0.42, 0.23, 0, -0.23, -0.42, -0.52]
    for node, height in [*zip(CHAIN_ORDER, heights, strict=True)] * 4:
        start = pixels_of(plot)[node]
        drag(plot, [start, (start[0], plot.pixel_transform().to_pixels(np.array([0, height]))[1])])


def close_the_ring(window, settle):
    plot = window.panel_grid.data.plot
    drag(plot, pixels_of(plot)[[CHAIN_ORDER[0], CHAIN_ORDER[-1]]])


def find_the_radius(window, settle):
    panel = window.panel_grid.panel("projection")
    type_number(panel.degree, "2")
    settle(window)
    choose(panel.landmarks["coordinate"], "y₅")


def use_neighbours(window, settle):
    choose(window.panel_grid.graph.kind, "kNN")
    click(window.panel_grid.graph.sigma.auto)
    type_number(window.panel_grid.clusters.count, "2")


SOLUTIONS = [
    make_a_triangle,
    heat_the_middle,
    cut_twice,
    make_a_ramp,
    close_the_ring,
    lambda window, _: type_number(window.panel_grid.graph.epsilon, "0.2"),
    lambda window, _: type_number(window.panel_grid.graph.epsilon, "3.5"),
    find_the_radius,
    use_neighbours,
]


@pytest.mark.parametrize("number", range(len(builtin_lessons())))
def test_a_lesson_plays_and_its_challenge_can_be_met(window, settle, qtbot, number):
    lesson, view_options = builtin_lessons()[number], window.window_state.view_options
    window.lessons.play_builtin(number)
    player = window.lessons.player
    for place, step in enumerate(lesson.steps):
        if place:
            key(window, Qt.Key.Key_PageDown)
        assert settle(window).data.name == step.source.name
        assert window.status.error is None
        assert set(step.view) <= set(view_options.names())
        assert list(window.panel_grid.shown) == step.view["board.panels"]
        assert set(re.findall(r"\{\{(\w+)\}\}", step.text)) <= set(FACTS)
        dots = step.text.count("…")
        qtbot.waitUntil(lambda dots=dots: player.pane.text.text().count("…") == dots)
        target = player.spotlight.target
        assert target.isVisible()
        assert target not in window.panel_grid.panels, "it names no control of that panel"
        assert all(inked(panel.plot) > 100 for panel in window.panel_grid.panels)
        assert (window.width(), window.height()) == (1366, 740)
        assert step.task
    assert step.goal
    player.look_again()
    assert not player.solved
    SOLUTIONS[number](window, settle)
    qtbot.waitUntil(lambda: player.solved, timeout=30_000)
    assert player.pane.praise.isVisible()
    click(player.pane.again_button)
    settle(window)
    player.look_again()
    assert not player.solved
