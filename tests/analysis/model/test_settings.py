from dataclasses import replace

import numpy as np
import pytest

from lapviz.analysis.model.settings import Settings, settings_for
from lapviz.base.errors import InputError
from lapviz.data.objects import as_dataset

DATA = replace(as_dataset(np.eye(3)), preset={"k": 2, "kernel": "local", "clusters": 3})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("graph", "kNN"),
        ("graph", None),
        ("metric", ["cosine"]),
        ("k", 0),
        ("k", 2.5),
        ("k", True),
        ("k", "3"),
        ("k", float("inf")),
        ("epsilon", 0),
        pytest.param("epsilon", 10**400, id="beyond a float"),
        ("sigma", float("nan")),
        ("sigma", -1),
        ("dimensions", None),
        ("degree", 21),
        ("seed", -1),
        ("tune", "no"),
    ],
)
def test_a_bad_value_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name} must be"):
        Settings(**{name: value})


def test_numpy_numbers_become_plain_ones():
    settings = Settings(k=np.int32(4), sigma=np.float32(0.5), clusters=3.0, tune=np.True_)
    assert repr(settings) == repr(Settings(k=4, sigma=0.5, clusters=3, tune=True))
    assert len({settings, replace(settings)}) == 1


def test_what_is_given_overrides_the_preset():
    assert settings_for(DATA, k=1, clusters=None) == Settings(k=1, kernel="local")


def test_an_unknown_name_is_refused_with_a_guess():
    with pytest.raises(InputError, match="Did you mean 'clusters'"):
        settings_for(DATA, n_clusters=2)


def test_sigma_selects_the_gaussian_kernel_unless_another_is_given():
    assert Settings(graph="epsilon").effective_kernel == "binary"
    assert Settings(graph="epsilon", sigma=1).effective_kernel == "gaussian"
    assert settings_for(DATA, sigma=1).effective_kernel == "gaussian"
    assert settings_for(DATA, sigma=1, kernel="local").effective_kernel == "local"
