"""Finds a syllable's ink in a picture. Where that is in doubt, each possibility is a view."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from recognizer.imaging import foreground
from recognizer.imaging.form_boxes import without_box
from recognizer.imaging.thresholding import stroke_width
from recognizer.types import Gray

WORKING_SIDE = 160
SMALLEST_SIDE = 56
MIN_INK_PIXELS = 5
HAIRLINE = 0.035
"""The width of a box's rules, at most, as a share of its side."""
OTHER_POLARITY, OTHER_OUTLINE = 0.9, 0.4
"""What the less plausible views of a picture count for."""


class View(NamedTuple):
    """What the syllable's ink may be, and how plausibly."""

    weight: float
    ink: Gray


def polarities(gray: Gray) -> Iterator[View]:
    """The picture's ink at a working size, as dark on light or the reverse, or both if either may be."""
    for weight, whole in zip((1, OTHER_POLARITY), foreground.inks(gray), strict=False):
        ink = foreground.cropped(whole, 0.1).copy()  # A slice would keep all of a wide margin in memory.
        if max(ink.shape) > WORKING_SIDE:
            # Dirt far out on a wide margin would otherwise set the scale.
            ink = foreground.shrunk(foreground.cropped(foreground.without_dirt(ink), 0.1), WORKING_SIDE)
        yield View(weight, ink)


def outlines(views: Iterable[View]) -> Iterator[View]:
    """Each view without its box, and with it too where the rules may be strokes."""
    for weight, ink in views:
        inside = without_box(ink)
        if inside is None:
            yield View(weight, ink)
        elif _is_tight_crop(ink, inside):
            yield from (View(weight, ink), View(weight * OTHER_OUTLINE, inside))
        # Rules around nothing are an empty box; thicker lines are ㅁ or the like.
        elif foreground.marks(inside).any() or not _is_hairline(ink):
            yield from (View(weight, inside), View(weight * OTHER_OUTLINE, ink))


def _is_tight_crop(ink: Gray, inside: Gray) -> bool:
    """With no margin, a long outer stroke has no free end either, and is taken for a rule."""
    if foreground.edges_reached(ink) < 4:
        return False
    return foreground.edges_reached(inside) > 0 or not _is_hairline(ink - inside)


def _is_hairline(ink: Gray) -> bool:
    return bool(stroke_width(ink > foreground.SOLID) < HAIRLINE * max(ink.shape))


def cleaned(ink: Gray) -> Gray:
    """Without dirt, and enlarged if it is tiny; all black if only a speck is left."""
    ink = foreground.cropped(foreground.without_dirt(ink), 0)
    if max(ink.shape) <= MIN_INK_PIXELS:
        return np.zeros_like(ink)
    if (scale := SMALLEST_SIDE / max(ink.shape)) < 1.3:
        return ink
    return np.asarray(cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC), np.uint8)


def sheared(ink: Gray, slant: float, rise: float) -> Gray:
    """The ink with a hand's lean undone: of upright strokes forward by `slant`, then of level ones up by `rise`.

    Both are tangents of the angle.
    """
    height, width = ink.shape
    stretch = 1 + rise * slant
    matrix = np.array([[1, slant, max(-slant * height, 0)], [rise, stretch, max(-rise * width, 0)]])
    size = math.ceil(width + abs(slant) * height), math.ceil(abs(rise) * width + stretch * height)
    return np.asarray(cv2.warpAffine(ink, matrix, size), np.uint8)
