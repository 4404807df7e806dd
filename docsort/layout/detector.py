"""The line detector: runs the network at the scales that suit a page's text, and keeps each line once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from docsort.layout import maps, raster
from docsort.layout.cutting import points_along
from docsort.layout.hue import with_hue_as_tone
from docsort.layout.joining import joined
from docsort.layout.lines import Layout, weighted_quantile
from docsort.layout.seals import without_seals
from docsort.layout.show_through import without_show_through
from docsort.layout.tracing import Detection, trace_lines
from docsort.types import Direction, Gray, Line, Page

# Lengths are in the pixels that the network sees.
_FIRST_PIXELS = 1_000_000  # Ten-point type on an A4 page is then 13 pixels high.
_FIRST_WIDTH = 0.6  # Of the side of a square of those pixels, at least: a long receipt has small type too.
_MAX_PIXELS = 24_000_000
_TOO_SMALL = 9.3
_TOO_LARGE = 20
_ZOOMED_HEIGHT = 13.5
_BEST_HEIGHT = 16
_LARGE = 26
_SMALL_SHARE = 0.12  # Of the text's length. If more is too small, the page is looked at more closely.
_MAX_ENLARGEMENT = 2.0
_PYRAMID_STEP = 3.5
_MIN_HEIGHT = 6.0
_MIN_COARSE_HEIGHT = 8.5  # Smaller text is left to the finer level.
_SMALLEST_SIDE = 24
_SEAL_SUSPECTED = -1.0  # A logit. The colour decides.
_SURE = 0.78  # A score. Clean print gets about 0.85, and brickwork or graph paper up to 0.75.
_LONG = 6  # Text heights.
_CROSSED = 0.3  # Of a line that runs against the main direction.
_DUPLICATE = 0.45  # A line is another's duplicate when this much of either lies on the other.


@dataclass(frozen=True, eq=False)
class _Level:
    """One level of the pyramid: the page at some scale, and what the network makes of it."""

    page: Gray
    view: Gray

    @cached_property
    def logits(self) -> maps.Logits:
        return maps.predict(self.view)

    @property
    def zoom(self) -> tuple[float, float]:
        """The page's pixels to one of the view's, along x and y."""
        return self.page.shape[1] / self.view.shape[1], len(self.page) / len(self.view)

    def text_height(self, share: float) -> float:
        """The height that this share of the text's length does not exceed."""
        cells = self.logits[::2, ::2]
        heights = maps.UNIT * np.exp(cells[..., maps.HEIGHT][cells[..., maps.TEXT] > 0])
        return weighted_quantile(heights, 1 / heights, share) if len(heights) > 3 else _BEST_HEIGHT

    @property
    def shows_seal(self) -> bool:
        return bool((self.logits[::2, ::2, maps.SEAL] > _SEAL_SUSPECTED).sum() > 2)


def detect_page(page: Page) -> tuple[Gray, Layout]:
    """The page in grey, with whatever text a seal or a hue would hide there, and its lines."""
    gray = page.decode(1.0)
    if toned := with_hue_as_tone(page, gray):
        gray = toned.decode(1.0)
    levels = _pyramid(gray)
    colour = page.decode_colour() if any(level.shows_seal for level in levels) else None
    if colour is not None and (cleaned := without_seals(gray, colour)) is not None:
        gray, levels = cleaned, _pyramid(cleaned)
    return gray, _layout(levels)


def detect_most_lines(gray: Gray) -> Layout:
    """Enough lines to classify the page. Small print may be missed, unless it is most of the text."""
    return _layout(_pyramid(gray, small_share=0.5))


def _pyramid(gray: Gray, small_share: float = _SMALL_SHARE) -> list[_Level]:
    """From a scale at which at most `small_share` of the text is too small, down to a thumbnail."""
    limit, side = min(math.sqrt(_MAX_PIXELS / gray.size), _MAX_ENLARGEMENT), math.sqrt(_FIRST_PIXELS)
    scale = min(max(side / math.sqrt(gray.size), _FIRST_WIDTH * side / min(gray.shape)), 1, limit)
    level = _Level(gray, raster.resize(gray, scale))
    for _ in range(2):  # The height of text that is far too small is only a guess.
        small = level.text_height(small_share)
        closer = min(scale * _ZOOMED_HEIGHT / small, limit)
        if small >= _TOO_SMALL or closer < 1.15 * scale:
            break
        scale, level = closer, _Level(gray, raster.resize(gray, closer))

    levels, usual = [level], level.text_height(0.5)
    step = usual / _ZOOMED_HEIGHT if usual > _TOO_LARGE else _PYRAMID_STEP
    while min(levels[-1].view.shape) > step * _SMALLEST_SIDE:
        levels.append(_Level(gray, raster.resize(levels[-1].view, 1 / step)))
        step = _PYRAMID_STEP
    return levels


def _layout(levels: Sequence[_Level]) -> Layout:
    found = [
        (_merit(each, level), each)
        for depth, level in enumerate(levels)
        for each in trace_lines(level.logits, level.zoom, _MIN_COARSE_HEIGHT if depth else _MIN_HEIGHT)
        if not any(_is_block(each.line, finer) for finer in levels[:depth])
    ]
    lines = _without_duplicates([each.line for _, each in sorted(found, key=lambda pair: -pair[0])])
    layout = _layout_of(
        without_show_through(levels[0].page, joined(levels[0].page, _without_crossings(lines)))
    )
    sure = {
        each.line for _, each in found if each.score > _SURE and each.line.length > _LONG * each.line.height
    }
    return layout._replace(surely_writing=not sure.isdisjoint(layout.lines))


def _layout_of(lines: Sequence[Line]) -> Layout:
    """The usual height and the main direction go by length."""
    if not lines:
        return Layout((), 0, Direction.HORIZONTAL)
    heights = np.array([line.height for line in lines])
    lengths = np.array([line.length for line in lines]) / heights
    # A character or two could be read either way.
    votes = np.maximum(lengths - 1.5, 0.01) @ [1 if line.runs_down else -1 for line in lines]
    direction = Direction.VERTICAL if votes > 0 else Direction.HORIZONTAL
    return Layout(tuple(lines), weighted_quantile(heights, lengths, 0.5), direction)


def _is_block(line: Line, finer: _Level) -> bool:
    """Whether a finer level sees small text where a coarse one took a whole paragraph for a line."""
    zoom = finer.zoom[0]
    left, top, right, bottom = (int(side / zoom / maps.CELL) for side in line.box)
    cells = finer.logits[top : bottom + 1, left : right + 1]
    heights = maps.UNIT * np.exp(cells[..., maps.HEIGHT][cells[..., maps.TEXT] > 0])
    small = (heights > _MIN_HEIGHT) & (heights < min(0.6 * line.height / zoom, _LARGE))
    return bool(small.sum() > max(len(heights) / 2, 0.05 * cells[..., 0].size))


def _merit(found: Detection, level: _Level) -> float:
    """A sure, long line that was seen at a good size beats its duplicates."""
    line = found.line
    misfit = math.log(line.height / level.zoom[0] / _BEST_HEIGHT) ** 2
    return found.score - 0.15 * misfit + 0.04 * math.log(min(line.length / line.height, 8))


def _without_duplicates(ranked: Sequence[Line]) -> list[Line]:
    """Non-maximum suppression, for lines that were found at two scales or in both directions."""
    if not ranked:
        return []
    half = np.array([line.height for line in ranked])[:, None] / 4
    low = np.array([line.spine.min(axis=0) for line in ranked]) - half
    high = np.array([line.spine.max(axis=0) for line in ranked]) + half
    alive = np.ones(len(ranked), np.bool_)
    for i, line in enumerate(ranked):
        near = np.flatnonzero(alive[:i] & ((low[:i] < high[i]) & (high[:i] > low[i])).all(axis=1))
        rivals = [ranked[j] for j in near.tolist()]
        alive[i] = sum(_covered(line, rival) for rival in rivals) < _DUPLICATE
        # What is left of a worse line may hold better fragments of itself, which would be read twice.
        for j in near.tolist() if alive[i] else ():
            alive[j] = _covered(ranked[j], line) < _DUPLICATE
    return [line for line, is_kept in zip(ranked, alive.tolist(), strict=True) if is_kept]


def _without_crossings(lines: Sequence[Line]) -> list[Line]:
    """Where tightly set characters happen to stand one below another, they also pass for a line the other way."""
    down = _layout_of(lines).direction is Direction.VERTICAL
    main = [line for line in lines if line.runs_down == down]
    boxes = np.array([line.box for line in main]) if len(main) < len(lines) else np.empty((0, 4))

    def is_crossed(line: Line) -> bool:
        near = np.flatnonzero(
            (boxes[:, :2] < line.box[2:]).all(axis=1) & (boxes[:, 2:] > line.box[:2]).all(axis=1)
        )
        return sum(_covered(line, main[i]) for i in near.tolist()) >= _CROSSED

    return [line for line in lines if line.runs_down == down or not is_crossed(line)]


def _covered(line: Line, cover: Line) -> float:
    """The share of a line's spine that lies within the band of another."""
    # A false line that bridges two columns of vertical writing only touches them, but would be read with them.
    lead = line.height / 2 if line.runs_down != cover.runs_down else 0
    points = points_along(
        line, (np.arange(12, dtype=np.float32) + 0.5) * ((line.length + 2 * lead) / 12) - lead
    )
    along, across = (1, 0) if cover.runs_down else (0, 1)
    spine = cover.spine
    inside = (points[:, along] > spine[0, along] - 0.2 * cover.height) & (
        points[:, along] < spine[-1, along] + 0.2 * cover.height
    )
    distance = np.abs(points[:, across] - np.interp(points[:, along], spine[:, along], spine[:, across]))
    return float((inside & (distance < 0.5 * cover.height)).mean())
