"""Spectral clustering: k-means on the normalised rows of the first eigenvectors."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.alignment import repeated_groups
from lapviz.spectral.kmeans import kmeans, kmeans_steps
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.search import blocks, spans


def normalize_rows(
    vectors: Floats, nodes: Ints | None = None, monitor: Monitor = UNWATCHED
) -> Floats:
    """T from U: each node's row scaled to length 1. Of `nodes` only, if they are given."""
    # By columns, since reducing short rows one by one is slow.
    unit = np.empty((len(vectors if nodes is None else nodes), vectors.shape[1]), order="F")
    for span in spans(len(unit), 8 * unit.shape[1]):
        monitor.check()
        rows = unit[span]
        rows[:] = vectors[span if nodes is None else nodes[span]]
        largest = np.abs(rows).max(axis=1, keepdims=True)
        rows /= np.where(largest > 0, largest, 1.0)
        rows /= np.maximum(np.sqrt((rows * rows).sum(axis=1, keepdims=True)), 1.0)
    return unit


def first_vectors(
    values: Floats, vectors: Floats, count: int, masses: Floats, order: Ints | None
) -> Floats:
    """U. Where `count` cuts through a repeated eigenvalue, the solver's choice among its vectors
    follows the row order; it is replaced by one that follows `order`."""
    group = next(group for group in repeated_groups(values) if count - 1 in group)
    if order is None or group[-1] < count:
        return vectors[:, :count]
    probes = np.empty((len(vectors), count - group[0]))
    probes[order] = np.random.default_rng(0).standard_normal(probes.shape)
    mixture, _ = np.linalg.qr(vectors[:, group].T @ (np.sqrt(masses)[:, None] * probes))
    return np.hstack([vectors[:, : group[0]], vectors[:, group] @ mixture])


def spectral_clusters(
    vectors: Floats,
    masses: Floats,
    component: Ints,
    *,
    order: Ints | None = None,
    seed: int = 0,
    monitor: Monitor = UNWATCHED,
) -> Ints:
    """As many clusters as `vectors` has columns, which are at least as many as the components.

    Rows of different components are at right angles, so each component is clustered alone; that
    way k-means can't split one while it merges two others. It meets the nodes in `order`.
    """
    labels = component.astype(np.int64)
    for nodes, numbers in _components_to_split(vectors, masses, component, order):
        rows = _untied(normalize_rows(vectors, nodes, monitor))
        labels[nodes] = numbers[kmeans(rows, len(numbers), seed, monitor)]
    return labels


def spectral_steps(
    vectors: Floats,
    masses: Floats,
    component: Ints,
    *,
    order: Ints | None = None,
    seed: int = 0,
    monitor: Monitor = UNWATCHED,
) -> Iterator[tuple[Floats, Ints]]:
    """Centres and labels at each k-means step of `spectral_clusters`, all components in step."""
    rows, labels = normalize_rows(vectors, None, monitor), component.astype(np.int64)
    centres = cluster_means(rows, labels, vectors.shape[1])
    runs = [
        (nodes, numbers, kmeans_steps(_untied(rows[nodes]), len(numbers), seed, monitor))
        for nodes, numbers in _components_to_split(vectors, masses, component, order)
    ]
    for steps in zip_longest(*(run for _, _, run in runs)):
        for (nodes, numbers, _), step in zip(runs, steps, strict=True):
            if step is not None:
                centres[numbers], labels[nodes] = step[0], numbers[step[1]]
        yield centres.copy(), labels.copy()


def _untied(rows: Floats) -> Floats:
    """Stretched a hair each, in place, so that their order settles ties and rounding does not."""
    rows *= 1 + 1e-7 * np.random.default_rng(0).random((len(rows), 1))
    return rows


def cluster_means(rows: Floats, labels: Ints, count: int) -> Floats:
    """(count, d), with 0 for a cluster without members."""
    sums = np.column_stack([np.bincount(labels, column, count) for column in rows.T])
    return np.asarray(sums / np.maximum(np.bincount(labels, minlength=count), 1)[:, None])


def _components_to_split(
    vectors: Floats, masses: Floats, component: Ints, order: Ints | None
) -> Iterator[tuple[Ints, Ints]]:
    """The nodes of each component that has several clusters, and the numbers of those."""
    if order is not None and not component.any():
        if vectors.shape[1] > 1:
            yield order, np.arange(vectors.shape[1])
        return
    scaled = vectors * np.sqrt(masses)[:, None]
    shares = np.einsum("ij,ij->i", scaled, scaled)
    if order is None:
        # Like the partition itself, this depends on neither the row order nor the basis.
        order = np.argsort(shares, kind="stable")
    totals = np.bincount(component, shares).astype(np.float64)
    counts = _clusters_per_component(totals, vectors.shape[1])
    unused = len(counts)
    for index in np.flatnonzero(counts > 1):
        further = np.arange(unused, unused + counts[index] - 1)
        yield order[component[order] == index], np.append(index, further)
        unused += len(further)


def _clusters_per_component(shares: Floats, total: int) -> Ints:
    """One for each eigenvector that lives on the component; `shares` is that but for rounding."""
    counts = np.ones(len(shares), dtype=np.int64)
    for _ in range(total - len(shares)):
        counts[np.argmax(shares - counts)] += 1
    return counts


def merge_components(
    component: Ints, count: int, space: Space | None, monitor: Monitor = UNWATCHED
) -> Ints:
    """`count` clusters of whole components, one around each of the `count` largest.

    Each other component joins the one it comes closest to; without distances, the last.
    """
    if space is None or count == 1:
        return np.minimum(component, count - 1)
    component = _ranked(component, space)
    large, strays = np.flatnonzero(component < count), np.flatnonzero(component >= count)
    # A sample of each large component is enough to tell which one is near.
    kept = _thin(large, component, space, max(1, min(2000, 50_000_000 // (len(strays) * count))))
    gaps, hosts = np.empty(len(component)), component.astype(np.int64)
    for nodes in blocks(strays, 4 * len(kept)):
        monitor.check()
        distances = space.distances_between(nodes, kept)
        gaps[nodes], hosts[nodes] = distances.min(axis=1), component[kept[distances.argmin(axis=1)]]
    by_gap = strays[np.lexsort((space.place[strays], gaps[strays]))]
    _, closest = np.unique(component[by_gap], return_index=True)
    return np.concatenate([np.arange(count), hosts[by_gap[closest]]])[component]


def _ranked(component: Ints, space: Space) -> Ints:
    """Renumbered so that places, and not row numbers, order the components of equal size."""
    sizes = np.bincount(component)
    first_place = np.full(len(sizes), len(component))
    np.minimum.at(first_place, component, space.place)
    return np.argsort(np.lexsort((first_place, -sizes)))[component]


def _thin(nodes: Ints, component: Ints, space: Space, most: int) -> Ints:
    """Up to `most` of `nodes` from each component, evenly spread over its places."""
    nodes = nodes[np.lexsort((space.place[nodes], component[nodes]))]
    sizes = np.bincount(component[nodes])
    position = np.arange(len(nodes)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return np.asarray(nodes[position % np.repeat(-(-sizes // most), sizes) == 0])


def largest_first(labels: Ints) -> tuple[Ints, Ints]:
    """Renumber from 0 by falling size, and by first member among equals. Also gives the sizes."""
    sizes = np.bincount(labels)
    first = np.full(len(sizes), len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    used = np.flatnonzero(sizes)
    order = used[np.lexsort((first[used], -sizes[used]))]
    number = np.empty(len(sizes), dtype=np.int64)
    number[order] = np.arange(len(order))
    return number[labels], sizes[order]
