"""How the nodes of each known label are shared among the clusters."""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Ints
from lapviz.data.model.dataset import Dataset

MOST_LISTED = 30  # labels, and clusters; the smaller ones share a last row or column
OTHERS = -1


@dataclass(frozen=True, eq=False)
class Confusion:
    names: tuple[str, ...]  # of the rows
    clusters: Ints  # of the columns, or OTHERS
    counts: Ints  # (rows, columns)
    row: Ints  # (n,) each node's
    column: Ints
    diagonal: int  # so many rows are paired with the column of the same number
    labelled: int  # nodes

    @property
    def matched(self) -> int:
        return int(self.counts.diagonal()[: self.diagonal].sum())


def confusion(data: Dataset, labels: Ints) -> Confusion:
    """`labels` are the clusters, largest first. The diagonal holds as many nodes as it can."""
    from scipy.optimize import linear_sum_assignment

    names, codes = data.classes
    sizes = np.bincount(codes[codes >= 0], minlength=len(names))
    kept = np.sort(np.argsort(-sizes, kind="stable")[: _listed(len(names))])
    titles = [names[code] for code in kept.tolist()]
    # The last place is for the code −1.
    row_of_code = np.full(len(names) + 1, len(kept))
    row_of_code[kept] = np.arange(len(kept))
    if len(kept) < len(names):
        titles.append(f"{len(names) - len(kept):,} others")
    if (codes < 0).any():
        row_of_code[-1] = len(titles)
        titles.append("(no label)")
    found = int(labels.max()) + 1
    listed = _listed(found)
    clusters = np.append(np.arange(listed), np.full(int(listed < found), OTHERS))
    row, column = row_of_code[codes], np.minimum(labels, listed)
    shape = len(titles), len(clusters)
    counts = np.bincount(row * shape[1] + column, minlength=shape[0] * shape[1]).reshape(shape)

    paired = linear_sum_assignment(counts[: len(kept), :listed], maximize=True)
    rows, columns = (_leading(first, size) for first, size in zip(paired, shape, strict=True))
    return Confusion(
        names=tuple(titles[place] for place in rows.tolist()),
        clusters=clusters[columns],
        counts=counts[np.ix_(rows, columns)],
        row=np.argsort(rows)[row],
        column=np.argsort(columns)[column],
        diagonal=len(paired[0]),
        labelled=int(sizes.sum()),
    )


def _listed(count: int) -> int:
    return count if count <= MOST_LISTED else MOST_LISTED - 1


def _leading(first: Ints, count: int) -> Ints:
    """0 … count − 1, starting with `first`."""
    return np.concatenate([first, np.setdiff1d(np.arange(count), first)])
