"""Between what a window holds and what a workspace holds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lapviz.storage.workspace import Workspace
from lapviz.ui.state.document import State


def state_of(workspace: Workspace) -> State:
    whole = state_of(workspace.whole) if workspace.whole else None
    settings = replace(workspace.settings, tune=False)
    return State(workspace.data, settings, workspace.example_spec, whole)


def workspace_of(state: State, view: Mapping[str, Any]) -> Workspace:
    whole = workspace_of(state.whole, {}) if state.whole else None
    return Workspace(state.data, state.settings, state.example_spec, view, whole)
