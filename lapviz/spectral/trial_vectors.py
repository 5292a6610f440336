"""Trial values y on the nodes, held to the constraints under which the second eigenvector is best.

With M = I (ordinary) or D (generalized) those are 1ᵀMy = 0 and yᵀMy = 1.
"""

import math

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.spectral.graph.laplacian import degrees, edge_sources, masses

# Less than this share of a vector, left after a projection, is rounding.
_NOTHING = 1e-10
# A pull stops just short of levelling all the other nodes, so that it can be taken back.
_WIDEST_TURN = math.pi / 2 - 1e-4


class Trials:
    """For a graph of at least two nodes."""

    def __init__(self, weights: Sparse, constraint: str) -> None:
        self._weights, self._degrees = weights, degrees(weights)
        self.mass = masses(self._degrees, constraint)
        self._constant = np.full(len(self.mass), 1 / math.sqrt(self.mass.sum()))
        sources = edge_sources(weights)
        once = sources < weights.indices
        self.sources: Ints = sources[once].astype(np.intp)
        self.targets: Ints = weights.indices[once].astype(np.intp)
        self._roots: Floats = np.sqrt(weights.data[once])
        self.ceiling = 2 * float((self._degrees / self.mass).max())  # no cost is higher
        self.level = float(self._constant[0])  # the root mean square of any allowed values
        self.farthest = math.sqrt(1 / float(self.mass.min()) - 1 / float(self.mass.sum()))  # from 0

    def edge_costs(self, values: Floats) -> Floats:
        """(yᵢ − yⱼ)²Wᵢⱼ once for each edge, so that they add up to ½Σᵢⱼ = yᵀLy."""
        drops = values.take(self.sources)
        drops -= values.take(self.targets)
        drops *= self._roots
        return np.square(drops, out=drops)

    def cost(self, values: Floats) -> float:
        return float(self.edge_costs(values).sum())

    def project(self, values: Floats, *others: Floats) -> Floats | None:
        """Shifted and scaled to meet the constraints, and orthogonal to the allowed `others`.

        None if nothing is left, as of a constant.
        """
        peak = np.abs(values).max()
        if not 0 < peak < math.inf:
            return None
        values = values / peak * self.level
        before = self._inner(values, values)
        # The second pass removes the rounding of the first.
        for other in 2 * (self._constant, *others):
            values -= self._inner(values, other) * other
        after = self._inner(values, values)
        return values / math.sqrt(after) if after > _NOTHING**2 * before else None

    def random(self, seed: int) -> Floats:
        values = self.project(self._noise(seed))
        return self.random(seed + 1) if values is None else values

    def pull(self, values: Floats, grip: Floats, node: int, height: float) -> Floats:
        """Allowed values that put `node` at `height`, or as near as the constraints let it go.

        Each node follows it as far as its `grip` says, from 0 to 1. The rest shift and shrink.
        """
        along = self.project(grip)
        if along is None:
            return values
        rest = self.project((1 - grip) * values, along)
        if rest is None:
            rest = self.project((1 - grip) * self._noise(0), along)
        if rest is None:
            return along if height >= 0 else -along
        # Allowed values form a circle in the plane of these two, on which the node's is a sine.
        reach, phase = math.hypot(along[node], rest[node]), math.atan2(rest[node], along[node])
        turn = math.asin(min(max(height / max(reach, 1e-300), -1), 1)) - phase
        turn = min(max(turn, -_WIDEST_TURN), _WIDEST_TURN)
        return math.sin(turn) * along + math.cos(turn) * rest

    def descend(self, values: Floats, earlier: Floats | None = None) -> Floats:
        """The cheapest allowed mix of the values, their gradient and those of the step before."""
        basis = [values]
        slope = self.project(self._laplacian(values) / self.mass, values)
        # On a higher eigenvector the gradient vanishes, and any nudge leads down.
        for direction in (self._noise(1) if slope is None else slope, earlier):
            if direction is not None and (unit := self.project(direction, *basis)) is not None:
                basis.append(unit)
        rows = np.array(basis)
        mix = np.linalg.eigh(rows @ np.array([self._laplacian(row) for row in basis]).T)[1][:, 0]
        return np.asarray(math.copysign(1, mix[0]) * mix @ rows)

    def _laplacian(self, values: Floats) -> Floats:
        return np.asarray(self._degrees * values - self._weights @ values)

    def _inner(self, first: Floats, second: Floats) -> float:
        return float(np.einsum("i,i,i", first, self.mass, second))

    def _noise(self, seed: int) -> Floats:
        return np.random.default_rng(seed).standard_normal(len(self.mass))
