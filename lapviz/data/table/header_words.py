"""What headers commonly mean."""

import re
from collections.abc import Sequence

# Most telling first.
CLASS_WORDS = (
    *("label", "labels", "class", "classes", "target", "species", "diagnosis", "variety"),
    *("cultivar", "category", "outcome", "gt", "truth", "community", "club", "group", "type"),
    *("cluster", "digit", "classe", "klasse", "clase", "groupe", "gruppe", "grupo"),
)
NAME_WORDS = frozenset({"name", "names", "rownames", "title", "word", "nom", "nombre", "country"})
ID_WORDS = frozenset({"id", "uid", "uuid", "identifier", "zip", "zipcode", "postcode"})
# These also name measurements ("index", NO), so they count only on distinct integers.
SERIAL_WORDS = frozenset(
    {"#", "no", "nr", "num", "number", "index", "idx", "row", "rownames", "obs", "serial", "code"}
    | {"key", "sample", "subject", "case", "node", "unnamed"}
)
YEAR_WORDS = frozenset({"year", "yr", "année", "annee", "jahr", "año", "ano", "anno"})
DATE_WORDS = frozenset({"date", "timestamp", "datetime", "datum", "fecha"})
# These also name durations, so they count only on numbers that could be dates.
TIME_WORDS = frozenset(
    {"day", "time", "week", "month", "period", "when", "start", "end", "created", "updated", "dob"}
)
WEIGHT_WORDS = frozenset(
    {"weight", "weights", "w", "value", "strength", "similarity", "count", "score", "frequency"}
)
# A larger value of these doesn't mean a stronger tie.
NOT_WEIGHT_WORDS = (
    ID_WORDS
    | YEAR_WORDS
    | DATE_WORDS
    | {*("distance", "dist", "length", "cost", "time", "km", "miles", "type", "label", "key")}
)

_SOURCES, _TARGETS = (
    {"source", "src", "from"},
    {"target", "dst", "dest", "destination", "to", "tgt"},
)
_NODE_WORDS = {"node", "vertex", "id", "user", "person", "character", "protein", "gene", "author"}
_WORD_IN_ID = re.compile(
    r"(?:^(?:[bdklmr]|ac|ar|rap|rig)id|[pclsm]aid|^aid|oid|acid|lipid|fluid|quid|solid|humid|grid|valid|hybrid"
    r"|covid|phid|rbid|[nm]kid|amid|smid|gravid)$"
)


def words(header: str) -> list[str]:
    """ "CustomerID" and "customer_id" both give ["customer", "id"]."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    return re.findall(r"[^\W\d_]+|\d+|#", spaced.lower())


def ends_in_id(header: str) -> bool:
    """As in "respid" and "PATIENTID", but not "lipid"."""
    last = "".join(words(header)[-1:])
    return last.endswith("id") and not _WORD_IN_ID.search(last)


def is_time(header: str) -> bool:
    """Such a column may count 1, 2, 3, … and still be a measurement."""
    said = {word.removesuffix("s") for word in words(header)}
    return bool(said & {*TIME_WORDS, *YEAR_WORDS, "age", "hour", "minute", "second"})


def is_unnamed(header: str) -> bool:
    return re.fullmatch(r"(column \d+)?", header) is not None


def edge_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The places of a pair such as Source and Target, or node1 and node2."""
    parts = [words(header) for header in headers[:12]]
    if parts in ([["u"], ["v"], ["weight"]], [["i"], ["j"], ["weight"]]):
        return 0, 1
    for first, one in enumerate(parts):
        for second, other in enumerate(parts):
            if len(one) != len(other):
                continue
            differing = [(a, b) for a, b in zip(one, other, strict=True) if a != b]
            if len(differing) != 1:
                continue
            (a, b), shared = differing[0], set(one) & set(other)
            if a in _SOURCES and b in _TARGETS and shared <= _NODE_WORDS | {"name"}:
                return first, second
            if (a, b) in (("1", "2"), ("a", "b")) and shared and shared <= _NODE_WORDS:
                return first, second
    return None
