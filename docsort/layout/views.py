"""Reduced, binarised copies of a page, at the lowest resolution that serves for finding its lines."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from docsort.layout import raster, survey
from docsort.layout.ink import binarise
from docsort.layout.raster import Ints, Mask
from docsort.types import Floats, Gray

_MAX_SIDE = 16_000
_MAX_ENLARGEMENT = 2
_PAGE_AREA = 5000  # Of an A4 page of 10-point text, in square text sizes.


class Detail(NamedTuple):
    """How finely a page is looked at: the height that its text is scaled to, and the most pixels worked on."""

    working_size: int
    max_pixels: int

    def scale_for(self, page: Gray, text_size: float) -> float:
        return min(self.working_size / text_size, _MAX_ENLARGEMENT, _scale_to(page, self.max_pixels))


class View(NamedTuple):
    """A reduced, turned copy of the page. `to_page` maps its (x, y, 1) to the page's.

    `labels` and `stats` are the components of `ink`. `dark_ground` is where the ink is the lighter, if anywhere.
    """

    gray: Gray
    to_page: Floats
    dark_ground: Mask | None
    ink: Mask
    labels: Ints
    stats: Ints

    @property
    def scale(self) -> float:
        return 1 / math.hypot(*self.to_page[:2, 0])


def first_view(page: Gray, detail: Detail) -> tuple[View, float | None]:
    """A view that suits ordinary print, and the text size in the page's pixels; None without text."""
    pixels = _PAGE_AREA * detail.working_size**2
    view = view_of(page, min(1, _scale_to(page, pixels)), detail)
    textured = page.size > pixels and survey.is_texture(view.ink)
    size = None if textured else survey.text_size(view.stats)
    if size is None or size > 4 * detail.working_size:
        # At this scale the strokes of very large type pass for ground, and noise or halftone hides them.
        view = view_of(page, view.scale / 4, detail)
        size = None if textured and survey.is_texture(view.ink) else survey.text_size(view.stats)
        if textured and size is not None and size < 0.7 * detail.working_size:
            size = None  # Going back to a finer scale would only find the texture again.
    return view, None if size is None else size / view.scale


def _scale_to(page: Gray, pixels: int) -> float:
    return min(math.sqrt(pixels / page.size), _MAX_SIDE / int(max(page.shape)))


def view_of(page: Gray, scale: float, detail: Detail, down: bool = False, slope: float = 0) -> View:
    """The view in which lines that run `down` the page, or have a `slope` (dy/dx), are level."""
    gray = raster.resize(page, scale)
    to_page = np.diag([page.shape[1] / gray.shape[1], len(page) / len(gray), 1])
    if down:
        gray, to_page = raster.transpose(gray), to_page[:, [1, 0, 2]]
    ink, dark_ground = binarise(gray, detail.working_size)
    if slope:
        cos, sin = np.array([1, slope]) / math.hypot(1, slope)
        turn, extent = np.array([[cos, -sin], [sin, cos]]), np.array(gray.shape[::-1])
        size = np.ceil(np.abs(turn) @ extent).astype(int)
        matrix = np.column_stack([turn, (extent - turn @ size) / 2])

        def levelled(image: Gray, border: int = cv2.BORDER_CONSTANT) -> Gray:
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            return np.asarray(cv2.warpAffine(image, matrix, size.tolist(), flags=flags, borderMode=border))

        gray, ink = levelled(gray, cv2.BORDER_REPLICATE), raster.above(levelled(ink), 127)
        dark_ground = None if dark_ground is None else levelled(dark_ground)
        to_page = to_page @ np.vstack([matrix, [0, 0, 1]])
    return View(gray, to_page, dark_ground, ink, *raster.components(ink))
