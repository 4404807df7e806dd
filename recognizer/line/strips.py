"""The strip, a straight picture of one line at a fixed text height, and how it becomes the networks' input."""

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.types import Gray

Floats = NDArray[np.float32]

HEIGHT = 32
TEXT_HEIGHT = 25
"""The rows in the middle of a strip that Hangeul syllables fill."""
MARGIN = 12
"""Pixels of page before the first character and after the last."""
GAP = 16
"""Blank columns between strips that are packed side by side."""
STRIDE = 4
"""Pixels of a strip to each frame of the locator."""
CELL = 2
"""Pixels of a strip to each cell of the locator's marks."""

_REACH = 33  # Light and contrast are measured over about one character.
_WINDOW = np.ones((1, _REACH), np.uint8)
_MIN_CONTRAST = 12  # Grey levels.
_MIN_CONTRAST_SHARE = 0.4  # Of the strip's greatest, so that the noise in a wide gap is not made into ink.


def to_ink(strip: Gray) -> Floats:
    """Stretches the contrast: 0 is the lightest grey nearby, and 1 the darkest.

    Nothing is taken for paper and removed, so outlined and light-on-dark letters keep their shapes.
    """
    band = strip[3:-3]
    extremes = cv2.dilate(np.stack([band.max(axis=0), ~band.min(axis=0)]), _WINDOW)
    lightest, darkness = np.asarray(cv2.boxFilter(extremes, cv2.CV_32F, (_REACH, 1)), np.float32)
    contrast = lightest + darkness - 255
    ink: Floats = lightest - strip
    ink /= np.maximum(contrast, max(_MIN_CONTRAST_SHARE * float(contrast.max()), _MIN_CONTRAST))
    return np.clip(ink, 0, 1, out=ink)
