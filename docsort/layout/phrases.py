"""Mends the detector's lines where text stands in rows and columns, from the runs of ink that are there.

The detector takes a column of figures for vertical writing, misses lone signs, and now and then runs a line
across a rule or a gutter. A phrase is a run of ink with no gap wider than a space. Lengths are in text heights.
"""

from collections.abc import Sequence

import numpy as np

from docsort.layout import raster
from docsort.layout.cutting import part_of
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
_MIN_GUTTER = 0.75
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
    tabular = _is_tabular(phrases)
    columns = frame.rects(down)
    false = np.array([_is_column_of_cells(Rect(*rect), phrases, tabular) for rect in columns], np.bool_)
    down = [line for line, is_false in zip(down, false, strict=True) if not is_false]
    across = [
        part
        for line, rect in zip(across, frame.rects(across).tolist(), strict=True)
        for part in _cut(line, Rect(*rect), phrases, rules)
    ]
    rects = frame.rects(across)
    x, y = overlaps(phrases, rects)
    width, height = (phrases[:, 2:] - phrases[:, :2]).T
    on = (x > 0) & (y > 0.5 * np.minimum(height[:, None], rects[:, 3] - rects[:, 1]))
    missed = ~on.any(axis=1) & ~near(phrases, np.vstack([rects, columns[~false]]), 0.3, 0).any(axis=1)
    missed &= ~near(phrases, rules.level, 0, 0.1).any(axis=1) & ~near(phrases, rules.upright, 0.1, 0).any(
        axis=1
    )
    # A line that lies within one phrase and leaves out some of it is a scrap.
    scraps = on & (x > rects[:, 2] - rects[:, 0] - 0.6) & (x < width[:, None] - 0.3) & (on.sum(axis=0) == 1)
    torn = tabular & on.any(axis=1) & (scraps == on).all(axis=1)
    wanted = torn | missed & (
        tabular | _is_boxed(phrases, rules) | near(phrases, columns[false], 0, 0).any(axis=1)
    )
    darkness = (
        np.quantile(marks.dark[::2, ::2][marks.written[::2, ::2] > 0], 0.97) if across and wanted.any() else 0
    )
    added = [
        line
        for phrase in phrases[wanted].tolist()
        if _is_print(marks, Rect(*phrase), darkness) and (line := _line_for(Rect(*phrase), marks, rects))
    ]
    gone = on[torn].any(axis=0) & near(rects, frame.rects(added), 0, 0).any(axis=1)
    return [line for line, is_gone in zip(across, gone, strict=True) if not is_gone] + added, down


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


def _is_print(marks: Marks, phrase: Rect, darkness: float) -> bool:
    """Whether the phrase is about as dark as the page's print, and stands clear on plain paper.

    A bit of a picture, of a broken rule or of show-through does not.
    """
    is_dash, is_stroke = phrase.height < _SOLID, phrase.width < 0.25 * phrase.height
    own = marks.window(phrase)
    around = marks.window(phrase.grown(0.3, 0.4 if is_dash or is_stroke else 0.15))
    darkest = int(marks.dark[own].max())
    others = np.count_nonzero(marks.dark[around] > darkest / 2) - np.count_nonzero(
        marks.dark[own] > darkest / 2
    )
    if darkest < 0.45 * darkness or np.ptp(marks.paper[own]) > _PLAIN_PAPER:
        return False
    if is_dash:
        return 1.4 * phrase.height < phrase.width < 1.2 and not others
    return others <= (0 if is_stroke else 0.3 * marks.scale * (1 + phrase.width))


def _line_for(phrase: Rect, marks: Marks, lines: Floats) -> Line | None:
    """A line over the phrase, as high as the lines around it; None if it is too high to be one of them."""
    distance = np.abs((lines[:, 1] + lines[:, 3]) / 2 - phrase.y) * 8 + np.abs(lines[:, 0] - phrase.x)
    nearest = lines[np.argsort(distance)[:5]]
    height = float(np.median(nearest[:, 3] - nearest[:, 1])) if len(nearest) else 1.0
    if phrase.height > 1.4 * height:
        return None
    reach = max(phrase.width / 2, 0.25 * height)
    spine = marks.frame.back(np.array([[phrase.x - reach, phrase.y], [phrase.x + reach, phrase.y]]))
    return Line(spine, height * marks.frame.unit)


def _cut(line: Line, rect: Rect, phrases: Floats, rules: Rules) -> list[Line]:
    """The line in parts, between the rules and the gutters that it crosses."""
    own = phrases[centres_in(phrases, rect)]
    if len(own) < 2:
        return [line]
    own = own[np.argsort(own[:, 0])]
    x, top, _, bottom = rules.upright.T
    walls = x[(top < rect.top) & (bottom > rect.bottom)]
    bounds = [rect.left]
    for start, stop in zip(np.maximum.accumulate(own[:-1, 2]).tolist(), own[1:, 0].tolist(), strict=True):
        if (
            stop - start > 0.3 * rect.height
            and ((walls > start) & (walls < stop)).any()
            or _is_gutter(start, stop, rect, phrases)
        ):
            bounds += [start, stop]
    stretch = line.length / rect.width
    distances = [(x - rect.left) * stretch for x in (*bounds, rect.right)]
    return (
        [line]
        if len(bounds) == 1
        else [part_of(line, *ends) for ends in zip(distances[::2], distances[1::2], strict=True)]
    )


def _is_gutter(start: float, stop: float, line: Rect, phrases: Floats) -> bool:
    """Whether the gap goes on, up or down, past several other rows that have text at both its sides."""
    if stop - start < _MIN_GUTTER * line.height or start - line.left < 1.3 * line.height:
        return False
    left, top, right, bottom = phrases[phrases[:, 3] - phrases[:, 1] > _SOLID].T
    offset, middle = (top + bottom) / 2 - line.y, (start + stop) / 2
    across = offset[(left < middle - 0.1) & (right > middle + 0.1)]
    beside = (
        (offset > across[across < 0].max(initial=-2 * _NEARBY) + 0.5)
        & (offset < across[across > 0].min(initial=2 * _NEARBY) - 0.5)
        & (np.abs(offset) > 0.6)
    )
    ends, starts = (
        beside & (right < middle) & (right > start - 4),
        beside & (left > middle) & (left < stop + 4),
    )
    if min(ends.sum(), starts.sum()) < 3 or left[starts].min() - right[ends].max() < _SPACE:
        return False
    aligned = max(
        (ends & (np.abs(right - start) < _ALIGNED)).sum(), (starts & (np.abs(left - stop) < _ALIGNED)).sum()
    )
    # Spaces that happen to fall below one another in prose are no wider than the line's others.
    own = np.sort(np.flatnonzero(np.abs(offset) < 0.5))
    spaces = np.sort(left[own])[1:] - np.sort(right[own])[:-1]
    is_wide = stop - start > 1.3 * np.median(spaces) if len(spaces) > 3 and line.width > 2 * _SHORT else True
    return bool(aligned >= (3 if is_wide else 6))
