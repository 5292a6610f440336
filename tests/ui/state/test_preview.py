"""The provisional picture, with the sizes at which it begins brought down."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from scipy.sparse import csr_array

import lapviz
from lapviz.analysis import pipeline
from lapviz.base.errors import InputError
from lapviz.data.objects import as_dataset
from lapviz.ui.compute import preview, queries
from lapviz.ui.explore.findings import findings
from lapviz.ui.state import heat_state
from tests.ui import driving


class Solves:
    """Holds back the exact analysis just before its solve, for as long as it is closed."""

    def __init__(self):
        self.opened, self.error = threading.Event(), None


@pytest.fixture
def solves(monkeypatch):
    monkeypatch.setattr(preview, "SLOW_WORK", 1e6)
    monkeypatch.setattr(preview, "SAMPLE_SIZE", 500)
    monkeypatch.setattr(preview, "MOST_EXACT", 200)
    solves, solve = Solves(), pipeline._Branch.solve

    def held(self, graph, settings, clusters, monitor):
        if self._solver is pipeline.solve_eigenpairs:
            while not solves.opened.wait(0.005):
                monitor.check()
            if solves.error:
                raise solves.error
        return solve(self, graph, settings, clusters, monitor)

    monkeypatch.setattr(pipeline._Branch, "solve", held)
    yield solves
    solves.opened.set()


@pytest.fixture
def open_provisional(open_window, qtbot, solves):
    def open_one(data=None, **settings):
        window = open_window(data or lapviz.example("moons", size=2000), wait=False, **settings)
        qtbot.waitUntil(lambda: window.provisional)
        return window

    return open_one


def sizes_shown(window):
    return [len(panel.plot.data) for panel in window.panel_grid.panels]


def assert_is_exact(window, **settings):
    expected = lapviz.analyze(window.window_state.data, **settings)
    assert not window.provisional
    assert "Provisional" not in window.status.messages.text()
    assert np.array_equal(window.result.eigenvalues, expected.eigenvalues)
    assert np.array_equal(window.result.labels, expected.labels)
    assert set(sizes_shown(window)) == {len(expected.labels)}


def test_a_sample_comes_first_and_the_result_takes_its_pose(open_provisional, solves, settle):
    strip = np.random.default_rng(0).random((3000, 2)) * (3, 1)
    window = open_provisional(as_dataset(strip), clusters=3)
    grid = window.panel_grid
    whole, *sampled = sizes_shown(window)
    assert whole == 3000
    assert all(400 < size < 600 for size in sampled)
    assert window.result is None
    assert window.busy
    assert "Provisional" in window.status.messages.text()
    rows, axis = grid.embedding.plot.data.ids, grid.embedding.plot.coordinates[:, 0]
    shades = grid.clusters.plot.points.colouring.shades
    solves.opened.set()
    settle(window)
    assert_is_exact(window, clusters=3)
    refined = grid.embedding.plot.coordinates[rows, 0]
    assert np.corrcoef(axis, refined)[0, 1] > 0.95
    assert axis.std() == pytest.approx(refined.std(), rel=0.2)
    assert np.mean(shades == grid.clusters.plot.points.colouring.shades[rows]) > 0.8


def test_nothing_provisional_leaves_the_panels(open_provisional, tmp_path):
    window = open_provisional()
    window.exports.write_table("results", str(tmp_path / "rows.csv"))
    window.exports.write_report(str(tmp_path / "report.pdf"))
    assert "no result to export yet" in str(window.status.error)
    assert not list(tmp_path.iterdir())
    assert findings(window.window_state) is None


def test_a_lasso_selects_among_all_points_or_not_at_all(open_provisional):
    window = open_provisional()
    for panel, count in ((window.panel_grid.clusters, 0), (window.panel_grid.data, 2000)):
        driving.drag(panel.plot, driving.box_around(driving.pixels_of(panel.plot)))
        assert len(window.selection) == count


def test_a_click_heats_that_very_node(open_provisional, solves, settle):
    window = open_provisional()
    plot = window.panel_grid.heat.plot
    pixel = driving.pixels_of(plot)[40].round()
    node = plot.node_at(pixel)
    driving.click(plot, pixel)
    solves.opened.set()
    settle(window)
    assert np.flatnonzero(window.panel_grid.heat.temperatures).tolist() == [node]


def test_a_given_radius_is_widened_for_the_sample(open_provisional, solves, settle):
    points = np.random.default_rng(0).random((3000, 2))
    window = open_provisional(as_dataset(points), graph="epsilon", epsilon=0.04)
    graph = window.panel_grid.graph.drawn.graph
    solves.opened.set()
    exact = settle(window).graph
    assert exact.epsilon == 0.04
    neighbours = [each.weights.nnz / len(each.degrees) for each in (graph, exact)]
    assert neighbours[0] == pytest.approx(neighbours[1], rel=0.3)


def test_cancel_leaves_it_provisional_until_resumed(open_provisional, solves, settle, qtbot):
    window = open_provisional()
    qtbot.waitUntil(window.status.cancel_button.isVisible)
    driving.key(window, Qt.Key.Key_Escape)
    assert settle(window) is None
    assert window.provisional
    solves.opened.set()
    driving.click(window.status.resume_button)
    settle(window)
    assert_is_exact(window)


def test_an_error_of_the_exact_analysis_is_shown(open_provisional, solves, settle):
    window = open_provisional()
    solves.error = InputError("Too much.")
    solves.opened.set()
    assert settle(window) is None
    assert window.status.error is solves.error
    assert "No result" in window.panel_grid.clusters.plot.message


def test_what_is_quick_has_no_provisional_picture(open_provisional, solves, settle):
    window = open_provisional()
    solves.opened.set()
    settle(window)
    seen = []
    window.window_state.live.updated.connect(lambda: seen.append(window.provisional))
    window.set(clusters=3)
    settle(window)
    window.window_state.opener.open_example("karate")
    settle(window)
    assert seen
    assert not any(seen)


@pytest.mark.parametrize(("size", "sampled"), [(800, False), (2000, True)])
def test_a_drag_is_followed_roughly_and_ends_exact(
    open_window, solves, settle, qtbot, size, sampled
):
    solves.opened.set()
    window = open_window(lapviz.example("moons", size=size))
    solves.opened.clear()
    grid, before = window.panel_grid, window.window_state.data
    driving.click(grid.data.tool_buttons["move"])
    start = driving.pixels_of(grid.data.plot)[7]
    driving.press(grid.data.plot, start)
    for step in (10, 20):
        driving.move(grid.data.plot, start + step)
        data = window.window_state.data
        (moved,) = np.flatnonzero((data.points != before.points).any(axis=1))

        def followed(plot=grid.clusters.plot, moved=moved, place=data.points[moved]):
            index = plot.index_of(moved)
            return index is not None and (plot.positions[index] == place).all()

        qtbot.waitUntil(followed)
        assert window.provisional
        assert window.result is None
        assert (len(grid.clusters.plot.data) < size) == sampled
    solves.opened.set()
    qtbot.waitUntil(lambda: window.result is not None)  # the hand rests
    driving.release(grid.data.plot, start + 20)
    settle(window)
    assert_is_exact(window)


def test_other_views_wait_for_all_the_points(open_provisional, solves, settle):
    window = open_provisional()
    window.panel_grid.arrange(["data", "matrices", "cut"])
    for panel in window.panel_grid.panels:
        assert panel.drawn is None or len(panel.drawn.data) == 2000
    solves.opened.set()
    settle(window)
    assert all(len(panel.drawn.data) == 2000 for panel in window.panel_grid.panels)


def test_a_huge_flow_is_solved_only_once_it_is_played(open_window, monkeypatch, qtbot):
    for module in (queries, heat_state):
        monkeypatch.setattr(module, "MOST_HEATED_AHEAD", 100)
    window = open_window()
    clock = window.window_state.clock
    assert window.window_state.live.snapshot.answer_to(queries.Heat) is None
    driving.click(window.panel_grid.heat.play_button)
    qtbot.waitUntil(lambda: clock.time > 0 and not clock.waiting)


@pytest.mark.parametrize(
    ("form", "settings"),
    [
        (np.asarray, {"embedding": "map"}),
        (np.asarray, {"embedding": "lpp", "sigma": 0.3}),
        (csr_array, {"embedding": "pca", "metric": "cosine"}),
    ],
)
def test_wide_data_and_other_embeddings(open_provisional, solves, settle, form, settings):
    points = form(np.random.default_rng(0).random((1200, 6)))
    window = open_provisional(as_dataset(points), **settings)
    assert max(sizes_shown(window)[1:]) < 600
    solves.opened.set()
    settle(window)
    assert_is_exact(window, **settings)
