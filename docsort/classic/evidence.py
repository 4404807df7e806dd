"""What the classic method measures on a page. Lines are cut only as far as they are needed."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from itertools import islice, tee
from typing import NamedTuple

import numpy as np

from docsort.classic.category import Unit, measure_unit
from docsort.classic.cells import Marks, feature_vector, mark, upright
from docsort.classic.strips import HEIGHT, Strip, to_strip, units
from docsort.layout import Layout, cut_line
from docsort.layout.finder import find_lines
from docsort.model_file import Vectors
from docsort.types import Direction, Gray, Line, Page

UNITS = 4
ENOUGH_CHARACTERS = 600  # C is then known to about two points.
BODY_SIZES = (0.7, 1.35)  # Of the usual line height. Outside lie headings, merged lines and ornaments.
MAX_LINES = 200
MARGIN = 0.2  # Of the line's height, so that accents and descenders are whole.


class Features(NamedTuple):
    """The six features of a page; NaN on a page without text.

    The first three are means over its units: the white-black ratio, the number of letter peaks among the
    heights, and the share of enclosed components. The others are counts for each hundred cells.
    """

    profile: float
    heights: float
    enclosure: float
    complexity: float
    circles: float
    verticals: float


class Evidence:
    def __init__(self, gray: Gray, layout: Layout) -> None:
        self.layout = layout
        (self._strips,) = tee(_cut_strips(gray, layout), 1)

    @classmethod
    def of(cls, page: Page) -> "Evidence":
        gray = page.decode(1)
        return cls(gray, find_lines(gray))

    def strips(self) -> Iterator[Strip]:
        """The page's lines, longest first."""
        return copy(self._strips)

    @cached_property
    def units(self) -> list[Unit]:
        return [measure_unit(strip) for strip in islice(units(self.strips()), UNITS)]

    @cached_property
    def lines(self) -> list[Marks]:
        lines, characters = [], 0
        for strip in self.strips():
            lines.append(mark(upright(strip) if self.layout.direction is Direction.VERTICAL else strip))
            characters += len(lines[-1].characters)
            if characters >= ENOUGH_CHARACTERS:
                break
        return lines

    @property
    def cell_count(self) -> int:
        return sum(line.cell_count for line in self.lines)

    @property
    def vector(self) -> Vectors:
        return feature_vector(self.lines)


def features(page: Page) -> Features:
    """All six features, whichever the decision would need."""
    evidence = Evidence.of(page)
    rows = [(unit.white_ratio, len(unit.letter_peaks), unit.enclosed) for unit in evidence.units]
    unknown = np.full(3, np.nan)
    first = np.mean(rows, axis=0) if rows else unknown
    return Features(*first.tolist(), *(evidence.vector if evidence.cell_count else unknown).tolist())


def _cut_strips(gray: Gray, layout: Layout) -> Iterator[Strip]:
    def preference(line: Line) -> tuple[bool, float]:
        return not BODY_SIZES[0] < line.height / layout.text_size < BODY_SIZES[1], -line.length

    for line in sorted(layout.lines, key=preference)[:MAX_LINES]:
        if strip := to_strip(cut_line(gray, line, HEIGHT, MARGIN), line.height * (1 + 2 * MARGIN)):
            yield strip
