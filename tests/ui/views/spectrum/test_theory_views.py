"""The matrices, the properties, beating the eigenvector, and the spectrum's options."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from scipy import sparse

import lapviz
from lapviz.data.model.edits import remove_nodes
from lapviz.ui.views.graph import matrix_plot
from tests.spectral import known_graphs as graphs
from tests.ui import driving
from tests.ui.driving import choose, click, colours_at, drag, inked, move, picture, pixels_of


@pytest.fixture
def open_view(open_window, settle):
    def open_one(name, data, **settings):
        window = open_window(lapviz.example(data) if isinstance(data, str) else data, **settings)
        window.panel_grid.bring(name)
        settle(window)
        return window, window.panel_grid.panel(name)

    return open_one


def scroll(plot, pixel, notches):
    handle, point = driving.locate(plot, pixel)
    QTest.wheelEvent(handle, QPointF(point), QPoint(0, 120 * notches))


def tint(plot, pixel):
    """Above 0 for red, and below for blue."""
    red, _, blue = colours_at(plot, pixel)[0]
    return np.sign(red - blue)


def test_cells_and_edges_light_each_other(open_view, settle):
    window, panel = open_view("matrices", "three-nodes")
    plot, selection = panel.plot, window.window_state.selection
    inside = plot.grid().cell * 0.35
    assert [tint(plot, plot.centre_of(0, column) + inside) for column in range(3)] == [1, -1, 0]
    click(panel.kind.buttons["random-walk"])
    settle(window)
    assert [plot.describe(0, 1), plot.describe(1, 0)] == ["L̂ʳʷ(v₁, v₂) = −1", "L̂ʳʷ(v₂, v₁) = −0.2"]
    unlit = picture(panel.graph_plot)
    move(plot, plot.centre_of(2, 1))
    assert selection.hovered_edge == (1, 2)
    assert (picture(panel.graph_plot) != unlit).any()
    move(plot, plot.centre_of(0, 2))
    assert selection.hovered_edge is None

    move(panel.caption)
    unlit, nodes = picture(plot), pixels_of(panel.graph_plot)

    def lit_cells():
        y, x = np.nonzero((picture(plot) != unlit).any(axis=2))
        places = np.array([plot.grid().place(np.array(pixel)) for pixel in zip(x, y, strict=True)])
        counts = np.histogram2d(*places.T, bins=3, range=[[0, 3], [0, 3]])[0]
        return (counts > counts.max() / 4).astype(int).tolist()

    move(panel.graph_plot, nodes[:2].mean(axis=0))
    assert lit_cells() == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    move(panel.graph_plot, nodes[2])
    assert lit_cells() == [[0, 0, 1], [0, 0, 1], [1, 1, 1]]
    click(plot, plot.centre_of(0, 1))
    assert selection.selected.tolist() == [0, 1]


def test_ordering_brings_out_the_blocks(open_view, settle, two_grids):
    window, panel = open_view("matrices", np.random.default_rng(0).permutation(two_grids), k=4)

    def between():
        corners = [panel.plot.centre_of(*cell).astype(int) for cell in ((0, 25), (24, 49))]
        (left, top), (right, bottom) = corners
        return (picture(panel.plot)[top:bottom, left:right] < 250).any()

    assert between()
    for order in ("By cluster", "By eigenvector 2"):
        choose(panel.order, order)
        settle(window)
        assert not between()
        assert inked(panel.plot) > 1000


@pytest.mark.parametrize("quick", [400_000, 0], ids=["read at once", "read by the worker"])
def test_a_lone_entry_stays_visible_and_zooms_to_its_number(
    open_view, settle, qtbot, monkeypatch, quick
):
    monkeypatch.setattr(matrix_plot, "_QUICK", quick)
    chord = graphs.from_edges(1100, [200], [900], 0.125)
    window, panel = open_view("matrices", graphs.ring(1100) + chord)
    plot = panel.plot
    assert "a dot sums" in panel.caption.text
    x, y = plot.centre_of(200, 900).astype(int)
    assert (picture(plot)[y - 2 : y + 3, x - 2 : x + 3, 0] < 200).any()
    for _ in range(8):
        scroll(plot, plot.centre_of(200, 900), 2)
    assert plot.labels().has_room_for_numbers(plot.grid())
    beside = plot.centre_of(200, 900) + 0.4 * plot.grid().cell
    move(panel.caption)
    qtbot.waitUntil(lambda: tint(plot, beside) < 0 == tint(plot, beside + plot.grid().cell))
    settle(window)
    assert plot.describe(200, 900) == "L(201, 901) = −0.125"
    before = plot.centre_of(200, 900)
    drag(plot, [before, before + 10, before + 20])
    assert plot.centre_of(200, 900) == pytest.approx(before + 20, abs=1)
    QTest.mouseDClick(
        *driving.locate(plot)[:1], driving.LEFT, driving.PLAIN, driving.locate(plot)[1]
    )
    assert plot.zoom is None


def test_the_properties_scroll_or_fit_and_lead_to_the_indicators(open_view, settle, qtbot):
    window, panel = open_view("properties", "two-groups")
    plot = panel.plot
    assert [card.holds for card in plot.cards] == [True] * 12
    assert plot.cards[8].detail.startswith("No edge leaves a component")
    click(panel.errors)
    assert "(1,0,1,0,1,0,1)" in plot.cards[8].detail
    assert not any("«" in card.detail for card in plot.cards)
    assert plot.boxes()[-1].top() > plot.pixel_transform().height
    scroll(plot, None, -30)
    assert plot.boxes()[-1].bottom() == pytest.approx(plot.pixel_transform().height)
    click(panel.enlarge_button)
    qtbot.waitUntil(lambda: plot.pixel_transform().width > 1000)
    assert plot.boxes()[0].top() == 0
    assert plot.boxes()[-1].bottom() < plot.pixel_transform().height + 1
    ticks = (picture(plot) == (0x00, 0x9E, 0x73)).all(axis=2)
    for box in plot.boxes():
        assert ticks[int(box.top()) : int(box.bottom()), int(box.left()) : int(box.right())].any()
    click(panel.indicators)
    settle(window)
    assert "𝟏₁ = (1, 0, 1, 0, 1, 0, 1)" in window.panel_grid.spectrum.caption.text


def test_the_spectrum_writes_out_both_vectors(open_view, settle):
    window, panel = open_view("spectrum", "three-nodes")
    assert "w₂ = (2, 0, −0.5)" in panel.caption.text
    panel.grab()
    assert [text for _, text in panel.plot.written] == ["v₁: 2", "v₂: 0", "v₃: −0.5"]
    click(panel.options_button)
    panel.grab()
    click(panel.hat)
    assert panel.hat_legend.colouring.values == pytest.approx([0.8**0.5, 0, -(0.2**0.5)])
    assert inked(panel.hat_plot) > 100
    assert window.window_state.view_options.present(["spectrum.chosen", "spectrum.hat"]) == {
        "spectrum.chosen": 2,
        "spectrum.hat": True,
    }
    window.set(constraint="ordinary")
    settle(window)
    assert panel.hat_plot.isHidden()


def test_a_dragged_node_stays_under_the_hand_and_cannot_win(open_view, settle, qtbot):
    window, panel = open_view("beat", "three-nodes")
    plot, meter = panel.plot, panel.meter
    assert (panel.reading.cost, panel.reading.bound) == pytest.approx((2, 1))
    hand, costs = pixels_of(plot)[0], []
    driving.press(plot, hand)
    for _ in range(8):
        hand = hand - (0, 12)
        move(plot, hand)
        assert pixels_of(plot)[0] == pytest.approx(hand, abs=1)
        assert np.array([0.2, 1, 0.8]) @ panel.values**2 == pytest.approx(1)
        costs.append(panel.reading.cost)
    driving.release(plot, hand)
    assert 1 <= panel.reading.best == min(costs) < 1.9
    mark = (meter.place_of(panel.reading.cost), meter.pixel_transform().height / 2)
    assert colours_at(meter, mark).max() < 80
    assert tint(plot, pixels_of(plot)[:2].mean(axis=0)) > 0

    saved, own = window.window_state.view_options.capture(), panel.values
    click(panel.reveal_button)
    assert np.abs(panel.values) == pytest.approx([2, 0, 0.5])
    assert panel.reading.best == min(costs)
    window.window_state.view_options.restore(saved)
    settle(window)
    assert panel.values == pytest.approx(own)

    window.set(constraint="ordinary")
    settle(window)
    assert (panel.values.sum(), panel.values @ panel.values) == pytest.approx((0, 1))
    click(panel.random_button)
    click(panel.descend_button)
    qtbot.waitUntil(lambda: not panel.descending)
    assert panel.reading.best == pytest.approx(0.278890, abs=1e-6)
    assert "draw" in panel.caption.text


def test_a_selected_component_moves_as_one_and_costs_nothing(open_view):
    window, panel = open_view("beat", "two-groups")
    window.window_state.selection.select(np.array([1, 3, 5]))
    start = pixels_of(panel.plot)[1]
    drag(panel.plot, [start, start - 5, (start[0], 0)])
    assert panel.values == pytest.approx(np.array([-3, 4, -3, 4, -3, 4, -3]) / 84**0.5, abs=1e-3)
    assert panel.reading.level


def test_the_views_follow_a_graph_down_to_nothing(open_view, settle):
    weights = sparse.csr_array(graphs.path([1, 2, 3]))
    window, beat = open_view("beat", weights)
    window.panel_grid.arrange(["matrices", "properties", "beat", "spectrum"])
    matrices, properties = (
        window.panel_grid.panel("matrices"),
        window.panel_grid.panel("properties"),
    )
    window.window_state.view_options.apply({"matrices.order": "eigenvector", "spectrum.hat": True})
    click(beat.random_button)
    for node, excuse in ((3, ""), (1, "Without edges"), (0, "One node"), (0, "No points")):
        window.window_state.document.edit(
            remove_nodes(window.window_state.document.data, [node]), "erase"
        )
        settle(window)
        window.grab()
        assert window.status.error is None
        assert beat.plot.message.startswith(excuse)
        assert beat.descend_button.isEnabled() == (not excuse)
        if count := len(window.window_state.document.data):
            assert len(matrices.plot.shown.matrix) == count
            assert all(card.holds for card in properties.plot.cards)
    assert matrices.plot.shown is None
