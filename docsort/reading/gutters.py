"""Parts the odd line that was detected across a narrow gutter, since one such line would merge two columns."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from docsort.layout import part_of, points_along
from docsort.reading.readings import Reading
from docsort.types import Floats, Line

# In text heights.
_MIN_GUTTER = 0.8
_MIN_COLUMN = 7
_ALIGNED = 0.6  # Along the line...
_NEARBY = 12  # ...and across it.
_COLUMN_LINES = 4
_RULE_LIKE = frozenset("|Ilㅣ!:\ufffd")  # What a rule in the gutter is read as.


def split_at_gutters(readings: Sequence[Reading]) -> list[Reading]:
    """Cuts a line at each wide space where several lines near it end, and as many others start."""
    long = [reading.line for reading in readings if reading.line.length > _MIN_COLUMN * reading.line.height]
    edges = np.array([(line.spine[0], line.spine[-1]) for line in long]).reshape(-1, 2, 2)
    parts = []
    for reading in readings:
        line, solid = reading.line, [c for c in reading.printed if c.text not in _RULE_LIKE]
        gaps = ((a.right, b.left) for a, b in pairwise(solid) if b.left - a.right > _MIN_GUTTER * line.height)
        cuts = [end for gap in gaps if _is_gutter(line, *gap, edges) for end in gap]
        bounds = zip([-math.inf, *cuts[1::2]], [*cuts[::2], math.inf], strict=True)
        parts += [_part(reading, start, stop) for start, stop in bounds] if cuts else [reading]
    return parts


def _is_gutter(line: Line, start: float, stop: float, edges: Floats) -> bool:
    """`edges` has the start and the end of each long line. An indent widens the space, so they may lie within."""
    first, last = points_along(line, np.array([start, stop], np.float32))
    x, y = (last - first) / (stop - start)
    along, across = np.abs((edges - (first + last) / 2) @ np.array([[x, -y], [y, x]])).T
    aligned = (along < (stop - start) / 2 + _ALIGNED * line.height) & (across < _NEARBY * line.height)
    return bool(aligned.sum(axis=1).min() >= _COLUMN_LINES)


def _part(reading: Reading, start: float, stop: float) -> Reading:
    within = [
        i for i, c in enumerate(reading.characters) if start < (c.left + c.right) / 2 < stop and c.text != " "
    ]
    characters = reading.characters[within[0] : within[-1] + 1]
    origin = characters[0].left
    moved = [replace(c, left=c.left - origin, right=c.right - origin) for c in characters]
    return replace(reading, line=part_of(reading.line, origin, characters[-1].right), characters=moved)
