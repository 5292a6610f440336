"""The lowest positive eigenpairs of one connected graph, by whichever method suits its shape."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.cancellable import run_cancellable
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import degrees
from lapviz.spectral.solvers.eigen.lanczos import OutOfSteps, lanczos, polynomial_transform
from lapviz.spectral.solvers.eigen.lobpcg import ITERATIONS, diagonal_lobpcg, multilevel_lobpcg
from lapviz.spectral.solvers.eigen.low_degree_nodes import unscaled_vectors
from lapviz.spectral.solvers.eigen.transforms import shift_invert
from lapviz.spectral.solvers.linalg.cholesky import (
    AFFORDABLE,
    Structure,
    band_cholesky,
    factorize,
    just_below_second,
    structure,
)
from lapviz.spectral.solvers.linalg.sparse_chunks import edge_blocks, ranks, subgraph
from lapviz.spectral.solvers.linalg.symmetric_form import (
    RESOLUTION,
    Matrix,
    Pairs,
    Solution,
    residuals,
    symmetric_laplacian,
    tolerance,
)

Method: TypeAlias = Callable[[Matrix, Floats, int, Monitor], Pairs | Solution]

DENSE_NODES = 180
DENSE_FALLBACK_NODES = 2500
PROMPT_DENSE_NODES = 500
# Above this size, numbering neighbours close together pays for itself in cache hits.
REORDER_NODES = 10_000
# Above this cost, a sparse factorisation is slow, and has to be left behind on Cancel.
PROMPT = 1.2e8
# A graph this many edges long has eigenvalues that only a factorisation resolves.
LONG = 4000
# With degrees below this share of the largest, polynomials are too slow on all but small graphs.
UNEVEN, UNEVEN_ENTRIES = 0.04, 100_000
# A graph less deep than this gains nothing from coarser ones.
THICK = 5

# The cost of each method, in the unit of `cholesky.Structure`.
SOLVES_PER_PAIR, FURTHER_SOLVES = 3, 30  # of shift-invert Lanczos
# LOBPCG sets up, then makes passes over a block of vectors a little wider than is wanted.
MULTIGRID_SETUP, BLOCK_PASSES, SPARE_VECTORS, BLOCK_WORK_PER_NODE = 3e7, 6, 4, 100
LEAST_ITERATIONS = 20  # and as many again for each time that a factorisation is as dear
# Polynomial Lanczos takes steps, each of a number of products that grows with the graph's depth.
FURTHER_STEPS, STEPS_PER_PAIR, PRODUCTS_PER_DEPTH, FURTHER_PRODUCTS = 8, 0.5, 3, 20
PRODUCT_WORK_PER_NODE = 10
# A factorisation is sure to work, so it may cost this many times as much as LOBPCG: more on a
# crowded graph, one with over CROWDED entries in a row.
PREFERENCE, CROWDED_PREFERENCE, CROWDED = 2, 6, 200
DIAGONAL_ADVANTAGE = 4  # by which LOBPCG without multigrid must promise to win
SHIFT_SEARCH = 5 * PROMPT  # the dearest factorisation that is repeated to find a shift
MOST_STEPS, MOST_STEPS_PER_PAIR = 500, 50  # of shift-invert Lanczos


def connected_pairs(weights: Sparse, mass: Floats, wanted: int, monitor: Monitor) -> Pairs:
    """The `wanted` < n lowest pairs of Lx = λMx after the constant one, with xᵀMx = 1."""
    degree = degrees(weights)
    scale = float((degree / mass).max())
    matrix = symmetric_laplacian(weights, degree, mass, monitor)
    null = np.sqrt(mass) / np.sqrt(mass.sum())
    if len(mass) <= max(DENSE_NODES, 6 * wanted):
        pairs, errors = first_to_converge([direct], matrix, null, wanted, monitor)
    else:
        pairs, errors = iterate(matrix, null, wanted, monitor)
    vectors = unscaled_vectors(weights, mass, scale, pairs, errors, monitor)
    values = pairs.values * scale
    for index in np.flatnonzero(pairs.values < 1e3 * RESOLUTION):
        values[index] = dirichlet_energy(weights, vectors[:, index], monitor)
    return Pairs(values, vectors).lowest(wanted)


def iterate(matrix: Matrix, null: Floats, wanted: int, monitor: Monitor) -> Solution:
    shape = structure(matrix, monitor)
    plan = methods(shape, wanted)
    follow = partial(follow_plan, plan, shape, matrix, null, wanted)
    return run_cancellable(follow, monitor, when=not shape.dense and shape.factorize > PROMPT)


def follow_plan(
    plan: list[Method],
    shape: Structure,
    matrix: Matrix,
    null: Floats,
    wanted: int,
    monitor: Monitor,
) -> Solution:
    if len(null) <= REORDER_NODES or shape.banded or not sparse.issparse(matrix):
        return first_to_converge(plan, matrix, null, wanted, monitor)
    matrix = subgraph(matrix, shape.order, monitor)
    pairs, errors = first_to_converge(plan, matrix, null[shape.order], wanted, monitor)
    return Solution(Pairs(pairs.values, pairs.vectors.take(ranks(shape.order), axis=0)), errors)


def methods(shape: Structure, wanted: int) -> list[Method]:
    """What to try, in order. Factorising wins on thin graphs, and polynomials on thick ones."""
    n = len(shape.order)
    inverse = partial(
        inverse_lanczos, dense=shape.dense, band=shape.order if shape.banded else None
    )
    factoring = shape.factorize + (SOLVES_PER_PAIR * wanted + FURTHER_SOLVES) * shape.solve
    one_pass = (wanted + SPARE_VECTORS) * (2 * shape.multiply + BLOCK_WORK_PER_NODE * n)
    cycling = BLOCK_PASSES * one_pass + MULTIGRID_SETUP
    preference = CROWDED_PREFERENCE if shape.multiply > CROWDED * n else PREFERENCE
    prompt = shape.dense or shape.banded or shape.factorize <= PROMPT or shape.depth >= LONG
    shifted = [shifted_lanczos] if not shape.dense and shape.factorize <= SHIFT_SEARCH else []
    fallbacks: list[Method]
    if n <= DENSE_FALLBACK_NODES:
        cost, fallbacks = factoring, [inverse, direct]
    elif shape.factorize > AFFORDABLE:
        cost, fallbacks = cycling, [multilevel_lobpcg]
    elif prompt and factoring < preference * cycling:
        cost, fallbacks = factoring, [inverse, *shifted, multilevel_lobpcg]
    else:
        # `cycling` pays for about 10 iterations. One that stalls gives way to the factorisation.
        iterations = int(min(ITERATIONS, LEAST_ITERATIONS + LEAST_ITERATIONS * factoring / cycling))
        impatient = partial(multilevel_lobpcg, iterations=iterations)
        cost, fallbacks = cycling, [impatient, inverse, *shifted]
        if iterations < ITERATIONS:
            fallbacks.append(multilevel_lobpcg)
    # The eigenvalues wanted lie below the least entries of the diagonal, whose largest is 1.
    if shape.multiply > UNEVEN_ENTRIES and np.count_nonzero(shape.diagonal < UNEVEN) > wanted:
        plain = shape.depth < THICK and DIAGONAL_ADVANTAGE * cycling < factoring
        return [diagonal_lobpcg, *fallbacks] if plain else fallbacks
    products_per_step = PRODUCTS_PER_DEPTH * shape.depth + FURTHER_PRODUCTS
    products = (FURTHER_STEPS + STEPS_PER_PAIR * wanted) * products_per_step
    if products * (shape.multiply + PRODUCT_WORK_PER_NODE * n) >= cost:
        return fallbacks
    # Its cost can't be foreseen, so it may spend about twice what the next method would.
    steps = int(max(3 * products, 2 * cost / shape.multiply))
    return [partial(polynomial_lanczos, steps=steps), *fallbacks]


def first_to_converge(
    plan: list[Method], matrix: Matrix, null: Floats, wanted: int, monitor: Monitor
) -> Solution:
    """Each plan has a method that returns its best rather than fail."""
    for method in plan:
        try:
            found = method(matrix, null, wanted, monitor)
        except OutOfSteps:
            continue
        if isinstance(found, Pairs):
            found = Solution(found, residuals(matrix, found, monitor))
        solution = found
        if (solution.errors <= tolerance(solution.pairs.values)).all():
            break
    return solution


def direct(matrix: Matrix, null: Floats, wanted: int, monitor: Monitor) -> Pairs:
    """All pairs at once. The null vector is first moved to −1, clear of any near-zero ones."""
    array = matrix.toarray() if sparse.issparse(matrix) else matrix
    monitor.check()
    # NumPy's eigh releases the GIL; SciPy's does not.
    array = array - np.outer(null, null)
    long = len(array) > PROMPT_DENSE_NODES
    values, vectors = run_cancellable(lambda _: np.linalg.eigh(array), monitor, when=long)
    return Pairs(values[1 : wanted + 1], vectors[:, 1 : wanted + 1])


def inverse_lanczos(
    matrix: Matrix,
    null: Floats,
    wanted: int,
    monitor: Monitor,
    *,
    dense: bool,
    band: Ints | None = None,
) -> Solution:
    """The shift is just large enough to keep A definite despite rounding."""
    if band is None:
        solve = factorize(matrix, RESOLUTION, dense=dense, monitor=monitor)
    else:
        solve = band_cholesky(matrix, RESOLUTION, band)
    transform = shift_invert(solve, RESOLUTION)
    return lanczos(
        matrix, null, wanted, transform, MOST_STEPS + MOST_STEPS_PER_PAIR * wanted, monitor
    )


def shifted_lanczos(matrix: Matrix, null: Floats, wanted: int, monitor: Monitor) -> Solution:
    """For eigenvalues that crowd together far from 0, as when a hub is joined to every node."""
    shift = -just_below_second(matrix, monitor)
    transform = shift_invert(factorize(matrix, shift, dense=False, monitor=monitor), shift)
    return lanczos(
        matrix, null, wanted, transform, MOST_STEPS + MOST_STEPS_PER_PAIR * wanted, monitor
    )


def polynomial_lanczos(
    matrix: Matrix, null: Floats, wanted: int, monitor: Monitor, *, steps: int
) -> Solution:
    transform = polynomial_transform(matrix, null, wanted, monitor)
    return lanczos(matrix, null, wanted, transform, steps, monitor)


def dirichlet_energy(weights: Sparse, vector: Floats, monitor: Monitor) -> float:
    """xᵀLx = ½ Σ Wᵢⱼ(xᵢ − xⱼ)², which rounding can't make negative."""
    return 0.5 * sum(
        float(np.square(np.sqrt(weight) * (vector[source] - vector[target])).sum())
        for source, target, weight in edge_blocks(weights, monitor)
    )
