import json
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import lapviz
from lapviz.analysis.diagnostics.settings_diff import differences
from lapviz.analysis.model.settings import Settings
from tests.ui.driving import choose, click, inked, move, node_colours, pixels_of


@pytest.fixture
def comparing(open_window, qtbot):
    def start(data, **settings):
        window = open_window(data, **settings)
        click(window.compare_button)
        panel = window.panel_grid.panel("compare")

        def rest():
            plots = [side.embedding for side in panel.sides]
            qtbot.waitUntil(
                lambda: not (window.busy or any(plot.gliding for plot in plots)), timeout=60_000
            )
            for _ in range(4):  # each level of nested layouts takes a pass of its own
                QApplication.processEvents()

        rest()
        return window, panel, rest

    return start


def test_the_dense_half_of_the_grid_collapses_more_on_the_ordinary_side(comparing):
    window, panel, rest = comparing(lapviz.example("grid"))
    left, right = (pixels_of(side.embedding) for side in panel.sides)
    ratios = [np.hypot(*(p[48] - p[42])) / np.hypot(*(p[6] - p[0])) for p in (left, right)]
    assert ratios == pytest.approx([0.282, 0.624], abs=1e-3)
    assert all(np.corrcoef(left[:, axis], right[:, axis])[0, 1] > 0.9 for axis in (0, 1))
    assert abs(node_colours(panel.left.clusters) - node_colours(panel.right.clusters)).max() < 40
    assert panel.left.figures.text.startswith("γ₂ = 0.273 ")
    move(panel.left.embedding, left[0])
    assert window.window_state.selection.hovered == 0
    click(panel.left.spectrum, panel.left.spectrum.place_of(2))
    assert panel.right.figures.text.startswith("λ₃ = 0.08037")
    window.toggle_constraint()
    rest()
    np.testing.assert_allclose(pixels_of(panel.left.embedding), left, atol=0.01)


def test_a_repeated_eigenvalue_is_turned_to_match(comparing):
    angles = np.arange(24) * np.pi / 12
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    window, panel, rest = comparing(ring, k=2, kernel="binary")
    click(panel.mode.buttons["pin"])
    window.set(k=4, constraint="ordinary")
    rest()
    left, right = (side.embedding.positions for side in panel.sides)
    np.testing.assert_allclose(
        left / np.linalg.norm(left), right / np.linalg.norm(right), atol=1e-6
    )


def test_pinned_settings_hold_against_any_change(comparing):
    data = lapviz.example("moons")
    window, panel, rest = comparing(data, k=5)
    click(panel.mode.buttons["pin"])
    rest()
    assert "Nothing differs" in panel.caption.text
    window.set(graph="mutual-knn")
    rest()
    held = panel.left.side
    window.set(k=6)
    choose(panel.method, "LPP")
    rest()
    assert panel.left.side is held
    assert panel.left.title.text == "Pinned: kNN, k = 5, eigenmap"
    assert panel.right.title.text == "Now: Mutual kNN, k = 6, LPP, degree 1"
    expected = lapviz.analyze(data, k=5)
    np.testing.assert_array_equal(held.result.labels, expected.labels)
    assert (
        len(held.edges.sources) == expected.graph.edge_count > len(panel.right.side.edges.sources)
    )
    assert panel.left.clusters.edges.edges is held.edges
    assert (
        json.loads(json.dumps(window.window_state.view_options.capture()))["compare.pinned"]["k"]
        == 5
    )
    click(panel.go_back)
    rest()
    assert window.result.settings == expected.settings
    assert panel.comparison.agreement == 1


def test_a_refusal_is_shown_on_its_own_side(comparing, two_grids):
    window, panel, rest = comparing(two_grids)
    refused = {"graph": "full", "kernel": "binary"}
    window.window_state.view_options.apply({"compare.pinned": refused})
    rest()
    assert "says nothing" in panel.left.embedding.message
    assert not panel.right.embedding.message
    click(panel.pin_again)
    rest()
    window.set(**refused)
    rest()
    assert "says nothing" in panel.right.embedding.message
    assert not panel.left.embedding.message
    assert inked(panel.left.clusters) > 500
    window.window_state.document.history.undo()
    rest()
    assert not panel.right.embedding.message
    assert inked(panel.right.clusters) > 500


def test_only_settings_that_play_a_part_are_told_apart():
    first, second = Settings(epsilon=1, degree=3), Settings(clusters=3)
    used = replace(first, k=7, clusters=2), replace(second, k=9)
    found = differences(lapviz.example("moons"), (first, second), used)
    assert found == (["2 clusters"], ["3 clusters"])


def test_the_circle_and_ellipse_follow_the_weights(comparing, settle):
    window, compare, _ = comparing(data := lapviz.example("three-nodes"))
    click(compare.picture)
    settle(window)
    panel = window.panel_grid.panel("constraints")
    plot = panel.plot
    assert panel.key.values == pytest.approx({"ordinary": 0.278890, "generalized": 1}, abs=1e-6)
    move(plot, plot.pixel_transform().to_pixels(plot.tip_of("generalized")))
    assert plot.describe(*plot.under_mouse()) == "y = w₂: yᵀLy = λ₂ = 1\nv₁: 2   v₂: 0   v₃: −0.5"
    move(plot, (30, 40))
    y = panel.nodes.points.colouring.values
    cost = 0.2 * (y[0] - y[1]) ** 2 + 0.8 * (y[1] - y[2]) ** 2
    assert plot.section.cost(plot.under_mouse()[0]) == pytest.approx(cost)
    window.window_state.document.edit(replace(data, weights=data.weights.sign()), "equal weights")
    settle(window)
    assert panel.key.values == pytest.approx({"ordinary": 1, "generalized": 1})
    assert inked(plot) > 1000


@pytest.mark.parametrize("view", ["compare", "constraints", "projection"])
def test_tiny_and_edgeless_graphs(open_window, settle, view):
    points = np.array([[0.0, 0], [1, 0], [0, 2], [5, 5], [5, 5]])
    window = open_window(points, embedding="lpp" if view == "projection" else "eigenmap")
    window.panel_grid.bring(view)
    whole, panel = window.window_state.document.data, window.panel_grid.panel(view)
    for count in (5, 3, 2, 1, 0, 4):
        window.window_state.document.edit(
            replace(whole, ids=whole.ids[:count], points=points[:count]), ""
        )
        for settings in ({"graph": "knn", "dimensions": 2}, {"graph": "epsilon", "dimensions": 1}):
            window.set(epsilon=1e-3, **settings)
            settle(window)
            panel.grab()
            assert window.window_state.live.failure is None
            assert bool(panel.plot.message) == (count < (3 if view == "constraints" else 1))


def test_the_sides_share_one_graph_unless_its_settings_differ(comparing):
    window, panel, rest = comparing(lapviz.example("moons"))
    assert panel.left.side.result.graph is panel.right.side.result.graph
    panel.pin(Settings(k=7))
    window.set(k=12)
    rest()
    assert [each.side.result.graph.k for each in panel.sides] == [7, 12]
