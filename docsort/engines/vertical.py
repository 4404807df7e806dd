"""Vertical writing is read by setting its characters side by side."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from docsort.types import Gray
from recognizer.types import Character

# In text heights.
_MAX_LENGTH = 1.3
_CUT_COST = 0.5
_GAP_COST = 3.0  # For white within a character.
_LETTER_GAP = 0.1
_WORD_GAP = 0.5


def side_by_side(
    column: Gray, text_height: int, margin: int
) -> tuple[Gray, Callable[[Sequence[Character]], list[Character]]]:
    """A strip of the same characters in a row, and a function that moves its characters back into `column`.

    `column` is a line of upright characters that ran down the page, turned anticlockwise, black on white.
    """
    cells, side = _cells(column, text_height), len(column)
    usual_gap = np.median([after[0] - before[1] for before, after in pairwise(cells)] or [0])
    row = np.full((side, 2 * (len(cells) + 1) * side + 2 * margin), 255, np.uint8)
    pen, middles = margin - (side - text_height) // 2, []
    for place, (start, stop) in enumerate(cells):
        if place and start - cells[place - 1][1] > usual_gap + 0.3 * text_height:
            pen += round(_WORD_GAP * text_height)
        glyph = np.rot90(column[:, start:stop], -1)[:side]
        patch = row[(side - len(glyph)) // 2 :][: len(glyph), pen : pen + side]
        np.minimum(patch, glyph, out=patch)
        middles.append(pen + side / 2)
        pen += round((1 + _LETTER_GAP) * text_height)

    def in_column(characters: Sequence[Character]) -> list[Character]:
        nearest = (int(np.abs(np.array(middles) - (c.left + c.right) / 2).argmin()) for c in characters)
        return (
            [Character(c.text, *cells[i], c.confidence) for c, i in zip(characters, nearest, strict=True)]
            if cells
            else []
        )

    return row[:, : pen + margin], in_column


def _cells(strip: Gray, text_height: float) -> list[tuple[int, int]]:
    """Cuts the inked columns into nearly square characters, through as little ink as can be."""
    ink = (strip[len(strip) // 8 : -len(strip) // 8] < 128).sum(axis=0) / text_height
    columns = np.flatnonzero(ink)
    # Cutting before the inked column i: free after white, else dear.
    cutting = np.where(np.diff(columns, prepend=-2) > 1, 0, _CUT_COST * (0.2 + ink[columns]))
    costs, firsts = np.zeros(len(columns) + 1), np.zeros(len(columns), np.intp)
    for last, column in enumerate(columns):
        starts = np.arange(np.searchsorted(columns, column - _MAX_LENGTH * text_height), last + 1)
        length = (column + 1 - columns[starts]) / text_height
        white = length - (last + 1 - starts) / text_height
        choices = costs[starts] + cutting[starts] + (length - 1) ** 2 + _GAP_COST * white**3
        costs[last + 1], firsts[last] = choices.min(), starts[choices.argmin()]
    cells, last = [], len(columns) - 1
    while last >= 0:
        cells.append((int(columns[firsts[last]]), int(columns[last]) + 1))
        last = firsts[last] - 1
    return cells[::-1]
