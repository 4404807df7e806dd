"""Cuts a set line into the strip that a scanner and the line finder would hand to a network."""

from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.render.scanner import Scanner
from docsort.layout.cutting import whiten
from docsort.types import Gray

_ZOOMS, _ZOOM_SHARES = ((0.22, 0.36), (0.36, 0.6), (0.6, 1)), (8, 38, 54)


def cut_window(
    rng: Random,
    ink: Gray,
    linear: NDArray[np.floating],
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
    for side in rng.sample([-1, 1], rng.randint(1, 2)) if leading else ():
        along = rng.uniform(-0.4, 0.4) * linear[0, 0] * size[0]
        shift = np.array([[0, 0, along], [0, 0, side * (leading or 0)]])
        window = cv2.max(window, cv2.warpAffine(ink, matrix + shift, size, flags=flags))
    return np.asarray(window, np.uint8)


def scan_strip(ink: Gray, rng: Random, size: tuple[int, int], scanner: Scanner) -> Gray:
    """Scans a window about 40 pixels high so that its text is 7 to 32 high, and makes a strip of `size` of it."""
    zoom = rng.uniform(*rng.choices(_ZOOMS, _ZOOM_SHARES)[0])
    solid = np.asarray(cv2.convertScaleAbs(ink, alpha=255 / max(int(ink.max()), 60)), np.uint8)
    smoothing = cv2.INTER_CUBIC if zoom < 0.56 else cv2.INTER_LINEAR
    return whiten(
        np.asarray(cv2.resize(scanner.scan(solid, rng, zoom), size, interpolation=smoothing), np.uint8)
    )
