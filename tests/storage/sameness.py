"""Field-by-field comparison, so that a field added to Dataset can't go unsaved unnoticed."""

from dataclasses import fields, is_dataclass

import numpy as np
from scipy import sparse

from lapviz.data.table.packed_text import Cells


def assert_same(found, expected, where="data"):
    if isinstance(expected, Cells):
        assert list(found) == list(expected), where
    elif is_dataclass(expected):
        for name in {field.name for field in fields(expected)} - {"lineage"}:
            assert_same(getattr(found, name), getattr(expected, name), f"{where}.{name}")
    elif sparse.issparse(expected):
        assert found.shape == expected.shape, where
        for name in ("indptr", "indices", "data"):
            assert np.array_equal(getattr(found, name), getattr(expected, name)), where
    elif isinstance(expected, np.ndarray):
        assert found.shape == expected.shape, where
        if expected.dtype.kind == "f":
            assert found.tobytes() == expected.tobytes(), where
        else:
            assert found.tolist() == expected.tolist(), where
    elif isinstance(expected, tuple):
        assert len(found) == len(expected), where
        for place, pair in enumerate(zip(found, expected, strict=True)):
            assert_same(*pair, f"{where}[{place}]")
    else:
        assert found == expected, where
