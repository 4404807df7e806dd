"""Removes what is left of a form's box around a syllable. Ink is bright on black.

A long straight line near the outside may well be ㅡ or ㅣ. What marks a box's rule is that it has no free
end: it runs off the picture, or into another rule.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from recognizer.imaging.components import component_labels, connected_components
from recognizer.imaging.foreground import marks
from recognizer.types import Gray

# Shares of the side of the ink's extent.
RULE_LENGTH = 0.7
RULE_WIDTH = 0.16
"""At most, with the box's skew."""
OUTER_BAND = 0.25
SLACK = 0.03
"""How far a rule may wander or break off, and still be one line."""
SCRAP_BAND = 0.1
SCRAP_SHARE = 0.1
"""What is left is taken for scraps of the box when it spans less than this."""
SHAVING_REACH = 3  # Pixels.


@dataclass(frozen=True, eq=False)
class _Line:
    """`along` and `across` are (first, last + 1); an upright line's are those of the transposed picture."""

    upright: bool
    along: tuple[int, int]
    across: tuple[int, int]
    pixels: Gray


def without_box(ink: Gray) -> Gray | None:
    """The ink inside the box, all black for an empty box; None when no box shows."""
    solid = marks(ink)
    left, top, width, height = cv2.boundingRect(solid)
    reaches_edge = 0 in (left, top) or left + width == ink.shape[1] or top + height == ink.shape[0]
    if not width or not (reaches_edge or _is_enclosed(solid[top : top + height, left : left + width])):
        return None
    rules = _rules(solid)
    inside = ink.copy()
    for rule in rules:
        _erase(inside.T if rule.upright else inside, rule)
    rest = marks(inside)
    scraps = _scraps(rest, bool(rules))
    if rules:
        scraps |= _shavings(rest, marks(ink - inside))
    elif not scraps.any():
        return None
    inside[cv2.dilate(scraps, np.ones((3, 3), np.uint8)) > 0] = 0
    if max(cv2.boundingRect(marks(inside))[2:]) < SCRAP_SHARE * min(ink.shape):
        inside[:] = 0
    return inside


def _is_enclosed(solid: Gray) -> bool:
    """Whether ink runs along all four sides, as it must for a box that stays clear of the picture's edges."""
    band = 1 + round(RULE_WIDTH * max(solid.shape))
    sides = solid[:band], solid[-band:], solid.T[:band], solid.T[-band:]
    return all(np.count_nonzero(side.any(axis=0)) >= RULE_LENGTH * side.shape[1] for side in sides)


def _rules(solid: Gray) -> list[_Line]:
    lines = [*_long_lines(solid, upright=False), *_long_lines(np.ascontiguousarray(solid.T), upright=True)]
    slack = max(1, round(SLACK * min(solid.shape)))

    def is_held(line: _Line, end: int) -> bool:
        return end in (0, line.pixels.shape[1]) or any(
            other.upright != line.upright
            and other.across[0] - slack <= end <= other.across[1] + slack
            and other.along[0] - slack <= line.across[1]
            and line.across[0] <= other.along[1] + slack
            for other in lines
        )

    while len(held := [line for line in lines if all(is_held(line, end) for end in line.along)]) < len(lines):
        lines = held
    return lines


def _long_lines(solid: Gray, upright: bool) -> list[_Line]:
    _, top, width, height = cv2.boundingRect(solid)
    if not width:
        return []
    slack = max(1, round(SLACK * width))
    band = cv2.dilate(solid, np.ones((2 * (slack // 2) + 1, 1), np.uint8))
    band = cv2.morphologyEx(band, cv2.MORPH_CLOSE, np.ones((1, 2 * slack + 1), np.uint8))
    run = np.ones((1, round(RULE_LENGTH * width) | 1), np.uint8)
    band = cv2.morphologyEx(band, cv2.MORPH_OPEN, run, borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
    if not band.any():
        return []
    components = connected_components(np.asarray(band, np.uint8))
    return [
        _Line(upright, (x, x + length), (y, y + thickness), (components.labels == label).astype(np.uint8))
        for label, (x, y, length, thickness) in enumerate(components.boxes.tolist())
        if label
        and thickness <= RULE_WIDTH * length + 2
        and min(y - top, top + height - y - thickness) <= OUTER_BAND * height
    ]


def _erase(ink: Gray, rule: _Line) -> None:
    """Strokes that cross the rule are mended."""
    under = cv2.dilate(rule.pixels, np.ones((3, 3), np.uint8)) > 0
    rest = np.ascontiguousarray(ink * ~under)
    bridge = np.ones((int(under.sum(axis=0).max()) + 2 | 1, 1), np.uint8)
    mended = cv2.morphologyEx(rest, cv2.MORPH_CLOSE, bridge, borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
    ink[under] = np.minimum(ink, mended)[under]


def _shavings(solid: Gray, erased: Gray) -> Gray:
    """Components that lie wholly beside what was erased: the edges of a thick, leaning rule."""
    beside = cv2.dilate(erased, np.ones((2 * SHAVING_REACH + 1,) * 2, np.uint8))
    components = component_labels(solid)
    return np.asarray(solid * ~np.isin(components, components[beside == 0]), np.uint8)


def _scraps(solid: Gray, boxed: bool) -> Gray:
    """Components that lie wholly along an edge of the picture, unless it is a tight crop of the writing itself."""
    height, width = solid.shape
    components = connected_components(solid)
    low, sides, size = components.boxes[1:, :2], components.boxes[1:, 2:], np.array((width, height))
    high = low + sides
    touching = ((low == 0) | (high == size)).any(axis=1)
    outer = ((high <= SCRAP_BAND * size) | (low >= (1 - SCRAP_BAND) * size)).any(axis=1)
    small = sides.max(axis=1) < 2 * SCRAP_SHARE * size.min()
    scrap = outer & (touching | (small & boxed))
    if not boxed and (touching & ~scrap).any():
        return np.zeros_like(solid)
    return components.where(np.concatenate(([False], scrap))).view(np.uint8)
