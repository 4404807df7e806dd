"""Turns a crooked page level. Its picture is only placed at an angle, and is not encoded again."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from docsort.output.geometry import moved, turned_size
from docsort.types import Box, Gray, Page, PageResult

_CROOKED_RISE = 1.0  # In text heights, from one end of a line to the other.
_LEAST_GAIN = 0.1  # The share of the text that must stop being crooked.
_NEARLY_DIAGONAL = 35  # Degrees. Beyond them a box does not tell the shape of what it holds.
_MARK = 48  # Grey levels from the paper.
_COPY_SIDE = 600  # Pixels.


@dataclass(frozen=True)
class Straightening:
    """The upright page is turned clockwise by `degrees` about its centre, onto a page of `size` pixels."""

    degrees: float
    size: tuple[int, int]

    def apply(self, upright: PageResult) -> PageResult:
        assert upright.size
        centre, new_centre = complex(*upright.size) / 2, complex(*self.size) / 2
        turn = complex(math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees)))

        def move(box: Box, angle: float) -> Box:
            middle = (complex(box.left + box.right, box.top + box.bottom) / 2 - centre) * turn + new_centre
            half = complex(*_bounding(_within(box, _slant(angle)), _slant(angle) - self.degrees)) / 2
            start, end = middle - half, middle + half
            return Box(*(max(round(value), 0) for value in (start.real, start.imag, end.real, end.imag)))

        return replace(moved(upright, move, self.degrees), size=self.size)


def straightening_of(page: Page, result: PageResult) -> Straightening | None:
    """None for a page that is level enough. The page grows if the turn would cut off any mark."""
    lines = [line for line in result.lines or () if line.words]
    if not lines:
        return None
    slants = np.array([_slant(line.angle) for line in lines])
    shapes = np.sort([_within(line.box, _slant(line.angle)) for line in lines])
    lengths = shapes[:, 1] / shapes[:, 0]  # In text heights.
    degrees = float(np.quantile(slants, 0.5, weights=lengths, method="inverted_cdf"))

    def crooked_share(turn: float) -> float:
        rises = lengths * np.abs(np.sin(np.radians(slants - turn)))
        return float(np.average(rises > _CROOKED_RISE, weights=lengths))

    if crooked_share(0) - crooked_share(degrees) < _LEAST_GAIN:
        return None
    width, height = _bounding(page.size, degrees) if _would_cut(page.decode(1), degrees) else page.size
    return Straightening(degrees, turned_size((math.ceil(width), math.ceil(height)), result.rotate or 0))


def _would_cut(gray: Gray, degrees: float) -> bool:
    zoom = min(_COPY_SIDE / max(gray.shape), 1)
    size = [max(round(side * zoom), 1) for side in gray.shape[::-1]]
    small = cv2.resize(gray, size, interpolation=cv2.INTER_AREA)
    turn = cv2.getRotationMatrix2D(((size[0] - 1) / 2, (size[1] - 1) / 2), degrees, 1)
    is_cut = cv2.warpAffine(np.ones_like(small), turn, size) == 0
    return bool((np.abs(small[is_cut] - np.median(small)) > _MARK).any())


def _slant(angle: float) -> float:
    """From the nearest axis."""
    return (angle + 45) % 90 - 45


def _bounding(size: tuple[float, float], degrees: float) -> tuple[float, float]:
    """The size of the box around a rectangle that is turned."""
    cos, sin = abs(math.cos(math.radians(degrees))), abs(math.sin(math.radians(degrees)))
    return size[0] * cos + size[1] * sin, size[0] * sin + size[1] * cos


def _within(box: Box, slant: float) -> tuple[float, float]:
    """The size of the slanted rectangle that the box is around."""
    angle = math.radians(min(abs(slant), _NEARLY_DIAGONAL))
    across, down = box.right - box.left, box.bottom - box.top
    cos, sin, scale = math.cos(angle), math.sin(angle), math.cos(2 * angle)
    return max((across * cos - down * sin) / scale, 1), max((down * cos - across * sin) / scale, 1)
