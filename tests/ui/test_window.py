import re

import numpy as np
import pytest
import scipy.linalg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QWidget
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import lapviz
from lapviz.ui.style import theme
from tests.ui.driving import (
    CONTROL,
    choose,
    click,
    drag,
    inked,
    key,
    move,
    node_colours,
    picture,
    press,
    release,
    type_number,
    undo,
)


def dense_eigenvalues(result, constraint):
    weights = result.weights.toarray()
    degrees = np.diag(weights.sum(axis=1))
    mass = degrees if constraint == "generalized" else None
    return scipy.linalg.eigh(degrees - weights, mass, eigvals_only=True)[: len(result.eigenvalues)]


def test_opens_on_a_solved_example_with_every_plot_drawn(window):
    assert window.result.ari > 0.98
    for panel in window.panel_grid.panels:
        assert inked(panel.plot) > 300, panel.name
        assert panel.caption.text
    assert inked(window.panel_grid.spectrum.values) > 300
    assert inked(window.panel_grid.heat.strip) > 300


def test_toggle_switches_the_eigenproblem(window, settle):
    before = picture(window.panel_grid.spectrum.values)
    click(window.constraint.buttons["ordinary"])
    result = settle(window)
    assert result.eigenvalues == pytest.approx(dense_eigenvalues(result, "ordinary"), abs=1e-8)
    assert window.panel_grid.spectrum.caption.text.startswith("γ₂")
    assert window.panel_grid.embedding.plot.getAxis("bottom").labelText == "u₂"
    assert not np.array_equal(picture(window.panel_grid.spectrum.values), before)

    key(window, Qt.Key.Key_G)
    result = settle(window)
    assert result.eigenvalues == pytest.approx(dense_eigenvalues(result, "generalized"), abs=1e-8)
    assert window.constraint.value == "generalized"
    undo(window)
    assert window.constraint.value == "ordinary"


def test_a_slider_drag_updates_live_and_is_one_undo_step(window, settle):
    control = window.panel_grid.graph.k
    slider, edges = control.slider, []
    press(slider, (slider.width() * 0.3, 10))
    for part in (0.4, 0.6, 0.8):
        move(slider, (slider.width() * part, 10))
        edges.append(settle(window).graph.edge_count)
    release(slider, (slider.width() * 0.8, 10))
    assert edges[0] < edges[1] < edges[2]
    assert control.box.text() == str(window.result.settings.k)
    assert not control.auto.isChecked()
    undo(window)
    settle(window)
    assert (control.box.text(), control.auto.isChecked()) == ("10", True)


@pytest.mark.parametrize(
    ("title", "graph", "sliders"),
    [
        ("Mutual kNN", "mutual-knn", {"k"}),
        ("ε-graph", "epsilon", {"epsilon"}),
        ("Fully connected", "full", {"sigma"}),
    ],
)
def test_each_graph_shows_its_own_sliders(window, settle, title, graph, sliders):
    panel = window.panel_grid.graph
    choose(panel.kind, title)
    result = settle(window)
    assert (result.weights != lapviz.analyze(result.data, graph=graph).weights).nnz == 0
    assert {
        name for name in ("k", "epsilon", "sigma") if panel.controls[name].isVisible()
    } == sliders
    for name in sliders:
        shown = float(panel.controls[name].box.text())
        assert shown == pytest.approx(getattr(result.settings, name), rel=0.01)


def test_kernel_and_metric_are_in_the_drawer(window, settle):
    panel = window.panel_grid.graph
    assert not panel.kernel.isVisible()
    click(panel.options_button)
    choose(panel.kernel, "Binary")
    choose(panel.metric_choice, "Manhattan")
    result = settle(window)
    assert set(result.weights.data) == {1.0}
    assert result.settings.metric == "manhattan"
    choose(panel.kind, "Fully connected")
    assert settle(window).settings.kernel == "gaussian"


def test_typed_numbers_may_leave_the_sliders_range(window, settle):
    type_number(window.panel_grid.graph.k, "5000")
    assert settle(window).settings.k == 399
    assert "399" in window.status.messages.text()
    type_number(window.panel_grid.graph.k, "-2")
    assert "at least 1" in window.status.messages.text()
    assert window.panel_grid.graph.k.box.text() == "5000"


def test_cluster_count_and_plain_kmeans(window, settle):
    panel = window.panel_grid.clusters
    spectral = node_colours(panel.plot)
    data = window.result.data
    expected = adjusted_rand_score(
        data.labels, KMeans(2, n_init=10, random_state=0).fit_predict(data.points)
    )
    shown = re.search(r"plain k-means ([\d.]+)", panel.caption.text)[1]
    assert float(shown) == pytest.approx(expected, abs=0.02)
    click(panel.method.buttons["kmeans"])
    settle(window)
    changed = (np.abs(node_colours(panel.plot) - spectral).sum(axis=1) > 150).mean()
    assert 0.15 < changed < 0.35
    assert f"k-means, ARI {shown}" in panel.caption.text
    click(panel.method.buttons["spectral"])
    type_number(panel.count, "5")
    assert len(set(settle(window).labels)) == 5
    assert len(panel.legend.colouring.entries) == 5
    click(panel.count.auto)
    assert len(set(settle(window).labels)) == 2


def test_example_controls(window, settle):
    panel = window.panel_grid.data
    choose(panel.source, "Three blobs")
    settle(window)
    click(panel.options_button)
    for control, text in ((panel.size_control, "90"), (panel.noise, "0.1"), (panel.seed, "3")):
        type_number(control, text)
        settle(window)
    expected = lapviz.example("blobs", size=90, noise=0.1, seed=3)
    assert np.array_equal(window.result.data.points, expected.points)

    steps = window.window_state.document.history.count()
    slider = panel.noise.slider
    press(slider, (30, 10))
    for x in (40, 60):
        move(slider, (x, 10))
        settle(window)
    release(slider, (60, 10))
    assert window.window_state.document.history.count() == steps + 1


def test_clicking_an_eigenvalue_shows_its_eigenvector(window, settle):
    panel = window.panel_grid.spectrum
    click(panel.values, panel.values.place_of(4))
    assert panel.caption.text.startswith("λ₅")
    colours = node_colours(panel.plot)
    redness = colours[:, 0] - colours[:, 2]
    assert np.corrcoef(redness, window.result.eigenvectors[:, 4])[0, 1] > 0.9
    key(window, Qt.Key.Key_Left)
    assert panel.caption.text.startswith("λ₄")
    window.window_state.opener.open_example("blobs")
    settle(window)
    assert panel.caption.text.startswith("λ₂")


def test_embedding_on_chosen_eigenvectors_in_each_dimension(window, settle):
    panel, vectors = window.panel_grid.embedding, window.result.eigenvectors
    choose(panel.axes[1], "w₆")
    settle(window)
    assert panel.plot.positions == pytest.approx(vectors[:, [1, 5]])
    click(panel.dimensions.buttons[1])
    assert settle(window).embedding.shape == (400, 1)
    assert panel.plot.positions[:, 0] == pytest.approx(vectors[:, 1])

    click(panel.dimensions.buttons[3])
    settle(window)
    before = picture(panel.plot)
    drag(panel.plot, [(100, 100), (140, 110), (180, 120)])
    assert not np.array_equal(picture(panel.plot), before)
    solid = vectors[:, [1, 5, 3]] - vectors[:, [1, 5, 3]].mean(axis=0)
    flat = panel.plot.positions - panel.plot.positions.mean(axis=0)
    view = np.linalg.lstsq(solid, flat)[0]
    assert view.T @ view == pytest.approx(np.eye(2), abs=1e-9)


def test_more_eigenvalues_reach_the_embedding(window, settle):
    click(window.panel_grid.spectrum.options_button)
    choose(window.panel_grid.spectrum.count, "40")
    assert len(settle(window).eigenvalues) == 40
    assert window.panel_grid.embedding.axes[0].count() == 40


def test_a_notice_links_to_its_remedy(open_window, two_grids, settle):
    window = open_window(two_grids, k=4)
    plot = window.panel_grid.embedding.plot
    click(window.panel_grid.embedding.apart)
    settle(window)
    assert "2 components" in window.status.messages.text()
    assert np.ptp(plot.positions[:25, 0]) < 1e-12
    codes = [notice.code for notice in window.result.notices]
    window.status.messages.linkActivated.emit(str(codes.index("components-collapse")))
    settle(window)
    assert np.ptp(plot.positions[:25], axis=0).min() > 0.1
    assert np.ptp(plot.positions[25:], axis=0).min() > 0.1
    assert "collapses" not in window.status.messages.text()
    window.set(clusters=1)
    assert "Raise k" in settle(window).notices[codes.index("disconnected")].message
    window.status.messages.linkActivated.emit(str(codes.index("disconnected")))
    assert window.panel_grid.graph.k.slider.hasFocus()


def test_a_panel_fills_the_window_and_comes_back(window, qtbot):
    panel_grid = window.panel_grid
    sizes = [panel.size() for panel in panel_grid.panels]
    click(panel_grid.heat.enlarge_button)
    qtbot.waitUntil(lambda: panel_grid.heat.size() == panel_grid.size())
    assert window.constraint.isVisible()
    key(window, Qt.Key.Key_5, CONTROL)
    qtbot.waitUntil(lambda: panel_grid.embedding.size() == panel_grid.size())
    key(window, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: [panel.size() for panel in panel_grid.panels] == sizes)


def test_dark_theme_reaches_every_plot(window):
    window.apply_theme("dark")
    card = list(bytes.fromhex(theme.DARK.card[1:]))
    for panel in window.panel_grid.panels:
        assert np.median(picture(panel.plot), axis=(0, 1)).tolist() == card
        assert inked(panel.plot) > 300


def test_nothing_is_clipped_on_a_small_screen(open_window, qtbot):
    window = open_window(kernel="gaussian", dimensions=3)
    for panel in window.panel_grid.panels:
        click(panel.options_button)
    assert (window.width(), window.height()) == (1366, 740)
    for kind in (QAbstractButton, QComboBox, QLabel):
        for widget in window.panel_grid.findChildren(kind):
            if widget.isVisible():
                assert widget.width() >= min(widget.sizeHint().width(), widget.maximumWidth())
                assert widget.visibleRegion().boundingRect() == widget.rect()


def test_no_attribute_hides_a_qt_method(window):
    """Qt calls whatever bears a virtual method's name, and crashes if it is a widget."""
    for widget in (window, *window.findChildren(QWidget)):
        if type(widget).__module__.startswith("lapviz"):
            own = {name for name, value in vars(widget).items() if not callable(value)}
            assert not own & set(dir(QWidget)), type(widget)
