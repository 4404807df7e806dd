"""The page's frame: coordinates in which it is upright and flat, and in which its usual text is 1 high."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from docsort.layout import raster
from docsort.layout.lines import weighted_quantile
from docsort.layout.rects import CORNERS, Rect, stacked
from docsort.types import Floats, Gray, Line

_STIFFNESS = 0.02  # The cost of bending, against that of a course which is left off level.
_OUTLIER = 0.03  # A slope. A course that is left further off level counts for less.
_FLAT = 0.3  # Text heights. A page that bends less is taken to be flat.
_NOISE = 0.005  # The mean slope that courses seem to have on a flat page.
_GAIN = 0.7  # A bend is believed if it leaves less than this share of the courses' slope.
_BLANK = 6  # Grey levels by which a blank margin may vary.
_MESH = 16  # Pixels between the points at which a bent page's view is worked out.
# The powers of a point's place along a course and across it, whose sum gives how far the course strays there.
_POWERS = np.array([(1, 0), (1, 1), (2, 0), (2, 1), (1, 2), (3, 0), (2, 2), (3, 1)])


@dataclass(frozen=True, eq=False)
class Frame:
    """`turn` is the 2 x 2 matrix that turns and scales the page's points.

    `bends` then take out perspective and curl: polynomials for x and y, which hold within `inked`.
    """

    turn: Floats
    inked: Rect
    bends: Floats | None = None

    @classmethod
    def of(cls, across: Sequence[Line], down: Sequence[Line], text_size: float) -> "Frame":
        """The frame that levels these lines, which run rightwards and downwards on the upright page."""
        runs = np.array([line.spine[-1] - line.spine[0] for line in (*across, *down)])
        chords = (runs[:, 0] + 1j * runs[:, 1]) * np.repeat([1, -1j], [len(across), len(down)])
        mean = np.angle(chords.sum())  # Measuring from here keeps an upside-down page's angles together.
        turns = np.angle(chords * np.exp(-1j * mean))
        angle = mean + weighted_quantile(turns, np.abs(chords) + 1e-6, 0.5)
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) / text_size
        points = np.concatenate([line.spine for line in (*across, *down)]) @ turn.T
        return cls(turn, Rect(*(points.min(axis=0) - 2).tolist(), *(points.max(axis=0) + 2).tolist()))

    @cached_property
    def unit(self) -> float:
        """The page's pixels to one of the frame's units."""
        return 1 / math.hypot(*self.turn[0])

    def into(self, points: Floats) -> Floats:
        turned = points @ self.turn.T
        return turned if self.bends is None else turned - self._strays(turned, self.bends)

    def back(self, points: Floats) -> Floats:
        turned = points
        if self.bends is not None:
            for _ in range(4):
                turned = points + self._strays(turned, self.bends)
        return np.asarray(turned @ self.turn * self.unit**2, np.float32)

    def rects(self, lines: Sequence[Line]) -> Floats:
        """Where the lines lie. What curve is left in a line is ignored."""
        if not lines:
            return stacked(())
        counts = np.array([len(line.spine) for line in lines])
        firsts, points = counts.cumsum() - counts, self.into(np.concatenate([line.spine for line in lines]))
        low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
        middle = np.add.reduceat(points, firsts) / counts[:, None]
        half = np.array([[line.height / self.unit / 2] for line in lines])
        along = np.eye(2, dtype=bool)[(high - low).argmax(axis=1)]
        return np.hstack([np.where(along, low, middle - half), np.where(along, high, middle + half)])

    def bounds(self, area: Rect) -> Rect:
        """Where a rectangle of the image lies in the frame."""
        corners = self.into(np.array(area)[CORNERS])
        return Rect(*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist())

    def flattened(self, level: Sequence[Floats], upright: Sequence[Floats]) -> "Frame":
        """The frame in which these courses of page points run level and upright; itself, if they do."""
        bends = np.array([self._bend(upright, 0), self._bend(level, 1)])
        bent = replace(self, bends=bends)
        return bent if bends.any() and not bent.is_like(self) else self

    def is_like(self, other: "Frame") -> bool:
        """Whether the two put the page's text in nearly the same places."""
        left, top, right, bottom = self.inked
        mesh = np.stack(np.meshgrid(np.linspace(left, right, 5), np.linspace(top, bottom, 5)), axis=-1)
        return self is other or bool(np.abs(self.into(other.back(mesh)) - mesh).max() < _FLAT)

    def _terms(self, turned: Floats, axis: int) -> Floats:
        inked = self.inked
        places = ((turned - (inked.x, inked.y)) * (2 / inked.width, 2 / inked.height)).clip(-1, 1)
        return np.asarray(places[..., [1 - axis]] ** _POWERS[:, 0] * places[..., [axis]] ** _POWERS[:, 1])

    def _strays(self, turned: Floats, bends: Floats) -> Floats:
        return np.stack([self._terms(turned, axis) @ bends[axis] for axis in (0, 1)], axis=-1)

    def _bend(self, courses: Sequence[Floats], axis: int) -> Floats:
        """Robust ridge regression on how far each step of each course moves along `axis`."""
        bend = np.zeros(len(_POWERS))
        if not courses:
            return bend
        starts = np.concatenate([course[:-1] for course in courses]) @ self.turn.T
        stops = np.concatenate([course[1:] for course in courses]) @ self.turn.T
        steps = stops - starts
        lengths, before = np.hypot(*steps.T) + 1e-3, np.abs(steps[:, axis]).sum()
        if before < _NOISE * lengths.sum():
            return bend
        terms = self._terms(stops, axis) - self._terms(starts, axis)
        ridge = np.diag(_STIFFNESS * _POWERS.sum(axis=1) ** 2 / 100)
        for _ in range(4):
            weights = 1 / lengths / (1 + ((steps[:, axis] - terms @ bend) / lengths / _OUTLIER) ** 2)
            bend = np.linalg.solve(terms.T * weights @ terms + ridge, terms.T * weights @ steps[:, axis])
        return bend if np.abs(steps[:, axis] - terms @ bend).sum() < _GAIN * before else np.zeros_like(bend)

    def view(self, gray: Gray, scale: float) -> tuple[Gray, Floats]:
        """What is not blank of the page, at `scale` pixels to a unit, and the frame's point at its top left."""
        small = raster.halved(gray, gray.shape[1] * scale / self.unit)
        zoom = np.divide(small.shape, gray.shape)[::-1]
        page = self.bounds(Rect(*_marked_area(small) / np.tile(zoom, 2))).grown(2, 2)
        origin, size = (
            np.floor(np.multiply(page[:2], scale)) / scale,
            np.ceil([page.width * scale, page.height * scale]).astype(int),
        )
        if self.bends is None:
            matrix = self.turn * scale / zoom
            shift = matrix.sum(axis=1) / 2 - origin * scale - 0.5  # OpenCV measures from a pixel's centre.
            view = cv2.warpAffine(small, np.c_[matrix, shift], size.tolist(), borderMode=cv2.BORDER_REPLICATE)
            return np.asarray(view, np.uint8), origin
        knots = [(np.arange(-(-side // _MESH)) + 0.5) * _MESH / scale for side in size]
        mesh = (self.back(np.stack(np.meshgrid(*knots), axis=-1) + origin) * zoom - 0.5).astype(np.float32)
        places = cv2.resize(mesh, None, fx=_MESH, fy=_MESH)
        view = cv2.remap(small, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        return np.asarray(view, np.uint8), origin


def _marked_area(gray: Gray) -> Floats:
    """The left, top, right and bottom of what differs from the paper in the image's corner."""
    paper = int(gray[0, 0])
    left, top, width, height = cv2.boundingRect(
        cv2.bitwise_not(cv2.inRange(gray, np.array(paper - _BLANK), np.array(paper + _BLANK)))
    )
    return np.array([left, top, left + width, top + height], np.float32)
