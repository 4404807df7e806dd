"""Text lines in black and white, 64 pixels high, and units of 50 components: Ding's sections 2.4 and 2.5."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.types import Gray

Boxes = NDArray[np.int32]
"""Rows of (left, top, right, bottom); right and bottom are exclusive."""

HEIGHT = 64
UNIT_COMPONENTS = 50
SPECK_AREA = 12  # Pixels of a strip.
RULE_LENGTH = 2.5  # Line heights.
SAME_TYPE_SIZE = 0.65  # A line without ascenders or descenders is still this share of a full line's height.
BASELINE_FILL = 0.5  # Of the mean row. Descenders fill far less.


@dataclass(frozen=True, eq=False)
class Components:
    """Eight-connected components from left to right; `ids` gives each one's value in `labels`."""

    labels: NDArray[np.int32]
    ids: NDArray[np.intp]
    boxes: Boxes

    def shape(self, index: int) -> NDArray[np.bool_]:
        left, top, right, bottom = self.boxes[index]
        return np.asarray(self.labels[top:bottom, left:right] == self.ids[index])


@dataclass(frozen=True, eq=False)
class Strip:
    """A line whose ink (1, on 0) spans `HEIGHT` rows; on the page it was `page_height` pixels high."""

    ink: Gray
    page_height: float

    @cached_property
    def components(self) -> Components:
        return find_components(self.ink)


def find_components(ink: Gray) -> Components:
    _, labels, stats, _ = cv2.connectedComponentsWithStatsWithAlgorithm(ink, 8, cv2.CV_32S, cv2.CCL_BBDT)
    ids = 1 + np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] >= SPECK_AREA)
    ids = ids[stats[ids, cv2.CC_STAT_LEFT].argsort(kind="stable")]
    corners, sizes = stats[ids, :2], stats[ids, 2:4]
    return Components(
        np.asarray(labels, np.int32), ids, np.hstack([corners, corners + sizes], dtype=np.int32)
    )


def to_strip(cut: Gray, page_height: float) -> Strip | None:
    """Section 2.5, for a straight, dark-on-white line that covers `page_height` rows of its page."""
    ink = _own_ink(_binarize(cut))
    return _normalize(ink, page_height / len(cut))


def _binarize(cut: Gray) -> Gray:
    return np.asarray(cv2.threshold(cut, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1], np.uint8)


def _own_ink(ink: Gray) -> Gray:
    """Without specks, rules, and what reaches in from the lines above and below."""
    found, height = find_components(ink), len(ink)
    left, top, right, bottom = found.boxes.T
    intruder = ((top == 0) & (bottom < height / 3)) | ((bottom == height) & (top > 2 * height / 3))
    rule = (right - left > RULE_LENGTH * height) & (bottom - top < height / 4)
    upright_rule = (top == 0) & (bottom == height) & (right - left < height / 4)
    kept = np.zeros(found.labels.max() + 1, np.uint8)
    kept[found.ids[~(intruder | rule | upright_rule)]] = 1
    return np.asarray(kept.take(found.labels))


def _normalize(ink: Gray, page_pixels_per_row: float) -> Strip | None:
    left, top, width, height = cv2.boundingRect(ink)
    if height < HEIGHT / 4:
        return None
    ink = _zoom(ink[top : top + height, left : left + width], HEIGHT / height)
    strip = Strip(ink, height * page_pixels_per_row)
    return strip if len(strip.components.boxes) else None


def _zoom(ink: Gray, factor: float) -> Gray:
    height, width = ink.shape
    size = max(round(width * factor), 1), round(height * factor)
    return np.asarray(cv2.resize(ink * 255, size) >> 7, np.uint8)


def baseline(ink: Gray) -> int:
    profile = np.count_nonzero(ink, axis=1)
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
    return _normalize(joined, tallest / HEIGHT)


def units(strips: Iterable[Strip]) -> Iterator[Strip]:
    """Section 3.5.2: stretches of 50 components. Each starts a new line while there is one."""
    fresh, leftovers = iter(strips), deque[Strip]()
    parts: list[Strip] = []
    while strip := next(fresh, None) or (leftovers.popleft() if leftovers else None):
        wanted = UNIT_COMPONENTS - sum(len(part.components.boxes) for part in parts)
        lefts = strip.components.boxes[:, 0]
        if len(lefts) < wanted:
            parts.append(strip)
            continue
        if len(lefts) > wanted:
            leftovers.append(_part(strip, slice(wanted, None)))
        if unit := join([*parts, _part(strip, slice(wanted))]):
            yield unit
        parts = []


def _part(strip: Strip, chosen: slice) -> Strip:
    found = strip.components
    boxes = found.boxes[chosen]
    labels = found.labels[:, boxes[:, 0].min() : boxes[:, 2].max()]
    kept = np.zeros(found.labels.max() + 1, np.uint8)
    kept[found.ids[chosen]] = 1
    return Strip(kept.take(labels), strip.page_height)
