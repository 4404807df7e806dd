"""Does to a clean line what printing, scanning, photographing and cutting it out of the page do."""

from collections.abc import Sequence
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.line.typefaces import MIDDLE, SYLLABLE_HEIGHT
from recognizer.line.strips import HEIGHT, TEXT_HEIGHT
from recognizer.types import Gray

Image = NDArray[np.float32]

ROWS = 44
"""A line is degraded at this height, which is about the canvas's scale, and then shrunk to a strip."""
ZOOM = ROWS / HEIGHT

_NOISE = np.random.default_rng(0).standard_normal((256, 4096), np.float32)
_OFFSETS = np.arange(ROWS, dtype=np.float32)[:, None] - (ROWS - 1) / 2


def noise(random: Random, height: int, width: int) -> Image:
    top, left = random.randrange(len(_NOISE) - height), random.randrange(_NOISE.shape[1] - width)
    return _NOISE[top : top + height, left : left + width]


def swell(random: Random, height: int, width: int, cell: float) -> Image:
    """Smooth noise of about unit size that changes every `cell` pixels."""
    coarse = noise(random, int(height / cell) + 2, int(width / cell) + 2)
    return np.asarray(cv2.resize(coarse, (width, height)), np.float32)


def _blur(image: Image, sigma: float) -> Image:
    size = 2 * int(2.2 * sigma + 0.5) + 1
    return np.asarray(cv2.GaussianBlur(image, (size, size), sigma), np.float32)


def detected_band(random: Random, *, handwritten: bool) -> tuple[float, float]:
    """The middle row and the height that a line detector might give for the text on the canvas."""
    spread = 0.11 if handwritten or random.random() < 0.2 else 0.06
    error = min(max(random.gauss(-0.04 * handwritten, spread), -0.24), 0.28)
    return MIDDLE + random.gauss(0, 1.5), (SYLLABLE_HEIGHT + 1) * float(np.exp(error))


def cut_out(
    ink: Gray, random: Random, span: tuple[float, float], band: tuple[float, float], width: int, warp: float
) -> tuple[Image, Image]:
    """The columns `span` of a canvas, ROWS by `width` pixels; and the canvas's column for each of its own.

    Warping within a character, by up to `warp` pixels, stands in for the typefaces and hands that we lack.
    """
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


def degrade(ink: Image, random: Random, *, rough: bool) -> Image:
    """Ink spreads, thins, breaks up or fades."""
    height, width = ink.shape
    weight = random.random()
    hairlines = float(np.vdot(ink, ink)) < 0.66 * float(ink.sum())  # These would vanish if they were thinned.
    if rough and weight < 0.18:  # A photocopy.
        level = random.uniform(0.15, 0.25 if hairlines else 0.45) * min(float(ink.max()), 1)
        grain = swell(random, height, width, 2.5) * random.uniform(0, 0.1)
        soft = _blur(ink, random.uniform(0.7, 1.3))
        ink = np.clip((soft + grain * np.minimum(5 * soft, 1) - level) * 5 + 0.5, 0, 1)
    elif weight > 0.8:
        ink = np.minimum(_blur(ink, random.uniform(0.4, 0.9)) * random.uniform(1.2, 2.2), 1)
    elif weight > 0.62 and not hairlines:
        ink = ink * ink
    if rough and random.random() < 0.3:
        ink = ink * np.clip(0.85 + 0.2 * swell(random, height, width, random.choice([3, 7, 40])), 0.3, 1)
    if rough and random.random() < 0.05:  # Dead dots of a thermal head.
        ink = ink * (swell(random, 1, width, 1.5) < 1.3)
    return ink


def on_ground(ink: Image, random: Random, word_gaps: Sequence[float], *, rough: bool) -> Image:
    """The brightness, from 0 to 1, of the ink on paper or on a picture, with whatever shows through or over it."""
    height, width = ink.shape
    chance = random.random()
    if chance < 0.055 and ink.mean() > 0.1:  # Hairlines are never outlined.
        return _outlined(ink, random)
    if chance < 0.085:
        return _picture(random, width, random.uniform(0.6, 0.8), random.uniform(0.04, 0.14)) * (
            1 - ink * random.uniform(0.7, 1)
        )
    light = 1 - ink * random.uniform(0.5 if rough else 0.75, 1)
    if chance < 0.14:  # Show-through.
        ghost = np.roll(ink[:, ::-1], (random.randrange(height), random.randrange(width)), (0, 1))
        light *= 1 - _blur(ghost, random.uniform(0.8, 2)) * random.uniform(0.08, 0.3)
    elif chance < 0.165:
        light *= 1 - _seal(ink, random) * random.uniform(0.15, 0.55)
    elif chance < 0.23 and width > 8:  # Some words stand on a band, in white or highlighted.
        ends = [0, width, *word_gaps, *word_gaps]
        start, end = sorted(int(x) for x in random.sample(ends, 2))
        top = random.choice([0, 0, random.randint(1, 4)])
        band = light[top : height - top, max(start, 0) : end]
        band[:] = 1 + float(light.min()) - band if chance < 0.21 else band * random.uniform(0.55, 0.9)
    elif chance < 0.238:  # The detector mistook the polarity.
        light = 1 + float(light.min()) - light
    return light


def _picture(random: Random, width: int, mean: float, contrast: float) -> Image:
    field = swell(random, ROWS, width, random.uniform(15, 70)) + 0.4 * swell(
        random, ROWS, width, random.uniform(3, 12)
    )
    return np.clip(mean + contrast * field, 0, 1)


def _outlined(ink: Image, random: Random) -> Image:
    """Subtitles and titles: dark letters with a light edge or shadow, or the reverse."""
    size = random.choice([3, 5, 5, 7])
    edge = np.asarray(cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (size, size))), np.float32)
    if random.random() < 0.2:
        edge = np.roll(edge, (2, 2), (0, 1))
    ground = _picture(random, ink.shape[1], random.uniform(0.3, 1), random.choice([0, 0.1, 0.2]))
    light = ground * (1 - edge)
    light += (random.uniform(0.8, 1) - light) * ink
    return 1 - light if random.random() < 0.55 else light


def _seal(ink: Image, random: Random) -> Image:
    width = ink.shape[1]
    x, radius = random.randrange(width), random.randint(30, 70)
    seal = np.roll(ink, (random.randint(10, 34), random.randrange(width)), (0, 1))
    seal[:, : max(x - radius, 0)] = seal[:, x + radius :] = 0
    if random.random() < 0.5:
        cv2.circle(seal, (x, random.randrange(ROWS)), radius, 1, random.randint(2, 4))
    else:
        y = random.randint(-2 * radius, ROWS // 2)
        cv2.rectangle(seal, (x - radius, y), (x + radius, y + 2 * radius), 1, random.randint(2, 4))
    return seal


def capture(light: Image, random: Random, *, rough: bool, min_height: float) -> Gray:
    """The strip that is cut from a scan or photo whose text is at least `min_height` pixels high."""
    width = light.shape[1]
    low = rough and random.random() < 0.45
    text_height = random.uniform(min_height, 21) if low else random.uniform(max(min_height, 17) + 1, 34)
    scale = text_height / TEXT_HEIGHT / ZOOM
    softness = random.uniform(0.3, 0.55 if low else 0.95) if rough else random.uniform(0.22, 0.42)
    light = _blur(light, softness / scale)
    if rough and random.random() < 0.08:  # The camera moved.
        light = np.asarray(cv2.blur(light, random.choice([(3, 1), (4, 1), (1, 3)])), np.float32)
    columns, rows = max(round(width * scale), 2), round(ROWS * scale)
    light = np.asarray(cv2.resize(light, (columns, rows)), np.float32)
    darkest = float(light.min())
    if rough and random.random() < 0.3:  # Phones sharpen.
        light += random.uniform(0.3, 1.5) * (light - _blur(light, 1.2))
    if text_height > 23 and random.random() < 0.1 and light.mean() > 0.75:  # Scanned in black and white.
        light = (light > 1 - random.uniform(0.25, 0.45) * (1 - darkest)).astype(np.float32)
    if rough:
        light *= 1 + swell(random, rows, columns, 60) * random.uniform(0, 0.07)
        light += noise(random, rows, columns) * (random.uniform(0, 0.04) * (1 - darkest))
    paper = random.uniform(90, 250) if rough else random.choice([255, 255, 255, 225])
    gray = cv2.convertScaleAbs(np.maximum(light, 0), alpha=paper)
    if random.random() < 0.4:
        _, packed = cv2.imencode(".jpg", gray, [cv2.IMWRITE_JPEG_QUALITY, random.randint(45, 92)])
        gray = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    method = random.choice([cv2.INTER_LINEAR, cv2.INTER_LINEAR, cv2.INTER_CUBIC])
    return np.asarray(cv2.resize(gray, (round(width / ZOOM), HEIGHT), interpolation=method), np.uint8)
