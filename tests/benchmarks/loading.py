"""Time `lapviz.load` beside `pandas.read_csv` on the usual kinds of large file.

Each reader runs in a process of its own, the two in turn. Times are medians, after the imports.
"stall" is the longest that another thread, standing in for the window, waits for the GIL, and
"cancel" the longest between two chances to cancel. Peak memory is what reading adds.
Both readers use every core, so run it on an idle machine.

Run: python -m tests.benchmarks.loading [--rows 1000000] [--repeats 5] [--only floats …]
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from lapviz.base.monitor import Monitor
from lapviz.data.load import load, read_dataset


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
        self.last, self.longest = time.perf_counter(), 0.0

    def check(self):
        now = time.perf_counter()
        self.last, self.longest = now, max(self.longest, now - self.last)


def responsiveness(path):
    chances, turns = Gaps(), Gaps()
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(lambda: (read_dataset(path, monitor=chances), chances.check()))
        while not reading.done():
            time.sleep(0.001)
            turns.check()
        reading.result()
    return turns.longest, chances.longest


def memory(field):
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def measure(read, path):
    """Wall time, processor time and peak memory."""
    before, wall, processor = memory("VmRSS"), time.perf_counter(), time.process_time()
    _ = read(path)
    return time.perf_counter() - wall, time.process_time() - processor, memory("VmHWM") - before


def afresh(work, *arguments):
    """In a new process, which has imported both libraries and read nothing."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        ["pandas", "lapviz.data.load", "lapviz.data.formats.delimited_arrow"]
    )
    with ProcessPoolExecutor(1, context) as pool:
        return pool.submit(work, *arguments).result()


def write(variant, rows, path):
    make, style, _ = VARIANTS[variant]
    make(rows, np.random.default_rng(0)).to_csv(path, index=False, **style)


def compare(variant, path, repeats):
    readers = load, partial(pd.read_csv, **VARIANTS[variant][2])
    runs = [[afresh(measure, read, path) for read in readers] for _ in range(repeats)]
    ours, theirs = np.median(runs, axis=0)
    ratio, (stall, cancel) = ours / theirs, afresh(responsiveness, path)
    return (
        f"{ours[0]:>7.2f}s {theirs[0]:>7.2f}s {ratio[0]:>6.2f}{ratio[1]:>10.2f}"
        f"{ours[2] / 1e6:>7.0f} MB{theirs[2] / 1e6:>6.0f} MB"
        f"{1000 * stall:>5.0f} ms{1000 * cancel:>5.0f} ms"
    )


def growth_of_memory(variant, path, rows):
    """On the first quarter, half, three quarters and all of the file."""
    lines = path.read_bytes().splitlines(keepends=True)
    sizes, peaks = [rows * quarters // 4 for quarters in (1, 2, 3, 4)], []
    for size in sizes:
        path.write_bytes(b"".join(lines[: size + 1]))
        peaks.append(afresh(measure, load, path)[2])
    steps = (f"{peak / 1e6:.0f} MB at {size:,}" for size, peak in zip(sizes, peaks, strict=True))
    return f"{variant:<13} {', '.join(steps)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=VARIANTS)
    given = parser.parse_args()
    print(
        f"{f'{given.rows:,} rows':<15}lapviz   pandas  ratio CPU ratio      peak   pandas   stall"
        "  cancel"
    )
    growth = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for variant in given.only:
            afresh(write, variant, given.rows, path)
            print(f"{variant:<13}{compare(variant, path, given.repeats)}", flush=True)
            if variant in ("floats", "quoted"):
                growth.append(growth_of_memory(variant, path, given.rows))
    if growth:
        print("\nPeak memory by rows", *growth, sep="\n")


if __name__ == "__main__":
    main()
