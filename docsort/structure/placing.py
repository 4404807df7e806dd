"""Puts the lines that were read into the page's frame, and measures their type."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from docsort.layout.frame import Frame
from docsort.layout.marks import Marks
from docsort.layout.rects import CORNERS, Rect, near, stacked
from docsort.layout.regions import Regions
from docsort.layout.rules import Rules
from docsort.structure.figures import drawings
from docsort.structure.pieces import Piece, rects_of
from docsort.types import Box, Floats, Gray, Line, TextLine

# In text heights.
_LONE_CHARACTER = 1.6
_SAMPLE = 14
_BULLET_REACH = 2.6
_BULLET_SIDES = 0.15, 0.95


class View(NamedTuple):
    """A way to hold the frame: turned anticlockwise by so many quarters, and then perhaps seen in a mirror."""

    quarters: int = 0
    is_mirrored: bool = False

    def rect(self, rect: Rect) -> Rect:
        for _ in range(self.quarters % 4):
            rect = Rect(rect.top, -rect.right, rect.bottom, -rect.left)
        return Rect(-rect.right, rect.top, -rect.left, rect.bottom) if self.is_mirrored else rect

    def piece(self, piece: Piece) -> Piece:
        quarters = (piece.quarters - self.quarters) % 4 if piece.quarters is not None else None
        return replace(piece, rect=self.rect(piece.rect), quarters=quarters)

    def rules(self, rules: Rules) -> Rules:
        turned = [
            stacked(self.rect(Rect(*rule)) for rule in each.tolist()) for each in (rules.level, rules.upright)
        ]
        return Rules(*turned[:: -1 if self.quarters % 2 else 1])


@dataclass(frozen=True, eq=False)
class Sheet:
    """A page of `size` as loaded, in its frame, as `view` shows that. The view may only be a mirror."""

    regions: Regions
    frame: Frame
    size: tuple[int, int]
    view: View

    @property
    def rules(self) -> Rules:
        return self.view.rules(self.regions.rules)

    @property
    def page(self) -> Rect:
        return self.view.rect(self.frame.bounds(Rect(0, 0, *self.regions.gray.shape[::-1])))

    @property
    def _zoom(self) -> float:
        return float(self.size[0] / self.regions.gray.shape[1])

    def place(self, read: Sequence[tuple[Line, TextLine]]) -> list[Piece]:
        spines, unit = [spine for spine, _ in read], self.frame.unit
        dx, dy = (np.array([spine.spine[-1] - spine.spine[0] for spine in spines]) @ self.frame.turn.T).T
        quarters = (np.rint(np.arctan2(dy, dx) / (np.pi / 2)) % 4).astype(int).tolist()
        return [
            Piece(
                self.view.rect(Rect(*rect)),
                line,
                spine.height / unit,
                None if spine.length < _LONE_CHARACTER * spine.height else turn,
            )
            for rect, (spine, line), turn in zip(
                self.frame.rects(spines).tolist(), read, quarters, strict=True
            )
        ]

    def boxes(self, rects: Sequence[Rect]) -> list[Box]:
        """Their bounds on the page as loaded."""
        corners = stacked(map(self.view.rect, rects))[:, CORNERS]
        points = (self.frame.back(corners) * self._zoom).clip(0, self.size)
        return [
            Box(*box)
            for box in np.rint(np.hstack([points.min(axis=1), points.max(axis=1)])).astype(int).tolist()
        ]

    def drawings(self, taken: Sequence[Rect]) -> list[Rect]:
        marks = self.regions.marks
        return (
            [self.view.rect(rect) for rect in drawings(marks, list(map(self.view.rect, taken)))]
            if marks
            else []
        )

    def with_type(self, pieces: Sequence[Piece]) -> list[Piece]:
        """The pieces with the weight of their strokes, and with the bullets that were not read."""
        if not (marks := self.regions.marks):
            return list(pieces)
        rects = rects_of(pieces)
        return [
            replace(
                piece,
                weight=_stroke_width(self.regions.gray, piece.line, self._zoom) / self.frame.unit,
                bulleted=not piece.quarters and _has_bullet(piece, rects, marks, self.view),
            )
            for piece in pieces
        ]


def _stroke_width(gray: Gray, line: TextLine, zoom: float) -> float:
    """In pixels: twice the ink's area over the length of its edges."""
    left, top, right, bottom = (round(side / zoom) for side in line.box)
    reach = _SAMPLE * min(right - left, bottom - top)  # The end of a line is clear of any run-in heading.
    patch = gray[max(top, bottom - reach) : bottom, max(left, right - reach) : right]
    if min(patch.shape) < 4:
        return 0
    _, ink = cv2.threshold(patch, 0, 1, cv2.THRESH_OTSU)
    dark, light, _, _ = cv2.minMaxLoc(patch)
    is_light_on_dark = cv2.mean(ink)[0] < 0.42
    paper = cv2.mean(patch, 1 - ink if is_light_on_dark else ink)[0]
    margin = 0.1 * (light - dark)
    strokes = cv2.subtract(patch, paper + margin) if is_light_on_dark else cv2.subtract(paper - margin, patch)  # type: ignore[call-overload]
    edges = cv2.norm(strokes[1:], strokes[:-1], cv2.NORM_L1) + cv2.norm(
        strokes[:, 1:], strokes[:, :-1], cv2.NORM_L1
    )
    return float(2 * cv2.sumElems(strokes)[0] / max(edges, 1))


def _has_bullet(piece: Piece, others: Floats, marks: Marks, view: View) -> bool:
    rect, size = piece.rect, piece.size
    before = Rect(rect.left - _BULLET_REACH * size, rect.top, rect.left - 0.25 * size, rect.bottom)
    patch = marks.ink[marks.window(view.rect(before))]
    _, top, width, height = (
        (side / marks.scale / size for side in cv2.boundingRect(patch)) if patch.size else (0, 0, 0, 0)
    )
    is_dot = _BULLET_SIDES[0] < min(width, height) and max(width, height) < min(
        _BULLET_SIDES[1], 1.5 * min(width, height)
    )
    return is_dot and abs(top + height / 2 - 0.5) < 0.2 and not near(others, stacked([before]), 0, -0.2).any()
