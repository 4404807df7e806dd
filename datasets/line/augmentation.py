"""Does to a clean line what printing, scanning, photographing and cropping do."""

from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.line.typesetting import BASELINE, CANVAS_HEIGHT, EM, SIDE
from recognizer.types import Gray

Image = NDArray[np.float32]

TOP, BOTTOM = BASELINE - 31, BASELINE + 4  # About where syllables begin and end on the canvas.
_NOISE = np.random.default_rng(0).standard_normal((256, 4096), np.float32)


def _noise(random: Random, height: int, width: int) -> Image:
    top, left = random.randrange(len(_NOISE) - height), random.randrange(_NOISE.shape[1] - width)
    return _NOISE[top : top + height, left : left + width]


def _swell(random: Random, height: int, width: int, cell: float) -> Image:
    """Smooth noise of about unit size that changes every `cell` pixels."""
    coarse = _noise(random, int(height / cell) + 2, int(width / cell) + 2)
    return np.asarray(cv2.resize(coarse, (width, height)), np.float32)


def _blur(image: Image, sigma: float) -> Image:
    return np.asarray(cv2.GaussianBlur(image, (0, 0), sigma), np.float32)


def add_clutter(ink: Gray, random: Random) -> Gray:
    """Pieces of the neighbouring lines, underlines, table rules and specks."""
    width, clean, ink = ink.shape[1], ink, ink.copy()
    if random.random() < 0.2:
        pitch = random.randint(EM + 2, EM + 12)
        other = np.roll(clean, random.randrange(width), axis=1)
        ink[:-pitch] |= other[pitch:]
        ink[pitch:] |= other[:-pitch, ::-1]
    if random.random() < 0.09:
        start, end = sorted(random.randrange(-width // 2, 3 * width // 2) for _ in range(2))
        y = BOTTOM + random.randint(0, 6)
        cv2.line(ink, (start, y), (end, y + random.choice([0, 0, 0, 3])), 255, random.choice([1, 1, 2]))
    if random.random() < 0.05:
        y = random.choice([TOP - random.randint(2, 8), BOTTOM + random.randint(2, 8)])
        ink[y : y + random.randint(1, 3)] = 255
    if random.random() < 0.05:
        x = random.choice([SIDE - random.randint(4, 14), width - SIDE + random.randint(2, 12)])
        ink[:, x : x + random.randint(1, 3)] = 255
    if random.random() < 0.08:
        for _ in range(1 + width // 120):
            x, y, size = random.randrange(width), random.randrange(CANVAS_HEIGHT), random.randint(1, 2)
            ink[y : y + size, x : x + size + random.randint(0, 1)] = 255
    return ink


def bend(ink: Gray, random: Random, stretch: float, rough: bool) -> tuple[Image, Image]:
    """The line cropped, stretched and warped; and for each of its columns, the column that it came from.

    Warping within a character moves its strokes about, which stands in for the typefaces that we lack.
    """
    width = max(int(ink.shape[1] * stretch), 8)
    top, bottom = TOP - random.randint(1, 10), BOTTOM + random.randint(1, 10)
    along = np.linspace(0, 1, width, dtype=np.float32)
    pace = np.ones(width, np.float32)
    if rough and random.random() < 0.2:  # The page curves away towards the binding.
        pace += random.uniform(0, 0.7) * along[:: random.choice([1, -1])] ** 4
    columns = np.cumsum(pace) * (ink.shape[1] / pace.sum())
    columns += _swell(random, 1, width, 11)[0] * random.uniform(0, 0.9)
    rows = np.arange(top, bottom, dtype=np.float32)[:, None]
    slant = random.uniform(0.12, 0.3) if random.random() < 0.04 else random.gauss(0, 0.05 if rough else 0.01)
    xs = columns + slant * (rows - (TOP + BOTTOM) / 2)
    ys = rows + _swell(random, len(rows), width, 14) * random.uniform(0, 1.0)
    if rough:
        sway = min(width / 150, 3)
        ys += random.gauss(0, sway) * (along - 0.5) + _swell(random, 1, width, 260) * random.uniform(
            0, sway / 2
        )
    warped = cv2.remap(ink.astype(np.float32) / 255, xs.astype(np.float32), ys, cv2.INTER_LINEAR)
    return np.asarray(warped, np.float32), np.maximum.accumulate(columns).astype(np.float32)


def print_and_scan(ink: Image, random: Random, rough: bool) -> Gray:
    """A grey picture of the ink, at some resolution; `rough` is for scans and photos."""
    height, width = ink.shape
    weight = random.random()
    photocopy = rough and weight < 0.25
    if photocopy:  # Ink spreads or breaks up, and corners round off.
        level = random.uniform(0.2, 0.5) * min(float(ink.max()), 1)
        grain = _swell(random, height, width, 2.5) * random.uniform(0, 0.1)
        soft = _blur(ink, random.uniform(0.7, 1.4))
        ink = np.clip((soft + grain * np.minimum(5 * soft, 1) - level) * 5 + 0.5, 0, 1)
    elif weight > 0.8:
        ink = np.minimum(_blur(ink, random.uniform(0.4, 0.9)) * random.uniform(1.2, 2.2), 1)
    elif weight > 0.62:
        ink = ink * ink
    if rough and random.random() < 0.5:
        ink = ink * np.clip(0.85 + 0.2 * _swell(random, height, width, random.choice([7, 40])), 0.3, 1)

    low = rough and random.random() < (0.15 if photocopy else 0.55)
    em = random.uniform(11, 20) if low else random.uniform(18 if rough else 20, EM)
    softness = random.uniform(0.3, 0.55 if low else 0.9) if rough else random.uniform(0.22, 0.42)
    size = (max(round(width * em / EM), 2), round(height * em / EM))
    ink = np.asarray(cv2.resize(_blur(ink, softness * EM / em), size), np.float32)
    if rough and random.random() < 0.3:  # Phones sharpen.
        ink = ink + random.uniform(0.3, 1.5) * (ink - _blur(ink, 1.2))
    if not low and em > 24 and random.random() < 0.08:
        ink = (ink > random.uniform(0.25, 0.45) * ink.max()).astype(np.float32)

    paper = random.uniform(110, 255) if rough else random.choice([255, 255, 255, 225])
    gray = paper * (1 - ink * random.uniform(0.5 if rough else 0.75, 1))
    if rough:
        gray *= 1 + _swell(random, size[1], size[0], 60) * random.uniform(0, 0.06)
        gray += _noise(random, size[1], size[0]) * random.uniform(0, 0.028) * paper * min(float(ink.max()), 1)
    picture = np.clip(gray, 0, 255).astype(np.uint8)
    if random.random() < 0.5:
        _, packed = cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, random.randint(45, 92)])
        return np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE), np.uint8)
    return np.asarray(picture)


def draw_non_text(random: Random, width: int) -> Gray:
    """Ink that a line finder may take for a line: a piece of a photograph, a drawing, a chart or a stamp."""
    ink = np.zeros((CANVAS_HEIGHT, width), np.uint8)
    if random.random() < 0.5:
        cells = [random.uniform(2, 8), random.uniform(8, 40)]
        field = sum(_swell(random, CANVAS_HEIGHT, width, cell) * cell**0.5 for cell in cells) / 5
        return np.asarray(np.clip(field * random.choice([60, 120, 900]) + 60, 0, 255), np.uint8)
    for _ in range(random.randint(2, 3 + width // 25)):
        x, y, thickness = random.randrange(width), random.randrange(CANVAS_HEIGHT), random.randint(1, 4)
        shape, shade = random.random(), random.randint(120, 255)
        if shape < 0.35:
            axes = (random.randint(35, 120), random.randint(10, 90))
            cv2.ellipse(
                ink, (x, y), axes, random.uniform(0, 180), 0, random.uniform(90, 360), shade, thickness
            )
        elif shape < 0.55:
            corner = (x + random.randint(45, 150), y + random.choice([-1, 1]) * random.randint(8, 70))
            cv2.rectangle(ink, (x, y), corner, shade, random.choice([thickness, -1]))
        else:
            path = _noise(random, random.randint(3, 9), 2).cumsum(axis=0) * random.uniform(8, 35) + (x, y)
            cv2.polylines(ink, [path.astype(np.int32)], False, shade, thickness)
    return ink
