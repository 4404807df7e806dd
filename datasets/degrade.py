"""What printing and scanning do to a clean page."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.types import Gray

GRAIN = 24  # Pixels across one blotch of uneven ink.


@dataclass(frozen=True)
class Scanner:
    """The settings of one scan.

    `zoom` is scanned pixels for each drawn one, `skew` anticlockwise degrees and `blur` a Gaussian's sigma in
    scanned pixels. `gain` above 1 spreads the ink and below 1 starves it. `paper`, `ink`, `shadow` and
    `noise` are grey levels, and `specks` is the share of pixels that are dust.
    """

    zoom: float = 1
    skew: float = 0
    blur: float = 0.6
    gain: float = 1
    paper: float = 240
    ink: float = 30
    shadow: float = 0
    noise: float = 3
    specks: float = 0
    bilevel: bool = False


def random_scanner(rng: np.random.Generator, zoom: float, bilevel_share: float = 0.3) -> Scanner:
    return Scanner(
        zoom=zoom,
        skew=rng.uniform(-2, 2),
        blur=rng.uniform(0.4, 0.9),
        gain=rng.uniform(1, 1.5),
        paper=rng.uniform(205, 250),
        ink=rng.uniform(10, 70),
        shadow=rng.uniform(0, 40),
        noise=rng.uniform(2, 8),
        specks=rng.uniform(0, 2e-4),
        bilevel=rng.random() < bilevel_share,
    )


def scan(page: Gray, scanner: Scanner, rng: np.random.Generator) -> Gray:
    """Degrade a page that is drawn black on white."""
    drawn = cv2.resize(255 - page, None, fx=scanner.zoom, fy=scanner.zoom, interpolation=cv2.INTER_AREA)
    height, width = drawn.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), scanner.skew, 1)
    cover: NDArray[np.floating] = cv2.warpAffine(drawn, turn, (width, height)).astype(np.float32) / 255
    blotches = rng.normal(scanner.gain, 0.06, (height // GRAIN + 2, width // GRAIN + 2)).astype(np.float32)
    cover = cv2.GaussianBlur(cover, (0, 0), scanner.blur) * cv2.resize(blotches, (width, height))
    cover.flat[rng.integers(cover.size, size=round(scanner.specks * cover.size))] = 1
    # The shadow deepens towards the left edge, as it does at a book's spine.
    paper = scanner.paper - scanner.shadow * np.linspace(1, 0, width, dtype=np.float32) ** 6
    gray = paper + (scanner.ink - paper) * cover.clip(0, 1)
    gray += scanner.noise * rng.standard_normal(gray.shape, np.float32)
    if scanner.bilevel:
        gray = np.where(gray < 0.6 * paper + 0.4 * scanner.ink, 0, 255)
    return np.asarray(gray.clip(0, 255), np.uint8)
