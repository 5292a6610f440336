"""The file formats. To add one, write its reader and list it in FORMATS."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from lapviz.data.formats import hdf5, isolation
from lapviz.data.formats.graphs import phylip
from lapviz.data.formats.graphs.adjacency import read_adjacency, read_text
from lapviz.data.formats.graphs.pajek import read_pajek
from lapviz.data.formats.graphs.xml_formats import read_gexf, read_graphml
from lapviz.data.formats.json_formats import read_json
from lapviz.data.formats.matlab import read_matlab
from lapviz.data.formats.matrix_market import read_matrix_market
from lapviz.data.formats.networkx_formats import read_gml, read_networkx_edges
from lapviz.data.formats.npy import read_npy, read_npz
from lapviz.data.formats.tables.arff import read_arff
from lapviz.data.formats.tables.columnar import read_feather, read_parquet
from lapviz.data.formats.tables.h5ad import read_h5ad
from lapviz.data.formats.tables.orange import read_orange
from lapviz.data.formats.tables.statistical import read_spss, read_stata
from lapviz.data.formats.tables.workbook import read_workbook
from lapviz.data.interpret.network import Network
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import Source

Reader = Callable[[Source], Table | Network]


@dataclass(frozen=True)
class Format:
    read: Reader
    suffixes: tuple[str, ...]
    # Matches the start of the content, and outranks the suffix: files are often misnamed.
    signature: bytes | None = None
    kind: str | None = None  # what the format implies, unless the user says otherwise
    scale: str | None = None  # the setting that suits the features which the reader chose


def _isolated(read: Reader) -> Reader:
    return lambda source: isolation.read_isolated(read, source)


_TABLE = Format(read_text, (".csv", ".tsv", ".txt", ".data", ".dat"))
_COMMENTS = rb"(?i)(?:[ \t]*(?:[%#][^\r\n]*)?[\r\n])*+\s*"
_ORANGE = rb"[cmiw]?[CDST]#\w|[^\0\n]*+\n(?:[^\0\n]*[,\t])?continuous[,\t]"
_JSON = rb'\s*(?:\{\s*"|\[\s*(?:[{\[]|-?[\d.]+\s*,))'
_NETWORKX_EDGE = rb"(?![{\[])\S+ \S+ \{(?:\}|'\w+': )"  # JSON may start alike
# A count, then a name with no distance yet, or with that to itself.
_COUNTED_ROWS = rb"\s*\d+(?:\s+labell?ed)?[ \t]*\r?\n[A-Za-z]\S*(?:[ \t]+0(?:\.0*)?\s|[ \t]*\r?\n)"

FORMATS = (
    _TABLE,
    Format(read_workbook, (".xlsx", ".xlsm", ".xls", ".ods"), rb"\xd0\xcf\x11\xe0"),
    Format(read_arff, (".arff",), _COMMENTS + rb"@relation\s"),
    Format(read_orange, (".tab",), _ORANGE),
    Format(read_npy, (".npy",), rb"\x93NUMPY"),
    Format(read_npz, (".npz",)),
    Format(_isolated(read_matlab), (".mat",), rb"MATLAB \d\.\d MAT-file"),
    Format(read_h5ad, (".h5ad",), hdf5.SIGNATURE, scale="none"),
    Format(read_parquet, (".parquet", ".pq"), rb"PAR1\x15"),
    Format(read_feather, (".feather", ".arrow"), rb"ARROW1\0\0"),
    Format(_isolated(read_spss), (".sav", ".zsav"), rb"\$FL[23]@\(#\)"),
    Format(_isolated(read_stata), (".dta",), rb"<stata_dta>"),
    Format(read_text, (".edges", ".edgelist", ".el", ".ncol"), kind="edges"),
    Format(read_networkx_edges, (), _COMMENTS + _NETWORKX_EDGE, kind="edges"),
    Format(read_gml, (".gml",), _COMMENTS + rb"(?:(?:creator|version)\s[^\r\n]*\s+)*graph\s*\["),
    Format(read_graphml, (".graphml",), rb"(?s)\s*<.{0,2000}?graphml[\s>]"),
    Format(read_gexf, (".gexf",), rb"(?s)\s*<.{0,2000}?gexf[\s>]"),
    Format(read_json, (".json", ".jsonl", ".ndjson", ".geojson", ".cyjs"), _JSON),
    Format(read_adjacency, (".adjlist",)),
    Format(phylip.read_distances, phylip.SUFFIXES, _COUNTED_ROWS),
    Format(read_pajek, (".net", ".paj"), _COMMENTS + rb"\*(?:vertices|network|partition|vector)\s"),
    Format(read_matrix_market, (".mtx",), rb"(?i)\s*%%?MatrixMarket"),
)


def find_format(source: Source) -> Format:
    start = source.content[:20_000].removeprefix(b"\xef\xbb\xbf")
    signed = (known for known in FORMATS if known.signature and re.match(known.signature, start))
    named = (known for known in FORMATS if source.suffix in known.suffixes)
    return next(signed, None) or next(named, _TABLE)
