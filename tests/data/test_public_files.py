"""Real files, as their owners published them."""

import json

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lapviz.data.load import load


def facts(data, stated):
    """What `data` shows of each fact that is `stated`."""
    found = {"kind": data.kind, "nodes": len(data), "dropped_rows": data.dropped_rows}
    found["label"] = data.label
    if data.weights is not None:
        found["edges"] = data.weights.nnz // 2
        found["components"] = connected_components(data.weights)[0]
    if "feature_count" in stated:
        low, high = stated["feature_count"]
        count = len(data.features)
        found["feature_count"] = [min(low, count), max(high, count)]
    found["not_features"] = [f for f in stated.get("not_features", ()) if f not in data.features]
    if "weights" in stated:
        found["weights"] = sorted(sparse.triu(data.weights).data.tolist())
    found["features"], found["classes"] = list(data.features), len(data.classes[0])
    doubts = " ".join(notice.message for notice in data.notices[1:])
    found["doubted"] = [
        f for f in stated.get("doubted", ()) if f not in data.features or f in doubts
    ]
    return {key: found.get(key) for key in stated}


def test_every_file_reads_as_stated(public_data):
    expected = json.loads((public_data / "expected.json").read_text())
    found = {}
    for name, stated in expected.items():
        flags = stated.pop("flags", [])
        options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
        found[name] = facts(load(public_data / name, **options), stated)
    assert found == expected


def test_clustering_sets_keep_their_label_out_of_the_features(public_data):
    for path in sorted((public_data / "clustering").glob("*.csv")):
        data = load(path)
        assert data.features in (("x", "y"), ("x", "y", "z")), path.name
        assert (data.label, data.dropped_rows) == ("label", 0), path.name


def test_projector_metadata_names_the_vectors(public_data):
    tables = public_data / "tables"
    data = load(tables / "projector_vecs.tsv", label_file=tables / "projector_meta.tsv")
    assert list(data.names[:3]) == ["<OOV>", "s", "said"]
    assert data.label is None


def test_one_graph_reads_alike_in_five_formats(public_data):
    names = ["karate.edges", "karate.gml", "karate.graphml", "karate.mtx", "zachary.net"]
    spectra = [
        np.linalg.eigvalsh(load(public_data / "graphs" / n).weights.toarray()) for n in names
    ]
    np.testing.assert_allclose(spectra[1:], [spectra[0]] * 4, atol=1e-9)
