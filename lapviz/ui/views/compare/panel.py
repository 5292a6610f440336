"""Two analyses side by side: both constraints, or pinned settings against the present ones."""

from dataclasses import asdict, replace
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QWidget

from lapviz.analysis.diagnostics.settings_diff import differences
from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.settings import Settings
from lapviz.base.errors import InputError
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.setting_controls import MethodChoice, count_control, degree_control
from lapviz.ui.state.view_options import checked
from lapviz.ui.style.number_format import score
from lapviz.ui.views.compare.queries import Compared, Comparer, Comparison, Side
from lapviz.ui.views.compare.side import CompareSide
from lapviz.ui.widgets.controls import Button, Choice, Segments

_CONSTRAINT_TITLES = ("Ordinary   Lu = γu", "Generalized   Lw = λDw")


class ComparePanel(Panel):
    def build(self) -> None:
        self.pinned: Settings | None = None
        self.comparison: Comparison | None = None  # as drawn
        self.chosen = 1  # the eigenvalue that both sides quote
        self._comparer = Comparer()
        self.sides = self.left, self.right = (
            CompareSide("Left", self.window_state.selection),
            CompareSide("Right", self.window_state.selection),
        )
        self.plot = self.right.embedding
        both = QWidget()
        layout = QHBoxLayout(both)
        layout.setContentsMargins(0, 5, 0, 0)
        layout.setSpacing(16)
        for name, side in zip(("left", "right"), self.sides, strict=True):
            layout.addWidget(side, 1)
            side.spectrum.picked.connect(self._choose)
            self.landmarks[name] = side
            for part in ("figures", "spectrum", "embedding", "clusters"):
                self.landmarks[f"{name}_{part}"] = getattr(side, part)
        self.add_picture(both, legend=False)
        self._build_header()
        self._build_controls()
        self.remember_value("pinned", lambda: self.pinned and asdict(self.pinned), self._put_pinned)
        self.remember_value(
            "chosen", lambda: self.chosen + 1, lambda n: self._choose(round(checked(n, 1, 1e6)) - 1)
        )

    def _build_header(self) -> None:
        self.mode = Segments(
            {
                "constraints": ("Constraints", "The ordinary constraint against the generalized."),
                "pin": ("Pin", "Hold the present settings on the left, then change any of them."),
            }
        )
        self.mode.chosen.connect(self._choose_mode)
        self.pin_again = Button("Pin these", "Hold the present settings in place of the pinned.")
        self.pin_again.clicked.connect(lambda: self.pin(self.document.settings))
        self.go_back = Button("Back to pinned", "Make the pinned settings the present ones again.")
        self.go_back.clicked.connect(self._go_back)
        self.picture = Button(
            "Circle and ellipse ›", "See why the two constraints give different eigenvectors."
        )
        self.picture.clicked.connect(lambda: self.window_state.view_wanted.emit("constraints"))
        self.add_to_header(self.pin_again, self.go_back, self.picture, self.mode)
        self.landmarks.update(
            mode=self.mode, pin_again=self.pin_again, go_back=self.go_back, picture=self.picture
        )

    def _build_controls(self) -> None:
        self.method, self.degree = MethodChoice(), degree_control()
        self.count = count_control("Clusters")
        self.bind("embedding", self.method)
        self.bind("degree", self.degree)
        self.bind("clusters", self.count)
        self.rows = Choice(
            "Pictures to show",
            "From the top: eigenvalues, embedding, and clusters on the data. One may have all the "
            "room.",
            {
                "all": "All three",
                "spectra": "Spectra",
                "embeddings": "Embeddings",
                "clusters": "Clusters",
            },
        )
        self.rows.chosen.connect(self._show_rows)
        self.add_controls(self.method, self.degree, self.count, None, "Show", self.rows)
        self.scale = Segments(
            {
                "linear": ("Linear", "Eigenvalues in proportion."),
                "log": ("Log", "Tells tiny eigenvalues apart. Zeros lie on the floor."),
            }
        )
        self.scale.chosen.connect(self.redraw)
        self.add_options("Eigenvalues", self.scale, None)
        self.remember("rows", self.rows)
        self.remember("scale", self.scale)

    def pin(self, settings: Settings | None) -> None:
        self.pinned = settings and replace(settings, tune=False)
        self.show_document()
        self.redraw()

    def _put_pinned(self, settings: Any) -> None:
        self.pin(None if settings is None else Settings(**settings))

    def _choose_mode(self, mode: str) -> None:
        self.pin(self.pinned or self.document.settings if mode == "pin" else None)

    def _go_back(self) -> None:
        if self.pinned:
            state = replace(self.document.state, settings=self.pinned)
            self.document.change(state, "return to the pinned settings")

    def _choose(self, index: int) -> None:
        self.chosen = index
        self.redraw()

    def _show_rows(self, wanted: str) -> None:
        for side in self.sides:
            side.show_rows(wanted)
        self.redraw()

    def start_over(self) -> None:
        # A k or an ε that suited the last data means nothing for this.
        self.chosen = 1
        self.pin(None)

    def set_active(self, active: bool) -> None:
        if not active:
            self._comparer = Comparer()  # the old one holds eigenvectors, and maybe a graph
        super().set_active(active)

    def show_document(self) -> None:
        super().show_document()
        settings = self.document.settings
        self.method.offer(self.document.data)
        self.degree.setVisible("degree" in EMBEDDINGS[settings.embedding].parameters)
        self.mode.set_value("pin" if self.pinned else "constraints")
        self.picture.setHidden(bool(self.pinned))
        for button in (self.pin_again, self.go_back):
            button.setVisible(bool(self.pinned))
            button.setEnabled(self.pinned != settings)

    def queries(self) -> tuple[Query[Any], ...]:
        return (Compared(self.pinned, self._comparer),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        current = self.queries()[0] in snapshot.request.queries
        return snapshot.node_positions, snapshot.answer_to(Compared) if current else None

    def draw(self, snapshot: Snapshot) -> None:
        self.comparison = comparison = snapshot.answer_to(Compared)
        assert comparison
        assert snapshot.node_positions
        for column, side in zip(self.sides, comparison.sides, strict=True):
            if isinstance(side, Side):
                edges = bool(self.pinned) or snapshot.data.weights is not None
                column.show_side(
                    side, snapshot.node_positions, edges, not snapshot.request.in_gesture
                )
                column.show_spectrum(self.chosen, self.scale.value == "log")
            else:
                column.empty()
        if snapshot.clustering and self.document.settings.clusters is None:
            self.count.show_value(len(snapshot.clustering.sizes))
        left, right = (
            side.result.settings if isinstance(side, Side) else given
            for side, given in zip(comparison.sides, comparison.settings, strict=True)
        )
        self._describe(comparison.settings, (left, right), comparison.agreement)

    def _describe(
        self,
        given: tuple[Settings, Settings],
        used: tuple[Settings, Settings],
        agreement: float | None,
    ) -> None:
        titles, remarks = _CONSTRAINT_TITLES, []
        if self.pinned:
            left, right = map(", ".join, differences(self.document.data, given, used))
            titles = f"Pinned: {left}".removesuffix(": "), f"Now: {right}".removesuffix(": ")
            if left or right:
                remarks.append(" against ".join(filter(None, (left, right))))
            else:
                remarks.append("Nothing differs yet: change any setting")
        if agreement is not None:
            remarks.append(f"Agreement between the two clusterings: ARI {score(agreement)}")
        for column, title in zip(self.sides, titles, strict=True):
            column.title.set_text(title)
        self.caption.set_text("  ·  ".join(remarks))

    def clear(self) -> None:
        super().clear()
        self.comparison = None
        for column in self.sides:
            column.empty()

    def _show_message(self, message: str) -> None:
        """Each side has its own reason."""
        refused = self.comparison.sides if self.comparison else ("", "")
        left, right = (message or (side if isinstance(side, str) else "") for side in refused)
        if isinstance(self.live.failure, InputError) and len(self.document.data):
            left = right = str(self.live.failure)
            given = self.pinned or self.document.settings, self.document.settings
            self._describe(given, given, None)
            self._drawn_parts = ()  # the last comparison may come back as it was
            self.right.empty()
            if self.pinned:
                left = "" if self._pinned_stands() else "Waiting for a result on the right"
            else:
                self.left.empty()
        self.left.show_message(left)
        self.right.show_message(right)

    def _pinned_stands(self) -> bool:
        """Whether the left side is up to date, though no comparison can be made now."""
        drawn, side = self.comparison, self.left.side
        return bool(
            drawn
            and side
            and drawn.settings[0] == self.pinned
            and side.result.data is self.document.data
        )
