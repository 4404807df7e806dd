"""Cuts a strip from a canvas as the line detector would, and keeps track of its characters."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from datasets.line.canvas import SIDE, Placed
from datasets.render.damage import swell
from recognizer.line.strips import HEIGHT, TEXT_HEIGHT, Floats
from recognizer.types import Gray

ROWS = 44
"""A line is worn at this height, which is about the canvas's scale, and then shrunk to a strip."""
ZOOM = ROWS / HEIGHT

Wear = Callable[[Floats, Sequence[float]], Gray]
"""Clean ink, and the columns of the gaps between its words -> a scan of it, of any size."""

_OFFSETS = np.arange(ROWS, dtype=np.float32)[:, None] - (ROWS - 1) / 2


class Line(NamedTuple):
    """A strip, and its characters placed in its columns."""

    strip: Gray
    placed: list[Placed]


def cut_strip(
    ink: Gray,
    placed: Sequence[Placed],
    random: Random,
    *,
    band: tuple[float, float],
    stretch: float,
    warp: float,
    wear: Wear,
) -> Line:
    """`band` is the middle and the height of the canvas's rows that fill the strip's TEXT_HEIGHT.

    Warping within a character, by up to `warp` pixels, stands in for the typefaces and hands that we lack.
    """
    scale = stretch * TEXT_HEIGHT / band[1]
    before, after = (min(random.uniform(4, 20) / scale, SIDE) for _ in range(2))
    span = SIDE - before, ink.shape[1] - SIDE + after
    width = max(round((span[1] - span[0]) * scale * ZOOM), 8)
    cut, columns = _warped(ink, random, span, band, width, warp)
    edges = np.interp([(p.left - 0.5, p.right - 0.5) for p in placed], columns, np.arange(width) + 0.5)
    scan = wear(cut, [(edges[i - 1, 1] + edges[i, 0]) / 2 for i, p in enumerate(placed) if p.after_space])
    method = random.choice([cv2.INTER_LINEAR, cv2.INTER_AREA if len(scan) > ROWS else cv2.INTER_CUBIC])
    strip = np.asarray(cv2.resize(scan, (round(width / ZOOM), HEIGHT), interpolation=method), np.uint8)
    spans = (edges * strip.shape[1] / width).tolist()
    return Line(strip, [p._replace(left=a, right=b) for p, (a, b) in zip(placed, spans, strict=True)])


def zoom_for(text_height: float) -> float:
    """Scanned pixels for each worn one, on a page where TEXT_HEIGHT rows of the strip cover `text_height`."""
    return text_height / TEXT_HEIGHT / ZOOM


def _warped(
    ink: Gray, random: Random, span: tuple[float, float], band: tuple[float, float], width: int, warp: float
) -> tuple[Floats, Floats]:
    """The columns `span` of a canvas, ROWS by `width` pixels; and the canvas's column for each of its own."""
    (start, end), (middle, height) = span, band
    if end - start > 1.35 * width:  # Condensed faces keep the thickness of their stems.
        kernel = np.ones((1, random.choice([1, 2, 2, 3])), np.uint8)
        ink = np.asarray(cv2.blur(cv2.dilate(ink, kernel), (3, 1)), np.uint8)
    along = (np.arange(width, dtype=np.float32) + 0.5) / width
    if random.random() < 0.1:  # The page curves away, towards its binding or round a bottle.
        pace = 1 + random.uniform(0, 0.9) * along[:: random.choice([1, -1])] ** 4
        along = np.cumsum(pace) / pace.sum()
    columns = start - 0.5 + (end - start) * along + swell(random, 1, width, 11)[0] * random.uniform(0, 0.9)
    slant = (
        random.uniform(0.12, 0.3) if random.random() < 0.04 else random.gauss(0, random.choice([0.01, 0.06]))
    )
    xs = columns + slant * _OFFSETS
    if warp > 1:
        xs += swell(random, ROWS, width, 13) * random.uniform(0, warp)
    drift = swell(random, 1, width, 170) * random.uniform(0, 1.6 * warp)
    ys = swell(random, ROWS, width, 14) * random.uniform(0, warp)
    ys += middle - 0.5 + drift
    ys += _OFFSETS * (height / TEXT_HEIGHT / ZOOM)
    warped = cv2.remap(ink, xs, ys, cv2.INTER_LINEAR)
    return warped.astype(np.float32) * np.float32(1 / 255), np.maximum.accumulate(columns)
