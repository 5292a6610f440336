"""Data that isn't a table: a photograph, a set of pictures, or prose."""

import os

from lapviz.data.dataset import Dataset
from lapviz.data.options import ReadOptions
from lapviz.data.points import Features, Label
from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import Monitor

_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp")
MEDIA_PATTERNS = tuple(f"*{suffix}" for suffix in _PICTURES)


def read_media(
    path: str | os.PathLike[str],
    name: str,
    kind: str | None,
    label: Label,
    features: Features,
    options: ReadOptions,
    monitor: Monitor,
) -> Dataset | None:
    """None if `path` is for the table and graph readers."""
    if kind in ("images", "image", "text") or name.lower().endswith(_PICTURES):
        raise InputError("This version reads no picture or prose. Give a table instead.")
    return None
