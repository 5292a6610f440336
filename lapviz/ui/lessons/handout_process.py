"""Has `lapviz render` write a handout. For a worker thread.

Every step has to be set up in a window. In a process of its own, that leaves the user's window,
theme and GUI thread alone.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.storage.atomic import replacing
from lapviz.storage.lessons import Lesson, write_lesson
from lapviz.storage.workspace import LESSON_SUFFIX

_POLL_SECONDS = 0.1
_ROOT = Path(__file__).parents[3]  # the folder that this lapviz is imported from


def request_handout(path: str, lesson: Lesson, answers: bool, monitor: Monitor) -> None:
    with TemporaryDirectory(prefix="lapviz-") as folder:
        source, made = Path(folder, f"lesson{LESSON_SUFFIX}"), Path(folder, "handout.pdf")
        write_lesson(source, lesson, monitor)
        _run(["render", str(source), "--out", str(made), *["--answers"] * answers], monitor)
        with made.open("rb") as content, replacing(path) as stream:
            shutil.copyfileobj(content, stream.buffer)


def _run(arguments: list[str], monitor: Monitor) -> None:
    # In that folder, -m finds this very lapviz, installed or not.
    with subprocess.Popen(
        [sys.executable, "-m", "lapviz", *arguments],
        cwd=_ROOT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            complaint = _wait(process, monitor)
        finally:
            process.kill()
    if process.returncode:
        cause = complaint.strip().rpartition("\n")[2].removeprefix("lapviz: ")
        raise InputError(f"The handout could not be made. {cause}")


def _wait(process: subprocess.Popen[str], monitor: Monitor) -> str:
    while True:
        monitor.report("Drawing the handout")
        try:
            return process.communicate(timeout=_POLL_SECONDS)[1]
        except subprocess.TimeoutExpired:
            continue
