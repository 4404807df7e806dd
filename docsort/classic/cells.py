"""Character cells and what is counted in them: Ding's sections 4.3 and 4.4.1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from docsort.fitting import Vectors
from docsort.classic.circles import is_circle
from docsort.classic.strips import HEIGHT, Strip
from docsort.classic.verticals import find_verticals
from docsort.types import Box

PINHOLE_AREA = 6  # Pixels.


@dataclass(frozen=True, eq=False)
class Marks:
    """A line's cells, and the complex cells, circles and vertical strokes among them."""

    strip: Strip
    cells: list[Box]
    complex_cells: list[Box]
    circles: list[Box]
    verticals: list[Box]


def find_cells(strip: Strip) -> list[Box]:
    """Section 4.3: the stretches of ink between white columns."""
    boxes = strip.components.boxes
    reach = np.maximum.accumulate(boxes[:, 2])
    starts = np.flatnonzero(np.r_[True, boxes[1:, 0] > reach[:-1]])
    cells = np.hstack([np.minimum.reduceat(boxes[:, :2], starts), np.maximum.reduceat(boxes[:, 2:], starts)])
    return [Box(*cell) for cell in cells.tolist()]


def mark(strip: Strip) -> Marks:
    cells = find_cells(strip)
    lefts = np.array([cell.left for cell in cells])
    contours, hierarchy = cv2.findContours(strip.ink, cv2.RETR_TREE, cv2.CHAIN_APPROX_NONE)
    complex_cells, circles = set(), []
    for outer, holes in _outlines(contours, hierarchy[0].tolist()):
        cell = cells[max(int(lefts.searchsorted(contours[outer][0, 0, 0], "right")) - 1, 0)]
        # Section 4.3.1: two holes in one component, or ink within a hole.
        if len(holes) > 1 or hierarchy[0, holes[0], 2] >= 0:
            complex_cells.add(cell)
        elif is_circle(contours[holes[0]][:, 0], cell):
            left, top, width, height = cv2.boundingRect(contours[holes[0]])
            circles.append(Box(left, top, left + width, top + height))
    verticals = [Box(*box) for box in find_verticals(strip.components).tolist()]
    return Marks(strip, cells, sorted(complex_cells), circles, verticals)


def _outlines(contours, links) -> Iterator[tuple[int, list[int]]]:
    holes = {}
    for index, (_, _, _, parent) in enumerate(links):
        if parent >= 0 and cv2.contourArea(contours[index], oriented=True) >= PINHOLE_AREA:
            holes.setdefault(parent, []).append(index)
    return holes.items()


def feature_vector(lines: Sequence[Marks]) -> Vectors:
    """Section 4.4.1: (C, K, V) for each hundred cells."""
    counts = [(len(line.complex_cells), len(line.circles), len(line.verticals)) for line in lines]
    return np.asarray(100 * np.sum(counts, axis=0) / sum(len(line.cells) for line in lines), np.float64)


def upright(strip: Strip) -> Strip:
    """A column of vertical writing, which is cut lying on its side, as a row of upright characters."""
    spans: list[list[int]] = []
    for cell in find_cells(strip):
        if spans and cell.right - spans[-1][0] <= HEIGHT:
            spans[-1][1] = cell.right
        else:
            spans.append([cell.left, cell.right])
    squares = []
    for left, right in spans:
        count = max(1, round((right - left) / HEIGHT))
        for part in np.array_split(strip.ink[:, left:right], count, axis=1):
            spare = max(HEIGHT - part.shape[1], 0)
            turned = np.pad(np.rot90(part, -1), ((spare // 2, spare - spare // 2), (0, HEIGHT // 8)))
            squares.append(cv2.resize(turned, (turned.shape[1], HEIGHT), interpolation=cv2.INTER_NEAREST))
    return Strip(np.hstack(squares), strip.page_height)
