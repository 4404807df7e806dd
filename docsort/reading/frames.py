"""The page is read upright; boxes are reported in the pixels of the page as loaded."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from docsort.types import Box, Gray, Line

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

    def box(self, line: Line) -> Box:
        """The bounds of a line, or of a part of one, on the page as loaded."""
        xs, ys = line.spine.T.tolist()
        length = math.hypot(xs[-1] - xs[0], ys[-1] - ys[0]) or 1
        pad_x, pad_y = (abs(side[-1] - side[0]) / length * line.height / 2 for side in (ys, xs))
        height, width = self.gray.shape
        left, right = (min(xs) - pad_x) / width, (max(xs) + pad_x) / width
        top, bottom = (min(ys) - pad_y) / height, (max(ys) + pad_y) / height
        for _ in range(self.rotate // 90):
            left, top, right, bottom = top, 1 - right, bottom, 1 - left
        left, right = _pixels(left, right, self.size[0])
        top, bottom = _pixels(top, bottom, self.size[1])
        return Box(left, top, right, bottom)


def _pixels(start: float, stop: float, length: int) -> tuple[int, int]:
    first = min(max(math.floor(start * length), 0), length - 1)
    return first, min(max(math.ceil(stop * length), first + 1), length)


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
