"""Finds the straight rules of tables and boxes, which tell cells from columns."""

from dataclasses import dataclass

import cv2
import numpy as np

from docsort.layout import raster
from docsort.types import Floats, Gray

_TEXT_PIXELS = 9.5  # The page is halved for as long as its text stays this high.
_MIN_DARKNESS = 14  # Grey levels, after shrinking.
_MIN_LENGTH = {"across": 3.0, "down": 1.6}  # In text heights.


@dataclass(frozen=True, eq=False)
class Rules:
    """A row of `across` is (y, left, right); a row of `down` is (x, top, bottom)."""

    across: Floats
    down: Floats


def find_rules(gray: Gray, text_size: float, levelling: Floats) -> Rules:
    """The rules in the coordinates that the 2 x 2 rotation `levelling` takes the page's points to."""
    scale = min(_TEXT_PIXELS / text_size, 1)
    while scale < 0.5 and min(gray.shape) > 1:  # Halving averages, so hairlines fade but stay.
        gray = np.asarray(cv2.resize(gray, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), np.uint8)
        scale, text_size, levelling = 2 * scale, text_size / 2, 2 * levelling
    zoom = float(np.hypot(*levelling[0]))
    rotation = levelling / zoom
    height, width = gray.shape
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ rotation.T
    origin, (wide, high) = corners.min(axis=0), np.ptp(corners, axis=0).astype(int) + 1
    dark = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, np.ones((7, 7), np.uint8))
    mask = cv2.threshold(dark, _MIN_DARKNESS, 1, cv2.THRESH_BINARY)[1]
    level = cv2.warpAffine(mask, np.column_stack([rotation, -origin]), (wide, high), flags=cv2.INTER_NEAREST)
    across = _runs(np.asarray(level, np.uint8), _MIN_LENGTH["across"] * text_size) + origin[[1, 0, 0]]
    down = _runs(raster.transpose(np.asarray(level)), _MIN_LENGTH["down"] * text_size) + origin[[0, 1, 1]]
    return Rules((across * zoom).astype(np.float32), (down * zoom).astype(np.float32))


def _runs(mask: Gray, length: float) -> Floats:
    long = cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((1, int(length) | 1), np.uint8))
    contours, _ = cv2.findContours(long, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    boxes = map(cv2.boundingRect, contours)
    return np.array([(y + high / 2, x, x + wide) for x, y, wide, high in boxes], np.float32).reshape(-1, 3)
