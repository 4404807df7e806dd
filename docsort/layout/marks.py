"""A small picture of the page in its frame, taken apart into paper, strokes and letters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from docsort.layout import raster
from docsort.layout.frame import Frame
from docsort.layout.raster import Mask
from docsort.layout.rects import Rect, stacked
from docsort.types import Floats, Gray, Line

_TEXT_PIXELS = 11.5
_MAX_PIXELS = 3_000_000
_MIN_INK = 28  # Of 255, as a share of the paper's brightness.
# In text heights.
_STROKE = 0.7  # Anything thicker is a shaded ground.
_LEVEL_STROKE = 2.5  # No letter has a longer stroke...
_UPRIGHT_STROKE = 1.5  # ...or a taller one.


@dataclass(frozen=True, eq=False)
class Marks:
    """The pictures have `scale` pixels to a text height, and the frame's point `origin` at their corner.

    `paper` is the page without its print, and `dark` how much darker the print is, as a share of 255.
    `level` and `upright` are the long straight strokes, and `ink` is the rest. `written` covers the lines' cores.
    """

    frame: Frame
    scale: float
    origin: Floats
    paper: Gray
    dark: Gray
    level: Mask
    upright: Mask
    ink: Mask
    written: Mask

    @cached_property
    def grain(self) -> float:
        """How dark the paper's own specks are."""
        return float(np.quantile(self.dark[::16, ::16], 0.35))

    def window(self, rect: Rect) -> tuple[slice, slice]:
        return _window(rect, self.origin, self.scale)

    def outlines(self, mask: Mask, step: int = 1) -> tuple[Sequence[np.ndarray], Floats]:
        """The outlines of a mask's parts, in its pixels, and their places. It has every `step`-th pixel."""
        contours, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
        rects = stacked(map(cv2.boundingRect, contours))
        rects[:, 2:] += rects[:, :2]
        return contours, rects * step / self.scale + np.tile(self.origin, 2)


def find_marks(gray: Gray, frame: Frame, lines: Sequence[Line]) -> Marks:
    rects = [Rect(*rect) for rect in frame.rects(lines).tolist()]
    small = min(float(np.quantile([line.height for line in lines], 0.25)) / frame.unit, 1)
    scale = min(_TEXT_PIXELS / small, frame.unit * min(math.sqrt(_MAX_PIXELS / gray.size), 1))
    view, origin = frame.view(gray, scale)
    stroke = _STROKE * scale
    written, light = np.zeros_like(view), []
    for line, rect in zip(lines, rects, strict=True):
        height = line.height / frame.unit
        if height < 1.2 * rect.height and rect.height < 1.2 * height:  # It runs across.
            written[_window(rect.grown(0, -0.1 * height), origin, scale)] = 255
        if (
            line.light_on_dark
            and view[window := _window(rect.grown(0.3 * height, 0.15 * height), origin, scale)].size
        ):
            ground = raster.runs(view[window], stroke * height, stroke * height)
            light.append((window, cv2.subtract(view[window], ground)))
            view[window] = ground
    paper = raster.close(view, stroke, stroke)
    dark = np.asarray(cv2.divide(cv2.subtract(paper, view), cv2.max(paper, 64), scale=255), np.uint8)
    for window, letters in light:
        dark[window] = letters
    otsu = cv2.threshold(dark[::2, ::2], 0, 255, cv2.THRESH_OTSU)[0]
    ink = raster.above(dark, max(0.8 * otsu, _MIN_INK))
    level = raster.runs(ink, _LEVEL_STROKE * scale, 1) & ~written
    upright = raster.runs(ink, 1, _UPRIGHT_STROKE * scale)
    ink &= ~(raster.dilate(level, 3, 3) & ~written | raster.dilate(upright, 3, 3))
    return Marks(frame, scale, origin, paper, dark, level, upright, ink, written)


def _window(rect: Rect, origin: Floats, scale: float) -> tuple[slice, slice]:
    x, y = origin.tolist()
    return (
        slice(max(round((rect.top - y) * scale), 0), max(round((rect.bottom - y) * scale), 0)),
        slice(max(round((rect.left - x) * scale), 0), max(round((rect.right - x) * scale), 0)),
    )
