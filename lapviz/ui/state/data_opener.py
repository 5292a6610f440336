"""Brings data into the document. If that fails, what was open stays. GUI thread only."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lapviz.analysis.model.settings import settings_for
from lapviz.base.monitor import Monitor
from lapviz.base.notice import ColumnChange
from lapviz.data.choose_columns import change_columns, choose_columns, choose_label, same_nodes
from lapviz.data.examples import EXAMPLES, example
from lapviz.data.load import read_dataset, read_pasted
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.edits import blank
from lapviz.data.model.graph_edits import blank_graph
from lapviz.data.model.provenance import ExampleSpec, Origin
from lapviz.data.model.read_options import ReadOptions
from lapviz.ui.compute.tasks import Tasks
from lapviz.ui.state.document import Document, State
from lapviz.ui.state.view_options import ViewOptions

# These are always in view and suit any data; the rest go back to automatic.
_LASTING_SETTINGS = ("graph", "constraint", "dimensions")


def build_example(spec: ExampleSpec) -> Dataset:
    return example(spec.name, size=spec.size, noise=spec.noise, seed=spec.seed)


class DataOpener:
    def __init__(self, document: Document, tasks: Tasks, view_options: ViewOptions) -> None:
        self._document, self._tasks, self._view_options = document, tasks, view_options
        self.displaced: dict[str, Any] = {}  # the view as it was before an example chose its own
        # Handed the act of replacing the data, to carry out if the user agrees.
        self.guard: Callable[[Callable[[], None]], None] = lambda replace_data: replace_data()
        self.renewed: Callable[[], None] = lambda: None  # once the user's own view is back
        self.last_tried: Origin | None = None  # a file, even if it could not be read

    def open_file(self, path: str, **arguments: Any) -> None:
        """`arguments` are those of `load`."""

        def read(monitor: Monitor) -> Dataset:
            rest = dict(arguments)
            chosen = {name: rest.pop(name, None) for name in ("kind", "label", "features")}
            return read_dataset(path, **chosen, options=ReadOptions(**rest), monitor=monitor)

        origin = self.last_tried = Origin(path, arguments)
        self._tasks.start(read, lambda data: self.adopt(data, origin))

    def open_pasted(self, text: str) -> None:
        self.last_tried = None
        self._tasks.start(lambda monitor: read_pasted(text, monitor=monitor), self.adopt)

    def open_example(self, name: str) -> None:
        spec, self.last_tried = ExampleSpec(name), None
        self._tasks.start(lambda _: build_example(spec), lambda data: self.adopt(data, spec))

    def clear(self) -> None:
        self._tasks.cancel()
        self.adopt(
            blank() if self._document.data.weights is None else blank_graph(), action="clearing"
        )

    def adopt(
        self, data: Dataset, source: ExampleSpec | Origin | None = None, action: str = ""
    ) -> None:
        self.guard(lambda: self._replace_data(data, source, action))

    def _replace_data(
        self, data: Dataset, source: ExampleSpec | Origin | None, action: str
    ) -> None:
        state = self._document.state
        lasting = {
            name: getattr(state.settings, name)
            for name in _LASTING_SETTINGS
            if name not in state.data.preset
        }
        settings = settings_for(data, **{**lasting, **data.preset})
        self._document.change(State(data, settings, source), action or f"opening {data.name}")
        if self.displaced:
            self._view_options.apply(self.displaced)
            self.renewed()
        self.apply_example_view()

    def apply_example_view(self) -> None:
        """An example's own view lasts until other data is opened."""
        spec = self._document.state.example_spec
        view = EXAMPLES[spec.name].view if spec else {}
        self.displaced = self._view_options.present(view)
        self._view_options.apply(view)

    def remake_example(self, spec: ExampleSpec, gesture: object) -> None:
        def deliver(data: Dataset) -> None:
            state = self._document.state
            if state.example_spec is None or state.example_spec.name != spec.name:
                return
            if state.example_spec.size == spec.size:
                data = replace(data, lineage=state.data.lineage)
            self._document.change(State(data, state.settings, spec), "change of example", gesture)

        self._tasks.start(lambda _: build_example(spec), deliver)

    def choose_columns(self, features: Sequence[str], label: str, fill: bool | None = None) -> None:
        self._choose(partial(choose_columns, features=features, label=label, fill=fill))

    def choose_label(self, label: str) -> None:
        self._choose(partial(choose_label, label=label))

    def change_columns(self, change: ColumnChange) -> None:
        self._choose(partial(change_columns, change=change))

    def _choose(self, choose: Callable[[Dataset], Dataset]) -> None:
        """A subset stays one, and the whole that it goes back to gets the same columns."""
        state, self.last_tried = self._document.state, None

        def work(_: Monitor) -> tuple[Dataset, State | None]:
            chosen = choose(state.data)
            if state.whole is None:
                return chosen, None
            whole = replace(state.whole, data=choose(state.whole.data))
            if chosen.points is not state.data.points:
                chosen = same_nodes(whole.data, state.data)
            return chosen, whole

        def deliver(found: tuple[Dataset, State | None]) -> None:
            if self._document.data is state.data:
                after = replace(self._document.state, data=found[0], whole=found[1])
                self._document.change(after, "choice of columns")

        self._tasks.start(work, deliver)
