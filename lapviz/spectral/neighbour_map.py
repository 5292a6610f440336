"""The map: the eigenmap, with repulsion added until the nodes have room.

Edges pull and all pairs push, by the forces of t-SNE:

    Fᵢ = ρ Σⱼ pᵢⱼ qᵢⱼ (yⱼ − yᵢ) + Σⱼ qᵢⱼ² (yᵢ − yⱼ) / Z,    qᵢⱼ = 1 / (1 + |yᵢ − yⱼ|²).

The affinities p are the graph's own weights. The exaggeration ρ runs through a whole family
(Böhm, Berens and Kobak, "Attraction-Repulsion Spectrum in Neighbor Embeddings"): 1 is t-SNE, 4 is
like UMAP, and as ρ grows the picture tends to an eigenmap. The spread is 1/√ρ.

1. Start from each component's eigenmap.
2. Let the forces settle at the spreads ¼, ½, ¾ and 1 in turn. These are the stages.
3. For a spread between two stages, blend them.

A large graph takes each stage from a coarser graph's map, and then lets it settle a little.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.cancellable import run_cancellable
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.component_eigenmaps import embed_components_apart
from lapviz.spectral.counting.coarsening import coarsen
from lapviz.spectral.force_layout import CANCELLABLE_ENTRIES, thinned
from lapviz.spectral.graph.laplacian import components, degrees, edge_sources
from lapviz.spectral.solvers.repulsion import Places, is_sampled, repulsion

# Is given a function that returns the (n, dimensions) places so far, to call if it wants them.
Watcher = Callable[[Callable[[], Floats]], None]

STEPS = (40, 50, 50, 160)  # of each stage
STAGES = len(STEPS)
MOST_DIRECT = 5_000  # nodes; more start from a coarser graph
_COARSENING = 6
_MOST_ENTRIES = 400_000  # of a dense graph that is not thinned
_WORK = 120_000_000  # entries of W visited in one stage
_NODE_COST = 10  # in entries, for a graph with so few that repulsion takes the time
_FEWEST_STEPS = 3
_MOMENTUM, _LAST_STEPS = 0.88, 12
_LONGEST_STEP = 2.0
_LEAST_STIFFNESS = 0.05  # of a usual node's, so that one whose edges are all long takes no leap


class NeighbourMap:
    """One graph's maps at every spread. Stages are kept once found, which changes no result."""

    def __init__(self, weights: Sparse, dimensions: int = 2, seed: int = 0) -> None:
        self._weights, self._dimensions, self._seed = weights, dimensions, seed
        self._prepared: tuple[Sparse, Places | tuple[NeighbourMap, Ints]] | None = None
        self._stages: dict[int, Places] = {}

    def settle(self, spread: float, monitor: Monitor, watcher: Watcher | None = None) -> int:
        """Find the first stage at or above `spread`, and return its number."""
        stage = max(1, int(np.ceil(spread * STAGES)))
        self._stage(stage, monitor, watcher)
        return stage

    def at(
        self,
        spread: float,
        eigenmap: Floats | None = None,
        monitor: Monitor = UNWATCHED,
        watcher: Watcher | None = None,
    ) -> Floats:
        """(n, dimensions), centred and of unit size. Below the first stage it needs `eigenmap`."""
        stage = self.settle(spread, monitor, watcher)
        upper = _standard(self._stages[stage].T)
        if (short := stage - spread * STAGES) == 0:
            return upper
        if stage > 1:
            lower = _standard(self._stage(stage - 1, monitor, None).T)
        else:
            assert eigenmap is not None
            lower = _standard(eigenmap)
            lower *= np.where((lower * upper).sum(axis=0) < 0, -1, 1)
        return upper + short * (lower - upper)

    def _stage(self, stage: int, monitor: Monitor, watcher: Watcher | None) -> Places:
        if stage not in self._stages:
            generator = np.random.default_rng([self._seed, stage])
            pulls, start = self._start(stage, generator, monitor, watcher)
            cost = max(pulls.nnz, _NODE_COST * pulls.shape[0])
            steps = min(STEPS[stage - 1], max(_WORK // cost, _FEWEST_STEPS))
            forces = _Forces(pulls, (STAGES / stage) ** 2, generator)
            self._stages[stage] = forces.settle(start, steps, monitor, watcher)
        return self._stages[stage]

    def _start(
        self, stage: int, generator: np.random.Generator, monitor: Monitor, watcher: Watcher | None
    ) -> tuple[Sparse, Places]:
        """The affinities, and the places from which this stage settles."""
        if self._prepared is None:
            monitor.report("Starting the map")
            large = self._weights.nnz > CANCELLABLE_ENTRIES
            self._prepared = run_cancellable(self._prepare, monitor, when=large)
        pulls, origin = self._prepared
        if not isinstance(origin, tuple):
            return pulls, origin if stage == 1 else self._stage(stage - 1, monitor, watcher)
        coarser, group = origin
        of_members = watcher and partial(_watch_members, watcher, group)
        coarse = coarser._stage(stage, monitor, of_members)
        # Each node needs as much room as a group had.
        growth = (len(group) / coarse.shape[1]) ** (1 / max(2, self._dimensions))
        places = _jittered(coarse[:, group] * growth, generator)
        return pulls, _among_neighbours(places, pulls)

    def _prepare(self, monitor: Monitor) -> tuple[Sparse, "Places | tuple[NeighbourMap, Ints]"]:
        weights, generator = self._weights, np.random.default_rng(self._seed)
        nodes = weights.shape[0]
        if weights.nnz > _MOST_ENTRIES:
            weights = thinned(weights, components(weights, monitor)[0], generator, monitor)
        pulls = affinities(weights)
        if nodes > MOST_DIRECT:
            coarse = coarsen(pulls, max(MOST_DIRECT, nodes // _COARSENING), None, monitor)
            if MOST_DIRECT // 50 < len(coarse.sizes) < 0.9 * nodes:
                coarser = NeighbourMap(coarse.weights, self._dimensions, self._seed)
                return pulls.astype(np.float32), (coarser, coarse.group)
        vectors = tuple(range(1, self._dimensions + 1))
        start = embed_components_apart(weights, "generalized", vectors, monitor, by_rank=True)
        return pulls.astype(np.float32), _jittered(_standard(start).T, generator)


def affinities(weights: Sparse) -> Sparse:
    """p: each node shares one pull among its edges. It is symmetric, and sums to 1."""
    shares = sparse.csr_array(weights, copy=True)
    shares.data = shares.data / degrees(weights)[edge_sources(weights)]
    both = sparse.csr_array(shares + shares.T)
    both.data /= both.data.sum() or 1.0
    return both


class _Forces:
    def __init__(self, pulls: Sparse, exaggeration: float, generator: np.random.Generator) -> None:
        self._pulls, self._exaggeration, self._generator = pulls, exaggeration, generator
        self._springs = pulls.copy()
        self._counts, self._targets = np.diff(pulls.indptr), pulls.indices.astype(np.intp)
        self._floor = np.where(self._counts, _LEAST_STIFFNESS, 1).astype(np.float32)
        self._floor /= len(self._counts)

    def settle(
        self, places: Places, steps: int, monitor: Monitor, watcher: Watcher | None
    ) -> Places:
        if places.shape[1] < 2:
            return places
        velocity, noisy = np.zeros_like(places), is_sampled(places)
        with threads_for(0):
            for step in range(steps):
                monitor.report("Drawing the map", step / steps)
                move = self._move(places)
                if noisy:  # ever smaller moves average the noise away
                    move *= 0.3 * (1 - step / steps)
                momentum = _MOMENTUM if step < steps - _LAST_STEPS else 0.5
                velocity = momentum * velocity + move
                places = places + velocity
                if watcher:
                    watcher(partial(_standard, places.T))
        return places

    def _move(self, places: Places) -> Places:
        """Newton's step for each node alone: the force on it over the stiffness of its edges."""
        inverse_q = np.ones(self._pulls.nnz, dtype=np.float32)
        for axis in places:
            span = np.repeat(axis, self._counts) - axis.take(self._targets)
            inverse_q += np.square(span, out=span)
        self._springs.data = self._pulls.data / inverse_q
        stiffness = self._springs @ np.ones_like(places[0])
        pull = np.array([self._springs @ axis for axis in places]) - stiffness * places
        move = pull + repulsion(places, self._generator) / self._exaggeration
        move /= stiffness + self._floor
        length = np.sqrt((move * move).sum(axis=0))
        return np.asarray(move * (_LONGEST_STEP / np.maximum(length, _LONGEST_STEP)))


def _among_neighbours(places: Places, pulls: Sparse) -> Places:
    """Draw each node towards its neighbours, which parts the members of a group in order."""
    total = pulls @ np.ones_like(places[0])
    for _ in range(3):
        towards = np.array([pulls @ axis for axis in places]) - total * places
        places = places + 0.7 * towards / np.maximum(total, 1e-30)
    return places


def _watch_members(watcher: Watcher, group: Ints, places: Callable[[], Floats]) -> None:
    watcher(lambda: places()[group])


def _jittered(places: Floats | Places, generator: np.random.Generator) -> Places:
    """Nodes with the same neighbours would otherwise never part."""
    return np.ascontiguousarray(places + 0.02 * generator.standard_normal(places.shape), np.float32)


def _standard(points: Floats | Places) -> Floats:
    centred = np.ascontiguousarray(points, dtype=np.float64)
    centred = centred - centred.mean(axis=0)
    centred /= np.abs(centred).max() or 1.0
    return np.asarray(centred / (np.sqrt((centred**2).sum() / len(centred)) or 1.0))
