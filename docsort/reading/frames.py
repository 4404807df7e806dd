"""The page is read upright; boxes are reported in the pixels of the page as loaded."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from docsort.types import Box, Direction, Gray, Line

_PLACES = np.linspace([1, 0], [0, 1], 5).T  # Weights of its two ends that give five points along a stretch.
_TURNS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}


@dataclass(frozen=True, eq=False)
class Frame:
    """`gray` is a page of (width, height) `size`, at any scale, turned clockwise by `rotate` degrees."""

    gray: Gray
    size: tuple[int, int]
    rotate: int

    @classmethod
    def turned(cls, gray: Gray, size: tuple[int, int], rotate: int) -> "Frame":
        return cls(np.asarray(cv2.rotate(gray, _TURNS[rotate]), np.uint8) if rotate else gray, size, rotate)

    def boxes(self, line: Line, spans: Sequence[tuple[float, float]]) -> list[Box]:
        """The bounds, on the page as loaded, of stretches of a line, given as distances along it."""
        along = np.append(0, np.hypot(*np.diff(line.spine, axis=0).T).cumsum())
        forwards = (line.spine[-1] - line.spine[0]) / max(along[-1], 1e-3)
        distances = np.array(spans) @ _PLACES
        points = np.stack([np.interp(distances, along, axis) for axis in line.spine.T], axis=2)
        points += (distances - distances.clip(0, along[-1]))[..., None] * forwards
        pad = np.abs(forwards[::-1]) * line.height / 2
        left, top = ((points.min(axis=1) - pad) / self.gray.shape[::-1]).T
        right, bottom = ((points.max(axis=1) + pad) / self.gray.shape[::-1]).T
        for _ in range(self.rotate // 90):
            left, top, right, bottom = top, 1 - right, bottom, 1 - left
        size = np.array(self.size)
        first = np.clip(np.floor(np.column_stack([left, top]) * size), 0, size - 1)
        last = np.clip(np.ceil(np.column_stack([right, bottom]) * size), first + 1, size)
        return [Box(*bounds) for bounds in np.hstack([first, last]).astype(int).tolist()]

    def angle(self, line: Line, direction: Direction) -> float:
        """Degrees by which a line's characters are turned anticlockwise on the page as loaded."""
        dx, dy = (line.spine[-1] - line.spine[0]).tolist()
        stacked = 90 if direction is Direction.VERTICAL else 0
        return round(self.rotate + stacked - math.degrees(math.atan2(dy, dx)), 1) % 360


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
