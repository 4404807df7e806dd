"""Parts the odd line that was detected across a narrow gutter, since one such line would merge two columns."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from docsort.layout import part_of, points_along
from docsort.reading.recognition import Reading
from docsort.types import Floats, Line
from recognizer.types import Character

# In text heights.
_MIN_GUTTER = 0.8
_MIN_COLUMN = 7
_ALIGNED = 0.6  # Along the line...
_NEARBY = 12  # ...and across it.
_COLUMN_LINES = 4


def split_at_gutters(readings: Sequence[Reading]) -> list[Reading]:
    """Cuts a line at each wide space where several lines near it end, and as many others start."""
    long = [reading.line for reading in readings if reading.line.length > _MIN_COLUMN * reading.line.height]
    edges = np.array([(line.spine[0], line.spine[-1]) for line in long]).reshape(-1, 2, 2)
    parts = []
    for reading in readings:
        line = reading.line
        wide = (
            c for c in reading.characters if c.text == " " and c.right - c.left > _MIN_GUTTER * line.height
        )
        cuts = [space for space in wide if _is_gutter(line, space, edges)]
        if not cuts:
            parts.append(reading)
            continue
        runs = groupby(reading.characters, cuts.__contains__)
        parts += [_part(reading, list(run)) for is_cut, run in runs if not is_cut]
    return parts


def _is_gutter(line: Line, space: Character, edges: Floats) -> bool:
    """`edges` has the start and the end of each long line. An indent widens the space, so they may lie within."""
    first, last = points_along(line, np.array([space.left, space.right], np.float32))
    x, y = (last - first) / (space.right - space.left)
    along, across = np.abs((edges - (first + last) / 2) @ np.array([[x, -y], [y, x]])).T
    aligned = (along < (space.right - space.left) / 2 + _ALIGNED * line.height) & (
        across < _NEARBY * line.height
    )
    return bool(aligned.sum(axis=1).min() >= _COLUMN_LINES)


def _part(reading: Reading, characters: Sequence[Character]) -> Reading:
    start = characters[0].left
    moved = [replace(c, left=c.left - start, right=c.right - start) for c in characters]
    return replace(reading, line=part_of(reading.line, start, characters[-1].right), characters=moved)
