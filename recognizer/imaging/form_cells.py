"""Cuts a form's row of boxes into its cells."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from recognizer.imaging import foreground
from recognizer.imaging.form_boxes import without_box
from recognizer.types import Gray

MIN_CELL_PIXELS = 8
CELL_PIXELS = 128
"""A row with wider cells is shrunk to this."""
MAX_SKEW = 8  # degrees
RULED = 0.7
"""The share of the row's width that its top or bottom rules cover."""
DIVIDER = 0.85
"""The share of the row's height that a divider covers, and a written stem does not."""
DRIFT = 0.25
"""How far, in cells, a border may be from where equal cells would have it."""


@dataclass(frozen=True, eq=False)
class Cell:
    """`left` and `right` are columns of the row's picture. `gray` is dark on white, or None if empty."""

    left: int
    right: int
    gray: Gray | None


def split_cells(gray: Gray, count: int) -> list[Cell]:
    """`count` cells of about equal width, without their boxes. With no rules, they fill the picture."""
    if not 1 <= count <= gray.shape[1] // MIN_CELL_PIXELS:
        raise ValueError(f"a picture {gray.shape[1]} pixels wide cannot hold {count} cells")
    ink = foreground.shrunk(next(iter(foreground.inks(gray)), np.zeros_like(gray)), CELL_PIXELS * count)
    scale = gray.shape[1] / ink.shape[1]
    ink, start = _framed(ink, count) or (ink, 0)
    borders = [0, *(_border(foreground.marks(ink), index, count) for index in range(1, count)), ink.shape[1]]
    return [
        Cell(round((start + left) * scale), round((start + right) * scale), _content(ink[:, left:right]))
        for left, right in pairwise(borders)
    ]


def _framed(ink: Gray, count: int) -> tuple[Gray, int] | None:
    """The row, level and cropped to its rules, and its first column; None when it has no rules."""
    ink = _level(ink)
    solid = foreground.marks(ink)
    width = cv2.boundingRect(solid)[2]
    band = cv2.dilate(solid, np.ones((3, 3), np.uint8))
    rules = cv2.morphologyEx(band, cv2.MORPH_OPEN, np.ones((1, round(RULED * width / count) | 1), np.uint8))
    ruled = rules.sum(axis=1) > RULED * width
    if not ruled.any():
        return None
    left, _, width, _ = cv2.boundingRect(rules * solid * ruled[:, None])
    _, top, _, height = cv2.boundingRect(solid[:, left : left + width])
    return ink[top : top + height, left : left + width], left


def _level(ink: Gray) -> Gray:
    """Turned by the small angle at which the ink gathers into the fewest rows."""
    rows, columns = np.nonzero(foreground.marks(ink))
    if not len(rows):
        return ink

    def gathering(degrees: float) -> float:
        heights = rows - columns * np.tan(np.radians(degrees))
        return float(np.square(np.bincount((heights - heights.min()).round().astype(int))).sum())

    angle = max(sorted(np.linspace(-MAX_SKEW, MAX_SKEW, 10 * MAX_SKEW + 1).tolist(), key=abs), key=gathering)
    height, width = ink.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), angle, 1)
    return np.asarray(cv2.warpAffine(ink, turn, (width, height)), np.uint8)


def _border(solid: Gray, index: int, count: int) -> int:
    """The middle of the dividers near an expected border, else the emptiest column there."""
    pitch = solid.shape[1] / count
    near = np.arange(round((index - DRIFT) * pitch), round((index + DRIFT) * pitch))
    expected = np.abs(near - index * pitch)
    cover = cv2.dilate(solid, np.ones((1, 3), np.uint8))[:, near].mean(axis=0)
    if len(dividers := near[cover >= DIVIDER]):
        return int(dividers[0] + dividers[-1] + 1) // 2
    # A comb's teeth rise from the bottom rule.
    teeth = solid[-max(1, len(solid) // 6) :, near].mean(axis=0) >= DIVIDER
    if (teeth & (expected < 0.05 * pitch)).any():
        return int(near[teeth][expected[teeth].argmin()])
    return int(near[np.argmin(cover + 0.1 * expected / pitch)])


def _content(ink: Gray) -> Gray | None:
    ink = np.ascontiguousarray(ink)
    inside = without_box(ink)
    ink = foreground.without_dirt(ink if inside is None else inside)
    if max(cv2.boundingRect(foreground.marks(ink))[2:]) < MIN_CELL_PIXELS:
        return None
    return np.pad(~ink, max(ink.shape) // 8, constant_values=255)
