"""A page at a glance: all of it small, above a piece large enough to show its letters."""

import cv2
import numpy as np

from docsort.reporting.html import data_uri
from docsort.types import Gray, Page

WIDTH = 264
PAGE_HEIGHT = 190
DETAIL_HEIGHT = 84
GAP = 6
# The long side at which the body text of an A4 page is about 18 pixels high.
DETAIL_PAGE_SIZE = 1500
GROUND = 238


def thumbnail(page: Page) -> tuple[str, int, str]:
    """The page's path and number, and the picture as a data URI."""
    pixels = page.decode(min(1.0, DETAIL_PAGE_SIZE / max(page.size)))
    pixels = _shrunk(pixels, DETAIL_PAGE_SIZE, DETAIL_PAGE_SIZE)
    picture = np.vstack(
        [
            _centred(_shrunk(pixels, WIDTH, PAGE_HEIGHT), PAGE_HEIGHT),
            np.full((GAP, WIDTH), GROUND, np.uint8),
            _centred(_busiest_window(pixels), DETAIL_HEIGHT),
        ]
    )
    return page.path, page.number, data_uri(picture, "WEBP")


def _shrunk(pixels: Gray, width: int, height: int) -> Gray:
    scale = min(width / pixels.shape[1], height / pixels.shape[0])
    if scale >= 1:
        return pixels
    size = max(1, round(pixels.shape[1] * scale)), max(1, round(pixels.shape[0] * scale))
    return np.asarray(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA), np.uint8)


def _busiest_window(pixels: Gray) -> Gray:
    """Text has dense edges both across and down, unlike a barcode or a ruled table."""
    across, down = (
        cv2.morphologyEx(pixels, cv2.MORPH_GRADIENT, np.ones(shape)) for shape in ((1, 3), (3, 1))
    )
    edges = np.minimum(across, down)
    density = cv2.blur(edges, (WIDTH, DETAIL_HEIGHT), anchor=(0, 0), borderType=cv2.BORDER_CONSTANT)
    fits = density[: max(1, pixels.shape[0] - DETAIL_HEIGHT), : max(1, pixels.shape[1] - WIDTH)]
    top, left = np.unravel_index(fits.argmax(), fits.shape)
    return pixels[top : top + DETAIL_HEIGHT, left : left + WIDTH]


def _centred(pixels: Gray, height: int) -> Gray:
    canvas = np.full((height, WIDTH), GROUND, np.uint8)
    top, left = (height - pixels.shape[0]) // 2, (WIDTH - pixels.shape[1]) // 2
    canvas[top : top + pixels.shape[0], left : left + pixels.shape[1]] = pixels
    return canvas
