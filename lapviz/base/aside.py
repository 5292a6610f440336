"""Cancelling a library call that has no way to be cancelled."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from lapviz.base.monitor import Monitor

Result = TypeVar("Result")


def run_aside(work: Callable[[], Result], monitor: Monitor) -> Result:
    """`work`'s result, from a thread that is left to end alone if the monitor cancels."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # a Rust panic is no Exception
            outcome.set_exception(error)

    threading.Thread(target=run, name="lapviz-parser", daemon=True).start()
    while wait([outcome], timeout=0.05).not_done:
        monitor.check()
    return outcome.result()
