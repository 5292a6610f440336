import json

import numpy as np
import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit
from sklearn.decomposition import PCA
from sklearn.preprocessing import StandardScaler

import lapviz
from tests.ui.driving import choose, click, colours_at, drag, inked, move, type_number


def test_pca_names_its_shares_and_a_graph_cannot_choose_it(open_window, settle):
    data = lapviz.example("iris")
    window = open_window(data, scale="none")
    panel = window.panel_grid.embedding
    choose(panel.method, "PCA")
    settle(window)
    share = PCA().fit(data.points).explained_variance_ratio_[0]
    assert panel.plot.getAxis("bottom").labelText == f"PC₁ ({share:.0%})"
    assert not panel.degree.isVisible()
    click(panel.new_points)
    assert "projection" in window.panel_grid.shown
    window.window_state.opener.open_example("chain")
    settle(window)
    assert [panel.method.model().item(n).isEnabled() for n in range(3)] == [True, False, False]
    window.set(dimensions=1)
    settle(window)
    assert "spread" not in panel.caption.text


def test_a_refused_degree_can_be_lowered_again(open_window, settle):
    window = open_window(np.random.default_rng(0).normal(size=(50, 60)), embedding="lpp")
    type_number(window.panel_grid.embedding.degree, "8")
    assert settle(window) is None
    assert "Lower the degree" in str(window.window_state.live.failure)
    type_number(window.panel_grid.embedding.degree, "1")
    assert settle(window).settings.degree == 1


def test_the_embedding_view_comes_back(open_window, settle):
    first = open_window(lapviz.example("grid"), dimensions=3)
    plot = first.panel_grid.embedding.plot
    choose(first.panel_grid.embedding.axes[0], "w₅")
    settle(first)
    drag(plot, [(50, 50), (90, 70)])
    plot.view.scaleBy((0.5, 0.5))
    plot.zoomed.emit()
    saved = json.loads(json.dumps(first.window_state.view_options.capture()))
    assert saved["embedding.axes"] == [5, 3, 4]
    second = open_window(lapviz.example("grid"), wait=False, dimensions=3)
    second.window_state.view_options.restore(saved)
    settle(second)
    other = second.panel_grid.embedding.plot
    np.testing.assert_allclose(other.positions, plot.positions)
    np.testing.assert_allclose(
        other.pixel_transform().extent, plot.pixel_transform().extent, atol=2e-3
    )


def test_a_clicked_point_is_mapped_without_refitting(open_window, settle):
    data = lapviz.example("moons")
    window = open_window(data, degree=3)
    window.panel_grid.bring("projection")
    panel = window.panel_grid.panel("projection")
    assert "not a function of the features" in panel.plot.message
    click(panel.use_lpp)
    choose(panel.function, "y₃")
    fitted = settle(window).embedded
    assert not panel.plot.message
    click(panel.on_data, (40, 30))
    assert settle(window).embedded is fitted
    new = panel.mapped.new.points
    np.testing.assert_allclose(panel.on_data.pixel_transform().to_pixels(new), [[40, 30]], atol=1)
    model = lapviz.LocalityPreservingProjection(3, 3).fit(data.points)
    np.testing.assert_allclose(panel.mapped.coordinates, model.transform(new))
    move(panel.on_data, (41, 30))
    assert panel.embedding_marks.lit == 0
    move(panel.caption)
    assert colours_at(panel.on_data, (40, 30)).max() < 70

    # The field is red where the function is positive, and follows the zoom.
    for extent in (None, (5.0, 7.0, 5.0, 7.0)):
        window.window_state.selection.zoomed.emit(extent)
        settle(window)
        transform = panel.on_data.pixel_transform()
        corners = np.array([[3, 3], [3, transform.height - 4], [transform.width - 4, 3]])
        red, _, blue = colours_at(panel.on_data, corners).T
        shown = window.window_state.live.snapshot.embedding.coordinates
        sign = np.sign(shown[:, 2] @ fitted.coordinates[:, 2])
        assert (
            (red > blue) == (sign * model.transform(transform.to_data(corners))[:, 2] > 0)
        ).all()

    saved = json.loads(json.dumps(window.window_state.view_options.capture()))
    click(panel.new_points.clear_button)
    settle(window)
    assert panel.mapped.new is None
    window.window_state.view_options.restore(saved)
    settle(window)
    np.testing.assert_array_equal(panel.mapped.new.points, new)


def test_a_copy_of_a_node_lands_on_it_whatever_the_signs_shown(open_window, settle):
    data = lapviz.example("moons")
    window = open_window(data)
    window.panel_grid.bring("projection")
    panel, flipped = window.panel_grid.panel("projection"), False
    window.window_state.view_options.apply(
        {"projection.points": {"rows": data.points[:3].tolist()}}
    )
    for settings in ({"embedding": "pca"}, *({"embedding": "lpp", "degree": n} for n in (1, 2, 3))):
        window.set(**settings)
        settle(window)
        flipped |= not np.array_equal(panel.mapped.shown, panel.mapped.coordinates)
        np.testing.assert_allclose(panel.embedding_marks.positions, panel.plot.positions[:3])
    assert flipped


def test_a_file_is_mapped_by_pca_and_exported(open_window, settle, tmp_path):
    data = lapviz.example("iris")
    window = open_window(data, embedding="pca", scale="standard")
    window.panel_grid.bring("projection")
    panel, new = window.panel_grid.panel("projection"), data.points[::30] + 0.1

    def answer(button, path):
        click(button)
        dialog = next(each for each in panel.findChildren(QFileDialog) if each.isVisible())
        dialog.findChild(QLineEdit).setText(str(path))
        dialog.accept()
        settle(window)

    header = ",".join(data.features[::-1])
    np.savetxt(tmp_path / "new.csv", new[:, ::-1], delimiter=",", header=header, comments="")
    answer(panel.new_points.read_button, tmp_path / "new.csv")
    answer(panel.new_points.export_button, tmp_path / "out.csv")
    scaler = StandardScaler().fit(data.points)
    pca = PCA(2).fit(scaler.transform(data.points))
    written = np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1, usecols=(5, 6))
    np.testing.assert_allclose(written, pca.transform(scaler.transform(new)), atol=1e-9)
    assert panel.weights.weights.names[0] == "petal length"
    assert abs(panel.weights.weights.values[0]) == pytest.approx(abs(pca.components_[0]).max())
    assert inked(panel.weights) > 1000

    (tmp_path / "bad.csv").write_text("a,b,c,d\n1,2,3,4\n")
    answer(panel.new_points.read_button, tmp_path / "bad.csv")
    assert "lacks" in str(window.status.error)
    assert len(panel.mapped.new) == 5


def test_pixel_weights_are_a_picture_and_new_pictures_are_mapped(open_window, settle, tmp_path):
    stack = np.full((30, 6, 9), 100, dtype=np.uint8)
    stack[:, 1, 7] = np.arange(30) * 8
    for name, array in {"all": stack, "some": stack[:4], "dim": stack / 255}.items():
        np.save(tmp_path / f"{name}.npy", array)
    window = open_window(lapviz.load(tmp_path / "all.npy", kind="images"), embedding="lpp")
    window.panel_grid.bring("projection")
    panel = window.panel_grid.panel("projection")
    panel.new_points.read(str(tmp_path / "some.npy"))
    result = settle(window)
    assert np.argwhere(abs(panel.weights.weights.picture) > 1e-12).tolist() == [[1, 7]]
    assert inked(panel.weights) > 300
    np.testing.assert_allclose(panel.mapped.coordinates, result.embedding[:4])
    panel.new_points.read(str(tmp_path / "dim.npy"))
    settle(window)
    assert "one scale" in str(window.status.error)
