"""Mends the line finder's slips, with the reader as the judge.

Large or loosely built type can fall into an upper and a lower row of jamo, each of which reads badly. And a
picture or an ornament can pull the lines beside it into one tall block.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress, groupby
from statistics import median

import numpy as np

from docsort.layout import find_body_lines, part_of, points_along
from docsort.reading.frames import around
from docsort.reading.lines import Reading
from docsort.types import Box, Gray, Line
from recognizer.types import Character

_WELL_READ = 0.85
_FAIRLY_READ = 0.6
_MAX_TANGLES = 4
_MAX_PIECES = 8
_MAX_TRIES = 40  # A page of pictures has hundreds of pieces.
# In heights of the taller piece.
_STACK_GAP = 0.4
_WORD_GAP = 1.0
_PIECE_LENGTH = 12
# In heights of the page's text.
_TANGLE_HEIGHT = 1.8
_TANGLE_LENGTH = 6
_GUTTER = 0.65
_PLAIN_GUTTER = 1.1
_COLUMN_WIDTH = 7
_COLUMN_LINES = 4
_ALIGNED = np.array([0.6, 12])  # Across and down the page.
_REACH = np.array([-2, -2, 2, 2])


def join_pieces(readings: Sequence[Reading], read: Callable[[Line], Reading]) -> list[Reading]:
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


def untangle(gray: Gray, readings: Sequence[Reading], read: Callable[[Line], Reading]) -> list[Reading]:
    """The readings, and the lines of ordinary size that lay hidden in tall blocks that read badly."""
    good = [r for r in readings if r.confidence > _WELL_READ and r.sure_syllables and not r.line.runs_down]
    if not good:
        return list(readings)
    size = median(reading.line.height for reading in good)
    tangles = [
        reading
        for reading in readings
        if reading.confidence < _FAIRLY_READ
        and reading.line.height > _TANGLE_HEIGHT * size
        and reading.line.length > _TANGLE_LENGTH * size
    ]
    kept = {reading: reading.line.box for reading in readings}
    for tangle in sorted(tangles, key=lambda reading: -reading.line.length)[:_MAX_TANGLES]:
        left, top, right, bottom = np.maximum(np.array(tangle.line.box) + _REACH * size, 0).astype(int)
        corner = np.array([left, top], np.float32)
        for part in find_body_lines(gray[top:bottom, left:right], size)[:_MAX_TRIES]:
            line = replace(part, spine=part.spine + corner)
            rivals = [r for r, box in kept.items() if r is not tangle and _share_ink(box, r.line, line)]
            if line.length < 2 * line.height or any(rival.confidence > _WELL_READ for rival in rivals):
                continue
            found = read(line)
            to_beat = max([_FAIRLY_READ, *(rival.confidence for rival in rivals)])
            if found.sure_syllables > 1 and found.confidence > to_beat:
                kept = {r: box for r, box in kept.items() if r not in (tangle, *rivals)} | {found: line.box}
    return list(kept)


def split_at_gutters(readings: Sequence[Reading]) -> list[Reading]:
    """Cuts a line where its neighbours part into columns; a streak or a narrow gutter had joined it across."""
    stretches = [stretch for reading in readings for stretch in _long_stretches(reading)]
    starts, ends = (np.array([line.spine[end] for line in stretches]).reshape(-1, 2) for end in (0, -1))

    def gutters(line: Line, characters: Sequence[Character]) -> list[Character]:
        wide = [c for c in characters if c.text == " " and c.right - c.left >= _GUTTER * line.height]
        spaces = [c for c in wide if min(c.left, line.length - c.right) >= 2 * line.height]
        if not spaces or line.runs_down:
            return []
        # An indent or a short line widens the space, so the columns' edges may lie anywhere in it.
        sides = np.array([(space.left, space.right) for space in spaces], np.float32)
        first, last = points_along(line, sides.T.ravel()).reshape(2, -1, 1, 2)
        middle, reach = (first + last) / 2, np.abs(last - first) / 2 + _ALIGNED * line.height
        aligned = ((np.abs(edges - middle) < reach).all(axis=2).sum(axis=1) for edges in (ends, starts))
        return list(compress(spaces, np.minimum(*aligned) >= _COLUMN_LINES))

    def part(line: Line, characters: Sequence[Character]) -> Reading:
        start = characters[0].left
        moved = [replace(c, left=c.left - start, right=c.right - start) for c in characters]
        return Reading(part_of(line, start, characters[-1].right), moved)

    parts = []
    for reading in readings:
        cuts = gutters(reading.line, reading.characters)
        runs = [list(run) for is_cut, run in groupby(reading.characters, cuts.__contains__) if not is_cut]
        parts += [part(reading.line, run) for run in runs] if len(runs) > 1 else [reading]
    return parts


def _long_stretches(reading: Reading) -> list[Line]:
    """The parts of a line between its very wide spaces, where they are as long as a column is wide."""
    line = reading.line
    wide = [c for c in reading.characters if c.text == " " and c.right - c.left > _PLAIN_GUTTER * line.height]
    spans = zip([0, *(c.right for c in wide)], [*(c.left for c in wide), line.length], strict=True)
    long = [span for span in spans if span[1] - span[0] > _COLUMN_WIDTH * line.height]
    return [part_of(line, *span) if wide else line for span in long]


def drop_doubles(readings: Sequence[Reading]) -> list[Reading]:
    """Of two lines over the same ink, keeps the one that reads better."""
    ranked = sorted(readings, key=lambda reading: -reading.merit * reading.confidence)
    boxes = [reading.line.box for reading in ranked]
    left, top, right, bottom = np.array(boxes).reshape(-1, 4).T
    kept = np.zeros(len(ranked), np.bool_)
    for i, (reading, box) in enumerate(zip(ranked, boxes, strict=True)):
        along = np.minimum(right, box.right) - np.maximum(left, box.left) > (box.right - box.left) / 2
        rivals = np.flatnonzero(kept & along & (top < box.bottom) & (bottom > box.top))
        # A line that reads badly need only graze a better one.
        reach = reading.line.height / 2 if reading.confidence < _FAIRLY_READ else 0
        doubled = any(_share_ink(boxes[j], ranked[j].line, reading.line, reach) for j in rivals)
        kept[i] = reading.line.runs_down or not doubled
    return list(compress(ranked, kept))


def _share_ink(box: Box, line: Line, other: Line, reach: float = 0) -> bool:
    """Whether the spine of `other` comes within `reach` of `line`, whose bounds are `box`."""
    x, y = other.spine.T
    if x[0] > box.right or x[-1] < box.left or y.min() > box.bottom + reach or y.max() < box.top - reach:
        return False
    middle = (max(x[0], box.left) + min(x[-1], box.right)) / 2
    return bool(abs(np.interp(middle, *line.spine.T) - np.interp(middle, x, y)) < line.height / 2 + reach)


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
