"""Neighbours, and points to clusters, beside scikit-learn: python -m tests.benchmarks.pipeline

Each contender runs in a fresh process, so that the peak memory is its own; that includes the
interpreter and the data. Times are medians by the wall clock, with imports left out.
"""

import argparse
import multiprocessing
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import SpectralClustering
from sklearn.datasets import make_blobs, make_moons, make_swiss_roll
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors

from lapviz import analyze
from lapviz.spectral.neighbours.metrics import PointSpace
from lapviz.spectral.neighbours.nearest import nearest_neighbours
from tests.benchmarks.eigenpairs import timed

NEIGHBOURS = 10
BANDS = 4


def roll(nodes):
    """The groups are bands of equal length along the roll."""
    points, angles = make_swiss_roll(nodes, random_state=0)
    along = angles**2 - (1.5 * np.pi) ** 2
    return points, (along / along.max() * BANDS).astype(int).clip(max=BANDS - 1)


def banded_roll(nodes):
    """Nine in ten points near each border between bands are left out, so there are clusters."""
    points, angles = make_swiss_roll(2 * nodes, random_state=0)
    along = (angles - 1.5 * np.pi) / (3 * np.pi) * BANDS
    near_border = np.abs(along - along.round().clip(1, BANDS - 1)) < 0.05
    kept = np.flatnonzero(~near_border | (np.arange(len(along)) % 10 == 0))[:nodes]
    return points[kept], along[kept].astype(int)


def blobs(nodes, dimensions, box):
    return make_blobs(nodes, dimensions, centers=5, center_box=(-box, box), random_state=0)


def cloud(nodes, dimensions):
    return np.random.default_rng(0).standard_normal((nodes, dimensions)), None


def our_neighbours(points, _):
    return nearest_neighbours(PointSpace(points), NEIGHBOURS).indices


def peer_neighbours(points, _):
    return NearestNeighbors(n_neighbors=NEIGHBOURS).fit(points).kneighbors()[1]


def recall(points, _, found):
    """Against a plain sort of all the distances from 500 of the points."""
    rows = np.arange(0, len(points), len(points) // 500)
    true = (np.argsort(cdist(points[[row]], points)[0])[1 : NEIGHBOURS + 1] for row in rows)
    return np.mean([np.isin(near, found[row]) for row, near in zip(rows, true, strict=True)])


def our_clusters(points, groups):
    return analyze(points, clusters=int(groups.max()) + 1).labels


def peer_clusters(points, groups):
    peer = SpectralClustering(int(groups.max()) + 1, affinity="nearest_neighbors", random_state=0)
    with warnings.catch_warnings(action="ignore"):  # of disconnected graphs
        return peer.fit_predict(points)


def agreement(_, groups, labels):
    return adjusted_rand_score(groups, labels)


NEIGHBOUR_CASES = {
    "blobs-50d": partial(blobs, 50_000, 50, 10),
    "cloud-50d": partial(cloud, 50_000, 50),
}
CLUSTER_CASES = {
    "moons-20k": partial(make_moons, 20_000, noise=0.08, random_state=0),
    "blobs-20k": partial(blobs, 20_000, 3, 10),
    "bands-20k": partial(banded_roll, 20_000),
    "moons-100k": partial(make_moons, 100_000, noise=0.08, random_state=0),
    "bands-100k": partial(banded_roll, 100_000),
}
GROWTH_CASES = {"roll-100k": partial(roll, 100_000), "roll-1m": partial(roll, 1_000_000)}


class Figures(NamedTuple):
    seconds: float
    megabytes: float
    accuracy: float

    def __str__(self):
        return f"{self.seconds:.2f} s | {self.megabytes:,.0f} MB | {self.accuracy:.3f}"


def peak_megabytes():
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def run(make, work, judge, patience):
    points, groups = make()
    work(points[:500], None if groups is None else groups[:500])  # loads what is imported late
    seconds, found = timed(partial(work, points, groups), patience)
    return Figures(seconds, peak_megabytes(), judge(points, groups, found))


def measure(*job):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(run, *job).result()


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_heading(*titles):
    print()
    print_row(*titles)
    print(f"|---|{'---:|' * (len(titles) - 1)}")


def compare(title, cases, ours, theirs, judge, score, patience):
    if cases:
        print_heading(title, "lapviz", "peak", score, "scikit-learn", "peak", score, "ratio")
    for name, make in cases.items():
        first, second = (measure(make, work, judge, patience) for work in (ours, theirs))
        print_row(name, first, second, f"{second.seconds / first.seconds:.1f}×")


def show_growth(cases, patience):
    if cases:
        print_heading("Points → clusters", "lapviz", "peak", "ARI with equal bands", "growth")
    first = None
    for name, make in cases.items():
        figures = measure(make, our_clusters, agreement, patience)
        first = first or figures
        print_row(name, figures, f"{figures.seconds / first.seconds:.1f}×")


def main():
    tables = {"neighbours": NEIGHBOUR_CASES, "clusters": CLUSTER_CASES, "growth": GROWTH_CASES}
    names = [*tables, *(name for cases in tables.values() for name in cases)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=names, default=list(tables))
    parser.add_argument(
        "--patience", type=float, default=8, help="seconds after which no further run begins"
    )
    arguments = parser.parse_args()
    neighbours, clusters, growth = (
        {name: make for name, make in cases.items() if {table, name} & set(arguments.cases)}
        for table, cases in tables.items()
    )
    patience = max(arguments.patience, 1e-9)
    title = f"{NEIGHBOURS} neighbours of 50,000"
    compare(title, neighbours, our_neighbours, peer_neighbours, recall, "recall", patience)
    compare("Points → clusters", clusters, our_clusters, peer_clusters, agreement, "ARI", patience)
    show_growth(growth, 5 * patience)


if __name__ == "__main__":
    main()
