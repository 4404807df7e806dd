"""Finds what parts cells: solid, pale and dotted rules, and the edges of shaded grounds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from docsort.layout import raster
from docsort.layout.marks import Marks
from docsort.layout.raster import Mask
from docsort.layout.rects import SWAPPED, Flags, Rect, group_numbers, groups, near, overlaps, stacked
from docsort.types import Floats

_MIN_RIDGE = 5  # Grey levels, by which a pale rule is darker than both its sides.
_MIN_STEP = 9  # Grey levels, between a shaded ground and the paper.
_MIN_RUNG = 25
_TOUCHED = 0.15  # Of a rule's length.
# In text heights.
_MIN_LENGTH = 2.5, 1.1  # Of a level rule and an upright one.
_FREE_LENGTH = 2.5  # A shorter rule must meet others at both ends.
_SMOOTHING = 0.7
_TOUCHING = 0.5
_CLEARANCE = 0.12
_BROKEN = 0.8  # Rules in line with a smaller gap are one.
_KNOT_STEP = 4


@dataclass(frozen=True, eq=False)
class Rules:
    """Rectangles without thickness, in the page's frame."""

    level: Floats
    upright: Floats

    @cached_property
    def networks(self) -> list["Rules"]:
        """The sets of rules that are joined to one another: grids, boxes, charts."""
        count, meets = len(self.level), near(self.level, self.upright, _TOUCHING, _TOUCHING)
        linked = np.zeros((count + len(self.upright),) * 2, np.bool_)
        linked[:count, count:] = meets
        return [
            Rules(self.level[group[group < count]], self.upright[group[group >= count] - count])
            for group in groups(linked)
            if len(group) > 2
        ]

    @cached_property
    def rect(self) -> Rect:
        return Rect.around([*self.level.tolist(), *self.upright.tolist()])

    def within(self, area: Rect) -> "Rules":
        return Rules(
            *(rules[near(rules, stacked([area]), 0.1, 0.1)[:, 0]] for rules in (self.level, self.upright))
        )


NO_RULES = Rules(stacked(()), stacked(()))


def rule_masks(marks: Marks) -> tuple[Mask, Mask]:
    """The pixels of level rules, and of upright ones."""
    size = marks.scale
    tall = raster.runs(marks.ink, 1, 0.35 * size)
    level = _pale(marks, raster.dilate(tall, 0.6 * size, 3) | marks.written, 0) | marks.level
    if not cv2.hasNonZero(level):  # Pale upright rules alone make no table.
        return level, marks.upright
    wide = raster.runs(marks.ink, 0.3 * size, 1)
    return level, _pale(marks, raster.dilate(wide, 3, 0.4 * size) | marks.written, 1) | marks.upright


def _pale(marks: Marks, letters: Mask, axis: int) -> Mask:
    """Smoothing along a rule lifts it out of the grain, and makes a dotted rule a pale one."""

    def sides(along: float, across: float) -> tuple[float, float]:
        return (across, along) if axis else (along, across)

    size = marks.scale
    smooth = raster.blur(marks.dark & ~letters, *sides(_SMOOTHING * size, 1))
    ridges = cv2.subtract(smooth, raster.runs(smooth, *sides(1, 0.45 * size)))
    found = raster.above(np.asarray(ridges), _MIN_RIDGE + marks.grain)
    found |= raster.above(raster.gradient(marks.paper, *sides(1, 3)), _MIN_STEP + 2 * marks.grain)
    long = raster.erode(found, *sides((_MIN_LENGTH[axis] + _SMOOTHING) * size, 1))
    return raster.dilate(long, *sides((_MIN_LENGTH[axis] + 0.2) * size, 1))  # Smoothing drew its ends out.


def courses(marks: Marks, mask: Mask, axis: int) -> list[Floats]:
    """The page's points along the middle of each rule that is long enough to show how the page is bent."""
    contours, rects = marks.outlines(mask)
    length, thickness = (rects[:, 2:] - rects[:, :2]).T[:: -1 if axis else 1]
    found = []
    for place in np.flatnonzero((length > _KNOT_STEP) & (thickness < 0.25 * length)).tolist():
        left, top, width, height = cv2.boundingRect(contours[place])
        alone = mask[top : top + height, left : left + width]
        along = np.arange(2, alone.shape[1 - axis] - 2, int(_KNOT_STEP * marks.scale) - 5)
        slices = alone[along] if axis else alone[:, along].T
        across = slices @ np.arange(slices.shape[1]) / np.maximum(slices.sum(axis=1), 1)
        points = np.column_stack([across + left, along + top] if axis else [along + left, across + top])
        found.append(marks.frame.back((points + 0.5) / marks.scale + marks.origin))
    return found


def find_rules(marks: Marks, masks: tuple[Mask, Mask], lines: Floats) -> Rules:
    """The rules in `masks`, but for underlines, leaders and the strokes of large type. `lines` run across."""
    level = _joined(marks.outlines(masks[0])[1])
    upright = _joined(marks.outlines(masks[1])[1][:, SWAPPED])[:, SWAPPED]
    tops, bottoms = (
        near(upright[:, ends], level, _TOUCHING, _TOUCHING).any(axis=1)
        for ends in ([0, 1, 0, 1], [2, 3, 2, 3])
    )
    length = upright[:, 3] - upright[:, 1]
    x, y = overlaps(upright, lines)
    # The strokes of large or closely set letters may line up.
    in_type = (y.clip(0) * (x > -0.25)).sum(axis=1) / length
    is_long, is_tied = length > _FREE_LENGTH, tops & bottoms
    is_free = in_type < np.where(is_long & is_tied, 0.85, 0.5)
    doubted = np.flatnonzero(is_long & (tops | bottoms) & ~is_free)
    is_free[doubted] = [_stands_clear(marks, Rect(*rule)) for rule in upright[doubted].tolist()]
    upright = upright[(is_long | is_tied) & is_free]
    meets = near(level, upright, _TOUCHING, _TOUCHING).sum(axis=1)
    level = level[(meets > 0) | ~_goes_with_text(level, lines)]
    rungs = stacked(_rungs(marks, level))
    is_new = ~(near(rungs, upright, 0.3, -0.8)).any(axis=1)
    return Rules(level, np.vstack([upright, rungs[is_new]]))


def _stands_clear(marks: Marks, upright: Rect) -> bool:
    """Whether letters seldom touch it. Then it is a rule, even if the detector has run its lines across it."""
    beside = marks.ink[marks.window(upright.grown(_CLEARANCE, 0))]
    return bool(beside.any(axis=1).sum() < _TOUCHED * len(beside))


def _rungs(marks: Marks, level: Floats) -> Iterator[Rect]:
    """Upright rules across a single tight row. No longer than a letter's stroke, they reach from rule to rule."""
    x, y = overlaps(level, level)
    for upper, lower in np.argwhere(
        (x > _FREE_LENGTH) & (-y > 1) & (-y < _FREE_LENGTH) & (level[:, [1]] < level[:, 1])
    ):
        left, right = max(level[upper, 0], level[lower, 0]), min(level[upper, 2], level[lower, 2])
        row = Rect(left, level[upper, 1], right, level[lower, 1])
        window = marks.window(row.grown(0, 0 if marks.frame.bends is None else -0.1))
        if not (paper := marks.paper[window]).size:
            continue
        is_edge = (
            raster.gradient(paper[2:-2].max(axis=0, keepdims=True, initial=0), 5, 1)[0]
            > 2 * _MIN_STEP + marks.grain
        )
        is_rule = raster.dilate(marks.dark[window], 3, 1).min(axis=0) > _MIN_RUNG + marks.grain
        if not len(crossing := np.flatnonzero(is_edge | is_rule)):
            continue
        has_letters = marks.ink[marks.window(row.grown(0, -0.3))].max(axis=0, initial=0)
        for columns in np.split(crossing, np.flatnonzero(np.diff(crossing) > 1) + 1):
            first, last = columns[0], columns[-1] + 1
            is_clear = not (
                has_letters[max(first - 2, 0) : first].any() or has_letters[last : last + 2].any()
            )
            is_clear |= bool(is_rule[columns].any() and not marks.written[window][:, first:last].any())
            if is_clear and last - first < 0.7 * marks.scale:
                at = (window[1].start + (first + last) / 2) / marks.scale + marks.origin[0]
                yield row._replace(left=at, right=at)


def _joined(rects: Floats) -> Floats:
    """Level rules without their thickness. The parts of a broken or double rule are one."""
    x, y = overlaps(rects, rects)
    numbers = group_numbers(
        len(rects), np.argwhere(np.triu((x > -_BROKEN) & (y > -0.1) | (x > 0) & (y > -0.3), 1)).tolist()
    )
    left, top, right, bottom = rects.T
    at = np.bincount(numbers, (top + bottom) / 2 * (right - left)) / np.bincount(numbers, right - left)
    joined = np.column_stack([np.full(len(at), np.inf), at, np.full(len(at), -np.inf), at])
    np.minimum.at(joined[:, 0], numbers, left)
    np.maximum.at(joined[:, 2], numbers, right)
    return joined


def _goes_with_text(level: Floats, lines: Floats) -> Flags:
    x, _ = overlaps(level, lines)
    height = lines[:, 3] - lines[:, 1]
    below = (level[:, [1]] - lines[:, 1]) / height
    underlined = (x.clip(0) * ((below > 0) & (below < 1.3))).sum(axis=1) > level[:, 2] - level[:, 0] - 0.7
    leader = ((x > -1.5) & (below > 0.2) & (below < 0.9)).any(axis=1) & (
        x.clip(0) * ((below > 0) & (below < 1)) < 1
    ).all(axis=1)
    return np.asarray(underlined | leader)
