"""The remedies that change the data, which the status line offers as links after a notice."""

from collections.abc import Callable
from functools import partial

from lapviz.analysis.model.outputs import NodeNotice
from lapviz.base.notice import Notice
from lapviz.ui.state.window_state import WindowState


def data_remedies(notice: Notice, window_state: WindowState) -> dict[str, Callable[[], None]]:
    """What each link says, and what it does. `notice` is of the snapshot on show."""
    snapshot = window_state.live.snapshot
    if isinstance(notice, NodeNotice):
        return {"Leave out": partial(window_state.leave_out, notice.nodes)}
    # The components of points are better joined, by the notice's setting, than thrown away.
    if notice.code == "disconnected" and snapshot.graph and snapshot.data.weights is not None:
        component = snapshot.graph.component
        return {"Keep the largest component": lambda: window_state.leave_out(component != 0)}
    return {}
