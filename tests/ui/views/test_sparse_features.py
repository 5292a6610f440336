"""Every view and export works on features that are a sparse matrix."""

from scipy import sparse

import lapviz
from lapviz.data.objects import as_dataset
from lapviz.storage.results import write_results
from lapviz.ui.plots.hover import describe_node
from lapviz.ui.view_list import VIEWS
from tests.spectral.test_sparse_features import topics


def test_every_view_draws(open_window, settle, tmp_path):
    data = as_dataset(sparse.csr_array(topics(60, 30)))
    window = open_window(data, embedding="lpp")
    for name, view in VIEWS.items():
        if not view.unsuited(data):
            window.panel_grid.bring(name)
            settle(window)
            window.panel_grid.panel(name).grab()
            assert window.status.error is None, name
    window.window_state.live.draw_on((2, 5))
    window.panel_grid.clusters.method.set_value("kmeans")
    window.set(embedding="pca")
    result = settle(window)
    assert window.status.error is None
    assert describe_node(data, 4, None, "") == "point 5"
    assert (result.labels == lapviz.analyze(data).labels).all()
    write_results(tmp_path / "out.csv", data, result.labels, result.embedding)
    assert (tmp_path / "out.csv").read_text().startswith("node,cluster,")
