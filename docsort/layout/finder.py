"""The line finder of the classic method: measures the text, levels the page, and fits lines to its blocks."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from docsort.layout import survey
from docsort.layout.blocks import LARGEST_TYPE, Blocks, find_blocks
from docsort.layout.lines import Layout, weighted_quantile
from docsort.layout.rects import Indices
from docsort.layout.spines import Spines, find_spines
from docsort.layout.views import Detail, View, first_view, view_of
from docsort.types import Direction, Floats, Gray, Line

_DETAIL = Detail(working_size=14, max_pixels=8_000_000)
_GOOD_SIZES = (0.72, 1.5)  # Text within these multiples of the working size is worked on as it is.
_LEVEL_ENOUGH = 0.03  # dy/dx.
_MIN_HEIGHT = 0.45  # Text sizes.
_STEM_WIDTH = 8  # Pixels, at most, in body text.
_SPINE_STEP = 2.5  # Text heights between the points of a spine.


@dataclass(frozen=True)
class Trace:
    """The page at each stage, levelled and reduced: filtered ink, and smoothed blocks. Both are black on white."""

    filtered: Gray
    smoothed: Gray
    layout: Layout


def find_lines(gray: Gray, direction: Direction | None = None) -> Layout:
    """Find the lines of text that run in `direction`, or else in the page's main direction."""
    return _find(gray, direction)[0]


def trace(gray: Gray, direction: Direction | None = None) -> Trace:
    """`find_lines`, with pictures of its stages."""
    layout, view, blocks = _find(gray, direction)
    smoothed = np.repeat(blocks.smoothed, 2, axis=1)[:, : view.ink.shape[1]] if blocks else view.ink
    return Trace(~view.ink, ~smoothed, layout)


def _find(gray: Gray, direction: Direction | None) -> tuple[Layout, View, Blocks | None]:
    view, size = first_view(gray, _DETAIL)
    if size is None:
        return Layout((), 0, direction or Direction.HORIZONTAL), view, None
    found = _find_of_size(gray, view, size, direction)
    if 0 < found[0].text_size < _STEM_WIDTH and _share_in_long_lines(found[0]) < 0.3:
        # Type that has lost its hairlines falls apart into stems, which pass for short lines of tiny text.
        larger = _find_of_size(gray, view, max(4 * found[0].text_size, 2 * _STEM_WIDTH), direction)
        if _share_in_long_lines(larger[0]) > 0.6:
            return larger
    return found


def _share_in_long_lines(layout: Layout) -> float:
    spans = [(math.dist(line.spine[0], line.spine[-1]), line.height) for line in layout.lines]
    return sum(length for length, height in spans if length > 10 * height) / (
        sum(length for length, _ in spans) + 1
    )


def _find_of_size(
    gray: Gray, view: View, size: float, direction: Direction | None
) -> tuple[Layout, View, Blocks | None]:
    text = survey.text_ink(view.ink, view.labels, view.stats, size * view.scale)
    glyphs = survey.glyph_map(text, size * view.scale)
    direction = direction or survey.direction(text, glyphs, size * view.scale)
    down = direction is Direction.VERTICAL
    slope = survey.skew(glyphs.T if down else glyphs)
    slope = slope if abs(slope) > _LEVEL_ENOUGH else 0
    stale = down or slope != 0
    for _ in range(2):
        scale = _DETAIL.scale_for(gray, size)
        if stale or not _GOOD_SIZES[0] <= view.scale / scale <= _GOOD_SIZES[1]:
            view, stale = view_of(gray, scale, _DETAIL, down, slope), False
        blocks = find_blocks(view.ink, view.labels, view.stats, max(size * view.scale, 5))
        spines = find_spines(blocks, max(size * view.scale, 5))
        if spines is None:
            return Layout((), 0, direction), view, blocks
        # Components only hint at the text size. If the lines tell a different one, go again with that.
        guess, size = size, (_usual_height(spines) or size * view.scale) / view.scale
        if 0.65 < size / guess < 1.45:
            break
    assert spines is not None
    return Layout(_lines(spines, view, min(size, guess) * view.scale), size, direction), view, blocks


def _usual_height(spines: Spines) -> float | None:
    """The median height of the blocks shaped like lines, by length."""
    length = spines.right - spines.left
    shaped = np.flatnonzero((length > 4 * spines.height) & (spines.height > 4))
    return weighted_quantile(spines.height[shaped], length[shaped], 0.5) if shaped.size else None


def _lines(spines: Spines, view: View, size: float) -> tuple[Line, ...]:
    length = spines.right - spines.left
    kept = np.flatnonzero((spines.height >= max(_MIN_HEIGHT * size, 3.5)) & (length >= 0.3 * spines.height))
    # A long block that is too tall may be a picture with the lines beside it, which the reader digs out.
    kept = kept[((spines.height < LARGEST_TYPE * size) | (length > 2 * spines.height))[kept]]
    if not kept.size:
        return ()
    counts = 2 + (length / (_SPINE_STEP * spines.height))[kept].astype(np.intp)
    owner, starts = np.repeat(kept, counts), np.cumsum(counts) - counts
    share = (np.arange(len(owner)) - np.repeat(starts, counts)) / np.repeat(counts - 1, counts)
    x = spines.left[owner] + share * length[owner]
    points: Floats = (
        np.column_stack([x, spines.y_at(owner, x), np.ones_like(x)]) @ view.to_page[:2].T
    ).astype(np.float32)
    heights = (spines.height[kept] / view.scale).tolist()
    inverse = _light_on_dark(spines, kept, view.gray).tolist()
    return tuple(
        map(
            Line,
            (
                points[start : start + count]
                for start, count in zip(starts.tolist(), counts.tolist(), strict=True)
            ),
            heights,
            inverse,
        )
    )


def _light_on_dark(spines: Spines, lines: Indices, gray: Gray) -> NDArray[np.bool_]:
    """Whether each line is lighter than the ground just outside it, or than the rim of a band that it fills."""
    x = spines.left[lines, None] + np.linspace(0.03, 0.97, 32) * (spines.right - spines.left)[lines, None]
    offsets = np.array([-0.62, 0.62, -0.43, 0.43, -0.24, -0.08, 0.08, 0.24])[:, None, None]
    y = spines.y_at(lines[:, None], x) + offsets * spines.height[lines, None]
    levels = gray[
        np.clip(y, 0, len(gray) - 1).astype(np.intp), np.clip(x, 0, gray.shape[1] - 1).astype(np.intp)
    ]
    inside = levels[4:].mean(axis=(0, 2))
    ranked = np.sort(levels[:4], axis=2)
    outside, rim = ranked[:2, :, 18].max(axis=0), ranked[2:, :, 28].max(axis=0)
    # Rules above and below also make a dark surround, but then most of the inside is light.
    darkest, median, lightest = np.sort(np.hstack(list(levels[4:])))[:, [4, 64, 123]].T
    return np.asarray(
        (inside > np.minimum(outside, rim) + 8.0) & (median - darkest < 0.7 * (lightest - darkest))
    )
