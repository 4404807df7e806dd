"""What is known of a page before it is read."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from docsort.layout.lines import Layout
from docsort.types import Gray, Line, PageResult

_FORWARDS = {0: (1, 0), 90: (0, -1), 180: (-1, 0), 270: (0, 1)}
"""For each `rotate`, the (x, y) direction in the image in which horizontal text is read."""
_LONE_CHARACTER = 1.4  # Text heights.


@dataclass(frozen=True, eq=False)
class Regions:
    """The lines to read, in the pixels of `gray`.

    `across` run from left to right on the upright page, and `down` from top to bottom.
    """

    gray: Gray
    across: list[Line]
    down: list[Line]


def find_regions(gray: Gray, layout: Layout, result: PageResult) -> Regions:
    """`result` gives the page's turn and its direction of writing."""
    return Regions(gray, *_orient(layout.lines, result.rotate or 0))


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
