"""One table, one graph and one distance matrix, each in many formats."""

import io
import json
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pyreadstat
from scipy.io import savemat

POINTS = [[1.25, 20], [-3, 4.25], [5, 0.5], [2, 2]]
PETS = ["cat", "dog", "cat", "dog"]
FRAME = pd.DataFrame(POINTS, columns=["a", "b"]).assign(species=PETS)


def written(write):
    with tempfile.TemporaryDirectory() as folder:
        write(str(path := Path(folder) / "file"))
        return path.read_bytes()


def mat(compressed=False, **variables):
    content = io.BytesIO()
    savemat(content, variables, do_compression=compressed)
    return content.getvalue()


def hdf5(members, attributes=None, **options):
    """`members` maps paths to arrays, or to functions that are given the file."""
    content = io.BytesIO()
    with h5py.File(content, "w", **options) as file:
        for path, member in members.items():
            made = member(file) if callable(member) else member
            if made is not None:
                file[path] = made
        for path, stated in (attributes or {}).items():
            file[path].attrs.update(stated)
    return content.getvalue()


def mat_73(members, attributes=None):
    header = b"MATLAB 7.3 MAT-file".ljust(512)
    return header + hdf5(members, attributes, userblock_size=512)[512:]


def h5ad(members, attributes=None):
    cells = {
        "obs/_index": ["c1", "c2", "c3", "c4"],
        "obs/species/codes": [0, 1, 0, 1],
        "obs/species/categories": ["cat", "dog"],
        "obs/depth": [9.5, 1, 2, 3],
        "var/_index": ["GBP2", "CD4", "MS4A1"],
    }
    frames = {
        "obs": {"_index": "_index", "column-order": ["species", "depth"]},
        "var": {"_index": "_index"},
    }
    return hdf5(cells | members, frames | (attributes or {}))


COUNTS = np.array([[9, 0, 1], [0, 4, 4], [18, 0, 2], [1, 3, 0]])
_CODED = FRAME.assign(species=[1, 2, 1, 2])
_LABELS = {"variable_value_labels": {"species": {1: "cat", 2: "dog"}}}
_WORDS = {f"#refs#/{pet}": np.array([[ord(c)] for c in pet], "u2") for pet in ("cat", "dog")}

TABLES = {
    "pets.parquet": written(FRAME.to_parquet),
    "pets.feather": written(FRAME.astype({"species": "category"}).to_feather),
    "pets.sav": written(lambda path: pyreadstat.write_sav(_CODED, path, **_LABELS)),
    "pets.dta": written(lambda path: pyreadstat.write_dta(_CODED, path, **_LABELS)),
    "pets.mat": mat(fea=POINTS, gnd=np.array(PETS, dtype=object)),
    "columns.mat": mat(True, set={"X": np.transpose(POINTS), "labels": PETS}),
    "new.mat": mat_73(
        {
            **_WORDS,
            "X": np.transpose(POINTS),
            "y": lambda file: np.array([[file[f"#refs#/{p}"].ref for p in PETS]], h5py.ref_dtype),
        },
        {"y": {"MATLAB_class": "cell"}, **{path: {"MATLAB_class": "char"} for path in _WORDS}},
    ),
    "pets.h5ad": h5ad({"X": COUNTS, "obsm/X_pca": POINTS}),
    "pets.jsonl": FRAME.to_json(orient="records", lines=True),
    **{f"{way}.json": FRAME.to_json(orient=way) for way in ("records", "columns", "index")},
    **{f"{way}.json": FRAME.to_json(orient=way) for way in ("split", "table")},
    "lists.json": json.dumps(FRAME.to_dict("list")),
    "rows.json": json.dumps([list(FRAME), *FRAME.to_numpy().tolist()]),
    "nested.json": json.dumps(
        {"rows": [{"at": {"v": p}, "species": s} for p, s in zip(POINTS, PETS, strict=True)]}
    ),
}

_LINKS = [
    {"source": "a", "target": "b", "weight": 2},
    {"source": "b", "target": "c", "weight": 0.5},
]
_NODES = [{"id": name} for name in "abc"]
GRAPHS = {
    "links.json": json.dumps({"directed": False, "nodes": _NODES, "links": _LINKS}),
    "places.json": json.dumps(
        {
            "nodes": [{"name": name} for name in "abc"],
            "edges": [
                {"source": 0, "target": 1, "value": 2},
                {"source": 2, "target": 1, "value": 0.5},
            ],
        }
    ),
    "cytoscape.json": json.dumps(
        {
            "elements": {
                "nodes": [{"data": n} for n in _NODES],
                "edges": [{"data": e} for e in _LINKS],
            }
        }
    ),
    "edges.json": json.dumps(_LINKS),
    "edges.parquet": written(pd.DataFrame(_LINKS).to_parquet),
    "graph.gexf": """<gexf xmlns="http://gexf.net/1.3"><graph><attributes class="edge">
<attribute id="0" title="weight" type="float"><default>2</default></attribute></attributes>
<nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes>
<edges><edge source="0" target="1"/><edge source="1" target="2" weight="0.5"/></edges>
</graph></gexf>""",
    "shared-default.graphml": """<graphml><key id="w" attr.name="weight"><default>2</default></key>
<graph><edge source="a" target="b"/><edge source="b" target="c"><data key="w">.5</data></edge>
</graph></graphml>""",
    "scalars.txt": "a b {'weight': np.int64(2)}\nb c {'weight': np.float32(0.5), 'x': np.True_}\n",
    "plain.mtx": "a b 2\nb c .5\n",
}

MATRIX = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
DISTANCES = {
    "square.phy": " 3\nA 0 3 4\nB 3 0 5\nC 4 5 0\n",
    "wrapped.phy": "3\nA  0.0 3.0\n  4.0\nB  3.0 0.0\n  5.0\nC  4.0 5.0\n  0.0\n",
    "lower.dist": "3\nA\nB 3\nC 4 5\n",
    "upper.phy": "3\nA 3 4\nB 5\nC\n",
    "diagonal.dst": "3\tlabelled\nA\t0\nB\t3\t0\nC\t4\t5\t0\n",
    "unnamed.txt": "3\nA\t0\t3\t4\nB\t3\t0\t5\nC\t4\t5\t0\n",
}
