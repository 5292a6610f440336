"""Lessons: steps that each set up the window and say something. Opening one runs no code.

A lesson is TOML text, or an archive if its steps hold data of their own. docs/teaching.md
specifies both.
"""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from lapviz.analysis.model.settings import Settings, settings_for
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import quoted
from lapviz.data.examples import EXAMPLES
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.edits import blank
from lapviz.data.model.provenance import ExampleSpec
from lapviz.data.text.file_content import ZIP_SIGNATURE
from lapviz.storage.archive import Arrays, naming, read_archive, write_archive
from lapviz.storage.conditions import Condition, read_condition
from lapviz.storage.datasets import pack_dataset, unpack_dataset
from lapviz.storage.workspace import migrated_settings, migrated_view

_FORMAT, _VERSION = "lapviz-lesson", 2
_LONGEST_TEXT = 10**6
MOST_CHOICES = 6


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The answer to a step's task: in words, and as the changes that carry it out."""

    text: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    view: Mapping[str, Any] = field(default_factory=dict)
    edges: tuple[tuple[str, str, float], ...] = ()  # two nodes' names and a new weight
    data: Dataset | None = None  # in place of the step's
    claims: tuple[Condition, ...] = ()  # true once it is carried out

    @property
    def changes_something(self) -> bool:
        return bool(self.settings or self.view or self.edges) or self.data is not None


@dataclass(frozen=True, kw_only=True)
class Prediction:
    question: str = ""
    choices: tuple[str, ...] = ()
    answer: int = 0  # the right choice, from 1; 0 if none is marked
    hide: tuple[str, ...] = ()  # the panels that would give it away; all, if none is named


@dataclass(frozen=True, kw_only=True)
class Step:
    title: str = ""
    text: str = ""
    claims: tuple[Condition, ...] = ()  # what the text takes for granted, before and after the task
    task: str = ""  # something to try, or with a `goal` the challenge
    hint: str = ""
    source: ExampleSpec | Dataset
    settings: Mapping[str, Any] = field(default_factory=dict)
    view: Mapping[str, Any] = field(default_factory=dict)
    point_at: str = ""
    goal: tuple[Condition, ...] = ()
    praise: str = ""  # shown while the goal is met
    solution: Solution = Solution()
    prediction: Prediction = Prediction()

    @property
    def captions(self) -> tuple[str, ...]:
        asked = self.prediction.question, *self.prediction.choices
        return self.title, *asked, self.text, self.task, self.hint, self.praise, self.solution.text

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return *self.claims, *self.goal, *self.solution.claims


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]
    version: int = field(default=_VERSION, compare=False)  # of the file that it came from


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
    sources = (each for step in lesson.steps for each in (step.source, step.solution.data))
    datasets = list(dict.fromkeys(each for each in sources if isinstance(each, Dataset)))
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
    record |= {"goal": _listed(step.goal), "claims": _listed(step.claims)}
    record["prediction"], solution = asdict(step.prediction), step.solution
    record["solution"] = {
        "text": solution.text,
        "settings": dict(solution.settings),
        "view": dict(solution.view),
        "edges": solution.edges,
        "claims": _listed(solution.claims),
        **({} if solution.data is None else {"dataset": datasets.index(solution.data)}),
    }
    if isinstance(step.source, Dataset):
        return record | {"dataset": datasets.index(step.source)}
    spec = {key: value for key, value in asdict(step.source).items() if value is not None}
    return record | {"example": spec.pop("name"), **spec}


def _listed(conditions: tuple[Condition, ...]) -> list[list[Any]]:
    return [list(asdict(condition).values()) for condition in conditions]


_Keys = dict[str, tuple[type, ...]]
_TEXTS = ("title", "text", "task", "hint", "point_at", "praise")
_STEP_KEYS: _Keys = {
    **dict.fromkeys((*_TEXTS, "example"), (str,)),
    **dict.fromkeys(("size", "seed", "dataset"), (int,)),
    **dict.fromkeys(("settings", "view", "solution", "prediction"), (dict,)),
    **dict.fromkeys(("goal", "claims"), (list,)),
    "noise": (int, float),
}
_SOLUTION_KEYS: _Keys = {
    **{key: _STEP_KEYS[key] for key in ("text", "settings", "view", "dataset", "claims")},
    "edges": (list,),
}
_PREDICTION_KEYS: _Keys = {
    "question": (str,),
    "choices": (list,),
    "answer": (int,),
    "hide": (list,),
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
    shared = {} if record["version"] == 1 else record.get("settings", {})
    if not isinstance(shared, dict):
        raise InputError("Write the settings that all steps share like settings.k = 12.")
    steps = []
    for number, each in enumerate(records, 1):
        try:
            steps.append(_step(each, datasets, shared, record["version"]))
        except InputError as error:
            raise InputError(f"Step {number}: {error}") from None
    return Lesson(title, tuple(steps), record["version"])


def _step(record: Any, datasets: list[Dataset], shared: dict[str, Any], version: int) -> Step:
    """`shared` are the settings of the whole lesson."""
    if not isinstance(record, dict):
        raise InputError("It must be a table, begun with [[steps]].")
    _check_keys(record, _STEP_KEYS)
    return Step(
        **{key: record.get(key, "") for key in _TEXTS},
        source=_source(record, datasets),
        settings=_settings(migrated_settings(shared | record.get("settings", {}), version)),
        view=migrated_view(_flattened(record.get("view", {})), version),
        goal=tuple(map(read_condition, record.get("goal", ()))),
        claims=tuple(map(read_condition, record.get("claims", ()))),
        solution=_solution(record.get("solution", {}), datasets),
        prediction=_prediction(record.get("prediction", {})),
    )


def _check_keys(record: dict[str, Any], keys: _Keys, within: str = "") -> None:
    for key, value in record.items():
        if key not in keys:
            raise InputError(f"There is no key {quoted(within + key)}. Use {', '.join(keys)}.")
        if type(value) not in keys[key]:
            raise InputError(f"{within}{key} can't be {quoted(str(value))}.")


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    """TOML has no None, so "auto" stands for it wherever it isn't a value of its own."""
    automatic = {key for key, value in asdict(Settings()).items() if value is None}
    settings = {
        key: None if value == "auto" and key in automatic else value for key, value in given.items()
    }
    settings_for(blank(), **settings)
    return {key: value for key, value in settings.items() if key != "tune"}


def _solution(record: dict[str, Any], datasets: list[Dataset]) -> Solution:
    _check_keys(record, _SOLUTION_KEYS, "solution.")
    if "dataset" in record and record["dataset"] not in range(len(datasets)):
        raise InputError("The data of its solution is missing. Get a new copy.")
    return Solution(
        text=record.get("text", ""),
        settings=_settings(record.get("settings", {})),
        view=_flattened(record.get("view", {})),
        edges=tuple(map(_edge, record.get("edges", ()))),
        data=datasets[record["dataset"]] if "dataset" in record else None,
        claims=tuple(map(read_condition, record.get("claims", ()))),
    )


def _edge(record: Any) -> tuple[str, str, float]:
    match record:
        case [str(first), str(second), int() | float() as weight] if 0 <= weight < 1e150:
            return first, second, float(weight)
    raise InputError('Write each edge like ["A", "B", 1.0]. A weight of 0 cuts it.')


def _prediction(record: dict[str, Any]) -> Prediction:
    _check_keys(record, _PREDICTION_KEYS, "prediction.")
    choices, hide = tuple(record.get("choices", ())), tuple(record.get("hide", ()))
    if not all(isinstance(each, str) for each in (*choices, *hide)):
        raise InputError("Put each of a prediction's choices and panels in quotes.")
    if len(choices) > MOST_CHOICES:
        raise InputError(f"A prediction can have at most {MOST_CHOICES} choices.")
    if not 0 <= record.get("answer", 0) <= len(choices):
        raise InputError("prediction.answer is the number of the right choice, counted from 1.")
    question, answer = record.get("question", ""), record.get("answer", 0)
    return Prediction(question=question, choices=choices, answer=answer, hide=hide)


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
