"""The map between data coordinates and a plot's pixels."""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Bools, Floats

# left, right, bottom, top
Extent = tuple[float, float, float, float]


@dataclass(frozen=True)
class PixelTransform:
    """Pixels count from the plotting area's top left. Equal frames may share cached pictures."""

    extent: Extent
    width: float
    height: float
    density: float = 1.0  # device pixels per pixel

    @property
    def zoom(self) -> Floats:
        """Pixels per unit along x and y; the second is negative."""
        left, right, bottom, top = self.extent
        return np.array([self.width / (right - left), self.height / (bottom - top)])

    @property
    def device_size(self) -> tuple[int, int]:
        return max(1, round(self.width * self.density)), max(1, round(self.height * self.density))

    def to_pixels(self, points: Floats) -> Floats:
        pixels = np.empty(points.shape)
        # By columns: NumPy is slow to broadcast along an axis of two.
        for axis, (origin, zoom) in enumerate(zip(self.extent[::3], self.zoom, strict=True)):
            pixels[..., axis] = (points[..., axis] - origin) * zoom
        return pixels

    def to_columns(self, points: Floats) -> tuple[Floats, Floats]:
        """As `to_pixels`, with x and y apart: quicker for many points."""
        across, down = self.zoom
        return (points[:, 0] - self.extent[0]) * across, (points[:, 1] - self.extent[3]) * down

    def shows(self, x: Floats, y: Floats) -> Bools:
        """Which of these pixels lie in the plot."""
        return (x >= 0) & (x < self.width) & (y >= 0) & (y < self.height)

    def to_data(self, pixels: Floats) -> Floats:
        return np.asarray(pixels / self.zoom + (self.extent[0], self.extent[3]))


def tight_bounds(points: Floats) -> Extent:
    x, y = points.T
    return float(x.min()), float(x.max()), float(y.min()), float(y.max())


def bounds(points: Floats) -> Extent:
    """The smallest extent around the points, widened where it would have no size."""
    if not len(points):
        return (-1.5, 1.5, -1.0, 1.0)
    low, high = np.reshape(tight_bounds(points), (2, 2)).T
    size, magnitude = high - low, np.maximum(np.abs(low), np.abs(high))
    flat = size <= 1e-13 * magnitude
    spare = max(magnitude.max(), 1.0) if flat.all() else size.max() * 0.05
    margin = np.where(flat, np.maximum(spare, 1e-9 * magnitude), 0.0)
    (left, bottom), (right, top) = (low - margin).tolist(), (high + margin).tolist()
    return (left, right, bottom, top)


def contains(outer: Extent, inner: Extent) -> bool:
    return (
        outer[0] <= inner[0]
        and inner[1] <= outer[1]
        and outer[2] <= inner[2]
        and inner[3] <= outer[3]
    )
