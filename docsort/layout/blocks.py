"""Run-length smoothing of level text into one block a line (Ding, 2.2). All lengths are in text sizes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from docsort.layout import raster
from docsort.layout.raster import Ints, Mask

LARGEST_TYPE = 10
_FRAME = 6  # A component this long may hold rules.
_RULE_THICKNESS = 0.35
_WORD_GAP = 0.75  # Always bridged.
_WIDE_GAP = 2.5  # Bridged unless it is part of a gutter.
_GUTTER = 6  # The least height of a gutter.
_ONE_LINE = 1.6  # A block taller than this may be lines that touch.
_VALLEY = 0.7  # Between touching lines, the ink thins to this share of theirs.


@dataclass(frozen=True)
class Blocks:
    """`glyphs` is the ink without rules and pictures, `headings` its large part, `walls` the upright rules.

    All are at half the page's width, which halves the work and loses nothing across a line.
    """

    glyphs: Mask
    headings: Mask
    walls: Mask
    smoothed: Mask


def find_blocks(ink: Mask, labels: Ints, stats: Ints, size: float) -> Blocks:
    """`labels` and `stats` are the components of `ink`."""

    def ink_of(chosen: NDArray[np.bool_]) -> Mask:
        return raster.pair_columns(raster.select(labels, stats, chosen))

    along, (width, height, area) = size / 2, stats[:, 2:].T
    framing = _may_hold_rules(stats, size)
    glyphs = raster.pair_columns(ink)
    headings = ink_of((height > _ONE_LINE * size) & (width < 2.5 * height) & ~framing)
    walls = np.zeros_like(glyphs)
    dashes = ink_of((height < 0.2 * size + 1) & (width > 3 * height) & ~framing)
    chained = raster.close(raster.dilate(dashes, 1, 3), 0.6 * along, 1)
    glyphs &= ~(dashes & raster.runs(chained, 2.5 * along, 1))
    if framing[1:].any():
        dense = framing & (area > 0.2 * width * height) & (width > size) & (height > 0.5 * size)
        thin_frames, dense_frames = ink_of(framing & ~dense), ink_of(dense)
        freed, large, walls = _free_from_rules(thin_frames, dense_frames, size)
        glyphs, headings = (glyphs & ~(thin_frames | dense_frames)) | freed, headings | large

    smoothed = raster.close(raster.close(glyphs, _WORD_GAP * along + 1, 1), 1, 0.2 * size + 0.3)
    smoothed |= raster.close(smoothed, _WIDE_GAP * along, 1) & ~_gutters(smoothed, size)
    return Blocks(glyphs, headings, walls, smoothed & ~(walls | _valleys(glyphs, headings, smoothed, size)))


def _may_hold_rules(stats: Ints, size: float) -> NDArray[np.bool_]:
    width, height, area = stats[:, 2:].T
    long = np.maximum(width, height)
    upright = (height > 1.8 * size) & (height > 9 * width)
    # A long component as thick as a line of text is a word whose letters touch.
    word = (height < 1.2 * size) & (area > 0.25 * size * width)
    # A faint rule breaks up where it passes darker text, and leaves corners and crosses.
    wiry = (long > 2.3 * size) & (area < 0.2 * size * (width + height)) & (area < 0.15 * width * height)
    return np.asarray(((long > _FRAME * size) & ~word) | upright | wiry)


def _free_from_rules(thin: Mask, dense: Mask, size: float) -> tuple[Mask, Mask, Mask]:
    """Of long components: the text that touched rules or ran together, its large part, and the upright rules."""
    along, frames = size / 2, thin | dense
    # Thickening keeps a leaning hairline in one run. In a dense mass, short upright runs are letters that touch.
    level = raster.runs(raster.dilate(thin, 1, 3), 1.6 * along, 1) | raster.runs(dense, 3 * along, 1)
    upright = raster.runs(thin, 1, 1.5 * size) | raster.runs(frames, 1, 3.5 * size)
    level &= ~raster.runs(level, 1, _RULE_THICKNESS * size + 2)
    upright &= ~raster.runs(upright, _RULE_THICKNESS * along + 2, 1)
    rest = frames & ~raster.dilate(level, 1, 3) & ~raster.dilate(upright, 3, 1)
    if not rest.any():
        return rest, rest, upright
    labels, stats = raster.components(rest)
    width, height, area = (stats[:, 2:] * [2, 1, 2]).T
    long = np.maximum(width, height)
    dropped = ((long > 2 * size) & (area < 0.22 * size * long)) | (
        (height > 3 * size) & (area < 0.15 * width * height)
    )
    large = (height > 2.8 * size) & (height < LARGEST_TYPE * size) & (width < 2 * height) & ~dropped
    return rest & ~raster.select(labels, stats, dropped), raster.select(labels, stats, large), upright


def _gutters(words: Mask, size: float) -> Mask:
    """Tall white runs with lines beside them: three beside a wide one, five beside what may be word spaces."""
    along = size / 2
    white = raster.runs(~raster.close(words, 1, _GUTTER * size), _WORD_GAP * along, 1)
    flanks = white & raster.dilate(words, along, 1)
    wide = raster.above(raster.blur(flanks, 1, 7 * size), 0.34 * 255) & raster.runs(white, 1.5 * along, 1)
    narrow = raster.above(raster.blur(flanks, 1, 11 * size), 0.43 * 255)
    return white & raster.dilate(wide | narrow, 1, 1.5 * _GUTTER * size)


def _valleys(glyphs: Mask, headings: Mask, smoothed: Mask, size: float) -> Mask:
    """The thinly inked rows that part touching lines. Large type has such rows too, and is spared."""
    along = size / 2
    tall = raster.runs(smoothed, 1, _ONE_LINE * size)
    if not tall.any():
        return tall
    density = raster.blur(raster.blur(glyphs, 5 * along, 0.4 * size), 1, 3)
    ridges = raster.close(density, 1, 1.2 * size)
    valleys = raster.above(raster.times(ridges, _VALLEY), density)
    if headings.any():
        area = (5 * along, 2 * size)
        valleys &= ~raster.above(raster.blur(headings, *area), raster.times(raster.blur(glyphs, *area), 0.7))
    # A cluster of ascenders and descenders can fill a valley for a word's length.
    return raster.close(raster.dilate(valleys, along, 1), 4 * along, 1) & raster.dilate(tall, 3 * along, 1)
