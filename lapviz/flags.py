"""The flags of `lapviz`, `lapviz analyze` and `lapviz render`, and their help."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NamedTuple, NoReturn

from lapviz.analysis.model.settings import AFTER_THE_GRAPH, CHOICES, DECLARATIONS
from lapviz.base.errors import InputError
from lapviz.data.examples import EXAMPLES
from lapviz.data.model.read_options import KINDS, ReadOptions
from lapviz.ui.view_list import VIEWS

_ABOUT = {
    "window": "Open the window. `lapviz analyze` and `lapviz render` work without one; "
    "each has its own --help.",
    "analyze": "Analyse a file or an example and print a summary.",
    "render": "Draw the window or one panel as PNG, SVG or PDF, record the heat flow as a GIF, "
    "or write a report or a lesson's handout.",
}
LOAD_OPTIONS = ("kind", "label", "features", *(option.name for option in fields(ReadOptions)))
# Of `lapviz analyze`.
OUTPUTS = {
    "out": ("CSV", "write the input's rows with their clusters and embedding"),
    "save_profiles": ("CSV", "write the columns that set each cluster apart"),
    "save_eigenvalues": ("CSV", "write the eigenvalues"),
    "save_eigenvectors": ("CSV", "write the eigenvectors, with a row for each node"),
    "save_graph": ("FILE", "write the weights as an edge list (.csv), .graphml or .mtx"),
    "save_workspace": ("FILE", "write the data and settings as a .lapviz workspace"),
}
_PICTURE_SIDES = range(64, 16_001)
_PIXELS_PER_CM = 300 / 2.54


class Size(NamedTuple):
    pixels: tuple[int, int]
    centimetres: float | None = None  # the width, if it was given in these


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version  # slow, so not on every start

        say(f"lapviz {version('lapviz')}")
        parser.exit()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def print_help(self, file: Any = None) -> None:
        say(self.format_help().rstrip())


def parse(command: str, words: Sequence[str]) -> argparse.Namespace:
    # No abbreviations: one that works today would break when a flag is added.
    parser = _Parser(
        prog="lapviz" if command == "window" else f"lapviz {command}",
        usage="%(prog)s [FILE | --example NAME] [options]",
        description=_ABOUT[command],
        allow_abbrev=False,
    )
    _add_data(parser.add_argument_group("choosing the data"))
    if command == "window":
        parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    elif command == "analyze":
        _add_outputs(parser.add_argument_group("saving the results"))
    else:
        _add_picture(parser.add_argument_group("choosing the picture"))
    graph = parser.add_argument_group("building the graph")
    later = parser.add_argument_group("embedding and clustering")
    for name, setting in DECLARATIONS.items():
        group = later if name in AFTER_THE_GRAPH else graph
        _add_flag(group, name, setting.values.parse, setting.help, CHOICES.get(name))
    guessed = "Each of these is guessed unless you give it. A column goes by its name or number."
    _add_reading(parser.add_argument_group("reading FILE", guessed))
    return parser.parse_args(words)


def _add_data(group: Any) -> None:
    group.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="open a table, graph, matrix, picture, folder of pictures, text or .lapviz workspace",
    )
    group.add_argument(
        "--example", metavar="NAME", help=f"open a built-in example: {', '.join(EXAMPLES)}"
    )
    group.add_argument(
        "--largest-component",
        action="store_true",
        help="keep only the largest connected component of a given graph",
    )


def _add_outputs(group: Any) -> None:
    group.add_argument("--json", action="store_true", help="print the summary as JSON")
    for name, (metavar, text) in OUTPUTS.items():
        group.add_argument(flag_of(name), metavar=metavar, help=text)


def _add_picture(group: Any) -> None:
    group.add_argument(
        "--out", metavar="PICTURE", required=True, help="write this .png, .svg, .pdf or .gif file"
    )
    subject = group.add_mutually_exclusive_group()
    subject.add_argument(
        "--panel",
        metavar="NAME",
        help=f"draw one panel in place of the whole window: {', '.join(VIEWS)}",
    )
    subject.add_argument(
        "--report",
        action="store_true",
        help="write a PDF of the pictures, the clusters' profiles, the settings and the notices",
    )
    subject.add_argument(
        "--lesson",
        type=int,
        metavar="NUMBER",
        help="write this built-in lesson as a PDF handout; a lesson of your own is given as FILE",
    )
    group.add_argument(
        "--answers", action="store_true", help="put the answers and solutions into the handout"
    )
    group.add_argument(
        "--size",
        type=_size,
        default=Size((1600, 900)),
        metavar="WxH",
        help="give the picture this size, in pixels or as in 16x9cm (default: 1600x900)",
    )


def _add_reading(group: Any) -> None:
    _add_flag(group, "kind", str, "read the file as this kind of data", KINDS)
    _add_flag(group, "label", str, "take the known classes from this column; '' for none")
    _add_flag(group, "features", str, "measure distance on these columns, separated by commas")
    for option in fields(ReadOptions):
        about = option.metadata
        _add_flag(group, option.name, about["type"], about["help"], about["choices"])


def _add_flag(
    group: Any, name: str, kind: type, text: str, choices: Sequence[str] | None = None
) -> None:
    flag, text = flag_of(name), text.replace("%", "%%")
    if kind is bool:
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=text)
    else:
        # Values are checked where they are used, so that Python callers get the same message.
        group.add_argument(
            flag, type=kind, help=text, metavar="|".join(choices) if choices else None
        )


def _size(text: str) -> Size:
    size = Size((0, 0))
    if match := re.fullmatch(r"(\d{1,6})[xX×](\d{1,6})(?: ?px)?", text):
        size = Size((int(match[1]), int(match[2])))
    elif match := re.fullmatch(r"(\d{1,3}(?:\.\d+)?)[xX×](\d{1,3}(?:\.\d+)?) ?cm", text):
        width, height = (round(float(side) * _PIXELS_PER_CM) for side in match.groups())
        size = Size((width, height), float(match[1]))
    if not all(side in _PICTURE_SIDES for side in size.pixels):
        raise argparse.ArgumentTypeError(
            f"give a size like 1600x900 or 16x9cm, with sides from {_PICTURE_SIDES[0]} "
            f"to {_PICTURE_SIDES[-1]} pixels or 1 to 135 cm, not {text!r}"
        )
    return size


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def say(text: str) -> None:
    """Print on standard output, which may be a full disk."""
    try:
        print(text, flush=True)
    except OSError as error:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Can't write to standard output: {error.strerror}.") from None
