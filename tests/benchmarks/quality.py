"""Clustering quality beside the peers': python -m tests.benchmarks.quality [PART ...]

The parts are suite, networks, large, shapes and generated. Public files are read from the folder
that LAPVIZ_TEST_DATA names; without it, only the generated data is run.
"""

import os
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
from sklearn.cluster import HDBSCAN, KMeans, SpectralClustering
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

from lapviz import analyze, example, load
from tests.benchmarks import shapes
from tests.benchmarks.harness import print_table

TABLES = ("iris.data", "wine.data", "penguins.csv", "seeds_dataset.txt")
# No rule was shaped on these sets of the suite, or on these seeds of the generated shapes.
SET_ASIDE = (
    *("wingnut", "fuzzyx", "parabolic", "ring_noisy", "zigzag_outliers", "chameleon_t8_8k"),
    *("iris5", "a1", "a3", "s2", "s4", "ecoli", "ionosphere", "statlog", "yeast"),
)
SEEDS = range(100, 105)
HEADS = (
    *("Nothing given", "Count right", "HDBSCAN"),
    *("Count given", "Tuned", "scikit-learn", "k-means"),
)


def clustering_sets(folder):
    for path in sorted((folder / "clustering").glob("*.csv")):
        data = load(path, label="label")
        yield replace(
            data, name=path.stem, labels=np.where(data.labels == "noise", "", data.labels)
        )


def suite_sets(folder):
    """Each set's name, points and reference groupings, in which noise is −1."""
    for path in sorted((folder / "suite").glob("*/*.data.gz")):
        name = path.name.removesuffix(".data.gz")
        labels = sorted(path.parent.glob(f"{name}.labels*"))
        yield name, np.loadtxt(path), [np.loadtxt(each, dtype=int) - 1 for each in labels]


def score(groups, labels):
    return adjusted_rand_score(groups[groups >= 0], labels[groups >= 0])


def measure(data, references):
    """One figure for each of `HEADS`. With nothing given, the best reference grouping counts."""
    counts = [len(np.unique(groups[groups >= 0])) for groups in references]
    automatic = analyze(data)
    points = automatic.graph.features.points
    peers = (
        SpectralClustering(counts[0], affinity="nearest_neighbors", random_state=0),
        KMeans(counts[0], n_init=10, random_state=0),
    )
    with warnings.catch_warnings(action="ignore"):  # of disconnected graphs
        dense = HDBSCAN(min_cluster_size=15).fit_predict(points)
        given = [analyze(data, clusters=counts[0], tune=tune).labels for tune in (False, True)]
        given += [peer.fit_predict(points) for peer in peers]
    return (
        max(score(groups, automatic.labels) for groups in references),
        automatic.settings.clusters in counts,
        max(score(groups, dense) for groups in references),
        *(score(references[0], labels) for labels in given),
    )


def mean_row(name, figures):
    cells = [f"{figure:z.2f}" for figure in np.mean(figures, axis=0)]
    cells[1] = f"{np.mean(figures, axis=0)[1]:.0%}"
    return [f"{name} ({len(figures)})", *cells]


def suite_rows(folder):
    found = {name: measure(points, references) for name, points, references in suite_sets(folder)}
    yield mean_row("Suite", list(found.values()))
    yield mean_row("Its part set aside", [found[name] for name in SET_ASIDE])
    yield mean_row("The rest", [each for name, each in found.items() if name not in SET_ASIDE])


def shape_rows(folder):
    tables = [replace(example("digits"), preset={})]
    tables += [load(folder / "tables" / name) for name in TABLES]
    for name, sets in (("Shapes", clustering_sets(folder)), ("Tables", tables)):
        yield mean_row(name, [measure(data, [data.classes[1]]) for data in sets])


def generated_rows():
    made = (make(np.random.default_rng(seed)) for make in shapes.SHAPES.values() for seed in SEEDS)
    yield mean_row("Generated shapes", [measure(points, [groups]) for points, groups in made])


def large_rows():
    for make in (shapes.moons, shapes.rings):
        points, groups = make(np.random.default_rng(SEEDS[0]), 100_000, 0.1)
        tried = ({}, {"clusters": 2}, {"clusters": 2, "density": 0})
        found = [analyze(points, **chosen).labels for chosen in tried]
        yield [f"Noisy {make.__name__}", *(f"{score(groups, labels):z.2f}" for labels in found)]


def network_rows(folder):
    everything = []
    for path in sorted((folder / "networks").glob("*.gml.gz")):
        data = load(path, label="gt")
        names, groups = data.classes
        louvain = np.zeros(len(data), dtype=int)
        parts = nx.community.louvain_communities(nx.from_scipy_sparse_array(data.weights), seed=0)
        for number, part in enumerate(parts):
            louvain[list(part)] = number
        found = analyze(data).labels, louvain, analyze(data, clusters=len(names)).labels
        everything.append([adjusted_mutual_info_score(groups, labels) for labels in found])
        yield [path.name.removesuffix(".gml.gz"), *(f"{each:z.2f}" for each in everything[-1])]
    yield ["**Mean**", *(f"{each:z.2f}" for each in np.mean(everything, axis=0))]


def main(parts):
    folder = Path(os.environ["LAPVIZ_TEST_DATA"]) if "LAPVIZ_TEST_DATA" in os.environ else None
    makers = {"generated": generated_rows}
    if folder:
        makers = {
            "suite": lambda: suite_rows(folder),
            "shapes": lambda: shape_rows(folder),
        } | makers
    print_table(
        ["ARI", *HEADS], (row for part in makers if part in parts for row in makers[part]())
    )
    if "large" in parts:
        print_table(["ARI at 100,000", "Nothing given", "Count given", "Plain graph"], large_rows())
    if folder and "networks" in parts:
        print_table(["AMI", "Nothing given", "Louvain", "Count given"], network_rows(folder))


if __name__ == "__main__":
    main(sys.argv[1:] or ["suite", "networks", "large", "shapes", "generated"])
