"""Everything the user can choose about an analysis. Each setting is declared here, once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.analysis.model.setting_values import (
    NumberWithin,
    OneOf,
    OnOrOff,
    PositiveNumber,
    Values,
    WholeNumber,
)
from lapviz.analysis.model.symbols import SYMBOLS
from lapviz.base.errors import InputError
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.neighbours.metrics import METRICS

_KERNELS = {"local": "local", "gaussian": "Gaussian", "binary": "binary"}
_SCALES = {"auto": "automatic scaling", "none": "unscaled", "standard": "standardised"}


@dataclass(frozen=True)
class Declaration:
    values: Values  # gives the check, and the type of the command line's flag
    help: str  # for the flag
    phrase: Callable[[Settings], str]  # its value in a few words, for comparing two analyses
    plays_part: Callable[[Dataset, Settings], bool]


def _setting(
    default: Any,
    values: Values,
    help: str,
    phrase: Callable[[Settings], str],
    plays_part: Callable[[Dataset, Settings], bool] = lambda data, settings: True,
) -> Any:
    return field(default=default, metadata={"about": Declaration(values, help, phrase, plays_part)})


def _builds_graph(data: Dataset, settings: Settings) -> bool:
    return data.weights is None


def _has_features(data: Dataset, settings: Settings) -> bool:
    return data.points is not None


def _graph_takes(name: str) -> Callable[[Dataset, Settings], bool]:
    return lambda data, s: _builds_graph(data, s) and GRAPH_TYPES[s.graph].parameter == name


def _embedding_takes(name: str) -> Callable[[Dataset, Settings], bool]:
    return lambda data, s: name in EMBEDDINGS[s.embedding].parameters


def _equation(name: str, value: float | None, form: str = ".4g") -> str:
    return f"automatic {SYMBOLS[name]}" if value is None else f"{SYMBOLS[name]} = {value:{form}}"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None leaves a value to the data. A setting that plays no part is ignored.

    With `kernel` left at None, giving `sigma` selects the Gaussian kernel, the one that uses it.
    """

    graph: str = _setting(
        "knn",
        OneOf(tuple(GRAPH_TYPES)),
        "join each point to its k nearest, only mutual ones, all within epsilon, or all "
        "(default: knn)",
        lambda s: GRAPH_TYPES[s.graph].title,
        _builds_graph,
    )
    k: int | None = _setting(
        None,
        WholeNumber(1),
        "join each point to this many neighbours (default: from the data)",
        lambda s: _equation("k", s.k, ","),
        _graph_takes("k"),
    )
    epsilon: float | None = _setting(
        None,
        PositiveNumber(),
        "join points closer than this in the epsilon graph (default: from the data)",
        lambda s: _equation("epsilon", s.epsilon),
        _graph_takes("epsilon"),
    )
    sigma: float | None = _setting(
        None,
        PositiveNumber(),
        "give the Gaussian kernel this width (default: from the data)",
        lambda s: _equation("sigma", s.sigma),
        lambda data, s: _builds_graph(data, s) and s.effective_kernel == "gaussian",
    )
    kernel: str | None = _setting(
        None,
        OneOf(tuple(_KERNELS)),
        "turn distances into weights with this kernel (default: follows the graph)",
        lambda s: f"{_KERNELS[s.effective_kernel]} kernel",
        _builds_graph,
    )
    density: float | None = _setting(
        None,
        NumberWithin(0),
        "weaken the edges in sparse regions this strongly; 0 gives the plain graph "
        "(default: from the data)",
        lambda s: "automatic density" if s.density is None else f"density {s.density:.3g}",
        lambda data, s: _builds_graph(data, s) and data.photograph is None,
    )
    metric: str = _setting(
        "euclidean",
        OneOf(tuple(METRICS)),
        "measure distance in this way (default: euclidean)",
        lambda s: f"{s.metric if s.metric == 'cosine' else s.metric.title()} distance",
        _has_features,
    )
    neighbours: str = _setting(
        "auto",
        OneOf(("auto", "exact", "approximate")),
        "search for neighbours in this way (default: auto, which is exact unless that is slow)",
        lambda s: f"{'automatic' if s.neighbours == 'auto' else s.neighbours} search",
        _has_features,
    )
    scale: str = _setting(
        "auto",
        OneOf(tuple(_SCALES)),
        "standardise the features or not "
        "(default: auto, which does if their spreads differ widely)",
        lambda s: _SCALES[s.scale],
        _has_features,
    )
    constraint: str = _setting(
        "generalized",
        OneOf(("generalized", "ordinary")),
        "solve the generalized or the ordinary eigenproblem (default: generalized)",
        lambda s: s.constraint,
    )
    embedding: str = _setting(
        "eigenmap",
        OneOf(tuple(EMBEDDINGS)),
        "give the nodes coordinates by this method (default: eigenmap)",
        lambda s: EMBEDDINGS[s.embedding].phrase,
    )
    dimensions: int = _setting(
        2,
        WholeNumber(1),
        "give each node this many coordinates (default: 2)",
        lambda s: f"{s.dimensions}-D",
        _embedding_takes("dimensions"),
    )
    degree: int = _setting(
        1,
        WholeNumber(1, 20),
        "use a polynomial of this degree for LPP (default: 1)",
        lambda s: f"degree {s.degree}",
        _embedding_takes("degree"),
    )
    spread: float | None = _setting(
        None,
        NumberWithin(0, 1),
        "spread the map out this far, from 0 for the eigenmap to 1 for t-SNE (default: 1)",
        lambda s: "usual spread" if s.spread is None else f"spread {s.spread:.2g}",
        _embedding_takes("spread"),
    )
    clusters: int | None = _setting(
        None,
        WholeNumber(1),
        "find this many clusters (default: from the graph)",
        lambda s: counted(s.clusters, "cluster") if s.clusters else "automatic count",
    )
    tune: bool = _setting(
        False,
        OnOrOff(),
        "try several graphs, and keep the one with the clearest clusters",
        lambda s: "suggested settings",
        lambda data, s: s.tune,
    )
    seed: int = _setting(
        0,
        WholeNumber(0),
        "seed the random choices of k-means and the map (default: 0)",
        lambda s: f"seed {s.seed}",
    )

    def __post_init__(self) -> None:
        for each in fields(self):
            name, value = each.name, getattr(self, each.name)
            if value is not None or each.default is not None:
                object.__setattr__(self, name, DECLARATIONS[name].values.checked(name, value))

    @property
    def effective_kernel(self) -> str:
        if self.kernel is not None:
            return self.kernel
        return GRAPH_TYPES[self.graph].kernel if self.sigma is None else "gaussian"

    @property
    def effective_density(self) -> float | None:
        """None if the data decides. Whoever chose the weights gets just those weights."""
        plain = self.kernel or self.sigma or GRAPH_TYPES[self.graph].parameter != "k"
        return 0.0 if self.density is None and plain else self.density


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["about"] for each in fields(Settings)
}
AFTER_THE_GRAPH = ("constraint", "embedding", "dimensions", "degree", "spread", "clusters", "seed")
CHOICES = {
    name: each.values.choices
    for name, each in DECLARATIONS.items()
    if isinstance(each.values, OneOf)
}


def settings_for(data: Dataset, /, **given: Any) -> Settings:
    """The settings that suit `data`, overridden by those `given`."""
    chosen = {**data.preset, **given}
    names = list(DECLARATIONS)
    for name in chosen:
        if name not in names:
            close = get_close_matches(name, names, n=1)
            remedy = f"Did you mean {close[0]!r}?" if close else f"Use {', '.join(names)}."
            raise InputError(f"There is no setting called {name!r}. {remedy}")
    if given.get("sigma") is not None and "kernel" not in given:
        # The preset's kernel must not silence a σ that was asked for.
        chosen["kernel"] = None
    return Settings(**chosen)
