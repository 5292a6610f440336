"""Arrays of pixels as Qt's images, and back."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen


def from_bytes(pixels: NDArray[np.uint8]) -> QImage:
    """Of (height, width, 1 or 3). The image owns its memory."""
    pixels = np.ascontiguousarray(pixels)
    height, width, channels = pixels.shape
    form = QImage.Format.Format_Grayscale8 if channels == 1 else QImage.Format.Format_RGB888
    image = QImage(pixels.data, width, height, width * channels, form)
    return image.convertToFormat(QImage.Format.Format_RGB32)


def from_argb(argb: NDArray[np.uint32]) -> QImage:
    """Of (height, width) colours 0xAARRGGBB. The image owns its memory."""
    argb = np.ascontiguousarray(argb, dtype=np.uint32)
    image = QImage(argb.data, argb.shape[1], argb.shape[0], QImage.Format.Format_ARGB32)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def colours_of(image: QImage) -> NDArray[np.uint8]:
    """(height, width, 3)"""
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]


def thumbnail_size(pictures: NDArray[np.uint8], side: float) -> QSizeF:
    """Their shape, within a square. A sliver is widened until it can be seen."""
    height, width = pictures.shape[1:3]
    size = QSizeF(width, height).scaled(side, side, Qt.AspectRatioMode.KeepAspectRatio)
    return size.expandedTo(QSizeF(side / 4, side / 4))


def paint_thumbnail(
    painter: QPainter, box: QRectF, picture: NDArray[np.uint8], rim: QColor, width: float = 1.5
) -> None:
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(box, from_bytes(picture))
    painter.setPen(QPen(rim, width, j=Qt.PenJoinStyle.MiterJoin))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
