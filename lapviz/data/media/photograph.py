"""One picture as data: a node for each pixel, whose features are its colour."""

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.data.media.pixels import (
    Pixels,
    fitted,
    flattened,
    opened,
    pixels_of,
    resized,
    upright_size,
)
from lapviz.data.model.dataset import Dataset, Photograph

MOST_NODES = 10_000  # so that a slider is answered within a fraction of a second
MOST_SHOWN = 4_000_000
# From linear sRGB to CIE XYZ as shares of the white point D65.
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
_TO_XYZ /= _TO_XYZ.sum(axis=1, keepdims=True)


def read_photograph(content: bytes, name: str, monitor: Monitor) -> Dataset:
    monitor.report("Decoding the picture")
    with opened(content) as image:
        size, animated = upright_size(image), getattr(image, "is_animated", False)
        # A camera's JPEG may carry a preview as a second frame.
        animated = animated and image.format != "MPO"
        shown = fitted(*size, MOST_SHOWN)
        image = flattened(image, min(shown))
        monitor.report("Scaling the picture")
        pixels = pixels_of(image, shown)
    message = "Only the first frame is used. Set kind to images for a node per frame."
    return from_pixels(pixels, name, size, (Notice("first-frame", message),) if animated else ())


def from_pixels(
    pixels: Pixels, name: str, size: tuple[int, int], notices: tuple[Notice, ...] = ()
) -> Dataset:
    """`pixels` is (height, width, 1 or 3), and `size` the width and height that it came in."""
    full = resized(pixels, fitted(*size, MOST_SHOWN))
    full = np.ascontiguousarray(np.broadcast_to(full, (*full.shape[:2], 3)))
    columns, rows = fitted(*size, MOST_NODES)
    ids = np.arange(rows * columns)
    said = [Notice("read-as", f"Read as a photograph of {size[0]:,} × {size[1]:,} pixels.")]
    if (columns, rows) != size:
        message = (
            f"The photograph was scaled down from {size[0]:,} × {size[1]:,} to {columns:,} × "
            f"{rows:,} pixels, one node each. Segments are drawn at full size."
        )
        said.append(Notice("scaled-down", message))
    return Dataset(
        name=name,
        kind="image",
        ids=ids,
        points=cielab(resized(full, (columns, rows)).reshape(-1, 3)),
        features=("lightness", "green to red", "blue to yellow"),
        layout=np.column_stack([ids % columns, rows - 1 - ids // columns]).astype(np.float64),
        photograph=Photograph(full, rows, columns),
        notices=(*said, *notices),
        preset={"graph": "epsilon", "kernel": "gaussian", "scale": "none"},
    )


def cielab(rgb: Pixels) -> Floats:
    """L*, a* and b* of (n, 3) sRGB colours. Distances there follow what the eye sees."""
    light = rgb / 255
    linear = np.where(light > 0.04045, ((light + 0.055) / 1.055) ** 2.4, light / 12.92)
    xyz = linear @ _TO_XYZ.T
    x, y, z = np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz), xyz * (29 / 6) ** 2 / 3 + 4 / 29).T
    # Rounded, so that a grey has no hue at all.
    lab: Floats = np.round(np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)]), 3) + 0.0
    return lab


def is_photograph(data: Dataset) -> bool:
    """False also for a graph that was made from one, and has since been edited by hand."""
    return data.photograph is not None and data.points is not None


def node_grid(data: Dataset) -> Ints:
    """(rows, columns) each pixel's place in the dataset, or −1 if it has been erased."""
    assert data.photograph is not None
    grid = np.full((data.photograph.rows, data.photograph.columns), -1)
    grid.flat[data.ids] = np.arange(len(data))
    return grid
