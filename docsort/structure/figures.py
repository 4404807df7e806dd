"""Finds charts, diagrams and pictures, and the text that is part of them. Lengths are in text heights."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from docsort.layout import raster
from docsort.layout.marks import Marks
from docsort.layout.rects import Flags, Rect, centres_in, groups, near, overlaps, stacked
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.structure.pieces import Piece, rect_around, rects_of
from docsort.types import Floats

_COARSE = 4  # Drawings are looked for at every fourth pixel.
_TONE = 0.8  # Of the paper's brightness.
_BUSY = 4
_MIN_SIDE = 3
_MIN_INK = 0.3  # Square text heights.
_REACH = 1.5
_LABEL_REACH = 2.0
_SMALL = 0.8  # Of the body's size.
_PROSE = 12
_MAX_WRITTEN = 0.22  # Of a figure's area.


@dataclass(frozen=True, eq=False)
class Figure:
    rect: Rect
    pieces: list[Piece]


def drawings(marks: Marks, taken: Sequence[Rect]) -> list[Rect]:
    """Where there is ink that is no straight rule, or a dark tone, apart from all that is `taken`."""
    ink = marks.ink.copy()
    for rect in taken:
        ink[marks.window(rect.grown(0.4, 0.3))] = 0
    reach = _REACH * marks.scale / _COARSE
    strokes = raster.close(raster.above(raster.resize(ink, 1 / _COARSE), 40), reach, reach)
    paper = np.ascontiguousarray(marks.paper[::_COARSE, ::_COARSE])
    tones = ~raster.above(paper, _TONE * float(np.quantile(paper[::4, ::4], 0.8)))
    drawn, toned = (
        [Rect(*rect) for rect in marks.outlines(mask, _COARSE)[1].tolist()] for mask in (strokes, tones)
    )
    least, others = _MIN_INK * marks.scale**2, stacked(taken)
    return [
        *(
            rect
            for rect in drawn
            if min(rect.width, rect.height) > 1.5 and np.count_nonzero(ink[marks.window(rect)]) > least
        ),
        *(
            rect
            for rect in toned
            if min(rect.width, rect.height) > 0.7 and not centres_in(others, rect).any()
        ),
    ]


def find_figures(
    pieces: Sequence[Piece],
    drawn: Sequence[Rect],
    rules: Rules,
    page: Rect,
    body: float,
    *,
    is_vertical: bool,
) -> list[Figure]:
    """`drawn` are the drawings, `rules` those of no table, and `body` the size of the running text."""
    diagrams = [
        each.rect
        for each in rules.networks
        if len(each.upright) > 2 and len(each.level) + len(each.upright) > 5
    ]
    parts = _on_paper([*drawn, *diagrams], pieces, page) if pieces else stacked(())
    if not len(parts):
        return []
    rects, size = rects_of(pieces), np.array([piece.size for piece in pieces])
    area_of = (rects[:, 2:] - rects[:, :2]).prod(axis=1)
    is_small = size < _SMALL * body
    is_prose, is_running = _running_text(pieces, is_small)
    is_turned = np.array([piece.crosswise != is_vertical for piece in pieces])
    is_slight = is_small | is_turned | [not wording.is_wordy(piece.text) for piece in pieces]
    reach = np.where(is_slight, _LABEL_REACH, np.where(size < 1.1 * body, _LABEL_REACH / 2, 0)) * (
        is_turned | (not is_vertical)
    )
    free, figures = ~is_running, []
    for group in groups(near(parts, parts, 2 * _REACH, 2 * _REACH)):
        area = Rect.around(parts[group].tolist())
        inside = centres_in(rects, area)
        is_written = (inside & is_prose).sum() > 2 or area_of[
            inside
        ].sum() > _MAX_WRITTEN * area.width * area.height
        if min(area.width, area.height) < _MIN_SIDE or is_written:
            continue
        own = (
            inside & free & ((size < 1.2 * body) | (area.height > 2 * _MIN_SIDE))
        )  # A title may have an ornate frame.
        for step in range(3):  # Ticks, then an axis's title, then a legend.
            own |= (
                free
                & (is_slight | (step < 2))
                & (np.minimum(*overlaps(rects, stacked([area])))[:, 0] > -reach)
                & (reach > 0)
            )
            area = Rect.around([area, *rects[own].tolist()])
        free &= ~own
        figures.append(Figure(area, list(compress(pieces, own))))
    return figures


def _on_paper(parts: Sequence[Rect], pieces: Sequence[Piece], page: Rect) -> Floats:
    """What reaches the picture's edge is the desk. If much does, so is whatever lies outside the text."""
    inner = page.grown(-1, -1)
    within = stacked(part for part in parts if Rect.around([part, inner]) == inner)
    return within if len(parts) - len(within) < _BUSY else within[centres_in(within, rect_around(pieces))]


def _running_text(pieces: Sequence[Piece], is_small: Flags) -> tuple[Flags, Flags]:
    """Which pieces are long lines of prose; and which are those, the lines that end them, captions or headings."""
    rects = rects_of(pieces)
    is_wordy = np.array([wording.is_wordy(piece.text) or not piece.text for piece in pieces])
    is_prose = (
        np.array([piece.length > (8 if piece.crosswise else _PROSE) * piece.size for piece in pieces])
        & is_wordy
        & ~is_small
    )
    is_named = [
        wording.is_caption(piece.text) or wording.is_numbered(piece.text) or wording.ends_sentence(piece.text)
        for piece in pieces
    ]
    leading = rects[is_prose | [wording.is_caption(piece.text) for piece in pieces]]
    below = rects[:, [1]] - leading[:, 3]
    follows = ((below > -0.3) & (below < 1.1) & (np.abs(rects[:, [0]] - leading[:, 0]) < 2)).any(axis=1)
    is_caption = np.array([wording.is_caption(piece.text) for piece in pieces])
    return is_prose, is_prose | is_caption | ~is_small & (is_wordy & follows | is_named)
