"""Springs that pull with d² and charges that repel with 1/d (Fruchterman and Reingold)."""

from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import edge_sources

# (graphs, nodes) points of the plane as x + iy: one row for each of several graphs of one size.
Places: TypeAlias = NDArray[np.complex128]

EXACT_NODES = 250
MOST_STEPS, FEWEST_STEPS = 200, 10
# Edges and pairs visited over all steps.
WORK = 40_000_000
MOMENTUM = 0.85


def affordable_steps(springs: Sparse, sizes: Ints) -> int:
    """How many steps a graph with components of these sizes gets."""
    pairs = np.where(sizes <= EXACT_NODES, sizes.astype(float) ** 2, 30_000 + 10 * sizes)
    return int(np.clip(WORK / (1 + springs.nnz + pairs.sum()), FEWEST_STEPS, MOST_STEPS))


def relax(places: Places, springs: Sparse, steps: int, monitor: Monitor) -> Places:
    """Move towards the balance of forces, in steps whose greatest length shrinks to nothing."""
    size = places.shape[1]
    sources, targets, starts = edge_sources(springs), springs.indices, springs.indptr[:-1]
    repulsion = exact_repulsion if size <= EXACT_NODES else mesh_repulsion
    places = places * balancing_scale(places, springs)[:, None]
    velocity = np.zeros_like(places)
    for heat in np.linspace(1, 0.02, steps):
        monitor.check()
        spans = places.ravel()[targets] - places.ravel()[sources]
        tension = springs.data * np.abs(spans)
        force = np.add.reduceat(tension * spans, starts).reshape(places.shape) + repulsion(places)
        # Newton's step for each node alone.
        resistance = 2 * np.add.reduceat(tension, starts).reshape(places.shape) + 1
        velocity = MOMENTUM * velocity + force / resistance
        limit = 0.2 * heat**2 * places.std(axis=1, keepdims=True)
        velocity *= limit / np.maximum(np.abs(velocity), limit)
        places = places + velocity
    return places


def balancing_scale(places: Places, springs: Sparse) -> Floats:
    """At rest, Σ stiffness·d³ over the edges equals the number of pairs of nodes."""
    size, sources = places.shape[1], edge_sources(springs)
    cubes = springs.data * np.abs(places.ravel()[springs.indices] - places.ravel()[sources]) ** 3
    return np.asarray(np.cbrt(size * (size - 1) / np.bincount(sources // size, cubes)))


def exact_repulsion(places: Places) -> Places:
    """Σⱼ (zᵢ − zⱼ)/|zᵢ − zⱼ|² within each row."""
    force = np.empty_like(places)
    rows = max(1, 100_000 // places.shape[1] ** 2)
    for first in range(0, len(places), rows):
        some = places[first : first + rows]
        x, y = (part[:, :, None] - part[:, None, :] for part in (some.real, some.imag))
        inverse = 1 / (x * x + y * y + 1e-4)
        push_x, push_y = (np.einsum("gij,gij->gi", part, inverse) for part in (x, y))
        force[first : first + rows] = push_x + 1j * push_y
    return force


def mesh_repulsion(places: Places) -> Places:
    """The same sum, by spreading the charges on a grid and convolving."""
    cells = 64 if places.shape[1] < 1000 else 128
    force = np.empty_like(places)
    for row, points in enumerate(places):
        points = points - complex(points.real.min(), points.imag.min())
        pitch = max(points.real.max(), points.imag.max()) / (cells - 1.5)
        x, column = np.modf(points.real / pitch)
        y, line = np.modf(points.imag / pitch)
        corners = (line * cells + column).astype(np.intp) + np.array([[0, 1, cells, cells + 1]]).T
        shares = np.array([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y])
        charge = np.bincount(corners.ravel(), shares.ravel(), cells**2).reshape(cells, cells)
        # Padding to twice the size keeps the convolution from wrapping round.
        field = np.fft.ifft2(np.fft.fft2(charge, (2 * cells, 2 * cells)) * field_spectrum(cells))
        force[row] = (field[:cells, :cells].ravel()[corners] * shares).sum(axis=0) / pitch
    return force


@cache
def field_spectrum(cells: int) -> Places:
    """The Fourier transform of the field z/|z|² of one charge."""
    steps = np.fft.fftfreq(2 * cells, 1 / (2 * cells))
    offsets = steps + 1j * steps[:, None]
    return np.fft.fft2(offsets / np.maximum(np.abs(offsets) ** 2, 1))
