"""Where in a letter's box the pen runs, and in which direction, for many groups of points at once."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.assembly import Floats
from recognizer.types import Mask

Maps = NDArray[np.float32]

ZONES = 6  # along each side of the box
MIN_ASPECT = 0.35  # a box is taken to be at least this wide for its length, so that ㅣ stays a line
_CELLS = 12
_BLUR = 0.55  # zones


def boxes_around(boxes: Floats, members: Mask) -> Floats:
    """The box of each group, from the boxes of the units and a (groups, units) table of members."""
    inside = members[:, :, None]
    low = np.where(inside, boxes[:, :2], np.inf).min(axis=1)
    return np.hstack([low, np.where(inside, boxes[:, 2:], -np.inf).max(axis=1)])


def frames(boxes: Floats) -> tuple[Floats, Floats]:
    """The corner and the sides of the frame in which each box's points are measured."""
    sides = boxes[:, 2:] - boxes[:, :2]
    sides = np.maximum(sides, MIN_ASPECT * sides.max(axis=1, keepdims=True) + 1e-6)
    return (boxes[:, :2] + boxes[:, 2:] - sides) / 2, sides


def within_syllable(boxes: Floats, whole: Floats) -> Floats:
    """The boxes as shares of the syllable's."""
    corner, sides = frames(whole[None])
    return np.asarray((boxes - np.tile(corner, 2)) / np.tile(sides, 2))


def position_maps(middles: Floats, steps: Floats, members: Mask, boxes: Floats, directed: bool) -> Maps:
    """For each group, a unit vector of how much line runs through each zone in each direction.

    The line is given as short `steps` (dx, dy) at their `middles`; `members` is (groups, steps). There are
    eight directions if `directed`, else four.
    """
    directions = 8 if directed else 4
    codes = np.arctan2(steps[:, 1], steps[:, 0]) / (np.pi / 4)
    lower = np.floor(codes).astype(np.intp)
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    corner, sides = frames(boxes)
    group, step = np.nonzero(members)
    scale = _CELLS / sides
    x, y = (
        ((middles[step, axis] - corner[group, axis]) * scale[group, axis]).astype(np.intp).clip(0, _CELLS - 1)
        for axis in (0, 1)
    )
    cell = group * directions * _CELLS**2 + y * _CELLS + x
    counts = np.zeros(len(boxes) * directions * _CELLS**2, np.float32)
    for code, share in ((lower, 1 - (codes - lower)), (lower + 1, codes - lower)):
        np.add.at(
            counts, cell + (code % directions * _CELLS**2)[step], (share * lengths).astype(np.float32)[step]
        )
    maps = np.sqrt(counts.reshape(-1, _CELLS**2) @ _blur()).reshape(len(boxes), directions * ZONES**2)
    return np.asarray(maps / np.maximum(np.linalg.norm(maps, axis=1, keepdims=True), 1e-9), np.float32)


@cache
def _blur() -> Maps:
    offsets = (np.arange(_CELLS)[:, None] + 0.5) * ZONES / _CELLS - (np.arange(ZONES) + 0.5)
    weights = np.exp(-((offsets / _BLUR) ** 2) / 2)
    return np.kron(weights, weights).astype(np.float32)
