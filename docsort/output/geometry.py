"""What the writers of hOCR, ALTO and PDF need to know of a page's shape."""

import math
from collections.abc import Iterable
from dataclasses import replace

from docsort.types import Box, Direction, PageResult, TextLine

POINTS_AN_INCH = 72

_A4_SQUARE_INCHES = 96.7
_SCREEN_DPI = 96.5  # Programs that know no resolution write 72 or 96; PNG rounds the latter up.
_BELIEVED_DPI = (50, 4800)
_A3_INCHES = 17
_LONGEST_INCHES = 200  # The largest page that PDF viewers take.


def believable_dpi(size: tuple[int, int], stated: float | None) -> float:
    """The stated resolution, unless it is missing or absurd: then one that makes the page no larger than A4."""
    longest = max(size)
    if stated and _BELIEVED_DPI[0] <= stated <= _BELIEVED_DPI[1]:
        inches = longest / stated
        if inches <= (_A3_INCHES if stated < _SCREEN_DPI else _LONGEST_INCHES):
            return stated
    return math.ceil(max(math.sqrt(math.prod(size) / _A4_SQUARE_INCHES), longest / _LONGEST_INCHES, 96))


def writing_angle(line: TextLine) -> float:
    """The way that a line runs on the page, in degrees anticlockwise from rightwards: 270 is downwards."""
    return (line.angle - (90 if line.direction is Direction.VERTICAL else 0)) % 360


def nearest_right_angle(degrees: float) -> int:
    return round(degrees / 90) % 4 * 90


def turned_size(size: tuple[int, int], degrees: int) -> tuple[int, int]:
    return (size[1], size[0]) if degrees % 180 else size


def turned_lines(lines: Iterable[TextLine], size: tuple[int, int], degrees: int) -> tuple[TextLine, ...]:
    """The lines of a page of `size`, once it is turned clockwise by a multiple of 90 degrees."""

    def turned(box: Box) -> Box:
        width, height = size
        for _ in range(degrees % 360 // 90):
            box = Box(height - box.bottom, box.left, height - box.top, box.right)
            width, height = height, width
        return box

    return tuple(
        replace(
            line,
            box=turned(line.box),
            words=tuple(replace(word, box=turned(word.box)) for word in line.words),
            angle=(line.angle - degrees) % 360,
        )
        for line in lines
    )


def upright(result: PageResult) -> PageResult:
    """The result as it would be for the page turned by its `rotate`."""
    if not (result.rotate and result.size):
        return result
    lines = turned_lines(result.lines or (), result.size, result.rotate)
    return replace(result, rotate=0, size=turned_size(result.size, result.rotate), lines=lines)


def bounds(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def holds_centre(box: Box, other: Box) -> bool:
    x, y = (other.left + other.right) / 2, (other.top + other.bottom) / 2
    return box.left <= x <= box.right and box.top <= y <= box.bottom
