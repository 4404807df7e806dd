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
from docsort.layout.raster import Mask
from docsort.layout.rects import SWAPPED, Flags, Rect, centres_in, near, overlaps, stacked
from docsort.layout.rules import Rules
from docsort.types import Floats, Line

_SPACE = 0.5
_DOT = 0.1
_SOLID = 0.45  # A lower phrase is a dash or a speck.
_IN_STEP = 0.3
_ALIGNED = 0.35
_NEARBY = 7  # Between phrases that count as neighbours in a column.
_SHORT = 9  # A longer phrase is prose, which the detector finds well.
_PLAIN_PAPER = 40  # Grey levels.
_MAX_PHRASES = 2500  # More are the grain of a picture.


def mend(
    marks: Marks, rules: Rules, across: Sequence[Line], down: Sequence[Line]
) -> tuple[list[Line], list[Line]]:
    """The lines that run across, with one for each phrase of a table and none over a rule or a gutter; and the
    lines that do run down."""
    frame = marks.frame
    phrases = _phrases(marks, raster.close(marks.ink, _SPACE * marks.scale, 3) & ~marks.upright)
    width, height = (phrases[:, 2:] - phrases[:, :2]).T
    columns = frame.rects(down)
    false = np.array([_is_column_of_cells(Rect(*rect), phrases) for rect in columns], np.bool_)
    across = cut_lines(across, frame.rects(across), phrases, _walls(marks, rules, frame.rects(across)))
    rects = frame.rects(across)
    x, y = overlaps(phrases, rects)
    on = (x > 0) & (y > 0.5 * np.minimum(height[:, None], rects[:, 3] - rects[:, 1]))
    missed = ~((x > -0.3) & (y > 0.15 * height[:, None])).any(axis=1)
    missed &= (np.maximum(width, height) > 0.25) & ~near(phrases, columns[~false], 0.3, 0).any(axis=1)
    wanted = missed & (height > _SOLID) & near(phrases, columns[false], 0, 0).any(axis=1)
    # A line that lies within one phrase and leaves out some of it is a scrap.
    scraps = on & (x > rects[:, 2] - rects[:, 0] - 0.6) & (x < width[:, None] - 0.3) & (on.sum(axis=0) == 1)
    torn = (height > _SOLID) & on.any(axis=1) & (scraps == on).all(axis=1)
    on_rule = near(phrases, np.vstack([rules.level, rules.upright]), 0.1, 0.1).any(axis=1)
    doubted = np.flatnonzero(
        (torn | missed & ~wanted & ~(on_rule & (np.minimum(width, height) < _SOLID))) & (width < _SHORT)
    )
    known = phrases[(on.any(axis=1) | wanted) & (height > _SOLID) & (width > 0.35 * height)]
    doubted = doubted[
        _is_tabular(phrases[doubted], known) | _is_alone_in_cell(phrases[doubted], rects, rules)
    ]
    wanted[doubted] = _are_print(marks, phrases[doubted])
    added = _lines_for(phrases[wanted], frame, rects)
    gone = on[torn & wanted].any(axis=0) & near(rects, frame.rects(added), 0, -0.3).any(axis=1)
    return [*compress(across, ~gone), *added], list(compress(down, ~false))


def mend_vertical(marks: Marks, down: Sequence[Line]) -> list[Line]:
    """Lines of vertical writing, none of which runs from one tier of the page into the next."""
    without_hairlines = raster.runs(marks.ink, 1, 3)
    phrases = _phrases(marks, raster.close(without_hairlines, 3, _SPACE * marks.scale), SWAPPED)
    return cut_lines(down, marks.frame.rects(down)[:, SWAPPED], phrases, [[]] * len(down), least=_SPACE)


def _phrases(marks: Marks, smeared: Mask, axes: Sequence[int] = (0, 1, 2, 3)) -> Floats:
    rects: Floats = marks.outlines(smeared)[1][:, axes]
    width, height = (rects[:, 2:] - rects[:, :2]).T
    rects = rects[(height < 2.2) & (np.maximum(width, height) > _DOT)]
    return np.asarray(rects if len(rects) < _MAX_PHRASES else rects[:0])


def _walls(marks: Marks, rules: Rules, lines: Floats) -> list[list[float]]:
    """For each line, the places of the rules between two cells that it crosses. No letter lies over such a rule."""
    x, top, _, bottom = rules.upright[near(rules.upright, rules.level, 0.5, 0.5).sum(axis=1) > 1].T
    crosses = (
        (x > lines[:, [0]] + 0.8)
        & (x < lines[:, [2]] - 0.6)
        & (top < lines[:, [1]] + 0.2)
        & (bottom > lines[:, [3]] - 0.2)
    )
    walls: list[list[float]] = [[] for _ in lines]
    for line, wall in np.argwhere(crosses).tolist():
        beside = Rect(x[wall] - 0.35, lines[line, 1], x[wall] + 0.35, lines[line, 3]).grown(0, -0.15)
        if (~marks.ink[marks.window(beside)].any(axis=0)).sum() > 0.33 * marks.scale:
            walls[line].append(float(x[wall]))
    return walls


def _is_tabular(phrases: Floats, others: Floats) -> Flags:
    """Whether each phrase is in step with another in its row, and aligned with two in its column."""
    offsets = phrases[:, None] - others
    x, y = np.abs(offsets[..., :2] + offsets[..., 2:]).transpose(2, 0, 1) / 2
    aligned = np.minimum(x, np.abs(offsets[..., ::2]).min(axis=2)) < _ALIGNED
    in_row, in_column = (y < _IN_STEP) & (x > 1), aligned & (y > 0.8) & (y < _NEARBY)
    return np.asarray(in_row.any(axis=1) & (in_column.sum(axis=1) >= 2))


def _is_alone_in_cell(phrases: Floats, lines: Floats, rules: Rules) -> Flags:
    """Whether rules enclose each phrase and nothing else, in a row that has a line in another cell."""
    alone = np.zeros(len(phrases), np.bool_)
    level, upright = rules.level, rules.upright
    for place, phrase in enumerate(Rect(*each) for each in phrases.tolist()):
        ys = level[(level[:, 0] < phrase.x) & (level[:, 2] > phrase.x), 1]
        xs = upright[(upright[:, 1] < phrase.y) & (upright[:, 3] > phrase.y), 0]
        if not (len(xs) and (ys < phrase.y).any() and (ys > phrase.y).any()):
            continue
        row = Rect(-np.inf, ys[ys < phrase.y].max(), np.inf, ys[ys > phrase.y].min())
        cell = row._replace(
            left=xs[xs < phrase.x].max(initial=-np.inf), right=xs[xs > phrase.x].min(initial=np.inf)
        )
        is_empty = not centres_in(lines, cell).any() and centres_in(phrases, cell).sum() == 1
        alone[place] = is_empty and centres_in(lines, row).any()
    return alone


def _is_column_of_cells(column: Rect, phrases: Floats) -> bool:
    """Vertical writing has square characters, set close. Cells are wider or narrower, and stand apart."""
    inside = near(phrases, stacked([column]), 0, 0)[:, 0] & (phrases[:, 3] - phrases[:, 1] > _SOLID)
    left, top, right, bottom = phrases[inside].T
    if len(top) < 2:
        return False
    aspect, gaps = (right - left) / (bottom - top), np.sort(top)[1:] - np.sort(bottom)[:-1]
    oblong = (aspect > 1.35) | (aspect < 0.72)
    return bool(
        (_is_tabular(phrases[inside], phrases[phrases[:, 3] - phrases[:, 1] > _SOLID]) & oblong).mean() > 0.5
        and np.median(gaps) > 0.25
    )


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
    is_dash, is_stroke = phrase.height < _SOLID, phrase.width < 0.35 * phrase.height
    own, around = marks.window(phrase), marks.window(phrase.grown(0.3, 0.4 if is_dash or is_stroke else 0.15))
    others = np.count_nonzero(marks.ink[around]) - np.count_nonzero(marks.ink[own])
    if (
        marks.dark[own].max() < (0.3 if is_dash else 0.45) * darkness
        or np.ptp(marks.paper[own]) > _PLAIN_PAPER
    ):
        return False
    if is_dash:
        return 1.4 * phrase.height < phrase.width < 1.2 and not others
    return bool(others <= (0 if is_stroke else 0.3 * marks.scale * (1 + phrase.width)))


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
