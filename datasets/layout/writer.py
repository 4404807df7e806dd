"""Writes runs of text on a sheet, in one style and ink."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from datasets.layout.runs import Content, Style
from datasets.layout.sheet import Pen, Sheet
from docsort.types import Gray


def contrasting(rng: Random, ground: float, *, may_be_faint: bool = True) -> float:
    """A grey level for ink on this ground."""
    room = 255 - ground if ground < rng.uniform(70, 190) else -ground
    if may_be_faint and rng.random() < 0.12:
        return ground + float(np.sign(room)) * min(rng.uniform(40, 90), abs(room))
    return ground + room * rng.uniform(0.55, 1)


@dataclass(frozen=True)
class Writer:
    """Sets lines in one style and pen on a ground of one grey level. Gaps are in text heights."""

    rng: Random
    styles: Sequence[Style]
    style: Style
    pen: Pen
    ground: float

    @property
    def size(self) -> float:
        return self.pen.size

    def restyled(self, *, handwritten: bool | None = None) -> "Writer":
        styles = self.rng.choices(self.styles, k=1 if handwritten is None else 30)
        return replace(self, style=next((s for s in styles if s.handwritten == handwritten), styles[0]))

    def resized(self, factor: float, stretch: float = 1) -> "Writer":
        return replace(
            self, pen=replace(self.pen, size=self.size * factor, stretch=self.pen.stretch * stretch)
        )

    def on(self, ground: float) -> "Writer":
        tone = contrasting(self.rng, ground)
        return replace(self, ground=ground, pen=replace(self.pen, tone=tone, light=tone > ground))

    def text(self, width: float, content: Content = Content.PROSE) -> Gray:
        return self.pen.scaled(self.style.runs[content].cut(self.rng, self.pen.run_width(width)))

    def joined(self, pieces: Sequence[Gray], gaps: Sequence[float]) -> Gray:
        height = max(map(len, pieces))
        starts = np.cumsum(
            [0, *(p.shape[1] + round(g * self.size) for p, g in zip(pieces, gaps, strict=False))]
        )
        line = np.zeros((height, starts[len(pieces) - 1] + pieces[-1].shape[1]), np.uint8)
        for start, piece in zip(starts, pieces, strict=False):
            line[(height - len(piece)) // 2 :][: len(piece), start : start + piece.shape[1]] = piece
        return line

    def spaced(self, width: float, count: int) -> Gray:
        """Single characters spread over `width`, as in the labels of Korean forms."""
        if not self.style.square:
            width = min(width, 1.3 * count * self.size)
        letters = [self.text(0, Content.LETTERS) for _ in range(count)]
        gap = (width - sum(letter.shape[1] for letter in letters)) / self.size / max(count - 1, 1)
        return self.joined(letters, [min(max(gap, 0.05), 4.6)] * count)

    def sentence(self, width: float) -> Gray:
        """Prose, which may open with a bullet or change its face and size on the way."""
        rng, size = self.rng, self.size
        chance = rng.random() * (1 if width > 6 * size else 3) if width > 2.5 * size else 1
        if chance < 0.05:  # An ellipsis belongs to its sentence.
            dots = self.dots(size * rng.uniform(0.7, 1), rng.uniform(0.27, 0.33), rng.choice([0, 0.35]), 0.13)
            return self.joined([dots, self.text(width - 1.2 * size)][:: rng.choice([1, -1, -1])], [0.1])
        if chance < 0.19:
            dash = self.dots(size * rng.choice([0.15, 0.4, 0.6]), 1, 0, 1)
            bullet = rng.choice([dash, self.text(0, Content.MARKS)])
            return self.joined([bullet, self.text(width - 2.2 * size)], [rng.uniform(0.2, 1.1)])
        if width > 6 * size and chance < 0.3:
            share = rng.uniform(0.15, 0.5)
            other = self.restyled().resized(rng.choice([1, rng.uniform(0.75, 1.1)]))
            pieces = [other.text(share * width), self.text((1 - share) * width - size)]
            return self.joined(pieces[:: rng.choice([1, -1])], [rng.uniform(0.1, 0.9)])
        if width > 6 * size and chance < 0.32:  # A blank to fill in.
            blank = self.dots(size * rng.uniform(1, 3), 1, 0.5, 1)
            return self.joined([self.text(0.25 * width), blank, self.text(0.25 * width)], [0.2, 0.1])
        return self.text(width)

    def dots(self, width: float, pitch: float, drop: float, length: float) -> Gray:
        """A row of dots or dashes, `drop` text heights below the middle of the line."""
        size, fine = self.size, 4
        along = np.arange(fine * max(round(width), 1)) / fine / size
        across = (np.arange(round(1.5 * size)) + 0.5) / size - 0.75 - drop
        profile = np.clip((0.05 - np.abs(across)) * size + 0.6, 0, 1)
        marks = (along % pitch < length).reshape(-1, fine).mean(axis=1)
        return np.asarray(255 * np.outer(profile, marks), np.uint8)

    def rule(self, sheet: Sheet, left: float, top: float, right: float, bottom: float, weight: float) -> None:
        """`weight` is the rule's thickness in pixels; a hairline comes out pale."""
        tone = self.ground + (self.pen.tone - self.ground) * min(weight, 1)
        sheet.fill(left, top, max(right, left + weight), max(bottom, top + weight), tone)

    def place(self, sheet: Sheet, ink: Gray, left: float, right: float, middle: float, align: float) -> None:
        """`align` is 0 for flush left, 0.5 for centred and 1 for flush right."""
        if ink.shape[1] > right - left >= 1:
            ink = np.asarray(cv2.resize(ink, (int(right - left), len(ink))))
        sheet.write(ink, left + align * (right - left - ink.shape[1]), middle, self.pen)
