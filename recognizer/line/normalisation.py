"""Turns a loose picture of one line into the networks' input: straight, evenly lit and of one text height."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.imaging.components import connected_components
from recognizer.line.strips import HEIGHT, MARGIN, STRIDE, TEXT_HEIGHT, Floats
from recognizer.types import Gray

MAX_ASPECT = 180
"""The longest picture, in heights, that is sure to stay within the 16-bit coordinates of OpenCV's remap."""

_WORKING_HEIGHT = 56  # Taller pictures are shrunk to this before anything is measured.
_MIN_WORKING_HEIGHT = 28
_MIN_CONTRAST = 0.05  # As a share of the paper's brightness.
_INK_LEVEL = 0.35
_MIN_TEXT_SHARE = 0.15  # Of the picture's height.
_RULE_LENGTH = 2.5  # In picture heights; no stroke of a character is this long.
_BLOCKS_PER_BEND = 6  # The centre line gains one polynomial degree for this many characters.
_MAX_DEGREE = 5
_LOOSE_CROP = 0.45  # Text lower than this share of its picture is cropped and measured again.


@dataclass(frozen=True, eq=False)
class Strip:
    """A normalised line: `ink` is HEIGHT pixels high, 0 for paper and about 1 for ink."""

    ink: Floats
    origin: float
    scale: float

    def to_source(self, x: float) -> float:
        """The column of the original picture that a column of the strip came from."""
        return self.origin + x / self.scale


def normalise(gray: Gray, min_height: float = 0) -> Strip | None:
    """The line in `gray`, dark on light or light on dark; None when there is no ink.

    `min_height`, in pixels of `gray`, keeps a lone dash or dot from being blown up to the size of a syllable.
    """
    return _normalise(_dark_on_light(gray), min_height, may_crop=True)


def _normalise(gray: Gray, min_height: float, may_crop: bool) -> Strip | None:
    height = min(max(len(gray), _MIN_WORKING_HEIGHT), _WORKING_HEIGHT)
    width = max(round(gray.shape[1] * height / len(gray)), 1)
    zoom = width / gray.shape[1]
    method = cv2.INTER_AREA if height < len(gray) else cv2.INTER_CUBIC
    ink = _ink(np.asarray(cv2.resize(gray, (width, height), interpolation=method), np.uint8))
    if ink is None:
        return None
    text = _text_mask(ink)
    columns, rows = np.flatnonzero(text.any(axis=0)), np.flatnonzero(text.any(axis=1))
    if not len(columns):
        return None
    extent = rows[-1] + 1 - rows[0]
    if may_crop and extent < _LOOSE_CROP * height and len(gray) > _WORKING_HEIGHT:
        room = max(extent / 3, min_height * zoom / 2, 2)
        top, bottom = (np.array([rows[0] - room, rows[-1] + 1 + room]) * len(gray) / height).astype(int)
        top, bottom = max(top, 0), min(bottom, len(gray))
        if gray.shape[1] <= MAX_ASPECT * (bottom - top):
            return _normalise(gray[top:bottom], min_height, may_crop=False)

    left, right = int(columns[0]), int(columns[-1]) + 1
    centre, size = _band(text[:, left:right], max(int(0.9 * extent), height // 3))
    scale = TEXT_HEIGHT / max(size, min_height * zoom, _MIN_TEXT_SHARE * height)
    length = -(-round((right - left) * scale + 2 * MARGIN) // STRIDE) * STRIDE
    origin = left - MARGIN / scale
    xs = origin + (np.arange(length, dtype=np.float32) + 0.5) / scale
    middle = np.polyval(centre, np.clip((xs - left) / (right - left), 0, 1)).astype(np.float32)
    ys = middle + (np.arange(HEIGHT, dtype=np.float32)[:, None] + 0.5 - HEIGHT / 2) / scale
    if scale < 0.8:  # Hairlines would fall between the samples.
        ink = np.asarray(cv2.GaussianBlur(ink, (3, 3), 0.36 / scale), np.float32)
    strip = cv2.remap(ink, np.tile(xs - 0.5, (HEIGHT, 1)), ys - 0.5, cv2.INTER_LINEAR)
    return Strip(np.asarray(strip, np.float32), origin / zoom, scale * zoom)


def _dark_on_light(gray: Gray) -> Gray:
    """Paper is the larger part of the picture and of its rim. Pieces vote, since the light may vary."""
    step = max(len(gray) // 24, 1)
    sample = gray[::step, ::step].astype(np.float32)
    starts = np.arange(0, sample.shape[1], 2 * len(sample))
    darkest, lightest = (f.reduceat(f.reduce(sample), starts) for f in (np.minimum, np.maximum))
    counts = np.diff(starts, append=sample.shape[1])
    typical = np.add.reduceat(0.7 * sample.mean(axis=0) + 0.15 * (sample[0] + sample[-1]), starts) / counts
    return gray if ((2 * typical - darkest - lightest) * counts).sum() >= 0 else 255 - gray


def _ink(gray: Gray) -> Floats | None:
    """How much darker each pixel is than the paper around it, relative to the darkest ink nearby."""
    height = len(gray)
    reach = height // 2 | 1
    closed = cv2.morphologyEx(cv2.blur(gray, (3, 3)), cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8))
    paper = closed.astype(np.float32)
    ink = (paper - gray) / (paper + 8)
    peaks = ink.max(axis=0, keepdims=True)
    if peaks.max() < _MIN_CONTRAST:
        return None
    nearby = cv2.blur(cv2.dilate(peaks, np.ones((1, height | 1), np.uint8)), (height | 1, 1))
    return np.asarray(np.clip(ink / np.maximum(nearby, 0.45 * peaks.max()), 0, 1), np.float32)


def _text_mask(ink: Floats) -> NDArray[np.bool_]:
    """The ink without rules, specks and pieces of the lines above and below."""
    height, width = ink.shape
    mask = (ink > _INK_LEVEL).astype(np.uint8)
    bar = np.ones((1, int(_RULE_LENGTH * height) | 1), np.uint8)
    rules = cv2.erode(mask, bar, borderType=cv2.BORDER_CONSTANT, borderValue=0)
    rules[int(0.3 * height) : int(0.7 * height)] = 0  # Here it is a row of characters that ran together.
    if rules.any():
        mask[cv2.dilate(rules, np.ones((3, bar.size + 4), np.uint8)) > 0] = 0
    components = connected_components(mask)
    (_, top, wide, high), area = components.boxes.T, components.areas
    bottom = top + high
    intruder = ((top == 0) & (bottom < 0.25 * height)) | ((bottom == height) & (top > 0.75 * height))
    underline = (wide > 1.5 * height) & (area < 0.12 * height * wide) & (top > 0.55 * height)
    upright_rule = (high == height) & (wide < 0.15 * height) & (width > height)
    keep = ~(intruder | underline | upright_rule) & (area > height * height / 600)
    keep[0] = False
    return components.where(keep)


def _band(text: NDArray[np.bool_], block: int) -> tuple[NDArray[np.float64], float]:
    """The text's height, and its centre line as a polynomial over 0 to 1, from blocks a character wide."""
    height, width = text.shape
    count = max(round(width / block), 1)
    starts = np.arange(count) * width // count
    rows = np.logical_or.reduceat(text, starts, axis=1)
    inked = rows.any(axis=0)
    top, bottom = rows.argmax(axis=0)[inked], height - rows[::-1].argmax(axis=0)[inked]
    places, middles, sizes = ((np.arange(count) + 0.5) / count)[inked], (top + bottom) / 2, bottom - top
    typical = np.sort(sizes)[int(0.7 * len(sizes))]
    full = np.abs(sizes - typical) <= 0.17 * typical
    degree = min((int(full.sum()) + 2) // _BLOCKS_PER_BEND, _MAX_DEGREE)
    # Blocks of small letters still hold the curve in place where there is nothing better.
    weights = np.where(full, 1, 0.3 * np.minimum(sizes / typical, 1) ** 2)
    powers = np.vander(places, degree + 1) * weights[:, None]
    centre = np.linalg.lstsq(powers, middles * weights)[0]
    return np.asarray(centre, np.float64), float(sizes[full].mean())
