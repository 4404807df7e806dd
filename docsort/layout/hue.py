"""Brings out text that differs from its ground in hue alone, such as red on green, which is lost in grey."""

from dataclasses import replace

import cv2
import numpy as np

from docsort.layout import raster
from docsort.types import Gray, Page

_THUMBNAIL_SIDE = 200
_MID_TONES = (25, 185)  # Inks that are as light as paper, or nearly black, differ little in hue.
_FLAT = 10  # Grey levels, like the next two.
_NOISE = 30
_PLAIN = 60
_MIN_FLAT_SHARE = 0.03  # Of the page. Decoding its colours takes a fifth as long as reading it.
_MIN_INK_SHARE = 2e-4
_GROUND = 9  # Pixels of the thumbnail.


def with_hue_as_tone(page: Page, gray: Gray) -> Page | None:
    """The page with such text darkened; None if it has none. `gray` is the page at any scale."""
    scale = min(_THUMBNAIL_SIDE / max(gray.shape), 1)
    thumbnail = raster.resize(gray, scale)
    edges = cv2.morphologyEx(thumbnail, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    flat = (edges < _FLAT) & (thumbnail > _MID_TONES[0]) & (thumbnail < _MID_TONES[1])
    if flat.mean() < _MIN_FLAT_SHARE or (colour := page.decode_colour()) is None:
        return None
    size = colour.shape[1::-1]
    grounds = cv2.medianBlur(cv2.resize(colour, flat.shape[::-1], interpolation=cv2.INTER_NEAREST), _GROUND)
    ink = np.zeros(colour.shape[:2], np.uint8)
    for channel in range(3):
        ground = cv2.resize(grounds[..., channel], size)
        np.maximum(ink, cv2.absdiff(cv2.extractChannel(colour, channel), ground), out=ink)
    ink[cv2.resize(flat.view(np.uint8), size, interpolation=cv2.INTER_NEAREST) == 0] = 0
    if (ink > _PLAIN).mean() < _MIN_INK_SHARE:
        return None
    ink[ink < _NOISE] = 0
    toned = np.asarray(cv2.multiply(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY), ~ink, scale=1 / 255), np.uint8)
    return replace(page, decode=lambda _scale: toned)
