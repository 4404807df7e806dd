"""Mends the line finder's slips, with the reader as the judge.

Large or loosely built type can fall into an upper and a lower row of jamo, each of which reads badly.
"""

from collections.abc import Callable, Sequence

import numpy as np

from docsort.reading.frames import around
from docsort.reading.lines import Reading
from docsort.types import Box, Line

_WELL_READ = 0.85
_MAX_PIECES = 8
_MAX_TRIES = 40  # A page of pictures has hundreds of pieces.
# In heights of the taller piece.
_STACK_GAP = 0.4
_WORD_GAP = 1.0
_PIECE_LENGTH = 12


def mend(readings: Sequence[Reading], read: Callable[[Line], Reading]) -> list[Reading]:
    """The readings, with touching pieces replaced by their whole wherever that reads better."""
    boxes = {reading: reading.line.box for reading in readings}
    pieces = [r for r in readings if not r.line.runs_down and r.line.length < _PIECE_LENGTH * r.line.height]
    doubtful = sorted((r for r in pieces if r.confidence < _WELL_READ), key=lambda r: -r.merit)
    for seed in doubtful[:_MAX_TRIES]:
        if seed not in boxes:
            continue
        group = [seed]
        for member in group:
            group += [
                r for r in pieces if r in boxes and r not in group and _stacked(boxes[member], boxes[r])
            ]
        if not 1 < len(group) <= _MAX_PIECES:
            continue
        stack = around(boxes[member] for member in group)
        group += [r for r in boxes if r not in group and _continues(stack, boxes[r])]
        left, top, right, bottom = around(boxes[member] for member in group)
        spine = np.array([[left, (top + bottom) / 2], [right, (top + bottom) / 2]], np.float32)
        whole = read(Line(spine, bottom - top, seed.line.light_on_dark))
        if whole.confidence > _WELL_READ and _area(whole) > sum(map(_area, group)):
            boxes = {r: box for r, box in boxes.items() if r not in group} | {whole: whole.line.box}
    return list(boxes)


def _area(reading: Reading) -> float:
    return reading.merit * reading.line.height


def _stacked(first: Box, second: Box) -> bool:
    gap = max(first.top, second.top) - min(first.bottom, second.bottom)
    tallest = max(first.bottom - first.top, second.bottom - second.top)
    return first.left < second.right and second.left < first.right and gap < _STACK_GAP * tallest


def _continues(first: Box, second: Box) -> bool:
    height = first.bottom - first.top
    level = max(abs(first.top - second.top), abs(first.bottom - second.bottom)) < 0.2 * height
    return level and max(first.left, second.left) - min(first.right, second.right) < _WORD_GAP * height
