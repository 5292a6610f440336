"""The third stage: coordinates for the nodes, from the eigenvectors or from a projection."""

from dataclasses import dataclass

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs, Embedding, Features, Graph
from lapviz.analysis.model.symbols import subscripted
from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.lpp import MAX_EXPANDED_ENTRIES, Projection, check_expansion
from lapviz.spectral.lpp import locality_preserving_projection as fit_projection
from lapviz.spectral.pca import principal_components

EIGENMAP_HAS_NO_MAP = (
    "The eigenmap is a list of values, one for each node of this graph, and not a function of the "
    "features. A new point has no place in it until the graph is built and solved again. "
    "LPP learns a function, which any point can be put through."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class PrincipalEmbedding(Embedding):
    axes: Floats  # (dimensions, d) directions among the scaled features
    explained: Floats  # (dimensions,) the fraction of the variance along each


def check_embedding(data: Dataset, method: str, dimensions: int, degree: int) -> None:
    """Refuse what can be refused before any work is done."""
    if len(data) * dimensions > MAX_EXPANDED_ENTRIES:
        raise InputError(
            f"{dimensions:,} dimensions for {counted(len(data), 'node')} would not fit in memory. "
            "Ask for fewer dimensions."
        )
    if method != "eigenmap" and data.points is None:
        raise InputError(
            f"{method.upper()} projects features, and this data has none. Use the eigenmap."
        )
    if method == "lpp" and data.points is not None:
        check_expansion(len(data), data.points.shape[1], degree)


def eigenmap(graph: Graph, eigenpairs: Eigenpairs, dimensions: int) -> Embedding:
    """Eigenvectors 2 … dimensions + 1."""
    vectors = eigenpairs.vectors[:, 1 : dimensions + 1]
    coordinates = np.zeros((len(vectors), dimensions))
    coordinates[:, : vectors.shape[1]] = vectors
    notices = _too_few(vectors.shape[1], dimensions, f"A graph of {counted(len(vectors), 'node')}")
    parts = len(graph.component_sizes)
    if parts > 1 and graph.edge_count:
        where = "" if parts > dimensions else " along the first " + _axes(parts - 1)
        message = f"Each component collapses to a point{where}. Embed them apart to see inside."
        notices += (Notice("components-collapse", message),)
    return Embedding(method="eigenmap", coordinates=coordinates, notices=notices)


def project(
    data: Dataset, graph: Graph, dimensions: int, degree: int, constraint: str, monitor: Monitor
) -> Embedding:
    """LPP. Scaling shapes the graph, but not the set of polynomials, so it takes the raw points."""
    assert data.points is not None
    monitor.report("Fitting the projection")
    projection = fit_projection(data.points, graph.weights, dimensions, degree, constraint, monitor)
    return Embedding(
        method="lpp",
        coordinates=projection(data.points),
        projection=projection,
        notices=_too_few(len(projection.values), dimensions, f"LPP of degree {degree} here"),
    )


def principal_axes(features: Features, dimensions: int, monitor: Monitor) -> Embedding:
    """PCA of the scaled features, for comparison. It knows nothing of the graph."""
    assert features.points is not None
    coordinates, axes, explained = principal_components(features.points, dimensions, monitor)
    notices = _too_few(int(np.count_nonzero(explained)), dimensions, "This data")
    return PrincipalEmbedding(
        method="pca", coordinates=coordinates, axes=axes, explained=explained, notices=notices
    )


def learned_map(data: Dataset, features: Features, embedding: Embedding) -> Projection:
    """The function that gave `embedding` its coordinates, for points in the data's own units."""
    if embedding.projection is not None:
        return embedding.projection
    if not isinstance(embedding, PrincipalEmbedding) or data.points is None:
        raise InputError(EIGENMAP_HAS_NO_MAP)
    return Projection(
        centre=data.points[0] + (data.points - data.points[0]).mean(axis=0),
        spread=features.divisors,
        degree=1,
        mean=np.zeros(len(features.divisors)),
        directions=embedding.axes.T,
        values=np.empty(0),
    )


def coordinate_names(embedding: Embedding, count: int, shares: bool = False) -> tuple[str, ...]:
    """Of a projection's first coordinates; with `shares`, PCA's tell the variance they explain."""
    if not isinstance(embedding, PrincipalEmbedding):
        return tuple(subscripted("y", axis) for axis in range(count))
    return tuple(
        subscripted("PC", axis) + (f" ({embedding.explained[axis]:.0%})" if shares else "")
        for axis in range(count)
    )


def _axes(count: int) -> str:
    return "axis" if count == 1 else f"{count} axes"


def _too_few(found: int, dimensions: int, subject: str) -> tuple[Notice, ...]:
    if found >= dimensions:
        return ()
    message = f"{subject} has only {counted(found, 'dimension')}; further coordinates are 0."
    return (Notice("dimensions-padded", message, "dimensions", found or None),)
