"""Run-length smoothing of level text into one block a line (Ding, 2.2). All lengths are in text sizes."""

from dataclasses import dataclass

import numpy as np

from docsort.layout import raster
from docsort.layout.raster import Ints, Mask

_FRAME = 6  # A component this long may hold rules.
_RULE_THICKNESS = 0.5
_LARGEST_GLYPH = 9
_WORD_GAP = 0.7  # Always bridged.
_WIDE_GAP = 2.5  # Bridged unless it is part of a gutter.
_GUTTER = 6  # The least height of a gutter.
_ONE_LINE = 1.6  # A block taller than this may be lines that touch.
_VALLEY = 0.4  # Between touching lines, the ink thins to this share of theirs.


@dataclass(frozen=True)
class Blocks:
    """`glyphs` is the ink without rules and pictures, `headings` its large part, `walls` the upright rules."""

    glyphs: Mask
    headings: Mask
    walls: Mask
    smoothed: Mask


def find_blocks(ink: Mask, labels: Ints, stats: Ints, size: float) -> Blocks:
    """`labels` and `stats` are the components of `ink`."""
    width, height = stats[:, 2], stats[:, 3]
    framing = (np.maximum(width, height) > _FRAME * size) | ((height > 1.8 * size) & (height > 9 * width))
    glyphs, walls = ink, np.zeros_like(ink)
    headings = raster.select(labels, stats, (height > _ONE_LINE * size) & ~framing)
    if framing[1:].any():
        frames = raster.select(labels, stats, framing)
        freed, large, walls = _free_from_rules(frames, size)
        glyphs, headings = (ink & ~frames) | freed, headings | large

    words = raster.close(raster.close(glyphs, _WORD_GAP * size, 1), 1, 0.2 * size)
    smoothed = words | (raster.close(words, _WIDE_GAP * size, 1) & ~_gutters(words, size))
    return Blocks(glyphs, headings, walls, smoothed & ~walls & ~_valleys(glyphs, headings, smoothed, size))


def _free_from_rules(frames: Mask, size: float) -> tuple[Mask, Mask, Mask]:
    """The text that touched rules or ran together, the large part of it, and the upright rules."""
    thickness = _RULE_THICKNESS * size
    level, upright = raster.runs(frames, 3 * size, 1), raster.runs(frames, 1, _ONE_LINE * size)
    level &= ~raster.runs(level, 1, thickness)
    upright &= ~raster.runs(upright, thickness, 1)
    rest = frames & ~raster.dilate(level, 1, 3) & ~raster.dilate(upright, 3, 1)
    labels, stats = raster.components(rest)
    width, height, area = stats[:, 2:].T
    sliver = (area < 0.3 * size * np.maximum(width, height)) & (np.maximum(width, height) > 2 * size)
    picture = (height > _LARGEST_GLYPH * size) | ((height > 3 * size) & (area < 0.15 * width * height))
    dropped = sliver | picture
    large = (height > 2.8 * size) & (width < 3 * height) & ~dropped
    return rest & ~raster.select(labels, stats, dropped), raster.select(labels, stats, large), upright


def _gutters(words: Mask, size: float) -> Mask:
    """Tall white runs with several lines beside them."""
    white = ~raster.close(words, 1, _GUTTER * size)
    flanked = raster.blur(white & raster.dilate(words, size, 1), 1, 7 * size)
    return white & raster.dilate(raster.above(flanked, 0.34 * 255), 1, _GUTTER * size)


def _valleys(glyphs: Mask, headings: Mask, smoothed: Mask, size: float) -> Mask:
    """The thinly inked rows that part touching lines. Large type has such rows too, and is spared."""
    tall = raster.runs(smoothed, 1, _ONE_LINE * size)
    if not tall.any():
        return tall
    density = raster.blur(glyphs, 5 * size, 3)
    ridges = raster.close(density, 1, 1.1 * size)
    valleys = raster.above(raster.times(ridges, _VALLEY), density) & raster.dilate(tall, 2 * size, 1)
    if headings.any():
        area = (5 * size, 2 * size)
        valleys &= ~raster.above(raster.blur(headings, *area), raster.times(raster.blur(glyphs, *area), 0.55))
    return raster.dilate(valleys, size, 1)
