"""Everything the user can choose about an analysis."""

import math
from contextlib import suppress
from dataclasses import dataclass, fields
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np

from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.neighbours.metrics import METRICS

# The first of each is the default, except that the kernel's follows the graph.
CHOICES: dict[str, tuple[str, ...]] = {
    "graph": tuple(GRAPH_TYPES),
    "kernel": ("local", "gaussian", "binary"),
    "metric": tuple(METRICS),
    "scale": ("auto", "none", "standard"),
    "constraint": ("generalized", "ordinary"),
    "embedding": ("eigenmap", "lpp", "pca"),
}
MAX_DEGREE = 20
_LEAST = {"k": 1, "dimensions": 1, "degree": 1, "clusters": 1, "seed": 0}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None leaves a value to the data. A setting that plays no part is ignored.

    With `kernel` left at None, giving `sigma` selects the Gaussian kernel, the one that uses it.
    """

    graph: str = "knn"
    k: int | None = None
    epsilon: float | None = None
    sigma: float | None = None
    kernel: str | None = None
    metric: str = "euclidean"
    scale: str = "auto"
    constraint: str = "generalized"
    embedding: str = "eigenmap"
    dimensions: int = 2
    degree: int = 1
    clusters: int | None = None
    tune: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                # Stored as plain Python values, so that they hash, print and serialise alike.
                object.__setattr__(self, field.name, _checked(field.name, value))
        if self.degree > MAX_DEGREE:
            raise InputError(f"degree must be at most {MAX_DEGREE}, not {self.degree}.")

    @property
    def effective_kernel(self) -> str:
        if self.kernel is not None:
            return self.kernel
        return GRAPH_TYPES[self.graph].kernel if self.sigma is None else "gaussian"


def settings_for(data: Dataset, /, **given: Any) -> Settings:
    """The settings that suit `data`, overridden by those `given`."""
    chosen = {**data.preset, **given}
    names = [field.name for field in fields(Settings)]
    for name in chosen:
        if name not in names:
            close = get_close_matches(name, names, n=1)
            remedy = f"Did you mean {close[0]!r}?" if close else f"Use {', '.join(names)}."
            raise InputError(f"There is no setting called {name!r}. {remedy}")
    if given.get("sigma") is not None and "kernel" not in given:
        # The preset's kernel must not silence a σ that was asked for.
        chosen["kernel"] = None
    return Settings(**chosen)


def _checked(name: str, value: Any) -> str | bool | int | float:
    is_flag = isinstance(value, bool | np.bool_)
    if name in CHOICES:
        if isinstance(value, str) and value in CHOICES[name]:
            return str(value)
        wanted = "one of " + ", ".join(CHOICES[name])
    elif name in _LEAST:
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if whole and not is_flag and value >= _LEAST[name]:
            return int(value)
        wanted = f"a whole number of at least {_LEAST[name]}"
    elif name == "tune":
        if is_flag:
            return bool(value)
        wanted = "True or False"
    else:
        if isinstance(value, Real) and not is_flag:
            with suppress(OverflowError):
                if 0 < float(value) < math.inf:
                    return float(value)
        wanted = "a finite number above 0"
    raise InputError(f"{name} must be {wanted}, not {value!r}.")
