"""Prose as data: a node for each frequent word, described by the words next to it."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset

WORDS = 300
_SPARE_WORDS = 100
_FEWEST_WORDS = 10
_FEWEST_CONTEXTS = 2
_RELIABLE_COUNT = 10
_PIECE = 200_000  # characters between looks at the monitor
_GUTENBERG = r"(?im)^\*{3} ?%s OF TH(?:E|IS) PROJECT GUTENBERG[^*]{0,300}\*{3}"


def read_prose(
    text: str, name: str, notices: tuple[Notice, ...] = (), monitor: Monitor = UNWATCHED
) -> Dataset:
    """Each word's features are the square roots of the shares that its context counts have."""
    body = without_gutenberg_notes(text)
    frequency = Counter[str]()
    for tokens in _tokens(body, "Counting words", monitor):
        frequency.update(tokens)
    del frequency[""]
    # Alphabetical among equals, so that the order of the chapters changes nothing.
    ranked = sorted(frequency, key=lambda word: (-frequency[word], word))
    candidates = [word for word in ranked[: WORDS + _SPARE_WORDS] if frequency[word] > 1]
    pairs = pair_counts(body, candidates, monitor)
    kept = _with_company(pairs)
    if len(kept) < _FEWEST_WORDS:
        raise InputError(
            f"It has too little text: {counted(frequency.total(), 'word')}, of which "
            f"{len(kept)} recur beside other words. Give some thousands of words, with spaces."
        )
    names, pairs = np.array(candidates)[kept], pairs[np.ix_(kept, kept)]
    counts = np.hstack([pairs.T, pairs])
    message = f"Read as prose: the {len(names)} most frequent of {frequency.total():,} words."
    if body is not text:
        message += " Project Gutenberg's header and licence were left out."
    if (rarest := frequency[names[-1]]) < _RELIABLE_COUNT:
        warning = (
            f"The text is short: its rarer words occur only {rarest} times, so their places "
            "are largely chance. A whole book works better."
        )
        notices += (Notice("short-text", warning),)
    return Dataset(
        name=name,
        kind="text",
        ids=np.arange(len(names)),
        points=np.sqrt(counts / counts.sum(axis=1, keepdims=True)),
        features=tuple(f"{side} {word}" for side in ("after", "before") for word in names),
        names=names,
        notices=(Notice("read-as", message), *notices),
        # Words show no eigengap, and about so many groups are the parts of speech.
        preset={"scale": "none", "clusters": min(8, len(names) // 5)},
    )


def without_gutenberg_notes(text: str) -> str:
    if start := re.search(_GUTENBERG % "START", text):
        text = text[start.end() :]
    if end := re.search(_GUTENBERG % "END", text):
        text = text[: end.start()]
    return text


def pair_counts(text: str, words: list[str], monitor: Monitor = UNWATCHED) -> Floats:
    """(m, m) how often each word comes just before each other."""
    count = len(words)
    place = {word: index for index, word in enumerate(words)}
    pairs, last = np.zeros((count + 1) ** 2), count
    for tokens in _tokens(text, "Counting neighbours", monitor):
        codes = np.array([last, *(place.get(token, count) for token in tokens)])
        pairs += np.bincount(codes[:-1] * (count + 1) + codes[1:], minlength=len(pairs))
        last = int(codes[-1])
    return pairs.reshape(count + 1, count + 1)[:count, :count]


def _with_company(pairs: Floats) -> Ints:
    """The first words that do stand beside one another. One that never does has no features."""
    left = np.arange(len(pairs))
    while True:
        among = pairs[np.ix_(left[:WORDS], left[:WORDS])]
        lonely = np.flatnonzero(among.sum(axis=0) + among.sum(axis=1) < _FEWEST_CONTEXTS)
        if not len(lonely):
            return left[:WORDS]
        left = np.delete(left, lonely)


def _tokens(text: str, activity: str, monitor: Monitor) -> Iterator[list[str]]:
    """Words in lower case, piece by piece. "" stands for a number or the end of a sentence."""
    start = 0
    while start < len(text):
        monitor.report(activity, start / len(text))
        gap = re.compile(r"\s").search(text, start + _PIECE, start + 2 * _PIECE)
        end = gap.end() if gap else start + 2 * _PIECE
        piece = unicodedata.normalize("NFC", text[start:end].lower().replace("’", "'"))
        # Many scripts write vowels as marks, which \w doesn't match.
        marks = "".join(char for char in set(piece) if unicodedata.category(char)[0] == "M")
        letters = rf"(?:[^\W\d_]|[{marks}])+" if marks else r"[^\W\d_]+"
        yield re.findall(rf"({letters}(?:'{letters})*)|[.!?;:\d]+", piece)
        start = end


def is_plainly_prose(sample: str) -> bool:
    """Whether the start of a file is sentences, and could not be rows of cells."""
    sample = sample[: sample.rfind("\n")] if sample.count("\n") > 20 else sample
    words = sample.split()
    wordy = sum(word.strip("\"'“”‘’«»()_*.,;:!?").isalpha() for word in words)
    sentences = len(re.findall(r"[^\W\d][.!?][\"”’']?\s", sample))
    if len(words) < 200 or wordy < 0.8 * len(words) or sentences < len(words) / 80:
        return False
    lines = [line for line in sample.split("\n") if line.strip()]
    # Comments may be all there is to see of a table.
    if sum(line[0] in "#%@" for line in lines) > len(lines) / 3 or len(words) < 5 * len(lines):
        return False
    return len(lines) == 1 or not any(_has_columns(sample, mark) for mark in ",;\t| ")


def _has_columns(sample: str, separator: str) -> bool:
    try:
        widths = Counter(len(row) for row in csv.reader(io.StringIO(sample), delimiter=separator))
    except csv.Error:
        return True
    del widths[0]
    width, rows = widths.most_common(1)[0]
    return width > 1 and rows >= 0.6 * widths.total()
