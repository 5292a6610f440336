"""Eigenpairs and heat beside scikit-learn and SciPy: python -m tests.benchmarks.eigenpairs

Times are medians by the wall clock. The error is the largest relative error of the positive
eigenvalues, taken as each solver's Rayleigh quotients, against ARPACK at full precision.
"""

import argparse
import threading
import time
import warnings
from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh, expm_multiply
from sklearn.datasets import load_digits, make_blobs, make_moons, make_swiss_roll
from sklearn.manifold import spectral_embedding
from sklearn.neighbors import kneighbors_graph

from lapviz.spectral.eigenpairs import spectrum
from lapviz.spectral.heat import diffuse
from lapviz.spectral.laplacian import components, degrees, laplacian, masses


def swiss_roll(n):
    return make_swiss_roll(n, random_state=0)[0]


def blobs(n):
    """Close enough together for the graph to be connected, which scikit-learn needs."""
    return make_blobs(n, 50, centers=5, center_box=(-0.9, 0.9), random_state=0)[0]


POINTS = {
    "moons-1k": lambda: make_moons(1000, noise=0.15, random_state=0)[0],
    "roll-2k": partial(swiss_roll, 2000),
    "roll-20k": partial(swiss_roll, 20_000),
    "roll-100k": partial(swiss_roll, 100_000),
    "cube-30k": lambda: np.random.default_rng(0).random((30_000, 3)),
    "digits": lambda: load_digits().data,
    "blobs-5k": partial(blobs, 5000),
    "blobs-50k": partial(blobs, 50_000),
    "roll-1m": partial(swiss_roll, 1_000_000),
}
ON_REQUEST = ("blobs-50k", "roll-1m")
# scikit-learn's default solver factorises, which on these takes hours or all the memory.
PEERS = {"blobs-50k": ("lobpcg", "amg"), "roll-1m": ("amg",)}


def ten_neighbour_graph(points):
    chosen = kneighbors_graph(points, 10)
    either = chosen.maximum(chosen.T).tocsr()
    # scikit-learn takes only 32-bit indices.
    pattern = either.indices.astype(np.int32), either.indptr.astype(np.int32)
    return sparse.csr_array((either.data, *pattern), shape=either.shape)


def timed(work, patience=3.0):
    """The median seconds of up to 15 runs, or of as many as begin within `patience`; the result."""
    seconds = []
    while len(seconds) < 15 and sum(seconds) < patience:
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return float(np.median(seconds)), result


def longest_stall(work):
    """The longest that this thread waits for its turn while another does the work."""
    worker, longest = threading.Thread(target=work), 0.0
    worker.start()
    while worker.is_alive():
        began = time.perf_counter()
        time.sleep(0.001)
        longest = max(longest, time.perf_counter() - began)
    return longest


def reference_values(weights, mass, count, *, thin):
    scaling = sparse.diags_array(mass**-0.5)
    matrix = (scaling @ laplacian(weights) @ scaling).tocsc()
    options = {"sigma": -1e-8} if thin else {"which": "SA", "ncv": 80}
    start = np.random.default_rng(0).standard_normal(len(mass))
    return np.sort(eigsh(matrix, count, v0=start, return_eigenvectors=False, **options))


def eigenvalue_error(weights, mass, vectors, reference):
    quotients = (vectors * (laplacian(weights) @ vectors)).sum(axis=0) / (mass @ vectors**2)
    zeros = len(components(weights)[1])
    return np.abs(np.sort(quotients)[zeros:] / reference[zeros:] - 1).max()


def peer_vectors(weights, count, constraint, solver):
    with warnings.catch_warnings(action="ignore"):
        return spectral_embedding(
            weights,
            n_components=count,
            eigen_solver=solver,
            norm_laplacian=constraint == "generalized",
            drop_first=False,
            random_state=0,
        )


def compare_eigenpairs(name, weights, count, constraint, peers):
    mass = masses(degrees(weights), constraint)
    reference = reference_values(weights, mass, count, thin=name.startswith(("roll", "moons")))
    error = partial(eigenvalue_error, weights, mass, reference=reference)
    ours = partial(spectrum, weights, count, constraint)
    seconds, result = timed(ours)
    print(
        f"{name:10} {constraint:12} {'lapviz':20} {seconds:8.3f} s   error "
        f"{error(result.vectors):7.0e}   other threads wait up to {longest_stall(ours):.3f} s",
        flush=True,
    )
    for solver in peers:
        theirs, vectors = timed(partial(peer_vectors, weights, count, constraint, solver))
        print(
            f"{'':23} {'scikit-learn ' + solver:20} {theirs:8.3f} s   error "
            f"{error(vectors):7.0e}   {theirs / seconds:.1f} times as long",
            flush=True,
        )


def compare_heat(name, weights):
    initial = np.random.default_rng(0).random(weights.shape[0])
    set_up, heat = timed(partial(diffuse, weights, initial))
    frame = max(timed(partial(heat.at, t))[0] for t in np.geomspace(*heat.time_range, 8))
    theirs, exact = timed(partial(expm_multiply, -10 * laplacian(weights), initial))
    print(
        f"{name:10} {'heat':12} {'lapviz':20} {set_up:8.3f} s   error "
        f"{np.abs(heat.at(10) - exact).max():7.0e}   then {1000 * frame:.2f} ms for any t "
        f"(expm_multiply: {theirs:.3f} s for t = 10)\n",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", help=f"of {', '.join(POINTS)}; the last two if named")
    parser.add_argument("--count", type=int, default=9, help="eigenpairs to find")
    parser.add_argument("--peers", nargs="*", choices=("arpack", "lobpcg", "amg"))
    arguments = parser.parse_args()
    if unknown := set(arguments.graphs) - set(POINTS):
        parser.error(f"unknown graph {unknown.pop()!r}")
    for name in arguments.graphs or [name for name in POINTS if name not in ON_REQUEST]:
        weights = ten_neighbour_graph(POINTS[name]())
        peers = PEERS.get(name, ("arpack", "amg")) if arguments.peers is None else arguments.peers
        if "amg" in peers and not find_spec("pyamg"):
            print("scikit-learn's amg solver is left out: it needs pyamg")
            peers = [solver for solver in peers if solver != "amg"]
        for constraint in ("generalized", "ordinary"):
            compare_eigenpairs(name, weights, arguments.count, constraint, peers)
        compare_heat(name, weights)


if __name__ == "__main__":
    main()
