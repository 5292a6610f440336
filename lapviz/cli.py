"""The `lapviz` program. It imports little, so that the window's frame can appear at once."""

import gc
import io
import sys
from collections.abc import Sequence

from lapviz.base.errors import InputError
from lapviz.desktop import obstacle


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    command = words.pop(0) if words[:1] in (["analyze"], ["render"]) else "window"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    frame = None
    if command == "window" and not {"-h", "--help", "--version"} & {*words} and not obstacle(True):
        from lapviz.ui.app import open_frame

        gc.disable()  # start-up makes many objects and almost no garbage
        frame = open_frame()
    try:
        from lapviz.commands import run

        status, frame = run(command, words, frame), None
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("There is not enough memory. Try fewer points or a sparser graph.")
    except BrokenPipeError:
        return 0
    except KeyboardInterrupt:
        return 130
    finally:
        gc.enable()
        if frame is not None:  # nothing came to fill it
            frame.close()
    return status


def _fail(cause: str) -> int:
    print("lapviz:", " ".join(cause.splitlines()), file=sys.stderr)
    return 2
