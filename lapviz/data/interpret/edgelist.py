"""A table whose rows are edges."""

import re
from itertools import islice

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, counted, quoted
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.interpret.points import Features
from lapviz.data.table.header_words import (
    NOT_WEIGHT_WORDS,
    WEIGHT_WORDS,
    edge_ends,
    is_unnamed,
    words,
)
from lapviz.data.table.packed_text import batches
from lapviz.data.table.table import Column, Table, lookalikes, text_column, tidy

# How SNAP and KONECT introduce their files.
_ANNOUNCEMENT = re.compile(r"directed graph|nodes:.*edges:|^% (a?sym|bip) ", re.I | re.M)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_MOMENT = re.compile(
    rf"(?:\d{{4}}[-/](?:\d\d?|Q\d)|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?|\d\d?/\d{{4}}|\d\d?:\d\d"
    rf"|\d\d?[- ]?{_MONTH}[- ]?\d{{2,4}}|{_MONTH}[- ]\d{{1,4}})(?![\d.]|:[a-z])",
    re.I,
)


def is_edge_list(table: Table) -> bool:
    """Only if something marks it so: two columns of integers are otherwise points."""
    if len(table.columns) < 2:
        return False
    places = edge_ends(table.headers)
    ends = [table.columns[place] for place in places or _first_pair(table)]
    if not all(column.whole or column.numbers is None for column in ends):
        return False
    if _ANNOUNCEMENT.search(table.preamble):
        return True
    if _is_period(*ends):
        return False
    if places:
        # A table of measurements may have a text column "source" and a class "target".
        alike = ends[0].whole == ends[1].whole and abs(places[0] - places[1]) == 1
        alone = max(places) == 1 and len(table.columns) <= 3
        return alone or _overlap(*ends) > 0 or (alike and min(places) <= 1)
    textual = all(column.numbers is None for column in ends)
    if not textual and _are_numbered_edges(table):
        return True
    if not textual or len(table.numeric_headers) > 1 + _first_pair(table)[0]:
        return False
    # Two columns of yes and no overlap too, but their few pairs repeat.
    pairs = list(islice(zip(*ends, strict=True), 20_000))
    return _overlap(*ends) >= 0.2 and len(set(pairs)) > len(pairs) / 2


def _is_period(start: Column, end: Column) -> bool:
    """From and To may be dates, times of day or years."""
    if start.numbers is None or end.numbers is None:
        cells = [cell.strip() for column in (start, end) for cell in islice(column, 200)]
        return 2 * sum(bool(_MOMENT.match(cell)) for cell in cells) > sum(map(bool, cells))
    low, high = min(start.span[0], end.span[0]), max(start.span[1], end.span[1])
    dated = (low >= 1500 and high <= 2200) or (low >= 15_000_101 and high <= 22_001_231)
    return dated and not (start.values > end.values).any()


def _are_numbered_edges(table: Table) -> bool:
    """Bare pairs of integers, none twice and none of equals, as a grid of points would have.

    Beyond that, each is listed both ways or has the weight 1.
    """
    if len(table) < 6 or not _may_be_numbered_edges(table):
        return False
    one, other = (column.values for column in table.columns[:2])
    if not (one != other).all() or np.isnan(one + other).any():
        return False
    base = max(one.max(), other.max()) + 1
    forth, back = np.sort(one * base + other), np.sort(other * base + one)
    unit = any(c.numbers is not None and (c.numbers == 1).all() for c in table.columns[2:])
    return bool((np.diff(forth) > 0).all() and (unit or (forth == back).all()))


def _may_be_numbered_edges(table: Table) -> bool:
    if len(table.columns) not in (2, 3) or not all(map(is_unnamed, table.headers)):
        return False
    ends = table.columns[:2]
    return all(c.whole and c.span[0] >= 0 for c in ends) and _overlap(*ends) >= 0.2


def _first_pair(table: Table) -> tuple[int, int]:
    """The first two columns after any row numbers that R or pandas wrote."""
    indexed = is_unnamed(table.headers[0]) and not any(map(is_unnamed, table.headers[1:]))
    return (1, 2) if indexed and len(table.columns) > 2 else (0, 1)


def edge_list_hint(table: Table) -> list[Notice]:
    """For points that could as well be numbered edges."""
    if not _may_be_numbered_edges(table):
        return []
    message = "The rows were read as coordinates. If they are pairs of nodes, set kind to edges."
    return [Notice("maybe-edges", message)]


def _names_in(*columns: Column) -> set[str]:
    return {cell.strip() for column in columns for cell in islice(column, 20_000)} - {""}


def _overlap(first: Column, second: Column) -> float:
    one, other = _names_in(first), _names_in(second)
    return len(one & other) / max(1, min(len(one), len(other)))


def network_from_edges(
    table: Table, features: Features, monitor: Monitor, *, guessed: bool = False
) -> Network:
    """`features` overrides the guess of the source, target and weight columns."""
    source, target, weight = edge_columns(table, features)
    if features is None and (further := _further_neighbours(table, source, target)):
        return _from_adjacency(table, source, [target, *further], monitor)
    monitor.report("Numbering nodes")
    names, ends = _numbered(source, target, monitor)
    values = np.ones(len(table)) if weight is None else weight.values
    kept = (ends >= 0).all(axis=0) & ~np.isnan(values)
    if not kept.any():
        raise InputError("No row has both ends of an edge. Name the two columns in features.")
    monitor.report("Joining nodes")
    directed = _is_directed(table)
    weights, notices = simple_graph(
        len(names), ends[0, kept], ends[1, kept], values[kept], directed=directed
    )
    monitor.check()
    if dropped := int(np.count_nonzero(~kept)):
        message = f"Left out {counted(dropped, 'row')} lacking a node or a numeric weight."
        notices.append(Notice("rows-dropped", message))
    if is_unnamed(source.header) and not source.whole and _starts_apart(ends):
        first = quoted(f"{source.cell(0)}, {target.cell(0)}")
        message = f"The first row, {first}, was taken as an edge. If it is not, set header to true."
        notices.append(Notice("header-guessed", message))
    if (
        source.whole
        and guessed
        and not _ANNOUNCEMENT.search(table.preamble)
        and is_unnamed(source.header)
    ):
        message = "The rows were read as pairs of nodes. For coordinates, set kind to points."
        notices.append(Notice("kind-guessed", message))
    if not source.whole:
        notices += lookalikes(names, "nodes")
    spoken_for = (source.header, target.header, *table.headers[: _first_pair(table)[0]])
    unused = [header for header in table.numeric_headers if header not in spoken_for]
    if weight is None and unused and features is None:
        message = f"Every edge has weight 1. To use {choices(unused)}, set features to the source, "
        notices.append(Notice("weights-unused", message + "target and weight columns."))
    monitor.check()
    how = [table.description, f"weights from {quoted(weight.header)}" if weight else "unweighted"]
    if rest := [h for h in table.headers if h not in (*spoken_for, weight and weight.header)]:
        how.append(f"not used: {choices(rest, 3)}")
    nodes = Table(
        (text_column("node", names),),
        description=", ".join(filter(None, how)),
        notices=(*table.notices, *notices),
    )
    return Network(kind="edges", nodes=nodes, weights=weights, dropped_rows=dropped)


def _further_neighbours(table: Table, source: Column, target: Column) -> list[Column]:
    """In an adjacency list, the columns after the second go on naming nodes."""
    rest = list(table.columns[2:])
    if not rest or not all(map(is_unnamed, table.headers)):
        return []
    if any((column.numbers is None) != (source.numbers is None) for column in rest):
        return []
    # A third column of numbers is a weight, unless each row has a node of its own and goes on.
    if source.numbers is not None and (len(rest) < 2 or source.variety < len(table)):
        return []
    known, named = _names_in(source, target), _names_in(*rest)
    return rest if 2 * len(known & named) >= len(named) > 1 else []


def _from_adjacency(
    table: Table, source: Column, neighbours: list[Column], monitor: Monitor
) -> Network:
    pairs = [pair for column in neighbours for pair in zip(source, column, strict=True)]
    ones, others = zip(*(pair for pair in pairs if pair[1].strip()), strict=True)
    notices = (*table.notices, adjacency_notice("features to the two ends"))
    edges = Table(
        (text_column("from", ones), text_column("to", others)), table.description, notices
    )
    return network_from_edges(edges, None, monitor)


def adjacency_notice(remedy: str) -> Notice:
    message = f"Each row was read as a node and all its neighbours. If it isn't, set {remedy}."
    return Notice("kind-guessed", message)


def edge_columns(table: Table, features: Features) -> tuple[Column, Column, Column | None]:
    if features is not None:
        chosen = table.select(features)
        if len(chosen) not in (2, 3):
            raise InputError("For edges, features names the source, the target and any weight.")
        return chosen[0], chosen[1], chosen[2] if len(chosen) == 3 else None
    if len(table.columns) < 2:
        raise InputError("An edge list needs two columns and this has one. Set separator.")
    places = edge_ends(table.headers) or _first_pair(table)
    source, target = (table.columns[place] for place in places)
    for column in (source, target):
        if column.numbers is not None and not column.whole:
            raise InputError(
                f"Column {quoted(column.header)} holds fractions, not nodes. "
                "Set kind to points, or name the two ends in features."
            )
    rest = [column for column in table.columns if column not in (source, target)]
    for column in rest:
        if words(column.header) in (["weight"], ["weights"]) and (
            column.numbers is not None or column.variety
        ):
            return source, target, column
    numeric = [column for column in rest if column.numbers is not None]
    named = [column for column in numeric if WEIGHT_WORDS & set(words(column.header))]
    after = [column for column in table.columns[max(places) + 1 :][:1] if column in numeric]
    plausible = [c for c in named + after if not _is_no_weight(c)]
    return source, target, plausible[0] if plausible else None


def _is_no_weight(column: Column) -> bool:
    unix_time = column.whole and column.present.min() > 3e8
    return bool(unix_time or NOT_WEIGHT_WORDS & set(words(column.header)))


def _starts_apart(ends: Ints) -> bool:
    """Whether neither node of the first edge comes again, as with a header of unknown words."""
    return ends.shape[1] > 1 and not np.isin(ends[:, 1:], ends[:, 0]).any()


def _is_directed(table: Table) -> bool:
    if re.search(r"\bdirected graph|^% asym", table.preamble, re.I | re.M):
        return True
    types = [column for column in table.columns if column.header.lower() == "type"]
    return any(cell.lower() == "directed" for column in types for cell in column.coded[0])


def _numbered(source: Column, target: Column, monitor: Monitor) -> tuple[list[str], Ints]:
    """The nodes' names, and the (2, m) index of each row's ends, -1 where either is absent.

    Numbered nodes come in order of number, named ones in order of appearance.
    """
    if _is_plain_number(source) and _is_plain_number(target):
        return _by_number(np.array([source.values, target.values]))
    index = {"": 0}
    ends = np.empty((2, len(source)), dtype=np.int64)
    for side, column in enumerate((source, target)):
        distinct, codes = column.coded
        places: list[int] = []
        for batch in batches(distinct):
            monitor.report("Numbering nodes", (side + len(places) / len(distinct)) / 2)
            places += [index.setdefault(tidy(name), len(index)) for name in batch]
        ends[side] = np.array(places)[codes]
    monitor.check()
    ends[:, (ends == 0).any(axis=0)] = 0
    first_seen = np.full(len(index), ends.size)
    np.minimum.at(first_seen, ends.ravel("F"), np.arange(ends.size))
    first_seen[0] = ends.size
    order = np.argsort(first_seen)[: np.count_nonzero(first_seen < ends.size)]
    ranks = np.full(len(index), -1)
    ranks[order] = np.arange(len(order))
    names = list(index)
    return [names[place] for place in order.tolist()], ranks[ends]


def _by_number(numbers: Floats) -> tuple[list[str], Ints]:
    known = ~np.isnan(numbers).any(axis=0)
    whole = (numbers if known.all() else numbers[:, known]).astype(np.int64)
    if whole.size and whole.min() >= 0 and whole.max() < 8 * whole.size:
        seen = np.zeros(whole.max() + 1, dtype=bool)  # spares a sort
        seen[whole] = True
        distinct, places = np.flatnonzero(seen), (np.cumsum(seen) - 1)[whole]
    else:
        distinct, places = np.unique(whole, return_inverse=True)
    check_size(max(1, len(distinct)), 0)
    ends = places
    if not known.all():
        ends = np.full(numbers.shape, -1)
        ends[:, known] = places
    return [str(number) for number in distinct.tolist()], ends


def _is_plain_number(column: Column) -> bool:
    """Not where a float would merge two long identifiers, or lose a leading zero."""
    if not column.whole or len(column.strays) or np.abs(column.present).max() >= 2**53:
        return False
    blocks = column.cells.texts() if column.cells else ()
    return not any(re.search(r"\n0\d", "\n" + block) for block in blocks)
