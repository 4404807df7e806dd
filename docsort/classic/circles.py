"""The circles of Hangeul's ㅇ and ㅎ: Ding's section 4.3.2."""

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.classic.strips import HEIGHT
from docsort.types import Box

Contour = NDArray[np.int32]
"""Every (x, y) pixel of a closed outline, shaped (n, 2)."""

LOOP_HEIGHTS = range(HEIGHT // 8, HEIGHT // 2)
LEFT_RATIO, TOP_RATIO, BOTTOM_RATIO = 7, 4, 10  # r1, r2, r3.
CORNER_SPAN = 4  # t_c, in contour pixels.
MIN_ANGLE, MIN_MEAN_ANGLE = 100, 120  # Degrees.

_CHAIN_CODES = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])  # Indexed [dy + 1, dx + 1].


def is_circle(loop: Contour, cell: Box) -> bool:
    """Whether an isolated loop has the size, place and shape of a Korean circle."""
    left, top, width, height = cv2.boundingRect(loop)
    if height not in LOOP_HEIGHTS or not _at_edge(Box(left, top, left + width, top + height), cell):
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
    index = np.arange(len(loop))
    dx, dy = (np.roll(loop, -1, axis=0) - loop).T
    chain = _CHAIN_CODES[dy + 1, dx + 1]
    turns = (chain - np.roll(chain, 1) + 4) % 8 - 4
    offsets = np.arange(1 - CORNER_SPAN, CORNER_SPAN)
    around = (index[:, None] + offsets) % len(loop)
    n_code = np.abs(turns[around] @ (CORNER_SPAN - np.abs(offsets)))
    corners = index[(n_code >= 2 * CORNER_SPAN - 1) & (n_code == n_code[around].max(axis=1))]
    skip = max(3, len(loop) // 24)
    back, forth = (loop[(corners + step) % len(loop)] - loop[corners] for step in (-skip, skip))
    cosines = (back * forth).sum(axis=1) / np.maximum(np.hypot(*back.T) * np.hypot(*forth.T), 1)
    return np.asarray(np.degrees(np.arccos(cosines.clip(-1, 1))), np.float64)
