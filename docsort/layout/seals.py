"""Lifts red seals off a page, since Korean certificates and contracts have them stamped over a name."""

import cv2
import numpy as np

from docsort.layout import raster
from docsort.types import Gray, Rgb

_MIN_REDNESS = 45  # Grey levels by which red exceeds green and blue.
_WORKING_SIDE = 1600
_MIN_SIDE = 20  # Pixels at the working size.
_MAX_ASPECT = 1.8
_MIN_FULLNESS = 0.7  # Of its bounding box, that the outline of a round or square seal encloses.
_MAX_INK = 0.7  # Of a seal's area. More is a red plate with text on it.
_MIN_COVERED = 0.004  # Of a seal's area, that must be black ink for it to be in anything's way.


def without_seals(gray: Gray, colour: Rgb) -> Gray | None:
    """The page with the red channel, where red ink is white, in place of each seal that lies on other ink.

    None when there is no such seal. Red text stays, as it has no closed frame with black ink inside.
    """
    scale = min(_WORKING_SIDE / max(gray.shape), 1)
    red, green, blue = cv2.split(raster.resize(colour, scale))
    is_red = raster.above(np.asarray(cv2.subtract(red, cv2.max(green, blue))), _MIN_REDNESS)
    cleaned = None
    for contour in cv2.findContours(raster.close(is_red, 3, 3), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[
        0
    ]:
        left, top, width, height = cv2.boundingRect(contour)
        if min(width, height) < max(_MIN_SIDE, max(width, height) / _MAX_ASPECT):
            continue
        box = np.s_[top : top + height, left : left + width]
        framed = cv2.contourArea(cv2.convexHull(contour)) > _MIN_FULLNESS * width * height
        black = (red[box] < 0.5 * np.median(red[box])).mean()
        if framed and is_red[box].mean() < 255 * _MAX_INK and black > _MIN_COVERED:
            cleaned = gray.copy() if cleaned is None else cleaned
            rows, columns = (
                slice(max(int((s.start - 2) / scale), 0), int((s.stop + 2) / scale)) for s in box
            )
            cleaned[rows, columns] = _whitened(colour[rows, columns])
    return cleaned


def _whitened(patch: Rgb) -> Gray:
    """Red ink is a little dark in the red channel too, so that much is added back."""
    red = patch[..., 0].astype(np.float32)
    redness, paper = (red - patch[..., 1:].max(axis=2)).clip(0), np.percentile(red, 90)
    strongest = redness > 0.7 * redness.max()
    loss = (paper - red[strongest].mean()) / (redness[strongest].mean() + 1) if strongest.any() else 0
    return np.asarray(np.minimum(red + loss * redness, paper), np.uint8)
