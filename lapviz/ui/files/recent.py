"""The files opened lately, each with the options it was read with. All windows share the list."""

import json
import os
from dataclasses import asdict, fields

from lapviz.data.model.provenance import Origin
from lapviz.data.model.read_options import ReadOptions
from lapviz.ui.state.preferences import preferences

_KEY = "recent-files"
_MOST = 10
_OPTIONS = {"kind", "label", "features", *(option.name for option in fields(ReadOptions))}


def recent_files() -> list[Origin]:
    try:
        listed = [Origin(**entry) for entry in json.loads(str(preferences().value(_KEY, "[]")))]
        return [each for each in listed if each.path.strip() and each.options.keys() <= _OPTIONS]
    except (ValueError, TypeError, AttributeError):
        return []


def note_recent(origin: Origin) -> None:
    options = {name: value for name, value in origin.options.items() if value is not None}
    if "label_file" in options:
        options["label_file"] = os.path.abspath(options["label_file"])
    newest = Origin(os.path.abspath(origin.path), options)
    listed = [newest, *(each for each in recent_files() if each.path != newest.path)]
    preferences().setValue(_KEY, json.dumps([asdict(each) for each in listed[:_MOST]]))


def clear_recent() -> None:
    preferences().remove(_KEY)
