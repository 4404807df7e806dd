"""Dot-matrix print. Until its dots are joined, it passes for tiny lines, or for none."""

import cv2
import numpy as np

from docsort.layout import raster
from docsort.types import Gray

_MAX_DOT = 9  # Pixels. Real text is seldom so small, since the page is then decoded again, larger.
_MIN_DOTS = 100
_DOTTED = 0.5  # The share of the ink that is in dots.
_BAND_ROWS = 256  # Labelled at a time, so that the labels stay in the cache. The cuts split few dots.
_GAP = 0.7  # Between dots, in dots.


def with_dots_joined(gray: Gray) -> Gray:
    """The page with its ink spread if it is made of dots, and else as it is."""
    if (dot := _dot_size(gray)) is None:
        return gray
    reach = 1 + max(1, round(_GAP * dot))
    return np.asarray(cv2.erode(gray, np.ones((reach, reach), np.uint8)), np.uint8)


def _dot_size(gray: Gray) -> float | None:
    """The usual side of the connected components, if most of the ink is in small solid ones."""
    ink = cv2.threshold(gray, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    bands = np.array_split(np.asarray(ink, np.uint8), -(-len(ink) // _BAND_ROWS))
    stats = np.vstack([raster.components(band)[1][1:] for band in bands])
    sides, areas = stats[:, 2:4].max(axis=1), stats[:, 4]
    dots = (sides <= _MAX_DOT) & (2 * areas >= sides**2)
    is_dotted = dots.sum() >= _MIN_DOTS and areas[dots].sum() >= _DOTTED * areas.sum()
    return float(np.median(sides[dots])) if is_dotted else None
