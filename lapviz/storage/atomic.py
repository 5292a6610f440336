"""Replacing a file all at once, so that a failure leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from lapviz.base.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str], *, encoding: str = "utf-8") -> Iterator[TextIO]:
    """A text stream whose content becomes `path` if the block ends without an error."""
    descriptor = None
    try:
        target = Path(os.path.expanduser(path))
        if (descriptor := _open_descriptor(target)) is not None:
            # Opening it anew would erase a log that the shell is appending to.
            with open(
                descriptor, "w", encoding=encoding, errors="replace", newline="", closefd=False
            ) as stream:
                yield stream
        elif target.exists() and not target.is_file():
            # Renaming over a pipe or a device would replace the thing itself.
            with target.open("w", encoding=encoding, errors="replace", newline="") as stream:
                yield stream
        else:
            with _beside(Path(os.path.realpath(target)), encoding) as stream:
                yield stream
    except OSError as error:
        if isinstance(error, BrokenPipeError) and descriptor == 1:
            raise  # the reader has seen enough, as `head` does
        cause = error.strerror or error
        raise InputError(f"Can't write {path}: {cause}. Choose another name or folder.") from None


def _open_descriptor(target: Path) -> int | None:
    """The one that `target` is another name for, as /dev/stdout and /dev/fd/3 are."""
    if target.name.isdecimal() and os.path.realpath(target.parent) == os.path.realpath("/dev/fd"):
        return int(target.name)
    for descriptor in (1, 2):
        with suppress(OSError):
            status = target.stat()
            # On Windows, devices and pipes all have the number 0.
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


@contextmanager
def _beside(target: Path, encoding: str) -> Iterator[TextIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = target.with_name(f".lapviz-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding=encoding, errors="replace", newline="") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
