"""Fits a syllable's ink into the square that the network reads. Training uses the same code."""

from functools import lru_cache

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.types import Gray

Frame = NDArray[np.float32]
"""SIDE x SIDE, from 0 (ground) to 1 (ink)."""

SIDE = 48
MARGIN = 1.5
FAINT = 80
"""Ink (0 to 255) below this level does not count towards the syllable's extent."""
ASPECT_KEPT = 0.4
"""The power of the ink's aspect ratio that survives: enough to tell ㅡ from ㅣ and from a dot."""
EVENNESS = 1.0
"""The weight of even spacing against spacing by stroke density."""
DENSITY_BLUR = 0.09
"""In lengths of the ink; narrower, and single strokes would swell."""
TYPICAL_TONE = 0.8
_PIXELS = np.arange(SIDE, dtype=np.float32)


def frame(ink: Gray) -> Frame | None:
    """Bright ink on a black ground, cropped and stretched so that crowded parts get more of the pixels."""
    left, top, width, height = cv2.boundingRect(cv2.threshold(ink, FAINT, 1, cv2.THRESH_BINARY)[1])
    if not width:
        return None
    crop = ink[top : top + height, left : left + width]
    padded = cv2.copyMakeBorder(crop, 1, 1, 1, 1, cv2.BORDER_CONSTANT)
    down, across = cv2.absdiff(padded[1:], padded[:-1]), cv2.absdiff(padded[:, 1:], padded[:, :-1])
    rows = _resampler(down.sum(axis=1, dtype=np.float32), min(1, height / width) ** ASPECT_KEPT)
    columns = _resampler(across.sum(axis=0, dtype=np.float32), min(1, width / height) ** ASPECT_KEPT)
    fitted = rows.T @ crop.astype(np.float32) @ columns
    # Thin pens come out pale, so the tone is set by the ink's own typical strength.
    strength = cv2.norm(fitted, cv2.NORM_L2SQR) / cv2.norm(fitted, cv2.NORM_L1)
    return np.asarray(
        cv2.threshold(fitted * (TYPICAL_TONE / strength), 1, 1, cv2.THRESH_TRUNC)[1], np.float32
    )


def _resampler(edges: NDArray[np.float32], share: float) -> NDArray[np.float32]:
    """The matrix that spreads n pixels over `share` of a side, by the `edges` at their n + 1 borders."""
    borders = _spacing(len(edges)) @ edges
    span = share * (SIDE - 2 * MARGIN)
    borders = borders * (span / borders.item(-1)) + (SIDE - span) / 2
    covered = (borders[:, None] - _PIXELS).clip(0, 1)
    return np.asarray(covered[1:] - covered[:-1], np.float32)


@lru_cache(256)
def _spacing(count: int) -> NDArray[np.float32]:
    """The matrix from the edges at `count` borders to the borders' places: a blur, then a running sum."""
    unit = np.eye(count, dtype=np.float32)
    density = cv2.GaussianBlur(unit[1:] + unit[:-1], (1, 0), 0, sigmaY=DENSITY_BLUR * count)
    widths = density + EVENNESS * density.mean(axis=0)
    return np.asarray(np.pad(widths.cumsum(axis=0), ((1, 0), (0, 0))), np.float32)
