"""Cuts a page into columns, in reading order.

A region is cut at its best gutter into what lies above, left, right and below, and each part is cut again.
Whatever crosses a gutter ends it, rules included. Lengths are in text heights.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from docsort.layout.rects import Flags, Indices
from docsort.layout.rules import Rules
from docsort.types import Floats

_PROSE_LENGTH = 7  # Lines this long make a column; shorter ones side by side make a table.
_PLAIN_PROSE = 10.5
_PROSE_LINES = 3
_LINE_PITCH = 1.8
_SLACK = 0.3  # A line's end may reach this far into a gutter.
_IN_STEP = 0.25
_DECISIVE = 0.6  # A gutter that parts this share of the lines is not tried at other slants.
_SHEARS = (0, 0.03, -0.03, 0.07, -0.07, 0.12, -0.12)  # Perspective tilts the gutters of a photographed page.


@dataclass(frozen=True, eq=False)
class _Region:
    """`lines` is 1 for a line, and for a table or picture the number of lines that would fill its place."""

    left: Floats
    top: Floats
    right: Floats
    bottom: Floats
    lines: Floats
    rules: Rules
    with_notes: bool

    @cached_property
    def y(self) -> Floats:
        return (self.top + self.bottom) / 2

    @cached_property
    def prose(self) -> Floats:
        return self.lines * (self.right - self.left > (_PROSE_LENGTH if self.with_notes else _PLAIN_PROSE))


class _Gutter(NamedTuple):
    """What crosses a place along x parts it into stretches. The gutter is the one of this `number`."""

    merit: float
    on_left: Flags
    on_right: Flags
    stretches: Indices
    number: int

    def sides(self) -> tuple[Flags, Flags]:
        inside = self.stretches == self.number
        return self.on_left & inside, self.on_right & inside


def columns(rects: Floats, is_line: Flags, rules: Rules, *, with_notes: bool = True) -> list[Indices]:
    """The places in `rects` of each column's lines, tables and pictures, in no set order.

    Without `with_notes`, only long lines make a column, so that a bare table stays whole.
    """
    lines = np.where(is_line, 1, np.maximum((rects[:, 3] - rects[:, 1]) / _LINE_PITCH, _PROSE_LINES))
    found, pending = [], [np.arange(len(rects))]
    while pending:
        members = pending.pop()
        left, top, right, bottom = rects[members].T
        if parts := _cut(_Region(left, top, right, bottom, lines[members], rules, with_notes)):
            pending += [members[part] for part in reversed(parts) if part.any()]
        elif len(members):
            found.append(members)
    return found


def _cut(region: _Region) -> list[Flags] | None:
    beside = (
        (region.left[:, None] > region.right - 1)
        & (region.top[:, None] < region.bottom + 1)
        & (region.bottom[:, None] > region.top - 1)
    )
    if beside.sum() <= (region.right - region.left < 1).sum():
        return None
    is_prose = region.prose > 0
    gutters: list[_Gutter] = []
    for shear in _SHEARS[: None if beside[is_prose][:, is_prose].sum() >= _PROSE_LINES else 1]:
        ranked = sorted(_gutters(region, shear), key=lambda gutter: -gutter.merit)
        gutters += islice((each for each in ranked if _are_columns(region, *each.sides())), 1)
        if gutters and gutters[-1].merit > _DECISIVE * region.lines.sum():
            break
    if not gutters:
        return None
    first, second = max(gutters, key=lambda gutter: gutter.merit).sides()
    first, second = _without_overhang(region, first, second), _without_overhang(region, second, first)
    inside = first | second
    above = ~inside & (region.y < (region.y[inside].min() + region.y[inside].max()) / 2)
    return [above, first, second, ~inside & ~above]


def _without_overhang(region: _Region, side: Flags, other: Flags) -> Flags:
    """One side of a gutter, without a heading or a foot that runs over several of its columns."""
    width, is_line = region.right - region.left, region.lines == 1
    if not (is_prose := side & is_line & (region.prose > 0)).any():
        return side
    is_beyond = (region.top > region.bottom[other].max()) | (region.bottom < region.top[other].min())
    is_wide: Flags = width > 1.6 * np.quantile(width[is_prose], 0.75)
    return np.asarray(side & ~(is_beyond & is_line & is_wide))


def _gutters(region: _Region, shear: float) -> Iterator[_Gutter]:
    y, lines = region.y, region.lines
    lean = shear * (y - y.mean())
    left, right = region.left + lean + _SLACK, region.right + lean - _SLACK
    start, at, stop, _ = region.rules.level.T
    for x in _prose_edges(left, right, region.prose):
        on_left, on_right = right <= x, (left >= x) & (right > x)
        crossing = y[~on_left & ~on_right], at[(start < x - 2) & (stop > x + 2)]
        ends = np.sort(np.concatenate([*crossing, _shelves(region, on_left, on_right)]))
        stretch = np.searchsorted(ends, y)
        lefts, rights = (
            np.bincount(stretch[side], lines[side], len(ends) + 1) for side in (on_left, on_right)
        )
        for shared in np.flatnonzero(np.minimum(lefts, rights) >= _PROSE_LINES).tolist():
            yield _Gutter(
                (lefts[shared] + rights[shared]) * (1 - abs(shear)), on_left, on_right, stretch, shared
            )


def _prose_edges(left: Floats, right: Floats, prose: Floats) -> Floats:
    """Where several long lines start or end, with something beyond."""
    opens, closes = np.floor(left / _SLACK - 1) * _SLACK, np.ceil(right / _SLACK) * _SLACK
    starts, stops = np.unique(opens), np.unique(closes[prose > 0])
    starts = starts[(np.abs(starts[:, None] - opens) < 1.5) @ prose >= _PROSE_LINES]
    several = (np.abs(stops[:, None] - 0.5 - closes) < 0.6) @ prose >= _PROSE_LINES
    edges = np.concatenate([starts, stops[several & (np.diff(stops, append=np.inf) > 1.5 * _SLACK)]])
    return np.asarray(edges[(edges >= right.min()) & (edges <= left.max())])


def _are_columns(region: _Region, first: Flags, second: Flags) -> bool:
    """Prose beside prose, or prose beside a note whose lines pay no heed to its rows."""
    if max(region.top[first].min(), region.top[second].min()) + 1 >= min(
        region.bottom[first].max(), region.bottom[second].max()
    ):
        return False
    prose = [
        region.prose[side].sum() >= max(_PROSE_LINES, 0.3 * region.lines[side].sum())
        for side in (first, second)
    ]
    if prose[0] == prose[1] or not region.with_notes:
        return bool(all(prose))
    text, other = (first, second) if prose[0] else (second, first)
    in_step = np.abs(region.y[other, None] - region.y[text]).min(axis=1) < _IN_STEP
    return bool(other.sum() >= _PROSE_LINES and in_step.mean() < 0.6)


def _shelves(region: _Region, on_left: Flags, on_right: Flags) -> Floats:
    """Where tables or pictures at both sides end together, above more of them: those are read row by row."""
    if (region.prose == 1).sum() >= 2 * _PROSE_LINES:
        return region.top[:0]
    lefts, rights = (np.sort(region.bottom[side & (region.lines > 1)])[:-1] for side in (on_left, on_right))
    return np.asarray(np.maximum.outer(lefts, rights)[np.abs(lefts[:, None] - rights) < 1.5])
