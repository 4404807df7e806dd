"""Mends the detector's lines where text stands in rows and columns, from the runs of ink that are there.

The detector takes a column of figures for vertical writing, misses lone signs, and now and then runs a line
across a rule or a gutter. A phrase is a run of ink with no gap wider than a space. Lengths are in text heights.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from docsort.layout import raster
from docsort.layout.frame import Frame
from docsort.layout.gutters import cut_lines
from docsort.layout.marks import Marks
from docsort.layout.rects import Flags, Rect, centres_in, near, overlaps, stacked
from docsort.layout.rules import Rules
from docsort.types import Floats, Line

_SPACE = 0.5
_SOLID = 0.45  # A lower phrase is a dash or a speck.
_IN_STEP = 0.3
_ALIGNED = 0.35
_NEARBY = 7  # Between phrases that count as neighbours in a column.
_SHORT = 9  # A longer phrase is prose, which the detector finds well.
_PLAIN_PAPER = 40  # Grey levels.
_MAX_PHRASES = 2500  # More are the grain of a picture.


def find_phrases(marks: Marks) -> Floats:
    smeared = raster.close(marks.ink, _SPACE * marks.scale, 3) & ~marks.upright
    rects = marks.outlines(smeared)[1]
    width, height = (rects[:, 2:] - rects[:, :2]).T
    rects = rects[(height < 2.2) & (np.maximum(width, height) > 0.25)]
    return rects if len(rects) < _MAX_PHRASES else rects[:0]


def mend(
    marks: Marks, rules: Rules, across: Sequence[Line], down: Sequence[Line]
) -> tuple[list[Line], list[Line]]:
    """The lines that run across, with one for each phrase of a table and none over a rule or a gutter; and the
    lines that do run down."""
    frame, phrases = marks.frame, find_phrases(marks)
    tabular, columns = _is_tabular(phrases), frame.rects(down)
    false = np.array([_is_column_of_cells(Rect(*rect), phrases, tabular) for rect in columns], np.bool_)
    across = cut_lines(across, frame.rects(across), phrases[phrases[:, 3] - phrases[:, 1] > _SOLID], rules)
    rects = frame.rects(across)
    x, y = overlaps(phrases, rects)
    width, height = (phrases[:, 2:] - phrases[:, :2]).T
    on = (x > 0) & (y > 0.5 * np.minimum(height[:, None], rects[:, 3] - rects[:, 1]))
    # A line that lies within one phrase and leaves out some of it is a scrap.
    scraps = on & (x > rects[:, 2] - rects[:, 0] - 0.6) & (x < width[:, None] - 0.3) & (on.sum(axis=0) == 1)
    torn = tabular & on.any(axis=1) & (scraps == on).all(axis=1)
    missed = ~((x > -0.3) & (y > 0.15 * height[:, None])).any(axis=1) & ~near(
        phrases, columns[~false], 0.3, 0
    ).any(axis=1)
    wanted = missed & (height > _SOLID) & near(phrases, columns[false], 0, 0).any(axis=1)
    on_rule = near(phrases, np.vstack([rules.level, rules.upright]), 0.1, 0.1).any(axis=1)
    doubted = torn | missed & ~(on_rule & (np.minimum(width, height) < _SOLID)) & (
        tabular | _is_boxed(phrases, rules)
    )
    wanted[doubted & ~wanted] = _are_print(marks, phrases[doubted & ~wanted])
    added = _lines_for(phrases[wanted], frame, rects)
    gone = on[torn].any(axis=0) & near(rects, frame.rects(added), 0, -0.3).any(axis=1)
    return [*compress(across, ~gone), *added], list(compress(down, ~false))


def _is_tabular(phrases: Floats) -> Flags:
    """Whether each phrase is short, in step with another in its row, and aligned with two in its column."""
    left, top, right, bottom = phrases.T
    short, solid = np.flatnonzero(right - left < _SHORT), bottom - top > _SOLID
    x, y = (left + right) / 2, (top + bottom) / 2
    apart = np.abs(y[short, None] - y[solid])
    in_row = (apart < _IN_STEP) & (np.abs(x[short, None] - x[solid]) > 1)
    aligned = np.any(
        [np.abs(edge[short, None] - edge[solid]) < _ALIGNED for edge in (left, x, right)], axis=0
    )
    tabular = np.zeros(len(phrases), np.bool_)
    tabular[short] = in_row.any(axis=1) & ((aligned & (apart > 0.8) & (apart < _NEARBY)).sum(axis=1) >= 2)
    return tabular


def _is_column_of_cells(column: Rect, phrases: Floats, tabular: Flags) -> bool:
    """Vertical writing has square characters, set close. Cells are wider or narrower, and stand apart."""
    inside = near(phrases, stacked([column]), 0, 0)[:, 0] & (phrases[:, 3] - phrases[:, 1] > _SOLID)
    left, top, right, bottom = phrases[inside].T
    if len(top) < 2:
        return False
    aspect, gaps = (right - left) / (bottom - top), np.sort(top)[1:] - np.sort(bottom)[:-1]
    oblong = (aspect > 1.35) | (aspect < 0.72)
    return bool((tabular[inside] & oblong).mean() > 0.5 and np.median(gaps) > 0.25)


def _is_boxed(phrases: Floats, rules: Rules) -> Flags:
    boxed = np.zeros(len(phrases), np.bool_)
    for network in rules.networks:
        if (
            min(len(network.level), len(network.upright)) > 1
            and len(network.level) + len(network.upright) > 4
        ):
            boxed |= centres_in(phrases, network.rect)
    return boxed


def _are_print(marks: Marks, phrases: Floats) -> list[bool]:
    """Whether each phrase is about as dark as the page's print, and stands clear on plain paper.

    A bit of a picture, of a broken rule or of show-through does not.
    """
    if not len(phrases):
        return []
    written = marks.dark[::3, ::3][marks.written[::3, ::3] > 0]
    darkness = np.quantile(written, 0.97) if written.size else 0
    return [_is_print(marks, Rect(*phrase), darkness) for phrase in phrases.tolist()]


def _is_print(marks: Marks, phrase: Rect, darkness: float) -> bool:
    is_dash, is_stroke = phrase.height < _SOLID, phrase.width < 0.25 * phrase.height
    own, around = marks.window(phrase), marks.window(phrase.grown(0.3, 0.4 if is_dash or is_stroke else 0.15))
    others = np.count_nonzero(marks.ink[around]) - np.count_nonzero(marks.ink[own])
    if (
        marks.dark[own].max() < (0.3 if is_dash else 0.45) * darkness
        or np.ptp(marks.paper[own]) > _PLAIN_PAPER
    ):
        return False
    if is_dash:
        return 1.4 * phrase.height < phrase.width < 1.2 and not others
    return others <= (0 if is_stroke else 0.3 * marks.scale * (1 + phrase.width))


def _lines_for(phrases: Floats, frame: Frame, lines: Floats) -> list[Line]:
    """A line over each phrase, as high as the nearest lines of its row, unless the phrase is far higher."""
    x, y = (phrases[:, :2] + phrases[:, 2:]).T / 2
    distance = 8 * np.abs((lines[:, 1] + lines[:, 3]) / 2 - y[:, None]) + np.abs(lines[:, 0] - x[:, None])
    nearest = (lines[:, 3] - lines[:, 1])[np.argsort(distance)[:, :5]]
    heights = np.median(nearest, axis=1) if nearest.size else np.ones(len(x))
    reach = np.maximum((phrases[:, 2] - phrases[:, 0]) / 2, heights / 4)
    spines = frame.back(np.column_stack([x - reach, y, x + reach, y]).reshape(-1, 2, 2))
    fits = phrases[:, 3] - phrases[:, 1] < 1.4 * heights
    return [
        Line(spine, height * frame.unit)
        for spine, height in zip(spines[fits], heights[fits].tolist(), strict=True)
    ]
