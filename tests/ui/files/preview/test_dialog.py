import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from lapviz.data.model.provenance import Origin
from lapviz.data.preview import Previewer
from lapviz.ui.files.preview.dialog import ReadingOptions
from tests.data.helpers import edges, xlsx
from tests.ui.driving import choose, click, picture

MESSY = "Field notes\n\nid;site;mass;depth;width;species\n" + "".join(
    f"{n + 1};<b>s{n};1.{200 + n},5;{'n/a' if n == 2 else f'{n * 7 % 5},25'};"
    f"{n % 7},5;{'äb'[n % 2]}\n"
    for n in range(14)
)


@pytest.fixture
def ready(qtbot):
    def wait(sheet):
        qtbot.waitUntil(lambda: not sheet.tasks.busy)
        return sheet

    return wait


@pytest.fixture
def preview(window, tmp_path, qtbot, ready):
    def show(content, name="table.csv", **given):
        path = tmp_path / name
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        window.files.show_reading_options(Origin(str(path), given))
        sheet = window.findChild(ReadingOptions)
        qtbot.waitExposed(sheet)
        return ready(sheet)

    return show


def roles(sheet):
    return {header: choice.value for header, choice in sheet.table.choices.items()}


def test_it_rescues_a_file_that_did_not_open(window, tmp_path, settle, ready):
    path = tmp_path / "odd.txt"
    path.write_text("".join(f"{n}.5~{n * n}.25\n" for n in range(12)))
    window.window_state.opener.open_file(str(path))
    assert settle(window).data.name == "moons"
    window.status.messages.linkActivated.emit("unread")
    sheet = ready(window.findChild(ReadingOptions))
    assert not sheet.isModal()
    assert "no numeric column" in sheet.message.text()
    assert not sheet.read_button.isEnabled()
    QTest.keyClicks(sheet.form.other, "~")
    click(ready(sheet).read_button)
    assert settle(window).data.points[3].tolist() == [3.5, 9.25]
    assert window.window_state.document.state.origin.options == {"separator": "~"}


def test_it_shows_the_guesses_and_the_values_as_read_in_both_themes(window, preview):
    sheet = preview(MESSY.encode("cp1252"))
    shown = {name: choice.currentText() for name, choice in sheet.form.choices.items()}
    assert [shown[name] for name in ("kind", "separator", "decimal", "encoding", "header")] == [
        f"Auto: {guess}" for guess in ("Points", "Semicolon", "Comma", "Windows-1252", "First row")
    ]
    assert sheet.form.skip.placeholderText() == "Auto: 2"
    assert list(roles(sheet).values()) == ["ignored", "name", *["feature"] * 3, "label"]
    first = [sheet.table.item(1, place).text() for place in range(6)]
    assert first == ["1", "<b>s0", "1200.5", "0.25", "0.5", "ä"]
    assert "&lt;b&gt;" in sheet.table.item(1, 1).toolTip()
    assert [sheet.table.item(row, 0).font().strikeOut() for row in (2, 3)] == [False, True]
    assert np.median(picture(sheet.table)) > 200
    window.apply_theme("dark")
    dark = picture(sheet.table)
    assert np.median(dark) < 60
    assert (dark[60:] > 180).all(axis=2).sum() > 200


def test_roles_change_in_place_and_flags_are_kept(window, preview, ready, settle):
    sheet = preview(MESSY, label="site", features="mass,depth")
    assert [roles(sheet)[name] for name in ("site", "width")] == ["label", "ignored"]
    choose(sheet.form.choices["missing"], "Fill with the median")
    assert roles(ready(sheet))["site"] == "label"
    choose(sheet.table.choices["width"], "Feature")
    choose(sheet.table.choices["mass"], "Ignored")
    choose(ready(sheet).table.choices["id"], "Name")
    assert window.result.data.name == "moons"
    click(ready(sheet).read_button)
    data = settle(window).data
    assert (data.features, data.label, data.names[13]) == (("depth", "width"), "site", "14")


def test_an_ambiguous_file_shows_its_lines_and_the_cause(preview, ready):
    sheet = preview("a\tb\n1,234\t2,345\n3,456\t4,567\n")
    assert "decimal comma or a thousands mark" in sheet.message.text()
    assert sheet.lines.isVisible()
    assert "1,234 ⇥ 2,345" in sheet.lines.toPlainText()
    choose(sheet.form.choices["decimal"], "Comma")
    assert ready(sheet).table.isVisible()
    assert sheet.table.item(1, 0).text() == "1.234"
    click(sheet.reset_button)
    assert ready(sheet).lines.isVisible()


def test_edges_with_another_weight_and_a_label_file(window, preview, ready, settle, tmp_path):
    sheet = preview("source,target,weight,calls\na,b,1,7\nb,c,2,8\n")
    assert list(roles(sheet).values()) == ["source", "target", "weight", "ignored"]
    choose(sheet.table.choices["calls"], "Weight")
    (labels := tmp_path / "teams.csv").write_text("id,team\nc,red\nb,red\na,blue\n")
    click(ready(sheet).form.browse_button)
    dialog = sheet.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(labels))
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    click(ready(sheet).views.buttons["nodes"])
    assert roles(sheet) == {"node": "name", "team": "label"}
    click(sheet.read_button)
    data = settle(window).data
    assert (edges(data), data.labels.tolist()) == ({"a-b": 7, "b-c": 8}, ["blue", "red", "red"])


def test_the_sheets_of_a_workbook_are_listed(preview, ready):
    rows = [[n + 0.5, n * n] for n in range(6)]
    book = xlsx({"Cover": [["Notes"]], "Spring": [["a", "b"], *rows], "Fall": [["c", "d"], *rows]})
    sheet = preview(book, "book.xlsx")
    assert sheet.form.choices["sheet"].currentText() == "Auto: Spring"
    assert not sheet.form.choices["separator"].isEnabled()
    choose(sheet.form.choices["sheet"], "Fall")
    assert list(roles(ready(sheet))) == ["c", "d"]


def test_a_picture_has_a_summary_and_no_table(preview, tmp_path):
    pixels = np.random.default_rng(0).integers(255, size=(9, 12, 3), dtype=np.uint8)
    Image.fromarray(pixels).save(tmp_path / "noise.png")
    sheet = preview(None, "noise.png")
    assert sheet.form.choices["kind"].currentText() == "Auto: Pixels"
    assert sheet.message.text().startswith("Read as")
    assert not sheet.table.isVisible()


def test_it_reads_off_the_gui_thread_and_closing_cancels(preview, monkeypatch):
    sheet, reached, ended = preview(MESSY), threading.Event(), threading.Event()

    def endless(self, arguments, monitor):
        reached.set()
        try:
            while not ended.wait(0.005):
                monitor.check()
        finally:
            ended.set()

    monkeypatch.setattr(Previewer, "preview", endless)
    choose(sheet.form.choices["header"], "None")
    assert reached.wait(10)
    assert sheet.extent.text == "Reading…"
    QTest.keyClick(sheet, Qt.Key.Key_Escape)
    assert ended.wait(10)


def test_rows_can_be_given_the_shape_of_pictures(preview, ready, window, settle):
    pixels = np.random.default_rng(0).random((20, 6)).round(2)
    sheet = preview("\n".join(",".join(map(str, row)) for row in pixels))
    QTest.keyClicks(sheet.form.picture_shape, "2x3")
    assert "20 pictures of 2 × 3" in ready(sheet).message.text()
    click(sheet.read_button)
    assert settle(window).data.pictures.shape == (20, 3, 2, 1)
