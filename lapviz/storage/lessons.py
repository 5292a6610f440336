"""Lessons: steps that each set up the window and say something. Opening one runs no code.

A lesson is TOML text, or an archive if its steps hold data of their own. docs/teaching.md
specifies both.
"""

import operator
import os
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from lapviz.analysis.model.settings import settings_for
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import quoted
from lapviz.data.examples import EXAMPLES
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.edits import blank
from lapviz.data.model.provenance import ExampleSpec
from lapviz.data.text.file_content import ZIP_SIGNATURE
from lapviz.storage.archive import Arrays, naming, read_archive, write_archive
from lapviz.storage.datasets import pack_dataset, unpack_dataset
from lapviz.storage.workspace import migrated_settings

_FORMAT, _VERSION = "lapviz-lesson", 2
_LONGEST_TEXT = 10**6
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Condition:
    fact: str
    relation: str
    value: float | str

    def holds(self, measured: float | str | None) -> bool:
        comparable = measured is not None and isinstance(measured, str) == isinstance(
            self.value, str
        )
        return comparable and _RELATIONS[self.relation](measured, self.value)


@dataclass(frozen=True, kw_only=True)
class Step:
    title: str = ""
    text: str = ""
    task: str = ""  # something to try, or with a `goal` the challenge
    source: ExampleSpec | Dataset
    settings: Mapping[str, Any] = field(default_factory=dict)
    view: Mapping[str, Any] = field(default_factory=dict)
    point_at: str = ""
    goal: tuple[Condition, ...] = ()
    praise: str = ""  # shown once the goal is met


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def read_lesson(path: str | os.PathLike[str], monitor: Monitor = UNWATCHED) -> Lesson:
    with naming(path):
        try:
            with Path(path).open("rb") as stream:
                start = stream.read(_LONGEST_TEXT + 1)
        except OSError as error:
            raise InputError(f"{error.strerror or error}. Check the name and the folder.") from None
        if start.startswith(ZIP_SIGNATURE):
            return _lesson(*read_archive(path, monitor, _vet))
        if len(start) > _LONGEST_TEXT:
            raise InputError("It is too long for a lesson in text: the limit is 1 MB.")
        try:
            record = tomllib.loads(start.decode("utf-8-sig"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"It is neither a saved lesson nor TOML in UTF-8: {error}.") from None
        _vet(record)
        return _lesson(record, {})


def write_lesson(
    path: str | os.PathLike[str], lesson: Lesson, monitor: Monitor = UNWATCHED
) -> None:
    """Steps that share their data store it once."""
    datasets = list(dict.fromkeys(s.source for s in lesson.steps if isinstance(s.source, Dataset)))
    packed = [pack_dataset(data, f"{place}.") for place, data in enumerate(datasets)]
    manifest = {
        "format": _FORMAT,
        "version": _VERSION,
        "title": lesson.title,
        "datasets": [description for description, _ in packed],
        "steps": [_record(step, datasets) for step in lesson.steps],
    }
    arrays = {name: array for _, each in packed for name, array in each.items()}
    write_archive(path, manifest, arrays, monitor)


def _record(step: Step, datasets: list[Dataset]) -> dict[str, Any]:
    record: dict[str, Any] = {key: getattr(step, key) for key in _TEXTS}
    record |= {"settings": dict(step.settings), "view": dict(step.view)}
    record["goal"] = [list(asdict(condition).values()) for condition in step.goal]
    if isinstance(step.source, Dataset):
        return record | {"dataset": datasets.index(step.source)}
    spec = {key: value for key, value in asdict(step.source).items() if value is not None}
    return record | {"example": spec.pop("name"), **spec}


_TEXTS = ("title", "text", "task", "point_at", "praise")
_STEP_KEYS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys((*_TEXTS, "example"), (str,)),
    **dict.fromkeys(("size", "seed", "dataset"), (int,)),
    **dict.fromkeys(("settings", "view"), (dict,)),
    "noise": (int, float),
    "goal": (list,),
}


def _vet(record: dict[str, Any]) -> None:
    if record.get("format") != _FORMAT or type(record.get("version")) is not int:
        raise InputError(f'A lesson begins with format = "{_FORMAT}" and version = {_VERSION}.')
    if record["version"] > _VERSION:
        raise InputError("It was made with a newer lapviz. Upgrade to open it.")


def _lesson(record: dict[str, Any], arrays: Arrays) -> Lesson:
    title, records, described = record.get("title"), record.get("steps"), record.get("datasets", [])
    if not (isinstance(title, str) and isinstance(records, list) and records):
        raise InputError("A lesson needs a title and at least one step.")
    if not isinstance(described, list):
        raise InputError("Its list of datasets is damaged. Get a new copy.")
    datasets = [unpack_dataset(description, arrays) for description in described]
    steps = []
    for number, each in enumerate(records, 1):
        try:
            steps.append(_step(each, datasets, record["version"]))
        except InputError as error:
            raise InputError(f"Step {number}: {error}") from None
    return Lesson(title, tuple(steps))


def _step(record: Any, datasets: list[Dataset], version: int) -> Step:
    if not isinstance(record, dict):
        raise InputError("It must be a table, begun with [[steps]].")
    for key, value in record.items():
        if key not in _STEP_KEYS:
            raise InputError(f"There is no key {quoted(key)}. Use {', '.join(_STEP_KEYS)}.")
        if type(value) not in _STEP_KEYS[key]:
            raise InputError(f"{key} can't be {quoted(str(value))}.")
    settings = migrated_settings(record.get("settings", {}), version)
    settings_for(blank(), **settings)
    return Step(
        **{key: record.get(key, "") for key in _TEXTS},
        source=_source(record, datasets),
        settings={key: value for key, value in settings.items() if key != "tune"},
        view=_flattened(record.get("view", {})),
        goal=tuple(_condition(each) for each in record.get("goal", ())),
    )


def _source(record: dict[str, Any], datasets: list[Dataset]) -> ExampleSpec | Dataset:
    if record.get("dataset") in range(len(datasets)):
        return datasets[int(record["dataset"])]
    if record.get("example") not in EXAMPLES:
        raise InputError(f"Give it an example, one of {', '.join(EXAMPLES)}.")
    return ExampleSpec(
        record["example"], record.get("size"), record.get("noise"), record.get("seed", 0)
    )


def _flattened(view: dict[str, Any]) -> dict[str, Any]:
    """TOML reads `heat.time = 1` as a table within a table."""
    flat = {}
    for key, value in view.items():
        if "." not in key and isinstance(value, dict):
            flat.update({f"{key}.{inner}": each for inner, each in value.items()})
        else:
            flat[key] = value
    return flat


def _condition(record: Any) -> Condition:
    match record:
        case [str(fact), str(relation), int() | float() | str() as value] if relation in _RELATIONS:
            return Condition(fact, relation, value)
    raise InputError(
        f'Write each condition like ["zeros", "=", 3], with one of {" ".join(_RELATIONS)}.'
    )
