"""Locality preserving projections as a scikit-learn transformer.

Importing scikit-learn takes seconds, so nothing else in the analysis imports this module.
"""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from lapviz.analysis.model.settings import Settings
from lapviz.analysis.stages.distances import measure
from lapviz.analysis.stages.embedding import check_embedding
from lapviz.analysis.stages.graph import GraphSpec, build_graph
from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.monitor import UNWATCHED
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.lpp import fit_projection


class LocalityPreservingProjection(
    ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    TransformerMixin,  # type: ignore[misc]
    BaseEstimator,  # type: ignore[misc]
):
    """The polynomials of the features that vary least between neighbours in a similarity graph.

    Unlike an eigenmap, they also map points that were not there at fitting. `n_components` is the
    number of coordinates and `degree` that of the polynomials (1 is linear); the other parameters
    are the settings of `lapviz.analyze`.

    Attributes
    ----------
    components_ : (n_components, terms)
        The weight of each monomial of the centred features: x, y, x², xy, y², … for two features.
    eigenvalues_ : (at most n_components,)
        Ascending. Where the features span fewer dimensions, the further coordinates are 0.
    affinity_matrix_ : sparse (n, n)
        The weights of the graph.
    """

    # For an estimator that was pickled before these parameters existed.
    density: float | None = 0.0
    neighbours: str = "exact"

    def __init__(
        self,
        n_components: int = 2,
        degree: int = 1,
        *,
        graph: str = "knn",
        k: int | None = None,
        epsilon: float | None = None,
        sigma: float | None = None,
        kernel: str | None = None,
        density: float | None = None,
        metric: str = "euclidean",
        neighbours: str = "auto",
        scale: str = "auto",
        constraint: str = "generalized",
    ) -> None:
        self.n_components = n_components
        self.degree = degree
        self.graph = graph
        self.k = k
        self.epsilon = epsilon
        self.sigma = sigma
        self.kernel = kernel
        self.density = density
        self.metric = metric
        self.neighbours = neighbours
        self.scale = scale
        self.constraint = constraint

    @usual_errstate
    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the projection from the (n, d) points `X`. `y` is ignored."""
        settings = self._settings()
        points = self._validated(X, reset=True, ensure_min_samples=2)
        data = Dataset(name="X", ids=np.arange(len(points)), points=points)
        check_embedding(data, settings)
        distances = measure(data, settings, UNWATCHED)
        graph = build_graph(distances, GraphSpec.of(settings), UNWATCHED)
        projection = fit_projection(
            points,
            graph.weights,
            settings.dimensions,
            settings.degree,
            settings.constraint,
            UNWATCHED,
        )
        self.projection_ = projection
        self.components_ = projection.coefficients()
        self.eigenvalues_ = projection.values
        self.affinity_matrix_ = graph.weights
        self._n_features_out = settings.dimensions
        return self

    @usual_errstate
    def transform(self, X: Any) -> Floats:
        """(len(X), n_components)"""
        check_is_fitted(self)
        return self.projection_(self._validated(X, reset=False))

    def _settings(self) -> Settings:
        given = self.get_params()
        try:
            return Settings(embedding="lpp", dimensions=given.pop("n_components"), **given)
        except InputError as error:
            raise InputError(str(error).replace("dimensions", "n_components")) from None

    def _validated(self, X: Any, **options: Any) -> Floats:
        try:
            points: Floats = validate_data(self, X, dtype=np.float64, **options)
        except ValueError as error:
            raise InputError(str(error)) from None
        return points
