"""The ways of giving the nodes coordinates. A new one is a function and an entry here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lapviz.analysis.model.memo import Memo
from lapviz.analysis.model.outputs import Eigenpairs, Embedding, Features, Graph, PrincipalEmbedding
from lapviz.base.arrays import dense
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.eigenmap import laplacian_eigenmap
from lapviz.spectral.lpp import fit_projection
from lapviz.spectral.neighbour_map import NeighbourMap
from lapviz.spectral.pca import principal_components

USUAL_SPREAD = 1.0
SPREAD_LANDMARKS = {0.0: "eigenmap", 0.5: "UMAP", 1.0: "t-SNE"}

_maps: WeakKeyDictionary[Graph, dict[int, Memo[NeighbourMap]]] = WeakKeyDictionary()


class EmbeddingInputs(NamedTuple):
    """What an embedding may be built from."""

    data: Dataset
    features: Features
    graph: Graph
    eigenpairs: Eigenpairs


@dataclass(frozen=True, kw_only=True)
class EmbeddingMethod:
    title: str
    phrase: str  # its name within a sentence
    tooltip: str
    build: Callable[..., Embedding]  # (inputs, monitor, **parameters)
    parameters: tuple[str, ...]  # the settings that `build` is given, and so can depend on
    # The last of the inputs that it reads. It is built again whenever that one changes.
    source: Literal["features", "graph", "eigenpairs"]
    needs_features: bool = False
    axis_symbol: str = "y"  # of its coordinates, unless they are eigenvectors
    axes_are_eigenvectors: bool = False  # so that the window can offer any of them as an axis
    why_no_new_points: str = ""  # empty if it is a function of the features

    @property
    def maps_new_points(self) -> bool:
        return not self.why_no_new_points

    def unsuited(self, data: Dataset) -> str:
        """Why it can't embed `data`, or ""."""
        if self.needs_features and data.points is None:
            return f"{self.title} projects features, and this data has none."
        return ""


def _eigenmap(inputs: EmbeddingInputs, monitor: Monitor, dimensions: int) -> Embedding:
    graph, pairs = inputs.graph, inputs.eigenpairs
    found = laplacian_eigenmap(graph.weights, dimensions, pairs.constraint, pairs.vectors)
    coordinates = np.zeros((len(found), dimensions))
    coordinates[:, : found.shape[1]] = found
    notices = _too_few(found.shape[1], dimensions, f"A graph of {counted(len(found), 'node')}")
    parts = len(graph.component_sizes)
    if parts > 1 and graph.edge_count:
        where = "" if parts > dimensions else " along the first " + _axes(parts - 1)
        message = f"Each component collapses to a point{where}. Embed them apart to see inside."
        notices += (Notice("components-collapse", message),)
    return Embedding(method="eigenmap", coordinates=coordinates, notices=notices)


def _lpp(inputs: EmbeddingInputs, monitor: Monitor, dimensions: int, degree: int) -> Embedding:
    """Scaling shapes the graph, but not the set of polynomials, so this takes the raw points."""
    points, weights = inputs.data.points, inputs.graph.weights
    assert points is not None
    points = dense(points)  # as its terms are, whose size has been checked
    monitor.report("Fitting the projection")
    constraint = inputs.eigenpairs.constraint
    projection = fit_projection(points, weights, dimensions, degree, constraint, monitor)
    notices = _too_few(len(projection.values), dimensions, f"LPP of degree {degree} here")
    if projection.dropped:
        message = (
            f"LPP dropped {counted(projection.dropped, 'direction')} of {len(projection.mean):,} "
            "in which the points don't vary: some terms are constant or follow from others, or "
            "there are too few points."
        )
        notices += (Notice("null-directions", message),)
    return Embedding(
        method="lpp",
        coordinates=projection(points),
        projection=projection,
        notices=notices,
    )


def _pca(inputs: EmbeddingInputs, monitor: Monitor, dimensions: int) -> Embedding:
    points = inputs.features.points
    assert points is not None
    coordinates, axes, explained = principal_components(points, dimensions, monitor)
    notices = _too_few(int(np.count_nonzero(explained)), dimensions, "This data")
    return PrincipalEmbedding(
        method="pca", coordinates=coordinates, axes=axes, explained=explained, notices=notices
    )


def map_of(graph: Graph, dimensions: int, seed: int) -> NeighbourMap:
    """It lasts as long as the graph does, so that another spread costs next to nothing."""
    memo = _maps.setdefault(graph, {}).setdefault(dimensions, Memo())
    return memo.get((), seed, partial(NeighbourMap, graph.weights, dimensions, seed))


def _map(
    inputs: EmbeddingInputs, monitor: Monitor, dimensions: int, spread: float | None, seed: int
) -> Embedding:
    eigenmap = _eigenmap(inputs, monitor, dimensions)
    if spread == 0:
        return replace(eigenmap, method="map")
    maps = map_of(inputs.graph, dimensions, seed)
    coordinates = maps.at(spread or USUAL_SPREAD, eigenmap.coordinates, monitor)
    return Embedding(method="map", coordinates=coordinates)


EMBEDDINGS = {
    "eigenmap": EmbeddingMethod(
        title="Eigenmap",
        phrase="eigenmap",
        tooltip="Gives each node any value it needs, and so can't place new points.",
        build=_eigenmap,
        parameters=("dimensions",),
        source="eigenpairs",
        axes_are_eigenvectors=True,
        why_no_new_points="The eigenmap is a list of values, one for each node of this graph, and "
        "not a function of the features. A new point has no place in it until the graph is built "
        "and solved again. LPP learns a function, which any point can be put through.",
    ),
    "lpp": EmbeddingMethod(
        title="LPP",
        phrase="LPP",
        tooltip="Locality preserving projections: the eigenmap's aim, met by a polynomial of the "
        "features, which new points can be put through.",
        build=_lpp,
        parameters=("dimensions", "degree"),
        source="graph",
        needs_features=True,
    ),
    "pca": EmbeddingMethod(
        title="PCA",
        phrase="PCA",
        tooltip="Principal components: the directions of most variance, ignoring the graph.",
        build=_pca,
        parameters=("dimensions",),
        source="features",
        axis_symbol="PC",
        needs_features=True,
    ),
    "map": EmbeddingMethod(
        title="Map",
        phrase="map",
        tooltip="The eigenmap with repulsion added, as in UMAP and t-SNE. Neighbours stay close, "
        "but distances between groups mean little.",
        build=_map,
        parameters=("dimensions", "spread", "seed"),
        source="eigenpairs",
        why_no_new_points="The map is where the nodes of this graph came to rest, and not a "
        "function of the features. LPP learns a function, which any point can be put through.",
    ),
}


def _axes(count: int) -> str:
    return "axis" if count == 1 else f"{count} axes"


def _too_few(found: int, dimensions: int, subject: str) -> tuple[Notice, ...]:
    if found >= dimensions:
        return ()
    message = f"{subject} has only {counted(found, 'dimension')}; further coordinates are 0."
    return (Notice("dimensions-padded", message, "dimensions", found or None),)
