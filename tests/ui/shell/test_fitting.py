"""What gives way when room is short, and what a newcomer is told."""

import lapviz
from lapviz.ui import app
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Caption


def test_a_caption_drops_its_hint_before_any_fact(qtbot):
    caption = Caption()
    qtbot.addWidget(caption)
    caption.set_text(whole := "400 points  ·  2 clusters  ·  click a node")
    for expected in (whole, "400 points  ·  2 clusters", "400 points, 2 clusters"):
        caption.resize(caption.fontMetrics().horizontalAdvance(expected) + 1, 20)
        assert caption.shown == expected


def test_a_panel_without_controls_gives_no_instructions(window, settle):
    window.window_state.opener.open_example("chain")
    settle(window)
    window.panel_grid.bring("beat")
    settle(window)
    beat, data = window.panel_grid.panel("beat"), window.panel_grid.data
    assert "drag" in beat.caption.shown
    beat.hide_controls()
    data.hide_controls()
    assert beat.caption.shown == "Amber edges cost the most"
    assert data.tools.editor.height() == 0


def test_messages_that_do_not_fit_wait_whole_behind_more(window, settle):
    assert not window.status.more_button.isVisible()
    window.window_state.view_options.apply({"embedding.apart": False})
    window.set(graph="mutual-knn", k=3)
    notices = settle(window).notices
    label = window.status.messages
    assert len(notices) > 2
    assert label.heightForWidth(label.width()) <= label.height()
    assert window.status.more_button.isVisible()


def test_the_program_mentions_lessons_until_one_has_been_opened(window, settle):
    state = window.window_state.document.state
    assert not window.status.lesson_button.isVisible()
    for invited in (True, False):
        program = app.open_window(state, frame=app.open_frame())
        settle(program)
        assert program.status.lesson_button.isVisible() == invited
        if invited:
            program.set(k=5)
            assert program.status.lesson_button.isVisible()
            program.status.lesson_button.click()
            assert program.lessons.playing
            settle(program)
        program.close()


def test_components_are_a_warning_only_if_they_are_not_the_clusters(open_window, settle):
    window = open_window(lapviz.example("circles"))
    assert "2 components" in window.status.messages.text()
    assert theme.LIGHT.warning not in window.status.messages.text()
    window.set(clusters=3)
    settle(window)
    assert theme.LIGHT.warning in window.status.messages.text()
