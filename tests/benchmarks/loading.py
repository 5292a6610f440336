"""Time `lapviz.load` beside `pandas.read_csv` on the usual kinds of large file.

Each reader runs in a process of its own, the two in turn. Times are medians, after the imports.
"stall" is the longest that another thread, standing in for the window, waits for the GIL, and
"cancel" the longest between two chances to cancel. Peak memory is what reading adds.

Run: python -m tests.benchmarks.loading [--rows 100000 1000000] [--repeats 5] [--only floats …]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from lapviz.data.load import load, read_dataset
from lapviz.spectral.monitor import Monitor


def floats(rows, chance, columns=10):
    return pd.DataFrame(chance.normal(size=(rows, columns))).add_prefix("f")


def labelled(rows, chance):
    table = floats(rows, chance, 8)
    table.insert(0, "id", np.arange(1, rows + 1))
    return table.assign(species=chance.choice(["alder", "birch", "cedar"], rows))


def gappy(rows, chance):
    return floats(rows, chance).mask(chance.random((rows, 10)) < 0.01)


def named(rows, chance):
    names = [f"Plot {number}, north" for number in chance.permutation(rows)]
    return labelled(rows, chance).rename(columns={"id": "name"}).assign(name=names)


def edges(rows, chance, prefix=""):
    source, target = chance.integers(rows // 10, size=(2, rows)).astype(str)
    ends = {"source": np.char.add(prefix, source), "target": np.char.add(prefix, target)}
    return pd.DataFrame(ends).assign(weight=chance.random(rows))


SHORT = {"float_format": "%.6f"}
GERMAN = {"sep": ";", "decimal": ","}
# How each table is made, how it is written, and what pandas has to be told.
VARIANTS = {
    "floats": (floats, SHORT, {}),
    "17-digits": (floats, {}, {}),
    "id-and-label": (labelled, SHORT, {}),
    "missing": (gappy, SHORT, {}),
    "quoted": (named, SHORT, {}),
    "semicolons": (floats, SHORT | GERMAN, GERMAN),
    "crlf": (floats, SHORT | {"lineterminator": "\r\n"}, {}),
    "spaces": (floats, SHORT | {"sep": " "}, {"sep": " "}),
    "edges": (edges, SHORT, {}),
    "named-edges": (partial(edges, prefix="user"), SHORT, {}),
}


class Gaps(Monitor):
    def __init__(self):
        self.last, self.longest = 0.0, 0.0

    def check(self):
        now = time.thread_time()
        self.last, self.longest = now, max(self.longest, now - self.last)


def responsiveness(path):
    """Both are in the reader's own processor time, so a busy machine doesn't inflate them."""
    gaps, done = Gaps(), threading.Event()

    def read():
        gaps.result = read_dataset(path, monitor=gaps)
        gaps.check()
        done.wait()

    reader = threading.Thread(target=read)
    reader.start()
    clock = partial(time.clock_gettime, time.pthread_getcpuclockid(reader.ident))
    stall, last = 0.0, clock()
    while not hasattr(gaps, "result") and reader.is_alive():
        time.sleep(0.001)
        stall, last = max(stall, clock() - last), clock()
    done.set()
    reader.join()
    return {"stall": stall, "cancel": gaps.longest}


def peak_bytes():
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def measure(reader, variant, path):
    if reader == "watched":
        return responsiveness(path)
    read = load if reader == "lapviz" else partial(pd.read_csv, **VARIANTS[variant][2])
    before, wall, processor = peak_bytes(), time.perf_counter(), time.process_time()
    _ = read(path)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    return {"wall": wall, "cpu": processor, "peak": peak_bytes() - before}


def compare(variant, path, repeats):
    def run(reader):
        command = [sys.executable, "-m", __spec__.name, "--child", reader, variant, str(path)]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    runs = [(run("lapviz"), run("pandas")) for _ in range(repeats)]
    ours, theirs = (
        {key: np.median([each[key] for each in side]) for key in side[0]}
        for side in zip(*runs, strict=True)
    )
    watched = run("watched")
    return (
        f"{ours['wall']:>7.2f}s {theirs['wall']:>7.2f}s {ours['wall'] / theirs['wall']:>6.2f}"
        f"{ours['cpu'] / theirs['cpu']:>10.2f} {ours['peak'] / 1e6:>7.0f} MB"
        f"{theirs['peak'] / 1e6:>6.0f} MB {1000 * watched['stall']:>4.0f} ms"
        f"{1000 * watched['cancel']:>5.0f} ms"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=VARIANTS)
    parser.add_argument("--child", nargs=3, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.child:
        print(json.dumps(measure(*given.child)))
        return
    print(
        f"{'file':<13}{'rows':>10}   lapviz   pandas  ratio CPU ratio       peak   pandas   stall"
        "  cancel"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for variant in given.only:
            make, style, _ = VARIANTS[variant]
            for rows in given.rows:
                make(rows, np.random.default_rng(0)).to_csv(path, index=False, **style)
                print(
                    f"{variant:<13}{rows:>10,} {compare(variant, path, given.repeats)}", flush=True
                )


if __name__ == "__main__":
    main()
