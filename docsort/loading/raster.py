"""From pixels as a file stores them to the page as loaded: turned upright, with square pixels."""

import math
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from docsort.loading.errors import decoding
from docsort.loading.options import LoadOptions
from docsort.types import Gray, Page, Rgb

# By EXIF orientation: whether to transpose, and then how to flip (OpenCV's code: 0 up-down, 1 left-right).
_ORIENTATIONS = {
    2: (False, 1),
    3: (False, -1),
    4: (False, 0),
    5: (True, None),
    6: (True, 1),
    7: (True, -1),
    8: (True, 0),
}

# Resolution tags often lie, so unequal ones are believed only in the ratios that faxes and scanners use.
# The lowest is a fax's 98 dpi, which rules out the 72 and 96 that programs write when they know nothing.
_REAL_RATIOS = (1.5, 2, 4)
_RATIO_TOLERANCE = 0.06
_REAL_DPI = (97, 1200)


class Raster(NamedTuple):
    """An image whose header has been read.

    `decode(halvings)` gives it as stored, made smaller by 2 to that power, up to `max_halvings`.
    `pixel_aspect` is a stored pixel's height over its width, and `orientation` is EXIF's.
    `decode_colour()` gives it as stored and at full size, or None when it has no colour. `dpi` is the
    resolution across and down that the file states.
    """

    size: tuple[int, int]
    decode: Callable[[int], Gray]
    max_halvings: int = 0
    orientation: int = 1
    pixel_aspect: float = 1
    decode_colour: Callable[[], Rgb | None] = lambda: None
    dpi: tuple[float, float] | None = None


def stated_dpi(dpi: object) -> tuple[float, float] | None:
    """The resolution across and down, from Pillow's `dpi`; None unless both are numbers above 0."""
    try:
        across, down = np.asarray(dpi, float).tolist()
    except (TypeError, ValueError):
        return None
    return (across, down) if 0 < across < math.inf and 0 < down < math.inf else None


def pixel_aspect(dpi: object) -> float:
    """A pixel's height over its width, from Pillow's `dpi`."""
    across, down = stated_dpi(dpi) or (0, 0)
    if not all(_REAL_DPI[0] <= value <= _REAL_DPI[1] for value in (across, down)):
        return 1
    ratio = max(across, down) / min(across, down)
    is_real = any(abs(ratio / real - 1) <= _RATIO_TOLERANCE for real in _REAL_RATIOS)
    return float(across / down) if is_real else 1


def raster_page(raster: Raster, name: str, number: int, options: LoadOptions) -> Page:
    width, height = _squared(raster.size, raster.pixel_aspect)
    options.check_pixels(width, height)
    transpose, flip = _ORIENTATIONS.get(raster.orientation, (False, None))
    decoded: dict[int, Gray] = {}

    def decode(scale: float) -> Gray:
        halvings = max(n for n in range(raster.max_halvings + 1) if n == 0 or 0.5**n >= scale)
        if halvings not in decoded:
            with decoding():
                pixels = _upright(_square(raster.decode(halvings), raster.pixel_aspect), transpose, flip)
            decoded[halvings] = pixels
        return decoded[halvings]

    def decode_colour() -> Rgb | None:
        with decoding():
            pixels = raster.decode_colour()
            return None if pixels is None else _upright(_square(pixels, raster.pixel_aspect), transpose, flip)

    size = (height, width) if transpose else (width, height)
    return Page(name, number, size, decode, decode_colour, raster.dpi and max(raster.dpi))


def _squared(size: tuple[int, int], aspect: float) -> tuple[int, int]:
    """The coarser axis is stretched, so that no detail is lost."""
    return round(size[0] / min(aspect, 1)), round(size[1] * max(aspect, 1))


def _square(pixels: Gray, aspect: float) -> Gray:
    if aspect == 1:
        return pixels
    return np.asarray(cv2.resize(pixels, _squared((pixels.shape[1], pixels.shape[0]), aspect)), np.uint8)


def _upright(pixels: Gray, transpose: bool, flip: int | None) -> Gray:
    turned = cv2.transpose(pixels) if transpose else pixels
    return np.asarray(turned if flip is None else cv2.flip(turned, flip), np.uint8)
