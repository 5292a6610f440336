"""The column chooser, and the links that change the features."""

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lapviz
from tests.data.interpret.test_column_roles import table
from tests.data.test_choose_columns import PAY, PET, SIDE, A, B
from tests.ui.driving import LEFT, choose, click, undo


@pytest.fixture
def opened(window, tmp_path, settle):
    gappy = np.where(np.arange(200) < 80, "", (A * B).round(3).astype(str))
    (tmp_path / "t.csv").write_text(table(a=A, b=B, gappy=gappy, pay=PAY, side=SIDE, pet=PET))
    window.window_state.opener.open_file(str(tmp_path / "t.csv"))
    settle(window)
    click(window.panel_grid.data.options_button)
    return window


def tick(window, *titles):
    columns = window.panel_grid.data.columns
    click(columns.features)
    lines = columns.checklist
    items = {lines.item(place).text(): lines.item(place) for place in range(lines.count())}
    for title in titles:
        QTest.mouseClick(lines.viewport(), LEFT, pos=lines.visualItemRect(items[title]).center())
    QTest.mouseClick(columns.apply_button, LEFT)


def follow(window, code, choice):
    place = [notice.code for notice in window.status.notices].index(code)
    window.status.messages.linkActivated.emit(f"mend-{place}-{choice}")


def assert_the_script_agrees(window):
    window.exports.copy_script()
    names = {}
    exec(QApplication.clipboard().text(), names)
    assert names["data"].features == window.result.data.features
    np.testing.assert_allclose(names["result"].eigenvalues, window.result.eigenvalues, atol=1e-8)


def test_a_category_and_a_logarithm_are_ticked_and_undone(opened, settle):
    tick(opened, "log(pay)", "side, as categories")
    features = ("a", "b", "gappy", "log(pay)", "side=left", "side=right")
    assert settle(opened).data.features == features
    assert "5 features" in opened.panel_grid.data.caption.text
    assert_the_script_agrees(opened)
    undo(opened)
    assert settle(opened).data.features == ("a", "b", "gappy", "pay")


@pytest.mark.parametrize(("choice", "width"), [(0, 3), (1, 4)])
def test_one_click_wins_back_the_rows(opened, settle, choice, width):
    follow(opened, "rows-dropped", choice)
    assert settle(opened).data.points.shape == (200, width)
    assert not opened.files.unsaved
    assert_the_script_agrees(opened)
    undo(opened)
    assert len(settle(opened).data) == 120


def test_a_subset_outlasts_a_choice_of_features(opened, settle):
    opened.window_state.keep_only(np.arange(50))
    ids = settle(opened).data.ids
    tick(opened, "gappy")
    assert settle(opened).data.ids.tolist() == ids.tolist()
    assert_the_script_agrees(opened)
    opened.window_state.keep_all()
    assert settle(opened).data.points.shape == (200, 3)
    assert not opened.files.unsaved


def test_a_label_changes_no_result(opened, settle):
    before = opened.result
    choose(opened.panel_grid.data.columns.label, "gappy")
    assert settle(opened).data.points is before.data.points
    assert "label-is-feature" in [notice.code for notice in opened.status.notices]
    assert np.array_equal(opened.result.labels, lapviz.analyze(before.data).labels)
