"""The panels on show, in their grid. Any of them can take the whole of it."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any, cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLayout, QSizePolicy, QWidget

from lapviz.analysis.model.outputs import NodeNotice
from lapviz.base.notice import Notice
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.rescale import fit_to_theme
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS, usual_view, views_of
from lapviz.ui.views.clusters.panel import ClustersPanel
from lapviz.ui.views.data.panel import DataPanel
from lapviz.ui.views.embedding.panel import EmbeddingPanel
from lapviz.ui.views.graph.panel import GraphPanel
from lapviz.ui.views.heat.panel import HeatPanel
from lapviz.ui.views.spectrum.panel import SpectrumPanel

_COMPARING = ("data", "graph", "compare")
_COLUMNS = 3
_LEAST_WIDTH = 350  # at scale 1, of a panel whose controls all fit
# Beside the Explore pane, the panels of these steps give way, in this order, until the rest fit.
_GIVING_WAY = (3, 4, 2, 1, 5, 6)


def _cells(count: int) -> list[tuple[int, int, int, int]]:
    """Row, column, rows spanned and columns spanned, for each of so many panels."""
    if count == 3:
        return [(0, 0, 1, 1), (1, 0, 1, 1), (0, 1, 2, 2)]
    if count == 5:
        return [(0, 0, 1, 1), (0, 1, 1, 1), (1, 0, 1, 1), (1, 1, 1, 1), (0, 2, 2, 1)]
    columns = _COLUMNS if count == 6 else 2
    return [(*divmod(place, columns), 1, 1) for place in range(count)]


class PanelGrid(QWidget):
    rearranged = Signal()

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self.built: dict[str, Panel] = {}
        self.shown: tuple[str, ...] = ()
        self.enlarged: Panel | None = None
        self._before_comparing: tuple[str, ...] = CHAIN
        self._sharing = False  # the window, with the Explore pane
        self._brought: str | None = None  # the panel last asked for, which never gives way
        self._in_sight: list[Panel] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(6)
        self._grid.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.arrange(CHAIN)
        self.data = cast(DataPanel, self.built["data"])
        self.graph = cast(GraphPanel, self.built["graph"])
        self.heat = cast(HeatPanel, self.built["heat"])
        self.spectrum = cast(SpectrumPanel, self.built["spectrum"])
        self.embedding = cast(EmbeddingPanel, self.built["embedding"])
        self.clusters = cast(ClustersPanel, self.built["clusters"])
        window_state.view_options.keep("board.panels", lambda: list(self.shown), self.arrange)
        window_state.view_options.keep(
            "board.enlarged", lambda: self.enlarged and self.enlarged.name, self._enlarge_named
        )
        window_state.view_options.drawing_due.connect(self.refresh)
        window_state.document.changed.connect(self._drop_unsuited)
        window_state.data_replaced.connect(self._show_default_views)
        window_state.opener.renewed = self._show_default_views
        window_state.view_wanted.connect(self.bring)
        self._show_default_views()

    @property
    def panels(self) -> list[Panel]:
        return [self.built[name] for name in self.shown]

    @property
    def gliding(self) -> bool:
        """Whether the embedding's points are still on their way to their new places."""
        return self.embedding.plot.gliding

    def panel(self, name: str) -> Panel:
        if name not in self.built:
            module, _, kind = VIEWS[name].panel.rpartition(".")
            make = getattr(import_module(f"lapviz.ui.views.{module}"), kind)
            panel = self.built[name] = make(self._window_state, VIEWS[name], self)
            panel.hide()
            fit_to_theme(panel)
            panel.enlarge_toggled.connect(partial(self.toggle, panel))
            panel.heading.chosen.connect(partial(self.replace, name))
            if isinstance(panel, EmbeddingPanel):
                panel.redrawn.connect(partial(self._note_plotted, panel))
        return self.built[name]

    def arrange(self, names: Sequence[str]) -> None:
        """Show these panels and no others. One that can't show the data gives way."""
        names = tuple(dict.fromkeys(self._suited(name) for name in names))
        if not 0 < len(names) <= len(CHAIN):
            raise ValueError(names)
        if names == self.shown:
            return
        for name in self.shown:
            if name not in names:
                self.built[name].set_active(False)
        wanted = [self.panel(name) for name in names]
        self.shown = names
        self._window_state.view_options.put_waiting()
        self.enlarge(self.enlarged if self.enlarged in wanted else None)
        for panel in self.panels:
            panel.set_active(True)

    def replace(self, old: str, new: str) -> None:
        """If `new` is on show already, the two change places."""
        was_enlarged = self.enlarged is self.built[old]
        had_focus = self.built[old].heading.hasFocus()
        self.arrange([{old: new, new: old}.get(name, name) for name in self.shown])
        if new in self.shown:
            self.enlarge(self.built[new] if was_enlarged else self.enlarged)
            if had_focus:
                self.built[new].heading.setFocus()

    def bring(self, name: str) -> None:
        """Put a panel in sight, in the place of another of its step if there is one."""
        step, self._brought = VIEWS[name].step, name
        if step is None:
            self.compare(True)
        elif name not in self.shown:
            if sibling := next((each for each in self.shown if VIEWS[each].step == step), None):
                self.replace(sibling, name)
            else:
                self.arrange([name if VIEWS[each].step == step else each for each in CHAIN])
        if self.built.get(name) not in self._in_sight:
            self.enlarge(None)

    def compare(self, wanted: bool) -> None:
        if wanted and "compare" not in self.shown:
            self._before_comparing = self.shown
            self.enlarge(None)
            self.arrange(_COMPARING)
        elif not wanted and "compare" in self.shown:
            self.arrange(self._before_comparing)

    def enlarge(self, panel: Panel | None) -> None:
        self.enlarged = panel
        self._in_sight = visible = self._fitting()
        for each in self.built.values():
            self._grid.removeWidget(each)
            if each not in visible:
                each.hide()
            each.enlarge_button.set_icon("shrink" if each is panel else "enlarge")
        cells = _cells(len(visible))
        for each, cell in zip(visible, cells, strict=True):
            self._grid.addWidget(each, *cell)
            each.show()
        self.rearranged.emit()
        self._share_width()

    def share_window(self, sharing: bool) -> None:
        """While it is shared, only the panels that fit are in sight. `shown` stays as it is."""
        self._sharing, self._brought = sharing, None
        across = QSizePolicy.Policy.Ignored if sharing else QSizePolicy.Policy.Preferred
        self.setSizePolicy(across, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(_LEAST_WIDTH if sharing else 0)
        self.enlarge(self.enlarged)

    def _fitting(self) -> list[Panel]:
        if self.enlarged or not self._sharing:
            return [self.enlarged] if self.enlarged else self.panels
        columns = self.width() // round(_LEAST_WIDTH * theme.active().scale)
        # Compare is itself two columns wide.
        room = 2 * columns if columns >= (3 if "compare" in self.shown else 2) else 1

        def claim(panel: Panel) -> int:
            spared = panel.name == self._brought or panel.view.step is None
            return len(_GIVING_WAY) if spared else _GIVING_WAY.index(panel.view.step)

        staying = sorted(self.panels, key=claim)[-room:]
        return [panel for panel in self.panels if panel in staying]

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitting() != self._in_sight:
            self.enlarge(self.enlarged)
        self._share_width()

    def _share_width(self) -> None:
        cells = _cells(len(self._in_sight))
        widths = [1] * _COLUMNS
        if len(cells) == 3:
            # The two small panels get a third, or more if their controls need it.
            least = round(_LEAST_WIDTH * theme.active().scale)
            first = min(max(self.width() // 3, least), self.width() // 2)
            widths = [first, *[(self.width() - first) // 2] * 2]
        for line, width in enumerate(widths):
            self._grid.setRowStretch(line, any(line < r + rows for r, _, rows, _ in cells))
            self._grid.setColumnStretch(line, width * any(line < c + n for _, c, _, n in cells))

    def toggle(self, panel: Panel) -> None:
        self.enlarge(None if self.enlarged is panel else panel)

    def toggle_step(self, step: int) -> None:
        name = next((each for each in self.shown if VIEWS[each].step == step), CHAIN[step - 1])
        if name not in self.shown:
            self.bring(name)
        self.toggle(self.built[name])

    def show_or_hide(self, step: int) -> None:
        """The last panel stays."""
        others = [name for name in self.shown if VIEWS[name].step != step]
        if len(others) == len(self.shown):
            others = sorted([*others, CHAIN[step - 1]], key=lambda name: VIEWS[name].step or 7)
        self.enlarge(None)
        self.arrange(others[: len(CHAIN)] or self.shown)

    def reset(self) -> None:
        self.enlarge(None)
        self.arrange(CHAIN)
        for panel in self.built.values():
            panel.options_button.setChecked(False)

    def refresh(self) -> None:
        for panel in self.panels:
            panel.refresh()

    def apply_remedy(self, notice: Notice) -> None:
        """Apply a notice's remedy, or else go to the control that holds it."""
        if notice.code == "components-collapse":
            self.bring("embedding")
            self.embedding.apart.setChecked(True)
        elif isinstance(notice, NodeNotice):
            shown = self._window_state.live.snapshot
            self._window_state.selection.select(shown.data.ids[notice.nodes])
            return
        elif notice.setting and notice.value is not None:
            self._window_state.set(**{notice.setting: notice.value})
        for panel in (*self.panels, *(self.built[name] for name in CHAIN)):
            if notice.setting in panel.controls:
                self.bring(panel.name)
                panel.reveal(notice.setting)
                return

    def _note_plotted(self, panel: EmbeddingPanel) -> None:
        if panel.drawn and panel.drawn.embedding:
            self._window_state.note_plotted(panel.drawn.embedding, panel.plot.coordinates)

    def _enlarge_named(self, name: Any) -> None:
        self.enlarge(None if name is None else self.panels[self.shown.index(name)])

    def _suited(self, name: str) -> str:
        view = VIEWS[name]
        return views_of(view.step)[0].name if view.unsuited(self._window_state.data) else name

    def _drop_unsuited(self) -> None:
        self.arrange(self.shown)

    def _show_default_views(self) -> None:
        """Words and pictures open on their own maps, and other data doesn't."""
        kind = self._window_state.data.kind
        defaults = {
            CHAIN[v.step - 1]: v.name for v in VIEWS.values() if v.step and v.default_for == kind
        }
        usual = [usual_view(name) for name in self.shown]
        self.arrange([defaults.get(name, name) for name in usual])
