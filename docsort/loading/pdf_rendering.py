"""Draws a PDF's page with pdfium."""

import math
import threading
from collections.abc import Callable

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from docsort.loading.errors import decoding
from docsort.loading.pixels import colour_of_array
from docsort.types import Gray, Rgb

# pdfium is not thread-safe, not even across documents.
PDFIUM_LOCK = threading.RLock()

Draw = Callable[[Gray], None]
"""Draws into an array of pixels, grey or BGR."""


class Renderer:
    """Draws a page of `size` at just the scale that is asked for, and keeps the last result."""

    def __init__(self, draw: Draw, size: tuple[int, int]) -> None:
        self._draw, self._size = draw, size
        self._last: Gray | None = None

    def gray(self, scale: float) -> Gray:
        width, height = (max(math.ceil(side * min(scale, 1)), 1) for side in self._size)
        if self._last is None or self._last.shape != (height, width):
            self._last = self._drawn((height, width))
        return self._last

    def colour(self) -> Rgb | None:
        return colour_of_array(self._drawn((*self._size[::-1], 3))[..., ::-1])

    def _drawn(self, shape: tuple[int, ...]) -> Gray:
        with PDFIUM_LOCK, decoding():
            pixels = np.full(shape, 255, np.uint8)
            self._draw(pixels)
        return pixels


def render(page: pdfium.PdfPage, pixels: Gray, *, annotations: bool = True) -> None:
    """Draw over what the array holds, at exactly its size. Colours are blue, green, red."""
    height, width = pixels.shape[:2]
    kind = raw.FPDFBitmap_Gray if pixels.ndim == 2 else raw.FPDFBitmap_BGR
    bitmap = raw.FPDFBitmap_CreateEx(width, height, kind, pixels.ctypes.data, pixels.strides[0])
    if not bitmap:
        raise MemoryError
    try:
        raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, raw.FPDF_ANNOT if annotations else 0)
    finally:
        raw.FPDFBitmap_Destroy(bitmap)
