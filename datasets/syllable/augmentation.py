"""Distorts, thickens, fades and blurs a picture of ink (bright on black, CANVAS pixels square)."""

import math
from functools import cache
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.render.scanner import Risk, Scanner, always
from datasets.syllable.synthetic_hands import CANVAS
from recognizer.imaging.components import connected_components
from recognizer.types import Gray

ROOMY = 104
"""The side of a distorted picture, with room for slanted corners."""
FIELDS, KNOTS = 512, (4, 7, 14)
PALE = 60
MOST_COMPONENTS = 10
LIGHT, HEAVY = 0.25, 0.55
"""Shares of the ink that are left when a pixel is pared from every edge."""
SMALL_SCAN_SHARE = 0.2
# The engine takes the paper away before it frames a syllable, so what happens to the paper is left out.
_SCANNER = Scanner.only(
    fading=Risk(0.3, 0.08, 0.22),
    ribbon=Risk(0.02, 0.55, 1),
    dust=Risk(0.04, 1e-4, 1e-4),
    bilevel=Risk(0.1, 0.2, 0.4),
)._replace(coarse_zoom=0.6)
_KERNELS = [np.ones(shape, np.uint8) for shape in ((2, 2), (2, 2), (1, 2), (2, 1))]
_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


@cache
def _fields() -> list[NDArray[np.float32]]:
    """Smooth random fields of about unit size; the finer the knots, the weaker their share."""
    rng = np.random.default_rng(0)

    def layer(count: int) -> NDArray[np.float32]:
        coarse = rng.standard_normal((count, count, 2), np.float32) * (KNOTS[0] / count) ** 1.3
        return np.asarray(cv2.resize(coarse, (ROOMY, ROOMY), interpolation=cv2.INTER_CUBIC), np.float32)

    return [np.sum([layer(count) for count in KNOTS], axis=0) for _ in range(FIELDS)]


@cache
def _grid() -> NDArray[np.float32]:
    return np.dstack(np.meshgrid(*[np.arange(ROOMY, dtype=np.float32) - ROOMY / 2] * 2))


def distort(ink: Gray, amount: float, rng: Random) -> Gray:
    """Slant, tilt, stretch and an elastic warp; `amount` 1 is the spread between one hand and the next."""
    # Right-handed writers' horizontals rise, and fast writing leans forward more often than back.
    slant, tilt = rng.gauss(0.07 * amount, 0.19 * amount), rng.gauss(0.04 * amount, 0.11 * amount)
    wide = math.exp(rng.gauss(0, 0.12))
    matrix = np.array([[max(wide, 1), slant, CANVAS / 2], [tilt, max(1 / wide, 1), CANVAS / 2]], np.float32)
    fields = _fields()
    warp = cv2.addWeighted(
        rng.choice(fields), rng.gauss(0, 1.2) * amount, rng.choice(fields), 1.2 * amount, 0
    )
    source = cv2.add(cv2.transform(_grid(), matrix), warp)
    return np.asarray(cv2.remap(ink, source, None, cv2.INTER_LINEAR), np.uint8)  # type: ignore[call-overload, unused-ignore]


def close_stem_gap(ink: Gray, rng: Random) -> Gray:
    """Close the gap before the stem of ㅣ. In wide faces ㄴ and the bar of ㅟ run into it, like arms."""
    left, top, width, height = cv2.boundingRect(ink)
    cover = ink[top : top + height // 2].sum(axis=0)
    start = left + 2 * width // 3
    edge = start + int(np.argmax(cover[start:] > 0.7 * cover[start:].max()))
    gap = rng.randint(2, 7)
    return np.pad(np.delete(ink, np.s_[edge - gap : edge], axis=1), ((0, 0), (gap // 2, gap - gap // 2)))


def jitter_components(ink: Gray, amount: float, rng: Random) -> Gray:
    """Move, turn, slant and resize each connected component by itself, so that jamo touch or drift apart."""
    components = connected_components(ink > PALE)
    if not 2 < len(components.areas) <= MOST_COMPONENTS:
        return ink
    middle, crowding = components.centres[1:].mean(axis=0), rng.uniform(0, 0.12 * amount)
    jittered = np.zeros_like(ink)
    for label, centre in enumerate(components.centres[1:], 1):
        turn, slant = rng.gauss(0, 0.05 * amount), rng.gauss(0, 0.1 * amount)
        wide, tall = (math.exp(rng.gauss(0.02, 0.08 * amount)) for _ in "xy")
        linear = np.array([[wide, turn + slant], [-turn, tall]])
        target = centre + crowding * (middle - centre) + (rng.gauss(0, 1.2), rng.gauss(0, 1.2))
        matrix = np.column_stack([linear, target - linear @ centre])
        moved = cv2.warpAffine(ink * (components.labels == label), matrix, ink.shape[::-1])
        np.maximum(jittered, moved, out=jittered)
    return jittered


def change_pen_width(ink: Gray, rng: Random) -> Gray:
    """Thicken thin strokes, or thin thick ones."""
    core = cv2.erode(ink, _CROSS)
    heaviness = cv2.sumElems(core)[0] / max(cv2.sumElems(ink)[0], 1)
    if heaviness > HEAVY:
        return np.asarray(core if rng.random() < 0.5 else cv2.erode(ink, _KERNELS[0]), np.uint8)
    kernel = _CROSS if heaviness < LIGHT and rng.random() < 0.5 else rng.choice(_KERNELS)
    thick = cv2.dilate(ink, kernel)
    return np.asarray(cv2.GaussianBlur(thick, (0, 0), rng.uniform(0.3, 0.7)), np.uint8)


def scanned(ink: Gray, rng: Random) -> Gray:
    """What pens, printers and scanners do to a distorted picture, once the engine has found its ink again."""
    if rng.random() < SMALL_SCAN_SHARE:
        side = rng.uniform(18, 34)
        # Blurred by more than a 27th of its side, a syllable leaves nothing to read.
        scanner = _SCANNER._replace(
            blur=always(0.2, side / 28), gamma=always(0.65, 1.3), grain=always(0, 0.05)
        )
        zoom, enlargement, floor = side / max(*cv2.boundingRect(ink)[2:], 34), 2.2, rng.uniform(0, 0.15)
    else:
        scanner, zoom, enlargement, floor = (
            _SCANNER,
            rng.uniform(0.33, 0.62) if rng.random() < 0.12 else 1,
            1,
            0,
        )
    found = ~scanner.scan(ink, rng, zoom)
    tone = (found / np.float32(max(found.max(), 1)) - floor).clip(0) * (255 / (1 - floor))
    grown = cv2.resize(
        tone.astype(np.uint8), None, fx=enlargement, fy=enlargement, interpolation=cv2.INTER_CUBIC
    )
    return np.asarray(grown, np.uint8)
