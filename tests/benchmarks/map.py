"""The map beside openTSNE with its defaults: python -m tests.benchmarks.map [POINTS ...]

Both are timed by the wall clock from the points to the finished map, so lapviz's time includes its
graph, spectrum and clusters. "Kept" is the share of each point's ten nearest in the data that are
among its ten nearest in the map. The peer needs `pip install openTSNE`.
"""

import sys
import time
from importlib.util import find_spec

import numpy as np
from sklearn.neighbors import NearestNeighbors

import lapviz

SIZES = (2_000, 70_000)
JUDGED = 2_000  # points


def curved_groups(size):
    """Ten groups on a curved sheet of 8 dimensions among 50, with noise."""
    rng = np.random.default_rng(0)
    hidden = 2 * rng.standard_normal((10, 8))[rng.integers(10, size=size)]
    hidden += rng.standard_normal((size, 8))
    return np.tanh(hidden @ rng.standard_normal((8, 50)) / 8) + 0.02 * rng.normal(size=(size, 50))


def nearest(points):
    search = NearestNeighbors(n_neighbors=11).fit(points)
    return search.kneighbors(points[:JUDGED], return_distance=False)[:, 1:]


def kept(points, places):
    return (nearest(points)[:, :, None] == nearest(places)[:, None, :]).any(axis=2).mean()


def ours(points):
    return lapviz.analyze(points, embedding="map", scale="none").embedding


def peer(points):
    from openTSNE import TSNE

    return np.asarray(TSNE(random_state=0).fit(points))


def main(sizes):
    methods = {"lapviz": ours, **({"openTSNE": peer} if find_spec("openTSNE") else {})}
    for method in methods.values():
        method(curved_groups(200))  # imports are not timed
    print("| Points | Method | Seconds | Processor seconds | Kept |\n|---|---|---|---|---|")
    for size in sizes:
        points = curved_groups(size)
        for name, method in methods.items():
            wall, processor = time.perf_counter(), time.process_time()
            places = method(points)
            times = f"{time.perf_counter() - wall:.2f} | {time.process_time() - processor:.2f}"
            print(f"| {size:,} | {name} | {times} | {kept(points, places):.3f} |", flush=True)


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or SIZES)
