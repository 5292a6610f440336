"""The work of `lapviz`, `lapviz analyze` and `lapviz render`."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lapviz import launch
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import DECLARATIONS
from lapviz.analysis.pipeline import analyze
from lapviz.base.errors import InputError
from lapviz.base.wording import counted
from lapviz.data.model.provenance import ExampleSpec, Origin
from lapviz.flags import LOAD_OPTIONS, OUTPUTS, flag_of, parse, say
from lapviz.launch import Start
from lapviz.storage.graphs import graph_writer, write_graph
from lapviz.storage.overwriting import file_identity, input_paths, refuse_overwriting
from lapviz.storage.profiles import write_profiles
from lapviz.storage.results import write_results
from lapviz.storage.spectra import write_eigenvalues, write_eigenvectors
from lapviz.storage.workspace import (
    SUFFIX,
    Workspace,
    is_lesson,
    is_workspace,
    load,
    read_workspace,
    refuse_reading_options,
    write_workspace,
)

if TYPE_CHECKING:
    from lapviz.ui.window import Window

_EXPORTS: dict[str, Callable[[str, Result], None]] = {
    "save_profiles": write_profiles,
    "save_eigenvalues": write_eigenvalues,
    "save_eigenvectors": write_eigenvectors,
    "save_graph": write_graph,
}
_PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".gif")


def run(command: str, words: list[str], frame: Window | None) -> int:
    """`frame` is the empty window, if it is already on the screen."""
    flags = parse(command, words)
    if command == "window" and flags.file is None and flags.example is None:
        flags.example = launch.FIRST_EXAMPLE
    _check_outputs(command, flags)
    if command == "render" and (flags.lesson is not None or is_lesson(flags.file)):
        launch.render_handout(_lesson(flags), flags.answers, flags.out)
        return 0
    if command == "render" and flags.answers:
        raise InputError("--answers is for a handout. Give --lesson NUMBER or a lesson's FILE.")
    start, given = _start(command, flags), _given(flags, list(DECLARATIONS))
    if flags.largest_component:
        start = start.on_largest_component()
    if command == "window":
        return launch.run_window(start, given, frame)
    if command == "render":
        if flags.report:
            launch.render_report(start, given, flags.out)
        else:
            launch.render(start, given, flags.panel, flags.size, flags.out)
        return 0
    settings = start.settings(given)
    result = analyze(start.workspace.with_preset() if start.workspace else start.data, **given)
    if flags.out is not None:
        write_results(flags.out, start.data, result.labels, result.embedding)
    for name, write in _EXPORTS.items():
        if (path := getattr(flags, name)) is not None:
            write(path, result)
    if flags.save_workspace is not None:
        # The search's outcome, so that opening the file needn't repeat it.
        kept = replace(result.settings, tune=False) if settings.tune else settings
        spec = start.source if isinstance(start.source, ExampleSpec) else None
        workspace = Workspace(start.data, kept, spec, start.view or {}, start.whole)
        write_workspace(flags.save_workspace, workspace)
    say(json.dumps(result.summary(), allow_nan=False) if flags.json else _report(result))
    return 0


def _check_outputs(command: str, flags: argparse.Namespace) -> None:
    """Before the work, which may be long."""
    names = [name for name in OUTPUTS if name in flags]
    outputs = _given(flags, names)
    if command == "render" and flags.report and not flags.out.lower().endswith(".pdf"):
        raise InputError("A report is a PDF. Give --out a name ending in .pdf.")
    if command == "render" and not flags.out.lower().endswith(_PICTURE_SUFFIXES):
        raise InputError(
            f"Give --out a name ending in one of {', '.join(_PICTURE_SUFFIXES)}, "
            f"not {Path(flags.out).name!r}."
        )
    if "save_graph" in outputs:
        graph_writer(flags.save_graph)
    if "save_workspace" in outputs and not is_workspace(flags.save_workspace):
        raise InputError(f"Give --save-workspace a name ending in {SUFFIX}.")
    if len(set(map(file_identity, outputs.values()))) < len(outputs):
        raise InputError("Two outputs have the same name. Give each its own.")
    origin = Origin(flags.file, _given(flags, LOAD_OPTIONS)) if flags.file else None
    for name, path in outputs.items():
        refuse_overwriting(path, input_paths(origin), flag_of(name))


def _lesson(flags: argparse.Namespace) -> str | int:
    others = _given(flags, ["example", "panel", *DECLARATIONS, *LOAD_OPTIONS])
    if others or flags.report:
        flag = flag_of(next(iter(others), "report"))
        raise InputError(f"A lesson sets up its own data and panels. Leave out {flag}.")
    if flags.lesson is not None and flags.file is not None:
        raise InputError("Give either --lesson NUMBER or a lesson's FILE.")
    if not flags.out.lower().endswith(".pdf"):
        raise InputError("A handout is a PDF. Give --out a name ending in .pdf.")
    return str(flags.file) if flags.lesson is None else int(flags.lesson)


def _given(flags: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(flags, name)) is not None}


def _start(command: str, flags: argparse.Namespace) -> Start:
    options, path = _given(flags, LOAD_OPTIONS), flags.file
    if (path is None) == (flags.example is None):
        raise InputError("Give either a FILE or --example NAME.")
    if path is None:
        if options:
            flag = flag_of(next(iter(options)))
            raise InputError(f"{flag} says how to read a FILE. Leave it out with --example.")
        return Start.of_example(flags.example)
    if is_workspace(path):
        refuse_reading_options(*options.values())
        return Start.of_workspace(read_workspace(path), path)
    if is_lesson(path) and command == "window":
        refuse_reading_options(*options.values())
        return replace(Start.of_example(launch.FIRST_EXAMPLE), path=path)
    return Start(load(path, **options), Origin(path, options))


def _report(result: Result) -> str:
    summary, data = result.summary(), result.data
    sizes = [str(size) for size in summary["cluster_sizes"]]
    lines = {
        "data": [data.name, counted(len(data), "node"), counted(data.feature_count, "feature")],
        "graph": [counted(summary["edges"], "edge"), counted(summary["components"], "component")],
        "settings": [
            f"{name} {value:.4g}" if isinstance(value, float) else f"{name} {value}"
            for name, value in summary["settings"].items()
            if value is not None
        ],
        "eigenvalues": [f"{value:.4g}" for value in summary["eigenvalues"]],
        "clusters": [
            f"{len(sizes)}, of sizes {sizes[0]}",
            *sizes[1:20],
            *["..."] * (len(sizes) > 20),
        ],
    }
    if result.ari is not None:
        lines["ARI"] = [f"{result.ari:.3f} against {data.label}"]
    rows = [*lines.items(), *(("note", [notice.message]) for notice in result.notices)]
    return "\n".join(f"{name:<13}{', '.join(parts)}" for name, parts in rows)
