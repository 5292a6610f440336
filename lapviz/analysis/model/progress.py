"""Progress of work that repeats the pipeline's stages many times."""

from lapviz.base.monitor import Monitor


class Quiet(Monitor):
    """Passes on a cancellation but no reports, which would hide those of the outer loop."""

    def __init__(self, outer: Monitor) -> None:
        self._outer = outer

    def check(self) -> None:
        self._outer.check()
