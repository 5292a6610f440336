import re
import shutil
import subprocess

import pytest

from lapviz.cli import main
from lapviz.ui.lessons.controller import builtin_lessons


def text_of(path, *options):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    text = subprocess.check_output(["pdftotext", *options, path, "-"], encoding="utf-8")
    return " ".join(text.split())


def test_a_handout_has_every_step_with_its_live_numbers_and_no_answers(qapp, tmp_path):
    assert main(["render", "--lesson", "1", "--out", str(tmp_path / "a.pdf")]) == 0
    text = text_of(tmp_path / "a.pdf")
    assert all(step.title in text for step in builtin_lessons()[0].steps)
    assert "3 nodes and 2 edges" in text
    first = text_of(tmp_path / "a.pdf", "-l", "1")
    assert "What does each of its rows add up to?" in first
    assert "sums to 0" not in first
    assert "Nodes and edges" not in first
    assert not re.search("Solution|The answer is", text)


def test_the_window_writes_one_with_answers_and_keeps_its_own_work(window, settle, tmp_path):
    before = window.result
    window.lessons.write_handout(builtin_lessons()[0], True, str(tmp_path / "a.pdf"))
    assert settle(window) is before
    assert window.status.error is None
    text = text_of(tmp_path / "a.pdf")
    assert "The answer is A" in text
    assert "give all three edges the weight 1" in text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--lesson", "0", "--out", "a.pdf"], "no lesson 0"),
        (["--lesson", "1", "--out", "a.png"], "A handout is a PDF"),
        (["--lesson", "1", "--k", "3", "--out", "a.pdf"], "Leave out --k"),
        (["--example", "chain", "--answers", "--out", "a.pdf"], "for a handout"),
        (["none.lapviz-lesson", "--out", "a.pdf"], "Can't open"),
    ],
)
def test_a_wrong_request_is_named(qapp, words, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["render", *words]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
