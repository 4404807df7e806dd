"""Text lines in black and white, 64 pixels high, and units of 50 components: Ding's sections 2.4 and 2.5."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from docsort.classic.components import Component, bounds, find_components
from docsort.types import Box, Gray

HEIGHT = 64
UNIT_COMPONENTS = 50
INK_LEVEL = 32  # Of 255, after sharpening.
SURROUNDINGS = 9  # Pixels of the cut; about two strokes.
SURROUNDINGS_WEIGHT = 0.65
HAIRLINE = 5  # Pixels of the cut; a thinner horizontal stroke is brought out.
HAIRLINE_WEIGHT = 1.2
DOT_SIZE = HEIGHT // 5
RULE_LENGTH = 2  # Heights of the cut.
MAX_COVER = 0.55  # Of a line's box; more is a border or a picture.
SAME_TYPE_SIZE = 0.65  # A line without ascenders or descenders is still this share of a full line's height.
BASELINE_FILL = 0.5  # Of the mean row. Descenders fill far less.


@dataclass(frozen=True, eq=False)
class Strip:
    """A line whose ink (255, on 0) spans `HEIGHT` rows; on the page it was `page_height` pixels high."""

    ink: Gray
    page_height: float

    @cached_property
    def components(self) -> list[Component]:
        return find_components(self.ink)

    @cached_property
    def glyphs(self) -> list[Component]:
        """The components without the dots: a row of leaders would outnumber the letters."""
        return [component for component in self.components if not is_dot(component.box)]


def is_dot(box: Box, size: float = DOT_SIZE) -> bool:
    return box.right - box.left < size and box.bottom - box.top < size


def to_strip(cut: Gray, page_height: float) -> Strip | None:
    """Section 2.5, for a straight black-on-white line that covers `page_height` rows of its page."""
    darkness = _sharpen(255 - cut)
    own = []
    for component in find_components(_above(darkness, INK_LEVEL)):
        if _is_foreign(component.box, len(cut)):
            cv2.drawContours(darkness, [component.outline], 0, 0, cv2.FILLED)
        elif not is_dot(component.box, DOT_SIZE / 2):
            own.append(component)
    strip = _normalize(darkness, bounds(own), page_height / len(cut)) if own else None
    return strip if strip and cv2.countNonZero(strip.ink) <= MAX_COVER * strip.ink.size else None


def _sharpen(darkness: Gray) -> Gray:
    """How far each pixel stands out. One threshold on darkness would break hairlines or fill small loops."""
    around = cv2.blur(darkness, (SURROUNDINGS, SURROUNDINGS))
    strokes = cv2.addWeighted(darkness, 1, around, -SURROUNDINGS_WEIGHT, 0)
    hairlines = cv2.morphologyEx(darkness, cv2.MORPH_TOPHAT, np.ones((HAIRLINE, 1), np.uint8))
    return np.asarray(cv2.max(strokes, cv2.convertScaleAbs(hairlines, alpha=HAIRLINE_WEIGHT)), np.uint8)


def _is_foreign(box: Box, rows: int) -> bool:
    """A rule, a piece of a picture, or something that reaches in from the line above or below."""
    left, top, right, bottom = box
    if right - left > RULE_LENGTH * rows and bottom - top < rows / 4:
        return True
    return (top == 0 and not rows / 3 <= bottom < rows) or (bottom == rows and top > 2 * rows / 3)


def _above(darkness: Gray, level: int) -> Gray:
    return np.asarray(cv2.threshold(darkness, level, 255, cv2.THRESH_BINARY)[1], np.uint8)


def _normalize(darkness: Gray, box: Box, page_pixels_per_row: float, level: int = INK_LEVEL) -> Strip | None:
    height = box.bottom - box.top
    if height < HEIGHT / 4:
        return None
    zoomed = _zoom(darkness[box.top : box.bottom, box.left : box.right], HEIGHT / height)
    strip = Strip(_above(zoomed, level), height * page_pixels_per_row)
    return strip if strip.glyphs else None


def _zoom(image: Gray, factor: float) -> Gray:
    height, width = image.shape
    return np.asarray(cv2.resize(image, (max(round(width * factor), 1), round(height * factor))), np.uint8)


def baseline(ink: Gray) -> int:
    profile = ink.sum(axis=1, dtype=np.uint32)
    return int(np.flatnonzero(profile >= BASELINE_FILL * profile.mean())[-1])


def join(strips: Sequence[Strip]) -> Strip | None:
    """Section 2.4: one line from several, set on a common baseline."""
    tallest = max(strip.page_height for strip in strips)
    shares = [strip.page_height / tallest for strip in strips]
    inks = [
        _zoom(strip.ink, share) if SAME_TYPE_SIZE <= share < 1 else strip.ink
        for strip, share in zip(strips, shares, strict=True)
    ]
    baselines = [baseline(ink) for ink in inks]
    joined = np.zeros((2 * HEIGHT, sum(ink.shape[1] + HEIGHT // 4 for ink in inks)), np.uint8)
    left = 0
    for ink, row in zip(inks, baselines, strict=True):
        top = max(baselines) - row
        joined[top : top + len(ink), left : left + ink.shape[1]] = ink
        left += ink.shape[1] + HEIGHT // 4
    left, top, width, height = cv2.boundingRect(_above(joined, 127))
    return _normalize(joined, Box(left, top, left + width, top + height), tallest / HEIGHT, 127)


def units(strips: Iterable[Strip]) -> Iterator[Strip]:
    """Section 3.5.2: stretches of 50 components. Each starts a new line while there is one."""
    fresh, leftovers = iter(strips), deque[Strip]()
    parts: list[Strip] = []
    wanted = UNIT_COMPONENTS
    while strip := next(fresh, None) or (leftovers.popleft() if leftovers else None):
        taken, rest = strip.glyphs[:wanted], strip.glyphs[wanted:]
        parts.append(_part(strip, taken))
        wanted -= len(taken)
        if rest:
            leftovers.append(_part(strip, rest))
        if not wanted:
            if unit := join(parts):
                yield unit
            parts, wanted = [], UNIT_COMPONENTS


def _part(strip: Strip, components: Sequence[Component]) -> Strip:
    box = bounds(components)
    return Strip(strip.ink[:, box.left : box.right], strip.page_height)
