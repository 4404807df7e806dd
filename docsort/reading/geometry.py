"""The boxes and angles of lines on a page that may be turned."""

import math
from collections.abc import Sequence

import numpy as np

from docsort.layout import points_along
from docsort.types import Box, Direction, Line

_PLACES = np.linspace([1, 0], [0, 1], 5).T  # Weights of its two ends that give five points along a stretch.


def boxes(line: Line, spans: Sequence[tuple[float, float]], zoom: float, size: tuple[int, int]) -> list[Box]:
    """The bounds of stretches of a line, given as distances along it, on a page `zoom` times as large."""
    spine, distances = line.spine, np.array(spans)
    if len(spine) == 2:
        forwards = (spine[1] - spine[0]) / max(line.length, 1e-3)
        points = spine[0] + distances[..., None] * forwards
    else:
        forwards = (spine[-1] - spine[0]) / line.length
        points = points_along(line, (distances @ _PLACES).ravel()).reshape(len(spans), -1, 2)
    pad, (width, height) = np.abs(forwards[::-1]) * (line.height / 2), size
    firsts, lasts = (points.min(axis=1) - pad) * zoom, (points.max(axis=1) + pad) * zoom
    found = []
    for (x, y), (right, bottom) in zip(firsts.tolist(), lasts.tolist(), strict=True):
        left, top = min(max(int(x), 0), width - 1), min(max(int(y), 0), height - 1)
        found.append(
            Box(
                left,
                top,
                min(max(math.ceil(right), left + 1), width),
                min(max(math.ceil(bottom), top + 1), height),
            )
        )
    return found


def angle(line: Line, direction: Direction) -> float:
    """Degrees by which a line's characters are turned anticlockwise."""
    dx, dy = (line.spine[-1] - line.spine[0]).tolist()
    stacked = 90 if direction is Direction.VERTICAL else 0
    return round((stacked - math.degrees(math.atan2(dy, dx))) % 360, 1) % 360
