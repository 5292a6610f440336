"""The result table: the input's rows, with cluster and embedding columns added."""

import csv
import os

from lapviz.data.dataset import Dataset
from lapviz.spectral.arrays import Floats, Ints
from lapviz.storage.atomic import replacing


def write_results(
    path: str | os.PathLike[str], data: Dataset, labels: Ints, embedding: Floats
) -> None:
    added = [f"embedding_{index + 1}" for index in range(embedding.shape[1])]
    with replacing(path) as stream:
        writer = csv.writer(stream)
        writer.writerow([*data.features, "cluster", *added])
        for node in range(len(data)):
            point = [] if data.points is None else data.points[node].tolist()
            writer.writerow([*point, int(labels[node]), *embedding[node].tolist()])
