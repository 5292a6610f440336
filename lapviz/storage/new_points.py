"""New points with the coordinates that a projection gives them, as CSV."""

import csv
import os

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.data.new_points import NewPoints
from lapviz.data.table.numerals import number_text
from lapviz.data.table.table import unique_headers
from lapviz.storage.atomic import replacing
from lapviz.storage.results import as_text


def write_new_points(path: str | os.PathLike[str], new: NewPoints, coordinates: Floats) -> None:
    """A coordinate too large to compute is left empty."""
    axes = [f"embedding_{axis + 1}" for axis in range(coordinates.shape[1])]
    headers = unique_headers([*new.features, "name", *axes])
    plain = all(map(str.isascii, (*headers, *new.names)))
    coordinates = np.where(np.isfinite(coordinates), coordinates, np.nan)
    with replacing(path, encoding="utf-8" if plain else "utf-8-sig") as stream:
        writer = csv.writer(stream)
        writer.writerow(map(as_text, headers))
        for index, (point, place) in enumerate(zip(new.points, coordinates, strict=True)):
            before, after = (map(number_text, part.tolist()) for part in (point, place))
            writer.writerow([*before, as_text(new.name_of(index)), *after])
