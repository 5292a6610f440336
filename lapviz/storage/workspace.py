"""A workspace: the data itself, the settings and the view, in one file."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from dataclasses import field as default
from functools import wraps
from types import NoneType
from typing import Any

from lapviz.analysis.model.settings import Settings, settings_for
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.limits import MAX_NODES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data import load as readers
from lapviz.data.examples import EXAMPLES
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec
from lapviz.storage.archive import Arrays, damaged, naming, read_archive, write_archive
from lapviz.storage.datasets import field, pack_dataset, require, unpack_dataset

SUFFIX = ".lapviz"
LESSON_SUFFIX = ".lapviz-lesson"
FORMAT = "lapviz workspace"
VERSION = 2


@dataclass(frozen=True, eq=False)
class Workspace:
    data: Dataset
    settings: Settings
    # A file's path is never kept: it is private, and means nothing on another machine.
    example_spec: ExampleSpec | None = None
    view: Mapping[str, Any] = default(default_factory=dict)
    whole: "Workspace | None" = None  # if the data is a subset: the work to go back to

    def with_preset(self) -> Dataset:
        """The data, carrying the saved settings as those that suit it."""
        return replace(self.data, preset=asdict(self.settings))


def is_workspace(path: object) -> bool:
    return _ends_in(path, SUFFIX)


def is_lesson(path: object) -> bool:
    return _ends_in(path, LESSON_SUFFIX)


def _ends_in(path: object, suffix: str) -> bool:
    return isinstance(path, str | os.PathLike) and os.fsdecode(path).lower().endswith(suffix)


def write_workspace(
    path: str | os.PathLike[str], workspace: Workspace, monitor: Monitor = UNWATCHED
) -> None:
    monitor.report("Saving")
    record, arrays = _pack(workspace, "data/")
    manifest = {"format": FORMAT, "version": VERSION, **record, "view": dict(workspace.view)}
    if whole := workspace.whole:
        shared = whole.data.table is not None and whole.data.table is workspace.data.table
        bare = replace(whole, data=replace(whole.data, table=None)) if shared else whole
        record, more = _pack(bare, "whole/")
        manifest["whole"], arrays = {**record, "shares_table": shared}, arrays | more
    write_archive(path, manifest, arrays, monitor)


def _pack(workspace: Workspace, prefix: str) -> tuple[dict[str, Any], Arrays]:
    description, arrays = pack_dataset(workspace.data, prefix)
    example = workspace.example_spec and asdict(workspace.example_spec)
    return {"settings": asdict(workspace.settings), "example": example, "data": description}, arrays


def read_workspace(path: str | os.PathLike[str], monitor: Monitor = UNWATCHED) -> Workspace:
    with naming(path):
        manifest, arrays = read_archive(path, monitor, _vet)
        monitor.report("Checking the data")
        part = _unpack(manifest, arrays, manifest["version"])
        part = replace(part, view=migrated_view(field(manifest, "view", dict), manifest["version"]))
        if manifest.get("whole") is None:
            return part
        record = field(manifest, "whole", dict)
        whole = _unpack(record, arrays, manifest["version"])
        table = part.data.table if field(record, "shares_table", bool) else whole.data.table
        data = replace(whole.data, table=table, lineage=part.data.lineage)
        return replace(part, whole=replace(whole, data=data))


def _unpack(record: dict[str, Any], arrays: Arrays, version: int) -> Workspace:
    data = unpack_dataset(field(record, "data", dict), arrays)
    chosen = migrated_settings(field(record, "settings", dict), version)
    try:
        settings = settings_for(replace(data, preset=chosen))
    except InputError:
        raise damaged("settings") from None
    return Workspace(data, settings, _example_spec(field(record, "example", dict, NoneType)))


def migrated_view(view: Mapping[str, Any], version: int) -> dict[str, Any]:
    """A view leaves out what is usual, so version 1 gets back what was usual then."""
    if version != 1:
        return dict(view)
    usual: dict[str, Any] = {"data.axes": "data", "spectrum.fold": False}
    for panel in ("embedding", "words", "pictures"):
        usual |= {f"{panel}.apart": False, f"{panel}.colour": "cluster"}
        usual[f"{panel}.spread_out"] = False
    return {**usual, **view}


def migrated_settings(settings: Mapping[str, Any], version: int) -> dict[str, Any]:
    """Version 1 knew only the plain graph, and its work keeps its numbers."""
    return {"density": 0.0, **settings} if version == 1 else dict(settings)


@usual_errstate
@wraps(readers.load)
def load(path: str | os.PathLike[str], *arguments: Any, **options: Any) -> Dataset:
    if is_lesson(path):
        raise InputError("That is a lesson, not data. Open it in the window: lapviz FILE.")
    if not is_workspace(path):
        return readers.load(path, *arguments, **options)
    refuse_reading_options(*arguments, *options.values())
    return read_workspace(path).with_preset()


def refuse_reading_options(*values: object) -> None:
    if any(value is not None for value in values):
        raise InputError(
            "A file that lapviz saved holds its data already read. "
            "Leave out kind, label, features and the other reading options."
        )


def _vet(manifest: dict[str, Any]) -> None:
    if manifest.get("format") != FORMAT:
        raise InputError("It isn't a lapviz workspace. Choose a file made by File → Save.")
    version = field(manifest, "version", int)
    require(version >= 1, "version")
    if version > VERSION:
        raise InputError(
            f"A newer lapviz saved it (format {version}; this one reads up to {VERSION}). "
            "Update lapviz to open it."
        )


def _example_spec(record: dict[str, Any] | None) -> ExampleSpec | None:
    if record is None:
        return None
    name, seed = field(record, "name", str), field(record, "seed", int)
    size, noise = field(record, "size", int, NoneType), field(record, "noise", float, int, NoneType)
    require(size is None or 1 <= size <= MAX_NODES, "example")
    require((noise is None or 0 <= noise < 1e100) and seed >= 0, "example")
    # The data is all there, so an example that this version lacks costs only its sliders.
    return ExampleSpec(name, size, noise, seed) if name in EXAMPLES else None
