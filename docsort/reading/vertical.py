"""Reads vertical writing by setting its characters side by side."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from docsort.types import Gray
from recognizer.types import Character

# In text heights.
_TYPICAL_LENGTH = 1.0
_MAX_LENGTH = 1.2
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
        nearest = np.abs(np.array(targets) - (character.left + character.right) / 2).argmin()
        return Character(character.text, *sources[nearest], character.confidence)

    return [moved(character) for character in read(row[:, : pen + side])]


def _cells(strip: Gray, text_height: float) -> list[tuple[int, int]]:
    """Groups the runs of inked columns into characters, each as near to a square as can be."""
    inked = (strip[len(strip) // 6 : -len(strip) // 6] < 128).any(axis=0)
    runs: list[tuple[int, int]] = []
    for start, stop in np.flatnonzero(np.diff(inked, prepend=False, append=False)).reshape(-1, 2).tolist():
        count = max(round((stop - start) / text_height), 1)  # Characters that touch are cut evenly.
        cuts = np.linspace(start, stop, count + 1).astype(int).tolist()
        runs += pairwise(cuts)
    best: list[tuple[float, list[tuple[int, int]]]] = [(0, [])]
    for last, (_, stop) in enumerate(runs):
        choices = []
        for first in range(last, -1, -1):
            length = (stop - runs[first][0]) / text_height
            if first < last and length > _MAX_LENGTH:
                break
            white = length - sum(b - a for a, b in runs[first : last + 1]) / text_height
            cost = best[first][0] + (length - _TYPICAL_LENGTH) ** 2 + _GAP_COST * white**3
            choices.append((cost, [*best[first][1], (runs[first][0], stop)]))
        best.append(min(choices))
    return best[-1][1]
