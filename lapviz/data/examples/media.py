"""The examples that aren't tables: bars, words and a photograph."""

import re
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED
from lapviz.base.notice import Notice
from lapviz.data.media.photograph import read_photograph
from lapviz.data.media.pictures import picture_set
from lapviz.data.media.prose import read_prose
from lapviz.data.model.dataset import Dataset


def bars() -> Dataset:
    count, side, length, width = 1000, 40, 16, 6
    random = np.random.default_rng(0)
    upright = np.arange(count) % 2 == 1
    extent = np.where(upright[:, None], (length, width), (width, length))
    # Between pixels too, so that no two pictures are the same.
    start = random.uniform(0, side - extent)[..., None]
    edges = np.arange(side)
    cover = np.minimum(edges + 1, start + extent[..., None]) - np.maximum(edges, start)
    rows, columns = np.clip(cover, 0, 1).transpose(1, 0, 2)
    pictures = np.round(255 * rows[:, :, None, None] * columns[:, None, :, None]).astype(np.uint8)
    labels = np.where(upright, "vertical", "horizontal")
    return picture_set(pictures, "bars", label="bar", labels=labels)


def words() -> Dataset:
    """The help texts that come with Python, without their code, grammar and tables."""
    try:
        from pydoc_data.topics import topics
    except ImportError:
        raise InputError("This Python came without its help texts. Open a book instead.") from None
    # Several topics repeat whole sections.
    paragraphs = dict.fromkeys(
        paragraph for name in sorted(topics) for paragraph in re.split(r"\n\s*\n", topics[name])
    )
    prose = (each for each in paragraphs if not re.search(r">>>|::=|[-=*~]{4}|\|| = ", each))
    # Code within a sentence is in quotes. A digit in its place parts the words around it.
    text = re.sub(r'"[^"]*"', " 0 ", ".\n".join(prose))
    data = read_prose(text, "words")
    message = f"The {len(data)} most frequent words of Python's own help texts."
    return replace(data, notices=(Notice("read-as", message),))


def segmentation() -> Dataset:
    # Found without importing scikit-learn, which takes seconds.
    package = find_spec("sklearn")
    path = Path(package.origin if package and package.origin else "").parent / "datasets/images"
    try:
        content = (path / "flower.jpg").read_bytes()
    except OSError:
        raise InputError("scikit-learn came without its photographs. Open your own.") from None
    data = read_photograph(content, "segmentation", UNWATCHED)
    credit = "Photograph: some rights reserved by danielbuechele (Flickr), CC BY 2.0."
    return replace(data, notices=(Notice("read-as", credit), *data.notices[1:]))
