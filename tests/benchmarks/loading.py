"""Time `lapviz.load` against pandas, and how long it keeps another thread waiting.

Run: python -m tests.benchmarks.loading [ROWS ...]
"""

import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd

from lapviz.data.load import load


def write_table(path, rows):
    points = np.random.default_rng(0).normal(size=(rows, 10))
    np.savetxt(path, points, fmt="%.6f", delimiter=",", header=",".join("abcdefghij"), comments="")


def processor_seconds(read, path):
    start = time.process_time()
    read(path)
    return time.process_time() - start


def longest_stall(path):
    """The longest that this thread, standing in for the GUI, waits while another reads."""
    reader = threading.Thread(target=load, args=(path,))
    reader.start()
    longest = 0.0
    while reader.is_alive():
        start = time.perf_counter()
        time.sleep(0.001)
        longest = max(longest, time.perf_counter() - start)
    return longest


def main():
    print(f"{'rows':>10} {'lapviz':>8} {'pandas':>8} {'ratio':>6} {'stall':>8}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points.csv"
        for rows in [int(text) for text in sys.argv[1:]] or [100_000, 1_000_000]:
            write_table(path, rows)
            ours, theirs = (processor_seconds(read, path) for read in (load, pd.read_csv))
            stall = 1000 * longest_stall(path)
            print(
                f"{rows:>10,} {ours:>7.2f}s {theirs:>7.2f}s {ours / theirs:>6.1f} {stall:>6.0f}ms"
            )


if __name__ == "__main__":
    main()
