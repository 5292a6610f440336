import json
import re

import numpy as np
import pytest
from scipy import sparse

import lapviz
from tests.ui.driving import undo


@pytest.fixture
def grids(open_window, two_grids):
    return open_window(two_grids, clusters=2)


def test_the_selection_is_by_index_even_after_nodes_have_gone(grids):
    grids.window_state.leave_out([0, 1, 2])
    grids.selection = [5, 3, 3]
    assert grids.selection.tolist() == [3, 5]
    assert grids.window_state.selection.selected.tolist() == [6, 8]
    grids.selection = np.arange(47) > 44
    assert grids.selection.tolist() == [45, 46]
    for bad in ([47], [-1], [0.5], "ab", [True, False], [[0, 1]]):
        with pytest.raises(lapviz.InputError, match="47"):
            grids.selection = bad
    grids.selection = []
    assert not len(grids.selection)


def test_a_subset_is_analysed_afresh_and_has_a_way_back(grids, settle, two_grids):
    state, whole = grids.window_state, grids.window_state.document.state
    state.keep_only(np.arange(25))
    alone = lapviz.analyze(two_grids[:25])
    assert np.array_equal(settle(grids).labels, alone.labels)
    assert np.allclose(grids.result.eigenvalues[:5], alone.eigenvalues[:5])
    state.leave_out([0])
    grids.set(k=4)
    state.keep_all()
    assert state.document.state is whole
    undo(grids)
    assert len(state.data) == 24


def test_nothing_is_never_kept(grids):
    grids.window_state.keep_only([])
    assert len(grids.window_state.data) == 50
    assert "no nodes" in str(grids.status.error)


def test_a_name_stays_with_its_nodes_and_is_saved(grids, settle):
    state, names = grids.window_state, grids.window_state.cluster_names

    def shown():
        result = settle(grids)
        return names.of(result.data, result.clustering)

    names.rename(state.data, grids.result.clustering, int(grids.result.labels[0]), " left\n")
    state.leave_out([0, 1])  # now the smaller cluster
    assert shown() == {1: "left"}
    grids.set(clusters=1)
    assert shown() == {}
    undo(grids)
    saved = json.loads(json.dumps(state.view_options.capture()))
    state.view_options.restore({"clusters.names": [{"name": 3}]})
    assert shown() == {}
    state.view_options.restore(saved)
    assert shown() == {1: "left"}
    names.rename(state.data, grids.result.clustering, 1, "")
    assert "clusters.names" not in state.view_options.capture()


def test_a_link_keeps_a_networks_largest_component(open_window, settle):
    weights = sparse.block_diag([np.ones((size, size)) - np.eye(size) for size in (3, 6, 2)])
    window = open_window(sparse.csr_array(weights))
    link = re.search(r'href="([^"]+)"[^>]*>Keep the largest', window.status.messages.text())
    window.status.messages.linkActivated.emit(link[1])
    assert settle(window).data.ids.tolist() == [3, 4, 5, 6, 7, 8]
    assert window.selection_count.back_button.text() == "Back to all 11"
