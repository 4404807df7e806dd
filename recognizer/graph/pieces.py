"""Cutting a line of text into upright pieces, each of which lies within one syllable."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.imaging.components import connected_components
from recognizer.imaging.thresholding import binarize, dark_on_light
from recognizer.types import Gray, Mask

MAX_HEIGHT = 160
"""Pixels: a taller strip is scaled down first."""
MIN_HEIGHT = 6
SLOPES = np.linspace(-0.06, 0.06, 25)
SHARPEN, SHARPEN_RADIUS = 1.0, 0.04
# These are shares of the text's height.
RULE_LENGTH = 2.5
SPECK = 0.08
WIDEST = 1.2
"""No syllable is wider, so a wider piece holds several that touch."""
NARROWEST_CUT = 0.25
VALLEY = 0.03
VALLEY_PULL = 0.1
"""How much a cut prefers a column with more ink `VALLEY` to either side of it."""


@dataclass(frozen=True, eq=False)
class Strip:
    """A level line with only its own ink. `pieces` are (left, right) columns, right exclusive.

    `top` and `height` are those of the text, and `scale` is the strip's width over that of the image.
    """

    gray: Gray
    ink: Mask
    top: int
    height: int
    scale: float
    pieces: list[tuple[int, int]]


def cut_into_pieces(gray: Gray) -> Strip | None:
    """None when there is no text."""
    gray = dark_on_light(gray)
    scale = min(1.0, MAX_HEIGHT / gray.shape[0])
    if scale < 1:
        size = max(1, round(gray.shape[1] * scale)), MAX_HEIGHT
        gray = np.asarray(cv2.resize(gray, size, interpolation=cv2.INTER_AREA), np.uint8)
    gray = _sharpened(_levelled(_on_white(gray)))
    marks = binarize(gray)
    ink = marks & ~_rules(marks)
    if not ink.any():
        return None
    top, height = _text_rows(ink)
    ink = _own_ink(ink, top, height)
    if height < MIN_HEIGHT or not ink.any():
        return None
    columns = ink.sum(axis=0)
    pieces = [piece for run in _runs(columns > 0) for piece in _narrowed(columns, *run, height)]
    return Strip(np.where(marks & ~ink, 255, gray).astype(np.uint8), ink, top, height, scale, pieces)


def _on_white(gray: Gray) -> Gray:
    """Divide by the ground, which shadows and tinted paper make uneven."""
    side = max(3, gray.shape[0])
    ground = cv2.morphologyEx(gray, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    return np.asarray(cv2.divide(gray, np.maximum(ground, 1), scale=255), np.uint8)


def _sharpened(gray: Gray) -> Gray:
    """Unsharp masking, which opens the counters that blur has nearly filled."""
    blurred = cv2.GaussianBlur(gray, (0, 0), SHARPEN_RADIUS * gray.shape[0])
    return np.asarray(cv2.addWeighted(gray, 1 + SHARPEN, blurred, -SHARPEN, 0), np.uint8)


def _levelled(gray: Gray) -> Gray:
    """Shear the columns up or down by the slope that gathers the ink into the fewest rows."""
    ys, xs = np.nonzero(binarize(gray))
    height, width = gray.shape
    if not len(ys) or np.ptp(xs) < 4 * np.ptp(ys):
        return gray

    def sharpness(slope: float) -> float:
        rows = np.rint(ys - slope * xs).astype(np.intp)
        return float((np.bincount(rows - rows.min()).astype(float) ** 2).sum())

    slope = float(max(sorted(SLOPES * min(1, 16 * height / width), key=abs), key=sharpness))
    shear = np.array([[1, 0, 0], [-slope, 1, max(0, slope * width)]])
    size = width, height + round(abs(slope) * width)
    return np.asarray(cv2.warpAffine(gray, shear, size, flags=cv2.INTER_CUBIC, borderValue=(255,)), np.uint8)


def _rules(ink: Mask) -> Mask:
    """Underlines and the rules of tables."""
    bar = np.ones((1, round(RULE_LENGTH * ink.shape[0]) | 1), np.uint8)
    long = cv2.morphologyEx(ink.astype(np.uint8), cv2.MORPH_OPEN, bar, borderValue=(0,))
    # The bars of neighbouring syllables can touch too, but they run through the middle of the text.
    above = np.cumsum(ink.sum(axis=1) - long.sum(axis=1).astype(np.intp))
    long[(above > 0.1 * above[-1]) & (above < 0.9 * above[-1])] = 0
    return np.asarray(cv2.dilate(long, np.ones((3, 1), np.uint8)), bool)


def _text_rows(ink: Mask) -> tuple[int, int]:
    """The first row and the height of the band that holds the most ink."""
    rows = ink.sum(axis=1)
    busy = rows > 0.12 * np.median(rows[rows > 0])
    bands = _runs(busy)
    top, bottom = max(bands, key=lambda band: rows[band[0] : band[1]].sum())
    # A word such as 응용 has blank rows within it.
    for start, end in sorted(bands, key=lambda band: abs(band[0] - top)):
        apart = max(start - bottom, top - end)
        if apart < 0.25 * max(bottom - top, len(rows) / 2) and rows[start:end].sum() > 0.08 * rows.sum():
            top, bottom = min(top, start), max(bottom, end)
    return top, bottom - top


def _own_ink(ink: Mask, top: int, height: int) -> Mask:
    """Without specks, and without what reaches in from the lines above and below."""
    labels, boxes, _, centres = connected_components(ink)
    keep = np.abs(centres[:, 1] - top - height / 2) < 0.65 * height
    keep &= boxes[:, 2:].max(axis=1) >= SPECK * height
    keep[0] = False
    return np.asarray(keep[labels], bool)


def _runs(flags: Mask) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _narrowed(columns: NDArray[np.intp], left: int, right: int, height: int) -> list[tuple[int, int]]:
    """A run of inked columns, cut at its thinnest places if it is too wide for one syllable."""
    if right - left <= WIDEST * height * 0.9:
        return [(left, right)]
    clearance = max(1, round(NARROWEST_CUT * height))
    cuts, free = [left, right], np.ones(right - left, bool)
    free[:clearance] = free[-clearance:] = False
    own, step = columns[left:right], max(1, round(VALLEY * height))
    # A bar is equally thin all along, and the next syllable begins where the ink rises again.
    beside = np.roll(own, step) + np.roll(own, -step)
    for column in np.argsort(own - VALLEY_PULL * (beside - 2 * own), kind="stable").tolist():
        if free[column]:
            cuts.append(left + column)
            free[max(0, column - clearance) : column + clearance] = False
    return list(pairwise(sorted(cuts)))
