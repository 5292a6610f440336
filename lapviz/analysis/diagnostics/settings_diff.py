"""How two analyses' settings differ, in words."""

from lapviz.analysis.model.settings import DECLARATIONS, Settings
from lapviz.data.model.dataset import Dataset


def phrases(data: Dataset, settings: Settings) -> dict[str, str]:
    """A few words for each setting that plays a part."""
    return {
        name: each.phrase(settings)
        for name, each in DECLARATIONS.items()
        if each.plays_part(data, settings)
    }


def differences(
    data: Dataset, given: tuple[Settings, Settings], used: tuple[Settings, Settings]
) -> tuple[list[str], list[str]]:
    """What sets each of two sides apart. `used` has the automatic values filled in, if known.

    An automatic value that merely came out differently is a result, and is not listed.
    """
    changed = {name for name in DECLARATIONS if getattr(given[0], name) != getattr(given[1], name)}
    first, second = (phrases(data, settings) for settings in used)
    # A choice brings along the settings that only one side has, such as LPP's degree.
    changed |= (set(first) ^ set(second)) | {"kernel"}

    def own(these: dict[str, str], those: dict[str, str]) -> list[str]:
        return [text for name, text in these.items() if name in changed and text != those.get(name)]

    return own(first, second), own(second, first)
