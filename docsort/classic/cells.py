"""Character cells and what is counted in them: Ding's sections 4.3 and 4.4.1."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from docsort.classic.circles import is_circle
from docsort.classic.components import Component, bounds, box_of, find_components
from docsort.classic.strips import HEIGHT, Strip, is_dot
from docsort.classic.verticals import is_vertical_stroke
from docsort.model_file import Vectors
from docsort.types import Box

BRIDGE = 7  # Pixels along the line.
LETTER_WIDTH, LETTER_HEIGHT = 0.62 * HEIGHT, 0.85 * HEIGHT  # A Latin letter or a digit is smaller.
SAME_BASELINE = 3  # Pixels.


@dataclass(frozen=True, eq=False)
class Marks:
    """A line's cells, those that may be oriental characters, and what was found in the latter."""

    strip: Strip
    cell_count: int
    characters: list[Box]
    complex_cells: list[Box]
    circles: list[Box]
    verticals: list[Box]


def find_cells(strip: Strip) -> list[list[Component]]:
    """Section 4.3: the components between one white column and the next."""
    cells: list[list[Component]] = []
    reach = -1
    for component in strip.components:
        if component.box.left > reach:
            cells.append([])
        cells[-1].append(component)
        reach = max(reach, component.box.right)
    return cells


def is_complex(component: Component) -> bool:
    """Section 4.3.1: more than one hole, or ink within a hole."""
    return len(component.holes) > 1 or component.holds_ink


def mark(strip: Strip) -> Marks:
    cells = find_cells(strip)
    characters, circles, verticals = [], [], []
    for components in _characters(cells):
        characters.append(bounds(components))
        loops = [each.holes[0] for each in components if each.holes and not is_complex(each)]
        circles += [box_of(loop) for loop in loops if is_circle(loop, characters[-1])]
        verticals += [each.box for each in components if is_vertical_stroke(each)]
    return Marks(strip, len(cells), characters, _complex_cells(strip, characters), circles, verticals)


def _characters(cells: list[list[Component]]) -> list[list[Component]]:
    """Without dots, digits and Latin letters, which would dilute every count."""
    kept = [glyphs for cell in cells if (glyphs := [each for each in cell if not is_dot(each.box)])]
    letters = {index: cell[0].box.bottom for index, cell in enumerate(kept) if _may_be_letter(cell)}
    pairs = [i for i in letters if i + 1 in letters and abs(letters[i] - letters[i + 1]) <= SAME_BASELINE]
    european = {*pairs, *(index + 1 for index in pairs)}
    return [cell for index, cell in enumerate(kept) if index not in european]


def _may_be_letter(cell: list[Component]) -> bool:
    left, top, right, bottom = cell[0].box
    return len(cell) == 1 and right - left < LETTER_WIDTH and bottom - top < LETTER_HEIGHT


def _complex_cells(strip: Strip, cells: list[Box]) -> list[Box]:
    """Gaps are bridged first: the bars of Kai type stop short of their stems, and Song's fade before them."""
    owners = np.full(strip.ink.shape[1], -1)
    for index, cell in enumerate(cells):
        owners[cell.left : cell.right] = index
    bridged = np.asarray(cv2.dilate(strip.ink, np.ones((1, BRIDGE), np.uint8)) * (owners >= 0), np.uint8)
    found = {int(owners[each.box.left]) for each in find_components(bridged) if is_complex(each)}
    return [cells[index] for index in sorted(found)]


def feature_vector(lines: Sequence[Marks]) -> Vectors:
    """Section 4.4.1: (C, K, V) for each hundred characters."""
    counts = [(len(line.complex_cells), len(line.circles), len(line.verticals)) for line in lines]
    characters = sum(len(line.characters) for line in lines)
    return np.asarray(100 * np.sum(counts, axis=0) / max(characters, 1), np.float64)


def upright(strip: Strip) -> Strip:
    """A column of vertical writing, which is cut lying on its side, as a row of upright characters."""
    spans: list[list[int]] = []
    for cell in map(bounds, find_cells(strip)):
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
