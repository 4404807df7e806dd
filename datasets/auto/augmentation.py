"""What printing and scanning do to a strip of text, 40 pixels high with ink as 255."""

import random

import cv2
import numpy as np

from docsort.layout.cutting import whiten
from docsort.types import Floats, Gray


def cut_window(
    rng: random.Random,
    ink: Gray,
    linear: Floats,
    middle: tuple[float, float],
    size: tuple[int, int],
    leading: float | None,
) -> Gray:
    """A window of `size` around `middle`; `linear` maps its pixels to the line's.

    With a `leading`, shifted copies of the line intrude from above or below, as its neighbours would.
    """
    matrix = np.column_stack([linear, np.array(middle) - linear @ np.array(size) / 2])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    window = cv2.warpAffine(ink, matrix, size, flags=flags)
    if leading:
        for side in rng.sample([-1, 1], rng.randint(1, 2)):
            shift = np.array(
                [[0, 0, rng.uniform(-0.4, 0.4) * linear[0, 0] * size[0]], [0, 0, side * leading]]
            )
            window = cv2.max(window, cv2.warpAffine(ink, matrix + shift, size, flags=flags))
    return np.asarray(window, np.uint8)


def deface(rng: random.Random, noise: np.random.Generator, ink: Gray, blots: bool) -> Gray:
    """Add an unsteady hand, heavier or lighter print, and rules. Dense scripts cannot bear `blots`."""
    height, width = ink.shape
    if rng.random() < 0.2:
        coarse = noise.standard_normal((4, width // 10 + 1, 2), dtype=np.float32) * rng.uniform(0.4, 1.5)
        grid = np.dstack(np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32)))
        field = grid + cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC)
        ink = np.asarray(cv2.remap(ink, field[..., 0], field[..., 1], cv2.INTER_LINEAR), np.uint8)
    if rng.random() < 0.3:
        pen = np.ones(rng.choice([(2, 2), (1, 2), (2, 1), (2, 2)]), np.uint8)
        changed = cv2.dilate(ink, pen) if rng.random() < 0.6 else cv2.erode(ink, pen)
        share = rng.uniform(0.4, 0.9)
        ink = np.asarray(cv2.addWeighted(ink, 1 - share, changed, share, 0), np.uint8)
    elif rng.random() < 0.15 and blots:
        # A typewriter's ribbon, or a copy of a copy, fills the letters in.
        spread = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.8, 1.7))
        ink = np.asarray(cv2.addWeighted(spread, 4, spread, 0, -rng.uniform(80, 220)), np.uint8)
    if rng.random() < 0.12:
        for y in rng.sample([rng.randint(0, 4), height - rng.randint(1, 6)], rng.randint(1, 2)):
            cv2.line(ink, (0, y), (width, y + rng.randint(-1, 1)), rng.randint(120, 255), rng.randint(1, 2))
    if rng.random() < 0.05:
        x = rng.randrange(width)
        cv2.line(ink, (x, 0), (x, height), 255, rng.randint(1, 2))
    return ink


def scan(rng: random.Random, noise: np.random.Generator, ink: Gray, final_size: tuple[int, int]) -> Gray:
    """Print and scan a window, with its text 7 to 32 pixels high, and resize it to `final_size`."""
    scale = rng.choices([rng.uniform(0.22, 0.36), rng.uniform(0.36, 0.6), rng.uniform(0.6, 1)], [8, 38, 54])[
        0
    ]
    size = (round(ink.shape[1] * scale), round(len(ink) * scale))
    sharp = scale > 0.5 and rng.random() < 0.15
    sampling = cv2.INTER_NEAREST if sharp else cv2.INTER_AREA
    level: Floats = cv2.resize(ink, size, interpolation=sampling).astype(np.float32)
    if rng.random() < 0.4:
        cv2.GaussianBlur(level, (0, 0), rng.uniform(0.3, 0.35 + 0.95 * scale), dst=level)
    level /= max(level.max(), 60)
    if rng.random() < 0.2:
        level *= cv2.resize(noise.uniform(0.45, 1.1, (4, ink.shape[1] // 12 + 1)).astype(np.float32), size)
    grain = noise.standard_normal(level.shape, dtype=np.float32)
    if scale > 0.45 and rng.random() < 0.27:
        level = (level + grain * rng.uniform(0, 0.13) > rng.uniform(0.22, 0.55)).astype(np.float32)
    elif rng.random() < 0.6:
        level = np.maximum(level, 0) ** rng.uniform(0.65, 1.4) + grain * abs(rng.gauss(0, 0.05))
        if rng.random() < 0.3:
            level += cv2.resize(
                noise.uniform(0, rng.uniform(0, 0.35), (5, ink.shape[1] // 9 + 1)).astype(np.float32), size
            )
    paper = rng.uniform(140, 255) if rng.random() < 0.5 else 255
    gray = np.clip(paper * (1 - level * rng.uniform(0.4, 1)), 0, 255).astype(np.uint8)
    if rng.random() < 0.25:
        packed = cv2.imencode(".jpg", gray, [cv2.IMWRITE_JPEG_QUALITY, rng.randint(30, 85)])[1]
        gray = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    smoothing = cv2.INTER_CUBIC if scale < 0.56 else cv2.INTER_LINEAR
    return whiten(np.asarray(cv2.resize(gray, final_size, interpolation=smoothing), np.uint8))
