"""Turns the detection network's maps into lines: each connected run of spine cells becomes one."""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.layout import maps
from docsort.layout.maps import CELL, Logits
from docsort.types import Floats, Line
from recognizer.imaging.components import component_labels

Indices = NDArray[np.intp]

_ON_SPINE = -0.4  # A logit.
_ON_BRIDGE = -2.0
_MAX_BRIDGE = 8  # Cells.
_MIN_SCORE = 0.55
_MIN_AREA = 0.1  # Of a spine's cells, in square text heights. A lone digit has about 0.24.
_KNOT_STEP = 3.0  # Text heights between the points of a spine.
_STRAIGHT = 0.05  # Text heights. A spine that strays less from its chord is that chord.
_STIFFNESS = 0.12  # Square text heights. A stretch whose cells vary less along it takes the page's slope.


class Detection(NamedTuple):
    """`score` is the mean probability of the cells along the line's spine."""

    line: Line
    score: float


def trace_lines(logits: Logits, scale: tuple[float, float], min_height: float = 0) -> list[Detection]:
    """The lines of at least `min_height` map pixels, in an image that is `scale` (x, y) times as large."""
    across = _trace(logits, 0, min_height)
    down = _trace(logits.transpose(1, 0, 2), 2, min_height)
    factor = np.array(scale, np.float32)
    return [
        Detection(Line(spine[:, ::order] * factor, height * scale[0], light), score)
        for order, found in ((1, across), (-1, down))
        for spine, height, light, score in found
    ]


def _trace(logits: Logits, channel: int, min_height: float) -> list[tuple[Floats, float, bool, float]]:
    """The lines that run along the rows, from the pair of half-cell maps that starts at `channel`."""
    mask = np.empty((2 * len(logits), logits.shape[1]), np.bool_)
    for half in (0, 1):
        np.greater(logits[..., channel + half], _ON_SPINE, out=mask[half::2])
    if mask.any():
        _bridge(mask, logits, channel)
    places = np.flatnonzero(mask)
    if not len(places):
        return []
    labels = component_labels(mask, connectivity=4)
    row, column = np.divmod(places, mask.shape[1])
    cells, owner = logits[row // 2, column], labels.ravel()[places].astype(np.intp) - 1
    odds = 1 / (1 + np.exp(-cells[np.arange(len(row)), channel + row % 2]))
    weights = np.maximum(odds - 1 / (1 + np.exp(-_ON_SPINE)), 0) + 0.02
    total = np.bincount(owner, weights)

    def mean(values: Floats) -> Floats:
        return np.bincount(owner, weights * values) / total

    heights, scores, light = (
        maps.UNIT * np.exp(mean(cells[:, maps.HEIGHT])),
        mean(odds),
        mean(cells[:, maps.LIGHT]) > 0,
    )
    areas = np.bincount(owner) * (CELL * CELL / 2) / heights**2
    kept = np.flatnonzero((scores > _MIN_SCORE) & (areas > _MIN_AREA) & (heights >= min_height))
    if not len(kept):
        return []
    spines = _fit(owner, (column + 0.5) * CELL, (row + 0.5) * (CELL / 2), weights, heights)
    return [(spines[i], float(heights[i]), bool(light[i]), float(scores[i])) for i in kept.tolist()]


def _bridge(mask: NDArray[np.bool_], logits: Logits, channel: int) -> None:
    """Where touching characters also pass for a line the other way, the two directions share the probability.

    That would break the lines there, so such cells join the spine if it goes on at both sides.
    """
    closed = cv2.morphologyEx(mask.view(np.uint8), cv2.MORPH_CLOSE, np.ones((1, _MAX_BRIDGE + 1), np.uint8))
    row, column = np.divmod(np.flatnonzero(closed > mask), mask.shape[1])
    cells = logits[row // 2, column]
    own, crosswise = (
        cells[np.arange(len(row)), channel + row % 2],
        cells[:, 2 - channel : 4 - channel].max(axis=1),
    )
    shared = (own > _ON_BRIDGE) & (crosswise > _ON_BRIDGE)
    mask[row[shared], column[shared]] = True


def _fit(owner: Indices, x: Floats, y: Floats, weights: Floats, heights: Floats) -> list[Floats]:
    """The spine of each run of cells, by local linear regression at evenly spaced knots."""
    left, right = np.full(len(heights), np.inf), np.zeros(len(heights))
    np.minimum.at(left, owner, x - CELL / 2)
    np.maximum.at(right, owner, x + CELL / 2)
    counts = 1 + np.maximum(np.rint((right - left) / heights / _KNOT_STEP), 1).astype(np.intp)
    firsts, steps = np.cumsum(counts) - counts, (right - left) / (counts - 1)
    line_of_knot = np.repeat(np.arange(len(counts)), counts)
    knots = left[line_of_knot] + (np.arange(counts.sum()) - firsts[line_of_knot]) * steps[line_of_knot]

    # Each cell informs the knots on either side of it, the nearer one more.
    share, before = np.modf((x - left[owner]) / steps[owner])
    knot = np.concatenate([before, before + 1]).astype(np.intp) + np.tile(firsts[owner], 2)
    pull = np.concatenate([1.15 - share, 0.15 + share]) * np.tile(weights, 2)
    slope, level = _regress(knot, np.tile(x, 2) - knots[knot], np.tile(y, 2), pull, heights[line_of_knot])

    # Most lines are straight, and a straight line is quicker to cut out.
    offset = knots - ((left + right) / 2)[line_of_knot]
    slope, middle = _regress(line_of_knot, offset, level, np.ones(len(knots)), np.zeros(len(counts)))
    chord = middle[line_of_knot] + slope[line_of_knot] * offset
    straight = np.maximum.reduceat(np.abs(level - chord), firsts) < _STRAIGHT * heights
    points = np.column_stack([knots, np.where(straight[line_of_knot], chord, level)]).astype(np.float32)
    return [
        points[first : first + count : count - 1 if is_straight else 1]
        for first, count, is_straight in zip(firsts.tolist(), counts.tolist(), straight.tolist(), strict=True)
    ]


def _regress(group: Indices, x: Floats, y: Floats, weights: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Each group's slope, and its y where x is 0. Groups that are short for their text lean to the usual slope."""
    total = np.bincount(group, weights, len(heights)) + 1e-9
    mean_x, mean_y, mean_xx, mean_xy = (
        np.bincount(group, weights * values, len(heights)) / total for values in (x, y, x * x, x * y)
    )
    variance, covariance = mean_xx - mean_x**2, mean_xy - mean_x * mean_y
    usual = (total * covariance).sum() / ((total * variance).sum() + 1e-9)
    stiffness = _STIFFNESS * heights**2 + 1e-6
    slope = (covariance + stiffness * usual) / (variance + stiffness)
    return slope, mean_y - slope * mean_x
