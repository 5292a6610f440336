"""Label a few nodes, and see the steady heat classify the rest. The clusters are left alone."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtGui import QUndoCommand
from PySide6.QtWidgets import QLineEdit

from lapviz.base.arrays import Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted, quoted
from lapviz.spectral.propagation import UNKNOWN
from lapviz.storage.overwriting import input_paths, refuse_overwriting
from lapviz.storage.results import write_propagation
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.files.dialogs import Dialogs
from lapviz.ui.painting.colouring import DISTINCT_COLOURS, Colouring, Entry, continuous
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.axis_strip import AxisStrip
from lapviz.ui.style.theme import NO_VALUE
from lapviz.ui.views.propagation.given_labels import LONGEST_NAME, MOST_CLASSES, GivenLabels
from lapviz.ui.views.propagation.plot import LabelPlot
from lapviz.ui.views.propagation.queries import Classified, Propagate
from lapviz.ui.widgets.controls import Button, Choice, Segments, explain, row

_SAMPLED = 3  # of each known class
_TOOLS = {
    "paint": ("Paint", "Click or drag over nodes to put them in the chosen class."),
    "erase": ("Erase", "Click or drag over labelled nodes to free them again."),
}
_COLOURS = {
    "class": ("Class", "The class whose temperature is highest at each node."),
    "confidence": (
        "Confidence",
        "That temperature: the chance that a random walk meets this class before any other.",
    ),
}


class _Relabelling(QUndoCommand):
    """One stroke of the brush is one step."""

    def __init__(
        self,
        adopt: Callable[[GivenLabels], None],
        before: GivenLabels,
        after: GivenLabels,
        gesture: object,
    ) -> None:
        super().__init__("labelling")
        self._adopt, self._before, self._after, self._gesture = adopt, before, after, gesture

    def id(self) -> int:
        return 2

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Relabelling)
        if merged := self._gesture is not None and other._gesture is self._gesture:
            self._after = other._after
        return merged

    def redo(self) -> None:
        self._adopt(self._after)

    def undo(self) -> None:
        self._adopt(self._before)


class PropagationPanel(Panel):
    def build(self) -> None:
        self.given = GivenLabels()
        # By lineage, so that undoing the opening of other data brings the labels back.
        self._given_to: dict[object, GivenLabels] = {}
        self._samples = 0
        self._dialogs = Dialogs(self, lambda: self.document.data.name)
        self.plot: LabelPlot = LabelPlot(self.window_state.selection)
        self.plot.brushed.connect(self._brush)
        self.strip = AxisStrip("Nodes placed by confidence", self.window_state.selection)
        self.add_picture(self.plot, stretch=7)
        self.add_picture(row("unsure", self.strip, "sure"), legend=False)
        self.tool = Segments(_TOOLS)
        self.add_to_header(self.tool)
        self._build_classes()
        self._build_options()
        self.remember_value("labels", lambda: self.given.plain, self._put_labels)

    def _build_classes(self) -> None:
        self.chosen_class = Choice("Class", "The class that the brush gives.")
        self.chosen_class.chosen.connect(self._choose_class)
        self.class_name = QLineEdit(maxLength=LONGEST_NAME)
        explain(self.class_name, "Name of the class", "Type a name for the chosen class.")
        self.class_name.editingFinished.connect(self._rename)
        self.class_name.returnPressed.connect(self.class_name.clearFocus)
        self.add_button = _button("Add", "Add a class.", self._add_class)
        self.sample_button = _button(
            "From labels",
            f"Start from {_SAMPLED} random nodes of each of the data's own classes. "
            "Click again for others.",
            self._sample,
        )
        self.add_controls(self.chosen_class, self.class_name, self.add_button, self.sample_button)

    def _build_options(self) -> None:
        self.colour = Segments(_COLOURS)
        self.colour.chosen.connect(self.redraw)
        self.remember("colour", self.colour)
        self.export_button = _button(
            "Export…", "Write the rows with their class and confidence as CSV.", self._ask_to_export
        )
        self.add_options("Colour", self.colour, None, self.export_button)
        self.selection_button = _button(
            "Label selected",
            "Put the selected nodes in the chosen class.",
            lambda: self._label(self.window_state.selection.selected, self._place),
        )
        self.remove_button = _button(
            "Remove class",
            "Remove the chosen class and its labels.",
            lambda: self._change(self.given.without_class(self._place)),
        )
        self.clear_button = _button(
            "Erase all",
            "Free every node, and keep the classes.",
            lambda: self._label(self.given.ids, UNKNOWN),
        )
        self.add_options(self.selection_button, self.remove_button, self.clear_button, None)

    # Changing the labels

    @property
    def _place(self) -> int:
        """Of the chosen class."""
        return max(self.chosen_class.currentIndex(), 0)

    def start_over(self) -> None:
        self._adopt(self._given_to.get(self.document.data.lineage, GivenLabels()))

    def _put_labels(self, plain: Any) -> None:
        self._adopt(GivenLabels.from_plain(plain))

    def _adopt(self, given: GivenLabels) -> None:
        self.given = self.plot.given = self._given_to[self.document.data.lineage] = given
        self.show_document()
        self.plot.redraw()
        self.redraw()
        self.window_state.view_options.annotated.emit()

    def _change(self, given: GivenLabels, gesture: object = None) -> None:
        if given is not self.given:
            self.document.history.push(_Relabelling(self._adopt, self.given, given, gesture))

    def _label(self, ids: Ints, place: int, gesture: object = None) -> None:
        self._change(self.given.with_nodes(ids, place), gesture)

    def _brush(self, ids: Ints, gesture: object) -> None:
        self._label(ids, self._place if self.tool.value == "paint" else UNKNOWN, gesture)

    def _choose_class(self) -> None:
        self.tool.set_value("paint")
        self.class_name.setText(self.given.names[self._place])

    def _add_class(self) -> None:
        self._rename()
        self._change(self.given.with_new_class())
        self.chosen_class.set_value(len(self.given.names) - 1)
        self._choose_class()

    def _rename(self) -> None:
        if not self.class_name.isModified():
            return
        name, present = " ".join(self.class_name.text().split()), self.given.names[self._place]
        self.class_name.setText(present)
        if name in self.given.names and name != present:
            self._refuse(f"Another class is called {quoted(name)}. Choose a name of its own.")
        elif name and name != present:
            self._change(self.given.renamed(self._place, name))

    def _sample(self) -> None:
        self._samples += 1
        if self.document.data.classes[0]:
            self._change(GivenLabels.sampled(self.document.data, _SAMPLED, self._samples))

    # Showing

    def show_document(self) -> None:
        names, place = self.given.names, self._place
        self.chosen_class.set_options(dict(enumerate(names)))
        self.chosen_class.set_value(min(place, len(names) - 1))
        if not self.class_name.isModified():
            self.class_name.setText(names[self._place])
        self.add_button.setEnabled(len(names) < MOST_CLASSES)
        self.remove_button.setEnabled(len(names) > 1)
        self.sample_button.setEnabled(self.document.data.labels is not None)

    def queries(self) -> tuple[Query[Any], ...]:
        return (Propagate(self.given),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.graph, snapshot.answer_to(Propagate)

    def draw(self, snapshot: Snapshot) -> None:
        classified = snapshot.answer_to(Propagate)
        assert classified
        assert snapshot.node_positions
        by_confidence = continuous(classified.found.confidence, "plasma", "confidence", (0.0, 1.0))
        colouring = _by_class(classified) if self.colour.value == "class" else by_confidence
        self.plot.remark = partial(_remark, classified, colouring is by_confidence)
        self.plot.show_data(snapshot.data, snapshot.node_positions, colouring, snapshot.edges)
        self.legend.describe(colouring)
        self.strip.show_scale(snapshot.data, by_confidence)
        self.caption.set_text(_caption(classified))

    # Exporting

    def export(self, path: str) -> None:
        window_state, data = self.window_state, self.document.data
        classified = self.live.snapshot.answer_to(Propagate) if self.live.is_current else None
        inputs = input_paths(window_state.origin)
        only = np.arange(len(data)) if self.document.state.whole else None

        def write(monitor: Monitor) -> None:
            assert classified
            refuse_overwriting(path, inputs)
            names = classified.given.names
            write_propagation(path, data, names, classified.known, classified.found, only, monitor)

        if classified is None or classified.given is not self.given:
            self._refuse("The labels are still spreading. Try again once they are drawn.")
        elif window_state.writing.busy:
            self._refuse("Another file is still being written. Try again after it.")
        else:
            news = f"Wrote {Path(path).name}."
            window_state.writing.start(write, lambda _: window_state.remarked.emit(news))

    def _ask_to_export(self) -> None:
        self._dialogs.ask_where("Export labels", "-labels", {"csv": "CSV"}, self.export)

    def _refuse(self, reason: str) -> None:
        self.window_state.complained.emit(InputError(reason))


def _button(text: str, tip: str, act: Callable[[], None]) -> Button:
    button = Button(text, tip)
    button.clicked.connect(lambda: act())
    return button


def _by_class(classified: Classified) -> Colouring:
    labels, names = classified.found.labels, classified.given.names
    shades = np.where(labels == UNKNOWN, NO_VALUE, labels % DISTINCT_COLOURS).astype(np.uint8)
    entries = [Entry(code % DISTINCT_COLOURS, name, code) for code, name in enumerate(names)]
    if (labels == UNKNOWN).any():
        entries.append(Entry(NO_VALUE, "unknown"))
    return Colouring(
        "categories",
        shades,
        "class",
        entries=tuple(entries),
        category_count=len(entries),
        codes=labels,
    )


def _remark(classified: Classified, with_class: bool, index: int) -> str:
    place = classified.found.labels[index]
    if place == UNKNOWN:
        return "no label reaches it"
    sure = f"{classified.found.confidence[index]:.0%} sure"
    source = "given" if classified.known[index] >= 0 else sure
    return f"{classified.given.names[place]}, {source}" if with_class else source


def _caption(classified: Classified) -> str:
    given = np.count_nonzero(classified.known != UNKNOWN)
    if not given:
        return "No labels yet  ·  click a few nodes of each class"
    facts = [counted(int(given), "label") + " given"]
    if unreached := np.count_nonzero(classified.found.labels == UNKNOWN):
        facts.append(f"{counted(int(unreached), 'node')} not reached")
    if classified.agreement is not None:
        facts.append(f"{classified.agreement:.1%} of the rest right")
    return ", ".join(facts) + "  ·  drag to paint more"
