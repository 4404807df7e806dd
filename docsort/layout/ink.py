"""Separates ink from paper, under shadows and on dark grounds (Ding, 2.1)."""

import cv2
import numpy as np

from docsort.layout import raster
from docsort.layout.raster import Mask
from docsort.types import Gray

_STROKE_REACH = 1.25  # Text sizes. A dark area wider than this is ground: a shadow, a border, a shaded cell.
_MIN_CONTRAST = 14  # Grey levels.
_MAX_GRAIN = 40
_LOCAL_SHARE = 0.42  # Ink is at least this share as dark as the darkest mark nearby...
_PAGE_SHARE = 0.2  # ...and this share as dark as the page's print, which drops show-through.
_DARK_GROUND = 0.34  # Where the mean lies this low between darkest and lightest, the ground is the dark one.
_COARSE = 4  # Smooth fields are computed on every fourth pixel.
_THICKEN = np.ones((2, 2), np.uint8)


def binarise(gray: Gray, size: float) -> tuple[Mask, Mask | None]:
    """The ink of a page whose text is about `size` pixels high; and the dark ground, if there is any."""
    reach = _STROKE_REACH * size
    lightest = raster.dilate(gray, reach, reach)
    contrast = raster.erode(lightest, reach, reach) - gray
    dark_ground = _dark_ground(gray, lightest, size)
    if dark_ground is not None:
        cv2.copyTo(cv2.subtract(gray, raster.runs(gray, reach, reach)), dark_ground, contrast)

    peaks = _coarse(raster.dilate(contrast, size + _COARSE, size + _COARSE))
    marked = peaks[peaks > _MIN_CONTRAST]
    floor = max(_MIN_CONTRAST, _PAGE_SHARE * _quantile(marked, 0.75)) if marked.size else _MIN_CONTRAST
    # On a page with little print, grain would otherwise be the darkest mark nearly everywhere.
    floor = max(floor, min(2 * _quantile(_coarse(contrast), 0.25), _MAX_GRAIN))
    threshold = np.maximum(raster.times(peaks, _LOCAL_SHARE), np.uint8(floor))
    ink = raster.above(contrast, raster.stretch(threshold, gray.shape[::-1]))
    # Thickening first lets hairlines through the median filter, which still removes lone specks.
    filtered = cv2.medianBlur(cv2.dilate(ink, _THICKEN), 3)
    return ink & np.asarray(cv2.dilate(filtered, _THICKEN, anchor=(0, 0)), np.uint8), dark_ground


def _coarse(image: Gray) -> Gray:
    return np.ascontiguousarray(image[::_COARSE, ::_COARSE])


def _quantile(levels: Gray, share: float) -> int:
    counts = cv2.calcHist([levels.reshape(1, -1)], [0], None, [256], [0, 256])
    return int(counts.cumsum().searchsorted(share * levels.size))


def _dark_ground(gray: Gray, lightest: Gray, size: float) -> Mask | None:
    """Where light text may stand on a dark ground; None when nowhere."""
    step = size / _COARSE
    high, low = _coarse(lightest), _coarse(raster.erode(gray, _STROKE_REACH * size, _STROKE_REACH * size))
    mean = raster.stretch(raster.resize(gray, 1 / _COARSE), low.shape[::-1])
    spread = raster.blur(high - low, 5 * step, 2 * step)
    lift = raster.blur(np.maximum(mean, low) - low, 5 * step, 2 * step)
    dark = raster.above(raster.times(spread, _DARK_GROUND), lift) & raster.above(spread, 3 * _MIN_CONTRAST)
    dark = raster.runs(dark, 3 * step, 1.2 * step)
    if not dark.any():
        return None
    return raster.above(raster.stretch(raster.close(dark, 4 * step, 2 * step), gray.shape[::-1]), 127)
