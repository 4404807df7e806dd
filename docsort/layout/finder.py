"""The line finder: measures the text, levels the page at the lowest resolution that serves, and fits lines."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.layout import raster, survey
from docsort.layout.blocks import LARGEST_TYPE, Blocks, find_blocks
from docsort.layout.ink import binarise
from docsort.layout.raster import Ints, Mask
from docsort.layout.spines import Indices, Spines, find_spines
from docsort.types import Direction, Floats, Gray, Line

_MAX_SIDE = 16_000
_GOOD_SIZES = (0.72, 1.5)  # Text within these multiples of the working size is worked on as it is.
_LEVEL_ENOUGH = 0.03  # dy/dx.
_MIN_HEIGHT = 0.45  # Text sizes.
_STEM_WIDTH = 8  # Pixels, at most, in body text.
_SPINE_STEP = 2.5  # Text heights between the points of a spine.


@dataclass(frozen=True)
class Detail:
    """How finely a page is looked at: the height that its text is scaled to, the most pixels worked on, and
    whether columns are kept apart and every stray piece is joined to its line.
    """

    working_size: int
    max_pixels: int
    thorough: bool

    @property
    def survey_pixels(self) -> int:
        """An A4 page of 10-point text, at the working size."""
        return 5000 * self.working_size**2


EVERY_LINE = Detail(14, 8_000_000, thorough=True)
MOST_LINES = Detail(9, 800_000, thorough=False)


@dataclass(frozen=True)
class Layout:
    """A page's lines, in no set order, and their usual height in pixels (0 without lines).

    `direction` is the way the lines run in the image, whether the writing or the page is what is turned.
    `surely_writing` says that the line detector is sure of at least one long line.
    """

    lines: tuple[Line, ...]
    text_size: float
    direction: Direction
    surely_writing: bool = False

    def scaled(self, factor: float) -> "Layout":
        """The same lines in a copy of the image that is `factor` times as large."""
        lines = (Line(line.spine * factor, line.height * factor, line.light_on_dark) for line in self.lines)
        return replace(self, lines=tuple(lines), text_size=self.text_size * factor)


@dataclass(frozen=True)
class Trace:
    """The page at each stage, levelled and reduced: filtered ink, and smoothed blocks. Both are black on white."""

    filtered: Gray
    smoothed: Gray
    layout: Layout


@dataclass(frozen=True)
class _View:
    """A reduced, turned copy of the page. `to_page` maps its (x, y, 1) to the page's."""

    gray: Gray
    to_page: Floats
    ink: Mask
    labels: Ints
    stats: Ints

    @property
    def scale(self) -> float:
        return 1 / math.hypot(*self.to_page[:2, 0])


def find_lines(gray: Gray, direction: Direction | None = None, detail: Detail = EVERY_LINE) -> Layout:
    """Find the lines of text that run in `direction`, or else in the page's main direction."""
    return _find(gray, direction, detail)[0]


def trace(gray: Gray, direction: Direction | None = None) -> Trace:
    """`find_lines`, with pictures of its stages."""
    layout, view, blocks = _find(gray, direction, EVERY_LINE)
    smoothed = np.repeat(blocks.smoothed, 2, axis=1)[:, : view.ink.shape[1]] if blocks else view.ink
    return Trace(~view.ink, ~smoothed, layout)


def _find(gray: Gray, direction: Direction | None, detail: Detail) -> tuple[Layout, _View, Blocks | None]:
    view, size = _survey(gray, detail)
    if size is None:
        return Layout((), 0, direction or Direction.HORIZONTAL), view, None
    found = _find_of_size(gray, view, size, direction, detail)
    if 0 < found[0].text_size < _STEM_WIDTH and _share_in_long_lines(found[0]) < 0.3:
        # Type that has lost its hairlines falls apart into stems, which pass for short lines of tiny text.
        larger = _find_of_size(gray, view, max(4 * found[0].text_size, 2 * _STEM_WIDTH), direction, detail)
        if _share_in_long_lines(larger[0]) > 0.6:
            return larger
    return found


def _share_in_long_lines(layout: Layout) -> float:
    spans = [(math.dist(line.spine[0], line.spine[-1]), line.height) for line in layout.lines]
    return sum(length for length, height in spans if length > 10 * height) / (
        sum(length for length, _ in spans) + 1
    )


def _find_of_size(
    gray: Gray, view: _View, size: float, direction: Direction | None, detail: Detail
) -> tuple[Layout, _View, Blocks | None]:
    text = survey.text_ink(view.ink, view.labels, view.stats, size * view.scale)
    glyphs = survey.glyph_map(text, size * view.scale)
    direction = direction or survey.direction(text, glyphs, size * view.scale)
    down = direction is Direction.VERTICAL
    slope = survey.skew(glyphs.T if down else glyphs)
    slope = slope if abs(slope) > _LEVEL_ENOUGH else 0
    stale = down or slope != 0
    for _ in range(2):
        scale = min(detail.working_size / size, 2, _scale_to(gray, detail.max_pixels))
        if stale or not _GOOD_SIZES[0] <= view.scale / scale <= _GOOD_SIZES[1]:
            view, stale = _view(gray, scale, detail, down, slope), False
        blocks = find_blocks(view.ink, view.labels, view.stats, max(size * view.scale, 5), detail.thorough)
        spines = find_spines(blocks, max(size * view.scale, 5), detail.thorough)
        if spines is None:
            return Layout((), 0, direction), view, blocks
        # Components only hint at the text size. If the lines tell a different one, go again with that.
        guess, size = size, (_usual_height(spines) or size * view.scale) / view.scale
        if 0.65 < size / guess < 1.45:
            break
    assert spines is not None
    return Layout(_lines(spines, view, min(size, guess) * view.scale), size, direction), view, blocks


def _survey(gray: Gray, detail: Detail) -> tuple[_View, float | None]:
    """A first view of the page, and the text size in the page's pixels."""
    view = _view(gray, min(1, _scale_to(gray, detail.survey_pixels)), detail)
    textured = gray.size > detail.survey_pixels and survey.is_texture(view.ink)
    size = None if textured else survey.text_size(view.stats)
    if size is None or size > 4 * detail.working_size:
        # At this scale the strokes of very large type pass for ground, and noise or halftone hides them.
        view = _view(gray, view.scale / 4, detail)
        size = None if textured and survey.is_texture(view.ink) else survey.text_size(view.stats)
        if textured and size is not None and size < 0.7 * detail.working_size:
            size = None  # Going back to a finer scale would only find the texture again.
    return view, None if size is None else size / view.scale


def _scale_to(gray: Gray, pixels: int) -> float:
    return min(math.sqrt(pixels / gray.size), _MAX_SIDE / int(max(gray.shape)))


def _view(page: Gray, scale: float, detail: Detail, down: bool = False, slope: float = 0) -> _View:
    gray = raster.resize(page, scale)
    to_page = np.diag([page.shape[1] / gray.shape[1], len(page) / len(gray), 1])
    if down:
        gray, to_page = np.asarray(cv2.transpose(gray)), to_page[:, [1, 0, 2]]
    ink = binarise(gray, detail.working_size)
    if slope:
        cos, sin = np.array([1, slope]) / math.hypot(1, slope)
        turn, extent = np.array([[cos, -sin], [sin, cos]]), np.array(gray.shape[::-1])
        size = np.ceil(np.abs(turn) @ extent).astype(int)
        matrix = np.column_stack([turn, (extent - turn @ size) / 2])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        ink = raster.above(np.asarray(cv2.warpAffine(ink, matrix, size.tolist(), flags=flags)), 127)
        gray = np.asarray(
            cv2.warpAffine(gray, matrix, size.tolist(), flags=flags, borderMode=cv2.BORDER_REPLICATE)
        )
        to_page = to_page @ np.vstack([matrix, [0, 0, 1]])
    return _View(gray, to_page, ink, *raster.components(ink))


def _usual_height(spines: Spines) -> float | None:
    """The median height of the blocks shaped like lines, by length."""
    length = spines.right - spines.left
    shaped = np.flatnonzero((length > 4 * spines.height) & (spines.height > 4))
    if not shaped.size:
        return None
    order = shaped[np.argsort(spines.height[shaped])]
    lengths = length[order].cumsum()
    return float(spines.height[order[np.searchsorted(lengths, lengths[-1] / 2)]])


def _lines(spines: Spines, view: _View, size: float) -> tuple[Line, ...]:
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
