"""How two analyses' settings differ, in words."""

from dataclasses import fields

from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import SYMBOLS
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset

_SPELLINGS = {
    "gaussian": "Gaussian",
    "euclidean": "Euclidean",
    "manhattan": "Manhattan",
    "lpp": "LPP",
    "pca": "PCA",
}


def phrases(data: Dataset, settings: Settings) -> dict[str, str]:
    """A few words for each setting that plays a part."""
    said = {}
    if data.weights is None:
        kind, kernel = GRAPH_TYPES[settings.graph], settings.effective_kernel
        said["graph"] = kind.title
        for name in filter(None, (kind.parameter, "sigma" if kernel == "gaussian" else None)):
            value = getattr(settings, name)
            written = f"{value:,}" if name == "k" and value else f"{value or 0:.4g}"
            said[name] = f"{SYMBOLS[name]} = {written}" if value else f"automatic {SYMBOLS[name]}"
        said["kernel"] = f"{_SPELLINGS.get(kernel, kernel)} kernel"
    if data.points is not None:
        said["metric"] = f"{_SPELLINGS.get(settings.metric, settings.metric)} distance"
        scales = {"none": "unscaled", "standard": "standardised", "auto": "automatic scaling"}
        said["scale"] = scales[settings.scale]
    said["constraint"] = settings.constraint
    said["embedding"] = _SPELLINGS.get(settings.embedding, settings.embedding)
    if settings.embedding == "lpp":
        said["degree"] = f"degree {settings.degree}"
    said["dimensions"] = f"{settings.dimensions}-D"
    count = settings.clusters
    said["clusters"] = counted(count, "cluster") if count else "clusters by the eigengap"
    said["seed"] = f"seed {settings.seed}"
    return said


def differences(
    data: Dataset, given: tuple[Settings, Settings], used: tuple[Settings, Settings]
) -> tuple[list[str], list[str]]:
    """What sets each of two sides apart. `used` has the automatic values filled in, if known.

    An automatic value that merely came out differently is a result, and is not listed.
    """
    changed = {
        field.name
        for field in fields(Settings)
        if getattr(given[0], field.name) != getattr(given[1], field.name)
    }
    first, second = (phrases(data, settings) for settings in used)
    # A choice brings along the settings that only one side has, such as LPP's degree.
    changed |= (set(first) ^ set(second)) | {"kernel"}

    def own(these: dict[str, str], those: dict[str, str]) -> list[str]:
        return [text for name, text in these.items() if name in changed and text != those.get(name)]

    return own(first, second), own(second, first)
