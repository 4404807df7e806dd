"""The canvas that a training line is set on, and what both typesetters do to glyphs. Lengths are in pixels."""

from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from datasets.render.glyphs import Glyph
from recognizer.types import Gray

EM = 36
CANVAS_HEIGHT = 72
BASELINE = 49
MIDDLE = 36
SYLLABLE_HEIGHT = 33
SIDE = 64
"""Before the first character and after the last."""

SMALL = "\x0e"
"""In a text to be set, switches to small or raised type and back."""
LEADER = "\t"
"""In a text to be set, a run of leader dots, which is read as a space."""


class Placed(NamedTuple):
    """A character and the columns that its ink spans."""

    text: str
    left: float
    right: float
    after_space: bool


def draw_leader(canvas: Gray, start: int, end: int, random: Random) -> None:
    """Dots or short dashes from column `start` towards `end`, which may be to its left."""
    pitch, radius = random.randint(6, 13), random.choice([1, 1, 2])
    y, dash = random.choice([MIDDLE, MIDDLE + 2, BASELINE - 2]), random.choice([0, 0, 0, 0, pitch // 3])
    for x in range(start, end, pitch if start < end else -pitch):
        cv2.line(canvas, (x, y), (x + dash, y), 255, radius + 1)


def resized(glyph: Glyph, factor: float, drop: int = 0) -> Glyph:
    """The glyph scaled about its origin on the baseline, and moved down."""
    if factor == 1:
        return glyph._replace(top=glyph.top + drop) if drop else glyph
    size = [max(round(side * factor), 2) for side in glyph.ink.shape[::-1]]
    ink = np.asarray(cv2.resize(glyph.ink, size, interpolation=cv2.INTER_AREA), np.uint8)
    return Glyph(ink, round(glyph.left * factor), round(glyph.top * factor) + drop, glyph.advance * factor)


def in_cell(glyph: Glyph, cell: float, place: float = 0.5) -> Glyph:
    """The glyph squeezed into a fixed width, with the share `place` of the free room on its left."""
    ink = glyph.ink
    if ink.shape[1] > cell:
        ink = np.asarray(cv2.resize(ink, (int(cell), len(ink)), interpolation=cv2.INTER_AREA), np.uint8)
    return Glyph(ink, int(place * (cell - ink.shape[1])), glyph.top, cell)


def marked_zero(glyph: Glyph, mark: str) -> Glyph:
    """A zero with a "/" or a "." inside it."""
    ink = glyph.ink.copy()
    high, wide = ink.shape
    if wide > 6 and not ink[high // 2 - 2 : high // 2 + 2, wide // 2].any():
        ends = [(2, 4 * high // 5), (wide - 3, high // 5)] if mark == "/" else [(wide // 2, high // 2)] * 2
        cv2.line(ink, ends[0], ends[1], 255, 2 if mark == "/" else 4)
    return glyph._replace(ink=ink)
