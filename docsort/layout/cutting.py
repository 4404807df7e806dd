"""Cuts a line out of its page: straight, of a fixed height, dark on white."""

import math

import cv2
import numpy as np

from docsort.types import Floats, Gray, Line

NORMAL_HEIGHT = 64
_MIN_CONTRAST = 24  # Grey levels; anything fainter is paper grain and must not be stretched into ink.
_MAX_SIDE = 32_000  # OpenCV's remap holds coordinates in 16 bits.


def cut_line(gray: Gray, line: Line, height: int = NORMAL_HEIGHT, margin: float = 0.15) -> Gray:
    """The line as a strip `height` pixels high, with `margin` text heights of paper on every side.

    A line that runs down comes out turned anticlockwise, its first character on the left (Ding, 2.3).
    """
    step = line.height * (1 + 2 * margin) / height
    oversampling = min(max(1, math.ceil(step - 0.3)), 8)
    width = min(max(1, round((line.length + 2 * margin * line.height) / step)), _MAX_SIDE // oversampling)
    along = (np.arange(width * oversampling, dtype=np.float32) + 0.5) * (step / oversampling)
    across = (np.arange(height * oversampling, dtype=np.float32) + 0.5) / oversampling - height / 2
    centres, tangents = _follow(line.spine, along - margin * line.height)
    # Spine coordinates measure from a pixel's corner, remap's from its centre.
    x = (centres[:, 0] - 0.5) - np.outer(across * step, tangents[:, 1])
    y = (centres[:, 1] - 0.5) + np.outer(across * step, tangents[:, 0])
    left, top = (max(0, int(axis[[0, -1]].min()) - 2) for axis in (x, y))
    source = gray[min(top, gray.shape[0] - 1) :, min(left, gray.shape[1] - 1) :][:_MAX_SIDE, :_MAX_SIDE]
    smoothing = cv2.INTER_CUBIC if step < 0.7 else cv2.INTER_LINEAR
    strip = cv2.remap(source, x - left, y - top, smoothing, borderMode=cv2.BORDER_REPLICATE)
    if oversampling > 1:
        strip = cv2.resize(strip, (width, height), interpolation=cv2.INTER_AREA)
    return whiten(np.asarray(255 - strip if line.light_on_dark else strip, np.uint8))


def whiten(strip: Gray) -> Gray:
    """Make a strip's paper white, shadows included, and its ink black."""
    reach = np.ones((1, len(strip) // 2 | 1), np.uint8)
    paper = cv2.morphologyEx(strip.max(axis=0, keepdims=True), cv2.MORPH_CLOSE, reach)
    paper = cv2.blur(paper, (reach.size, 1))
    darkness = 255 - cv2.divide(strip, cv2.repeat(np.maximum(paper, 1), len(strip), 1), scale=255)
    middle = darkness[len(strip) // 5 : len(strip) - len(strip) // 5].max(axis=0)
    ink = max(int(np.sort(middle)[int(0.9 * (middle.size - 1))]), _MIN_CONTRAST)
    return np.asarray(255 - cv2.convertScaleAbs(darkness, alpha=255 / ink), np.uint8)


def part_of(line: Line, start: float, stop: float) -> Line:
    """The stretch of a line between two distances along it."""
    distances = np.linspace(start, stop, 2 + int((stop - start) / (3 * line.height)), dtype=np.float32)
    return Line(points_along(line, distances), line.height, line.light_on_dark)


def points_along(line: Line, distances: Floats) -> Floats:
    return _follow(line.spine, distances)[0]


def _follow(spine: Floats, distances: Floats) -> tuple[Floats, Floats]:
    """The points at given distances along a spine, which goes straight on past its ends, and its direction."""
    steps = np.diff(spine, axis=0)
    lengths = np.maximum(np.hypot(steps[:, 0], steps[:, 1]), 1e-3)
    starts = np.cumsum(lengths) - lengths
    segment = np.maximum(np.searchsorted(starts, distances) - 1, 0)
    tangents = (steps / lengths[:, None])[segment]
    return spine[segment] + tangents * (distances - starts[segment])[:, None], tangents
