"""What the data is, in one line."""

from lapviz.data.dataset import Dataset
from lapviz.data.wording import counted


def data_caption(data: Dataset, scale: str) -> str:
    if data.points is not None:
        text = f"{counted(len(data), 'point')}, {counted(len(data.features), 'feature')}"
        return text + (", standardised" if scale == "standard" else "")
    if data.layout is not None:
        return f"{counted(len(data), 'node')}; where they lie changes no result"
    placed = "a force layout" if data.distances is None else "their distances"
    return f"{counted(len(data), 'node')}, placed by {placed}"
