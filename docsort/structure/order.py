"""Puts lines in reading order: columns one after another, tables row by row and cell by cell.

A region is cut at its best gutter into what lies above, left, right and below, and each part is cut again.
Lines and rules that cross a gutter end it. What has no gutter is read in rows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np
from numpy.typing import NDArray

from docsort.layout.lines import weighted_quantile
from docsort.layout.rules import Rules, find_rules
from docsort.types import Floats, Gray, Line

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Lengths are in text heights.
_PROSE_LENGTH = 7  # Lines this long make a column; shorter ones side by side make a table.
_PROSE_LINES = 3
_CELL_LINES = 5
_CELL_LEADING = 2.0
_SLACK = 0.3  # A line's end may reach this far into a gutter.
_SAME_ROW = 0.6
_IN_STEP = 0.25
_HEADER_GAP = 2.8  # From the middle of a running head or foot to that of the nearest line of a column.
_SHEARS = (0, 0.03, -0.03, 0.07, -0.07, 0.12, -0.12)  # Perspective tilts the gutters of a photographed page.


@dataclass(frozen=True, eq=False)
class _Page:
    """Where the lines are, once the page is turned so that they run level from left to right."""

    gray: Gray
    levelling: Floats
    spines: list[Floats]
    left: Floats
    right: Floats
    y: Floats
    height: Floats
    size: float

    @cached_property
    def rules(self) -> Rules:
        found = find_rules(self.gray, self.size, self.levelling)
        y, left, right = found.across.T[:, :, None]
        in_text = (np.abs(y - self.y) < self.height / 2) & (left < self.right) & (right > self.left)
        return Rules(found.across[~in_text.any(axis=1)], found.down)


def reading_order(lines: Sequence[Line], gray: Gray) -> list[int]:
    """The places in `lines` of the first line to read, the second, and so on."""
    if len(lines) < 2:
        return list(range(len(lines)))
    page = _level(lines, gray)
    order: list[int] = []
    pending = [np.arange(len(lines))]
    while pending:
        region = pending.pop()
        if parts := _cut(page, region):
            pending += [part for part in reversed(parts) if len(part)]
        else:
            order += _in_rows(page, region)
    return order


def _level(lines: Sequence[Line], gray: Gray) -> _Page:
    """Vertical writing is levelled too, which puts its rightmost line on top."""
    runs = np.array([line.spine[-1] - line.spine[0] for line in lines])
    chords = runs[:, 0] + 1j * runs[:, 1]
    mean = np.angle(chords.sum())  # Measuring from here keeps an upside-down page's angles together.
    turns = np.angle(chords * np.exp(-1j * mean))
    angle = mean + weighted_quantile(turns, np.abs(chords), 0.5)
    levelling = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]], np.float32)
    spines = [line.spine @ levelling.T for line in lines]
    places = [
        (s[:, 0].min(), s[:, 0].max(), s[:, 1].mean(), line.height)
        for s, line in zip(spines, lines, strict=True)
    ]
    left, right, y, height = np.array(places, np.float32).T
    return _Page(gray, levelling, list(spines), left, right, y, height, median(height.tolist()))


def _cut(page: _Page, region: Indices) -> list[Indices] | None:
    left, right, y = page.left[region], page.right[region], page.y[region]
    if len(region) < 3 or np.ptp(y) < _SAME_ROW * page.size or left.max() < right.min():
        return None
    beside = (left[:, None] > right - page.size) & (np.abs(y[:, None] - y) < 2 * page.size)
    if not beside.any():
        return None
    at, start, stop = page.rules.across.T
    bands = np.searchsorted(
        np.sort(at[(start < left.min() + page.size) & (stop > right.max() - page.size)]), y
    )
    if np.ptp(bands):
        return [region[bands == band] for band in _distinct(bands)]

    several_long = (right - left > _PROSE_LENGTH * page.size).sum() >= 2 * _PROSE_LINES
    gutters = (
        gutter for shear in _SHEARS[: None if several_long else 1] for gutter in _gutters(page, region, shear)
    )
    best = max(gutters, key=lambda gutter: gutter[0], default=None)
    return _cut_table_rows(page, region) if best is None else [region[part] for part in best[1]]


def _distinct(values: Floats | Indices) -> Floats:
    """`np.unique` would import NumPy's masked arrays, which takes longer than ordering a page."""
    return np.array(sorted(set(values.tolist())), values.dtype)


def _cut_table_rows(page: _Page, region: Indices) -> list[Indices] | None:
    """A table with upright rules alone parts into rows at its widest gaps."""
    region = region[np.argsort(page.y[region])]
    y, (x, top, bottom) = page.y[region], page.rules.down.T
    within = (x > page.right[region].min()) & (x < page.left[region].max()) & (top < y[-1]) & (bottom > y[0])
    steps = np.diff(y)
    if not within.any() or steps.max() < page.size:
        return None
    return np.split(region, np.flatnonzero(steps > 0.8 * steps.max()) + 1)


def _gutters(page: _Page, region: Indices, shear: float) -> Iterator[tuple[float, list[Flags]]]:
    """Each gutter's merit, with the lines above it, to its left, to its right and below it."""
    y, slack = page.y[region], _SLACK * page.size
    lean = shear * (y - y.mean())
    left, right = page.left[region] + lean + slack, page.right[region] + lean - slack
    long = right - left > _PROSE_LENGTH * page.size
    at, start, stop = page.rules.across.T
    rule_x, rule_top, rule_bottom = page.rules.down.T
    # A gutter lies along a rule, or where several lines of prose start or end.
    ruled_at = () if shear else _distinct(rule_x[(rule_top < y.max()) & (rule_bottom > y.min())])
    places = [(x, True) for x in ruled_at] + [(x, False) for x in _prose_edges(left, right, long, page.size)]
    for x, is_rule in places:
        on_left, on_right = right <= x, (left >= x) & (right > x)
        if min(on_left.sum(), on_right.sum()) < (1 if is_rule else _PROSE_LINES):
            continue
        ends = np.concatenate([y[~on_left & ~on_right], at[(start < x - page.size) & (stop > x + page.size)]])
        stretch = np.searchsorted(np.sort(ends), y)
        sides = (np.bincount(stretch[side], minlength=len(ends) + 1) for side in (on_left, on_right))
        for shared in np.flatnonzero(np.minimum(*sides) >= (1 if is_rule else _PROSE_LINES)):
            inside = _without_head_and_foot(y, (stretch == shared) & (on_left | on_right), page.size)
            first, second = inside & on_left, inside & on_right
            if not first.any() or not second.any():
                continue
            top, bottom = y[inside].min(), y[inside].max()
            ruled = is_rule and ((rule_x == x) & (rule_top < top) & (rule_bottom > bottom)).any()
            cells = ruled and any(_is_one_cell(y[side], page.size) for side in (first, second))
            if cells or _are_columns(y, long, first, second, page.size):
                above = ~inside & (y < (top + bottom) / 2)
                yield inside.sum() * (1 - abs(shear)), [above, first, second, ~inside & ~above]


def _prose_edges(left: Floats, right: Floats, long: Flags, size: float) -> Floats:
    """Where several long lines start or end, with several lines to either side."""
    if long.sum() < _PROSE_LINES:
        return left[:0]
    slack = _SLACK * size
    opens, closes = np.floor(left / slack - 1) * slack, np.sort(right[long])
    starts = _distinct(opens)
    neighbours = (np.abs(starts[:, None] - opens[long]) < 1.5 * size).sum(axis=1)
    last_of_several = (np.diff(closes, append=np.inf) > slack)[2:] & (closes[2:] - closes[:-2] < size)
    edges = np.concatenate([starts[neighbours >= _PROSE_LINES], closes[2:][last_of_several]])
    first, last = np.sort(right)[_PROSE_LINES - 1], np.sort(left)[-_PROSE_LINES]
    return np.compress((edges >= first) & (edges <= last), edges)


def _is_one_cell(y: Floats, size: float) -> bool:
    """A few lines close together. More, or further apart, they are rows whose rules are faint or absent."""
    steps = np.diff(np.sort(y)) / size
    return bool((steps > _SAME_ROW).sum() < _CELL_LINES and (steps < _CELL_LEADING).all())


def _are_columns(y: Floats, long: Flags, first: Flags, second: Flags, size: float) -> bool:
    """Prose beside prose, or prose beside a figure or note whose lines pay no heed to its rows."""
    if max(y[first].min(), y[second].min()) >= min(y[first].max(), y[second].max()):
        return False
    prose = [(side & long).sum() >= max(_PROSE_LINES, 0.3 * side.sum()) for side in (first, second)]
    if prose[0] == prose[1]:
        return bool(prose[0])
    text, other = (first, second) if prose[0] else (second, first)
    in_step = np.abs(y[other, None] - y[text]).min(axis=1) < _IN_STEP * size
    return bool(other.sum() >= _PROSE_LINES and in_step.mean() < 0.6)


def _without_head_and_foot(y: Floats, inside: Flags, size: float) -> Flags:
    if inside.sum() < 2 * _PROSE_LINES:
        return inside
    for depth in (y, -y):
        edge = inside & (depth < depth[inside].min() + size)
        rest = inside & ~edge
        if rest.any() and depth[rest].min() - depth[edge].max() > _HEADER_GAP * size:
            inside = rest
    return inside


def _in_rows(page: _Page, region: Indices) -> list[int]:
    """Top to bottom and left to right. Neighbours are compared where they are closest, as lines may curve."""
    region = region[np.argsort(page.y[region])]
    later: dict[int, list[int]] = {i: [] for i in region.tolist()}
    waits_for = dict.fromkeys(later, 0)
    sway = max(float(np.ptp(page.spines[i][:, 1])) for i in later)
    reach = np.searchsorted(page.y[region], page.y[region] + sway + page.height[region].max())
    for place, i in enumerate(later):
        for j in region[place + 1 : reach[place]].tolist():
            first, second = (i, j) if _precedes(page, i, j) else (j, i)
            later[first].append(second)
            waits_for[second] += 1
    order: list[int] = []
    while waits_for:  # Should the comparisons run in a circle, the line that waits least goes first.
        ready = min(list(waits_for)[:64], key=waits_for.__getitem__)
        order.append(ready)
        del waits_for[ready]
        for j in later[ready]:
            if j in waits_for:
                waits_for[j] -= 1
    return order


def _precedes(page: _Page, i: int, j: int) -> bool:
    x = (max(page.left[i], page.left[j]) + min(page.right[i], page.right[j])) / 2
    y_i, y_j = (np.interp(x, *page.spines[k].T) for k in (i, j))
    if abs(y_i - y_j) < _SAME_ROW * max(page.height[i], page.height[j]):
        return bool(page.left[i] < page.left[j])
    return bool(y_i < y_j)
