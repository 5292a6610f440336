"""Spectral clustering into C clusters.

1. Take the C eigenvectors of Lw = λDw with the lowest eigenvalues, as the columns of U.
2. Scale each node's row of U to length 1, which gives T:

       Tᵢₐ = Uᵢₐ / √(Σₐ Uᵢₐ²)

3. Run k-means on the rows of T. Each node takes the cluster of its row.

The notes write U and T transposed, with a column for each node. In a path of four nodes with a
weak middle edge, the second eigenvector changes sign there, and that is where the path is cut:

>>> from lapviz import spectrum
>>> path = [[0, 1, 0, 0], [1, 0, 0.01, 0], [0, 0.01, 0, 1], [0, 0, 1, 0]]
>>> eigenvectors = spectrum(path, 2).vectors
>>> print(normalize_rows(eigenvectors).round(1).T)
[[ 0.7  0.7  0.7  0.7]
 [ 0.7  0.7 -0.7 -0.7]]
>>> labels = spectral_clustering(eigenvectors, clusters=2)
>>> print(labels == labels[0])
[ True  True False False]
"""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.alignment import repeated_groups
from lapviz.spectral.kmeans import kmeans, kmeans_steps
from lapviz.spectral.neighbours.search import spans


def spectral_clustering(
    eigenvectors: Floats, clusters: int, seed: int = 0, monitor: Monitor = UNWATCHED
) -> Ints:
    """Each node's cluster, from U."""
    rows = normalize_rows(eigenvectors, monitor)
    return kmeans(_untied(rows), clusters, seed, monitor)


def normalize_rows(vectors: Floats, monitor: Monitor = UNWATCHED) -> Floats:
    """T from U: each node's row scaled to length 1."""
    # By columns, since reducing short rows one by one is slow.
    unit = np.empty(vectors.shape, order="F")
    for span in spans(len(unit), 8 * vectors.shape[1]):
        monitor.check()
        rows = unit[span]
        rows[:] = vectors[span]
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


def cluster_each_component(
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
        labels[nodes] = numbers[spectral_clustering(vectors[nodes], len(numbers), seed, monitor)]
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
    """Centres and labels at each k-means step of `cluster_each_component`, for all at once."""
    rows, labels = normalize_rows(vectors, monitor), component.astype(np.int64)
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
