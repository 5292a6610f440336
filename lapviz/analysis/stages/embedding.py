"""The third stage: coordinates for the nodes, from the eigenvectors or from a projection."""

import numpy as np

from lapviz.analysis.model.embeddings import EMBEDDINGS, EmbeddingInputs
from lapviz.analysis.model.memo import Memo
from lapviz.analysis.model.outputs import Embedding, Features, PrincipalEmbedding
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import subscripted
from lapviz.base.arrays import is_sparse
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.lpp import MAX_EXPANDED_ENTRIES, Projection, check_expansion


def check_embedding(data: Dataset, settings: Settings) -> None:
    """Refuse what can be refused before any work is done."""
    method, dimensions = EMBEDDINGS[settings.embedding], settings.dimensions
    if len(data) * dimensions > MAX_EXPANDED_ENTRIES:
        raise InputError(
            f"{dimensions:,} dimensions for {counted(len(data), 'node')} would not fit in memory. "
            "Ask for fewer dimensions."
        )
    if reason := method.unsuited(data):
        raise InputError(f"{reason} Use the eigenmap.")
    if "degree" in method.parameters and data.points is not None:
        check_expansion(len(data), data.points.shape[1], settings.degree)


def embed(
    inputs: EmbeddingInputs, settings: Settings, memo: Memo[Embedding], monitor: Monitor
) -> Embedding:
    monitor.report("Embedding")
    method = EMBEDDINGS[settings.embedding]
    parameters = {name: getattr(settings, name) for name in method.parameters}
    return memo.get(
        (getattr(inputs, method.source),),
        (settings.embedding, parameters),
        lambda: method.build(inputs, monitor, **parameters),
    )


def learned_map(data: Dataset, features: Features, embedding: Embedding) -> Projection:
    """The function that gave `embedding` its coordinates, for points in the data's own units."""
    if embedding.projection is not None:
        return embedding.projection
    if not isinstance(embedding, PrincipalEmbedding) or data.points is None:
        raise InputError(EMBEDDINGS[embedding.method].why_no_new_points)
    origin = 0 if is_sparse(data.points) else data.points[0]
    return Projection(
        centre=origin + (data.points - origin).mean(axis=0),
        spread=features.divisors,
        degree=1,
        mean=np.zeros(len(features.divisors)),
        directions=embedding.axes.T,
        values=np.empty(0),
    )


def coordinate_names(embedding: Embedding, count: int, shares: bool = False) -> tuple[str, ...]:
    """Of a projection's first coordinates; with `shares`, PCA's tell the variance they explain."""
    symbol = EMBEDDINGS[embedding.method].axis_symbol
    if not isinstance(embedding, PrincipalEmbedding):
        return tuple(subscripted(symbol, axis) for axis in range(count))
    return tuple(
        subscripted(symbol, axis) + (f" ({embedding.explained[axis]:.0%})" if shares else "")
        for axis in range(count)
    )


def describe_embedding(embedding: Embedding, settings: Settings, count: int) -> str:
    """A caption for its first `count` coordinates."""
    method = EMBEDDINGS[embedding.method]
    if isinstance(embedding, PrincipalEmbedding):
        return f"{method.title}: {embedding.explained[:count].sum():.0%} of the variance"
    if "spread" in method.parameters:
        if settings.spread == 0:
            return "Map at spread 0, which is the eigenmap"
        return "Map: distances between groups mean little"
    if "degree" in method.parameters:
        return f"{method.title} of degree {settings.degree}"
    return method.title
