"""A drawn face that turns and goes from glum to laughing. It is nobody's likeness."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.base.notice import Notice
from lapviz.data.media.pictures import picture_set
from lapviz.data.model.dataset import Dataset

Field: TypeAlias = NDArray[Any]  # of float32, which is twice as quick
Colour: TypeAlias = tuple[int, int, int]

COUNT = 800
_SIDE = 60
_COARSENING = 3  # the features are grey means of so many pixels each way
_MOST_TURN = 0.27  # radians
_PIXEL = 2 / _SIDE  # the picture reaches from −1 to 1, with y downwards
_SKIN, _SHADOW, _BLUSH = (240, 192, 156), (196, 134, 102), (236, 132, 118)
_HAIR, _LIP, _THROAT = (92, 56, 38), (186, 78, 76), (74, 20, 30)
_WHITE, _IRIS, _BACKDROP, _SHIRT = (252, 250, 246), (58, 62, 66), (186, 212, 226), (52, 104, 140)


def factors() -> tuple[Field, Field]:
    """Each face's pose and expression, from −1 to 1: spread evenly, yet on no visible grid."""
    random = np.random.default_rng(0)
    cells = np.indices((COUNT // 25, 25)).reshape(2, -1).T
    places = (cells + random.random(cells.shape)) / (cells.max(axis=0) + 1) * 2 - 1
    pose, mood = random.permutation(places).astype(np.float32).T
    return pose, mood


def stroll() -> list[int]:
    """The faces along a curve from glum and looking one way to laughing and looking the other."""
    pose, mood = factors()
    along = np.linspace(-1, 1, 40)[:, None]
    misses = np.hypot(pose - 0.8 * along, mood - 0.75 * np.sin(along * np.pi / 2))
    return list(dict.fromkeys(misses.argmin(axis=1).tolist()))


def faces() -> Dataset:
    pose, mood = factors()
    parts = np.array_split(np.arange(COUNT), 20)
    pictures = np.concatenate([render(pose[part], mood[part]) for part in parts])
    side = _SIDE // _COARSENING
    rows = pictures.reshape(COUNT, side, _COARSENING, -1).sum(axis=2, dtype=np.uint16)
    grey = rows.reshape(COUNT, side, side, -1).mean(axis=3, keepdims=True) / _COARSENING
    message = (
        f"These faces are synthetic, drawn by lapviz. The features are {side} × {side} grey values."
    )
    return picture_set(pictures, "faces", np.round(grey), notices=(Notice("read-as", message),))


def render(pose: Field, mood: Field) -> NDArray[np.uint8]:
    """(n, side, side, 3)"""
    sheet = _Sheet(len(pose))
    turn, mood = pose[:, None, None] * np.float32(_MOST_TURN), mood[:, None, None]
    x, y = sheet.x, sheet.y
    _paint_surroundings(sheet, turn)
    # The head is round in section, so turning it slides the face along each row.
    head = _oval(x, y - 0.04, 0.64 + 0.06 * np.clip(y, 0, 1), 0.8)
    depth = np.sqrt(np.clip(0.44 - x**2 - 0.3 * (y - 0.04) ** 2, 0.002, 1))
    across = x * np.cos(turn) - depth * np.sin(turn)
    sheet.paint(_SKIN, head)
    sheet.paint(_SHADOW, head * np.clip(0.85 - 1.3 * depth + 0.25 * x, 0, 1))
    _paint_cheeks_and_nose(sheet, across, turn, mood)
    _paint_eyes(sheet, across, mood)
    _paint_mouth(sheet, across, mood)
    parting = x - 0.2 * turn + 0.15
    hairline = -0.62 + 0.75 * parting**2 * (1 - 0.35 * np.sign(parting))
    crown = _oval(x, y + 0.24, 0.72, 0.7)
    sheet.paint(_HAIR, crown * _inside(y - np.minimum(hairline, -0.02)))
    sheet.paint((138, 90, 60), crown * 0.7 * _glow(x + 0.2, y + 0.74, 0.3, 0.08))
    return sheet.pixels()


class _Sheet:
    """Many pictures at once, painted in layers."""

    def __init__(self, count: int) -> None:
        steps = (np.arange(_SIDE, dtype=np.float32) + 0.5) * np.float32(_PIXEL) - 1
        self.x, self.y = steps[None, None, :], steps[None, :, None]
        self._channels = np.zeros((3, count, _SIDE, _SIDE), dtype=np.float32)

    def band(self, top: float, bottom: float) -> slice:
        return slice(int((top + 1) / _PIXEL), int((bottom + 1) / _PIXEL) + 1)

    def paint(self, colour: Colour, cover: Field, rows: slice = slice(None)) -> None:
        for channel, level in zip(self._channels[:, :, rows], colour, strict=True):
            channel += (level - channel) * cover

    def pixels(self) -> NDArray[np.uint8]:
        return np.moveaxis((self._channels + 0.5).astype(np.uint8), 0, -1)


def _inside(distance: Field) -> Field:
    """The share of a pixel that a shape covers, from the signed distance to its outline."""
    return np.clip(0.5 - distance / np.float32(_PIXEL), 0, 1)


def _oval(x: Field, y: Field, width: Field | float, height: Field | float) -> Field:
    radius = np.sqrt((x / width) ** 2 + (y / height) ** 2) + 1e-6
    slope = np.sqrt((x / width**2) ** 2 + (y / height**2) ** 2) + 1e-6
    return _inside((radius - 1) * radius / slope)


def _glow(x: Field, y: Field, width: float, height: float) -> Field:
    return np.asarray(np.exp(-np.minimum((x / width) ** 2 + (y / height) ** 2, 30)))


def _paint_surroundings(sheet: _Sheet, turn: Field) -> None:
    x, y = sheet.x, sheet.y
    sheet.paint(_BACKDROP, np.ones_like(x))
    rows = sheet.band(0.5, 1)
    sheet.paint(_SHIRT, _oval(x, y[:, rows] - 1.3, 0.95, 0.48), rows)
    sheet.paint(_SHADOW, _oval(x, y[:, rows] - 0.7, 0.28, 0.3), rows)
    rows = sheet.band(-1, 0.3)
    sheet.paint(_HAIR, _oval(x, y[:, rows] + 0.24, 0.72, 0.7), rows)
    ears = _oval(np.abs(x + 0.1 * turn) - 0.65, y[:, rows] - 0.07, 0.09, 0.16)
    sheet.paint((220, 160, 126), ears, rows)


def _paint_cheeks_and_nose(sheet: _Sheet, across: Field, turn: Field, mood: Field) -> None:
    rows = sheet.band(-0.1, 0.45)
    x, y = across[:, rows], sheet.y[:, rows]
    cheeks = _glow(np.abs(x) - 0.38, y - 0.22 + 0.04 * mood, 0.15, 0.11)
    sheet.paint(_BLUSH, cheeks * (0.4 + 0.3 * mood), rows)
    x = x - 0.14 * turn  # the nose stands out, so it moves further
    sheet.paint(_SHADOW, 0.45 * _glow(x - 0.06, y - 0.08, 0.04, 0.12), rows)
    tip = _oval(x, y - 0.17, 0.1, 0.06) * (1 - _oval(x, y - 0.135, 0.1, 0.06))
    sheet.paint(_SHADOW, tip, rows)


def _paint_eyes(sheet: _Sheet, across: Field, mood: Field) -> None:
    rows = sheet.band(-0.48, 0.08)
    x, y = np.abs(across[:, rows]) - 0.26, sheet.y[:, rows] + 0.07
    opening = 0.075 + 0.025 * mood
    eye = _oval(x, y, 0.125, opening)
    sheet.paint(_HAIR, 0.8 * _oval(x, y + 0.02, 0.135, opening), rows)
    sheet.paint(_WHITE, eye, rows)
    sheet.paint(_IRIS, eye * _oval(x, y, 0.068, 0.075), rows)
    glint = _glow(x * np.sign(across[:, rows]) + 0.025, y + 0.025, 0.022, 0.022)
    sheet.paint(_WHITE, 0.9 * glint * eye, rows)
    # Low and knitted when glum, high and arched when laughing.
    brow = -0.19 - 0.065 * mood + (1.6 + 1.4 * mood) * x**2 - 0.12 * (1 - mood) * x
    sheet.paint(_HAIR, _oval(x, y - brow, 0.16, 0.032), rows)


def _paint_mouth(sheet: _Sheet, across: Field, mood: Field) -> None:
    rows = sheet.band(0.22, 0.8)
    glee = (mood + 1) / 2
    width, gape = 0.21 + 0.12 * glee, 0.01 + 0.135 * glee**1.3
    x = across[:, rows]
    y = (
        sheet.y[:, rows]
        - 0.46
        - 0.07 * glee
        + (0.02 + 0.1 * mood) * np.minimum((x / width) ** 2, 1.2)
    )
    mouth = _oval(x, y, width, gape)
    sheet.paint(_LIP, _oval(x, y, width + 0.025, gape + 0.035), rows)
    sheet.paint(_THROAT, mouth, rows)
    sheet.paint(_WHITE, mouth * _inside(y + 0.45 * gape) * np.clip(4 * glee - 1, 0, 1), rows)
    sheet.paint(_LIP, mouth * _oval(x, y - gape, 0.14, 0.5 * gape), rows)
