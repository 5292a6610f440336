import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import lapviz
from lapviz.analysis.pipeline import Pipeline
from lapviz.data.model.edits import move_points
from tests.ui.driving import click, inked, undo


def record_results(window):
    seen, live = [], window.window_state.live
    live.updated.connect(lambda: live.snapshot.result and seen.append(live.snapshot.settings.k))
    return seen


def test_a_stale_result_is_dropped_and_only_the_newest_waits(window, gate, qtbot, settle):
    gate.interruptible = False
    seen = record_results(window)
    window.set(k=5)
    qtbot.waitUntil(gate.reached.is_set)
    for k in (6, 7, 8):
        window.set(k=k)
    assert window.busy
    assert window.result is None
    gate.opened.set()
    assert settle(window).settings.k == 8
    assert [settings.k for settings in gate.requests] == [5, 8]
    assert set(seen) == {8}


def test_during_a_drag_a_short_job_is_still_shown(window, gate, qtbot, settle):
    gate.interruptible = False
    seen, gesture = record_results(window), object()
    window.window_state.set(gesture, k=5)
    qtbot.waitUntil(gate.reached.is_set)
    window.window_state.set(gesture, k=6)
    gate.opened.set()
    settle(window)
    assert list(dict.fromkeys(seen)) == [5, 6]


def test_long_work_shows_progress_and_can_be_cancelled(window, gate, qtbot, settle):
    status = window.status
    window.set(k=5)
    qtbot.waitUntil(lambda: status.cancel_button.isVisible() and status.bar.value() == 50)
    assert status.activity.text() == "Holding…"
    qtbot.waitUntil(lambda: window.panel_grid.clusters.plot.message == "Working…")
    click(status.cancel_button)
    assert not window.busy
    assert window.result is None
    assert window.panel_grid.clusters.plot.message == "Cancelled"
    gate.opened.set()
    click(status.resume_button)
    assert settle(window).settings.k == 5
    assert window.panel_grid.clusters.plot.message == ""


def test_the_graph_is_drawn_while_the_solver_still_runs(window, qtbot, monkeypatch, settle):
    proceed, stages, threads = threading.Event(), Pipeline.stages, set()

    def slow_after_graph(*arguments, **options):
        threads.add(threading.get_ident())
        for stage in stages(*arguments, **options):
            yield stage
            proceed.wait(30)

    monkeypatch.setattr(Pipeline, "stages", slow_after_graph)
    captions = window.panel_grid.graph.caption.text, window.panel_grid.spectrum.caption.text
    window.set(k=20)
    qtbot.waitUntil(lambda: window.panel_grid.graph.caption.text != captions[0])
    assert window.panel_grid.spectrum.caption.text == captions[1]
    proceed.set()
    settle(window)
    assert window.panel_grid.spectrum.caption.text != captions[1]
    assert len(threads) == 1
    assert threading.get_ident() not in threads


def test_a_refusal_is_explained_and_undone(window, settle):
    window.set(graph="full", kernel="binary")
    assert settle(window) is None
    assert "binary" in window.status.messages.text().lower()
    assert inked(window.panel_grid.data.plot) > 1000
    assert window.panel_grid.clusters.plot.message
    undo(window)
    assert settle(window).ari > 0.98
    assert window.status.error is None


def test_an_unexpected_error_has_details_and_loses_nothing(window, settle, monkeypatch):
    def broken(*arguments, **options):
        raise RuntimeError("no convergence")

    with monkeypatch.context() as patch:
        patch.setattr(Pipeline, "stages", broken)
        window.set(k=5)
        assert settle(window) is None
    window.status.messages.linkActivated.emit("details")
    assert "RuntimeError: no convergence" in QApplication.clipboard().text()
    window.set(k=6)
    assert len(settle(window).labels) == 400


def test_set_matches_analyze_and_rejects_bad_settings(window, settle):
    settings = {"graph": "mutual-knn", "k": 14, "constraint": "ordinary", "clusters": 4}
    window.set(**settings)
    result, expected = settle(window), lapviz.analyze(lapviz.example("moons"), **settings)
    assert np.array_equal(result.eigenvectors, expected.eigenvectors)
    assert np.array_equal(result.labels, expected.labels)
    for bad in ({"k": 0}, {"neighbours": 3}):
        with pytest.raises(lapviz.InputError):
            window.set(**bad)
    assert window.result is result


CLOSE_DURING_A_SOLVE = """
import sys, threading
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import lapviz, lapviz.cli
from lapviz.analysis.pipeline import Pipeline

solving, stages = threading.Event(), Pipeline.stages
def watched(*arguments, **options):
    for stage in stages(*arguments, **options):
        yield stage
        solving.set()
        if sys.argv[1] == "stuck":
            threading.Event().wait()
Pipeline.stages = watched

app = QApplication([])
def close_when_solving():
    if solving.is_set():
        window = next(w for w in app.topLevelWidgets() if hasattr(w, "busy"))
        print("busy", window.busy, flush=True)
        timer.stop()
        window.close()
timer = QTimer(interval=1, timeout=close_when_solving)
timer.start()
if sys.argv[1] == "stuck":
    sys.exit(lapviz.cli.main([]))
lapviz.show(lapviz.example("swiss-roll", size=40_000), block=True)
"""


@pytest.mark.parametrize("solve", ["real", "stuck"])
def test_closing_during_a_solve_exits_with_status_0(solve):
    command = [sys.executable, "-c", CLOSE_DURING_A_SOLVE, solve]
    done = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert (done.returncode, done.stdout) == (0, "busy True\n"), done.stderr
    assert "Traceback" not in done.stderr


def test_a_rescaled_plane_that_arrives_late_does_not_hide_an_edit(
    window, qtbot, settle, monkeypatch
):
    document, gesture = window.window_state.document, object()
    scaling, proceed, features = threading.Event(), threading.Event(), Pipeline.features

    def held(*arguments):
        scaling.set()
        proceed.wait(30)
        return features(*arguments)

    def shown_at_once(pipeline, data, *arguments, **options):
        # The outdated job stays until its points have been drawn.
        if data is not document.data:
            drawn.wait(30)
        return stages(pipeline, data, *arguments, **options)

    drawn, stages = threading.Event(), Pipeline.stages
    monkeypatch.setattr(Pipeline, "features", held)
    monkeypatch.setattr(Pipeline, "stages", shown_at_once)
    monkeypatch.setattr("lapviz.ui.state.live_analysis._DRAG_PATIENCE_SECONDS", 60)
    window.set(scale="standard")
    qtbot.waitUntil(scaling.is_set)
    document.edit(move_points(document.data, [0], [[0.3, 0.3]]), "moving", gesture)
    proceed.set()
    qtbot.waitUntil(lambda: "standardised" in window.panel_grid.data.caption.text)
    drawn.set()
    settle(window)
    assert window.panel_grid.data.plot.positions[0].tolist() == [0.3, 0.3]
