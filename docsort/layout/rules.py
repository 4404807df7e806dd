"""Finds what parts cells: solid, pale and dotted rules, and the edges of shaded grounds."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from docsort.layout import raster
from docsort.layout.marks import Marks
from docsort.layout.raster import Mask
from docsort.layout.rects import Flags, Rect, groups, near, overlaps, stacked
from docsort.types import Floats, Gray

_MIN_RIDGE = 5  # Grey levels, by which a pale rule is darker than both its sides.
_MIN_STEP = 9  # Grey levels, between a shaded ground and the paper.
# In text heights.
_MIN_LENGTH = 2.5, 1.1  # Of a level rule and an upright one.
_FREE_LENGTH = 2.5  # A shorter rule must meet others at both ends.
_SMOOTHING = 0.7
_TOUCHING = 0.5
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
    tall, wide = raster.runs(marks.ink, 1, 0.35 * size), raster.runs(marks.ink, 0.3 * size, 1)
    level = _pale(marks, raster.dilate(tall, 0.6 * size, 3) | marks.written, 0) | marks.level
    upright = _pale(marks, raster.dilate(wide, 3, 0.4 * size) | marks.written, 1) | marks.upright
    return level, upright


def _pale(marks: Marks, letters: Mask, axis: int) -> Mask:
    """Smoothing along a rule lifts it out of the grain, and makes a dotted rule a pale one."""

    def sides(along: float, across: float) -> tuple[float, float]:
        return (across, along) if axis else (along, across)

    size = marks.scale
    smooth = raster.blur(marks.dark & ~letters, *sides(_SMOOTHING * size, 1))
    ridges = cv2.subtract(smooth, raster.runs(smooth, *sides(1, 0.45 * size)))
    steps = cv2.subtract(raster.dilate(marks.paper, *sides(1, 3)), marks.paper)
    grain = _grain(marks.dark)
    found = raster.above(np.asarray(ridges), _MIN_RIDGE + grain) | raster.above(
        np.asarray(steps), _MIN_STEP + 2 * grain
    )
    long = raster.erode(found, *sides((_MIN_LENGTH[axis] + _SMOOTHING) * size, 1))
    return raster.dilate(long, *sides((_MIN_LENGTH[axis] + 0.2) * size, 1))  # Smoothing drew its ends out.


def _grain(dark: Gray) -> float:
    return float(np.median(dark[::16, ::16]))


def courses(marks: Marks, mask: Mask, axis: int) -> list[Floats]:
    """The page's points along the middle of each rule that is long enough to show how the page is bent."""
    found = []
    for contour, rect in zip(*marks.outlines(mask), strict=True):
        length, thickness = (rect[2:] - rect[:2])[:: -1 if axis else 1]
        if length > _KNOT_STEP and thickness < 0.25 * length:
            left, top, width, height = cv2.boundingRect(contour)
            alone = np.zeros((height, width), np.uint8)
            cv2.drawContours(alone, [contour], 0, (1,), cv2.FILLED, offset=(-left, -top))
            along = np.linspace(2, alone.shape[1 - axis] - 3, 2 + int(length / _KNOT_STEP)).astype(int)
            slices = alone[along] if axis else alone[:, along].T
            across = slices @ np.arange(slices.shape[1]) / np.maximum(slices.sum(axis=1), 1)
            points = np.column_stack([across, along] if axis else [along, across]) + np.add((left, top), 0.5)
            found.append(marks.frame.back(points / marks.scale + marks.origin))
    return found


def find_rules(marks: Marks, masks: tuple[Mask, Mask], lines: Floats) -> Rules:
    """The rules in `masks`, but for underlines, leaders and the strokes of large type. `lines` run across."""
    level = _joined(marks.outlines(masks[0])[1])
    upright = _joined(marks.outlines(masks[1])[1][:, [1, 0, 3, 2]])[:, [1, 0, 3, 2]]
    tops, bottoms = (
        near(upright[:, ends], level, _TOUCHING, _TOUCHING).any(axis=1)
        for ends in ([0, 1, 0, 1], [2, 3, 2, 3])
    )
    length = upright[:, 3] - upright[:, 1]
    x, y = overlaps(upright, lines)
    # The strokes of large or closely set letters may line up.
    in_type = (y.clip(0) * (x > -0.15)).sum(axis=1) > 0.5 * length
    upright = upright[tops & bottoms | (length > _FREE_LENGTH) & ~in_type]
    meets = near(level, upright, _TOUCHING, _TOUCHING).sum(axis=1)
    return Rules(level[(meets > 1) | ~_goes_with_text(level, lines)], upright)


def _joined(rects: Floats) -> Floats:
    """Level rules without their thickness. The parts of a broken or double rule are one."""
    x, y = overlaps(rects, rects)
    joined = []
    for group in groups((x > -_BROKEN) & (y > -0.1) | (x > 0) & (y > -0.3)):
        left, top, right, bottom = rects[group].T
        at = np.average((top + bottom) / 2, weights=right - left)
        joined.append((left.min(), at, right.max(), at))
    return stacked(joined)


def _goes_with_text(level: Floats, lines: Floats) -> Flags:
    x, _ = overlaps(level, lines)
    height = lines[:, 3] - lines[:, 1]
    below = (level[:, [1]] - lines[:, 1]) / height
    underlined = (x.clip(0) * ((below > 0) & (below < 1.3))).sum(axis=1) > level[:, 2] - level[:, 0] - 0.7
    leader = ((x > -1.5) & (below > 0.2) & (below < 0.9)).any(axis=1) & (
        x.clip(0) * ((below > 0) & (below < 1)) < 1
    ).all(axis=1)
    return np.asarray(underlined | leader)
