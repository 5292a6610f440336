"""The report: a PDF of the pictures, the clusters' profiles, the settings and the notices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from lapviz.analysis.diagnostics.settings_diff import phrases
from lapviz.analysis.profiles.effects import Feature, Profile, cluster_profiles
from lapviz.analysis.profiles.members import strongest, ties
from lapviz.analysis.profiles.variables import node_name
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted, listed
from lapviz.ui.exports.figure import Figure
from lapviz.ui.exports.pages import (
    WIDTH,
    Block,
    font,
    heading,
    paragraph,
    pictures,
    table_row,
    write_pages,
)
from lapviz.ui.exports.shown import Shown
from lapviz.ui.painting.colouring import DISTINCT_COLOURS
from lapviz.ui.painting.paint_recording import Medium
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.style.number_format import number, score
from lapviz.ui.style.theme import LIGHT

_MOST_CLUSTERS = 40
_FEATURES = 5  # for each cluster
_BRIDGES = 5
_SPANS = ((0, 0.42), (0.42, 0.56), (0.56, 0.70), (0.70, 0.79))
_BAR_MIDDLE, _BAR_REACH = 0.905 * WIDTH, 0.095 * WIDTH
_FULL_BAR = 3.0  # standard deviations
_EQUATIONS = {"ordinary": "$Lu = γu$", "generalized": "$Lw = λDw$"}


def method_text(shown: Shown) -> str:
    """For `typeset`. It holds none of the user's text."""
    clusters = (
        "These clusters are from plain k-means on the features, and ignore the graph."
        if shown.by_kmeans
        else "The clusters group the nodes by their entries in these eigenvectors."
    )
    return (
        "The graph's weights $W$ and degrees $D$ give the Laplacian $L = D − W$. The first "
        f"solutions of {_EQUATIONS[shown.result.settings.constraint]} are the eigenvectors that "
        f"vary least along its edges. {clusters}"
    )


def write_report(path: str, shown: Shown, figures: Iterator[Figure], monitor: Monitor) -> None:
    """`figures` are the typeset `method_text`, then the panels."""
    method, *panels = figures
    result, across = shown.result, min(len(panels), 2)
    monitor.report("Profiling the clusters")
    profiles = cluster_profiles(result.data, result.labels, monitor)
    settings = ", ".join(phrases(result.data, result.settings).values())
    blocks = [
        paragraph(result.data.name, font(22, bold=True)),
        paragraph(_summary(shown)),
        *(pictures(panels[at : at + across], across) for at in range(0, len(panels), across)),
        heading(f"The {shown.method} clusters"),
        *_clusters(shown, profiles),
        heading("Settings"),
        paragraph(f"Made with: {settings}."),
        *_features(result.data.features),
        pictures([method]),
        heading("Notices"),
        *(paragraph(notice.message) for notice in result.notices),
        *([] if result.notices else [paragraph("None.")]),
    ]
    write_pages(path, f"lapviz report on {result.data.name}", blocks, monitor)


def _summary(shown: Shown) -> str:
    result = shown.result
    data, graph = result.data, result.graph
    kept = "" if shown.whole_size is None else f" (kept out of {shown.whole_size:,})"
    text = (
        f"A graph of {counted(len(data), 'node')}{kept} and {counted(graph.edge_count, 'edge')} "
        f"in {counted(len(graph.component_sizes), 'component')}, with "
        f"{counted(len(result.clustering.sizes), f'{shown.method} cluster')}."
    )
    if result.ari is not None:
        text += (
            f" Against {data.label} the adjusted Rand index is {score(result.ari)}, where 1 is a "
            "full match and 0 is chance."
        )
    return text


def _features(names: Sequence[str]) -> Iterator[Block]:
    if names:
        yield paragraph(f"Distance is measured on {listed(names, 30)}.")


def _clusters(shown: Shown, profiles: Sequence[Profile]) -> Iterator[Block]:
    data, labels = shown.result.data, shown.result.labels
    if profiles[0].leading(1):
        about = (
            "The columns that set each cluster apart, in the file's units. The effect is the "
            "cluster's mean minus that of the rest, in standard deviations."
        )
        yield replace(paragraph(about, colour=LIGHT.muted), keep_with_next=True)
    colours = colour_table(LIGHT, "categories")
    outward = None if data.weights is None else ties(data.weights, labels).outside
    for cluster, profile in enumerate(profiles[:_MOST_CLUSTERS]):
        colour = QColor(int(colours[shown.colours[cluster] % DISTINCT_COLOURS])).name()
        name = f"Cluster {cluster}" + (
            f": {shown.names[cluster]}" if cluster in shown.names else ""
        )
        size = f"{counted(profile.size, 'node')} ({profile.size / len(data):.1%})"
        blocks = [_with_swatch(heading(name, 13), colour)]
        blocks.append(paragraph(f"{size}; {profile.description}"))
        if outward is not None and len(bridges := strongest(outward, labels == cluster, _BRIDGES)):
            names = ", ".join(node_name(data, node) for node in bridges)
            blocks.append(paragraph(f"Bridges to other clusters: {names}"))
        if features := profile.leading(_FEATURES):
            blocks.append(table_row(("Column", "Here", "Overall", "Effect"), _SPANS, LIGHT.muted))
            blocks += (_feature_row(feature, colour) for feature in features)
        yield from (replace(block, keep_with_next=True) for block in blocks[:-1])
        yield blocks[-1]
    if rest := profiles[_MOST_CLUSTERS:]:
        nodes = counted(sum(each.size for each in rest), "node")
        yield paragraph(f"Not listed: {counted(len(rest), 'smaller cluster')}, {nodes}.", above=12)


def _with_swatch(block: Block, colour: str) -> Block:
    def paint(painter: QPainter, medium: Medium) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(QPointF(-12, 21.5), 5, 5)
        block.paint(painter, medium)

    return replace(block, paint=paint)


def _feature_row(feature: Feature, colour: str) -> Block:
    figures = feature.value, feature.overall
    if feature.category is None:
        cells = [feature.name, *(number(each, 4) for each in figures)]
    else:
        cells = [f"{feature.name}: {feature.category}", *(f"{each:.0%}" for each in figures)]
    row = table_row([*cells, f"{feature.effect:+.2f}".replace("-", "−")], _SPANS)
    length = _BAR_REACH * max(-1.0, min(feature.effect / _FULL_BAR, 1.0))

    def paint(painter: QPainter, medium: Medium) -> None:
        row.paint(painter, medium)
        painter.fillRect(QRectF(0, 0, WIDTH, 0.5), QColor(LIGHT.border))
        bar = QRectF(_BAR_MIDDLE, 4, length, row.height - 8).normalized()
        painter.fillRect(bar, QColor(colour))
        painter.fillRect(QRectF(_BAR_MIDDLE, 0, 0.5, row.height), QColor(LIGHT.muted))

    return replace(row, paint=paint)
