"""The flags and the work of `lapviz`, `lapviz analyze` and `lapviz render`."""

from __future__ import annotations

import argparse
import json
import os
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from lapviz import launch
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import CHOICES, DECLARATIONS
from lapviz.analysis.pipeline import analyze
from lapviz.base.errors import InputError
from lapviz.base.wording import counted
from lapviz.data.examples import EXAMPLES
from lapviz.data.model.provenance import ExampleSpec, Origin
from lapviz.data.model.read_options import KINDS, ReadOptions
from lapviz.launch import Start
from lapviz.storage.graphs import graph_writer, write_graph
from lapviz.storage.overwriting import file_identity, input_paths, refuse_overwriting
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
from lapviz.ui.view_list import VIEWS

if TYPE_CHECKING:
    from lapviz.ui.window import Window

_ABOUT = {
    "window": "Open the window. `lapviz analyze` and `lapviz render` work without one; "
    "each has its own --help.",
    "analyze": "Analyse a file or an example and print a summary.",
    "render": "Draw the window, or one panel, as PNG, SVG or PDF, or its heat flow as a GIF.",
}
_LOAD_OPTIONS = ("kind", "label", "features", *(option.name for option in fields(ReadOptions)))
_EXPORTS: dict[str, tuple[Callable[[str, Result], None], str, str]] = {
    "save_eigenvalues": (write_eigenvalues, "CSV", "write the eigenvalues"),
    "save_eigenvectors": (write_eigenvectors, "CSV", "write the eigenvectors, a row a node"),
    "save_graph": (write_graph, "FILE", "write the weights: .csv (edge list), .graphml or .mtx"),
}
_PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".gif")
_PICTURE_SIDES = range(64, 16_001)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version  # slow, so not on every start

        _say(f"lapviz {version('lapviz')}")
        parser.exit()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def print_help(self, file: Any = None) -> None:
        _say(self.format_help().rstrip())


def _parser(command: str) -> argparse.ArgumentParser:
    # No abbreviations: one that works today would break when a flag is added.
    parser = _Parser(
        prog="lapviz" if command == "window" else f"lapviz {command}",
        usage="%(prog)s [FILE | --example NAME] [options]",
        description=_ABOUT[command],
        allow_abbrev=False,
    )
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a table, graph, matrix, picture, folder of pictures, text or .lapviz workspace",
    )
    parser.add_argument("--example", metavar="NAME", help=", ".join(EXAMPLES))
    if command == "window":
        parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    elif command == "analyze":
        parser.add_argument("--json", action="store_true", help="print the summary as JSON")
        parser.add_argument(
            "--out", metavar="CSV", help="write the rows with their clusters and embedding"
        )
        for name, (_, metavar, text) in _EXPORTS.items():
            parser.add_argument(_flag(name), metavar=metavar, help=text)
        parser.add_argument(
            "--save-workspace", metavar="FILE", help="write the data and settings as a .lapviz file"
        )
    else:
        parser.add_argument(
            "--out", metavar="PICTURE", required=True, help="a .png, .svg, .pdf or .gif file"
        )
        parser.add_argument(
            "--panel", metavar="NAME", help=f"{', '.join(VIEWS)} (default: the whole window)"
        )
        parser.add_argument(
            "--size",
            type=_size,
            default=(1600, 900),
            metavar="WxH",
            help="in pixels (default: 1600x900)",
        )

    group = parser.add_argument_group("settings")
    for name, setting in DECLARATIONS.items():
        _add_flag(group, name, setting.values.parse, setting.help, CHOICES.get(name))
    group = parser.add_argument_group("reading FILE (each is guessed unless given)")
    _add_flag(group, "kind", str, "what the file holds", KINDS)
    _add_flag(group, "label", str, "the column of known classes, by name or number; '' for none")
    _add_flag(group, "features", str, "the columns to measure distance on, separated by commas")
    for option in fields(ReadOptions):
        about = option.metadata
        _add_flag(group, option.name, about["type"], about["help"], about["choices"])
    return parser


def _add_flag(
    group: Any, name: str, kind: type, text: str, choices: Sequence[str] | None = None
) -> None:
    flag, text = _flag(name), text.replace("%", "%%")
    if kind is bool:
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=text)
    else:
        # Values are checked where they are used, so that Python callers get the same message.
        group.add_argument(
            flag, type=kind, help=text, metavar="|".join(choices) if choices else None
        )


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,6})[xX×](\d{1,6})", text)
    width, height = (int(match[1]), int(match[2])) if match else (0, 0)
    if width not in _PICTURE_SIDES or height not in _PICTURE_SIDES:
        raise argparse.ArgumentTypeError(
            f"give a size like 1600x900, with sides from {_PICTURE_SIDES[0]} "
            f"to {_PICTURE_SIDES[-1]}, not {text!r}"
        )
    return width, height


def run(command: str, words: list[str], frame: Window | None) -> int:
    """`frame` is the empty window, if it is already on the screen."""
    flags = _parser(command).parse_args(words)
    if command == "window" and flags.file is None and flags.example is None:
        flags.example = launch.FIRST_EXAMPLE
    _check_outputs(command, flags)
    start, given = _start(command, flags), _given(flags, list(DECLARATIONS))
    if command == "window":
        return launch.run_window(start, given, frame)
    if command == "render":
        launch.render(start, given, flags.panel, flags.size, flags.out)
        return 0
    settings = start.settings(given)
    result = analyze(start.workspace.with_preset() if start.workspace else start.data, **given)
    if flags.out is not None:
        write_results(flags.out, start.data, result.labels, result.embedding)
    for name, (write, _, _) in _EXPORTS.items():
        if (path := getattr(flags, name)) is not None:
            write(path, result)
    if flags.save_workspace is not None:
        # The search's outcome, so that opening the file needn't repeat it.
        kept = replace(result.settings, tune=False) if settings.tune else settings
        spec = start.source if isinstance(start.source, ExampleSpec) else None
        write_workspace(flags.save_workspace, Workspace(start.data, kept, spec, start.view or {}))
    _say(json.dumps(result.summary(), allow_nan=False) if flags.json else _report(result))
    return 0


def _check_outputs(command: str, flags: argparse.Namespace) -> None:
    """Before the work, which may be long."""
    names = [name for name in ("out", *_EXPORTS, "save_workspace") if name in flags]
    outputs = _given(flags, names)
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
    origin = Origin(flags.file, _given(flags, _LOAD_OPTIONS)) if flags.file else None
    for name, path in outputs.items():
        refuse_overwriting(path, input_paths(origin), _flag(name))


def _say(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Can't write to standard output: {error.strerror}.") from None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _given(flags: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(flags, name)) is not None}


def _start(command: str, flags: argparse.Namespace) -> Start:
    options, path = _given(flags, _LOAD_OPTIONS), flags.file
    if (path is None) == (flags.example is None):
        raise InputError("Give either a FILE or --example NAME.")
    if path is None:
        if options:
            flag = _flag(next(iter(options)))
            raise InputError(f"{flag} says how to read a FILE. Leave it out with --example.")
        return Start.of_example(flags.example)
    if is_workspace(path):
        refuse_reading_options(*options.values())
        workspace = read_workspace(path)
        return Start(workspace.data, workspace.example_spec, path, workspace)
    if is_lesson(path) and command == "window":
        refuse_reading_options(*options.values())
        return replace(Start.of_example(launch.FIRST_EXAMPLE), path=path)
    return Start(load(path, **options), Origin(path, options))


def _report(result: Result) -> str:
    summary, data = result.summary(), result.data
    sizes = [str(size) for size in summary["cluster_sizes"]]
    lines = {
        "data": [data.name, counted(len(data), "node"), counted(len(data.features), "feature")],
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
