"""Keeps an output from replacing an input. Files are compared, not their names."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED
from lapviz.base.wording import quoted
from lapviz.data.media.pictures import picture_files
from lapviz.data.model.provenance import Origin


def input_paths(origin: Origin | None) -> list[str]:
    """The file or folder that the data was read from, and any label file."""
    named = () if origin is None else (origin.path, origin.options.get("label_file"))
    return [os.fspath(path) for path in named if path]


def refuse_overwriting(output: str, inputs: Iterable[str], subject: str = "That") -> None:
    """A folder among the `inputs` stands for the pictures in it."""
    written = _status(output)
    # A terminal or a pipe can be both read and written without loss.
    if written is None or not stat.S_ISREG(written.st_mode):
        return
    for path in _files(inputs):
        if (read := _status(path)) and os.path.samestat(read, written):
            raise InputError(
                f"{subject} would overwrite the input file {quoted(path.name, 80)}. "
                "Choose another name."
            )


def file_identity(path: str) -> object:
    """Equal for all the names of one file, whether it exists yet or not."""
    if status := _status(path):
        return status.st_dev, status.st_ino
    resolved = os.path.realpath(os.path.expanduser(path))
    return resolved.casefold() if sys.platform in ("darwin", "win32") else resolved


def _files(inputs: Iterable[str]) -> Iterator[Path]:
    for path in map(Path, map(os.path.expanduser, inputs)):
        yield from picture_files(path, UNWATCHED) if os.path.isdir(path) else [path]


def _status(path: str | Path) -> os.stat_result | None:
    # As written, and then as `replacing` resolves it: "absent/../x" is x there.
    expanded = os.path.expanduser(path)
    for resolve in (os.fspath, os.path.realpath):
        try:
            return os.stat(resolve(expanded))
        except (OSError, ValueError):
            continue
    return None
