"""What the writers of hOCR, ALTO and PDF need to know of a page's shape."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from docsort.types import Block, Box, Direction, PageResult, TextLine

Rectangle = tuple[float, float, float, float]
"""Left, bottom, right and top, in a PDF's points."""
Move = Callable[[Box, float], Box]
"""Gives the new box of something, from its box and the degrees by which it is turned in that box."""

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


def upright(result: PageResult) -> PageResult:
    """The result as it would be for the page turned by its `rotate`."""
    size, degrees = result.size, result.rotate
    if not (degrees and size):
        return result
    turned = moved(result, lambda box, _angle: _turned_box(box, size, degrees), degrees)
    return replace(turned, rotate=0, size=turned_size(size, degrees))


def moved(result: PageResult, move: Move, degrees: float) -> PageResult:
    """The result with every box moved, on a page that is turned clockwise by `degrees`."""

    def moved_block(block: Block) -> Block:
        cells = tuple(
            replace(cell, box=move(cell.box, degrees), lines=_moved_lines(cell.lines, move, degrees))
            for cell in block.cells
        )
        lines = _moved_lines(block.lines, move, degrees)
        return replace(block, box=move(block.box, degrees), lines=lines, cells=cells)

    lines = result.lines and _moved_lines(result.lines, move, degrees)
    return replace(result, lines=lines, blocks=result.blocks and tuple(map(moved_block, result.blocks)))


def _moved_lines(lines: Iterable[TextLine], move: Move, degrees: float) -> tuple[TextLine, ...]:
    return tuple(
        replace(
            line,
            box=move(line.box, line.angle),
            words=tuple(replace(word, box=move(word.box, line.angle)) for word in line.words),
            angle=(line.angle - degrees) % 360,
        )
        for line in lines
    )


def _turned_box(box: Box, size: tuple[int, int], degrees: int) -> Box:
    width, height = size
    for _ in range(degrees % 360 // 90):
        box = Box(height - box.bottom, box.left, height - box.top, box.right)
        width, height = height, width
    return box
