"""Fits a syllable's ink into the square that the network reads. Training uses the same code."""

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
"""The power of the ink's aspect ratio that survives: enough to tell ㅡ from ㅣ and from a blot."""
EVENNESS = 1.0
"""The weight of even spacing against spacing by stroke density."""
DENSITY_BLUR = 0.09
"""In lengths of the ink; narrower, and single strokes would swell."""


def frame(ink: Gray) -> Frame | None:
    """Bright ink on a black ground, cropped and stretched so that crowded parts get more of the pixels."""
    left, top, width, height = cv2.boundingRect(cv2.threshold(ink, FAINT, 1, cv2.THRESH_BINARY)[1])
    if not width:
        return None
    crop = np.zeros((height + 2, width + 2), np.float32)
    crop[1:-1, 1:-1] = ink[top : top + height, left : left + width]
    rows = _resampler(np.abs(crop[1:] - crop[:-1]).sum(axis=1), min(1, height / width) ** ASPECT_KEPT)
    columns = _resampler(
        np.abs(crop[:, 1:] - crop[:, :-1]).sum(axis=0), min(1, width / height) ** ASPECT_KEPT
    )
    fitted = rows @ crop[1:-1, 1:-1] @ columns.T
    # Thin pens come out pale, so the tone is set by the ink's own typical strength.
    strength = np.vdot(fitted, fitted) / fitted.sum()
    return np.asarray(np.minimum(fitted * (0.8 / strength), 1), np.float32)


def _resampler(edges: NDArray[np.float32], share: float) -> NDArray[np.float32]:
    """The matrix that spreads n pixels over `share` of a side, by the `edges` at their n + 1 borders."""
    density = cv2.GaussianBlur((edges[1:] + edges[:-1])[None], (0, 1), DENSITY_BLUR * len(edges))[0]
    borders = np.zeros(len(edges), np.float32)
    np.cumsum(density + EVENNESS * density.sum() / len(density), out=borders[1:])
    span = share * (SIDE - 2 * MARGIN)
    borders = borders * (span / borders[-1]) + (SIDE - span) / 2
    covered = np.minimum(np.maximum(borders - np.arange(SIDE, dtype=np.float32)[:, None], 0), 1)
    return np.asarray(covered[:, 1:] - covered[:, :-1], np.float32)
