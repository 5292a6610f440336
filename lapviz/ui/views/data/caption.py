"""What the data is, in one line."""

from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset


def data_caption(data: Dataset, scale: str) -> str:
    if data.points is not None:
        return _points_caption(data) + (", standardised" if scale == "standard" else "")
    if data.layout is not None:
        return f"{counted(len(data), 'node')}; where they lie changes no result"
    placed = "a force layout" if data.distances is None else "their distances"
    return f"{counted(len(data), 'node')}, placed by {placed}"


def _points_caption(data: Dataset) -> str:
    if (photograph := data.photograph) is not None:
        size = f"{photograph.columns:,} × {photograph.rows:,}"
        return f"{counted(len(data), 'pixel')} ({size}), each a node with its colour"
    nouns = {"images": ("picture", "pixel value"), "text": ("word", "context count")}
    node, feature = nouns.get(data.kind, ("point", "feature"))
    return f"{counted(len(data), node)}, {counted(data.feature_count, feature)}"
