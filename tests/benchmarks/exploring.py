"""The Explore pane on a long file: python -m tests.benchmarks.exploring [ROWS]

The file has 1,000,000 rows unless told otherwise: a name, two features, four unused numbers and
two categories. Each act is timed until its answer is on the GUI thread. The stall is the longest
gap of a timer that ticks every millisecond there, until the panels too have been painted anew.
pandas does the same sums on a frame that is in memory already.
"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest

import lapviz
from tests.benchmarks.harness import ms, open_window, print_table, run_until, scratch
from tests.benchmarks.responsiveness import longest_stall


def customers(count):
    rng = np.random.default_rng(0)
    moons = lapviz.example("moons", size=count)
    group = moons.classes[1]
    return pd.DataFrame(
        {
            "name": [f"Customer {number:x}" for number in rng.permutation(count)],
            **dict(zip("xy", moons.points.T, strict=True)),
            **{f"amount {place}": rng.gamma(2 + group, 50).round(2) for place in range(4)},
            "town": np.array([f"Town {place}" for place in range(300)])[
                rng.integers(0, 300, count)
            ],
            "plan": np.array(["basic", "gold"])[group],
        }
    )


def acts(window, frame):
    pane, view = window.explore, window.explore.table.view

    def scroll():
        bar, loop = view.verticalScrollBar(), QEventLoop()
        for place in np.linspace(0, bar.maximum(), 30):
            bar.setValue(int(place))
            QTimer.singleShot(1, loop.quit)
            loop.exec()

    def sort(header):
        view.horizontalHeader().sectionClicked.emit(view.rows.headers.index(header))

    def find(text):
        pane.finder.setText(text[:-1])
        QTest.keyClicks(pane.finder, text[-1])

    def profiles(groups):
        frame.select_dtypes("number").groupby(groups).mean()
        return [pd.crosstab(groups, frame[name]) for name in ("town", "plan")]

    def contains(text):
        return [frame[name].str.contains(text, case=False) for name in ("name", "town", "plan")]

    yield "Open the table", partial(pane.set_open, True), None
    yield "Scroll, 30 jumps", scroll, None
    for header in ("amount 0", "name"):
        peer = partial(frame[header].sort_values, kind="stable")
        yield f"Sort by {header}", partial(sort, header), peer
    yield "Scroll when sorted, 30 jumps", scroll, None
    yield "Find text", partial(find, "omer ab"), partial(contains, "omer ab")
    yield "Find by value", partial(find, "amount 1 > 100"), lambda: frame["amount 1"] > 100
    show, labels = partial(pane.show_page, "profiles"), window.result.labels
    yield "Profiles of all clusters and the selection", show, partial(profiles, labels)
    yield "Profile of another selection", pane.invert_button.click, partial(profiles, labels == 0)


def measured(window, act):
    times = [time.perf_counter()]

    def until_answered():
        act()
        run_until(lambda: not window.busy)
        times.append(time.perf_counter())

    stall = longest_stall(window, until_answered)
    return ms(times[1] - times[0]), ms(stall)


def timed(peer):
    start = time.perf_counter()
    peer()
    return ms(time.perf_counter() - start)


if __name__ == "__main__":
    frame = customers(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
    frame.to_csv(path := Path(scratch.name) / "customers.csv", index=False)
    window = open_window(lapviz.load(path, features=["x", "y"]), clusters=2)
    rows = (
        (title, *measured(window, act), timed(peer) if peer else "")
        for title, act, peer in acts(window, frame)
    )
    print_table((f"{len(frame):,} rows", "Answer", "Longest stall", "pandas"), rows)
    window.close()
