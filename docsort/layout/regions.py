"""What is known of a page before it is read."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from docsort.layout.frame import Frame
from docsort.layout.lines import Layout, weighted_quantile
from docsort.layout.marks import Marks, find_marks
from docsort.layout.phrases import mend, mend_vertical
from docsort.layout.raster import Mask
from docsort.layout.rules import NO_RULES, Rules, courses, find_rules, rule_masks
from docsort.layout.specks import without_specks
from docsort.types import Direction, Gray, Line, PageResult

_FORWARDS = {0: (1, 0), 90: (0, -1), 180: (-1, 0), 270: (0, 1)}
"""For each `rotate`, the (x, y) direction in the image in which horizontal text is read."""
_LONE_CHARACTER = 1.4  # Text heights, like the next.
_TELLING = 6  # The slope of a shorter line says little of the page's.


@dataclass(frozen=True, eq=False)
class Regions:
    """The lines to read, in the pixels of `gray`, and what parts them.

    `across` run from left to right on the upright page, and `down` from top to bottom. None crosses a rule
    or a gutter. A page without lines has no `frame`, and one without a picture no `marks`.
    """

    gray: Gray
    across: list[Line]
    down: list[Line]
    frame: Frame | None = None
    marks: Marks | None = None
    rules: Rules = NO_RULES


def find_regions(gray: Gray, layout: Layout, result: PageResult) -> Regions:
    """`result` gives the page's turn and its direction of writing."""
    across, down = _orient(layout.lines, result.rotate or 0)
    if not layout.lines:
        return Regions(gray, across, down)
    is_vertical = result.direction is Direction.VERTICAL
    main = down if is_vertical and down else across or down
    size = weighted_quantile(
        [line.height for line in main], [line.length / line.height + 0.1 for line in main], 0.5
    )
    marks, masks = _flat_marks(gray, Frame.of(across, down, size), across, down)
    rules = find_rules(marks, masks, marks.frame.rects(across))
    across, down = (across, mend_vertical(marks, down)) if is_vertical else mend(marks, rules, across, down)
    return Regions(without_specks(gray, across), across, down, marks.frame, marks, rules)


def _flat_marks(
    gray: Gray, frame: Frame, across: list[Line], down: list[Line]
) -> tuple[Marks, tuple[Mask, Mask]]:
    """The marks and the rules' pixels, in a frame that is flattened first by the lines and then by the rules."""
    level = [line.spine for line in across if line.length > _TELLING * line.height]
    marks = find_marks(gray, frame.flattened(level, []), across + down)
    masks = rule_masks(marks)
    flat = frame.flattened(level + courses(marks, masks[0], 0), courses(marks, masks[1], 1))
    if flat.is_like(marks.frame):
        return marks, masks
    marks = find_marks(gray, flat, across + down)
    return marks, rule_masks(marks)


def _orient(lines: Iterable[Line], rotate: int) -> tuple[list[Line], list[Line]]:
    """The lines that run across the upright page, left to right, and those that run down it, top to bottom."""
    x, y = _FORWARDS[rotate]
    across, down = [], []
    for line in lines:
        dx, dy = (line.spine[-1] - line.spine[0]).tolist()
        forwards, downwards = dx * x + dy * y, dy * x - dx * y
        if abs(forwards) >= abs(downwards):
            across.append(line if forwards > 0 else replace(line, spine=line.spine[::-1]))
        elif line.length < _LONE_CHARACTER * line.height:  # It has no direction of its own.
            half = np.array([x, y], np.float32) * line.height / 2
            middle = line.spine.mean(axis=0)
            across.append(replace(line, spine=np.stack([middle - half, middle + half])))
        else:
            down.append(line if downwards > 0 else replace(line, spine=line.spine[::-1]))
    return across, down
