"""From any grey picture to bright ink on a black ground, whatever its polarity, lighting and noise."""

import cv2
import numpy as np

from recognizer.imaging.components import connected_components
from recognizer.types import Gray

MIN_CONTRAST = 24
"""Grey levels between ink and ground below which a picture is empty."""
NOISE_MARGIN = 7
"""Ink must also stand this many times the ground's own noise above it."""
SOLID = 80
"""Ink, from 0 to 255, that counts as a mark."""
AMBIGUOUS_SHARE = 0.3
"""When the rarer tone covers more than this, as in a tight crop of bold type, either may be the ink."""
WHITE = 250
PAPER_COVER = 0.9
"""What is not WHITE may be a crop of paper when it fills this much of its bounding box."""
GROUND_SIDE = 24
SPECK_SHARE = 0.015
SPECK_REACH = 0.12
"""A component under SPECK_SHARE of the ink is dirt when it is this far, in syllables, from the larger ones."""
PEPPERED = 25
"""From this many components up, the smallest are noise wherever they lie."""


def inks(gray: Gray) -> list[Gray]:
    """The picture's ink under each polarity that is plausible, likeliest first; none if it is empty."""
    gray = _without_padding(gray)
    middle = int(sum(cv2.minMaxLoc(gray)[:2])) // 2
    light_share = np.count_nonzero(gray > middle) / gray.size
    likeliest = gray if light_share >= 0.5 else ~gray
    plausible = (
        [likeliest, ~likeliest] if min(light_share, 1 - light_share) > AMBIGUOUS_SHARE else [likeliest]
    )
    return [ink for ink in map(_ink, plausible) if ink is not None]


def _without_padding(gray: Gray) -> Gray:
    """A crop of grey paper that was padded with white gets the paper's tone, or the paper would pass for ink."""
    toned = cv2.threshold(gray, WHITE, 1, cv2.THRESH_BINARY_INV)[1]
    left, top, width, height = cv2.boundingRect(toned)
    if not 0 < width * height < gray.size or cv2.countNonZero(toned) < PAPER_COVER * width * height:
        return gray
    darkest, median, paper = np.percentile(gray[top : top + height, left : left + width], (0, 50, 75))
    # A lone bar fills its box too, but is dark throughout.
    if median - darkest < max(MIN_CONTRAST, 255 - median):
        return gray
    return np.minimum(gray, np.uint8(paper))


def _ink(dark_on_light: Gray) -> Gray | None:
    ink = ~dark_on_light
    low, ground = _ground_levels(ink)
    if ground > low or cv2.mean(marks(ink))[0] > AMBIGUOUS_SHARE:  # Clean, even paper is spared this.
        ink = np.asarray(cv2.subtract(_ground(dark_on_light), dark_on_light), np.uint8)
        low, ground = _ground_levels(ink)
    noise, peak = ground - low, cv2.minMaxLoc(ink)[1]
    if peak - ground < max(MIN_CONTRAST, NOISE_MARGIN * noise):
        return None
    floor = ground + 2 * noise
    scale = 255 / (peak - floor)
    return np.asarray(cv2.addWeighted(ink, scale, ink, 0, -floor * scale), np.uint8)


def _ground_levels(ink: Gray) -> list[int]:
    """The lowest quarter is ground even in a tight crop. These two levels in it are about its noise apart."""
    counts = cv2.calcHist([ink], [0], None, [256], [0, 256]).cumsum()
    levels: list[int] = counts.searchsorted((0.04 * ink.size, 0.25 * ink.size)).tolist()
    return levels


def _ground(gray: Gray) -> Gray:
    """The paper's tone at each pixel: a closing, on a coarse copy, wider than any stroke."""
    height, width = gray.shape
    step = max(1, min(height, width) // GROUND_SIDE)
    reach = GROUND_SIDE // 3
    coarse = cv2.dilate(gray, np.ones((step, step), np.uint8))[step // 2 :: step, step // 2 :: step]
    padded = cv2.copyMakeBorder(coarse, reach, reach, reach, reach, cv2.BORDER_REFLECT)
    closed = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((2 * reach + 1,) * 2, np.uint8))
    return np.asarray(cv2.resize(closed[reach:-reach, reach:-reach], (width, height)), np.uint8)


def marks(ink: Gray) -> Gray:
    """1 where the ink is solid, else 0."""
    return np.asarray(cv2.threshold(ink, SOLID, 1, cv2.THRESH_BINARY)[1], np.uint8)


def edges_reached(ink: Gray) -> int:
    """How many of the picture's four edges the marks come within a pixel of."""
    return sum(int(edge.max()) > SOLID for edge in (ink[:2], ink[-2:], ink[:, :2], ink[:, -2:]))


def without_dirt(ink: Gray) -> Gray:
    """Small components among the strokes stay: they may be the tick of ㅎ, or a broken line."""
    components = connected_components(marks(ink))
    areas = components.areas[1:].tolist()
    peppered = len(areas) >= PEPPERED
    least = SPECK_SHARE * (4 * max(areas) if peppered else sum(areas))
    if not areas or min(areas) >= least:
        return ink
    large = components.areas >= least
    large[0] = False
    near = components.near(large, SPECK_REACH)
    if peppered:
        near &= components.areas > 2 * np.median(areas)
    kept = components.where(large | near).view(np.uint8)
    return np.asarray(ink * cv2.dilate(kept, np.ones((3, 3), np.uint8)), np.uint8)


def shrunk(ink: Gray, side: int) -> Gray:
    """The ink, no longer than `side`, and as strong as before even if its lines were hair-thin."""
    scale = side / max(ink.shape)
    if scale >= 1:
        return ink
    size = max(1, round(ink.shape[1] * scale)), max(1, round(ink.shape[0] * scale))
    if scale < 0.5:
        ink = np.asarray(cv2.dilate(ink, np.ones((round(1 / scale),) * 2, np.uint8)), np.uint8)
    small = cv2.resize(ink, size, interpolation=cv2.INTER_AREA if scale < 0.5 else cv2.INTER_LINEAR)
    return np.asarray(cv2.normalize(small, small, 255, 0, cv2.NORM_INF), np.uint8)


def cropped(ink: Gray, margin: float) -> Gray:
    """The marks, with as much as the picture has of a margin that is a share of their longer side."""
    left, top, width, height = cv2.boundingRect(marks(ink))
    pad = 1 + round(margin * max(width, height))
    return ink[max(0, top - pad) : top + height + pad, max(0, left - pad) : left + width + pad]
