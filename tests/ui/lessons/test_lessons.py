"""Plays every step of every built-in lesson, and meets each challenge with mouse and keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import lapviz
from lapviz.storage.conditions import read_conditions
from lapviz.ui.lessons.captions import filled
from lapviz.ui.lessons.controller import builtin_lessons
from lapviz.ui.lessons.facts import measure, unmet
from lapviz.ui.lessons.mistakes import checked_lesson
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


def label_both_arms(window, settle):
    panel = window.panel_grid.panel("propagate")
    for name, arm in (("Class 1", "first"), ("Class 2", "second")):
        choose(panel.chosen_class, name)
        click(panel.plot, pixels_of(panel.plot)[window.result.data.labels == arm][150])
        settle(window)


BY_HAND = [
    make_a_triangle,
    heat_the_middle,
    cut_twice,
    make_a_ramp,
    close_the_ring,
    lambda window, _: type_number(window.panel_grid.graph.epsilon, "0.2"),
    lambda window, _: type_number(window.panel_grid.graph.epsilon, "3.5"),
    find_the_radius,
    use_neighbours,
    lambda window, _: type_number(window.panel_grid.embedding.spread, "0.8"),
    label_both_arms,
]


def look(window, settle, claims):
    """Checks what the step claims and says."""
    settle(window)
    window.panel_grid.refresh()
    player = window.lessons.player
    player.look_again()
    step, scene = player.step, player.scene
    assert window.status.error is None
    assert "mistake" not in window.status.messages.text()
    false = [f"{each}, but it is {measure(each.fact, scene)}" for each in unmet(claims, scene)]
    assert not false, step.title
    for text in step.captions:
        assert filled(text, scene).count("…") <= text.count("…"), "a fact is unknown"
    assert (window.width(), window.height()) == (1366, 740)


@pytest.mark.parametrize("number", range(len(builtin_lessons())))
def test_every_step_is_true_before_and_after_its_task(window, settle, qtbot, number):
    lesson = checked_lesson(builtin_lessons()[number])
    window.lessons.play_builtin(number)
    player, view_options = window.lessons.player, window.window_state.view_options
    for place, step in enumerate(lesson.steps):
        if place:
            key(window, Qt.Key.Key_PageDown)
        assert settle(window).data.name == step.source.name
        if step.prediction.question:
            assert set(step.prediction.hide) <= set(window.panel_grid.shown)
            click(player.pane.choice_buttons[step.prediction.answer - 1])
        look(window, settle, step.claims)
        assert {*step.view, *step.solution.view} <= set(view_options.names())
        assert list(window.panel_grid.shown) == step.view["board.panels"]
        target = player.spotlight.target
        assert target.isVisible(), step.title
        assert target not in window.panel_grid.panels, "it names no control of that panel"
        for panel in window.panel_grid.panels:
            assert inked(panel.plot) > 100, step.title
            assert not panel.plot.message, step.title
        assert step.task
        assert not player.solved
        if step.solution.changes_something:
            player.show_solution()
            look(window, settle, (*step.claims, *step.solution.claims, *step.goal))

    assert all((step.goal, step.hint, step.solution.text, player.solved))
    click(player.pane.again_button)
    look(window, settle, step.claims)
    assert not player.solved
    BY_HAND[number](window, settle)
    qtbot.waitUntil(lambda: player.solved, timeout=30_000)
    assert player.pane.praise.isVisible()
    look(window, settle, step.claims)


def test_a_step_without_clusters_says_nothing_of_them(window, settle):
    window.lessons.play_builtin(0)
    settle(window)
    window.window_state.opener.open_example("even-grid")
    settle(window)
    window.set(clusters=None)
    window.panel_grid.arrange(["data", "matrices"])
    assert "no-clear-gap" in [notice.code for notice in settle(window).notices]
    assert not window.status.notices
    window.panel_grid.arrange(["data", "clusters"])
    assert "No clear clusters" in window.status.messages.text()


@pytest.mark.parametrize(
    ("lesson", "title", "settings", "claim"),
    [
        (6, "Too few neighbours", {"k": 5}, "components > 2"),
        (6, "One radius for all", {"epsilon": 0.08}, "components = 2"),
        (6, "One radius for all", {"epsilon": 0.2}, "components = 2"),
        (6, "Everything joined", {"sigma": 0.2}, "ari < 0.2"),
        (6, "Find the window", {"epsilon": 0.18}, "zeros = 2"),
        (6, "Find the window", {"epsilon": 0.23}, "zeros = 2"),
        (8, "Bend it", {"degree": 6}, "contour_parts = 0"),
        (9, "On your own", {"sigma": 0.04, "clusters": 2}, "ari = 1"),
    ],
)
def test_the_limits_that_solutions_quote(window, settle, lesson, title, settings, claim):
    lesson = builtin_lessons()[lesson - 1]
    window.lessons.play(lesson, place=[step.title for step in lesson.steps].index(title))
    settle(window)
    window.set(**settings)
    look(window, settle, read_conditions(claim))


@pytest.mark.parametrize("name", ["grid", "even-grid"])
def test_a_grid_s_map_lies_the_same_way_round_as_the_grid(open_window, name):
    window = open_window(lapviz.example(name))
    shown = window.panel_grid.embedding.plot.positions
    for axis in range(2):
        assert np.corrcoef(shown[:, axis], window.result.data.layout[:, axis])[0, 1] > 0.85
