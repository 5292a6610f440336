"""Eigenpairs and heat beside scikit-learn and SciPy: python -m tests.benchmarks.eigenpairs

Each solver has a process of its own, and they take turns, so that a change in the machine's speed
falls on all. Times are medians by the wall clock. The error is the largest relative error of the
positive eigenvalues, taken as each solver's Rayleigh quotients, against ARPACK's. Memory is how far
the process's peak rose while solving. Needs Linux or macOS.
"""

import argparse
import multiprocessing
import resource
import sys
import time
import warnings
from functools import partial
from importlib.util import find_spec

import numpy as np
import qdldl
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, expm_multiply
from sklearn.datasets import load_digits, make_blobs, make_moons, make_swiss_roll
from sklearn.manifold import spectral_embedding
from sklearn.neighbors import kneighbors_graph

from lapviz.base.blas_threads import keep_freed_memory
from lapviz.spectral.eigenpairs import spectrum
from lapviz.spectral.graph.laplacian import components, degrees, laplacian, masses
from lapviz.spectral.heat import diffuse

ACCURATE = 1e-4
# scikit-learn's solvers, its default first; then SciPy's `eigsh` with a factor from qdldl.
PEERS = ("arpack", "lobpcg", "amg", "qdldl")
TURNS, TURN_SECONDS, PATIENCE_SECONDS = 5, 0.15, 2.5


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
ON_REQUEST = ("moons-1k", "roll-1m")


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


def reference_values(weights, mass, count, *, thin):
    scaling = sparse.diags_array(mass**-0.5)
    matrix = (scaling @ laplacian(weights) @ scaling).tocsc()
    options = {"sigma": -1e-8} if thin else {"which": "SA", "ncv": 80, "tol": 1e-10}
    start = np.random.default_rng(0).standard_normal(len(mass))
    return np.sort(eigsh(matrix, count, v0=start, return_eigenvectors=False, **options))


def eigenvalue_error(weights, mass, vectors, reference):
    quotients = (vectors * (laplacian(weights) @ vectors)).sum(axis=0) / (mass @ vectors**2)
    zeros = len(components(weights)[1])
    return np.abs(np.sort(quotients)[zeros:] / reference[zeros:] - 1).max()


def by_eigsh_and_qdldl(weights, count, constraint):
    scaling = sparse.diags_array(masses(degrees(weights), constraint) ** -0.5)
    matrix, shift = (scaling @ laplacian(weights) @ scaling).tocsc(), 1e-10
    factor = qdldl.Solver(matrix + shift * sparse.eye_array(matrix.shape[0], format="csc"))
    inverse = LinearOperator(matrix.shape, factor.solve, dtype=float)
    return scaling @ eigsh(matrix, count, sigma=-shift, OPinv=inverse, tol=1e-8)[1]


def eigenvectors(weights, count, constraint, solver):
    if solver == "lapviz":
        return spectrum(weights, count, constraint).vectors
    if solver == "qdldl":
        return by_eigsh_and_qdldl(weights, count, constraint)
    with warnings.catch_warnings(action="ignore"):
        return spectral_embedding(
            weights,
            n_components=count,
            eigen_solver=solver,
            norm_laplacian=constraint == "generalized",
            drop_first=False,
            random_state=0,
        )


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def serve(pipe, work, error):
    """In the solver's process: one timed run for each request."""
    keep_freed_memory()  # lapviz does this for itself, so the others get it too
    before, report = peak_megabytes(), None
    pipe.send("ready")
    while pipe.recv():
        began = time.perf_counter()
        vectors = work()
        pipe.send(time.perf_counter() - began)
        report = report or (peak_megabytes() - before, error(vectors))
        pipe.send(report)


class Contestant:
    def __init__(self, name, work, error, limit):
        self.name, self.limit, self.seconds = name, limit, []
        self.memory, self.error, self.fault = np.nan, np.nan, None
        context = multiprocessing.get_context("forkserver")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=serve, args=(theirs, work, error), daemon=True)
        self._process.start()
        theirs.close()
        self._pipe.recv()

    @property
    def median(self):
        """For one that was cut off, a lower bound."""
        return float(np.median(self.seconds)) if self.seconds else self.limit

    def take_turn(self):
        until = min(PATIENCE_SECONDS, sum(self.seconds) + TURN_SECONDS)
        if self.fault or sum(self.seconds) >= until:
            return
        time.sleep(0.15)  # the last one's BLAS threads spin for a while
        while not self.fault and sum(self.seconds) < until:
            self._run()

    def _run(self):
        self._pipe.send(True)
        try:
            if self._pipe.poll(self.limit):
                self.seconds.append(self._pipe.recv())
                self.memory, self.error = self._pipe.recv()
                return
            self.fault = f"cut off at {self.limit:g} s"
        except EOFError:
            self.fault = "failed"
        self.close()

    def close(self):
        self._process.kill()
        self._process.join()

    def __str__(self):
        return self.fault or f"{duration(self.median)}, {self.error:.0e}, {self.memory:.0f} MB"


def duration(seconds):
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def ratio(peer, ours):
    if peer is None or peer.fault == "failed" or ours.fault:
        return "–"
    return f"{'> ' if peer.fault else ''}{peer.median / ours.median:.1f} ×"


def row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def heading(*cells):
    return row(*cells) + "\n" + "|---" * len(cells) + "|"


def compare_eigenpairs(name, weights, constraint, options):
    mass, thin = masses(degrees(weights), constraint), name.startswith(("roll", "moons"))
    reference = reference_values(weights, mass, options.count, thin=thin)
    error = partial(eigenvalue_error, weights, mass, reference=reference)
    solve = partial(eigenvectors, weights, options.count, constraint)
    ours = Contestant("lapviz", partial(solve, "lapviz"), error, 600)
    peers = [Contestant(peer, partial(solve, peer), error, options.limit) for peer in options.peers]
    for contestant in [ours, *peers] * TURNS:
        contestant.take_turn()
    for contestant in [ours, *peers]:
        contestant.close()
    default = next((peer for peer in peers if peer.name == PEERS[0]), None)
    # One that was cut off might have been accurate, but no sooner than its limit.
    eligible = [peer for peer in peers if peer.fault != "failed" and not peer.error > ACCURATE]
    fastest = min(eligible, key=lambda peer: peer.median, default=None)
    best = ratio(fastest, ours) + (f" ({fastest.name})" if fastest and not fastest.fault else "")
    return row(name, constraint, ours, *peers, ratio(default, ours), best)


def compare_heat(name, weights):
    initial = np.random.default_rng(0).random(weights.shape[0])
    set_up, heat = timed(partial(diffuse, weights, initial))
    frame = max(timed(partial(heat.at, t))[0] for t in np.geomspace(*heat.time_range, 8))
    theirs, exact = timed(partial(expm_multiply, -10 * laplacian(weights), initial), patience=1)
    error = f"{np.abs(heat.at(10) - exact).max():.0e}"
    return row(name, duration(set_up), duration(frame), error, duration(theirs))


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__)
    graphs = f"of {', '.join(POINTS)}; {' and '.join(ON_REQUEST)} only if named"
    parser.add_argument("graphs", nargs="*", help=graphs)
    parser.add_argument("--count", type=int, default=9, help="eigenpairs to find")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--limit", type=float, default=10, help="seconds for one run of a peer")
    parser.add_argument("--no-heat", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.graphs) - set(POINTS):
        parser.error(f"unknown graph {unknown.pop()!r}")
    options.graphs = options.graphs or [name for name in POINTS if name not in ON_REQUEST]
    if "amg" in options.peers and not find_spec("pyamg"):
        print("scikit-learn's amg solver is left out: it needs pyamg.\n")
        options.peers = [peer for peer in options.peers if peer != "amg"]
    return options


def main():
    options, heat_rows = parse_options(), []
    imports = ["lapviz.spectral.heat", "sklearn.datasets", "sklearn.manifold", "pyamg"]
    multiprocessing.set_forkserver_preload(imports)
    print("Each solver's time, eigenvalue error and peak memory; then how much faster lapviz is.\n")
    print(heading("Graph", "Constraint", "lapviz", *options.peers, "Default", "Fastest accurate"))
    for name in options.graphs:
        weights = ten_neighbour_graph(POINTS[name]())
        for constraint in ("generalized", "ordinary"):
            print(compare_eigenpairs(name, weights, constraint, options), flush=True)
        if not options.no_heat:
            heat_rows.append(compare_heat(name, weights))
    if heat_rows:
        columns = "Graph", "Heat: set-up", "Any t", "Error at t = 10", "`expm_multiply` to t = 10"
        print("", heading(*columns), *heat_rows, sep="\n")


if __name__ == "__main__":
    main()
