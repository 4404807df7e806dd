"""A flat page that is being drawn, with the truth about its lines."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.layout.runs import BAND, HEIGHT
from datasets.render.glyphs import dotted
from docsort.layout.maps import CELL
from docsort.types import Gray

Image = NDArray[np.float32]

ACROSS, DOWN, SIZE, LIGHT, SEAL = range(5)
"""The channels of a sheet's truth: nearness to the spine of a line that runs across or down, the text's height
in pixels (0 where there is none), whether it is lighter than its ground, and whether a seal is there."""

_CORE = 0.2  # Text heights from the spine at which nearness is one half.
_PALEST = 170
_END_INSET = 0.08  # Text heights; keeps the lines of neighbouring table cells apart.


@dataclass(frozen=True)
class Pen:
    """How lines are printed: `size` is the text's height in pixels, and `tone` the ink's grey level."""

    size: float
    tone: float
    light: bool
    stretch: float = 1
    outline: float | None = None  # The grey level of a rim around each letter.
    dot_pitch: int = 0  # In the pixels of a run.
    slant: float = 0

    def scaled(self, ink: Gray) -> Gray:
        """A piece of a run, at this size."""
        if self.dot_pitch:
            ink = dotted(ink, self.dot_pitch, ((self.dot_pitch + 1) // 2,) * 2, 0.28)
        if self.slant:
            shear = np.array([[1, -self.slant, self.slant * 0.75 * HEIGHT], [0, 1, 0]])
            ink = np.asarray(cv2.warpAffine(ink, shear, (ink.shape[1] + round(self.slant * 24), HEIGHT)))
        zoom = self.size / BAND
        size = max(round(ink.shape[1] * zoom * self.stretch), 1), round(HEIGHT * zoom)
        while ink.shape[1] >= 2 * size[0] and len(ink) >= 2 * size[1]:
            ink = np.asarray(cv2.resize(ink, (ink.shape[1] // 2, len(ink) // 2)))
        ink = np.asarray(cv2.resize(ink, size))
        # Hairlines and dots fade as they shrink, and text that cannot be seen teaches nothing.
        return np.asarray(cv2.convertScaleAbs(ink, alpha=max(_PALEST / (int(ink.max()) + 1), 1)))

    def run_width(self, width: float) -> float:
        """The width in a run's pixels that becomes `width` on the sheet."""
        return width * BAND / self.size / self.stretch


@dataclass(frozen=True, eq=False)
class Sheet:
    """`tone` holds grey levels. A part of a sheet is a view, so drawing on it draws on the whole."""

    tone: Image
    truth: Image

    @classmethod
    def blank(cls, width: int, height: int, paper: float) -> "Sheet":
        return cls(np.full((height, width), paper, np.float32), np.zeros((5, height, width), np.float32))

    @property
    def width(self) -> int:
        return int(self.tone.shape[1])

    @property
    def height(self) -> int:
        return len(self.tone)

    def part(self, left: float, top: float, right: float, bottom: float) -> "Sheet":
        rows, columns = (slice(max(round(a), 0), max(round(b), 0)) for a, b in ((top, bottom), (left, right)))
        return Sheet(self.tone[rows, columns], self.truth[:, rows, columns])

    def turned(self, quarters: int) -> "Sheet":
        """A copy, turned anticlockwise."""
        truth = np.rot90(self.truth, quarters, (1, 2))
        order = [*((DOWN, ACROSS) if quarters % 2 else (ACROSS, DOWN)), SIZE, LIGHT, SEAL]
        return Sheet(np.rot90(self.tone, quarters).copy(), np.ascontiguousarray(truth[order]))

    def fill(self, left: float, top: float, right: float, bottom: float, tone: float) -> None:
        self.part(left, top, max(right, left + 1), max(bottom, top + 1)).tone[:] = tone

    def paint(self, ink: Gray, left: float, top: float, tone: float) -> None:
        x, y = round(left), round(top)
        place = self.part(x, y, x + ink.shape[1], y + len(ink)).tone
        ink = ink[max(-y, 0) :, max(-x, 0) :][: len(place), : place.shape[1]]
        if place.size:
            place += (np.float32(tone) - place) * (ink * np.float32(1 / 255))

    def write(self, ink: Gray, left: float, middle: float, pen: Pen) -> None:
        """Print a scaled piece of a run as one line."""
        left, top = round(left), round(middle - len(ink) / 2)
        if pen.outline is not None:
            reach = max(round(pen.size / 14), 1)
            rim = cv2.dilate(np.pad(ink, reach), np.ones((2 * reach + 1,) * 2, np.uint8))
            self.paint(
                np.asarray(cv2.convertScaleAbs(rim, alpha=1.5)), left - reach, top - reach, pen.outline
            )
        self.paint(ink, left, top, pen.tone)
        middle, inset = (
            top + len(ink) / 2,
            min(_END_INSET * pen.size, ink.shape[1] / 2 - max(0.3 * pen.size, CELL * 0.7)),
        )
        first = max(math.floor(middle - pen.size / 2 + 0.5), 0)
        truth = self.part(left + inset, first, left + ink.shape[1] - inset, middle + pen.size / 2).truth
        distance = np.abs(first + 0.5 + np.arange(truth.shape[1], dtype=np.float32) - middle) / pen.size
        np.maximum(truth[ACROSS], np.clip(0.5 + (1 - distance / _CORE), 0, 1)[:, None], out=truth[ACROSS])
        truth[SIZE], truth[LIGHT] = pen.size, pen.light
