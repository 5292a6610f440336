"""Many points in many dimensions, beside faiss and scikit-learn: python -m tests.benchmarks.wide

The data is ten groups on a curved sheet of 12 dimensions, plus noise, in single precision. Each
contender has a fresh process. faiss is left out unless faiss-cpu is installed.
"""

import argparse
import math
from functools import partial
from importlib.util import find_spec

import numpy as np
from sklearn.neighbors import NearestNeighbors

from lapviz import analyze
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.stages.distances import measure as measured
from lapviz.base.monitor import UNWATCHED
from lapviz.data.objects import as_dataset
from tests.benchmarks.pipeline import (
    NEIGHBOURS,
    agreement,
    measure,
    print_heading,
    print_row,
)

LEAST_RECALL = 0.97
_PART = 10
SHAPES = {"70k": (70_000, 784), "300k": (300_000, 50)}
GROWTH = {"30k": (30_000, 50), "300k": (300_000, 50), "1m": (1_000_000, 50)}


def sheet(nodes, dimensions):
    random = np.random.default_rng(0)
    groups = random.integers(10, size=nodes)
    latent = random.normal(size=(nodes, 12)) + 1.5 * random.normal(size=(10, 12))[groups]
    points = latent.astype(np.float32) @ random.standard_normal((12, dimensions), np.float32)
    points = np.tanh(points / 6, out=points)
    points += 0.02 * random.standard_normal(points.shape, np.float32)
    return points, groups


def recall(points, _, found):
    """Against all the distances from 500 of the points, which no search chose."""
    squares, hits = np.square(points).sum(axis=1, dtype=float), []
    for rows in np.array_split(np.arange(7, len(points), len(points) // 500), 20):
        true = np.argsort(squares - 2 * (points[rows] @ points.T), axis=1)[:, 1 : NEIGHBOURS + 1]
        hits += [np.isin(near, found[row]) for row, near in zip(rows, true, strict=True)]
    return np.mean(hits)


def our_neighbours(points, _):
    return (
        measured(as_dataset(points), Settings(scale="none"), UNWATCHED)
        .neighbours(NEIGHBOURS, UNWATCHED)
        .indices[:, :NEIGHBOURS]
    )


def faiss_neighbours(searched, points, _):
    """Inverted lists. Wide data is searched in 48 principal components, then ranked exactly."""
    import faiss

    nodes, dimensions = points.shape
    lists = f"IVF{min(round(2 * math.sqrt(nodes)), nodes // 40)},Flat"
    index = faiss.index_factory(dimensions, f"PCA48,{lists},RFlat" if dimensions > 96 else lists)
    index.train(points[: 80 * round(math.sqrt(nodes))])
    index.add(points)
    faiss.extract_index_ivf(index).nprobe = searched
    if dimensions > 96:
        index.k_factor = 2
    return index.search(points, NEIGHBOURS + 1)[1][:, 1:]


def best_of_faiss(make):
    """With the fewest lists searched, of those tried, that reach the recall."""
    for searched in (8, 11, 16, 23, 32, 64):
        figures = measure(make, partial(faiss_neighbours, searched), recall, 1e-9)
        if figures.accuracy >= LEAST_RECALL:
            break
    return figures


def part_of_peer_search(points, _):
    """It compares each query with every point, so a tenth of the queries takes a tenth the time."""
    return NearestNeighbors(n_neighbors=NEIGHBOURS + 1).fit(points).kneighbors(points[::_PART])


def unjudged(*_):
    return 0


def our_clusters(points, _):
    return analyze(points).labels


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="neighbours, clusters, growth (default: all)")
    parts = parser.parse_args().parts or ("neighbours", "clusters", "growth")
    cases = {f"{n:,} × {d}": partial(sheet, n, d) for n, d in SHAPES.values()}
    if "neighbours" in parts:
        print_heading("Neighbours", "lapviz", "peak", "recall", "faiss", "peak", "recall")
        for name, make in cases.items():
            peer = best_of_faiss(make) if find_spec("faiss") else "– | – | –"
            print_row(name, measure(make, our_neighbours, recall, 8), peer)
    if "clusters" in parts:
        print_heading("Clusters", "lapviz", "peak", "ARI", "scikit-learn's search", "ratio")
        for name, make in cases.items():
            ours = measure(make, our_clusters, agreement, 12)
            peer = _PART * measure(make, part_of_peer_search, unjudged, 1e-9).seconds
            print_row(name, ours, f"{peer:.1f} s", f"{peer / ours.seconds:.1f}×")
    if "growth" in parts:
        print_heading("Clusters", "lapviz", "peak", "ARI")
        for nodes, dimensions in GROWTH.values():
            figures = measure(partial(sheet, nodes, dimensions), our_clusters, agreement, 5)
            print_row(f"{nodes:,} × {dimensions}", figures)


if __name__ == "__main__":
    main()
