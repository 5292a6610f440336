"""See the graph Laplacian. The names in `__all__` are the public interface.

Each is imported on first use, so `import lapviz` is quick and brings in no Qt.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lapviz.analysis.pipeline import analyze
    from lapviz.analysis.transformer import LocalityPreservingProjection
    from lapviz.base.errors import InputError
    from lapviz.data.examples import example
    from lapviz.launch import show
    from lapviz.spectral.eigenpairs import spectrum
    from lapviz.spectral.heat import diffuse
    from lapviz.spectral.propagation import propagate
    from lapviz.storage.workspace import load

__all__ = [
    "InputError",
    "LocalityPreservingProjection",
    "analyze",
    "diffuse",
    "example",
    "load",
    "propagate",
    "show",
    "spectrum",
]

_HOMES = {
    "InputError": "base.errors",
    "LocalityPreservingProjection": "analysis.transformer",
    "analyze": "analysis.pipeline",
    "diffuse": "spectral.heat",
    "example": "data.examples",
    "load": "storage.workspace",
    "propagate": "spectral.propagation",
    "show": "launch",
    "spectrum": "spectral.eigenpairs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lapviz' has no attribute {name!r}")
    return getattr(import_module(f"lapviz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
