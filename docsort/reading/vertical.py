"""Reads vertical writing by setting its characters side by side."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from docsort.types import Gray
from recognizer.types import Character

# In text heights.
_MAX_LENGTH = 1.3
_CUT_COST = 0.5
_GAP_COST = 3.0  # For white within a character.


def read_downwards(
    strip: Gray, text_height: float, read: Callable[[Gray], list[Character]]
) -> list[Character]:
    """`strip` is a line of upright characters that ran down the page, turned anticlockwise."""
    # The line finder leaves out the sparse tips of strokes, which in this direction are a fifth of the width.
    ink = (strip < 128).sum(axis=1)
    text_height = max(text_height, int((ink > 0.03 * ink.max()).sum()))
    cells = _cells(strip, text_height)
    if not cells:
        return []
    side, pad = len(strip), round((len(strip) - text_height) / 2)
    pitch = side - 2 * pad + 2
    usual_gap = np.median([b[0] - a[1] for a, b in pairwise(cells)] or [0])
    row = np.full((side, 2 * (len(cells) + 1) * side), 255, np.uint8)
    pen, sources, targets = 0, [], []
    for place, (start, stop) in enumerate(cells):
        if place and start - cells[place - 1][1] > usual_gap + 0.3 * text_height:
            pen += pitch // 2
        glyph = np.rot90(strip[:, start:stop], -1)[:side]
        patch = row[(side - len(glyph)) // 2 :][: len(glyph), pen : pen + side]
        np.minimum(patch, glyph, out=patch)
        sources.append((start, stop))
        targets.append(pen + side / 2)
        pen += pitch

    def moved(character: Character) -> Character:
        nearest = int(np.abs(np.array(targets) - (character.left + character.right) / 2).argmin())
        start, stop = sources[nearest]
        return Character(character.text, start, stop, character.confidence)

    return [moved(character) for character in read(row[:, : pen + side])]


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
