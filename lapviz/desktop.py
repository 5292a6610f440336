"""What the window needs of the system, checked before Qt gets the chance to abort.

`start` runs this module to learn which packages to install.
"""

import ctypes
import os
import shutil
import sys
from pathlib import Path

_MANAGERS = {
    "apt-get": "apt-get install -y --no-install-recommends",
    "dnf": "dnf install -y",
    "pacman": "pacman -S --needed --noconfirm",
}
# Each library, and the package that holds it for each of the managers above.
_FOR_DRAWING = {
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
}
_XCB_PARTS = {"randr": 0, "render": 0, "shape": 0, "shm": 0, "sync": 1, "xfixes": 0, "xkb": 1}
_FOR_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", *["xcb-util-renderutil"] * 2),
    **{
        f"libxcb-{name}.so.{version}": (f"libxcb-{name}{version}", "libxcb", "libxcb")
        for name, version in _XCB_PARTS.items()
    },
}
_FONT = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")
_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def missing(window: bool) -> dict[str, tuple[str, ...]]:
    """The absent libraries with their packages; `window` includes those only a screen needs."""
    if sys.platform != "linux":
        return {}
    needed = {**_FOR_DRAWING, **(_FOR_X11 if window and _platform() == "xcb" else {})}
    return {library: packages for library, packages in needed.items() if not _loads(library)}


def install_command(absent: dict[str, tuple[str, ...]]) -> str | None:
    for place, (manager, command) in enumerate(_MANAGERS.items()):
        if shutil.which(manager):
            return " ".join(
                [command, *dict.fromkeys(packages[place] for packages in absent.values())]
            )
    return None


def obstacle(window: bool) -> str | None:
    """Why Qt could not start, in one line with the remedy."""
    if window and sys.platform == "linux" and not _has_display():
        return (
            "There is no display to open a window on. "
            "`lapviz analyze` and `lapviz render` work without one."
        )
    if absent := missing(window):
        command = install_command(absent)
        remedy = f"Run as root: {command}" if command else "Install them with your package manager."
        return f"Qt needs system libraries that are missing ({', '.join(absent)}). {remedy}"
    return None


def _platform() -> str:
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0].split(":")[0]
    return chosen or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")


def _has_display() -> bool:
    if _platform().startswith("wayland"):
        folder = Path(os.environ.get("XDG_RUNTIME_DIR", "/"))
        if (folder / os.environ.get("WAYLAND_DISPLAY", "wayland-0")).exists():
            return True
    elif _platform() != "xcb":
        return True
    return bool(os.environ.get("DISPLAY")) and _x_server_answers()


def _x_server_answers() -> bool:
    """DISPLAY often outlives its server, as in a detached terminal."""
    if not _loads("libxcb.so.1"):
        return True  # reported with the other libraries
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open: a server whose last client leaves resets itself, and would refuse Qt meanwhile.
    return not xcb.xcb_connection_has_error(connection)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    return any(
        next(Path(folder).expanduser().rglob("*.[ot]t[fc]"), None) for folder in _FONT_FOLDERS
    )


def _report(window: bool) -> None:
    """For `start`: a line of what is missing and a line that installs it, or nothing."""
    absent = missing(window and _has_display())
    if sys.platform == "linux" and not _has_font():
        absent["a font"] = _FONT
    if absent:
        print(", ".join(absent), install_command(absent) or "", sep="\n")


if __name__ == "__main__":
    _report(sys.argv[1:] == ["window"])
