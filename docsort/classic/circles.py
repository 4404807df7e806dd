"""The circles of Hangeul's ㅇ and ㅎ: Ding's section 4.3.2."""

import numpy as np
from numpy.typing import NDArray

from docsort.classic.components import Contour, box_of
from docsort.classic.strips import HEIGHT
from docsort.types import Box

LOOP_HEIGHTS = range(HEIGHT // 8, HEIGHT // 2)
LEFT_RATIO, TOP_RATIO, BOTTOM_RATIO = 7, 4, 10  # r1, r2, r3.
CORNER_SPAN = 4  # t_c, in contour pixels.
MIN_ANGLE, MIN_MEAN_ANGLE = 100, 120  # Degrees.

_CHAIN_CODES = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])  # Indexed [dy + 1, dx + 1].
_OFFSETS = np.arange(1 - CORNER_SPAN, CORNER_SPAN)
_N_CODE_WEIGHTS = CORNER_SPAN - np.abs(_OFFSETS)
# The trace around a hole cuts a right angle into two steps of 45 degrees, which score one less than 2 t_c.
_CORNER_N_CODE = 2 * CORNER_SPAN - 1


def is_circle(loop: Contour, cell: Box) -> bool:
    """Whether an isolated loop has the size, place and shape of a Korean circle."""
    box = box_of(loop)
    if box.bottom - box.top not in LOOP_HEIGHTS or not _at_edge(box, cell):
        return False
    angles = corner_angles(loop)
    return not len(angles) or bool(angles.min() >= MIN_ANGLE and angles.mean() >= MIN_MEAN_ANGLE)


def _at_edge(loop: Box, cell: Box) -> bool:
    return (
        cell.right - loop.left >= LEFT_RATIO * (loop.left - cell.left)
        or cell.bottom - loop.top >= TOP_RATIO * (loop.top - cell.top)
        or loop.bottom - cell.top >= BOTTOM_RATIO * (cell.bottom - loop.bottom)
    )


def corner_angles(loop: Contour) -> NDArray[np.float64]:
    """Equations 14 to 16: the inner angle, in degrees, at each corner that the N-code finds."""
    points, index = loop[:, 0], np.arange(len(loop))
    dx, dy = (points - points[index - 1]).T
    chain = _CHAIN_CODES[dy + 1, dx + 1]
    turns = (chain[index + 1 - len(loop)] - chain + 4) % 8 - 4
    around = (index[:, None] + _OFFSETS) % len(loop)
    n_code = np.abs(turns[around] @ _N_CODE_WEIGHTS)
    corners = index[(n_code >= _CORNER_N_CODE) & (n_code == n_code[around].max(axis=1))]
    skip = max(3, len(loop) // 24)
    places = points @ (1, 1j)
    back, forth = places[corners - skip], places[(corners + skip) % len(loop)]
    angles = np.angle((back - places[corners]) * (forth - places[corners]).conj(), deg=True)
    return np.asarray(np.abs(angles), np.float64)
