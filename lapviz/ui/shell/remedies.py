"""The remedies that change the data, which the status line offers as links after a notice."""

from collections.abc import Callable
from functools import partial

from lapviz.analysis.model.outputs import NodeNotice
from lapviz.base.notice import ColumnNotice, Notice
from lapviz.ui.state.window_state import WindowState


def data_remedies(notice: Notice, window_state: WindowState) -> dict[str, Callable[[], None]]:
    """What each link says, and what it does. `notice` is of the snapshot on show."""
    snapshot = window_state.live.snapshot
    if isinstance(notice, NodeNotice):
        return {"Leave out": partial(window_state.leave_out, notice.nodes)}
    # A subset keeps its rows, so none could come back.
    if isinstance(notice, ColumnNotice) and not (
        notice.code == "rows-dropped" and window_state.document.state.whole
    ):
        return {c.text: partial(window_state.opener.change_columns, c) for c in notice.changes}
    # The components of points are better joined, by the notice's setting, than thrown away.
    if notice.code == "disconnected" and snapshot.graph and snapshot.data.weights is not None:
        component = snapshot.graph.component
        return {"Keep the largest component": lambda: window_state.leave_out(component != 0)}
    return {}
