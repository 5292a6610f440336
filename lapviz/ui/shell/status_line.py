"""The line under the panels: errors, notices, progress and Cancel."""

import time
import traceback
from collections.abc import Callable
from html import escape

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLabel,
    QMenu,
    QProgressBar,
    QSizePolicy,
    QWidget,
    QWidgetAction,
)

from lapviz.analysis.model.outputs import NodeNotice
from lapviz.analysis.model.symbols import SYMBOLS
from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled
from lapviz.base.notice import Notice
from lapviz.data.model.provenance import Origin
from lapviz.ui.compute.queries import ComponentsApart
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.shell.remedies import data_remedies
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import duration
from lapviz.ui.widgets.controls import Button, muted

# Progress appears only for work that lasts longer than this, or it would flicker.
_QUICK_SECONDS = 0.3
_SPACING = 6
_CONTROL_NAMES = {**SYMBOLS, "scale": "scaling", "clusters": "the count"}
# Notices that tell what was done, rather than warn.
_INFORMATIVE = (
    "read-as",
    "standardized",
    "scaled-down",
    "skewed-columns",
    "approximate-neighbours",
)


def explanation(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try fewer points or a sparser graph."
    return f"Something went wrong inside lapviz ({type(error).__name__}). Your data is unchanged."


def provisional_text(preview: Snapshot) -> str:
    if not preview.sampled:
        return "Provisional: the eigenvectors are approximate until the drag pauses."
    return (
        f"Provisional: steps 2 to 6 show a sample of about {round(len(preview.data), -2):,} points "
        "until the exact result is ready. Meanwhile, select in step 1."
    )


def offer(notice: Notice) -> str | None:
    """What the link after a notice says."""
    if notice.code == "components-collapse":
        return "Embed apart"
    if isinstance(notice, NodeNotice):
        return "Select"
    if notice.setting is None:
        return None
    name = _CONTROL_NAMES.get(notice.setting, notice.setting)
    if notice.value is None:
        return f"Change {name}"
    return (
        f"Set {name} to {notice.value:.3g}"
        if isinstance(notice.value, float)
        else f"Set {name} to {notice.value}"
    )


class StatusLine(QWidget):
    remedy_chosen = Signal(object)  # a Notice
    reading_options_wanted = Signal(object)  # an Origin
    lesson_wanted = Signal()
    ticked = Signal()  # ten times a second during work

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self._news: Exception | str | None = None  # stands until the document next changes
        self._unread: Origin | None = None  # the file that the news is about
        self.notices: list[Notice] = []
        self.wanted: Callable[[Notice], bool] = lambda notice: True  # a lesson hides some
        self._said: list[str] = []
        self._busy_since = 0.0
        self.messages = self._rich_label()
        self.messages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.messages.setText("two<br>lines")
        self.messages.setFixedHeight(self.messages.heightForWidth(1000))
        self.messages.installEventFilter(self)
        self.more_button = Button("More", "Show every message in full.")
        self.lesson_button = Button(
            "New here? Start with a lesson", "The Lessons menu has them all. Your work is kept."
        )
        self.lesson_button.clicked.connect(self.lesson_wanted)
        self.activity = muted("")
        self.activity.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.activity.setMinimumWidth(self.fontMetrics().horizontalAdvance("solved in 000 ms"))
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(110)
        self.cancel_button = Button("Cancel", "Stop this work (Esc).")
        self.resume_button = Button("Resume", "Finish the work that was cancelled.")

        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 6, 0)
        layout.setSpacing(_SPACING)
        layout.addWidget(self.messages, 1)
        for part in (
            self.more_button,
            self.lesson_button,
            self.activity,
            self.bar,
            self.cancel_button,
            self.resume_button,
        ):
            layout.addWidget(part)
        self.lesson_button.hide()
        self.setFixedHeight(self.messages.height() + 4)

        self._ticks = QTimer(self, interval=100)
        self._ticks.timeout.connect(self._tick)
        self.more_button.clicked.connect(self._show_all)
        self.cancel_button.clicked.connect(window_state.cancel)
        self.resume_button.clicked.connect(window_state.live.restart)
        window_state.complained.connect(self._announce)
        window_state.reading.failed.connect(self._announce_unread)
        window_state.remarked.connect(self._announce)
        window_state.document.changed.connect(self._forget_news)
        window_state.live.updated.connect(self.refresh)
        for signal in (
            window_state.live.started,
            *(tasks.busy_changed for tasks in window_state.tasks),
        ):
            signal.connect(self._show_progress)
        self.refresh()

    @property
    def error(self) -> Exception | None:
        error = self._news if isinstance(self._news, Exception) else self._window_state.live.failure
        return None if isinstance(error, Cancelled) else error

    def invite(self) -> None:
        """Offer the lessons, until one has been opened."""
        self.lesson_button.show()

    def refresh(self) -> None:
        snapshot = self._window_state.live.snapshot
        mended = (
            "components-collapse"
            if ComponentsApart in map(type, snapshot.request.queries)
            else None
        )
        notices = [notice for notice in snapshot.notices if notice.code != mended]
        self.notices = sorted(filter(self.wanted, notices), key=self._rank)
        if (paragraphs := self._paragraphs()) != self._said:
            self._said = paragraphs
            self._fit_messages()
        self._show_progress()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit_messages()
        return False

    def _fit_messages(self) -> None:
        """Whole messages, each on a line of its own. Those that don't fit wait behind More."""
        label, said = self.messages, self._said
        # The button's room is always set aside, or showing it would change what fits.
        spare = (
            0 if self.more_button.isVisible() else self.more_button.sizeHint().width() + _SPACING
        )
        count, fits = 0, True
        for count in (2, 1):
            label.setText("<br>".join(said[:count]))
            if fits := label.heightForWidth(label.width() - spare) <= label.height():
                break
        label.setAlignment(Qt.AlignmentFlag.AlignVCenter if fits else Qt.AlignmentFlag.AlignTop)
        linked = "<a href" in label.text()
        label.setFocusPolicy(Qt.FocusPolicy.TabFocus if linked else Qt.FocusPolicy.NoFocus)
        self.more_button.setVisible(len(said) > count or not fits)

    def _rank(self, notice: Notice) -> tuple[bool, bool]:
        """Warnings first, and among them those that one click mends, since only two fit."""
        informs = self._only_informs(notice)
        return informs, informs or not data_remedies(notice, self._window_state)

    def _only_informs(self, notice: Notice) -> bool:
        """Components are no fault when they are the very clusters."""
        if notice.code not in ("disconnected", "components-collapse"):
            return notice.code in _INFORMATIVE
        snapshot = self._window_state.live.snapshot
        graph, clustering = snapshot.graph, snapshot.clustering
        return bool(graph and clustering and len(graph.component_sizes) == len(clustering.sizes))

    def _paragraphs(self) -> list[str]:
        colours, paragraphs = theme.active(), []

        def anchor(link: str, target: object) -> str:
            return f' <a href="{target}" style="color: {colours.accent}">{escape(link)}</a>'

        def add(text: str, colour: str, link: str | None = None, target: object = None) -> None:
            ending = anchor(link, target) if link else ""
            paragraphs.append(f'<span style="color: {colour}">{escape(text)}</span>{ending}')

        if error := self.error:
            if not isinstance(error, InputError | MemoryError):
                add(explanation(error), colours.error, "Copy details", "details")
            else:
                add(
                    explanation(error),
                    colours.error,
                    "Reading options" if self._unread else None,
                    "unread",
                )
        elif isinstance(self._news, str):
            add(self._news, colours.text)
        if preview := self._window_state.live.preview:
            add(provisional_text(preview), colours.accent)
        of_file = [each for each in self.notices if each in self._window_state.data.notices]
        for place, notice in enumerate(self.notices):
            colour = colours.muted if self._only_informs(notice) else colours.warning
            if notice in of_file[:1] and self._window_state.origin:
                add(notice.message, colour, "Reading options", "read")
            else:
                add(notice.message, colour, offer(notice), place)
            for choice, link in enumerate(data_remedies(notice, self._window_state)):
                between = " ·" if paragraphs[-1].endswith("</a>") else ""
                paragraphs[-1] += between + anchor(link, f"mend-{place}-{choice}")
        return paragraphs

    def _rich_label(self) -> QLabel:
        label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        label.setAccessibleName("Messages")
        label.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse
            | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        label.linkActivated.connect(self._follow_link)
        return label

    def _show_all(self) -> None:
        menu, label = QMenu(self), self._rich_label()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        label.setText("".join(f"<p>{paragraph}</p>" for paragraph in self._paragraphs()))
        label.setMargin(8)
        label.setFont(self.messages.font())
        width = round(560 * theme.active().scale)
        label.setFixedSize(width, label.heightForWidth(width))
        label.linkActivated.connect(menu.close)
        action = QWidgetAction(menu)
        action.setDefaultWidget(label)
        menu.addAction(action)
        corner = self.more_button.mapToGlobal(self.more_button.rect().topRight())
        menu.popup(corner - QPoint(menu.sizeHint().width(), menu.sizeHint().height()))

    def _follow_link(self, target: str) -> None:
        if target == "details" and self.error:
            QApplication.clipboard().setText("".join(traceback.format_exception(self.error)))
        elif target in ("read", "unread"):
            origin = self._unread if target == "unread" else self._window_state.origin
            self.reading_options_wanted.emit(origin)
        elif target.startswith("mend-"):
            self._mend(*map(int, target.split("-")[1:]))
        elif target.isdigit() and int(target) < len(self.notices):
            self.remedy_chosen.emit(self.notices[int(target)])

    def _mend(self, place: int, choice: int) -> None:
        """Not while newer data is being analysed: the notice is about the old."""
        if place < len(self.notices) and self._window_state.live.is_current:
            remedies = data_remedies(self.notices[place], self._window_state)
            for remedy in list(remedies.values())[choice : choice + 1]:
                remedy()

    def _announce(self, news: Exception | str) -> None:
        self._news, self._unread = news, None
        self.refresh()

    def _announce_unread(self, error: Exception) -> None:
        self._news, self._unread = error, self._window_state.opener.last_tried
        self.refresh()

    def _forget_news(self) -> None:
        self._news = self._unread = None

    def _tick(self) -> None:
        self._show_progress()
        self.ticked.emit()

    def _show_progress(self) -> None:
        window_state, live = self._window_state, self._window_state.live
        if not window_state.busy:
            self._ticks.stop()
        elif not self._ticks.isActive():
            self._busy_since = time.monotonic()
            self._ticks.start()
        working = next(
            (tasks for tasks in window_state.tasks if tasks.busy), live if live.busy else None
        )
        since = max(self._busy_since, live.solved_at) if working is live else self._busy_since
        slow = working is not None and time.monotonic() - since > _QUICK_SECONDS
        cancelled = working is None and isinstance(live.failure, Cancelled)
        self.bar.setVisible(slow)
        self.cancel_button.setVisible(slow)
        self.resume_button.setVisible(cancelled)
        if working is not None and slow:
            activity, fraction = working.worker.progress
            self.activity.setText(activity + "…")
            self.bar.setRange(0, 0 if fraction is None else 100)
            self.bar.setValue(round(100 * (fraction or 0)))
        elif cancelled:
            self.activity.setText("cancelled")
        elif live.snapshot.result is not None:
            self.activity.setText(f"solved in {duration(live.solve_seconds)}")
        elif working is None:
            self.activity.setText("")
