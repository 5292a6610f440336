"""Picture files and arrays as 8-bit pixels. Pillow is imported late."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled

if TYPE_CHECKING:
    from PIL.Image import Image

Pixels: TypeAlias = NDArray[np.uint8]

SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".pgm", ".ppm")
SIGNATURE = re.compile(rb"(?s)\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP")
MAX_PIXELS = 120_000_000
# Pillow knows many more, one of which runs another program.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "PPM")
_TOO_LARGE = f"It has over {MAX_PIXELS // 10**6} million pixels. Save a smaller copy."


@contextmanager
def opened(source: bytes | Path) -> Iterator[Image]:
    """With only its header read. Whatever Pillow raises inside becomes an InputError."""
    from PIL import Image, UnidentifiedImageError

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="PIL")
            stream = io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")
            with stream, Image.open(stream, formats=_FORMATS) as image:
                check_pixels(image.size)
                yield image
    except (InputError, MemoryError, Cancelled):
        raise
    except Image.DecompressionBombError:
        raise InputError(_TOO_LARGE) from None
    except UnidentifiedImageError:
        raise InputError(
            "It is damaged, or no picture that lapviz reads. Save it as PNG or JPEG."
        ) from None
    except Exception:  # the decoders raise a dozen kinds
        raise InputError("The picture is damaged or cut short. Get a new copy.") from None


def check_pixels(size: tuple[int, ...]) -> None:
    if size[0] * size[1] > MAX_PIXELS:
        raise InputError(_TOO_LARGE)


def upright_size(image: Image) -> tuple[int, int]:
    """Width and height once the camera's note of how it was held is applied."""
    # Pillow has already turned a TIFF's size.
    on_its_side = image.format != "TIFF" and image.getexif().get(0x0112) in (5, 6, 7, 8)
    return image.size[::-1] if on_its_side else image.size


def flattened(image: Image, needed: int) -> Image:
    """Upright, opaque and of mode L or RGB. A JPEG may come smaller, down to `needed` a side."""
    from PIL import Image, ImageOps

    image.draft(None, (needed, needed))
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith(("I", "F")):
        return Image.fromarray(as_bytes(np.asarray(image)))
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(paper, image.convert("RGBA"))
    return image.convert("L" if image.mode in ("1", "L") else "RGB")


def as_bytes(values: NDArray[Any]) -> Pixels:
    """Bytes stay. Of other numbers the highest is white, and 0 or a lower one is black."""
    if values.dtype == np.uint8:
        return values
    if values.dtype.kind not in "biuf":
        raise InputError("Its pixels aren't real numbers. Save an array of plain numbers.")
    low, high = min(float(values.min()), 0.0), float(values.max())
    if not np.isfinite(high - low):
        raise InputError("Some pixels are NaN or infinite. Replace them with numbers.")
    result = np.empty(values.shape, dtype=np.uint8)
    for part in np.array_split(np.arange(len(values)), 1 + values.size // 4_000_000):
        result[part] = (values[part].astype(np.float64) - low) / (high - low or 1.0) * 255 + 0.5
    return result


def on_white(pixels: Pixels) -> Pixels:
    """Without the last of four channels, which is the opacity."""
    if pixels.shape[-1] != 4:
        return pixels
    darkness = (255 - pixels[..., :3]).astype(np.uint16) * pixels[..., 3:] // 255
    return (255 - darkness).astype(np.uint8)


def fitted(width: int, height: int, most_pixels: int) -> tuple[int, int]:
    """The size scaled down, if need be, to so many pixels."""
    scale = min(1.0, (most_pixels / (width * height)) ** 0.5)
    short = max(1, round(min(width, height) * scale))
    long = min(max(1, round(max(width, height) * scale)), most_pixels // short)
    return (long, short) if width >= height else (short, long)


def resized(pixels: Pixels, size: tuple[int, int]) -> Pixels:
    """(height, width, 1 or 3) at another width and height, each new pixel a mean of old ones."""
    from PIL import Image

    if pixels.shape[1::-1] == size:
        return pixels
    image = Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)
    return pixels_of(image, size)


def pixels_of(image: Image, size: tuple[int, int]) -> Pixels:
    from PIL.Image import Resampling

    shrinks = size[0] <= image.width and size[1] <= image.height
    image = image.resize(size, Resampling.BOX if shrinks else Resampling.BILINEAR)
    return np.atleast_3d(np.asarray(image, dtype=np.uint8))
