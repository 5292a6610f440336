"""The list of panels. Each belongs to a step of the chain, and is built when first shown."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lapviz.data.model.dataset import Dataset


def _any_data(data: Dataset) -> str:
    return ""


def _needs_features(data: Dataset) -> str:
    return "Needs features, and this data has none." if data.points is None else ""


def _needs_labels(data: Dataset) -> str:
    return "Needs known labels, and this data has none." if data.labels is None else ""


def _needs_names(data: Dataset) -> str:
    return "Needs words or other named nodes." if data.names is None else ""


def _needs_pictures(data: Dataset) -> str:
    return "Needs a set of pictures." if data.pictures is None else ""


@dataclass(frozen=True)
class View:
    name: str  # saved in files and given to `lapviz render --panel`, so it never changes
    step: int | None
    title: str
    panel: str  # the class, within lapviz.ui.views
    about: str
    unsuited: Callable[[Dataset], str] = _any_data  # why it can't show some data, or ""
    default_for: str | None = None  # the kind of data that opens on it


_VIEWS = (
    View(
        "data", 1, "Data", "data.panel.DataPanel",
        "Each point is a node of the graph. Open or drop a file, pick an example, or draw.",
    ),
    View(
        "graph", 2, "Similarity graph", "graph.panel.GraphPanel",
        "Edges join similar points, bolder for more weight. Point at a node to see its neighbours.",
    ),
    View(
        "matrices", 2, "Matrices", "graph.matrices.MatricesPanel",
        "The graph as a matrix with a row and a column for each node. Point at a cell to light "
        "its edge, or at an edge to light its cell.",
    ),
    View(
        "heat", 3, "Heat", "heat.panel.HeatPanel",
        "Heat flows along each edge in proportion to its weight, and none is lost. The last "
        "pattern to fade is the eigenvector u₂, whichever constraint is chosen.",
    ),
    View(
        "flow", 3, "Heat flow", "heat.flow.FlowPanel",
        "An arrow on each edge shows the heat that it carries: its weight times the difference in "
        "temperature. What one node loses, another gains.",
    ),
    View(
        "modes", 3, "Heat modes", "heat.modes.ModesPanel",
        "The temperatures are a sum of eigenvectors, and each fades at the rate of its eigenvalue.",
    ),
    View(
        "curves", 3, "Heat curves", "heat.curves.CurvesPanel",
        "The temperature of the selected nodes over time.",
    ),
    View(
        "steps", 3, "Heat in steps", "heat.euler_steps.EulerStepsPanel",
        "The flow in steps of Δt, h ← (I − ΔtL)h. Steps that are too long make it blow up.",
    ),
    View(
        "propagate", 3, "Label a few", "propagation.panel.PropagationPanel",
        "The nodes that you label are held at fixed temperatures, one field for each class. Every "
        "other node takes the class that is warmest there once the heat has settled.",
    ),
    View(
        "spectrum", 4, "Spectrum", "spectrum.panel.SpectrumPanel",
        "The smallest eigenvalues: one 0 for each component, then those of ever less smooth "
        "eigenvectors. Click one to see its eigenvector. A gap after the first C suggests C "
        "clusters; it is judged against how fast the eigenvalues rise anyway.",
    ),
    View(
        "waves", 4, "Waves", "spectrum.waves.WavesPanel",
        "The first eigenvectors side by side, as heights along the graph. A standard graph also "
        "gets the formula for its eigenvalues.",
    ),
    View(
        "properties", 4, "Properties", "spectrum.properties.PropertiesPanel",
        "Twelve facts about the Laplacian, each measured on the present graph.",
    ),
    View(
        "beat", 4, "Beat the eigenvector", "spectrum.beat_eigenvector.BeatPanel",
        "Give the nodes values of your own, and try to be smoother than the second eigenvector.",
    ),
    View(
        "constraints", 4, "Circle and ellipse", "spectrum.constraints.ConstraintsPanel",
        "The contours of the objective, the two constraints, and the best point on each.",
    ),
    View(
        "embedding", 5, "Embedding", "embedding.panel.EmbeddingPanel",
        "Each node is placed by its entries in the chosen eigenvectors, so strongly joined nodes "
        "land close together.",
    ),
    View(
        "unfold", 5, "Unfold", "embedding.unfold.UnfoldPanel",
        "Watch the nodes move from the data's places to the embedding's, with their edges. "
        "Right-click the title to export it as a GIF.",
    ),
    View(
        "projection", 5, "New points", "embedding.new_points.ProjectionPanel",
        "The function that LPP has learned, and where it puts points that it has not seen.",
        _needs_features,
    ),
    View(
        "words", 5, "Word map", "embedding.words.WordsPanel",
        "The embedding with each node written as its name. Zoom in for more of them, or search.",
        _needs_names, "text",
    ),
    View(
        "pictures", 5, "Picture map", "embedding.pictures.PicturesPanel",
        "The embedding with the pictures themselves. Draw a path through it for a film strip.",
        _needs_pictures, "images",
    ),
    View(
        "clusters", 6, "Clusters", "clusters.panel.ClustersPanel",
        "For C clusters: take the first C eigenvectors, scale each node's row to length 1, and "
        "run k-means on the rows. The adjusted Rand index (ARI) is 1 when the clusters match the "
        "known labels and about 0 for chance.",
    ),
    View(
        "inside", 6, "Inside clustering", "clusters.kmeans_steps.KMeansStepsPanel",
        "Step from the eigenvectors U to their normalised form T, and through k-means on it.",
    ),
    View(
        "cut", 6, "The cut", "clusters.cut.CutPanel",
        "The edges between clusters, and the normalized cut that spectral clustering keeps small.",
    ),
    View(
        "confusion", 6, "Confusion table", "clusters.confusion.ConfusionPanel",
        "How the nodes of each known label are shared among the clusters.",
        _needs_labels,
    ),
    View(
        "pairs", 6, "Scatterplots", "clusters.pairs.PairsPanel",
        "Each pair of the first four features, coloured by cluster above the diagonal and by the "
        "known labels below it.",
        _needs_features,
    ),
    View(
        "compare", None, "Compare", "compare.panel.ComparePanel",
        "Two analyses side by side: both constraints, or pinned settings against the present ones.",
    ),
)  # fmt: skip
VIEWS = {view.name: view for view in _VIEWS}
CHAIN = ("data", "graph", "heat", "spectrum", "embedding", "clusters")


def views_of(step: int | None) -> list[View]:
    """The first is the step's usual one."""
    return [view for view in _VIEWS if view.step == step]


def usual_view(name: str) -> str:
    """A view that a kind of data brings along gives way to its step's first."""
    view = VIEWS[name]
    return views_of(view.step)[0].name if view.default_for else name
