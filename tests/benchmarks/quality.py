"""Clustering quality beside scikit-learn's: python -m tests.benchmarks.quality

Public files are read from the folder that LAPVIZ_TEST_DATA names, if it is set.
"""

import os
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.cluster import KMeans, SpectralClustering
from sklearn.metrics import adjusted_rand_score

from lapviz import analyze, example, load
from lapviz.data.interpret.in_memory import as_dataset
from tests.benchmarks.shapes import SHAPES

TABLES = ("iris.data", "wine.data", "penguins.csv", "seeds_dataset.txt")
COLUMNS = ("default", "tuned", "scikit-learn", "k-means", "count right")
# Not those on which the defaults and the tuning were chosen; docs/quality.md has the exception.
SEEDS = range(100, 105)


def clustering_sets(folder):
    for path in sorted((folder / "clustering").glob("*.csv")):
        data = load(path, label="label")
        yield replace(
            data, name=path.stem, labels=np.where(data.labels == "noise", "", data.labels)
        )


def generated_sets(name):
    for seed in SEEDS:
        points, groups = SHAPES[name](np.random.default_rng(seed))
        yield replace(as_dataset(points), labels=np.where(groups < 0, "", groups.astype(str)))


def measure(data):
    """One figure for each of `COLUMNS`."""
    names, classes = data.classes
    count, known = len(names), classes >= 0
    default = analyze(data, clusters=count)
    tuned = analyze(data, clusters=count, tune=True)
    peers = (
        SpectralClustering(count, affinity="nearest_neighbors", random_state=0),
        KMeans(count, n_init=10, random_state=0),
    )
    with warnings.catch_warnings(action="ignore"):  # of disconnected graphs
        found = [peer.fit_predict(default.graph.features.points) for peer in peers]
    scores = [adjusted_rand_score(classes[known], labels[known]) for labels in found]
    return default.ari, tuned.ari, *scores, default.graph.count().best == count


def print_table(title, rows):
    """`rows` gives (name, datasets); each line is the mean over its datasets."""
    print(f"\n| {title} | {' | '.join(COLUMNS)} |\n|---|{'---:|' * len(COLUMNS)}")
    everything = []
    for name, datasets in rows:
        figures = [measure(data) for data in datasets]
        print_row(name, figures)
        everything += figures
    print_row("**mean**", everything)


def print_row(name, figures):
    *scores, right = np.sum(figures, axis=0)
    cells = [f"{score / len(figures):z.2f}" for score in scores]
    print(f"| {name} | {' | '.join(cells)} | {right:.0f}/{len(figures)} |", flush=True)


def main():
    tables = [replace(example("digits"), preset={})]
    if folder := os.environ.get("LAPVIZ_TEST_DATA"):
        print_table("Public shape", ((data.name, [data]) for data in clustering_sets(Path(folder))))
        tables += [load(Path(folder, "tables", name)) for name in TABLES]
    print_table("Table", ((data.name, [data]) for data in tables))
    print_table("Generated shape", ((name, generated_sets(name)) for name in SHAPES))


if __name__ == "__main__":
    main()
