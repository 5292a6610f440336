"""What the data is, in one line."""

from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.node_positions import NodePositions

_DRAWN_ON = {"map": "; a map, so gaps mean little", "eigenmap": ", on the eigenmap"}


def data_caption(data: Dataset, node_positions: NodePositions) -> str:
    on = _DRAWN_ON.get(node_positions.basis, "")
    if data.points is not None:
        scaled = ", standardised" if node_positions.scale == "standard" else ""
        return _points_caption(data) + scaled + on
    if on:
        return counted(len(data), "node") + on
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
