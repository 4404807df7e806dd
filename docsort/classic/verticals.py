"""The long vertical vowels of Hangeul: Ding's section 4.3.3."""

import numpy as np
from numpy.typing import NDArray

from docsort.classic.strips import HEIGHT, Components

MIN_SLIMNESS = 2.2  # Height over width.
MIN_HEIGHT = 0.6 * HEIGHT
HEAD = 1 / 8  # Of the stroke's height.
PLAIN_SLIMNESS = 6
MAX_BARS = 2


def find_verticals(components: Components) -> NDArray[np.int32]:
    """The boxes of the components that are Korean vertical strokes."""
    widths, heights = (components.boxes[:, 2:] - components.boxes[:, :2]).T
    slim = np.flatnonzero((heights >= MIN_SLIMNESS * widths) & (heights >= MIN_HEIGHT))
    return components.boxes[[index for index in slim if is_vertical_stroke(components.shape(index))]]


def is_vertical_stroke(shape: NDArray[np.bool_]) -> bool:
    """Steps 3 to 5: below its head, a bare stem or one with at most two bars, all on one side."""
    body = shape[round(HEAD * len(shape)) :]
    if len(body) >= PLAIN_SLIMNESS * body.any(axis=0).sum():
        return True
    left, right = np.flatnonzero(body[0])[[0, -1]]
    tolerance = (right - left + 2) // 2
    on_left = body[:, : max(left - tolerance, 0)].any(axis=1)
    on_right = body[:, right + tolerance + 1 :].any(axis=1)
    if on_left.any() and on_right.any():
        return False
    bars = on_left | on_right
    # Criterion 5 keeps bars to the middle, which rules out brackets and the hooked stems of Han.
    ends = len(body) // 8
    if bars[-ends:].any():
        return False
    return np.count_nonzero(bars[1:] & ~bars[:-1]) <= MAX_BARS
