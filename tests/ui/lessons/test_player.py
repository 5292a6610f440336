"""What a step says as the student works on it."""

import pytest
from PySide6.QtCore import Qt

from lapviz.base.errors import InputError
from lapviz.storage.lessons import read_lesson
from lapviz.ui.lessons.mistakes import checked_lesson
from lapviz.ui.lessons.veil import Veil
from tests.ui.driving import click, inked, key, move, picture, press, release

HEAD = 'format = "lapviz-lesson"\nversion = 2\ntitle = "T"\n[[steps]]\n'


@pytest.fixture
def write(tmp_path):
    def write_step(step, head=HEAD):
        (path := tmp_path / "a.lapviz-lesson").write_text(head + step, "utf-8")
        return str(path)

    return write_step


@pytest.fixture
def play(window, settle, write):
    def play_step(step):
        window.files.open_path(write(step))
        settle(window)
        window.lessons.player.look_again()
        return window.lessons.player

    return play_step


def test_words_follow_the_facts(window, play, qtbot):
    pane = play("""example = "spirals"
        claims = ["zeros <= components", "graph = knn"]
        text = '''There {{components|is|are}} {{components|component}}. {{if k > 20}}Whole.{{else}}\
{{if ari < 0.9 and k < 3}}Poor.{{end}}{{end}}'''
        settings = { k = 2, density = 0, clusters = 2 }""").pane
    count = len(window.result.graph.component_sizes)
    assert pane.text.words == f"There are {count}\u00a0components. Poor."
    window.set(k=40)
    qtbot.waitUntil(lambda: pane.text.words == "There is 1\u00a0component. Whole.")
    assert not pane.drift.isVisible()
    window.set(graph="mutual-knn")
    qtbot.waitUntil(pane.drift.isVisible)


def test_a_challenge_is_judged_on_release_and_can_be_lost_again(window, play, settle, qtbot):
    player = play('example = "moons"\nsettings.k = 2\ngoal = ["k > 5"]\ntask = "Go"')
    slider = window.panel_grid.graph.k.slider
    middle = slider.height() / 2
    press(slider, (8, middle))
    move(slider, (0.8 * slider.width(), middle))
    assert settle(window).settings.k > 5
    player.look_again()
    assert not player.solved
    release(slider, (0.8 * slider.width(), middle))
    qtbot.waitUntil(player.pane.praise.isVisible)
    window.set(k=3)
    qtbot.waitUntil(lambda: not player.solved)
    assert not player.pane.praise.isVisible()


def test_a_hint_and_the_solution_come_when_asked_for(window, play, settle, qtbot):
    player = play("""example = "chain"
        task = "Close it"
        hint = "Ends"
        goal = ["edges = 7", "constraint = generalized"]
        solution.text = "Join C and F"
        solution.edges = [["C", "F", 1]]
        solution.settings = { constraint = "generalized", clusters = "auto" }""")
    pane = player.pane
    assert not pane.hint.isVisible()
    click(pane.hint_button)
    qtbot.waitUntil(lambda: pane.hint.isVisible() and pane.solution_button.x() == 0)
    click(pane.solution_button)
    assert settle(window).graph.degrees.tolist() == [2] * 7
    qtbot.waitUntil(lambda: player.solved)
    assert "Join C and F" in pane.solution.words
    assert "Solved" not in pane.praise.words


def test_the_picture_and_the_text_wait_for_a_prediction(window, play):
    pane = play("""example = "two-groups"
        text = "Two"
        view.board.panels = ["data", "spectrum"]
        prediction = { question = "Q", choices = ["One", "Two"], answer = 2, hide = ["spectrum"] }
        """).pane
    spectrum = window.panel_grid.spectrum
    assert not pane.text.isVisible()
    assert not window.panel_grid.data.findChildren(Veil)
    veiled = inked(spectrum)
    assert (picture(spectrum)[40:].std(axis=2) < 20).mean() > 0.999, "colours show through"
    click(pane.choice_buttons[0])
    assert pane.verdict.words == "*Not quite. The answer is B:* Two"
    assert pane.text.isVisible()
    assert inked(spectrum) > veiled


def test_a_clicker_reveals_before_it_goes_on_and_leaving_lifts_the_veil(window, play):
    step = 'example = "chain"\nprediction.question = "Q"\n'
    player = play(f"{step}[[steps]]\n{step}")
    key(window, Qt.Key.Key_PageDown)
    assert (player.place, player.attempt.predicting) == (0, False)
    key(window, Qt.Key.Key_PageDown)
    assert sum(veil.isVisible() for veil in window.findChildren(Veil)) == 6
    player.leave()
    assert not any(veil.isVisible() for veil in window.findChildren(Veil))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('text = "{{egdes}}"', "no fact “egdes”. Did you mean “edges”"),
        ('hint = "{{if zeroes > 1}}a{{end}}"', "Did you mean “zeros”"),
        ('text = "{{if k > 1}}a"', "needs one {{end}}"),
        ('claims = ["zeros = componets"]', "Did you mean “components”"),
        ('goal = ["graph = eps"]', "graph is never “eps”"),
        (r"text = '$\lamda$'", "doesn't know"),
        ('prediction.hide = ["spectra"]', "Did you mean “spectrum”"),
    ],
)
def test_a_misspelling_is_reported(write, line, cause):
    with pytest.raises(InputError, match=f"Step 1 .*{cause}"):
        checked_lesson(read_lesson(write(f'example = "chain"\n{line}')))


def test_a_misspelt_view_option_is_reported_as_the_step_is_set_up(window, play):
    play('example = "chain"\ngoal = ["heat.strat = node"]')
    assert "Did you mean “heat.start”" in window.status.messages.text()


def test_version_1_plays_whatever_its_captions_hold(write):
    path = write('example = "chain"\ntext = "{{egdes}}"', HEAD.replace("2", "1"))
    assert checked_lesson(read_lesson(path)).steps[0].settings == {"density": 0}
