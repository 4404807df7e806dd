"""Finds charts, diagrams and pictures, and the text that is part of them. Lengths are in text heights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docsort.layout import raster
from docsort.layout.marks import Marks
from docsort.layout.rects import Rect, centres_in, groups, near, stacked
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.structure.pieces import Piece, rects_of

_MIN_SIDE = 3
_MIN_INK = 1.0  # Square text heights.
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
    """Where there is ink that is neither a straight rule nor within anything `taken`."""
    ink = marks.ink.copy()
    for rect in taken:
        ink[marks.window(rect.grown(0.4, 0.3))] = 0
    coarse = raster.close(
        raster.above(raster.resize(ink, 0.25), 40), _REACH * marks.scale / 4, _REACH * marks.scale / 4
    )
    rects = (marks.outlines(coarse)[1] - np.tile(marks.origin, 2)) * 4 + np.tile(marks.origin, 2)
    found = (Rect(*rect) for rect in rects.tolist())
    return [
        rect
        for rect in found
        if min(rect.width, rect.height) > 1.5
        and np.count_nonzero(ink[marks.window(rect)]) > 0.3 * _MIN_INK * marks.scale**2
    ]


def find_figures(pieces: Sequence[Piece], drawn: Sequence[Rect], rules: Rules, body: float) -> list[Figure]:
    """`drawn` are the drawings, `rules` those of no table, and `body` the size of the running text."""
    diagrams = [
        network.rect
        for network in rules.networks
        if len(network.upright) > 2 and len(network.level) + len(network.upright) > 5
    ]
    parts = stacked([*drawn, *diagrams])
    if not len(parts):
        return []
    rects = rects_of(pieces)
    size = np.array([piece.size for piece in pieces])
    width = rects[:, 2] - rects[:, 0]
    is_small = size < _SMALL * body
    is_prose = (width > _PROSE * size) & ~is_small
    is_label = ~is_prose & ~np.array([wording.is_caption(piece.text) for piece in pieces], np.bool_)
    is_slight = is_label & (
        is_small | np.array([piece.crosswise or wording.is_figure(piece.text) for piece in pieces], np.bool_)
    )
    free, figures = np.ones(len(pieces), np.bool_), []
    for group in groups(near(parts, parts, 2 * _REACH, 2 * _REACH)):
        area = Rect.around(parts[group].tolist())
        inside = centres_in(rects, area)
        if min(area.width, area.height) < _MIN_SIDE or (inside & is_prose).sum() > 2:
            continue
        if (width * size)[inside].sum() > _MAX_WRITTEN * area.width * area.height:
            continue
        own = inside & is_label & free
        for _ in range(3):  # Ticks, then an axis's title, then a legend.
            own |= free & is_slight & near(rects, stacked([area]), _LABEL_REACH, _LABEL_REACH)[:, 0]
            area = Rect.around([area, *rects[own].tolist()])
        free &= ~own
        figures.append(Figure(area, [pieces[i] for i in np.flatnonzero(own)]))
    return figures
