"""The repulsion of t-SNE, which acts between all pairs of nodes.

With qᵢⱼ = 1 / (1 + |yᵢ − yⱼ|²), node i is pushed by Σⱼ qᵢⱼ² (yᵢ − yⱼ) / Z, where Z = Σᵢ≠ⱼ qᵢⱼ.
Places and forces are (dimensions, n), in single precision, which halves the time.
"""

from functools import lru_cache
from typing import TypeAlias

import numpy as np
import scipy  # which loads its FFT only on first use, after the window has opened
from numpy.typing import NDArray

Places: TypeAlias = NDArray[np.float32]

EXACT_NODES = 300
_GROUP = 128
_WIDEST_CELL = 0.75  # q falls to a half over a distance of 1
_FEWEST_CELLS, _MOST_CELLS = 32, 512
_LINE_CELLS = 4096
_SIZES_PER_OCTAVE = 4


def repulsion(places: Places, generator: np.random.Generator) -> Places:
    dimensions, nodes = places.shape
    if nodes <= EXACT_NODES:
        force, total = _within_groups(places[:, None])
        return np.asarray(force[:, 0] / total)
    if is_sampled(places):
        return _sampled(places, generator)
    return _on_mesh(places) if dimensions == 2 else _on_line(places[0])[None]


def is_sampled(places: Places) -> bool:
    """Whether the force is right only on average."""
    return len(places) > 2 and places.shape[1] > EXACT_NODES


def _within_groups(places: Places) -> tuple[Places, float]:
    """The exact sums for places (dimensions, groups, size), and Z over all groups."""
    q = np.ones((*places.shape[1:], places.shape[2]), dtype=np.float32)
    for axis in places:
        span = axis[:, :, None] - axis[:, None, :]
        q += np.square(span, out=span)
    np.reciprocal(q, out=q)
    np.einsum("gii->gi", q)[:] = 0
    total = float(q.sum())
    q *= q
    return places * q.sum(axis=2) - (q @ places.transpose(1, 2, 0)).transpose(2, 0, 1), total


def _sampled(places: Places, generator: np.random.Generator) -> Places:
    """A mesh is too dear in more dimensions, so nodes repel within random groups, new each step."""
    nodes = places.shape[1]
    groups = nodes // _GROUP
    chosen = generator.permutation(nodes)[: nodes // groups * groups].reshape(groups, -1)
    force, total = np.zeros_like(places), 0.0
    for some in np.array_split(chosen, groups // 8 + 1):  # that fit in the cache
        force[:, some], part = _within_groups(places[:, some])
        total += part
    return force / total


def _on_mesh(places: Places) -> Places:
    """Share each node among the corners of its cell, convolve by FFT, and read the force back."""
    places = places - places.min(axis=1, keepdims=True)
    span = max(float(places.max()), 1e-6)
    # Sizes come in steps, so that one transform of the kernels serves for many moves.
    pitch = min(_WIDEST_CELL, _rounded_up(span / (_FEWEST_CELLS - 2)))
    if span > pitch * (_MOST_CELLS - 2):
        pitch = _rounded_up(span / (_MOST_CELLS - 2))
    cells = scipy.fft.next_fast_len(int(_rounded_up(span / pitch + 2) + 0.5), real=True)
    (x, y), (row, column) = np.modf(places / np.float32(pitch))
    corners = (row * cells + column).astype(np.intp) + np.array([[0, 1, cells, cells + 1]]).T
    shares = np.array([(1 - x) * (1 - y), (1 - x) * y, x * (1 - y), x * y])
    counts = np.bincount(corners.ravel(), shares.ravel(), cells**2).astype(np.float32)
    # Padding to twice the size keeps the convolution from wrapping round.
    spectrum = scipy.fft.fft(
        scipy.fft.rfft(counts.reshape(cells, cells), 2 * cells), 2 * cells, axis=0
    )
    closeness, push, own = _kernels(cells, pitch)
    field = scipy.fft.irfft(scipy.fft.ifft(push * spectrum, axis=1, overwrite_x=True)[:, :cells])[
        ..., :cells
    ]
    force = np.array([(each.ravel()[corners] * shares).sum(axis=0) for each in field])
    # Parseval's theorem gives Z, but for what each node adds by meeting itself.
    astride = 2 * x * (1 - x), 2 * y * (1 - y)
    itself = np.einsum("ab,an,bn->", own, *([1 - each, each] for each in astride))
    total = float((closeness * np.abs(spectrum) ** 2).sum()) - float(itself)
    return np.asarray(force / max(total, 1.0))


def _on_line(places: Places) -> Places:
    """The same in one dimension, where nodes are crowded and cells are cheap."""
    pitch = max(float(np.ptp(places)), 1e-6) / (_LINE_CELLS - 2)
    x, cell = np.modf((places - places.min()) / pitch)
    ends, shares = cell.astype(np.intp) + np.array([[0], [1]]), np.array([1 - x, x])
    spectrum = scipy.fft.rfft(np.bincount(ends.ravel(), shares.ravel()), 2 * _LINE_CELLS)
    offsets = scipy.fft.fftfreq(2 * _LINE_CELLS, 1 / (2 * _LINE_CELLS)) * pitch
    q = 1 / (1 + offsets**2)
    closeness, push = (
        (scipy.fft.irfft(scipy.fft.rfft(kernel) * spectrum)[ends] * shares).sum(axis=0)
        for kernel in (q, q * q * offsets)
    )
    return np.asarray(push / max(closeness.sum() - len(places), 1.0), dtype=np.float32)


def _rounded_up(value: float) -> float:
    return float(2 ** (np.ceil(np.log2(value) * _SIZES_PER_OCTAVE) / _SIZES_PER_OCTAVE))


@lru_cache(maxsize=2)
def _kernels(cells: int, pitch: float) -> tuple[Places, NDArray[np.complex64], Places]:
    """The transforms of q, weighted for a sum over half a spectrum, and of q²y; and q in a cell."""
    steps = (scipy.fft.fftfreq(2 * cells, 1 / (2 * cells)) * pitch).astype(np.float32)
    offsets = np.array(np.meshgrid(steps, steps, indexing="ij"))
    q = 1 / (1 + (offsets**2).sum(axis=0))
    closeness = scipy.fft.rfft2(q).real / q.size
    closeness[:, 1:-1] *= 2
    # Sharing and reading back each blur the force, which this undoes for the longer waves.
    blur = (
        np.outer(np.sinc(scipy.fft.fftfreq(2 * cells)), np.sinc(scipy.fft.rfftfreq(2 * cells))) ** 2
    )
    push = (scipy.fft.rfft2(q * q * offsets) / blur**2).astype(np.complex64)
    return closeness, push, q[:2, :2]
