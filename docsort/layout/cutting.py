"""Cuts a line out of its page: straight, of a fixed height, dark on white."""

import math
from bisect import bisect_left
from itertools import accumulate, pairwise

import cv2
import numpy as np

from docsort.types import Floats, Gray, Line

Size = tuple[int, int]

NORMAL_HEIGHT = 64
_MIN_CONTRAST = 24  # Grey levels; anything fainter is paper grain and must not be stretched into ink.
_DARKEST_TINT = 110
_MAX_SIDE = 32_000  # OpenCV's remap holds coordinates in 16 bits.


def cut_line(gray: Gray, line: Line, height: int = NORMAL_HEIGHT, margin: float = 0.15) -> Gray:
    """The line as a strip `height` pixels high, with `margin` text heights of paper on every side.

    A line that runs down comes out turned anticlockwise, its first character on the left (Ding, 2.3).
    """
    strip = straighten(gray, line, height, line.height * (1 + 2 * margin) / height, margin * line.height)
    return whiten(strip)


def straighten(gray: Gray, line: Line, height: int, step: float, lead: float) -> Gray:
    """The page along a line's spine, `height` pixels high, and inverted if the line is light on dark.

    A pixel of the strip covers `step` pixels of the page. It starts `lead` page pixels before the line, and
    ends as far after it.
    """
    oversampling = min(max(1, math.ceil(step - 0.3)), 8)
    width = min(max(1, round((line.length + 2 * lead) / step)), _MAX_SIDE // oversampling)
    sample = _along_chord if len(line.spine) == 2 else _along_curve
    smoothing = cv2.INTER_CUBIC if step < 0.7 else cv2.INTER_LINEAR
    size = width * oversampling, height * oversampling
    strip = sample(gray, line.spine, size, step / oversampling, lead, smoothing)
    if oversampling > 1:
        strip = np.asarray(cv2.resize(strip, (width, height), interpolation=cv2.INTER_AREA))
    return ~strip if line.light_on_dark else strip


def _along_chord(gray: Gray, spine: Floats, size: Size, step: float, lead: float, smoothing: int) -> Gray:
    (x, y), (end_x, end_y) = spine.tolist()
    length = max(math.hypot(end_x - x, end_y - y), 1e-3)
    cos, sin = (end_x - x) / length, (end_y - y) / length
    along, across = step / 2 - lead, step * (1 - size[1]) / 2
    # Spine coordinates measure from a pixel's corner, OpenCV's from its centre.
    x, y = x - 0.5 + along * cos - across * sin, y - 0.5 + along * sin + across * cos
    reach = step * size[1] + lead
    source, left, top = _window(gray, min(x, end_x) - reach, min(y, end_y) - reach)
    matrix = np.array([[step * cos, -step * sin, x - left], [step * sin, step * cos, y - top]])
    flags = smoothing | cv2.WARP_INVERSE_MAP
    return np.asarray(cv2.warpAffine(source, matrix, size, flags=flags, borderMode=cv2.BORDER_REPLICATE))


def _along_curve(gray: Gray, spine: Floats, size: Size, step: float, lead: float, smoothing: int) -> Gray:
    along = (np.arange(size[0], dtype=np.float32) + 0.5) * step
    across = (np.arange(size[1], dtype=np.float32) + 0.5 - size[1] / 2) * step
    centres, tangents = _follow(spine, along - lead)
    x = (centres[:, 0] - 0.5) - np.outer(across, tangents[:, 1])
    y = (centres[:, 1] - 0.5) + np.outer(across, tangents[:, 0])
    source, left, top = _window(gray, x[[0, -1]].min(), y[[0, -1]].min())
    return np.asarray(cv2.remap(source, x - left, y - top, smoothing, borderMode=cv2.BORDER_REPLICATE))


def _window(gray: Gray, x: float, y: float) -> tuple[Gray, int, int]:
    """As much of the page as OpenCV can address, from a little before a point; and where that starts."""
    left, top = min(max(0, int(x) - 2), gray.shape[1] - 1), min(max(0, int(y) - 2), len(gray) - 1)
    return gray[top : top + _MAX_SIDE, left : left + _MAX_SIDE], left, top


def whiten(strip: Gray) -> Gray:
    """Make a strip's paper white, shadows included, and its ink black."""
    reach = np.ones((1, len(strip) // 2 | 1), np.uint8)
    paper = cv2.morphologyEx(strip.max(axis=0, keepdims=True), cv2.MORPH_CLOSE, reach)
    paper = cv2.blur(paper, (reach.size, 1))
    darkness = cv2.bitwise_not(cv2.divide(strip, cv2.repeat(np.maximum(paper, 1), len(strip), 1), scale=255))
    middle = darkness[len(strip) // 5 : len(strip) - len(strip) // 5].max(axis=0)
    ink = max(int(np.sort(middle)[int(0.9 * (middle.size - 1))]), _MIN_CONTRAST)
    return ~np.asarray(cv2.convertScaleAbs(darkness, alpha=255 / ink), np.uint8)


def without_tints(strip: Gray) -> Gray:
    """As `whiten`, and also without a watermark or a marker's band: whatever is pale and broader than a stroke."""
    white = whiten(strip)
    tints = cv2.morphologyEx(white, cv2.MORPH_CLOSE, np.ones((len(strip) // 6 | 1,) * 2, np.uint8))
    return np.asarray(cv2.divide(white, np.maximum(tints, _DARKEST_TINT), scale=255), np.uint8)


def part_of(line: Line, start: float, stop: float) -> Line:
    """The stretch of a line between two distances along it."""
    distances = np.linspace(start, stop, 2 + int((stop - start) / (3 * line.height)), dtype=np.float32)
    return Line(points_along(line, distances), line.height, line.light_on_dark)


def chord(line: Line, place: int, count: int) -> Line:
    """One of a line's `count` pieces of equal length: straight, and as near as can be to its stretch of the spine."""
    # For so few points, complex numbers are several times faster than NumPy.
    spine = [complex(x, y) for x, y in line.spine.tolist()]
    reached = list(accumulate((abs(end - start) for start, end in pairwise(spine)), initial=0.0))

    def point(share: float) -> complex:
        distance = reached[-1] * (place + share) / count
        at = bisect_left(reached, distance, 1, len(spine) - 1) - 1
        step = spine[at + 1] - spine[at]
        return spine[at] + step * (distance - reached[at]) / max(abs(step), 1e-3)

    start, end = point(0), point(1)
    offset = 2 / 3 * (point(0.5) - (start + end) / 2)  # The mean offset of an arc from its chord.
    ends = np.array([start + offset, end + offset], np.complex64).view(np.float32).reshape(2, 2)
    return Line(ends, line.height, line.light_on_dark)


def points_along(line: Line, distances: Floats) -> Floats:
    return _follow(line.spine, distances)[0]


def _follow(spine: Floats, distances: Floats) -> tuple[Floats, Floats]:
    """The points at given distances along a spine, which goes straight on past its ends, and its direction."""
    steps = spine[1:] - spine[:-1]
    lengths = np.maximum(np.hypot(steps[:, 0], steps[:, 1]), 1e-3)
    starts = np.cumsum(lengths) - lengths
    segment = np.maximum(np.searchsorted(starts, distances) - 1, 0)
    tangents = (steps / lengths[:, None])[segment]
    return spine[segment] + tangents * (distances - starts[segment])[:, None], tangents
