"""How long work reports progress and learns that it should stop."""


class Cancelled(Exception):
    """The work is no longer wanted."""


class Monitor:
    """Called by long work, on the thread that does it. This one lets all work run."""

    def check(self) -> None:
        """Raise `Cancelled` if the work should stop. Cheap enough for an inner loop."""

    def report(self, activity: str, fraction: float | None = None) -> None:
        """Say what is going on ("Finding neighbours") and how far it is, if known; then `check`."""
        self.check()


UNWATCHED = Monitor()
