"""Parquet, Feather, JSON, MATLAB, AnnData, SPSS and Stata; and ARFF's and NumPy's variants."""

import io
import json
import struct
import sys
import zipfile
import zlib

import h5py
import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist

from lapviz.base.errors import InputError
from lapviz.data.formats import common
from lapviz.data.formats.tables import h5ad as h5ad_reader
from lapviz.storage.datasets import pack_dataset, unpack_dataset
from tests.data.formats.samples import (
    COUNTS,
    FRAME,
    PETS,
    POINTS,
    TABLES,
    h5ad,
    hdf5,
    mat,
    mat_73,
    written,
)
from tests.data.formats.test_formats import saved
from tests.data.helpers import codes, edges, message, ods, zipped

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.mark.parametrize("name", TABLES)
def test_one_table_in_many_formats(read, name):
    for suffixed in (name, "misnamed.csv"):
        data = read(TABLES[name], suffixed)
        assert (data.points.tolist(), data.labels.tolist(), codes(data)) == (POINTS, PETS, set())


@pytest.mark.parametrize("name", TABLES)
def test_the_limits_hold(read, monkeypatch, name):
    monkeypatch.setattr(common, "MAX_NODES", 3)
    with pytest.raises(InputError, match="It has 4 rows"):
        read(TABLES[name], name)


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("pets.h5ad", "h5py"),
        ("new.mat", "h5py"),
        ("pets.sav", "pyreadstat"),
        ("pets.parquet", "pyarrow"),
    ],
)
def test_a_missing_library_is_named(read, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install {module}"):
        read(TABLES[name], name)


def test_stated_sizes_are_refused_before_anything_is_allocated(read):
    def huge(file):
        file.create_dataset("X", (10**6, 10**5), "f8", chunks=(10, 10))

    for content, name in ((h5ad({"X": huge}), "a.h5ad"), (mat_73({"X": huge}), "a.mat")):
        with pytest.raises(InputError, match="too large a table"):
            read(content, name)
    packed = zlib.compress(struct.pack("<II", 14, 3 * 10**9))
    with pytest.raises(InputError, match="limit of 1 GB"):
        read(mat()[:128] + struct.pack("<II", 15, len(packed)) + packed, "a.mat")


def test_an_ods_with_a_far_off_cell_is_refused_but_empty_margins_are_not(read):
    def with_last_row(cell):
        archive = zipfile.ZipFile(io.BytesIO(ods(POINTS)))
        members = {name: archive.read(name).decode() for name in archive.namelist()}
        gap = '<table:table-cell table:number-columns-repeated="900"/>'
        rows = f'<table:table-row table:number-rows-repeated="90000">{gap}</table:table-row>'
        rows += f"<table:table-row>{gap}{cell}</table:table-row></table:table>"
        members["content.xml"] = members["content.xml"].replace("</table:table>", rows)
        return zipped(members)

    assert read(with_last_row(""), "a.ods").points.tolist() == POINTS
    far = '<table:table-cell office:value-type="float" office:value="1"/>'
    with pytest.raises(InputError, match="90,005 rows by 901 columns"):
        read(with_last_row(far), "a.ods")


def test_parquet_keeps_declared_types_and_names_what_it_leaves_out(read):
    frame = pd.DataFrame(
        {
            "vector": POINTS,
            "postal": ["101", "220", "315", "407"],
            "when": pd.date_range("2020-01-01", periods=4),
            "tags": [["a"], [], ["a", "b"], None],
        }
    )
    data = read(written(frame.to_parquet), "a.parquet")
    assert (data.features, data.points.tolist()) == (("vector 1", "vector 2"), POINTS)
    assert data.column("postal").tolist() == ["101", "220", "315", "407"]
    assert "“tags”" in message(data, "parts-skipped")


def test_spss_gaps_and_partly_labelled_scales(read):
    frame = FRAME.assign(a=[1.5, 99, 5, 2])
    about = {"missing_ranges": {"a": [99]}, "variable_value_labels": {"b": {20: "highest"}}}
    data = read(written(lambda path: pyreadstat.write_sav(frame, path, **about)), "a.sav")
    assert data.points.tolist() == [[1.5, 20], [5, 0.5], [2, 2]]


def test_json_names_the_lists_that_it_leaves_out(read):
    rows = FRAME.assign(tags=[[], ["a"], [], []]).to_dict("records")
    text = json.dumps({"train": rows, "test": rows[:2]})
    data = read(text, "a.json")
    assert "“test”" in message(data, "other-sheets")
    assert "“tags”" in message(data, "parts-skipped")
    assert len(read(text, "a.json", sheet="test")) == 2


def test_h5ad_gives_components_as_features_and_the_rest_as_columns(read):
    data = read(TABLES["pets.h5ad"], "a.h5ad")
    assert (data.features, data.preset["scale"]) == (("PC1", "PC2"), "none")
    assert data.names.tolist() == ["c1", "c2", "c3", "c4"]
    assert data.column("GBP2").tolist() == COUNTS[:, 0].tolist()
    assert data.column("depth").tolist() == [9.5, 1, 2, 3]
    assert read(TABLES["pets.h5ad"], "a.h5ad", sheet="X").points.tolist() == COUNTS.tolist()


@pytest.mark.parametrize("layout", ["csr", "csc"])
def test_components_of_counts_keep_the_distances_of_their_logarithms(read, layout):
    matrix = sparse.coo_array(COUNTS).asformat(layout)
    parts = {f"X/{name}": getattr(matrix, name) for name in ("data", "indices", "indptr")}
    content = h5ad(parts, {"X": {"encoding-type": f"{layout}_matrix", "shape": (4, 3)}})
    logarithms = np.log1p(COUNTS / COUNTS.sum(axis=1, keepdims=True) * 9)
    np.testing.assert_allclose(pdist(read(content, "a.h5ad").points), pdist(logarithms), atol=1e-6)


def test_only_the_most_variable_genes_are_kept_if_not_all_fit(read, monkeypatch):
    monkeypatch.setattr(h5ad_reader, "_GENE_CELLS", 8)
    data = read(TABLES["pets.h5ad"], "a.h5ad")
    assert data.column_names[-2:] == ("GBP2", "CD4")
    assert "Of 3 genes" in message(data, "parts-skipped")


def test_h5ad_from_before_version_0_7(read):
    obs = np.array([(b"c%d" % n, n % 2) for n in range(4)], [("index", "S2"), ("species", "i1")])
    obsm = np.array([(point,) for point in POINTS], [("X_pca", "f8", 2)])
    content = hdf5({"obs": obs, "obsm": obsm, "uns/species_categories": ["cat", "dog"]})
    data = read(content, "a.h5ad")
    assert (data.points.tolist(), data.labels.tolist()) == (POINTS, PETS)


def test_hdf5_links_are_not_followed(read, tmp_path):
    (other := tmp_path / "other.h5").write_bytes(hdf5({"X": COUNTS}))
    with pytest.raises(InputError, match="neither X"):
        read(h5ad({"X": h5py.ExternalLink(str(other), "X")}), "a.h5ad")


def test_a_sparse_square_in_a_mat_file_is_a_graph(read):
    weights = sparse.csc_array([[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]])
    parts = {"A/data": weights.data, "A/ir": weights.indices, "A/jc": weights.indptr}
    new = mat_73({**parts, "label": [[1.0, 1, 2]]}, {"A": {"MATLAB_sparse": 3}})
    for content in (mat(A=weights, label=[1, 1, 2]), new):
        data = read(content, "a.mat")
        assert (edges(data), data.labels.tolist()) == ({"1-2": 2, "2-3": 0.5}, ["1", "1", "2"])


def test_other_variables_are_named_and_can_be_chosen(read):
    content = mat(train=POINTS, test=POINTS[:3], nothing=[])
    data = read(content, "a.mat")
    assert (len(data), len(read(content, "a.mat", sheet="test"))) == (4, 3)
    assert "“test”" in message(data, "other-sheets")
    assert "“nothing”" in message(data, "parts-skipped")


def test_vectors_alone_are_columns(read):
    first, second = np.transpose(POINTS)
    assert read(mat(u=first, v=second), "a.mat").points.tolist() == POINTS


def test_numpy_variants(read):
    data = read(saved(np.savez, X=POINTS, notes=np.array([{}, 1])), "a.npz")
    assert data.points.tolist() == POINTS
    assert "“notes”" in message(data, "parts-skipped")
    rows = np.array(list(map(tuple, POINTS)), [("λ", "f8"), ("größe", "f8")])
    data = read(saved(np.lib.format.write_array, rows, version=(3, 0)), "a.npy")
    assert (data.features, data.points.tolist()) == (("λ", "größe"), POINTS)


def test_arff_types_comments_and_weights(read):
    data = read(
        "@relation r\n@attribute a real % cm\n@attribute day date yyyyMMdd\n@attribute b real\n"
        "@attribute room string\n@attribute class {cat, dog} % pets\n@data\n"
        "1.25,20200101,20,7,cat % checked\n-3,20200301,4.25,'5 %',dog, {2}\n"
        "{0 5, 1 20200102, 2 0.5, 3 8}, {0.5}\n2,20210101,2,9,dog\n",
        "a.arff",
    )
    assert (data.points.tolist(), data.labels.tolist()) == (POINTS, PETS)
    assert data.column("room").tolist() == ["7", "5 %", "8", "9"]
    assert "weights of 2 rows" in message(data, "parts-skipped")


@pytest.mark.parametrize(
    "notes",
    [",rate,2,3\n,,in,out\n", "Plot 7,,1.5,12\n", "plot,soil,area,depth\nA,clay,1.5,12\n\n"],
)
def test_a_header_under_notes_with_numbers(read, notes):
    rows = "".join(f"p{n},{PETS[n % 2]},{n * n}.5,{n % 5}.25\n" for n in range(12))
    data = read(f"{notes}name,species,a,b\n{rows}")
    assert (len(data), data.features, data.label) == (12, ("a", "b"), "species")
    assert "lines-skipped" in codes(data)


SINGLES = np.random.default_rng(0).random((12_500, 80), dtype=np.float32)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.npy", lambda: saved(np.save, SINGLES)),
        ("a.mat", lambda: mat(X=SINGLES)),
        ("a.parquet", pd.DataFrame(SINGLES).add_prefix("v").assign(id=range(12_500)).to_parquet),
    ],
)
def test_a_large_wide_file_stays_in_single_precision(read, name, write):
    data = unpack_dataset(*pack_dataset(read(write(), name)))
    assert data.points.dtype == data.sources[0].column.numbers.dtype == np.float32
    assert np.array_equal(data.points, SINGLES)
    assert data.column(data.features[0]).dtype == np.float64


def test_single_precision_outlasts_gaps_but_not_a_small_size(read):
    gappy = SINGLES.copy()
    gappy[0, 0] = np.nan
    assert read(saved(np.save, gappy), "a.npy", missing="fill").points.itemsize == 4
    assert read(saved(np.save, SINGLES[:99]), "a.npy").points.itemsize == 8
