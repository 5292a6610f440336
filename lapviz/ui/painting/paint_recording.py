"""Painting that is recorded on the GUI thread and carried out on another, at any size."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPicture

from lapviz.base.monitor import UNWATCHED, Monitor

_STRIP_PIXELS = 150_000
_MOST_ENLARGED = 1000  # pixels a side


@dataclass(frozen=True)
class Medium:
    """What a recording is played onto."""

    vector: bool
    monitor: Monitor = UNWATCHED
    # Slow parts, kept for the next frame of an animation.
    kept: dict[object, Any] = field(default_factory=dict)


Stroke = Callable[[QPainter, Medium], None]


class _Pose:
    """A painter's state, which a new QPicture would not inherit."""

    def __init__(self, painter: QPainter) -> None:
        self._transform, self._opacity = painter.transform(), painter.opacity()
        self._clip = painter.clipPath() if painter.hasClipping() else None
        self._pen, self._brush, self._font = painter.pen(), painter.brush(), painter.font()
        # PySide hands out references into the painter.
        for name in ("_transform", "_pen", "_brush", "_font"):
            setattr(self, name, type(value := getattr(self, name))(value))
        self._hints = painter.renderHints()

    def strike(self, painter: QPainter) -> None:
        painter.setTransform(self._transform)
        if self._clip is not None:
            painter.setClipPath(self._clip)
        elif painter.hasClipping():
            painter.setClipRect(QRect(), Qt.ClipOperation.NoClip)
        painter.setOpacity(self._opacity)
        painter.setPen(self._pen)
        painter.setBrush(self._brush)
        painter.setFont(self._font)
        painter.setRenderHints(painter.renderHints(), False)
        painter.setRenderHints(self._hints)


class PaintRecording(QPainter):
    """Records into QPictures, with slow strokes set between them to be run when it is played."""

    def __init__(self) -> None:
        super().__init__()
        self._strokes: list[Stroke] = []
        self._poses: list[_Pose] = []
        self._start_picture()

    def defer(self, stroke: Stroke) -> None:
        """`stroke` gets a painter in the present state. It may use nothing that can change."""
        pose = _Pose(self)
        self.end()
        self._strokes.append(partial(_play_stroke, pose, stroke))
        self._start_picture()
        pose.strike(self)

    def finish(self) -> list[Stroke]:
        self.end()
        return self._strokes

    def save(self) -> None:
        self._poses.append(_Pose(self))

    def restore(self) -> None:
        self._poses.pop().strike(self)

    def drawImage(self, *arguments: Any) -> None:
        # A QPicture would compress it here and now. The copy outlives any borrowed memory.
        own = [each.copy() if isinstance(each, QImage) else _copy(each) for each in arguments]
        self.defer(partial(_draw_image, own))

    def _start_picture(self) -> None:
        picture = QPicture()
        self._strokes.append(partial(play_picture, picture))
        self.begin(picture)


def _copy(value: Any) -> Any:
    return type(value)(value)


def _draw_image(arguments: list[Any], painter: QPainter, medium: Medium) -> None:
    target, image, *source = arguments
    blocky = not painter.testRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    if medium.vector and blocky and isinstance(target, QRect | QRectF) and not source:
        # Viewers smooth what they enlarge, which would blur the cells of a matrix.
        shown = painter.transform().mapRect(QRectF(target))
        longest = min(max(shown.width(), shown.height()), _MOST_ENLARGED)
        image = image.scaled(
            image.size() * max(1, int(longest / max(image.width(), image.height(), 1)))
        )
    painter.drawImage(target, image, *source)


def play_picture(picture: QPicture, painter: QPainter, _: Medium) -> None:
    painter.drawPicture(0, 0, picture)


@contextmanager
def saved_state(painter: QPainter) -> Iterator[None]:
    """Restores the painter even if the drawing is cancelled halfway."""
    painter.save()
    try:
        yield
    finally:
        painter.restore()


def _play_stroke(pose: _Pose, stroke: Stroke, painter: QPainter, medium: Medium) -> None:
    with saved_state(painter):
        pose.strike(painter)
        stroke(painter, medium)


def draw_layer(painter: QPainter, image: QImage, medium: Medium) -> None:
    """At the origin. Qt holds the interpreter's lock while it compresses, hence the strips."""
    density, width = image.devicePixelRatio(), image.width()
    rows = max(8, _STRIP_PIXELS // width)
    for top in range(0, image.height(), rows):
        medium.monitor.check()
        # A row of overlap, or a viewer would show a hairline between two strips.
        strip = image.copy(0, top, width, min(rows + medium.vector, image.height() - top))
        strip.setDevicePixelRatio(1)
        painter.drawImage(
            QRectF(0, top / density, width / density, strip.height() / density), strip
        )
